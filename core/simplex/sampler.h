/* The simplex sampler's parts. */
#ifndef SPL_SIMPLEX_SAMPLER_H
#define SPL_SIMPLEX_SAMPLER_H

#include "evaluate/sampler.h"
#include "evaluate/terms.h"
#include "simplex/polynomial.h"

typedef struct spl_sampled_simplex {
    spl_simplex polynomial; /* in Bézier form, less the origin, and homogeneous if `shape` has weights */
    const double *origin;
    spl_tensor shape; /* what the planning of terms needs to know */
    double slopes[SPL_MAX_AXES][SPL_MAX_CORNERS];
    double slack;
} spl_sampled_simplex;

/* `nets` has each term's derivative, with its points times their multinomial coefficients. */
SPL_DECLARE_KERNEL(spl_status, spl_sample_simplex,
                   (spl_context * ctx, const spl_sampled_simplex *simplex, const spl_terms *terms,
                    const spl_simplex *nets, const spl_batch *batch));

#endif
