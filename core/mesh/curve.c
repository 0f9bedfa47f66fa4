/* Any kind of curve as a tensor spline. */
#include "mesh/model.h"
#include "spline/axis.h"

#include <string.h>

static spl_status reverse(spl_context *ctx, const double **items, size_t count, size_t width) {
    double *reversed = SPL_NEW(ctx, double, (count * width));
    if (!reversed) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        memcpy(reversed + i * width, *items + (count - 1 - i) * width, width * sizeof *reversed);
    }
    *items = reversed;
    return SPL_OK;
}

static spl_status curve_of_simplex(spl_context *ctx, const spl_simplex *spline, spl_tensor *out) {
    spl_simplex bezier;
    if (spl_simplex_bezier(ctx, spline, &bezier)) {
        return spl_failure(ctx);
    }
    bool descends = bezier.domain[0] > bezier.domain[1];
    spl_interval domain = {bezier.domain[descends], bezier.domain[!descends]};
    size_t count = (size_t)bezier.degree + 1;
    *out = (spl_tensor){.axes = 1, .dimension = bezier.dimension, .points = bezier.points, .weights = bezier.weights};
    if (spl_axis_bezier(ctx, bezier.degree, domain, &out->axis[0]) ||
        (descends && reverse(ctx, &out->points, count, (size_t)out->dimension)) ||
        (descends && out->weights && reverse(ctx, &out->weights, count, 1))) {
        return spl_failure(ctx);
    }
    return SPL_OK;
}

spl_status spl_model_curve(spl_context *ctx, const spl_model *model, spl_precision precision, spl_tensor *out,
                           double *approximation) {
    const spl_spline *spline = &model->spline;
    *approximation = 0;
    if (spline->type == SPL_SLICE) {
        spl_slice_result slice;
        spl_slice_options options = {.tolerance = SPL_EXPANSION_SHARE * precision.tolerance};
        if (spl_slice_expand(ctx, &spline->slice, &options, &slice)) {
            return spl_failure(ctx);
        }
        *out = slice.spline;
        *approximation = slice.approximated ? slice.max_error : 0;
        return SPL_OK;
    }
    if (spline->type == SPL_SIMPLEX) {
        return curve_of_simplex(ctx, &spline->simplex, out);
    }
    *out = spline->tensor;
    return SPL_OK;
}
