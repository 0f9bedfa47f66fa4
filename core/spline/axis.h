/* Knot vectors. Unless a function says otherwise, its axis is not periodic: unroll it first. */
#ifndef SPL_SPLINE_AXIS_H
#define SPL_SPLINE_AXIS_H

#include "runtime/context.h"

/* Knots of two splines count as one within this share of the domain's length. */
#define SPL_KNOT_TOLERANCE 1e-12

/* A distinct knot, and how often it occurs. */
typedef struct spl_break {
    double value;
    int multiplicity;
} spl_break;

/* How far a parameter may miss an interval and still be off by rounding only. */
double spl_rounding_slack(spl_interval interval);

/* Check the count and knots of any axis. An error's pointer starts at the list of knots. */
spl_status spl_axis_check(spl_context *ctx, const spl_axis *axis);
spl_status spl_axis_check_multiplicities(spl_context *ctx, const spl_axis *axis);
spl_status spl_check_knot_order(spl_context *ctx, const double *knots, size_t count);

/* Brings a parameter of any axis into the domain: it wraps, or is off by rounding, or else is `outside_domain`. */
spl_status spl_axis_admit(spl_context *ctx, const spl_axis *axis, double *at);

/* The index i of the non-empty span [knots[i], knots[i + 1]) that holds `at`: the first or last one outside the
 * domain, and the last one at its end. Points i - degree to i act on it. */
size_t spl_axis_span(const spl_axis *axis, double at);

/* Moves a parameter of a periodic axis by whole periods into [low, high). Any other axis leaves it alone. */
double spl_axis_wrap(const spl_axis *axis, double at);

/* Knot i of a periodic axis, continued both ways. */
double spl_periodic_knot(const spl_axis *axis, ptrdiff_t i);

/* The ordinary, unclamped axis that equals a periodic one; its point i is the periodic one's i mod count. Any other
 * axis is copied. */
spl_status spl_axis_unroll(spl_context *ctx, const spl_axis *axis, spl_axis *out);

/* The same for any number of points, so that the domain may run past the seam. The axis must be periodic. */
spl_status spl_axis_continue(spl_context *ctx, const spl_axis *axis, size_t count, spl_axis *out);

/* The axis clamped to a part of its domain, with the knots that lie inside that part. */
spl_status spl_axis_restrict(spl_context *ctx, const spl_axis *axis, spl_interval part, spl_axis *out);

bool spl_axis_equal(const spl_axis *a, const spl_axis *b); /* periodic too */
bool spl_axis_is_clamped(const spl_axis *axis);            /* false if periodic */
bool spl_axis_is_bezier(const spl_axis *axis);             /* clamped, with one span */
size_t spl_axis_span_count(const spl_axis *axis);          /* non-empty ones in the domain; periodic too */

/* The distinct knots of the domain, ends included; periodic too. The ends count degree + 1 times, as if clamped. */
spl_status spl_axis_breaks(spl_context *ctx, const spl_axis *axis, spl_break **breaks, size_t *count);

/* The axis with these knots, whose first and last must have multiplicity degree + 1. */
spl_status spl_axis_from_breaks(spl_context *ctx, int degree, const spl_break *breaks, size_t count, spl_axis *out);
spl_status spl_axis_bezier(spl_context *ctx, int degree, spl_interval domain, spl_axis *out);

/* Two ascending lists as one. */
spl_status spl_merge(spl_context *ctx, const double *a, size_t a_count, const double *b, size_t b_count, double *out);

/* Sorts in place, in linear time if the values already ascend. */
void spl_sort_numbers(double *values, size_t count);

/* The same for lists as long as a request can bring: it can be cancelled. */
spl_status spl_sort(spl_context *ctx, double *values, size_t count);

#endif
