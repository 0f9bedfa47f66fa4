/* A slice's derivatives, from those of the spline that it cuts. */
#ifndef SPL_SLICE_CHAIN_H
#define SPL_SLICE_CHAIN_H

#include "evaluate/sampler.h"
#include "slice/bound.h"

typedef struct spl_chain {
    const spl_bound_spline *bound;
    spl_sampler spline;
    spl_sampler *functions; /* per axis; set where it has one */
} spl_chain;

spl_status spl_chain_make(spl_context *ctx, const spl_bound_spline *bound, size_t expected, spl_chain *out);
spl_status spl_chain_sample(spl_context *ctx, const spl_chain *self, const spl_batch *batch);

#endif
