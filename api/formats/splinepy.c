/* splinepy: todict(), an exported file, or one item of its `SplineList`. A Bézier spline has no knots. */
#include "api/formats/net.h"

/* The first axis runs fastest. */
static void reverse_axes(int axes, int *order) {
    for (int i = 0; i < axes; i++) {
        order[i] = axes - 1 - i;
    }
}

static spl_status decode(spl_context *ctx, const api_value *data, bool rational, spl_tensor *out) {
    (void)rational;
    const api_value *points = api_field(data, "control_points");
    api_array net = {0};
    if (api_check_keys(ctx, data, "degrees control_points", "knot_vectors weights SplineType SplineID dim para_dim") ||
        api_read_listed_axes(ctx, api_field(data, "degrees"), api_field(data, "knot_vectors"), out) ||
        api_read_listed_net(ctx, points, out, &net) || api_take_net(ctx, points, &net, API_PLAIN, out) ||
        api_read_weights(ctx, api_field(data, "weights"), out)) {
        return spl_failure(ctx);
    }
    int order[SPL_MAX_AXES];
    reverse_axes(out->axes, order);
    return api_reorder_from(ctx, order, out);
}

static spl_status encode(spl_context *ctx, const spl_tensor *spline, api_value *wrapper) {
    spl_tensor theirs = *spline;
    int order[SPL_MAX_AXES];
    reverse_axes(spline->axes, order);
    if (api_reorder_to(ctx, order, &theirs)) {
        return spl_failure(ctx);
    }
    size_t count = spl_tensor_point_count(spline);
    api_value *data = api_put_object(wrapper, "data");
    api_put_listed_axes(data, (api_axis_keys){"degrees", "knot_vectors"}, spline);
    api_put_array(data, "control_points", theirs.points, API_SHAPE(count, (size_t)spline->dimension));
    if (theirs.weights) {
        api_put_array(data, "weights", theirs.weights, API_SHAPE(count, 1));
    }
    return SPL_OK;
}

const api_format api_splinepy = {
    .name = "splinepy", .file_list = "/SplineList", .most_axes = SPL_MAX_AXES, .decode = decode, .encode = encode};
