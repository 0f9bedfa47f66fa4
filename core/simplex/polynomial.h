/* Simplices without weights, on which the algorithms work. Unless a function says otherwise they are Bézier simplices,
 * and `out` may be an argument. */
#ifndef SPL_SIMPLEX_POLYNOMIAL_H
#define SPL_SIMPLEX_POLYNOMIAL_H

#include "algebra/windows.h"
#include "simplex/frame.h"

/* Numbers in the points. */
static inline size_t spl_simplex_size(const spl_simplex *spline) {
    return spl_simplex_point_count(spline) * (size_t)spline->dimension;
}

/* Admits a result of this shape, and its degree. */
spl_status spl_simplex_admit(spl_context *ctx, int variables, double degree, double dimension, double work);

/* Checks the domain, and the knots if there are any. */
spl_status spl_simplex_check_basis(spl_context *ctx, const spl_simplex *spline);

/* The coordinates of `count` points in a domain: [count][variables + 1]. NULL means failure. */
double *spl_barycentric(spl_context *ctx, int variables, const double *domain, const double *points, size_t count);

/* ---- To and from any simplex */

/* The simplex or B-patch of (w·x, …, w), one dimension higher. A polynomial one gets w = 1. */
spl_status spl_simplex_homogenize(spl_context *ctx, const spl_simplex *spline, spl_simplex *out);

/* The Bézier simplex of the points or, if `rational`, of the homogeneous points. */
spl_status spl_simplex_lift(spl_context *ctx, const spl_simplex *spline, bool rational, spl_simplex *out);

/* The way back for a result, which may also be a B-patch. It refuses overflow, and raises the degree of a rational
 * Bézier simplex until its weights are positive. */
spl_status spl_simplex_finish(spl_context *ctx, const spl_simplex *polynomial, bool rational, spl_simplex *out);

/* Like spl_tame_weights. */
spl_status spl_simplex_tame_weights(spl_context *ctx, spl_simplex *spline);

/* Subtracts `origin` from every point, so that the quotient rule keeps the digits of a model far from zero. */
spl_status spl_simplex_translate(spl_context *ctx, const spl_simplex *spline, const double *origin, spl_simplex *out);

/* ---- Arithmetic */

/* Coordinates `first` to `first` + `count` - 1. */
spl_status spl_polynomial_select(spl_context *ctx, const spl_simplex *polynomial, int first, int count,
                                 spl_simplex *out);

spl_status spl_polynomial_elevate(spl_context *ctx, const spl_simplex *polynomial, int degree, spl_simplex *out);

/* `orders` has one entry per variable. Past the degree the result is zero, of degree 0. */
spl_status spl_polynomial_derive(spl_context *ctx, const spl_simplex *polynomial, const int *orders, spl_simplex *out);

/* scales[0] · a + scales[1] · b, of the higher degree, on a's domain. */
spl_status spl_polynomial_add(spl_context *ctx, const spl_simplex *a, const spl_simplex *b, const double *scales,
                              spl_simplex *out);

/* The polynomial whose coordinates are a bilinear map of those of a and b, on a's domain. */
spl_status spl_polynomial_product(spl_context *ctx, const spl_simplex *a, const spl_simplex *b,
                                  const spl_bilinear *coordinates, spl_simplex *out);

/* The change of basis under spl_simplex_convert, from and to B-patches too. `target` has the same degree and variables.
 * `stats` brings the algorithm that is asked for. */
spl_status spl_polynomial_convert(spl_context *ctx, const spl_simplex *polynomial, const spl_simplex *target,
                                  spl_convert_stats *stats, spl_simplex *out);

#endif
