#include "mesh/chebyshev.h"

#include <stdlib.h>

void SPL_KERNEL(spl_chebyshev_convert)(const spl_patch *patch, double scale, const double *const *tables,
                                       spl_quad *room, spl_chebyshev *out) {
    int rows = patch->degree[0] + 1, columns = patch->degree[1] + 1, width = spl_patch_width(patch);
    double unit = patch->rational ? 1 / patch->points[3] : 1;
    spl_quad *terms = out->terms, factors = {scale * unit, scale * unit, scale * unit, unit};
    const double *point = patch->points;
    for (int i = 0; i < rows * columns; i++, point += width) {
        terms[i] = factors * (spl_quad){point[0], point[1], point[2], patch->rational ? point[3] : 1};
    }
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            spl_quad sum = {0};
            for (int k = 0; k < columns; k++) {
                sum += tables[1][k * columns + j] * terms[i * columns + k];
            }
            room[i * columns + j] = sum;
        }
    }
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            spl_quad sum = {0};
            for (int k = 0; k < rows; k++) {
                sum += tables[0][k * rows + i] * room[k * columns + j];
            }
            terms[i * columns + j] = sum;
        }
    }
    *out = (spl_chebyshev){{rows, columns}, columns, patch->rational, terms, 0};
}

/* The two halves mirror each other, so they share the sums over even and over odd distances from the diagonal. */
void SPL_KERNEL(spl_chebyshev_halve)(const spl_chebyshev *series, int axis, const double *table,
                                     spl_chebyshev *halves) {
    spl_quad *low = halves[0].terms, *high = halves[1].terms;
    int count = series->count[axis], step = axis == 0 ? series->stride : 1;
    for (int i = 0; i < series->count[0]; i++) {
        for (int j = 0; j < series->count[1]; j++) {
            const spl_quad *term = &series->terms[i * series->stride + j];
            int k = axis == 0 ? i : j, entry = k * (k + 3) / 2;
            spl_quad even = {0}, odd = {0};
            for (; k + 1 < count; entry += 2 * k + 3, k += 2, term += step + step) {
                even += table[entry] * term[0];
                odd += table[entry + k + 1] * term[step];
            }
            if (k < count) {
                even += table[entry] * term[0];
            }
            *low++ = even - odd;
            *high++ = even + odd;
        }
    }
    for (int side = 0; side < 2; side++) {
        spl_quad *terms = halves[side].terms;
        halves[side] = *series;
        halves[side].terms = terms;
        halves[side].stride = series->count[1];
    }
}

SPL_INLINE spl_xyz point_of(spl_quad quad) {
    return (spl_xyz){quad[0], quad[1], quad[2]};
}

SPL_INLINE spl_quad term_at(const spl_chebyshev *series, int i, int j) {
    return i < series->count[0] && j < series->count[1] ? series->terms[i * series->stride + j] : (spl_quad){0};
}

/* A lower bound on the weight. */
static double least_weight(const spl_chebyshev *series) {
    double weight = 2 * series->terms[0][3];
    for (int i = 0; i < series->count[0]; i++) {
        for (int j = 0; j < series->count[1]; j++) {
            weight -= fabs(series->terms[i * series->stride + j][3]);
        }
    }
    return weight;
}

static void drop_terms(spl_chebyshev *series, int axis, double negligible, double weight) {
    int step = axis == 0 ? series->stride : 1, across = axis == 0 ? 1 : series->stride;
    for (; series->count[axis] > 3; series->count[axis]--) {
        spl_quad sum = {0};
        for (int k = 0; k < series->count[1 - axis]; k++) {
            sum += SPL_QUAD_ABS(series->terms[(series->count[axis] - 1) * step + k * across]);
        }
        double dropped = series->dropped + (xyz_length(point_of(sum)) + sum[3]) / weight;
        if (!(dropped <= negligible)) {
            return;
        }
        series->dropped = dropped;
    }
}

/* Between the first three terms of a series, and its values where the fourth vanishes. */
SPL_INLINE void to_values(spl_quad *line, size_t step) {
    spl_quad ends = line[0] + 0.5 * line[2 * step], slope = sqrt(0.75) * line[step];
    line[step] = line[0] - line[2 * step];
    line[0] = ends - slope;
    line[2 * step] = ends + slope;
}

SPL_INLINE void to_terms(spl_quad *line, size_t step) {
    spl_quad ends = line[0] + line[2 * step], middle = line[step];
    line[step] = sqrt(1.0 / 3) * (line[2 * step] - line[0]);
    line[0] = (ends + middle) * (1.0 / 3);
    line[2 * step] = line[0] - middle;
}

