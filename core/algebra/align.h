/* Making two splines fit each other. */
#ifndef SPL_ALGEBRA_ALIGN_H
#define SPL_ALGEBRA_ALIGN_H

#include "spline/tensor.h"

/* Clamps both on one domain, and moves each knot of b that nearly meets one of a onto it. */
spl_status spl_align(spl_context *ctx, spl_tensor *a, spl_tensor *b, spl_domain_rule rule);

/* Rewrites two aligned splines on the smallest axes that hold both. */
spl_status spl_unify(spl_context *ctx, spl_tensor *a, spl_tensor *b);

/* The clamped axis of the given degree that is as smooth at each knot as the rougher of two aligned axes: Table 1 of
 * the sliding windows paper. Its breaks are allocated; `out` gets its degree and count, and no knots. */
spl_status spl_joint_breaks(spl_context *ctx, const spl_axis *a, const spl_axis *b, int degree, spl_break **breaks,
                            size_t *break_count, spl_axis *out);

/* Like spl_restrict, but only on the chosen axes. A NULL box means the domain. */
spl_status spl_restrict_axes(spl_context *ctx, const spl_tensor *spline, const bool *chosen, const spl_interval *box,
                             spl_tensor *out);

#endif
