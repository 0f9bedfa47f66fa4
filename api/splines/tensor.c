/* Tensor splines: written in one form, and read in every form that has one meaning. */
#include "api/splines/parts.h"
#include "api/splines/splines.h"
#include "spline/axis.h"

#include <string.h>

/* A spline as it was typed, while its counts are worked out. */
typedef struct draft {
    spl_context *ctx;
    const api_value *object, *points;
    spl_tensor *spline;
    api_array net;
    const api_value *knot_lists[SPL_MAX_AXES]; /* NULL where an axis has none */
    spl_numbers knots[SPL_MAX_AXES];
} draft;

/* ---- Axes */

/* STEP's form: distinct knots, and how often each occurs. */
static spl_status repeat_knots(const draft *self, const api_value *value, int degree, spl_numbers *knots) {
    spl_context *ctx = self->ctx;
    const uint32_t *repeats = NULL;
    if (api_read_indices(ctx, value, 1, &(size_t){knots->count}, (size_t)degree + 2, &repeats)) {
        return spl_failure(ctx);
    }
    size_t count = 0;
    for (size_t i = 0; i < knots->count; i++) {
        count += repeats[i];
    }
    if (count > self->net.count + (size_t)degree + 1) {
        return API_REFUSE(ctx, "knot_count_mismatch", value, "these make %zu knots, too many for the points", count);
    }
    double *repeated = SPL_NEW(ctx, double, count), *next = repeated;
    for (size_t i = 0; repeated && i < knots->count; i++) {
        for (uint32_t j = 0; j < repeats[i]; j++) {
            *next++ = knots->values[i];
        }
    }
    *knots = (spl_numbers){repeated, count};
    return repeated ? SPL_OK : spl_failure(ctx);
}

