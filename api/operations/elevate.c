#include "api/operation.h"
#include "api/splines/operands.h"

api_handler api_run_elevate;

spl_status api_run_elevate(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_spline spline;
    if (api_check_keys(ctx, request, "spline by", "") ||
        api_read_spline(ctx, api_field(request, "spline"), API_TENSOR | API_SIMPLEX | API_SLICE, &spline)) {
        return spl_failure(ctx);
    }
    int degrees = spline.type == SPL_SIMPLEX ? 1 : api_tensor_of(&spline)->axes, by[SPL_MAX_AXES];
    if (api_read_axis_ints(ctx, api_field(request, "by"), degrees, 0, SPL_MAX_DEGREE, by)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    if (spline.type == SPL_SIMPLEX) {
        if (spl_simplex_elevate(ctx, &spline.simplex, by[0], &spline.simplex)) {
            return spl_failure(ctx);
        }
        api_put_spline(call->reply, "spline", &spline);
        return SPL_OK;
    }
    spl_tensor raised;
    if (spl_elevate(ctx, api_tensor_of(&spline), by, &raised)) {
        return spl_failure(ctx);
    }
    api_put_with_tensor(call->reply, "spline", &spline, &raised);
    return SPL_OK;
}
