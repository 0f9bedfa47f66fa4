/* Subdivision, until a corner is negative or no coefficient is. */
#include "compose/sign.h"

#include "spline/tensor.h"

#include <float.h>
#include <math.h>

/* Where a patch touches the level along a slanting curve, a proof to rounding takes millions of parts. So each pass
 * looks for shallower dips than the one before, and once they are this shallow a pass may give up after so many. */
#define SHALLOW 1e-5
enum {
    PATIENCE = 1 << 17,
    PASS_RATIO = 16,
};

typedef struct search {
    double ignored;  /* this pass does not follow dips of less depth */
    double rounding; /* of the coefficients */
    double parts_left;
    bool followed_all, found;
    double share[SPL_MAX_AXES];
} search;

void spl_patch_above(const spl_patch *patch, double level, int side, double *room, spl_patch *out) {
    const double *points = patch->points;
    size_t count = spl_patch_point_count(patch);
    for (size_t j = 0; j < count; j++) {
        room[j] = side * (patch->rational ? points[2 * j] - level * points[2 * j + 1] : points[j] - level);
    }
    *out = *patch;
    out->rational = false;
    out->points = room;
}

double spl_patch_bend(const spl_patch *patch, int axis) {
    size_t size = spl_patch_size(patch), stride = spl_patch_stride(patch, axis);
    size_t slab = ((size_t)patch->degree[axis] + 1) * stride;
    double bend = 0;
    for (const double *start = patch->points; start < patch->points + size; start += slab) {
        for (size_t i = 0; i + 2 * stride < slab; i++) {
            double difference = fabs(start[i] - 2 * start[i + stride] + start[i + 2 * stride]);
            bend = difference > bend ? difference : bend;
        }
    }
    return bend;
}

/* Looks at the corners whose first `axis` coordinates are chosen already. */
static bool has_negative_corner(const spl_patch *part, int axis, size_t index, search *self) {
    if (axis == part->axes) {
        return part->points[index] < -self->rounding;
    }
    size_t degree = (size_t)part->degree[axis];
    for (size_t end = 0; end <= (degree > 0); end++) {
        if (has_negative_corner(part, axis + 1, index * (degree + 1) + end * degree, self)) {
            self->share[axis] = end ? part->box[axis].high : part->box[axis].low;
            return true;
        }
    }
    return false;
}

/* -1 if the coefficients are as good as values already. */
static int most_bent_axis(const spl_patch *part, double rounding) {
    int chosen = -1;
    double most = rounding;
    for (int axis = 0; axis < part->axes; axis++) {
        double bend = spl_patch_bend(part, axis);
        if (bend > most && part->box[axis].high - part->box[axis].low > 4 * DBL_EPSILON) {
            most = bend;
            chosen = axis;
        }
    }
    return chosen;
}

/* Overwrites the part. */
static spl_status descend(spl_context *ctx, search *self, spl_patch *part) {
    size_t size = spl_patch_size(part);
    spl_interval range;
    spl_points_bounds(part->points, size, 1, &range);
    if (self->found || range.low >= -self->rounding) {
        return SPL_OK;
    }
    self->found = has_negative_corner(part, 0, 0, self);
    if (self->found || range.low >= -self->ignored || --self->parts_left < 0) {
        self->followed_all = false;
        return SPL_OK;
    }
    int axis = most_bent_axis(part, self->rounding);
    if (axis < 0) {
        return SPL_OK;
    }
    spl_mark mark = spl_take_mark(ctx);
    spl_patch upper;
    double *room = SPL_NEW(ctx, double, size);
    if (!room || spl_spend(ctx, (double)size * (part->degree[axis] + 4 * part->axes) + 100)) {
        return spl_failure(ctx);
    }
    spl_patch_split(part, axis, spl_interval_at(part->box[axis], 0.5), room, &upper);
    if (descend(ctx, self, part) || descend(ctx, self, &upper)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

spl_status spl_find_beyond(spl_context *ctx, const spl_patch *patch, double level, int side, bool *found, double *at) {
    spl_mark mark = spl_take_mark(ctx);
    size_t count = spl_patch_point_count(patch);
    double *room = SPL_NEW(ctx, double, count);
    if (!room) {
        return spl_failure(ctx);
    }
    spl_patch part;
    spl_interval range;
    spl_patch_above(patch, level, side, room, &part);
    spl_points_bounds(room, count, 1, &range);
    double height = fmax(-range.low, range.high);
    search self = {.ignored = height, .rounding = 4 * DBL_EPSILON * height, .followed_all = !(range.low < 0)};
    while (!self.followed_all && !self.found && self.parts_left >= 0 && self.ignored > self.rounding) {
        self.parts_left = self.ignored <= SHALLOW * height ? PATIENCE : INFINITY;
        self.ignored /= PASS_RATIO;
        self.followed_all = true;
        spl_patch_above(patch, level, side, room, &part);
        for (int axis = 0; axis < part.axes; axis++) {
            part.box[axis] = (spl_interval){0, 1};
        }
        if (descend(ctx, &self, &part)) {
            return spl_failure(ctx);
        }
    }
    *found = self.found;
    for (int axis = 0; axis < patch->axes; axis++) {
        at[axis] = spl_interval_at(patch->box[axis], self.share[axis]);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}
