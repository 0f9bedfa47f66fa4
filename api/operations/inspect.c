#include "api/operation.h"

api_handler api_run_inspect;

static void put_variables(api_value *reply, const spl_summary *summary) {
    api_value *domain = api_put_list(reply, "domain"), *continuity = api_put_list(reply, "continuity");
    api_value *closed = api_put_list(reply, "closed");
    for (int i = 0; i < summary->variables; i++) {
        api_put_numbers(domain, NULL, (const double[]){summary->domain[i].low, summary->domain[i].high}, 2);
        if (summary->continuity[i] == SPL_ONE_PIECE) {
            api_put(continuity, NULL, API_NULL);
        } else {
            api_put_number(continuity, NULL, summary->continuity[i]);
        }
        api_put_bool(closed, NULL, summary->closed[i]);
    }
}

static void put_bounds(api_value *bounds, const spl_summary *summary) {
    api_value *min = api_put_list(bounds, "min"), *max = api_put_list(bounds, "max");
    for (int c = 0; c < summary->dimension; c++) {
        api_put_number(min, NULL, summary->bounds[c].low);
        api_put_number(max, NULL, summary->bounds[c].high);
    }
}

spl_status api_run_inspect(spl_context *ctx, api_call *call) {
    spl_spline spline;
    if (api_check_keys(ctx, call->request, "spline", "") ||
        api_read_spline(ctx, api_field(call->request, "spline"), API_ANY_TYPE, &spline)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_summary summary;
    if (spl_inspect(ctx, &spline, &summary)) {
        return spl_failure(ctx);
    }
    api_put_spline(call->reply, "spline", &spline);
    api_put_number(call->reply, "dimension", summary.dimension);
    api_put_bool(call->reply, "rational", summary.rational);
    put_variables(call->reply, &summary);
    put_bounds(api_put_object(call->reply, "bounds"), &summary);
    return SPL_OK;
}
