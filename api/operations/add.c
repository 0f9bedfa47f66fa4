#include "api/operation.h"
#include "api/splines/operands.h"

api_handler api_run_add;

spl_status api_run_add(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    api_pair pair;
    double scales[] = {1, 1};
    if (api_check_keys(ctx, request, "a b", "scales domain") || api_read_pair(ctx, request, &pair) ||
        api_read_vector(ctx, api_field(request, "scales"), 2, scales)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_spline *a = &pair.a, *b = &pair.b;
    if (a->type == SPL_SIMPLEX ? spl_simplex_add(ctx, &a->simplex, &b->simplex, scales, pair.domain, &a->simplex)
                               : spl_add(ctx, &a->tensor, &b->tensor, scales, pair.domain, &a->tensor)) {
        return spl_failure(ctx);
    }
    api_put_spline(call->reply, "spline", a);
    return SPL_OK;
}
