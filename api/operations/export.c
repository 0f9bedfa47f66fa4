#include "api/formats/formats.h"
#include "api/operation.h"

api_handler api_run_export;

spl_status api_run_export(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    const api_format *format = NULL;
    spl_tensor spline;
    if (api_check_keys(ctx, request, "spline format", "") ||
        api_read_tensor(ctx, api_field(request, "spline"), &spline) ||
        api_read_format(ctx, api_field(request, "format"), &format)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    return api_export(ctx, format, &spline, call->reply);
}
