/* All roots of a polynomial in Bernstein form on [0, 1]. */
#ifndef SPL_SPLINE_BERNSTEIN_H
#define SPL_SPLINE_BERNSTEIN_H

#include "runtime/context.h"

/* The signs on either side tell a crossing (opposite) from a touch (equal). A sign is 0 where the root reaches an end
 * of [0, 1], so a polynomial that is zero throughout has one root with both 0. */
typedef struct spl_root {
    double at;
    int before, after;
} spl_root;

static inline bool spl_root_is_everywhere(spl_root root) {
    return root.before == 0 && root.after == 0;
}

/* Writes the roots in ascending order, at most degree + 1 of them. Values within `noise` of zero count as zero, so
 * roots between which the polynomial stays that small are one. The rounding of the coefficients themselves is always
 * allowed for: pass 0 unless they came from larger numbers. Multiple roots, too, are polished to rounding. */
spl_status spl_bernstein_roots(spl_context *ctx, const double *coefficients, int degree, double noise, spl_root *roots,
                               int *count);

#endif
