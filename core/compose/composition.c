/* The arguments of a composition, and whether they stay in the outer spline's domain. */
#include "compose/composition.h"

#include "compose/sign.h"
#include "runtime/parallel.h"
#include "spline/tensor.h"

#include <float.h>
#include <math.h>
#include <string.h>

bool spl_forgive(spl_context *ctx, const char *code) {
    if (!ctx->error.code || strcmp(ctx->error.code, code) != 0) {
        return false;
    }
    ctx->error = (spl_error){0};
    return true;
}

double spl_least_weight(const spl_tensor *spline) {
    spl_interval range = {1, 1};
    if (spline->weights) {
        spl_points_bounds(spline->weights, spl_tensor_point_count(spline), 1, &range);
    }
    return range.low;
}

spl_status spl_composition_start(spl_context *ctx, const spl_tensor *outer, bool rational, spl_composition *out) {
    spl_cells *cells = SPL_NEW(ctx, spl_cells, 1);
    if (!cells || spl_outer_plan(ctx, outer, rational, cells)) {
        return spl_failure(ctx);
    }
    *out = (spl_composition){
        .given = outer, .outer = cells, .least_weight = spl_least_weight(&cells->spline), .axes = outer->axes};
    return SPL_OK;
}

spl_status spl_composition_open(spl_context *ctx, spl_composition *self, int variables) {
    self->variables = variables;
    self->arguments = SPL_NEW(ctx, spl_argument, self->axes);
    return self->arguments ? SPL_OK : spl_failure(ctx);
}

spl_status spl_composition_set(spl_context *ctx, spl_composition *self, int axis, const spl_tensor *scalar,
                               double noise, const char *pointer) {
    spl_argument *argument = &self->arguments[axis];
    if (spl_cells_plan(ctx, scalar, NULL, &argument->cells) || spl_tame_weights(ctx, &argument->cells.spline)) {
        return spl_failure(ctx);
    }
    spl_interval *values = &argument->values;
    spl_points_bounds(scalar->points, spl_tensor_point_count(scalar), 1, values);
    if (!isfinite(values->high - values->low) || !spl_outer_reaches(self->outer, axis, *values)) {
        return SPL_REFUSE(ctx, "outside_domain", pointer, "values from %s to %s are too far from the knots of axis %d",
                          SPL_NUMBER(values->low), SPL_NUMBER(values->high), axis);
    }
    argument->noise = fmax(noise, 8 * DBL_EPSILON * fmax(fmax(-values->low, values->high), DBL_MIN));
    spl_span_range spans = spl_outer_spans(self->outer, axis, *values, argument->noise);
    argument->settled = spans.first == spans.last;
    argument->span = spans.first;
    argument->variable = -1;
    argument->pointer = pointer;
    return SPL_OK;
}

static spl_status set_coordinate(spl_context *ctx, spl_composition *self, const spl_tensor *inner, int axis) {
    if (inner->dimension == 1) {
        return spl_composition_set(ctx, self, axis, inner, 0, "/inner");
    }
    size_t count = spl_tensor_point_count(inner);
    double *values = SPL_NEW(ctx, double, count);
    if (!values) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        values[i] = inner->points[i * (size_t)inner->dimension + (size_t)axis];
    }
    spl_tensor scalar = *inner;
    scalar.dimension = 1;
    scalar.points = values;
    return spl_composition_set(ctx, self, axis, &scalar, 0, "/inner");
}

spl_status spl_composition_make(spl_context *ctx, const spl_tensor *outer, const spl_tensor *inner,
                                spl_composition *out) {
    if (spl_composition_start(ctx, outer, inner->weights != NULL, out) || spl_composition_open(ctx, out, inner->axes)) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < outer->axes; axis++) {
        if (set_coordinate(ctx, out, inner, axis) || spl_require_inside(ctx, out, axis)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_argument_patches(spl_context *ctx, const spl_composition *self, spl_patch **out) {
    *out = SPL_NEW(ctx, spl_patch, self->axes);
    for (int axis = 0; *out && axis < self->axes; axis++) {
        (*out)[axis].points = SPL_NEW(ctx, double, self->arguments[axis].cells.size);
        if (!(*out)[axis].points) {
            return spl_failure(ctx);
        }
    }
    return *out ? SPL_OK : spl_failure(ctx);
}

size_t spl_cells_over(const spl_cells *cells, const spl_interval *box, double *room, spl_patch *out) {
    double corner[SPL_MAX_AXES] = {0};
    for (int l = 0; l < cells->spline.axes; l++) {
        corner[l] = box[l].low;
    }
    size_t cell = spl_cells_find(cells, corner);
    spl_cells_extract(cells, cell, room, out);
    for (int l = 0; l < cells->spline.axes; l++) {
        spl_patch_restrict(out, l, box[l]);
    }
    return cell;
}

/* ---- The domain */

typedef struct confinement {
    const spl_argument *argument;
    int axis;
    spl_interval domain;
    double slack;
} confinement;

static spl_status refuse_value(spl_context *ctx, const confinement *job, const spl_patch *patch, const double *at) {
    double value = 0;
    spl_patch_evaluate(patch, at, 0, &value);
    spl_text where = spl_format_number(at[0]);
    for (int l = 1; l < patch->axes; l++) {
        where = spl_format("%s, %s", where.text, SPL_NUMBER(at[l]));
    }
    return SPL_REFUSE(ctx, "outside_domain", job->argument->pointer,
                      "at (%s) the value for axis %d is %s, outside that axis' domain [%s, %s]", where.text, job->axis,
                      SPL_NUMBER(value), SPL_NUMBER(job->domain.low), SPL_NUMBER(job->domain.high));
}

static spl_status confine_cells(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const confinement *job = data;
    double *room = SPL_NEW(ctx, double, job->argument->cells.size), at[SPL_MAX_AXES];
    if (!room) {
        return spl_failure(ctx);
    }
    for (size_t cell = begin; cell < end; cell++) {
        spl_patch patch;
        spl_cells_extract(&job->argument->cells, cell, room, &patch);
        for (int side = -1; side <= 1; side += 2) {
            bool found = false;
            double level = (side > 0 ? job->domain.low : job->domain.high) - side * job->slack;
            if (spl_find_beyond(ctx, &patch, level, side, &found, at)) {
                return spl_failure(ctx);
            }
            if (found) {
                return refuse_value(ctx, job, &patch, at);
            }
        }
    }
    return SPL_OK;
}

spl_status spl_require_inside(spl_context *ctx, const spl_composition *self, int axis) {
    const spl_argument *argument = &self->arguments[axis];
    confinement job = {argument, axis, spl_axis_domain(&self->outer->spline.axis[axis]), 0};
    if (self->outer->periodic[axis] ||
        (argument->values.low >= job.domain.low && argument->values.high <= job.domain.high)) {
        return SPL_OK;
    }
    job.slack = spl_rounding_slack(job.domain) + argument->noise;
    double work = 2 * spl_cells_work(&argument->cells) + 200;
    if (spl_admit(ctx, 0, work * (double)argument->cells.count)) {
        return spl_failure(ctx);
    }
    return spl_parallel_for(ctx, argument->cells.count, work, confine_cells, &job);
}
