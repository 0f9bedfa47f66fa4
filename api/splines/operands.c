#include "api/splines/operands.h"

spl_status api_read_pair(spl_context *ctx, const api_value *request, api_pair *out) {
    int domain = SPL_DOMAIN_SAME;
    if (api_read_spline(ctx, api_field(request, "a"), API_TENSOR | API_SIMPLEX, &out->a) ||
        api_read_spline(ctx, api_field(request, "b"), API_TENSOR | API_SIMPLEX, &out->b) ||
        api_read_choice(ctx, api_field(request, "domain"), "same intersect rescale", &domain)) {
        return spl_failure(ctx);
    }
    if (out->a.type != out->b.type) {
        return API_REFUSE(ctx, "unsupported_type", api_field(request, "b"),
                          "a and b must be two tensors or two simplices, not one of each");
    }
    out->domain = (spl_domain_rule)domain;
    return SPL_OK;
}

const spl_tensor *api_tensor_of(const spl_spline *spline) {
    return spline->type == SPL_SLICE ? spline->slice.spline : &spline->tensor;
}

void api_put_with_tensor(api_value *parent, const char *key, const spl_spline *spline, const spl_tensor *tensor) {
    if (spline->type == SPL_SLICE) {
        spl_spline slice = *spline;
        slice.slice.spline = tensor;
        api_put_spline(parent, key, &slice);
    } else {
        api_put_tensor(parent, key, tensor);
    }
}
