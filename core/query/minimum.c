/* Cells are visited most promising first, down a tree of boxes. In each that might do better than the best so far,
 * Newton's method finds a local minimum. Then numerator - best · denominator is searched for a negative value, which
 * would lead to a better one: Dinkelbach's method for fractions. */
#include "query/minimum.h"

#include "query/undercut.h"

#include <float.h>

enum {
    PATIENCE = 32, /* better minima in one cell, after which each has to gain twice as much as the last */
};

/* Of minima that tie, the lower kind is kept. Rounding cannot tell a minimum from a point on a face just before it. */
typedef enum standing {
    STATIONARY,
    BLOCKED,
    LIMIT_AT_JUMP,
} standing;

typedef struct search {
    const spl_minimizer *room;
    spl_objective objective;

    spl_descent best;
    size_t best_cell;
    standing best_standing;

    /* The cell in hand, over the unit box, and the lowest local minimum found in it. */
    size_t cell;
    spl_patch patch;
    spl_descent local;
    double noise;
} search;

static void fetch(const spl_minimizer *room, size_t cell, spl_patch *out) {
    if (room->model->cells.points) {
        spl_cells_view(&room->model->cells, cell, out);
    } else {
        spl_cells_extract(&room->model->cells, cell, room->cell, out);
    }
    for (int axis = 0; axis < out->axes; axis++) {
        out->box[axis] = (spl_interval){0, 1};
    }
}

spl_status spl_minimizer_make(spl_context *ctx, const spl_query_model *model, const spl_cell_tree *tree, bool distances,
                              spl_minimizer *out) {
    const spl_tensor *spline = &model->cells.spline;
    *out = (spl_minimizer){.model = model, .tree = tree, .cell = SPL_NEW(ctx, double, model->cells.size)};
    if (!out->cell) {
        return spl_failure(ctx);
    }
    fetch(out, 0, &out->fraction);
    if (distances && spl_squarer_make(ctx, &out->fraction, &out->squarer)) {
        return spl_failure(ctx);
    }
    out->fraction.dimension = 1;
    out->fraction.rational = false;
    for (int axis = 0; distances && axis < spline->axes; axis++) {
        out->fraction.degree[axis] *= 2;
    }
    size_t count = spl_patch_size(&out->fraction) + SPL_MAX_LANES;
    out->numerator = SPL_NEW(ctx, double, count);
    out->denominator = SPL_NEW(ctx, double, count);
    out->fraction.points = SPL_NEW(ctx, double, count);
    out->jet = SPL_NEW(ctx, double, (size_t)spl_jet_length(spline->axes, 2) * (size_t)spline->dimension);
    return out->numerator && out->denominator && out->fraction.points && out->jet ? SPL_OK : spl_failure(ctx);
}

static standing standing_of(const search *self, const spl_descent *point) {
    const spl_query_model *model = self->room->model;
    for (int axis = 0; axis < self->patch.axes; axis++) {
        size_t spans[SPL_MAX_AXES];
        if (point->at[axis] == 1) {
            spl_cells_position(&model->cells, self->cell, spans);
            if (spl_model_jumps_after(model, axis, spans[axis])) {
                return LIMIT_AT_JUMP;
            }
        }
    }
    return point->blocked || !point->converged ? BLOCKED : STATIONARY;
}

static spl_status descend_from(spl_context *ctx, void *data, const double *at, bool *gained) {
    search *self = data;
    spl_descent point;
    memcpy(point.at, at, (size_t)self->patch.axes * sizeof *at);
    if (spl_descend(ctx, self->objective, &self->patch, self->room->jet, &point)) {
        return spl_failure(ctx);
    }
    double gain = self->best.value - point.value;
    *gained = gain > self->noise / 2;
    if (*gained || self->local.value == INFINITY) {
        self->local = point;
    }
    if (gain >= -point.rounding) {
        standing kind = standing_of(self, &point);
        if (gain > point.rounding || kind < self->best_standing || (gain > 0 && kind == self->best_standing)) {
            self->best = point;
            self->best_cell = self->cell;
            self->best_standing = kind;
        }
    }
    return SPL_OK;
}

static spl_status form_fraction(spl_context *ctx, const search *self) {
    const spl_minimizer *room = self->room;
    if (self->objective.target) {
        return SPL_DISPATCH(ctx, spl_square_distance)(ctx, &room->squarer, &self->patch, self->objective.target,
                                                      room->numerator, room->denominator);
    }
    size_t width = (size_t)spl_patch_width(&self->patch);
    for (size_t i = 0, count = spl_patch_point_count(&self->patch); i < count; i++) {
        room->numerator[i] = self->objective.sign * self->patch.points[i * width];
        room->denominator[i] = self->patch.points[i * width + width - 1];
    }
    return SPL_OK;
}

/* The range of the fraction's coefficients, and which is the lowest. */
static spl_interval bound_fraction(const search *self, size_t *lowest) {
    const spl_minimizer *room = self->room;
    spl_interval range = SPL_NO_INTERVAL;
    for (size_t i = 0, count = spl_patch_size(&room->fraction); i < count; i++) {
        double value = self->patch.rational ? room->numerator[i] / room->denominator[i] : room->numerator[i];
        *lowest = value < range.low ? i : *lowest;
        range = spl_including(range, value);
    }
    return range;
}

