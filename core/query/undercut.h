/* Whether a polynomial in Bernstein form goes below zero: the proof that a minimum in hand is the global one. */
#ifndef SPL_QUERY_UNDERCUT_H
#define SPL_QUERY_UNDERCUT_H

#include "spline/patch.h"

typedef struct spl_undercut {
    /* Gets each point that is, or may lead, below zero. Setting `stop` ends the search. */
    spl_status (*try_from)(spl_context *ctx, void *data, const double *at, bool *stop);
    void *data;

    const double *minimum; /* a local minimum that is not below zero, if one is known */
} spl_undercut;

/* `patch` is scalar and polynomial, and is used up. */
spl_status spl_find_undercut(spl_context *ctx, const spl_undercut *plan, spl_patch *patch);

/* The parameters that go with a coefficient. */
void spl_coefficient_place(const spl_patch *patch, size_t index, double *at);

#endif
