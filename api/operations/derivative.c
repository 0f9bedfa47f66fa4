#include "api/operation.h"

api_handler api_run_derivative;

spl_status api_run_derivative(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_spline spline;
    int orders[SPL_MAX_AXES];
    if (api_check_keys(ctx, request, "spline orders", "") ||
        api_read_spline(ctx, api_field(request, "spline"), API_TENSOR | API_SIMPLEX, &spline) ||
        api_read_axis_ints(ctx, api_field(request, "orders"), spl_spline_variables(&spline), 0, SPL_MAX_DEGREE,
                           orders)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    if (spline.type == SPL_SIMPLEX ? spl_simplex_derivative(ctx, &spline.simplex, orders, &spline.simplex)
                                   : spl_derivative(ctx, &spline.tensor, orders, &spline.tensor)) {
        return spl_failure(ctx);
    }
    api_put_spline(call->reply, "spline", &spline);
    return SPL_OK;
}
