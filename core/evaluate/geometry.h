/* Differential geometry from derivatives, for every kind of spline. */
#ifndef SPL_EVALUATE_GEOMETRY_H
#define SPL_EVALUATE_GEOMETRY_H

#include "evaluate/sampler.h"
#include "runtime/simd.h"

/* Derivatives at `count` parameters, each array [count][dimension]: for a curve the first and second, for a surface
 * ∂u, ∂v, ∂uu, ∂uv and ∂vv. Only curvature reads second derivatives. */
typedef struct spl_jets {
    size_t count;
    int variables, dimension;
    const double *noise; /* the sampler's */
    double *const *derivatives;
} spl_jets;

/* The plain formulas. Where a derivative is too close to its noise, or too large or small to be squared, they write NaN
 * in place of that parameter's first number, and return false: limit.h has the answer there. Curvature is as in
 * limit.h. */
SPL_DECLARE_KERNEL(bool, spl_plain_tangents, (const spl_jets *jets, double *tangents));
SPL_DECLARE_KERNEL(bool, spl_plain_normals, (const spl_jets *jets, double *normals));
SPL_DECLARE_KERNEL(bool, spl_plain_curvature, (const spl_jets *jets, double *curvature));

/* spl_evaluate on a sampler that the caller keeps for many calls. */
spl_status spl_evaluate_sampler(spl_context *ctx, const spl_sampler *sampler, const spl_evaluate_options *options,
                                spl_values *out);

#endif
