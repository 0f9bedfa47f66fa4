#include "api/regions.h"

api_handler api_run_roots;

spl_status api_run_roots(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_tensor spline;
    spl_roots_options options = {0};
    if (api_check_keys(ctx, request, "spline", "value tolerance") ||
        api_read_tensor(ctx, api_field(request, "spline"), &spline) ||
        api_read_positive(ctx, api_field(request, "tolerance"), &options.tolerance)) {
        return spl_failure(ctx);
    }
    double *value = SPL_NEW_ZEROED(ctx, double, (size_t)spline.dimension);
    if (!value || api_read_vector(ctx, api_field(request, "value"), (size_t)spline.dimension, value)) {
        return spl_failure(ctx);
    }
    options.value = value;
    api_begin_compute(call);
    spl_root_set found;
    if (spl_roots(ctx, &spline, &options, &found)) {
        return spl_failure(ctx);
    }
    api_put_array(call->reply, "roots", found.at, API_SHAPE(found.count, (size_t)spline.axes));
    api_value *regions = api_put_list(call->reply, "regions");
    for (size_t i = 0; i < found.region_count; i++) {
        api_put_corners(api_put_object(regions, NULL), found.regions + i * (size_t)spline.axes, spline.axes);
    }
    return SPL_OK;
}
