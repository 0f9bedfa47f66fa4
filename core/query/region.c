/* The box around a region. Its pieces are coarse, so slabs without zeros are shaved off those that stick out. */
#include "query/narrow.h"
#include "query/pieces.h"

enum {
    MAX_CUTS = 48,
    CUT_DEPTH = 4, /* halvings with which a slab may be shown to be empty */
};

#define SIDE_WORK 3e7     /* multiply-adds spent on one side, after which pieces count as they are */
#define FINE_SHARE 1e-9   /* of a cell: no thinner slab is tried */
#define FRINGE (1.0 / 64) /* of a cell */

/* One side of the box. Heights are parameters, negated on the low side so that outward is up. */
typedef struct shaver {
    int axis;
    double sign;
    double work; /* so far */
    spl_local local;
    spl_narrower narrower;
    double *rooms; /* [CUT_DEPTH + 1] patches */
} shaver;

static double outer_end(spl_interval side, double sign) {
    return sign > 0 ? side.high : -side.low;
}

/* A height, in shares of the cell, that no zero in the patch exceeds. */
static double highest_zero(const spl_context *ctx, const shaver *self, spl_patch *patch, int depth, double *work) {
    spl_narrowing found;
    *work += self->narrower.work;
    if (!SPL_DISPATCH(ctx, spl_narrow)(&self->narrower, patch, &found)) {
        return -INFINITY;
    }
    double height = outer_end(found.part[self->axis], self->sign);
    if (depth == CUT_DEPTH || found.linear) {
        return height;
    }
    spl_patch upper;
    spl_patch_split(patch, found.axis, spl_interval_at(found.part[found.axis], 0.5),
                    self->rooms + (size_t)(depth + 1) * spl_patch_size(patch), &upper);
    double lower = highest_zero(ctx, self, patch, depth + 1, work);
    return lower >= height ? height
                           : spl_lesser(height, spl_greater(lower, highest_zero(ctx, self, &upper, depth + 1, work)));
}

/* Lowers `height`, the piece's outer end, as far as `floor` at most. */
static spl_status shave(spl_context *ctx, shaver *self, const spl_piece *piece, double floor, double *height) {
    spl_interval box[SPL_MAX_AXES], cell = self->local.box[self->axis];
    spl_local_box(&self->local, piece->box, box);
    double top = outer_end(box[self->axis], self->sign);
    double bottom = spl_greater(self->sign * spl_interval_share(cell, self->sign * floor),
                                -outer_end(box[self->axis], -self->sign));
    double thickness = top - bottom;
    for (int cut = 0; cut < MAX_CUTS && self->work < SIDE_WORK && thickness > FINE_SHARE; cut++) {
        spl_patch slab;
        double work = 0, base = top - thickness;
        box[self->axis] = self->sign > 0 ? (spl_interval){base, top} : (spl_interval){-top, -base};
        spl_patch_copy(&self->local.patch, self->rooms, &slab);
        for (int axis = 0; axis < slab.axes; axis++) {
            if (spl_width(box[axis]) > 0) {
                spl_patch_restrict(&slab, axis, box[axis]);
            }
        }
        double reached = highest_zero(ctx, self, &slab, 0, &work);
        top = spl_greater(reached, base);
        thickness = spl_lesser(reached > base ? thickness / 4 : thickness, top - bottom);
        self->work += work;
        if (spl_spend(ctx, 2 * work)) {
            return spl_failure(ctx);
        }
    }
    *height = spl_lesser(*height, self->sign * spl_interval_at(cell, self->sign * top));
    return SPL_OK;
}

static spl_status shave_piece(spl_context *ctx, const spl_system *system, shaver *self, const spl_piece *piece,
                              double *bound) {
    double height = outer_end(piece->box[self->axis], self->sign);
    if (height <= *bound || self->work >= SIDE_WORK) {
        *bound = spl_greater(*bound, height);
        return SPL_OK;
    }
    spl_mark mark = spl_take_mark(ctx);
    if (spl_local_load(ctx, system, piece->cell, &self->local) ||
        spl_narrower_make(ctx, &self->local, &self->narrower)) {
        return spl_failure(ctx);
    }
    self->rooms = spl_allocate(ctx, CUT_DEPTH + 1, spl_patch_size(&self->local.patch) * sizeof(double));
    if (!self->rooms || shave(ctx, self, piece, *bound, &height)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    *bound = spl_greater(*bound, height);
    return SPL_OK;
}

static spl_status bound_side(spl_context *ctx, const spl_system *system, const spl_cluster *cluster, shaver *self,
                             double *end) {
    const spl_piece *first = cluster->pieces, *last = first + cluster->count, *outermost = first;
    double bound = -INFINITY, flat = -INFINITY, fringe = 0;
    for (const spl_piece *piece = first; piece < last; piece++) {
        double height = outer_end(piece->box[self->axis], self->sign);
        if (piece->residual <= 1 && self->sign * piece->at[self->axis] > bound) {
            bound = self->sign * piece->at[self->axis];
            outermost = piece;
        }
        if (piece->whole && piece->residual <= 1 && height > flat) {
            flat = height;
            fringe = FRINGE * spl_width(piece->box[self->axis]);
        }
    }
    if (shave_piece(ctx, system, self, outermost, &bound)) {
        return spl_failure(ctx);
    }
    for (const spl_piece *piece = first; piece < last; piece++) {
        if (shave_piece(ctx, system, self, piece, &bound)) {
            return spl_failure(ctx);
        }
    }
    /* A smooth spline leaves a cell of zeros so slowly that rounding blurs the knot at which it does. */
    *end = self->sign * (bound > flat && bound - flat < fringe ? flat : bound);
    return SPL_OK;
}

spl_status spl_bound_region(spl_context *ctx, const spl_system *system, const spl_cluster *cluster, spl_interval *box) {
    for (int side = 0; side < 2 * system->axes; side++) {
        shaver self = {.axis = side / 2, .sign = side % 2 ? 1 : -1};
        if (bound_side(ctx, system, cluster, &self, side % 2 ? &box[side / 2].high : &box[side / 2].low)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}
