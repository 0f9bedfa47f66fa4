/* The pieces of a composition's outer spline. On a periodic axis the spans are numbered on, both ways, for ever. */
#ifndef SPL_COMPOSE_OUTER_H
#define SPL_COMPOSE_OUTER_H

#include "spline/cells.h"

/* The spans from `first` to `last`. */
typedef struct spl_span_range {
    ptrdiff_t first, last;
} spl_span_range;

static inline size_t spl_span_count(spl_span_range range) {
    return (size_t)(range.last - range.first + 1);
}

/* If `rational`, the pieces of a polynomial spline get weights too. */
spl_status spl_outer_plan(spl_context *ctx, const spl_tensor *spline, bool rational, spl_cells *out);

/* Where a span starts; one past the last span, the end of the domain. */
double spl_outer_knot(const spl_cells *outer, int axis, ptrdiff_t span);

static inline spl_interval spl_outer_span(const spl_cells *outer, int axis, ptrdiff_t span) {
    return (spl_interval){spl_outer_knot(outer, axis, span), spl_outer_knot(outer, axis, span + 1)};
}

/* Whether the spans around these values have numbers: false far out on a periodic axis. */
bool spl_outer_reaches(const spl_cells *outer, int axis, spl_interval values);

/* The upper span on a knot, and the nearest one outside the domain. */
ptrdiff_t spl_outer_find(const spl_cells *outer, int axis, double at);

/* The spans that the values enter by more than `noise`, and at least one. */
spl_span_range spl_outer_spans(const spl_cells *outer, int axis, spl_interval values, double noise);

/* How many derivatives are continuous where two different spans are put side by side; -1 for a jump. */
int spl_outer_continuity(const spl_cells *outer, int axis, ptrdiff_t a, ptrdiff_t b);

/* The piece with these spans, in `room` of outer->size numbers. */
void spl_outer_piece(const spl_cells *outer, const ptrdiff_t *spans, double *room, spl_patch *out);

#endif
