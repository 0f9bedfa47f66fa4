/* A band times an array. Vectors run along the contiguous numbers behind the axis, however few those are. */
#include "spline/band.h"

typedef double pair __attribute__((vector_size(2 * sizeof(double))));

/* Each of these makes one row from `width` rows that lie `stride` apart. A last vector overlaps the one before it. */
SPL_INLINE spl_vector combine_vectors(const double *weights, int width, const double *in, size_t stride) {
    spl_vector sum = weights[0] * spl_load(in);
    SPL_UNROLL
    for (int k = 1; k < width; k++) {
        sum += weights[k] * spl_load(in + k * stride);
    }
    return sum;
}

SPL_INLINE void wide_row(const double *restrict weights, int width, const double *in, size_t stride, size_t columns,
                         double *restrict out) {
    size_t last = columns - SPL_LANES;
    for (size_t c = 0; c < last; c += SPL_LANES) {
        spl_store(out + c, combine_vectors(weights, width, in + c, stride));
    }
    spl_store(out + last, combine_vectors(weights, width, in + last, stride));
}

SPL_INLINE void combine_pairs(const double *weights, int width, const double *in, size_t stride, double *out) {
    pair term, sum;
    memcpy(&term, in, sizeof term);
    sum = weights[0] * term;
    SPL_UNROLL
    for (int k = 1; k < width; k++) {
        memcpy(&term, in + k * stride, sizeof term);
        sum += weights[k] * term;
    }
    memcpy(out, &sum, sizeof sum);
}

SPL_INLINE void narrow_row(const double *restrict weights, int width, const double *in, size_t stride, size_t columns,
                           double *restrict out) {
    for (size_t c = 0; c + 2 <= columns; c += 2) {
        combine_pairs(weights, width, in + c, stride, out + c);
    }
    if (columns % 2) {
        double sum = weights[0] * in[columns - 1];
        SPL_UNROLL
        for (int k = 1; k < width; k++) {
            sum += weights[k] * in[columns - 1 + k * stride];
        }
        out[columns - 1] = sum;
    }
}

/* For points of three or four coordinates. It may read the first number of the next point. */
SPL_INLINE void point_row(const double *restrict weights, int width, const double *in, size_t columns,
                          double *restrict out) {
    spl_quad term, sum;
    memcpy(&term, in, sizeof term);
    sum = weights[0] * term;
    SPL_UNROLL
    for (int k = 1; k < width; k++) {
        memcpy(&term, in + k * columns, sizeof term);
        sum += weights[k] * term;
    }
    SPL_UNROLL
    for (size_t c = 0; c < columns; c++) {
        out[c] = sum[c];
    }
}

SPL_INLINE void multiply_slabs(const spl_band *band, int width, const double *in, spl_shape shape, size_t columns,
                               double *out, size_t out_rows) {
    const size_t *first = band->first, rows = band->rows, stride = shape.inner;
    for (size_t slab = 0; slab < shape.outer; slab++) {
        const double *from = in + slab * shape.count * stride, *weights = band->weights;
        double *to = out + slab * out_rows * stride;
        for (size_t r = 0; r < rows; r++, weights += width, to += stride) {
            if (columns >= SPL_LANES) {
                wide_row(weights, width, from + first[r] * stride, stride, columns, to);
            } else if (SPL_LANES > 2 && columns == stride && (stride == 3 || stride == 4) &&
                       first[r] + (size_t)width < shape.count) {
                point_row(weights, width, from + first[r] * stride, columns, to);
            } else {
                narrow_row(weights, width, from + first[r] * stride, stride, columns, to);
            }
        }
    }
}

/* Along the last axis a row is one point, so the loop over its coordinates must vanish. */
SPL_INLINE void multiply_width(const spl_band *band, int width, const double *in, spl_shape shape, size_t columns,
                               double *out, size_t out_rows) {
    switch (columns == shape.inner ? columns : 0) {
    case 1:
        multiply_slabs(band, width, in, (spl_shape){shape.outer, shape.count, 1}, 1, out, out_rows);
        break;
    case 2:
        multiply_slabs(band, width, in, (spl_shape){shape.outer, shape.count, 2}, 2, out, out_rows);
        break;
    case 3:
        multiply_slabs(band, width, in, (spl_shape){shape.outer, shape.count, 3}, 3, out, out_rows);
        break;
    case 4:
        multiply_slabs(band, width, in, (spl_shape){shape.outer, shape.count, 4}, 4, out, out_rows);
        break;
    default:
        multiply_slabs(band, width, in, shape, columns, out, out_rows);
    }
}

void SPL_KERNEL(spl_band_multiply)(const spl_band *band, const double *in, spl_shape shape, size_t columns, double *out,
                                   size_t out_rows) {
    switch (band->width) {
    case 2:
        multiply_width(band, 2, in, shape, columns, out, out_rows);
        break;
    case 3:
        multiply_width(band, 3, in, shape, columns, out, out_rows);
        break;
    case 4:
        multiply_width(band, 4, in, shape, columns, out, out_rows);
        break;
    case 5:
        multiply_width(band, 5, in, shape, columns, out, out_rows);
        break;
    case 6:
        multiply_width(band, 6, in, shape, columns, out, out_rows);
        break;
    default:
        multiply_width(band, band->width, in, shape, columns, out, out_rows);
    }
}
