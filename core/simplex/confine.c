/* Where an inner spline's values lie. Its control points settle most cases. Otherwise its values are searched, those of
 * a simplex as those of its collapsed tensor. */
#include "compose/composition.h"
#include "compose/sign.h"
#include "simplex/composition.h"
#include "spline/tensor.h"

#include <float.h>
#include <math.h>

/* A simplex that some of the inner spline's coordinates must stay in. For a tensor it is the domain of one axis. */
typedef struct enclosure {
    int first, variables;
    const double *domain;
} enclosure;

static spl_status refuse_value(spl_context *ctx, const spl_tensor *inner, const double *at) {
    spl_evaluate_options options = {.at = at, .count = 1};
    spl_values value;
    if (spl_evaluate(ctx, &(spl_spline){SPL_TENSOR, .tensor = *inner}, &options, &value)) {
        return spl_failure(ctx);
    }
    spl_text point = spl_format_number(value.points[0]);
    for (int c = 1; c < inner->dimension; c++) {
        point = spl_format("%s, %s", point.text, SPL_NUMBER(value.points[c]));
    }
    return SPL_REFUSE(ctx, "outside_domain", "/inner", "it takes the value (%s), outside the outer spline's domain",
                      point.text);
}

static spl_status require_above(spl_context *ctx, const spl_tensor *inner, const spl_tensor *scalar, double level) {
    spl_cells cells;
    if (spl_cells_plan(ctx, scalar, NULL, &cells) ||
        spl_admit(ctx, 0, (spl_cells_work(&cells) + 200) * (double)cells.count)) {
        return spl_failure(ctx);
    }
    double *room = SPL_NEW(ctx, double, cells.size), at[SPL_MAX_AXES];
    bool found = false;
    for (size_t cell = 0; room && !found && cell < cells.count; cell++) {
        spl_patch patch;
        spl_cells_extract(&cells, cell, room, &patch);
        if (spl_spend(ctx, spl_cells_work(&cells) + 200) || spl_find_beyond(ctx, &patch, level, 1, &found, at)) {
            return spl_failure(ctx);
        }
    }
    return !room ? spl_failure(ctx) : found ? refuse_value(ctx, inner, at) : SPL_OK;
}

static double slack_of(enclosure box) {
    spl_frame frame;
    spl_frame_of_corners(box.variables, box.domain, &frame);
    return spl_frame_slack(&frame);
}

/* Requires each barycentric coordinate to stay above zero. */
static spl_status search(spl_context *ctx, const spl_tensor *inner, enclosure box) {
    spl_controls controls = spl_controls_of(&(spl_spline){SPL_TENSOR, .tensor = *inner});
    const double *coordinates = spl_controls_in(ctx, controls, box.first, box.variables, box.domain);
    double *values = coordinates ? SPL_NEW(ctx, double, controls.count) : NULL;
    spl_tensor scalar = *inner;
    scalar.dimension = 1;
    scalar.points = values;
    if (!values || spl_tame_weights(ctx, &scalar)) {
        return spl_failure(ctx);
    }
    for (int j = 0; j <= box.variables; j++) {
        double magnitude = 0;
        for (size_t i = 0; i < controls.count; i++) {
            values[i] = coordinates[i * ((size_t)box.variables + 1) + j];
            magnitude = fabs(values[i]) <= magnitude ? magnitude : fmin(fabs(values[i]), INFINITY);
        }
        if (magnitude > 1 / DBL_EPSILON) {
            return SPL_REFUSE(ctx, "outside_domain", "/inner", "its points lie too far from the outer spline's domain");
        }
        if (require_above(ctx, inner, &scalar, -2 * slack_of(box) - 8 * DBL_EPSILON * magnitude)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status confine_to(spl_context *ctx, const spl_spline *inner, enclosure box) {
    spl_mark mark = spl_take_mark(ctx);
    spl_controls controls = spl_controls_of(inner);
    const double *coordinates = spl_controls_in(ctx, controls, box.first, box.variables, box.domain);
    if (!coordinates) {
        return spl_failure(ctx);
    }
    size_t size = controls.count * ((size_t)box.variables + 1), inside = 0;
    double slack = slack_of(box);
    while (inside < size && coordinates[inside] >= -slack) {
        inside++;
    }
    spl_tensor collapsed;
    bool simplex = inner->type == SPL_SIMPLEX;
    if (inside < size && ((simplex && spl_simplex_collapse(ctx, &inner->simplex, &collapsed)) ||
                          search(ctx, simplex ? &collapsed : &inner->tensor, box))) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

spl_status spl_confine(spl_context *ctx, const spl_spline *outer, const spl_spline *inner) {
    if (outer->type == SPL_SIMPLEX) {
        return confine_to(ctx, inner, (enclosure){0, outer->simplex.variables, outer->simplex.domain});
    }
    for (int i = 0; i < outer->tensor.axes; i++) {
        spl_interval domain = spl_axis_domain(&outer->tensor.axis[i]);
        if (!outer->tensor.axis[i].periodic &&
            confine_to(ctx, inner, (enclosure){i, 1, (double[]){domain.low, domain.high}})) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* A piece that holds the diagonal of the control points' box holds the whole box. */
static spl_status piece_around_box(spl_context *ctx, const spl_tensor *outer, const spl_simplex *inner,
                                   spl_tensor *out) {
    spl_interval bounds[SPL_MAX_AXES];
    double ends[2 * SPL_MAX_AXES];
    spl_points_bounds(inner->points, spl_simplex_point_count(inner), inner->dimension, bounds);
    for (int c = 0; c < inner->dimension; c++) {
        ends[c] = bounds[c].low;
        ends[inner->dimension + c] = bounds[c].high;
    }
    spl_tensor diagonal = {1, inner->dimension, {{1, 2, (double[]){0, 0, 1, 1}, false}}, .points = ends};
    return spl_outer_piece_around(ctx, outer, &diagonal, out);
}

spl_status spl_piece_around_simplex(spl_context *ctx, const spl_tensor *outer, const spl_simplex *inner,
                                    spl_tensor *out) {
    bool bezier = true;
    for (int i = 0; i < outer->axes; i++) {
        bezier &= spl_axis_is_bezier(&outer->axis[i]);
    }
    if (bezier) {
        *out = *outer;
        return SPL_OK;
    }
    spl_status status = piece_around_box(ctx, outer, inner, out);
    if (!status || !(spl_forgive(ctx, "crosses_knots") || spl_forgive(ctx, "outside_domain"))) {
        return status;
    }
    spl_tensor collapsed;
    return spl_simplex_collapse(ctx, inner, &collapsed) ? spl_failure(ctx)
                                                        : spl_outer_piece_around(ctx, outer, &collapsed, out);
}
