#include "api/operation.h"

api_handler api_run_contour;

static void put_level(api_value *contours, double level, const spl_contour_level *traced, int dimension) {
    api_value *entry = api_put_object(contours, NULL);
    api_put_number(entry, "level", level);
    api_value *curves = api_put_list(entry, "curves");
    for (size_t n = 0; n < traced->count; n++) {
        const spl_polyline *line = &traced->curves[n];
        api_value *curve = api_put_object(curves, NULL);
        api_put_bool(curve, "closed", line->closed);
        api_put_bulk(curve, "at", line->at[0], API_SHAPE(line->count, 2));
        api_put_bulk(curve, "points", line->points, API_SHAPE(line->count, dimension));
    }
    if (traced->flat) {
        api_put_bool(entry, "flat", true);
    }
}

spl_status api_run_contour(spl_context *ctx, api_call *call) {
    const api_value *request = call->request, *given_normal = api_field(request, "normal");
    spl_tensor surface;
    spl_numbers levels;
    double *normal = NULL, tolerance = 0;
    if (api_check_keys(ctx, request, "spline levels", "normal tolerance") ||
        api_read_tensor(ctx, api_field(request, "spline"), &surface) ||
        api_read_numbers(ctx, api_field(request, "levels"), &levels) ||
        api_read_positive(ctx, api_field(request, "tolerance"), &tolerance)) {
        return spl_failure(ctx);
    }
    size_t dimension = (size_t)surface.dimension;
    if (given_normal &&
        (!(normal = SPL_NEW(ctx, double, dimension)) || api_read_vector(ctx, given_normal, dimension, normal))) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_contour_level *traced = SPL_NEW(ctx, spl_contour_level, levels.count);
    if (!traced || spl_contour(ctx, &surface, normal, levels, tolerance, traced)) {
        return spl_failure(ctx);
    }
    api_value *contours = api_put_list(call->reply, "contours");
    for (size_t i = 0; i < levels.count; i++) {
        put_level(contours, levels.values[i], &traced[i], surface.dimension);
    }
    return SPL_OK;
}
