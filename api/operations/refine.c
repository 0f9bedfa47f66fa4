#include "api/operation.h"
#include "api/splines/operands.h"

api_handler api_run_refine;

typedef struct refinement {
    enum {
        INSERT,
        KNOTS,
        SUBDIVIDE,
        BEZIER
    } form;
    spl_numbers knots[SPL_MAX_AXES];
    size_t parts[SPL_MAX_AXES];
} refinement;

static spl_status read_parts(spl_context *ctx, const api_value *value, int axes, size_t *parts) {
    api_list list;
    if (api_read_per_axis(ctx, value, axes, &list)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < axes; i++) {
        if (api_read_size(ctx, &list.items[i], 1, &parts[i])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status read_bezier(spl_context *ctx, const api_value *value) {
    bool bezier = false;
    if (api_read_bool(ctx, value, &bezier)) {
        return spl_failure(ctx);
    }
    return bezier ? SPL_OK
                  : API_REFUSE(ctx, "out_of_range", value,
                               "\"bezier\" can only be true; otherwise give \"insert\", \"knots\" or \"subdivide\"");
}

static spl_status read_refinement(spl_context *ctx, const api_value *request, int axes, refinement *out) {
    int form = INSERT;
    if (api_one_of(ctx, request, "insert knots subdivide bezier", &form)) {
        return spl_failure(ctx);
    }
    out->form = form;
    switch (out->form) {
    case SUBDIVIDE:
        return read_parts(ctx, api_field(request, "subdivide"), axes, out->parts);
    case BEZIER:
        return read_bezier(ctx, api_field(request, "bezier"));
    default:
        return api_read_axis_numbers(ctx, api_field(request, form == INSERT ? "insert" : "knots"), axes, out->knots);
    }
}

static spl_status refine(spl_context *ctx, const spl_tensor *spline, const refinement *how, spl_tensor *out) {
    switch (how->form) {
    case INSERT:
        return spl_refine_insert(ctx, spline, how->knots, out);
    case KNOTS:
        return spl_refine_knots(ctx, spline, how->knots, out);
    case SUBDIVIDE:
        return spl_refine_subdivide(ctx, spline, how->parts, out);
    default:
        return spl_refine_bezier(ctx, spline, out);
    }
}

spl_status api_run_refine(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_spline spline;
    refinement how;
    if (api_check_keys(ctx, request, "spline", "insert knots subdivide bezier") ||
        api_read_spline(ctx, api_field(request, "spline"), API_TENSOR | API_SLICE, &spline) ||
        read_refinement(ctx, request, api_tensor_of(&spline)->axes, &how)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_tensor finer;
    if (refine(ctx, api_tensor_of(&spline), &how, &finer)) {
        return spl_failure(ctx);
    }
    api_put_with_tensor(call->reply, "spline", &spline, &finer);
    return SPL_OK;
}
