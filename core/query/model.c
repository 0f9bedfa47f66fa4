#include "query/model.h"

#include "spline/tensor.h"

#include <float.h>

#define MAX_WEIGHT_RATIO 1e50 /* gradients and squared distances take powers of the weights */

/* Sets the origin and scale. Halves cannot overflow. */
static void choose_frame(spl_query_model *model, int dimension, const double *origin) {
    double half_reach = 0;
    for (int k = 0; k < dimension; k++) {
        spl_interval half = {model->bounds[k].low / 2, model->bounds[k].high / 2};
        model->origin[k] = origin ? origin[k] : half.low + half.high;
        half = (spl_interval){half.low - model->origin[k] / 2, half.high - model->origin[k] / 2};
        half_reach = spl_greater(half_reach, spl_magnitude(half));
    }
    int exponent = half_reach > 0 ? ilogb(half_reach) + 2 : 0;
    model->scale = ldexp(1, exponent > 1000 ? -1000 : exponent < -1000 ? 1000 : -exponent);
}

spl_status spl_model_make(spl_context *ctx, const spl_tensor *spline, const double *origin, spl_query_model *out) {
    size_t count = spl_tensor_point_count(spline), dimension = (size_t)spline->dimension;
    if (spl_admit(ctx, 0, 8.0 * (double)(count * dimension)) ||
        spl_require_even_weights(ctx, spline, MAX_WEIGHT_RATIO, "/spline/weights")) {
        return spl_failure(ctx);
    }
    double *points = SPL_NEW(ctx, double, count *dimension);
    out->bounds = SPL_NEW(ctx, spl_interval, dimension);
    out->origin = SPL_NEW(ctx, double, dimension);
    if (!points || !out->bounds || !out->origin) {
        return spl_failure(ctx);
    }
    spl_points_bounds(spline->points, count, spline->dimension, out->bounds);
    choose_frame(out, spline->dimension, origin);
    for (size_t i = 0; i < count * dimension; i += dimension) {
        for (size_t k = 0; k < dimension; k++) {
            points[i + k] = (spline->points[i + k] / 2 - out->origin[k] / 2) * (2 * out->scale);
        }
    }
    spl_tensor moved = *spline;
    moved.points = points;
    if (spl_spend(ctx, 8.0 * (double)(count * dimension)) || spl_tame_weights(ctx, &moved)) {
        return spl_failure(ctx);
    }
    return spl_cells_plan(ctx, &moved, NULL, &out->cells);
}

double spl_model_noise(const spl_query_model *model, const spl_patch *cell, int coordinate) {
    spl_interval given = model->bounds[coordinate], values = SPL_NO_INTERVAL;
    double half_origin = model->origin[coordinate] / 2, coarseness = 0;
    double reach = spl_magnitude((spl_interval){given.low / 2 - half_origin, given.high / 2 - half_origin});
    size_t width = (size_t)spl_patch_width(cell);
    for (const double *point = cell->points, *end = point + spl_patch_size(cell); point < end; point += width) {
        values = spl_including(values, cell->rational ? point[coordinate] / point[width - 1] : point[coordinate]);
    }
    for (int axis = 0; axis < cell->axes; axis++) {
        spl_interval domain = spl_axis_domain(&model->cells.spline.axis[axis]);
        coarseness += model->cells.spans[axis] > 1 ? spl_magnitude(domain) / spl_width(domain) : 0;
    }
    double noise = 2 * DBL_EPSILON * spl_magnitude(given) + 64 * DBL_EPSILON * reach;
    return noise * model->scale + 2 * DBL_EPSILON * coarseness * spl_width(values);
}

int spl_model_multiplicity_after(const spl_query_model *model, int axis, size_t span) {
    const spl_cells *cells = &model->cells;
    if (span + 1 == cells->spans[axis] && !cells->periodic[axis]) {
        return 0;
    }
    int degree = cells->spline.axis[axis].degree, count = 1;
    const double *knots = cells->spline.axis[axis].knots + cells->first[axis][span] + degree + 1;
    while (count <= degree && knots[count] == knots[0]) {
        count++;
    }
    return count;
}
