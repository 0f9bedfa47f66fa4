/* A function to minimize over a model, and Newton's method for it within one cell. */
#ifndef SPL_QUERY_OBJECTIVE_H
#define SPL_QUERY_OBJECTIVE_H

#include "query/model.h"

/* The squared distance from `target`; without one, the only coordinate times `sign`. */
typedef struct spl_objective {
    const double *target;
    double sign;
} spl_objective;

typedef struct spl_descent {
    double at[SPL_MAX_AXES];
    double value;
    double rounding; /* of the value */
    bool converged;  /* no direction within the cell leads down, to first order */
    bool blocked;    /* but one out of the cell does */
} spl_descent;

/* From `point->at` downhill. `patch` is over the unit box, and `jet` has room for its jet of order 2. */
spl_status spl_descend(spl_context *ctx, spl_objective objective, const spl_patch *patch, double *jet,
                       spl_descent *point);

#endif
