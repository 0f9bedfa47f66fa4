/* One spline as a function of another. */
#include "api/operation.h"

api_handler api_run_compose;

/* Both in the order of spl_compose_algorithm. */
static const char choices[] = "products derose1993 recursive optimal";
static const char *const names[] = {NULL, "products", "derose1993", "recursive", "optimal"};

spl_status api_run_compose(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_spline outer, inner, result;
    spl_compose_options options = {0};
    int choice = -1;
    if (api_check_keys(ctx, request, "outer inner", "tolerance algorithm") ||
        api_read_spline(ctx, api_field(request, "outer"), API_TENSOR | API_SIMPLEX, &outer) ||
        api_read_spline(ctx, api_field(request, "inner"), API_TENSOR | API_SIMPLEX, &inner) ||
        api_read_positive(ctx, api_field(request, "tolerance"), &options.tolerance) ||
        api_read_choice(ctx, api_field(request, "algorithm"), choices, &choice)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    options.algorithm = (spl_compose_algorithm)(choice + 1);
    spl_compose_stats stats;
    if (spl_compose(ctx, &outer, &inner, &options, &result, &stats)) {
        return spl_failure(ctx);
    }
    api_put_spline(call->reply, "spline", &result);
    if (stats.approximated) {
        api_put_number(call->reply, "max_error", stats.max_error);
    }
    api_value *report = api_put_object(call->reply, "stats");
    api_put_string(report, "algorithm", names[stats.algorithm]);
    api_put_number(report, "pieces", (double)stats.pieces);
    api_put_number(report, "affine_combinations", (double)stats.affine_combinations);
    return SPL_OK;
}
