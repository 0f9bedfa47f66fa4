/* Whether a cluster of pieces is a simple root, a touching one, a region, or nothing.
 *
 * The tolerance blurs a multiple root into a short valley, so size alone does not make a region. But the zeros of
 * polynomials cannot just stop: a curve of them runs from face to face of its cell, or closes. */
#include "query/pieces.h"

#include <string.h>

enum {
    MAX_TRIALS = 16, /* pieces from which a test is started */
};

/* Shares of a cell's side. Rounding blurs a root of multiplicity 4 over less than the first, of 9 over the second. */
#define LEAST_STEP 2e-3
#define EXACT_STEP 0.046
#define PLATEAU_STEP 0.37
#define LEAST_RING 1e-7 /* inside a smaller one, everything is within rounding of zero */

typedef struct judge {
    const spl_system *system;
    const spl_cluster *cluster;
    const spl_piece *best;
    spl_interval *box; /* around all pieces */

    /* The cell in hand, and in its shares that box and a point. */
    spl_local local;
    spl_interval bounds[SPL_MAX_AXES];
    double at[SPL_MAX_AXES];
} judge;

static void place(judge *self, const double *at) {
    for (int axis = 0; axis < self->system->axes; axis++) {
        self->at[axis] = spl_clamp(spl_interval_share(self->local.box[axis], at[axis]), self->bounds[axis]);
    }
}

static spl_status visit(spl_context *ctx, judge *self, const spl_piece *piece) {
    bool loaded = self->local.patch.points && self->local.cell == piece->cell;
    if (!loaded && spl_local_load(ctx, self->system, piece->cell, &self->local)) {
        return spl_failure(ctx);
    }
    spl_local_box(&self->local, self->box, self->bounds);
    place(self, piece->at);
    return SPL_OK;
}

/* The best piece, then others from all over the cluster, then NULL. */
static const spl_piece *trial(const judge *self, size_t number) {
    size_t count = self->cluster->count, others = count < MAX_TRIALS ? count : MAX_TRIALS;
    if (number == 0) {
        return self->best;
    }
    return count > 1 && number <= others ? &self->cluster->pieces[(2 * number - 1) * count / (2 * others)] : NULL;
}

/* Whether the zeros run from the point in hand to faces at which the cluster ends, but not to where those meet: across
 * a corner of the domain. */
static spl_status cuts_corner(spl_context *ctx, const judge *self, const spl_local *exact, bool *found) {
    int axes = self->system->axes, faces = 0;
    double farthest = 0, residual = 0, at[SPL_MAX_AXES];
    spl_interval corner[SPL_MAX_AXES];
    memcpy(corner, self->bounds, sizeof corner);
    memcpy(at, self->at, sizeof at);
    for (int face = 0; face < 2 * axes; face++) {
        int axis = face / 2, side = face % 2;
        spl_interval all = self->box[axis], cell = self->local.box[axis];
        bool reached = false, ends = side ? all.high == cell.high : all.low == cell.low;
        if (ends && spl_reaches(ctx, exact, self->bounds, self->at, axis, side, 1, &reached)) {
            return spl_failure(ctx);
        }
        if (reached) {
            faces++;
            farthest = spl_greater(farthest, fabs(self->at[axis] - side));
            corner[axis] = spl_around(side, 0);
        }
    }
    spl_status status = faces > 1 && farthest > LEAST_STEP ? spl_settle(ctx, exact, corner, at, &residual) : SPL_OK;
    *found = residual > 1;
    return status;
}

/* Whether the zeros go on from the point in hand, to rounding. */
static spl_status goes_on_exactly(spl_context *ctx, const judge *self, bool *found) {
    bool is_curve = self->system->axes == 1;
    spl_local exact;
    spl_local_exact(&self->local, &exact);
    if (spl_residual(&exact, self->at) > 1) {
        return SPL_OK;
    }
    if (spl_continues(ctx, &exact, self->bounds, self->at, is_curve ? PLATEAU_STEP : EXACT_STEP, 1, found)) {
        return spl_failure(ctx);
    }
    return *found || is_curve ? SPL_OK : cuts_corner(ctx, self, &exact, found);
}

/* Whether the pieces below `level` spread almost as far as all do. Those of a bowl would not.
 */
static bool is_plateau(const judge *self, double level) {
    for (int axis = 0; axis < self->system->axes; axis++) {
        spl_interval low = SPL_NO_INTERVAL;
        for (size_t i = 0; i < self->cluster->count; i++) {
            const spl_piece *piece = &self->cluster->pieces[i];
            low = piece->residual <= level ? spl_hull(low, piece->box[axis]) : low;
        }
        if (spl_width(low) >= 0.8 * spl_width(self->box[axis]) && spl_width(self->bounds[axis]) >= PLATEAU_STEP) {
            return true;
        }
    }
    return false;
}