static spl_status read_axes(draft *self) {
    spl_context *ctx = self->ctx;
    const api_value *periodic[SPL_MAX_AXES], *repeats[SPL_MAX_AXES];
    const api_value *object = self->object, *knots = api_field(object, "knots");
    spl_tensor *spline = self->spline;
    int which = 0;
    if (api_one_of(ctx, object, "degrees degree", &which) ||
        api_read_degrees(ctx, api_field(object, which == 0 ? "degrees" : "degree"), knots, spline) ||
        api_read_axis_entries(ctx, knots, spline->axes, self->knot_lists) ||
        api_read_axis_entries(ctx, api_field(object, "periodic"), spline->axes, periodic) ||
        api_read_axis_entries(ctx, api_field(object, "multiplicities"), spline->axes, repeats)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < self->spline->axes; i++) {
        spl_axis *axis = &self->spline->axis[i];
        if (api_read_bool(ctx, periodic[i], &axis->periodic) ||
            (self->knot_lists[i] && api_read_knots(ctx, self->knot_lists[i], &self->knots[i])) ||
            (repeats[i] && repeat_knots(self, repeats[i], axis->degree, &self->knots[i]))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* ---- Counts */

/* The points that an axis's knots call for, or 0. Rhino leaves out the two outer knots, which have no effect. */
static size_t count_by_knots(const draft *self, int i, bool rhino) {
    const spl_axis *axis = &self->spline->axis[i];
    const double *knots = self->knots[i].values;
    size_t count = self->knots[i].count, degree = (size_t)axis->degree;
    if (axis->periodic) {
        return count > 0 ? count - 1 : 0;
    }
    if (count <= degree) {
        return 0;
    }
    if (!rhino) {
        return count - degree - 1;
    }
    bool ends_are_short = knots[0] < knots[degree] && knots[count - 1 - degree] < knots[count - 1];
    return ends_are_short && count >= 2 * degree ? count - degree + 1 : 0;
}

static bool fits_axis(const draft *self, int i, size_t count) {
    const spl_axis *axis = &self->spline->axis[i];
    if (!self->knot_lists[i]) {
        return axis->periodic || count > (size_t)axis->degree;
    }
    return count == count_by_knots(self, i, false) || count == count_by_knots(self, i, true);
}

/* Whether one list of all the points has this length. Without knots only the fewest points, Bézier's, are certain. */
static bool fits_one_list(const draft *self, bool rhino, size_t *counts) {
    double product = 1;
    for (int i = 0; i < self->spline->axes; i++) {
        const spl_axis *axis = &self->spline->axis[i];
        size_t fewest = axis->periodic ? 0 : (size_t)axis->degree + 1;
        counts[i] = self->knot_lists[i] ? count_by_knots(self, i, rhino) : fewest;
        product *= (double)counts[i];
    }
    return product == (double)self->net.shape[0];
}

/* Rows of numbers on two axes may be a grid of scalars or one list of points. */
static bool may_be_scalar_grid(const draft *self) {
    return self->spline->axes == 2 && self->net.rank == 2 && !self->net.named &&
           fits_axis(self, 0, self->net.shape[0]) && fits_axis(self, 1, self->net.shape[1]);
}

static spl_status refuse_net(const draft *self, const size_t *counts) {
    int axes = self->spline->axes;
    const char *advice = self->knot_lists[0] ? "" : "; without knots, nest them by axis";
    if (axes == 1) {
        return API_REFUSE(self->ctx, "wrong_shape", self->points,
                          "expected a curve's list of points, not shape %s; a surface has two \"degrees\"",
                          api_shape_text(self->net.rank, self->net.shape).text);
    }
    return API_REFUSE(self->ctx, "wrong_shape", self->points,
                      "expected %s points, nested by axis or in one list, not an array of shape %s%s",
                      api_shape_text(axes, counts).text, api_shape_text(self->net.rank, self->net.shape).text, advice);
}

/* Sets `listed` if the points are in one list, and then their counts. */
static spl_status choose_layout(const draft *self, size_t *counts, bool *listed) {
    int axes = self->spline->axes, rank = self->net.rank;
    bool grid = may_be_scalar_grid(self);
    size_t plain[SPL_MAX_AXES];
    bool fits_plain = fits_one_list(self, false, plain);
    *listed = axes > 1 && rank <= 2 && (fits_plain || (!grid && fits_one_list(self, true, counts)));
    if (fits_plain) {
        memcpy(counts, plain, (size_t)axes * sizeof *counts);
    }
    if (*listed && grid && !(self->knot_lists[0] && self->knot_lists[1])) {
        return API_REFUSE(self->ctx, "ambiguous_shape", self->points,
                          "this could be a grid of %zu by %zu scalars, or %zu points; give \"knots\", or nest the "
                          "points by axis, with each scalar in a list of its own",
                          self->net.shape[0], self->net.shape[1], self->net.shape[0]);
    }
    if (!*listed && !grid && rank != axes + 1 && (rank != axes || axes == 2 || self->net.named)) {
        return refuse_net(self, plain);
    }
    return SPL_OK;
}

static spl_status read_counts(const draft *self) {
    spl_tensor *spline = self->spline;
    size_t counts[SPL_MAX_AXES] = {0};
    bool listed = false;
    if (choose_layout(self, counts, &listed)) {
        return spl_failure(self->ctx);
    }
    for (int i = 0; i < spline->axes; i++) {
        spline->axis[i].count = listed ? counts[i] : self->net.shape[i];
    }
    int depth = listed ? 1 : spline->axes;
    return api_set_dimension(self->ctx, self->points, self->net.rank > depth ? self->net.shape[depth] : 1, spline);
}

/* ---- Knots */

static spl_status add_outer_knots(spl_context *ctx, spl_numbers knots, spl_axis *axis) {
    double *all = SPL_NEW(ctx, double, knots.count + 2);
    if (!all) {
        return spl_failure(ctx);
    }
    memcpy(all + 1, knots.values, knots.count * sizeof *all);
    all[0] = all[1];
    all[knots.count + 1] = all[knots.count];
    axis->knots = all;
    return SPL_OK;
}

static spl_status settle_knots(const draft *self, int i) {
    spl_context *ctx = self->ctx;
    spl_axis *axis = &self->spline->axis[i];
    const api_value *list = self->knot_lists[i];
    if (!list) {
        return api_uniform_knots(ctx, self->points, axis);
    }
    bool full = self->knots[i].count == spl_axis_knot_count(axis);
    if (!full && axis->count != count_by_knots(self, i, true)) {
        return API_REFUSE(ctx, "knot_count_mismatch", list, "%zu points of degree %d need %zu knots (%s), not %zu",
                          axis->count, axis->degree, spl_axis_knot_count(axis),
                          axis->periodic ? "points + 1, on a periodic axis" : "points + degree + 1",
                          self->knots[i].count);
    }
    axis->knots = self->knots[i].values;
    if (!full && add_outer_knots(ctx, self->knots[i], axis)) {
        return spl_failure(ctx);
    }
    if (spl_axis_check(ctx, axis)) {
        if (!full || api_field(self->object, "multiplicities")) {
            ctx->error.pointer[0] = '\0'; /* its index is not that of the list as typed */
        }
        return api_blame(ctx, list);
    }
    return SPL_OK;
}

spl_status api_decode_tensor(spl_context *ctx, const api_value *object, spl_tensor *out) {
    draft self = {.ctx = ctx, .object = object, .points = api_field(object, "points"), .spline = out};
    *out = (spl_tensor){0};
    if (api_check_keys(ctx, object, "points", "degrees knots weights periodic degree multiplicities type") ||
        api_read_array(ctx, self.points, &self.net)) {
        return spl_failure(ctx);
    }
    if (self.net.rank == 0 || (self.net.named && self.net.rank == 1)) {
        return api_refuse_type(ctx, self.points, "a list of points");
    }
    if (self.net.count == 0) {
        return API_REFUSE(ctx, "too_few_points", self.points, "there are no points, or they have no coordinates");
    }
    if (read_axes(&self) || read_counts(&self)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < out->axes; i++) {
        if (settle_knots(&self, i)) {
            return spl_failure(ctx);
        }
    }
    out->points = self.net.values;
    return api_read_weights(ctx, api_field(object, "weights"), out);
}

void api_encode_tensor(api_value *object, const spl_tensor *spline) {
    api_put_listed_axes(object, (api_axis_keys){"degrees", "knots"}, spline);
    bool any_periodic = false;
    for (int i = 0; i < spline->axes; i++) {
        any_periodic |= spline->axis[i].periodic;
    }
    api_value *periodic = any_periodic ? api_put_list(object, "periodic") : NULL;
    for (int i = 0; i < spline->axes; i++) {
        api_put_bool(periodic, NULL, spline->axis[i].periodic);
    }
    size_t shape[SPL_MAX_AXES + 1];
    api_net_shape(spline, shape);
    api_put_bulk(object, "points", spline->points, spline->axes + 1, shape);
    if (spline->weights) {
        api_put_bulk(object, "weights", spline->weights, spline->axes, shape);
    }
}
