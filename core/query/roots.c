/* Roots of a spline: its cells are the solver's equations as they stand. */
#include "query/model.h"
#include "query/solver.h"

#include <float.h>
#include <string.h>

#define POLE_SHARE 1e-3 /* of the last span: a region that stays this near a pole is the pole */

typedef struct problem {
    spl_query_model model;
    spl_seams seams;
    double tolerance;
} problem;

static spl_status cell_equations(spl_context *ctx, const void *data, size_t cell, spl_equations *out) {
    const problem *self = data;
    double *room = SPL_NEW(ctx, double, self->model.cells.size);
    if (!room) {
        return spl_failure(ctx);
    }
    spl_cells_extract(&self->model.cells, cell, room, &out->patch);
    out->tolerance = self->tolerance;
    for (int k = 0; k < out->patch.dimension; k++) {
        out->noise[k] = spl_model_noise(&self->model, &out->patch, k);
    }
    return SPL_OK;
}

static spl_status set_tolerance(spl_context *ctx, problem *self, double tolerance) {
    double rounding = 0;
    for (int k = 0; k < self->model.cells.spline.dimension; k++) {
        rounding = spl_greater(rounding, DBL_EPSILON * spl_magnitude(self->model.bounds[k]));
    }
    if (tolerance != 0 && !(tolerance >= rounding)) {
        return SPL_REFUSE(ctx, "tolerance_too_small", "/tolerance",
                          "the tolerance %s is below the rounding of the points, which is %.2g", SPL_NUMBER(tolerance),
                          rounding);
    }
    self->tolerance = spl_lesser(tolerance * self->model.scale, 1e30);
    return SPL_OK;
}

/* Equal ends are a seam only if the spline can go round between them, which takes two coordinates. One alone goes out
 * and back, as t (1 - t) does, and has a root at each end. */
static bool goes_round(const spl_tensor *spline, int axis) {
    size_t dimension = (size_t)spline->dimension, stride = dimension, size = spl_tensor_point_count(spline) * dimension;
    for (int later = axis + 1; later < spline->axes; later++) {
        stride *= spline->axis[later].count;
    }
    size_t slab = stride * spline->axis[axis].count, first = dimension;
    for (size_t i = 0; i < size; i++) {
        if (i % slab >= stride && fabs(spline->points[i] - spline->points[i - stride]) > 64 * DBL_EPSILON) {
            if (first < dimension && first != i % dimension) {
                return true;
            }
            first = i % dimension;
        }
    }
    return false;
}

/* Turns a region that is only a pole into a root there. */
static void collapse_pole(const problem *self, spl_zero *zero) {
    const spl_cells *cells = &self->model.cells;
    for (int face = 0; face < 2 * cells->spline.axes; face++) {
        int axis = face / 2, side = face % 2;
        const double *span = cells->breaks[axis] + (side ? cells->spans[axis] - 1 : 0);
        spl_interval box = zero->box[axis], domain = spl_axis_domain(&cells->spline.axis[axis]);
        double blur = POLE_SHARE * (span[1] - span[0]) + spl_lesser(32 * self->tolerance, 0.25) * spl_width(domain);
        bool at_end = (side ? box.high : box.low) == span[side] && spl_width(box) < blur;
        if (zero->kind == SPL_ZERO_REGION && self->seams.pole[axis][side] && at_end) {
            zero->kind = SPL_ZERO_TOUCHING;
            zero->at[axis] = span[side];
        }
    }
}

/* Whether a zero is only a limit from the left, at a jump. One on both sides has a box that reaches past the knot. */
static bool is_only_a_limit(const problem *self, const spl_zero *zero) {
    const spl_cells *cells = &self->model.cells;
    size_t spans[SPL_MAX_AXES];
    spl_cells_position(cells, zero->cell, spans);
    for (int axis = 0; axis < cells->spline.axes; axis++) {
        const double *span = cells->breaks[axis] + spans[axis];
        double length = span[1] - span[0], blur = 1e-13 * length + 2 * DBL_EPSILON * fabs(span[1]);
        bool wrapped = zero->at[axis] < span[0];
        bool at_end = zero->kind == SPL_ZERO_REGION ? span[1] - zero->box[axis].low < 1e-6 * length
                                                    : wrapped || span[1] - zero->at[axis] <= blur;
        if (at_end && zero->box[axis].high == span[1] && spl_model_jumps_after(&self->model, axis, spans[axis])) {
            return true;
        }
    }
    return false;
}

static spl_status report(spl_context *ctx, const problem *self, const spl_zeros *zeros, spl_root_set *out) {
    size_t axes = (size_t)self->model.cells.spline.axes;
    if (spl_admit(ctx, (double)(zeros->count * axes), 0)) {
        return spl_failure(ctx);
    }
    *out = (spl_root_set){.at = SPL_NEW(ctx, double, zeros->count *axes),
                          .regions = SPL_NEW(ctx, spl_interval, zeros->count * axes)};
    if (!out->at || !out->regions) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < zeros->count; i++) {
        spl_zero *zero = &zeros->items[i];
        collapse_pole(self, zero);
        if (is_only_a_limit(self, zero)) {
            continue;
        }
        if (zero->kind == SPL_ZERO_REGION) {
            memcpy(out->regions + out->region_count++ * axes, zero->box, axes * sizeof *zero->box);
        } else {
            memcpy(out->at + out->count++ * axes, zero->at, axes * sizeof *zero->at);
        }
    }
    return SPL_OK;
}

spl_status spl_roots(spl_context *ctx, const spl_tensor *spline, const spl_roots_options *options, spl_root_set *out) {
    if (spline->dimension != spline->axes) {
        return SPL_REFUSE(ctx, "dimension_mismatch", "/spline",
                          "roots needs as many coordinates as axes, but the spline has %d and %d%s", spline->dimension,
                          spline->axes,
                          spline->dimension < spline->axes ? "; contour traces the zeros of a scalar surface"
                                                           : "; closest finds the parameters of a point");
    }
    const double origin[SPL_MAX_AXES] = {0};
    problem self = {0};
    const spl_cells *cells = &self.model.cells;
    if (spl_model_make(ctx, spline, options && options->value ? options->value : origin, &self.model) ||
        set_tolerance(ctx, &self, options ? options->tolerance : 0)) {
        return spl_failure(ctx);
    }
    spl_system system = {.axes = spline->axes,
                         .cells = cells->count,
                         .work = 4 * spl_cells_work(cells) + 500,
                         .equations = cell_equations,
                         .data = &self};
    if (spl_admit(ctx, 0, system.work * (double)cells->count) || spl_cells_seams(ctx, cells, &self.seams)) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < spline->axes; axis++) {
        bool meets = self.seams.closed[axis] && !self.seams.pole[axis][0];
        if (cells->periodic[axis] || (meets && goes_round(&cells->spline, axis))) {
            system.seam[axis] = spl_axis_domain(&spline->axis[axis]);
        }
    }
    spl_zeros zeros;
    return spl_solve(ctx, &system, &zeros) ? spl_failure(ctx) : report(ctx, &self, &zeros, out);
}
