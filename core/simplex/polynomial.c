/* The linear operations on polynomials. */
#include "simplex/polynomial.h"

spl_status spl_simplex_admit(spl_context *ctx, int variables, double degree, double dimension, double work) {
    return spl_admit_degree(ctx, degree) ? spl_failure(ctx)
                                         : spl_admit(ctx, spl_net_count(variables, (int)degree) * dimension, work);
}

double *spl_barycentric(spl_context *ctx, int variables, const double *domain, const double *points, size_t count) {
    size_t corners = (size_t)variables + 1;
    double *coordinates = spl_allocate(ctx, count, corners * sizeof(double));
    spl_frame frame;
    spl_frame_of_corners(variables, domain, &frame);
    for (size_t i = 0; coordinates && i < count; i++) {
        spl_frame_coordinates(&frame, points + i * (size_t)variables, coordinates + i * corners);
        if (spl_spend(ctx, 4.0 * (double)(corners * corners))) {
            return NULL;
        }
    }
    return coordinates;
}

spl_status spl_polynomial_select(spl_context *ctx, const spl_simplex *polynomial, int first, int count,
                                 spl_simplex *out) {
    size_t points = spl_simplex_point_count(polynomial), width = (size_t)polynomial->dimension;
    double *selected = spl_allocate(ctx, points, (size_t)count * sizeof(double));
    if (!selected) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < points; i++) {
        memcpy(selected + i * (size_t)count, polynomial->points + i * width + first, (size_t)count * sizeof(double));
    }
    *out = *polynomial;
    out->dimension = count;
    out->points = selected;
    return SPL_OK;
}

/* From `degree` to one more. */
static spl_status elevate_once(spl_context *ctx, const spl_lattice *lattice, int degree, size_t width,
                               const double *net, double *out) {
    memset(out, 0, spl_lattice_count(lattice, degree + 1) * width * sizeof(double));
    const size_t *raised = lattice->raised;
    int index[SPL_MAX_CORNERS] = {degree};
    do {
        for (int j = 0; j <= lattice->variables; j++) {
            double share = (index[j] + 1.0) / (degree + 1), *point = out + *raised++ * width;
            for (size_t c = 0; c < width; c++) {
                point[c] += share * net[c];
            }
        }
        net += width;
        if (spl_spend(ctx, (lattice->variables + 1) * ((double)width + 4))) {
            return spl_failure(ctx);
        }
    } while (spl_index_next(index, lattice->variables));
    return SPL_OK;
}

spl_status spl_polynomial_elevate(spl_context *ctx, const spl_simplex *polynomial, int degree, spl_simplex *out) {
    spl_simplex result = *polynomial;
    int variables = result.variables, from = result.degree;
    if (degree == from) {
        *out = result;
        return SPL_OK;
    }
    double points = spl_net_count(variables + 1, degree - 1) - spl_net_count(variables + 1, from - 1);
    if (spl_simplex_admit(ctx, variables, degree, result.dimension,
                          points * (variables + 1) * (result.dimension + 4))) {
        return spl_failure(ctx);
    }
    result.degree = degree;
    double *nets[2] = {SPL_NEW(ctx, double, spl_simplex_size(&result))};
    spl_mark mark = spl_take_mark(ctx);
    nets[1] = nets[0] && degree > from + 1 ? SPL_NEW(ctx, double, spl_simplex_size(&result)) : nets[0];
    spl_lattice lattice;
    if (!nets[1] || spl_lattice_make(ctx, variables, degree, &lattice)) {
        return spl_failure(ctx);
    }
    for (int reached = from; reached < degree; reached++) {
        double *next = nets[(degree - 1 - reached) % 2];
        if (elevate_once(ctx, &lattice, reached, (size_t)result.dimension, result.points, next)) {
            return spl_failure(ctx);
        }
        result.points = next;
    }
    spl_release(ctx, mark);
    *out = result;
    return SPL_OK;
}

/* In place, from `degree` to one less. Differences come first, so that a distant origin costs no digits. */
static spl_status derive_once(spl_context *ctx, const spl_lattice *lattice, int degree, size_t width,
                              const double *slopes, double *net) {
    size_t corners = (size_t)lattice->variables + 1, count = spl_lattice_count(lattice, degree - 1);
    for (size_t point = 0; point < count; point++) {
        const size_t *ranks = lattice->raised + point * corners;
        for (size_t c = 0; c < width; c++) {
            double sum = 0;
            for (size_t j = 1; j < corners; j++) {
                sum += slopes[j] * (net[ranks[j] * width + c] - net[point * width + c]);
            }
            net[point * width + c] = degree * sum;
        }
        if (spl_spend(ctx, 2.0 * (double)(corners * width))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_polynomial_derive(spl_context *ctx, const spl_simplex *polynomial, const int *orders, spl_simplex *out) {
    spl_simplex result = *polynomial;
    double total = 0;
    for (int v = 0; v < result.variables; v++) {
        total += orders[v];
    }
    if (total == 0 || total > result.degree) {
        *out = result;
        out->degree = total == 0 ? result.degree : 0;
        out->points = total == 0 ? result.points : SPL_NEW_ZEROED(ctx, double, (size_t)result.dimension);
        return out->points ? SPL_OK : spl_failure(ctx);
    }
    double *net = spl_duplicate(ctx, result.points, spl_simplex_size(&result), sizeof(double));
    spl_mark mark = spl_take_mark(ctx);
    spl_lattice lattice;
    if (!net || spl_lattice_make(ctx, result.variables, result.degree, &lattice)) {
        return spl_failure(ctx);
    }
    spl_frame frame;
    spl_frame_of_corners(result.variables, result.domain, &frame);
    for (int v = 0; v < result.variables; v++) {
        double slopes[SPL_MAX_CORNERS];
        spl_frame_slopes(&frame, v, slopes);
        for (int order = 0; order < orders[v]; order++) {
            if (derive_once(ctx, &lattice, result.degree--, (size_t)result.dimension, slopes, net)) {
                return spl_failure(ctx);
            }
        }
    }
    spl_release(ctx, mark);
    result.points = net;
    *out = result;
    return SPL_OK;
}

spl_status spl_polynomial_add(spl_context *ctx, const spl_simplex *a, const spl_simplex *b, const double *scales,
                              spl_simplex *out) {
    int degree = a->degree > b->degree ? a->degree : b->degree;
    spl_simplex left, right;
    if (spl_polynomial_elevate(ctx, a, degree, &left) || spl_polynomial_elevate(ctx, b, degree, &right)) {
        return spl_failure(ctx);
    }
    size_t size = spl_simplex_size(&left);
    double *points = spl_admit(ctx, (double)size, 2.0 * (double)size) ? NULL : SPL_NEW(ctx, double, size);
    if (!points) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < size; i++) {
        points[i] = scales[0] * left.points[i] + scales[1] * right.points[i];
    }
    *out = left;
    out->points = points;
    return SPL_OK;
}
