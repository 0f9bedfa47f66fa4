/* The subdivision of one cell.
 *
 * Around an isolated zero a few boxes survive at each depth. Along a curve or surface of zeros their number doubles,
 * and no test would ever end it. So where a depth is crowded, or the boxes are small, Newton's method looks for a zero
 * and for another one a step away; if it finds both, the box is a piece as it stands. */
#include "query/narrow.h"
#include "query/pieces.h"

#include <float.h>
#include <string.h>

enum {
    MAX_DEPTH = 1024,
    CROWD = 1024,
    PROBE_COST = 100, /* in boxes */
    MAX_CREDIT = 32 * PROBE_COST,
    MAX_SMALL_BOXES = 1 << 20,
};

#define SMALL_SIDE (1.0 / 256)
#define PROBE_STEP 0.37 /* of a box's longest side; a round share would step from root to root of a lattice */
#define FIRM_BLUR 1e-9

typedef struct search {
    const spl_local *local;
    spl_narrower narrower;
    spl_piece_lists *out;
    int crowd;   /* boxes of one depth that are halved without probing */
    int *halved; /* per depth */
    int credit;  /* many isolated roots crowd a depth too, so probes that fail have to be earned by halving */
    size_t small_boxes;
} search;

static double longest_side(int axes, const spl_interval *box) {
    double longest = 0;
    for (int axis = 0; axis < axes; axis++) {
        longest = spl_greater(longest, spl_width(box[axis]));
    }
    return longest;
}

static spl_status record(spl_context *ctx, const search *self, spl_piece piece, const double *at,
                         const spl_interval *box) {
    const spl_local *local = self->local;
    int axes = local->patch.axes;
    double *point = spl_list_extend(ctx, &self->out->points, (size_t)axes);
    spl_interval *sides = spl_list_extend(ctx, &self->out->boxes, (size_t)axes);
    if (!point || !sides) {
        return spl_failure(ctx);
    }
    piece.cell = local->cell;
    piece.reach = longest_side(axes, box);
    piece.whole = true;
    for (int axis = 0; axis < axes; axis++) {
        spl_interval side = spl_including(box[axis], at[axis]), cell = local->box[axis];
        double margin = 2 * DBL_EPSILON * spl_magnitude(cell);
        point[axis] = spl_local_parameter(local, axis, at[axis]);
        sides[axis] =
            (spl_interval){spl_interval_at(cell, side.low) - margin, spl_interval_at(cell, side.high) + margin};
        sides[axis] = spl_overlap(spl_including(sides[axis], point[axis]), cell);
        piece.whole &= spl_width(side) == 1;
    }
    return spl_list_append(ctx, &self->out->pieces, &piece, 1);
}

static void find_middle(int axes, const spl_interval *box, double *at) {
    for (int axis = 0; axis < axes; axis++) {
        at[axis] = (box[axis].low + box[axis].high) / 2;
    }
}

/* Polishes in a box that is one-to-one or linear. A linear one is a piece even without a zero: it may link others. */
static spl_status conclude(spl_context *ctx, const search *self, const spl_narrowing *found, bool *done) {
    const spl_local *local = self->local;
    int axes = local->patch.axes;
    double at[SPL_MAX_AXES], blur = 0;
    spl_interval box[SPL_MAX_AXES];
    spl_piece piece = {.orientation = found->orientation};
    find_middle(axes, found->part, at);
    if (spl_settle(ctx, local, found->part, at, &piece.residual)) {
        return spl_failure(ctx);
    }
    memcpy(box, found->part, (size_t)axes * sizeof *box);
    if (found->orientation != 0 && piece.residual <= 1) {
        for (int axis = 0; axis < axes; axis++) {
            box[axis] = spl_overlap(spl_around(at[axis], found->blur[axis] + 4 * DBL_EPSILON * at[axis]), box[axis]);
            blur = spl_greater(blur, found->blur[axis]);
        }
        piece.firm = piece.residual <= local->noise[0] && blur * local->noise[0] < FIRM_BLUR;
    }
    *done = piece.residual <= 1 || found->linear;
    return *done ? record(ctx, self, piece, at, box) : SPL_OK;
}

static spl_status probe(spl_context *ctx, const search *self, const spl_interval *box, bool *done) {
    int axes = self->local->patch.axes;
    double at[SPL_MAX_AXES], side = longest_side(axes, box);
    spl_interval near[SPL_MAX_AXES];
    spl_piece piece = {0};
    find_middle(axes, box, at);
    for (int axis = 0; axis < axes; axis++) {
        near[axis] = spl_overlap(spl_around(at[axis], spl_width(box[axis])), SPL_UNIT_INTERVAL);
    }
    if (spl_settle(ctx, self->local, near, at, &piece.residual)) {
        return spl_failure(ctx);
    }
    if (piece.residual > 1) {
        return SPL_OK;
    }
    for (int axis = 0; axis < axes; axis++) {
        near[axis] = spl_overlap(spl_around(at[axis], side), SPL_UNIT_INTERVAL);
    }
    if (spl_continues(ctx, self->local, near, at, PROBE_STEP * side, 1, done)) {
        return spl_failure(ctx);
    }
    return *done ? record(ctx, self, piece, at, box) : SPL_OK;
}

