#include "api/operation.h"

api_handler api_run_intersect;

static void put_intersection(api_value *reply, const spl_intersection *found, const spl_tensor *a,
                             const spl_tensor *b) {
    api_value *hits = api_put_list(reply, "hits");
    for (size_t i = 0; i < found->hit_count; i++) {
        api_value *hit = api_put_object(hits, NULL);
        api_put_numbers(hit, "a", found->hits[i].at[0], (size_t)a->axes);
        api_put_numbers(hit, "b", found->hits[i].at[1], (size_t)b->axes);
        api_put_numbers(hit, "point", found->hits[i].point, (size_t)a->dimension);
    }
    api_value *curves = api_put_list(reply, "curves");
    for (size_t i = 0; i < found->curve_count; i++) {
        const spl_polyline *line = &found->curves[i];
        api_value *curve = api_put_object(curves, NULL);
        api_put_bool(curve, "closed", line->closed);
        api_put_bulk(curve, "a", line->at[0], API_SHAPE(line->count, a->axes));
        api_put_bulk(curve, "b", line->at[1], API_SHAPE(line->count, b->axes));
        api_put_bulk(curve, "points", line->points, API_SHAPE(line->count, a->dimension));
    }
}

spl_status api_run_intersect(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_tensor a, b;
    spl_intersect_options options = {0};
    if (api_check_keys(ctx, request, "a b", "tolerance gap") || api_read_tensor(ctx, api_field(request, "a"), &a) ||
        api_read_tensor(ctx, api_field(request, "b"), &b) ||
        api_read_positive(ctx, api_field(request, "tolerance"), &options.tolerance) ||
        api_read_positive(ctx, api_field(request, "gap"), &options.gap)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_intersection found;
    if (spl_intersect(ctx, &a, &b, &options, &found)) {
        return spl_failure(ctx);
    }
    put_intersection(call->reply, &found, &a, &b);
    return SPL_OK;
}
