/* The sampler of tensor splines. It reads the control points where they are, so it costs next to nothing to make. */
#include "evaluate/tensor.h"

#include "spline/tensor.h"

#include <math.h>

static bool contains(const spl_sampler *sampler, const double *at) {
    const spl_net *net = sampler->data;
    for (int axis = 0; axis < sampler->variables; axis++) {
        spl_interval domain = sampler->box[axis];
        double miss = fmax(domain.low - at[axis], at[axis] - domain.high);
        if (!net->given[axis].periodic && miss > 0 && miss > spl_rounding_slack(domain)) {
            return false;
        }
    }
    return true;
}

static spl_status sample(spl_context *ctx, const spl_sampler *sampler, const spl_batch *batch) {
    const spl_net *net = sampler->data;
    spl_mark mark = spl_take_mark(ctx);
    spl_terms terms;
    if (batch->order_count > 0 && (spl_terms_plan(ctx, &net->spline, batch->orders, batch->order_count, &terms) ||
                                   SPL_DISPATCH(ctx, spl_sample_scattered)(ctx, net, &terms, batch))) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

static void stride(const spl_sampler *sampler, const double *at, double *steps) {
    const spl_net *net = sampler->data;
    for (int v = 0; v < sampler->variables; v++) {
        const spl_axis *axis = &net->spline.axis[v];
        double wrapped = spl_axis_wrap(&net->given[v], at[v]);
        const double *span = axis->knots + spl_axis_span(axis, wrapped);
        double width = span[1] - span[0];
        bool at_end = span[1] - wrapped < 1e-3 * width; /* a limit must not look through a pole just ahead */
        steps[v] = (at_end ? -width : width) / (axis->degree > 0 ? axis->degree : 1);
    }
}

spl_status spl_tensor_sampler(spl_context *ctx, const spl_tensor *spline, size_t expected, spl_sampler *out) {
    spl_net *net = SPL_NEW(ctx, spl_net, 1);
    if (!net || spl_tensor_unroll(ctx, spline, &net->spline) || spl_tame_weights(ctx, &net->spline)) {
        return spl_failure(ctx);
    }
    *out = (spl_sampler){.variables = spline->axes,
                         .dimension = spline->dimension,
                         .data = net,
                         .contains = contains,
                         .sample = sample,
                         .fills_box = true,
                         .stride = stride,
                         .plan_grid = spl_plan_lines};
    double window = spline->dimension + (spline->weights != NULL);
    for (int axis = 0; axis < spline->axes; axis++) {
        int degree = spline->axis[axis].degree;
        net->given[axis] = spline->axis[axis];
        out->box[axis] = spl_axis_domain(&spline->axis[axis]);
        out->degree += degree;
        out->work += degree * (degree + 1) + 4;
        window *= degree + 1;
        if (spl_locator_make(ctx, &net->spline.axis[axis], expected, &net->locator[axis])) {
            return spl_failure(ctx);
        }
    }
    out->work += window;
    return SPL_OK;
}
