#include "compose/outer.h"

#include "spline/tensor.h"

#include <math.h>

spl_status spl_outer_plan(spl_context *ctx, const spl_tensor *spline, bool rational, spl_cells *out) {
    spl_tensor weighted = *spline;
    if (spl_tame_weights(ctx, &weighted)) {
        return spl_failure(ctx);
    }
    if (rational && !spline->weights) {
        size_t count = spl_tensor_point_count(spline);
        double *ones = SPL_NEW(ctx, double, count);
        if (!ones) {
            return spl_failure(ctx);
        }
        for (size_t i = 0; i < count; i++) {
            ones[i] = 1;
        }
        weighted.weights = ones;
    }
    return spl_cells_plan(ctx, &weighted, NULL, out);
}

static double period(const spl_cells *outer, int axis) {
    return outer->breaks[axis][outer->spans[axis]] - outer->breaks[axis][0];
}

/* Moves a span of a periodic axis into the first period, and returns by how many. */
static ptrdiff_t unwind(const spl_cells *outer, int axis, ptrdiff_t *span) {
    if (!outer->periodic[axis]) {
        return 0;
    }
    ptrdiff_t spans = (ptrdiff_t)outer->spans[axis], turns = *span / spans - (*span % spans < 0);
    *span -= turns * spans;
    return turns;
}

double spl_outer_knot(const spl_cells *outer, int axis, ptrdiff_t span) {
    ptrdiff_t turns = unwind(outer, axis, &span);
    return outer->breaks[axis][span] + (turns ? (double)turns * period(outer, axis) : 0);
}

bool spl_outer_reaches(const spl_cells *outer, int axis, spl_interval values) {
    double start = outer->breaks[axis][0], distance = fmax(start - values.low, values.high - start);
    return !outer->periodic[axis] || distance / period(outer, axis) * (double)outer->spans[axis] < 1e12;
}

ptrdiff_t spl_outer_find(const spl_cells *outer, int axis, double at) {
    const double *breaks = outer->breaks[axis];
    double turns = outer->periodic[axis] ? floor((at - breaks[0]) / period(outer, axis)) : 0;
    double wrapped = turns != 0 ? at - turns * period(outer, axis) : at;
    size_t span = 0;
    for (size_t left = outer->spans[axis]; left > 1; left -= left / 2) {
        span += breaks[span + left / 2] <= wrapped ? left / 2 : 0;
    }
    return (ptrdiff_t)turns * (ptrdiff_t)outer->spans[axis] + (ptrdiff_t)span;
}

spl_span_range spl_outer_spans(const spl_cells *outer, int axis, spl_interval values, double noise) {
    ptrdiff_t first = spl_outer_find(outer, axis, values.low + noise);
    ptrdiff_t last = spl_outer_find(outer, axis, values.high - noise);
    return (spl_span_range){first, last > first ? last : first};
}

static ptrdiff_t first_point(const spl_cells *outer, int axis, ptrdiff_t span) {
    const spl_axis *unrolled = &outer->spline.axis[axis];
    ptrdiff_t turns = unwind(outer, axis, &span);
    return (ptrdiff_t)outer->first[axis][span] + turns * ((ptrdiff_t)unrolled->count - unrolled->degree);
}

int spl_outer_continuity(const spl_cells *outer, int axis, ptrdiff_t a, ptrdiff_t b) {
    ptrdiff_t moved = first_point(outer, axis, b) - first_point(outer, axis, a), knots = moved < 0 ? -moved : moved;
    int degree = outer->spline.axis[axis].degree;
    return knots > degree ? -1 : degree - (int)knots;
}

void spl_outer_piece(const spl_cells *outer, const ptrdiff_t *spans, double *room, spl_patch *out) {
    size_t cell = 0;
    for (int axis = 0; axis < outer->spline.axes; axis++) {
        ptrdiff_t span = spans[axis];
        unwind(outer, axis, &span);
        cell = cell * outer->spans[axis] + (size_t)span;
    }
    spl_cells_extract(outer, cell, room, out);
    for (int axis = 0; axis < out->axes; axis++) {
        out->box[axis] = spl_outer_span(outer, axis, spans[axis]);
    }
}
