/* A simplex in another basis. */
#include "api/operation.h"
#include "api/splines/simplex.h"

api_handler api_run_convert;

/* Both in the order of spl_convert_algorithm. */
static const char choices[] = "sablonniere recursive goldman";
static const char *const names[] = {NULL, "sablonniere", "recursive", "goldman"};

spl_status api_run_convert(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_spline spline;
    int choice = -1;
    if (api_check_keys(ctx, request, "spline", "domain knots algorithm") ||
        api_read_spline(ctx, api_field(request, "spline"), API_SIMPLEX, &spline) ||
        api_read_choice(ctx, api_field(request, "algorithm"), choices, &choice)) {
        return spl_failure(ctx);
    }
    spl_simplex target = spline.simplex;
    if (api_read_simplex_basis(ctx, request, &target)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_convert_options options = {target.knots ? NULL : target.domain, target.knots,
                                   (spl_convert_algorithm)(choice + 1)};
    spl_convert_stats stats;
    if (spl_simplex_convert(ctx, &spline.simplex, &options, &spline.simplex, &stats)) {
        return spl_failure(ctx);
    }
    api_put_spline(call->reply, "spline", &spline);
    api_value *report = api_put_object(call->reply, "stats");
    api_put_string(report, "algorithm", names[stats.algorithm]);
    api_put_number(report, "affine_combinations", (double)stats.affine_combinations);
    return SPL_OK;
}