static spl_status test_stretch(spl_context *ctx, judge *self, bool *found) {
    double level = (1 + 7 * self->best->residual) / 8;
    const spl_piece *piece = NULL;
    for (size_t number = 0; !*found && (piece = trial(self, number)); number++) {
        if (piece->residual > 1) {
            continue;
        }
        if (visit(ctx, self, piece) || goes_on_exactly(ctx, self, found)) {
            return spl_failure(ctx);
        }
        bool plateau = !*found && piece->residual <= level && is_plateau(self, level);
        if (plateau && spl_continues(ctx, &self->local, self->bounds, self->at, PLATEAU_STEP, level, found)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* Widens `spread` by the zeros that Newton's method reaches from each face of the cluster's box in the cell in hand. */
static spl_status approach_from_faces(spl_context *ctx, judge *self, spl_interval *spread) {
    int axes = self->system->axes;
    for (int face = 0; face < 2 * axes; face++) {
        double residual = 0;
        for (int axis = 0; axis < axes; axis++) {
            self->at[axis] = spl_interval_at(self->bounds[axis], axis == face / 2 ? face % 2 : 0.5);
        }
        if (spl_settle(ctx, &self->local, self->bounds, self->at, &residual)) {
            return spl_failure(ctx);
        }
        for (int axis = 0; axis < axes && residual <= 1; axis++) {
            spread[axis] = spl_including(spread[axis], spl_local_parameter(&self->local, axis, self->at[axis]));
        }
    }
    return SPL_OK;
}

/* Whether the cell in hand has a zero, or nearly one, in the central half of a box. */
static spl_status fills_middle(spl_context *ctx, judge *self, const spl_interval *spread, bool *filled) {
    int axes = self->system->axes;
    spl_interval core[SPL_MAX_AXES];
    double middle[SPL_MAX_AXES], longest = 0, residual = 0;
    for (int axis = 0; axis < axes; axis++) {
        middle[axis] = spl_interval_at(spread[axis], 0.5);
        longest = spl_greater(longest, spl_width(spread[axis]) / spl_width(self->local.box[axis]));
    }
    place(self, middle);
    for (int axis = 0; axis < axes; axis++) {
        double side = spl_greater(spl_width(spread[axis]) / spl_width(self->local.box[axis]), longest / 8);
        core[axis] = spl_overlap(spl_around(self->at[axis], side / 4), self->bounds[axis]);
    }
    spl_status status = spl_settle(ctx, &self->local, core, self->at, &residual);
    *filled = residual <= 4 || longest < LEAST_RING;
    return status;
}

/* A closed curve or surface of zeros, however small, has none near its middle. */
static spl_status test_ring(spl_context *ctx, judge *self, bool *found) {
    spl_interval spread[SPL_MAX_AXES] = {0};
    for (int axis = 0; axis < self->system->axes; axis++) {
        spread[axis] = spl_around(self->best->at[axis], 0);
        for (size_t i = 0; i < self->cluster->count; i++) {
            const spl_piece *piece = &self->cluster->pieces[i];
            spread[axis] = piece->residual <= 1 ? spl_including(spread[axis], piece->at[axis]) : spread[axis];
        }
    }
    if (visit(ctx, self, self->best) || approach_from_faces(ctx, self, spread)) {
        return spl_failure(ctx);
    }
    const spl_piece *piece = NULL;
    bool filled = false;
    for (size_t number = 0; !filled && (piece = trial(self, number)); number++) {
        if (visit(ctx, self, piece) || fills_middle(ctx, self, spread, &filled)) {
            return spl_failure(ctx);
        }
    }
    *found = !filled;
    return SPL_OK;
}

static spl_status sharpen_root(spl_context *ctx, judge *self, spl_verdict *out) {
    const spl_piece *piece = NULL;
    bool sharp = false;
    for (size_t number = 0; !sharp && (piece = trial(self, number)); number++) {
        if (visit(ctx, self, piece) || spl_sharpen(ctx, &self->local, self->bounds, self->at, &sharp)) {
            return spl_failure(ctx);
        }
    }
    if (sharp) {
        out->found = true;
        out->doubt = -1;
        out->zero.cell = self->local.cell;
        for (int axis = 0; axis < self->system->axes; axis++) {
            out->zero.at[axis] = spl_local_parameter(&self->local, axis, self->at[axis]);
        }
    }
    return SPL_OK;
}

typedef struct census {
    double reach;
    bool one_way;  /* all pieces are one-to-one, with one orientation */
    bool firm[2];  /* there is a firm root of negative, of positive orientation */
    bool singular; /* there is a zero in a piece that is not one-to-one */
} census;

static census take_census(judge *self) {
    const spl_piece *first = self->best = self->cluster->pieces;
    census found = {.one_way = first->orientation != 0};
    memcpy(self->box, first->box, (size_t)self->system->axes * sizeof *self->box);
    for (const spl_piece *piece = first; piece < first + self->cluster->count; piece++) {
        bool better = piece->firm == self->best->firm ? piece->residual < self->best->residual : piece->firm;
        self->best = better ? piece : self->best;
        found.reach += piece->reach;
        found.one_way &= piece->orientation == first->orientation;
        found.firm[piece->orientation > 0] |= piece->firm;
        found.singular |= piece->orientation == 0 && piece->residual <= 1;
        for (int axis = 0; axis < self->system->axes; axis++) {
            self->box[axis] = spl_hull(self->box[axis], piece->box[axis]);
        }
    }
    return found;
}

spl_status spl_judge_cluster(spl_context *ctx, const spl_system *system, const spl_cluster *cluster, spl_verdict *out) {
    judge self = {.system = system, .cluster = cluster, .box = out->zero.box};
    census found = take_census(&self);
    out->found = self.best->residual <= 1;
    out->doubt = self.best->residual;
    out->zero.cell = self.best->cell;
    memcpy(out->zero.at, self.best->at, (size_t)system->axes * sizeof(double));

    bool region = false;
    if ((out->found && found.reach >= LEAST_STEP && test_stretch(ctx, &self, &region)) ||
        (!region && system->axes > 1 && found.singular && test_ring(ctx, &self, &region))) {
        return spl_failure(ctx);
    }
    if (region) {
        out->zero.kind = SPL_ZERO_REGION;
        return spl_bound_region(ctx, system, cluster, out->zero.box);
    }
    bool simple = found.one_way || found.firm[0] != found.firm[1];
    out->zero.kind = simple ? SPL_ZERO_SIMPLE : SPL_ZERO_TOUCHING;
    return simple ? SPL_OK : sharpen_root(ctx, &self, out);
}
