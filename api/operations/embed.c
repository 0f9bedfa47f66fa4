#include "api/operation.h"

api_handler api_run_embed;

static spl_status read_box(spl_context *ctx, const api_value *value, spl_interval *box, int *axes) {
    size_t shape[] = {API_ANY, 2};
    const double *ends = NULL;
    if (api_read_shaped(ctx, value, 2, shape, &ends)) {
        return spl_failure(ctx);
    }
    if (shape[0] < 1 || shape[0] > (size_t)ctx->limits.max_axes) {
        return API_REFUSE(ctx, "axes_out_of_range", value, "a spline has 1 to %d axes, not %zu", ctx->limits.max_axes,
                          shape[0]);
    }
    for (size_t i = 0; i < shape[0]; i++) {
        box[i] = (spl_interval){ends[2 * i], ends[2 * i + 1]};
    }
    *axes = (int)shape[0];
    return SPL_OK;
}

spl_status api_run_embed(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_tensor spline;
    spl_interval domain[SPL_MAX_AXES];
    int places[SPL_MAX_AXES], axes = 0;
    if (api_check_keys(ctx, request, "spline axes domain", "") ||
        api_read_tensor(ctx, api_field(request, "spline"), &spline) ||
        read_box(ctx, api_field(request, "domain"), domain, &axes) ||
        api_read_axis_ints(ctx, api_field(request, "axes"), spline.axes, 0, axes - 1, places)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    if (spl_embed(ctx, &spline, places, axes, domain, &spline)) {
        return spl_failure(ctx);
    }
    api_put_tensor(call->reply, "spline", &spline);
    return SPL_OK;
}
