/* A banded matrix applied along one axis. Refining, elevating, splitting, differentiating, fixing a parameter,
 * sampling a grid and building a blossom mesh differ only in how the matrix is made. */
#ifndef SPL_SPLINE_BAND_H
#define SPL_SPLINE_BAND_H

#include "runtime/simd.h"

/* New point r is the sum of weights[r][k] times old point first[r] + k, for k below `width`. */
typedef struct spl_band {
    size_t rows;
    int width;
    size_t *first;
    double *weights; /* [rows][width] */
} spl_band;

/* An array seen from one of its axes: [outer][count][inner]. */
typedef struct spl_shape {
    size_t outer, count, inner;
} spl_shape;

spl_status spl_band_allocate(spl_context *ctx, size_t rows, int width, spl_band *out);

/* Some consecutive rows, sharing the band's arrays. */
static inline spl_band spl_band_rows(const spl_band *band, size_t begin, size_t end) {
    return (spl_band){end - begin, band->width, band->first + begin, band->weights + begin * (size_t)band->width};
}

/* Fills in the weights of a band of width degree + 1 whose `first` is set: row r becomes the blossom of the piece on
 * which points first[r] onward act, at the `degree` values from arguments + r · stride. The weights are convex if those
 * values ascend, and are consecutive knots of a refinement whose preceding knot lies in that piece. */
spl_status spl_band_blossoms(spl_context *ctx, const spl_axis *axis, const double *arguments, size_t stride,
                             const spl_band *band);

/* Oslo algorithm: row j holds the discrete B-splines that give new point j from the old ones. Neither axis is periodic;
 * see spl_tensor_rebase for what `fine` may be. */
spl_status spl_band_refinement(spl_context *ctx, const spl_axis *coarse, const spl_axis *fine, spl_band *out);

/* The same rows from bare knots, for `rows` B-splines whose pieces are the coarse spans that meet `part`. */
spl_status spl_band_oslo(spl_context *ctx, const spl_axis *coarse, const double *knots, size_t rows, spl_interval part,
                         spl_band *out);

/* `out` is [outer][rows][inner]. */
spl_status spl_band_apply(spl_context *ctx, const spl_band *band, const double *in, spl_shape shape, double *out);

/* Applies bands[i] along axis i of an array of counts[0] × … × `dimension` numbers, in the cheapest order. An axis
 * whose band has no rows stays as it is; if all do, `out` is `in`. */
spl_status spl_bands_apply(spl_context *ctx, int axes, const size_t *counts, int dimension, const spl_band *bands,
                           const double *in, const double **out);

/* The same for the points and weights of a spline without periodic axes, whose new axes the caller has put in `out`. */
spl_status spl_tensor_apply(spl_context *ctx, const spl_tensor *spline, const spl_band *bands, spl_tensor *out);

/* The kernels under these, for callers that are already inside a task. The first handles `columns` of the `inner`
 * numbers of each of `shape.outer` slabs, where a slab of `out` has `out_rows` rows. */
SPL_DECLARE_KERNEL(void, spl_band_multiply,
                   (const spl_band *band, const double *in, spl_shape shape, size_t columns, double *out,
                    size_t out_rows));
SPL_DECLARE_KERNEL(void, spl_blossom_rows,
                   (const double *knots, const double *arguments, size_t stride, const spl_band *band));

#endif
