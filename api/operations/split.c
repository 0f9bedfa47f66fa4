#include "api/operation.h"

api_handler api_run_split;

spl_status api_run_split(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_tensor spline;
    spl_numbers at;
    int axis = 0;
    if (api_check_keys(ctx, request, "spline at", "axis") ||
        api_read_tensor(ctx, api_field(request, "spline"), &spline) ||
        api_read_int(ctx, api_field(request, "axis"), 0, spline.axes - 1, &axis) ||
        api_read_numbers(ctx, api_field(request, "at"), &at)) {
        return spl_failure(ctx);
    }
    if (spline.axes > 1 && !api_field(request, "axis")) {
        return SPL_REFUSE(ctx, "missing_field", "/axis", "this spline has %d axes; \"axis\" says which to cut",
                          spline.axes);
    }
    api_begin_compute(call);
    spl_tensor *parts = NULL;
    size_t count = 0;
    if (spl_split(ctx, &spline, axis, at, &parts, &count)) {
        return spl_failure(ctx);
    }
    api_value *splines = api_put_list(call->reply, "splines");
    for (size_t i = 0; i < count; i++) {
        api_put_tensor(splines, NULL, &parts[i]);
        if (spl_spend(ctx, 1000)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}
