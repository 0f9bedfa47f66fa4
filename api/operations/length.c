#include "api/operation.h"

api_handler api_run_length;

spl_status api_run_length(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_tensor spline;
    size_t parts = 0;
    if (api_check_keys(ctx, request, "spline", "divide") ||
        api_read_tensor(ctx, api_field(request, "spline"), &spline) ||
        api_read_size(ctx, api_field(request, "divide"), 1, &parts)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_arc arc;
    if (spl_length(ctx, &spline, parts, &arc)) {
        return spl_failure(ctx);
    }
    api_put_number(call->reply, "length", arc.length);
    if (arc.at) {
        api_put_array(call->reply, "at", arc.at, API_SHAPE(parts + 1, 1));
    }
    return SPL_OK;
}
