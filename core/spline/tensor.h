/* The forms of a tensor spline that algorithms work on. `out` may be the argument, and shares its arrays where
 * nothing changes. */
#ifndef SPL_SPLINE_TENSOR_H
#define SPL_SPLINE_TENSOR_H

#include "spline/axis.h"

/* Numbers in the points of a spline with these axes and dimension, as a double that cannot overflow. */
double spl_tensor_size(const spl_tensor *spline);

/* Admits a result of this shape, at `work` multiply-adds per number. */
spl_status spl_tensor_admit(spl_context *ctx, const spl_tensor *shape, double work);

/* The polynomial spline of (w·x, …, w), one dimension higher. A polynomial spline gets w = 1. */
spl_status spl_tensor_homogenize(spl_context *ctx, const spl_tensor *spline, spl_tensor *out);

/* Its inverse: the last coordinate becomes the weights. Fails if one is not positive, or a point overflows. */
spl_status spl_tensor_project(spl_context *ctx, const spl_tensor *homogeneous, spl_tensor *out);

/* Scales very large or small weights by a power of two, which changes no value, so that their products stay in range.
 */
spl_status spl_tame_weights(spl_context *ctx, spl_tensor *spline);

/* Refuses, at `pointer`, a spline whose largest weight is more than `ratio` times its smallest. */
spl_status spl_require_even_weights(spl_context *ctx, const spl_tensor *spline, double ratio, const char *pointer);

/* Homogenizing and projecting on bare arrays. `weights` may be NULL in the first. */
spl_status spl_homogenize(spl_context *ctx, const double *points, const double *weights, size_t count, int dimension,
                          double **homogeneous);
spl_status spl_project(spl_context *ctx, const double *homogeneous, size_t count, int dimension, double **points,
                       double **weights);

/* Periodic axes become ordinary, unclamped ones. */
spl_status spl_tensor_unroll(spl_context *ctx, const spl_tensor *spline, spl_tensor *out);

/* The same with counts[i] points on periodic axis i; see spl_axis_continue. */
spl_status spl_tensor_continue(spl_context *ctx, const spl_tensor *spline, const size_t *counts, spl_tensor *out);

/* Every axis becomes clamped on its domain. */
spl_status spl_tensor_clamp(spl_context *ctx, const spl_tensor *spline, spl_tensor *out);

/* The same function, which has no periodic axes, on other ones: clamped or not, over any part of the domain, with the
 * same degrees, and with at least the spline's knots inside that part. */
spl_status spl_tensor_rebase(spl_context *ctx, const spl_tensor *spline, const spl_axis *axes, spl_tensor *out);

/* The box around the control points, which holds the spline: `dimension` intervals. */
void spl_points_bounds(const double *points, size_t count, int dimension, spl_interval *bounds);

/* The diagonal of that box: the size that tolerances are relative to. */
double spl_points_diagonal(const double *points, size_t count, int dimension);

#endif