static spl_status undercut_best(spl_context *ctx, search *self) {
    const spl_minimizer *room = self->room;
    spl_patch excess = room->fraction;
    double level = self->best.value - self->noise;
    for (size_t i = 0, count = spl_patch_size(&excess); i < count; i++) {
        excess.points[i] = room->numerator[i] - (self->patch.rational ? level * room->denominator[i] : level);
    }
    /* A local minimum of a fraction is one of the excess only at its own level. */
    bool usable = !self->patch.rational || self->local.value <= self->best.value + self->noise;
    spl_undercut plan = {descend_from, self, usable && self->local.converged ? self->local.at : NULL};
    return spl_find_undercut(ctx, &plan, &excess);
}

/* Whether a plane has the target on one side, and the whole cell on the other and too far. */
static bool is_beyond_reach(const search *self) {
    const spl_patch *patch = &self->patch;
    const double *target = self->objective.target, *first = patch->points;
    const double *last = first + spl_patch_size(patch) - spl_patch_width(patch);
    double *direction = self->room->jet, offset = 0, square = 0;
    double first_weight = patch->rational ? first[patch->dimension] : 1;
    double last_weight = patch->rational ? last[patch->dimension] : 1;
    for (int k = 0; k < patch->dimension; k++) {
        direction[k] = (first[k] + last[k]) / (first_weight + last_weight) - target[k];
        offset += direction[k] * target[k];
        square += direction[k] * direction[k];
    }
    double height = spl_patch_extent(patch, direction).low - offset;
    return height > 0 && height * height > square * (self->best.value + self->best.rounding);
}

static spl_status search_cell(spl_context *ctx, search *self, size_t cell) {
    fetch(self->room, self->cell = cell, &self->patch);
    if (self->objective.target && self->best.value < INFINITY && is_beyond_reach(self)) {
        return spl_spend(ctx, (double)self->room->model->cells.size);
    }
    if (form_fraction(ctx, self) || spl_spend(ctx, spl_cells_work(&self->room->model->cells))) {
        return spl_failure(ctx);
    }
    size_t lowest = 0;
    spl_interval range = bound_fraction(self, &lowest);
    double size = spl_magnitude(range), at[SPL_MAX_AXES];
    self->noise = 16 * DBL_EPSILON * (self->objective.target ? size + sqrt(size) : 1);
    if (range.low > self->best.value + self->noise) {
        return SPL_OK;
    }
    bool gained = false;
    self->local.value = INFINITY;
    spl_coefficient_place(&self->room->fraction, lowest, at);
    if (descend_from(ctx, self, at, &gained)) {
        return spl_failure(ctx);
    }
    double before = INFINITY;
    for (int round = 0; self->best.value < before - self->noise / 2; round++) {
        before = self->best.value;
        self->noise *= round > PATIENCE ? 2 : 1;
        if (self->objective.target && before <= self->noise) {
            break; /* no square is negative */
        }
        if (undercut_best(ctx, self)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static double bound_node(const search *self, size_t node) {
    const spl_interval *box = spl_cell_tree_bounds(self->room->tree, node);
    const double *target = self->objective.target;
    if (!target) {
        return self->objective.sign > 0 ? box->low : -box->high;
    }
    double square = 0;
    for (int k = 0; k < self->room->tree->dimension; k++) {
        double gap = spl_clamp(target[k], box[k]) - target[k];
        square += gap * gap;
    }
    return square;
}

static spl_status search_node(spl_context *ctx, search *self, size_t node) {
    const spl_cell_node *here = &self->room->tree->nodes[node];
    if (!here->second) {
        return search_cell(ctx, self, here->cell);
    }
    size_t children[2] = {node + 1, here->second};
    double bounds[2] = {bound_node(self, children[0]), bound_node(self, children[1])};
    for (int turn = 0, child = bounds[1] < bounds[0]; turn < 2; turn++, child = !child) {
        /* A tie is worth a look only if it might have a better standing. */
        double margin = self->best_standing == STATIONARY ? 0 : self->best.rounding;
        if (bounds[child] < self->best.value + margin && search_node(ctx, self, children[child])) {
            return spl_failure(ctx);
        }
    }
    return spl_spend(ctx, 8 * self->room->tree->dimension);
}

spl_status spl_minimize(spl_context *ctx, const spl_minimizer *minimizer, spl_objective objective, double *at,
                        double *point) {
    const spl_query_model *model = minimizer->model;
    search self; /* large, and mostly set cell by cell */
    self.room = minimizer;
    self.objective = objective;
    self.best = (spl_descent){.value = INFINITY};
    self.best_cell = 0;
    self.best_standing = LIMIT_AT_JUMP;
    if (search_node(ctx, &self, 0)) {
        return spl_failure(ctx);
    }
    size_t spans[SPL_MAX_AXES];
    spl_cells_position(&model->cells, self.best_cell, spans);
    fetch(minimizer, self.best_cell, &self.patch);
    spl_patch_evaluate(&self.patch, self.best.at, 0, point);
    for (int k = 0; k < self.patch.dimension; k++) {
        point[k] = spl_model_coordinate(model, k, point[k]);
    }
    for (int axis = 0; axis < self.patch.axes; axis++) {
        const double *span = model->cells.breaks[axis] + spans[axis];
        at[axis] = spl_interval_at((spl_interval){span[0], span[1]}, self.best.at[axis]);
        if (at[axis] == span[1] && spl_model_jumps_after(model, axis, spans[axis])) {
            at[axis] = nextafter(span[1], span[0]);
        }
    }
    return SPL_OK;
}
