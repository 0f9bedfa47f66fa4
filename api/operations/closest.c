#include "api/operation.h"

api_handler api_run_closest;

spl_status api_run_closest(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_tensor spline;
    api_points to;
    if (api_check_keys(ctx, request, "spline to", "") || api_read_tensor(ctx, api_field(request, "spline"), &spline) ||
        api_read_points(ctx, api_field(request, "to"), spline.dimension, &to)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_nearest nearest;
    if (spl_closest(ctx, &spline, to.values, to.count, &nearest)) {
        return spl_failure(ctx);
    }
    api_put_array(call->reply, "at", nearest.at, API_SHAPE(to.count, (size_t)spline.axes));
    api_put_bulk(call->reply, "points", nearest.points, API_SHAPE(to.count, (size_t)spline.dimension));
    api_put_numbers(call->reply, "distances", nearest.distances, to.count);
    return SPL_OK;
}
