/* Surface with surface. Pieces are cut until they are apart, or their crossing is proved to be monotone in one of the
 * four parameters. No loop fits in such a meeting, so none is lost, however small. */
#include "intersect/tangency.h"
#include "runtime/parallel.h"

#include <float.h>

enum {
    COUPLES_PER_BATCH = 8,
};

#define SPECK 1e-7 /* pieces around a pole are never monotone, and end at this size */

typedef struct batches {
    const spl_encounter *encounter;
    spl_sketch *sketches;
} batches;

/* Whether both stay within the gap of parallel planes, where a crossing means nothing. */
static bool are_flush(const spl_bounded_piece *a, const spl_bounded_piece *b, double gap) {
    double sine = xyz_length(xyz_cross(a->frame[2], b->frame[2]));
    return sine * spl_lesser(a->size, b->size) <= 2 * gap && sine < 1e-2;
}

static spl_status follow_monotone(spl_context *ctx, const spl_piece_pair *meeting, spl_monotony monotony, bool *done) {
    /* A border that lies in the other surface is the crossing, on whichever side of it rounding has put that. */
    int face = -1;
    if (spl_meeting_draw_edge(ctx, meeting, false, &face) ||
        (face < 0 && spl_meeting_follow_crossing(ctx, meeting, monotony, done))) {
        return spl_failure(ctx);
    }
    /* A near miss counts only where it is nearest, and without parallel normals that is on the edge of a cell. */
    *done = *done || face >= 0 ||
            (!spl_piece_is_at_edge(meeting->pieces[0]) && !spl_piece_is_at_edge(meeting->pieces[1]) &&
             spl_pieces_are_apart(meeting->pieces[0], meeting->pieces[1], 16 * DBL_EPSILON));
    return SPL_OK;
}

static spl_status visit(spl_context *ctx, const spl_piece_pair *meeting, int *axis) {
    const spl_bounded_piece *a = meeting->pieces[0], *b = meeting->pieces[1];
    double gap = meeting->pair->canvas.gap, speck = spl_greater(SPECK, gap);
    spl_monotony monotony = spl_pieces_monotony(a, b);
    bool monotone = monotony.axis >= 0, tiny = spl_lesser(a->size, b->size) <= speck, done = false;
    *axis = spl_meeting_urgent_axis(meeting);
    if ((!tiny && (!monotone || are_flush(a, b, gap)) && spl_meeting_resolve_tangency(ctx, meeting, axis)) ||
        (*axis >= 0 && monotone && follow_monotone(ctx, meeting, monotony, &done))) {
        return spl_failure(ctx);
    }
    if (done || !tiny) {
        *axis = done ? -1 : *axis;
        return SPL_OK;
    }
    *axis = spl_greater(a->size, b->size) > 64 * speck ? spl_meeting_longest_axis(meeting) : -1;
    return *axis >= 0 ? SPL_OK : spl_meeting_draw_speck(ctx, meeting);
}

static spl_status search_batches(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const batches *self = data;
    size_t count = self->encounter->couples.count;
    for (size_t couple = begin * COUPLES_PER_BATCH; couple < end * COUPLES_PER_BATCH && couple < count; couple++) {
        if (spl_pair_search(ctx, self->encounter, couple, &self->sketches[couple / COUPLES_PER_BATCH], visit)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_intersect_surfaces(spl_context *ctx, const spl_encounter *encounter, spl_sketch *sketch) {
    size_t count = (encounter->couples.count + COUPLES_PER_BATCH - 1) / COUPLES_PER_BATCH;
    double work =
        COUPLES_PER_BATCH * 400.0 * (double)(encounter->shapes[0].cells.size + encounter->shapes[1].cells.size);
    batches self = {encounter, NULL};
    if (spl_admit(ctx, 0, work * (double)count) || !(self.sketches = SPL_NEW(ctx, spl_sketch, count))) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        self.sketches[i] = spl_sketch_empty();
    }
    if (spl_parallel_for(ctx, count, work, search_batches, &self)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        if (spl_sketch_absorb(ctx, sketch, &self.sketches[i])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}
