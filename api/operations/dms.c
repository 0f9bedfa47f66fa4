#include "api/operation.h"

api_handler api_run_dms;

static spl_status read_triangulation(spl_context *ctx, const api_value *request, spl_triangulation *out) {
    api_points vertices = {0}, values = {0};
    size_t shape[] = {API_ANY, 3};
    const uint32_t *triangles = NULL;
    const api_value *given = api_field(request, "values");
    if (api_read_points(ctx, api_field(request, "vertices"), 2, &vertices) ||
        api_read_indices(ctx, api_field(request, "triangles"), 2, shape, vertices.count, &triangles) ||
        api_read_points(ctx, given, 0, &values)) {
        return spl_failure(ctx);
    }
    if (given && values.count != vertices.count) {
        return API_REFUSE(ctx, "wrong_shape", given, "there are %zu values for %zu vertices; give one for each",
                          values.count, vertices.count);
    }
    *out = (spl_triangulation){vertices.count, shape[0], vertices.values, triangles, values.values, values.dimension};
    return SPL_OK;
}

spl_status api_run_dms(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_triangulation mesh;
    int degree = 0;
    if (api_check_keys(ctx, request, "vertices triangles degree", "values") ||
        api_read_int(ctx, api_field(request, "degree"), 1, SPL_MAX_DMS_DEGREE, &degree) ||
        read_triangulation(ctx, request, &mesh)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_spline surface = {.type = SPL_DMS};
    if (spl_dms_from_triangulation(ctx, &mesh, degree, &surface.dms)) {
        return spl_failure(ctx);
    }
    api_put_spline(call->reply, "spline", &surface);
    return SPL_OK;
}
