#include "intersect/shape.h"

#include "spline/tensor.h"

#include <float.h>

#define DEFAULT_TOLERANCE 1e-3
#define MOST_UNEVEN_WEIGHTS 1e12 /* beyond it, whole parts of a shape lie between neighbouring doubles */
#define LEAST_TOLERANCE_IN_ROUNDINGS 16

spl_status spl_shape_check(spl_context *ctx, const spl_tensor *spline, int least_axes, const char *pointer) {
    if (spline->axes < least_axes || spline->axes > 2) {
        return SPL_REFUSE(ctx, "unsupported_shape", pointer, "this must be %s, but it has %d %s",
                          least_axes == 1 ? "a curve or a surface (1 or 2 axes)" : "a surface (2 axes)", spline->axes,
                          spline->axes == 1 ? "axis" : "axes");
    }
    if (spline->dimension > 3) {
        return SPL_REFUSE(ctx, "unsupported_shape", pointer, "points may have 1 to 3 coordinates, but these have %d",
                          spline->dimension);
    }
    return spl_require_even_weights(ctx, spline, MOST_UNEVEN_WEIGHTS, pointer);
}

spl_status spl_units_fit(spl_context *ctx, const spl_tensor *const *splines, int count, spl_units *out) {
    *out = (spl_units){.dimension = splines[0]->dimension, .size = {INFINITY, 0}};
    double farthest = 0;
    spl_interval before[3] = {0};
    for (int i = 0; i < count; i++) {
        spl_interval bounds[3] = {0};
        spl_points_bounds(splines[i]->points, spl_tensor_point_count(splines[i]), out->dimension, bounds);
        double size = hypot(hypot(spl_width(bounds[0]), spl_width(bounds[1])), spl_width(bounds[2]));
        for (int k = 0; k < out->dimension; k++) {
            farthest = spl_greater(farthest, spl_greater(-bounds[k].low, bounds[k].high));
            out->origin[k] = size < out->size[0] ? bounds[k].low / 2 + bounds[k].high / 2 : out->origin[k];
            if (i > 0) {
                out->clearance = spl_greater(
                    out->clearance, spl_greater(bounds[k].low - before[k].high, before[k].low - bounds[k].high));
            }
            before[k] = bounds[k];
        }
        out->size[0] = spl_lesser(out->size[0], size);
        out->size[1] = spl_greater(out->size[1], size);
    }
    if (spl_require_finite(ctx, &(double){4 * farthest}, 1)) {
        return spl_failure(ctx);
    }
    double largest = spl_greater(out->size[1], DBL_EPSILON * farthest);
    out->unit = largest >= DBL_MIN ? scalbn(1, ilogb(largest)) : 1;
    out->size[0] /= out->unit;
    out->size[1] /= out->unit;
    out->clearance /= out->unit;
    out->rounding = DBL_EPSILON * spl_greater(farthest / out->unit, 1);
    return SPL_OK;
}

spl_status spl_units_tolerance(spl_context *ctx, const spl_units *units, double tolerance, double *out) {
    double least = LEAST_TOLERANCE_IN_ROUNDINGS * units->rounding;
    if (tolerance == 0) {
        *out = spl_greater(DEFAULT_TOLERANCE * spl_greater(units->size[0], 1e-6), least);
    } else if (tolerance / units->unit >= least) {
        *out = spl_lesser(tolerance / units->unit, 1);
    } else {
        return SPL_REFUSE(ctx, "tolerance_too_small", "/tolerance",
                          "the tolerance %s is below the rounding of these coordinates; it must be at least %.2g",
                          SPL_NUMBER(tolerance), 1.1 * least * units->unit);
    }
    return SPL_OK;
}

void spl_units_restore(const spl_units *units, spl_xyz point, double *out) {
    const double coordinates[3] = {point.x, point.y, point.z};
    for (int k = 0; k < 3 && k < units->dimension; k++) {
        out[k] = units->origin[k] + units->unit * coordinates[k];
    }
}

spl_status spl_shape_make(spl_context *ctx, const spl_tensor *spline, const spl_units *units, spl_shape *out) {
    size_t count = spl_tensor_point_count(spline);
    int dimension = spline->dimension;
    double *points = SPL_NEW(ctx, double, 3 * count), scale = 1 / units->unit;
    if (!points || spl_spend(ctx, 6.0 * (double)count)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < 3; k++) {
            points[3 * i + k] = k < dimension ? (spline->points[i * dimension + k] - units->origin[k]) * scale : 0;
        }
    }
    spl_tensor moved = *spline;
    moved.dimension = 3;
    moved.points = points;
    out->axes = spline->axes;
    out->seams = (spl_seams){0};
    if (spl_tame_weights(ctx, &moved)) {
        return spl_failure(ctx);
    }
    return spl_cells_plan(ctx, &moved, NULL, &out->cells);
}

static bool is_border(const spl_shape *shape, int axis, size_t knot) {
    if (knot == 0 || knot == shape->cells.spans[axis]) {
        return !shape->seams.closed[axis];
    }
    return spl_cells_may_jump(&shape->cells, axis, knot);
}

void spl_shape_cell(const spl_shape *shape, size_t cell, double *room, spl_patch *patch, spl_cell_place *places) {
    size_t spans[2];
    spl_cells_position(&shape->cells, cell, spans);
    spl_cells_extract(&shape->cells, cell, room, patch);
    for (int axis = 0; axis < shape->axes; axis++) {
        places[axis] = (spl_cell_place){
            .span = patch->box[axis],
            .domain = spl_shape_domain(shape, axis),
            .border = {is_border(shape, axis, spans[axis]), is_border(shape, axis, spans[axis] + 1)},
            .pole = {shape->seams.pole[axis][0] && spans[axis] == 0,
                     shape->seams.pole[axis][1] && spans[axis] + 1 == shape->cells.spans[axis]},
        };
        patch->box[axis] = SPL_WHOLE;
    }
}
