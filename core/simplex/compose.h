/* Composition with a simplex on either side, or by one of the blossoming algorithms. */
#ifndef SPL_SIMPLEX_COMPOSE_H
#define SPL_SIMPLEX_COMPOSE_H

#include "splined.h"

/* Both splines are tensors or simplices, and the inner one's dimension is the outer one's number of variables. */
spl_status spl_compose_simplices(spl_context *ctx, const spl_spline *outer, const spl_spline *inner,
                                 const spl_compose_options *options, spl_spline *out, spl_compose_stats *stats);

#endif