/* Turns the first 3 × 3 terms of a homogeneous series into nearly those of the quotient. */
static void divide(spl_quad *first) {
    for (size_t k = 0; k < 3; k++) {
        to_values(first + 3 * k, 1);
    }
    for (size_t k = 0; k < 3; k++) {
        to_values(first + k, 3);
    }
    for (size_t k = 0; k < 9; k++) {
        first[k] *= 1 / first[k][3];
    }
    for (size_t k = 0; k < 3; k++) {
        to_terms(first + 3 * k, 1);
    }
    for (size_t k = 0; k < 3; k++) {
        to_terms(first + k, 3);
    }
}

/* The series less its weight times the quadratic in `first`, by T_i · T_k = (T_{i + k} + T_{|i - k|}) / 2. */
static spl_chebyshev residual_of(const spl_chebyshev *series, const spl_quad *first, spl_quad *room) {
    int stride = series->count[1] + 2;
    spl_chebyshev residual = {.count = {series->count[0] + 2, stride}, .stride = stride, .terms = room};
    memset(room, 0, (size_t)residual.count[0] * (size_t)stride * sizeof *room);
    for (int i = 0; i < series->count[0]; i++) {
        int row = i * stride, next = row + stride, last = abs(i - 1) * stride, second_last = abs(i - 2) * stride;
        for (int j = 0; j < series->count[1]; j++) {
            spl_quad term = series->terms[i * series->stride + j];
            double half = term[3] / 2;
            spl_quad x = half * first[3], xx = half * first[6], y = half * first[1], yy = half * first[2];
            spl_quad xy = half / 2 * first[4];
            room[row + j] += term - term[3] * first[0];
            room[row + j + 1] -= y;
            room[row + abs(j - 1)] -= y;
            room[row + j + 2] -= yy;
            room[row + abs(j - 2)] -= yy;
            room[next + j] -= x;
            room[last + j] -= x;
            room[next + stride + j] -= xx;
            room[second_last + j] -= xx;
            room[next + j + 1] -= xy;
            room[next + abs(j - 1)] -= xy;
            room[last + j + 1] -= xy;
            room[last + abs(j - 1)] -= xy;
        }
    }
    return residual;
}

/* Bounds the terms of at least this total degree. */
static void bound_terms(const spl_chebyshev *series, int degree, spl_fit *out) {
    static const double kept[] = {1, 0.5, 0.25, 0.125}; /* of a term of each degree, by halving */
    spl_quad sum = {0}, halved[2] = {{0}, {0}};
    for (int i = 0; i < series->count[0]; i++) {
        spl_quad row = {0};
        for (int j = i < degree ? degree - i : 0; j < series->count[1]; j++) {
            spl_quad size = SPL_QUAD_ABS(series->terms[i * series->stride + j]);
            row += size;
            halved[1] += kept[j < 3 ? j : 3] * size;
        }
        sum += row;
        halved[0] += kept[i < 3 ? i : 3] * row;
    }
    spl_xyz left[2] = {point_of(halved[0]), point_of(halved[1])};
    out->error = xyz_length(point_of(sum));
    out->worse_axis = xyz_dot(left[1], left[1]) < xyz_dot(left[0], left[0]);
}

void SPL_KERNEL(spl_chebyshev_fit)(spl_chebyshev *series, double negligible, spl_quad *room, spl_fit *out) {
    double weight = series->rational ? least_weight(series) : 1;
    for (int axis = 0; axis < 2 && weight > 0; axis++) {
        drop_terms(series, axis, negligible, weight);
    }
    spl_quad first[9];
    for (int k = 0; k < 9; k++) {
        first[k] = term_at(series, k / 3, k % 3);
    }
    if (series->rational) {
        divide(first);
        spl_chebyshev residual = residual_of(series, first, room);
        bound_terms(&residual, 0, out);
    } else {
        bound_terms(series, 3, out);
    }
    out->error = weight > 0 ? out->error / weight + series->dropped : INFINITY;
    out->terms[SPL_ONE] = point_of(first[0] - first[6] - first[2]);
    out->terms[SPL_X] = point_of(first[3]);
    out->terms[SPL_Y] = point_of(first[1]);
    out->terms[SPL_XX] = point_of(2 * first[6]);
    out->terms[SPL_XY] = point_of(first[4]);
    out->terms[SPL_YY] = point_of(2 * first[2]);
}
