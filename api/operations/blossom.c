#include "api/operation.h"

api_handler api_run_blossom;

/* A simplex has one list: its points, end to end. */
static spl_status read_arguments(spl_context *ctx, const api_value *value, const spl_spline *spline, spl_numbers *out) {
    if (spline->type == SPL_TENSOR) {
        return api_read_axis_numbers(ctx, value, spline->tensor.axes, out);
    }
    api_points points = {0};
    if (api_read_points(ctx, value, spline->simplex.variables, &points)) {
        return spl_failure(ctx);
    }
    *out = (spl_numbers){points.values, points.count * (size_t)spline->simplex.variables};
    return SPL_OK;
}

spl_status api_run_blossom(spl_context *ctx, api_call *call) {
    const api_value *request = call->request, *piece = api_field(request, "at");
    spl_spline spline;
    spl_numbers arguments[SPL_MAX_AXES];
    double at[SPL_MAX_AXES];
    if (api_check_keys(ctx, request, "spline arguments", "at") ||
        api_read_spline(ctx, api_field(request, "spline"), API_TENSOR | API_SIMPLEX, &spline) ||
        read_arguments(ctx, api_field(request, "arguments"), &spline, arguments) ||
        api_read_vector(ctx, piece, (size_t)spl_spline_variables(&spline), at)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    bool is_simplex = spline.type == SPL_SIMPLEX;
    size_t dimension = (size_t)(is_simplex ? spline.simplex.dimension : spline.tensor.dimension);
    double *point = SPL_NEW(ctx, double, dimension);
    if (!point || (is_simplex ? spl_simplex_blossom(ctx, &spline.simplex, arguments[0], point)
                              : spl_blossom(ctx, &spline.tensor, arguments, piece ? at : NULL, point))) {
        return spl_failure(ctx);
    }
    api_put_numbers(call->reply, "point", point, dimension);
    return SPL_OK;
}
