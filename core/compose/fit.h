/* A spline near a composition that has no exact one. */
#ifndef SPL_COMPOSE_FIT_H
#define SPL_COMPOSE_FIT_H

#include "compose/composition.h"

/* Per variable, a number for each span of a fit. */
typedef struct spl_span_values {
    double *values[SPL_MAX_AXES];
} spl_span_values;

/* Raises the continuity of each line where the knots allow a crease or a jump to what samples on both sides show. */
spl_status spl_measure_continuity(spl_context *ctx, const spl_composition *self, double tolerance, spl_partition *grid);

/* Sets the points of a spline whose axes are chosen, by interpolation at their Greville abscissae. `errors` gets the
 * largest sampled error that each span causes. */
spl_status spl_fit(spl_context *ctx, const spl_composition *self, spl_tensor *fit, const spl_span_values *errors);

/* Refuses a tolerance that rounding would use up. */
spl_status spl_require_provable(spl_context *ctx, const spl_composition *self, double tolerance);

/* Bounds the distance between the composition and a fit that has a knot on each line of the grid. Where it cannot show
 * that the tolerance holds, the bound is infinite, and the spans around that place get `failed` set to 1. */
spl_status spl_certify(spl_context *ctx, const spl_composition *self, const spl_partition *grid, const spl_tensor *fit,
                       double tolerance, double *bound, const spl_span_values *failed);

/* Refines fits until one is certified. */
spl_status spl_approximate(spl_context *ctx, const spl_composition *self, double tolerance, spl_tensor *out,
                           double *max_error);

#endif
