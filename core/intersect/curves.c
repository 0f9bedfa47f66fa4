/* A curve with a curve or a surface. The subdivision solver finds the zeros of their difference; where it reports a
 * region, the overlap is traced. */
#include "intersect/pair.h"
#include "query/solver.h"

#include <float.h>

#define LONGEST_TOUCH (1.0 / 16) /* of the domain */
#define TAME 1.1                 /* a piece may stop at an end, but not turn back */

/* a - b over the product of their parameters: (w_b·H_a - w_a·H_b) / (w_a·w_b). */
static void subtract(const spl_patch *a, const spl_patch *b, spl_patch *out) {
    const double *a_end = a->points + spl_patch_size(a), *b_end = b->points + spl_patch_size(b);
    double *next = out->points;
    for (const double *from = a->points; from < a_end; from += spl_patch_width(a)) {
        for (const double *to = b->points; to < b_end; to += spl_patch_width(b)) {
            double from_weight = a->rational ? from[3] : 1, to_weight = b->rational ? to[3] : 1;
            for (int k = 0; k < out->dimension; k++) {
                *next++ = from[k] * to_weight - to[k] * from_weight;
            }
            if (out->rational) {
                *next++ = from_weight * to_weight;
            }
        }
    }
}

static spl_status equations(spl_context *ctx, const void *data, size_t couple, spl_equations *out) {
    const spl_encounter *encounter = data;
    spl_pair pair;
    spl_bounded_piece pieces[2];
    if (spl_pair_load(ctx, encounter, couple, NULL, &pair, pieces)) {
        return spl_failure(ctx);
    }
    if (spl_pieces_are_apart(&pieces[0], &pieces[1], encounter->gap)) {
        return SPL_OK;
    }
    const spl_patch *a = &pair.cells[0], *b = &pair.cells[1];
    spl_patch *difference = &out->patch;
    difference->axes = pair.canvas.axes;
    difference->dimension =
        encounter->units.dimension > difference->axes ? encounter->units.dimension : difference->axes;
    difference->rational = a->rational || b->rational;
    for (int axis = 0; axis < difference->axes; axis++) {
        difference->degree[axis] = axis == 0 ? a->degree[0] : b->degree[axis - 1];
        difference->box[axis] = pair.canvas.places[axis].span;
    }
    for (int k = 0; k < difference->dimension; k++) {
        out->noise[k] = spl_greater(16 * DBL_EPSILON, 2 * encounter->units.rounding);
    }
    out->tolerance = encounter->gap;
    if (!(difference->points = SPL_NEW(ctx, double, spl_patch_size(difference)))) {
        return spl_failure(ctx);
    }
    subtract(a, b, difference);
    return SPL_OK;
}

