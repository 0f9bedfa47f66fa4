/* Tangents, normals and curvature at one parameter, as limits along a ray into its piece. This is the slow, careful
 * way, for points where a derivative vanishes, or where the plain formulas would overflow. */
#ifndef SPL_EVALUATE_LIMIT_H
#define SPL_EVALUATE_LIMIT_H

#include "evaluate/sampler.h"
#include "runtime/context.h"

/* Control points count as equal within these shares of their distance from the origin, and of their piece's size. */
#define SPL_POSITION_NOISE 1e-14
#define SPL_SHAPE_NOISE 1e-12

/* Each fails with the pointer "/at". For a surface, curvature is the matrix [a b; b c] of the shape operator in an
 * orthonormal frame, as (a, b, c). */
spl_status spl_limit_tangents(spl_context *ctx, const spl_sampler *sampler, const double *at, double *tangents);
spl_status spl_limit_normal(spl_context *ctx, const spl_sampler *sampler, const double *at, double *normal);
spl_status spl_limit_curvature(spl_context *ctx, const spl_sampler *sampler, const double *at, double *curvature);

#endif
