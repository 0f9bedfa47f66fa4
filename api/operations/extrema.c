#include "api/regions.h"

api_handler api_run_extrema;

static void put_extremum(api_value *parent, const char *key, const spl_extremum *extremum, int axes) {
    api_value *object = api_put_object(parent, key);
    api_put_numbers(object, "at", extremum->at, (size_t)axes);
    api_put_number(object, "value", extremum->value);
    if (extremum->box) {
        api_put_corners(object, extremum->box, axes);
    }
}

static void put_extrema(api_value *parent, const char *key, const spl_extremum *extrema, size_t count, int axes) {
    api_value *list = api_put_list(parent, key);
    for (size_t i = 0; i < count; i++) {
        put_extremum(list, NULL, &extrema[i], axes);
    }
}

spl_status api_run_extrema(spl_context *ctx, api_call *call) {
    spl_tensor spline;
    if (api_check_keys(ctx, call->request, "spline", "") ||
        api_read_tensor(ctx, api_field(call->request, "spline"), &spline)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_extrema_result found;
    if (spl_extrema(ctx, &spline, &found)) {
        return spl_failure(ctx);
    }
    put_extremum(call->reply, "minimum", &found.minimum, spline.axes);
    put_extremum(call->reply, "maximum", &found.maximum, spline.axes);
    put_extrema(call->reply, "critical", found.critical, found.critical_count, spline.axes);
    put_extrema(call->reply, "regions", found.regions, found.region_count, spline.axes);
    return SPL_OK;
}