/* Returns whether the box has shrunk so much that narrowing it again is better than halving it. */
static bool shrink(spl_patch *patch, const spl_narrowing *found) {
    bool halved = spl_width(found->part[found->axis]) < 0.5 * spl_width(patch->box[found->axis]);
    for (int axis = 0; axis < patch->axes; axis++) {
        double share = spl_width(found->part[axis]) / spl_width(patch->box[axis]);
        if (share < 0.95) {
            spl_patch_restrict(patch, axis, found->part[axis]);
        }
        halved |= share < 0.1;
    }
    return halved;
}

/* Narrows a box for as long as that pays. `axis` is then the one to halve, or -1 if the box is dealt with. */
static spl_status examine(spl_context *ctx, search *self, spl_patch *patch, int depth, int *axis) {
    spl_narrowing found;
    bool done = false;
    *axis = -1;
    do {
        if (!SPL_DISPATCH(ctx, spl_narrow)(&self->narrower, patch, &found)) {
            return spl_spend(ctx, self->narrower.work);
        }
        found.linear |= depth == MAX_DEPTH;
        if (spl_spend(ctx, self->narrower.work) ||
            ((found.orientation != 0 || found.linear) && conclude(ctx, self, &found, &done))) {
            return spl_failure(ctx);
        }
    } while (!done && shrink(patch, &found));
    if (done) {
        return SPL_OK;
    }
    bool small = spl_width(patch->box[found.axis]) <= SMALL_SIDE;
    if (small && ++self->small_boxes > MAX_SMALL_BOXES / (size_t)(patch->axes * patch->axes)) {
        return SPL_REFUSE(ctx, "ill_conditioned", "",
                          "the equations almost hold along a whole curve or surface, but miss the tolerance by too "
                          "little to rule out zeros there; a larger tolerance makes it a region");
    }
    self->credit += self->credit < MAX_CREDIT;
    if (found.orientation == 0 && (small || (self->halved[depth] >= self->crowd && self->credit > 0))) {
        if (probe(ctx, self, patch->box, &done)) {
            return spl_failure(ctx);
        }
        self->credit = done ? MAX_CREDIT : (self->credit > 0 ? self->credit : 0) - PROBE_COST;
    }
    self->halved[depth] += self->halved[depth] < self->crowd;
    *axis = done ? -1 : found.axis;
    return SPL_OK;
}

static spl_status search_box(spl_context *ctx, search *self, spl_patch *patch, int depth) {
    int axis = 0;
    if (examine(ctx, self, patch, depth, &axis)) {
        return spl_failure(ctx);
    }
    if (axis < 0) {
        return SPL_OK;
    }
    spl_mark mark = spl_take_mark(ctx);
    double *room = SPL_NEW(ctx, double, spl_patch_size(patch));
    if (!room) {
        return spl_failure(ctx);
    }
    spl_patch upper;
    spl_patch_split(patch, axis, spl_interval_at(patch->box[axis], 0.5), room, &upper);
    if (search_box(ctx, self, patch, depth + 1) || search_box(ctx, self, &upper, depth + 1)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

static bool may_have_zeros(const spl_local *local) {
    spl_interval bounds[SPL_MAX_EQUATIONS];
    spl_patch_bounds(&local->patch, bounds);
    for (int i = 0; i < local->patch.dimension; i++) {
        if (bounds[i].low * local->scale[i] > 1 || bounds[i].high * local->scale[i] < -1) {
            return false;
        }
    }
    return true;
}

spl_status spl_search_cell(spl_context *ctx, const spl_system *system, size_t cell, spl_piece_lists *out) {
    spl_local local;
    if (spl_local_load(ctx, system, cell, &local)) {
        return spl_failure(ctx);
    }
    if (!local.patch.points || !may_have_zeros(&local)) {
        return SPL_OK;
    }
    /* Many cells resolve a region finely by themselves, and many axes make each box dear. */
    search self = {.local = &local,
                   .out = out,
                   .crowd = 2 + (int)(CROWD / sqrt((double)system->cells) / (system->axes * system->axes)),
                   .halved = SPL_NEW_ZEROED(ctx, int, MAX_DEPTH + 1)};
    double *room = SPL_NEW(ctx, double, spl_patch_size(&local.patch));
    if (!self.halved || !room || spl_narrower_make(ctx, &local, &self.narrower)) {
        return spl_failure(ctx);
    }
    spl_patch patch;
    spl_patch_copy(&local.patch, room, &patch);
    return search_box(ctx, &self, &patch, 0);
}