static spl_status vertex_of(spl_context *ctx, const spl_encounter *encounter, const spl_zero *zero,
                            spl_sketch_vertex *out) {
    const spl_cells *cells = &encounter->shapes[0].cells;
    spl_mark mark = spl_take_mark(ctx);
    double *room = SPL_NEW(ctx, double, cells->size), point[3];
    if (!room || spl_spend(ctx, spl_cells_work(cells))) {
        return spl_failure(ctx);
    }
    spl_patch patch;
    spl_cells_extract(cells, ((const size_t *)encounter->couples.items)[2 * zero->cell], room, &patch);
    if (zero->at[0] < patch.box[0].low || zero->at[0] > patch.box[0].high) {
        spl_cells_extract(cells, spl_cells_find(cells, zero->at), room, &patch); /* it was the twin across a seam */
    }
    spl_patch_evaluate(&patch, zero->at, 0, point);
    *out = (spl_sketch_vertex){.point = xyz_load(point)};
    for (int axis = 0; axis <= encounter->shapes[1].axes; axis++) {
        out->at[axis] = zero->at[axis];
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

static spl_status visit_overlap(spl_context *ctx, const spl_piece_pair *meeting, int *axis) {
    const spl_bounded_piece *a = meeting->pieces[0], *b = meeting->pieces[1];
    const spl_canvas *canvas = &meeting->pair->canvas;
    if (spl_lesser(a->size, b->size) <= canvas->gap ||
        (spl_meeting_extent(meeting, 0) < SPL_SHORTEST_CONTACT && spl_pieces_are_apart(a, b, 16 * canvas->rounding))) {
        return SPL_OK;
    }
    bool found = false;
    if (spl_piece_wildness(a) <= TAME && spl_piece_wildness(b) <= TAME &&
        spl_meeting_follow_overlap(ctx, meeting, 0, 0, spl_meeting_middle(meeting), &found)) {
        return spl_failure(ctx);
    }
    *axis = found ? -1 : spl_meeting_longest_axis(meeting);
    return SPL_OK;
}

/* A long near miss, too, is an overlap within the gap. */
static bool is_region(const spl_encounter *encounter, const spl_zero *zero) {
    const spl_shape *curve = &encounter->shapes[0];
    double share = spl_width(zero->box[0]) / spl_width(spl_shape_domain(curve, 0));
    return zero->kind == SPL_ZERO_REGION || (zero->kind == SPL_ZERO_TOUCHING && share >= LONGEST_TOUCH);
}

static bool meets_region(const spl_encounter *encounter, size_t couple, const spl_zero *region) {
    const spl_shape *curve = &encounter->shapes[0];
    const double *span = curve->cells.breaks[0] + ((const size_t *)encounter->couples.items)[2 * couple];
    spl_interval range = region->box[0];
    return (span[0] < range.high && span[1] > range.low) ||
           span[0] + spl_width(spl_shape_domain(curve, 0)) < range.high;
}

static spl_status draw_overlaps(spl_context *ctx, const spl_encounter *encounter, const spl_zeros *zeros,
                                spl_sketch *sketch) {
    for (size_t couple = 0; couple < encounter->couples.count; couple++) {
        bool meets = false;
        for (size_t n = 0; n < zeros->count && !meets; n++) {
            const spl_zero *zero = &zeros->items[n];
            meets = is_region(encounter, zero) && meets_region(encounter, couple, zero);
        }
        if (spl_spend(ctx, 4.0 * (double)zeros->count) ||
            (meets && spl_pair_search(ctx, encounter, couple, sketch, visit_overlap))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_intersect_curve(spl_context *ctx, const spl_encounter *encounter, spl_list *hits, spl_sketch *sketch) {
    const spl_shape *curve = &encounter->shapes[0], *other = &encounter->shapes[1];
    spl_system system = {.axes = 1 + other->axes,
                         .cells = encounter->couples.count,
                         .work = 30.0 * (double)(curve->cells.size * other->cells.size),
                         .equations = equations,
                         .data = encounter};
    for (int axis = 0; axis < system.axes; axis++) {
        const spl_shape *shape = axis == 0 ? curve : other;
        if (shape->seams.closed[axis / 2]) {
            system.seam[axis] = spl_shape_domain(shape, axis / 2);
        }
    }
    spl_zeros zeros;
    if (spl_admit(ctx, 0, system.work * (double)system.cells) || spl_solve(ctx, &system, &zeros)) {
        return spl_failure(ctx);
    }
    for (size_t n = 0; n < zeros.count; n++) {
        const spl_zero *zero = &zeros.items[n];
        /* A region that is a single point in space, such as a pole, stays one; the others vanish in their overlaps. */
        spl_sketch_vertex vertex;
        if (vertex_of(ctx, encounter, zero, &vertex) ||
            (is_region(encounter, zero) ? spl_sketch_move_to(ctx, sketch, &vertex, (spl_arc_kind){.may_stop = true})
                                        : spl_list_append(ctx, hits, &vertex, 1))) {
            return spl_failure(ctx);
        }
    }
    return sketch->arcs.count > 0 ? draw_overlaps(ctx, encounter, &zeros, sketch) : SPL_OK;
}
