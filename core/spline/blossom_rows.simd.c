/* Discrete B-splines by Algorithm 1 of Cohen, Lyche and Riesenfeld (1980), one row in each lane. */
#include "spline/band.h"

SPL_INLINE spl_vector gather(const double *const *from, int index) {
    spl_vector vector = {0};
    SPL_UNROLL
    for (int lane = 0; lane < SPL_LANES; lane++) {
        vector[lane] = from[lane][index];
    }
    return vector;
}

/* `window` has room for 2 · degree vectors, and `values` for degree + 1. A ratio is a true quotient, so that it is
 * exactly 0 or 1 at a knot, and a point that needs no change gets none. */
SPL_INLINE void raise_triangle(int degree, const double *const *knots, const double *const *arguments,
                               spl_vector *window, spl_vector *values) {
    SPL_UNROLL
    for (int i = 0; i < 2 * degree; i++) {
        window[i] = gather(knots, i);
    }
    values[0] = spl_splat(1);
    SPL_UNROLL
    for (int level = 1; level <= degree; level++) {
        spl_vector argument = gather(arguments, level - 1), carried = {0};
        SPL_UNROLL
        for (int i = 0; i < level; i++) {
            spl_vector left = window[degree - level + i], right = window[degree + i];
            spl_vector share = values[i] * ((argument - left) / (right - left));
            values[i] = values[i] - share + carried;
            carried = share;
        }
        values[level] = carried;
    }
}

SPL_INLINE void fill_rows(const double *knots, int degree, const double *arguments, size_t stride, const spl_band *band,
                          spl_vector *window, spl_vector *values) {
    const size_t rows = band->rows, *first = band->first;
    double *weights = band->weights;
    for (size_t start = 0; start < rows; start += SPL_LANES) {
        const double *lane_knots[SPL_LANES], *lane_arguments[SPL_LANES];
        size_t row[SPL_LANES];
        SPL_UNROLL
        for (int lane = 0; lane < SPL_LANES; lane++) {
            row[lane] = start + lane < rows ? start + lane : rows - 1;
            lane_knots[lane] = knots + first[row[lane]] + 1;
            lane_arguments[lane] = arguments + row[lane] * stride;
        }
        raise_triangle(degree, lane_knots, lane_arguments, window, values);
        SPL_UNROLL
        for (int lane = 0; lane < SPL_LANES; lane++) {
            SPL_UNROLL
            for (int i = 0; i <= degree; i++) {
                weights[row[lane] * (size_t)(degree + 1) + i] = values[i][lane];
            }
        }
    }
}

enum {
    MOST_UNROLLED = 5,
};

SPL_INLINE void fill_in_registers(const double *knots, int degree, const double *arguments, size_t stride,
                                  const spl_band *band) {
    spl_vector window[2 * MOST_UNROLLED], values[MOST_UNROLLED + 1];
    fill_rows(knots, degree, arguments, stride, band, window, values);
}

static __attribute__((noinline)) void fill_any_degree(const double *knots, const double *arguments, size_t stride,
                                                      const spl_band *band) {
    spl_vector window[2 * SPL_MAX_DEGREE], values[SPL_MAX_DEGREE + 1];
    fill_rows(knots, band->width - 1, arguments, stride, band, window, values);
}

void SPL_KERNEL(spl_blossom_rows)(const double *knots, const double *arguments, size_t stride, const spl_band *band) {
    switch (band->width - 1) {
    case 1:
        fill_in_registers(knots, 1, arguments, stride, band);
        break;
    case 2:
        fill_in_registers(knots, 2, arguments, stride, band);
        break;
    case 3:
        fill_in_registers(knots, 3, arguments, stride, band);
        break;
    case 4:
        fill_in_registers(knots, 4, arguments, stride, band);
        break;
    case MOST_UNROLLED:
        fill_in_registers(knots, MOST_UNROLLED, arguments, stride, band);
        break;
    default:
        fill_any_degree(knots, arguments, stride, band);
    }
}
