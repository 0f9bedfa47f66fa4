#include "api/operation.h"
#include "api/splines/operands.h"

api_handler api_run_multiply;

spl_status api_run_multiply(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    api_pair pair;
    int product = SPL_COMPONENTWISE;
    if (api_check_keys(ctx, request, "a b", "product domain") || api_read_pair(ctx, request, &pair) ||
        api_read_choice(ctx, api_field(request, "product"), "componentwise dot cross", &product)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_spline *a = &pair.a, *b = &pair.b;
    if (a->type == SPL_SIMPLEX ? spl_simplex_multiply(ctx, &a->simplex, &b->simplex, product, pair.domain, &a->simplex)
                               : spl_multiply(ctx, &a->tensor, &b->tensor, product, pair.domain, &a->tensor)) {
        return spl_failure(ctx);
    }
    api_put_spline(call->reply, "spline", a);
    return SPL_OK;
}
