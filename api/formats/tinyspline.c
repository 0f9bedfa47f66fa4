/* tinyspline: to_json() of a curve. Nothing in it says whether the last coordinate is a weight, so the wrapper does. */
#include "api/formats/net.h"
#include "spline/tensor.h"

static spl_status decode(spl_context *ctx, const api_value *data, bool rational, spl_tensor *out) {
    const api_value *points = api_field(data, "control_points");
    int width = 0;
    api_array net = {0};
    if (api_check_keys(ctx, data, "degree dimension control_points knots", "") ||
        api_read_int(ctx, api_field(data, "dimension"), 1 + rational, SPL_MAX_DIMENSION, &width) ||
        api_add_axis(ctx, api_field(data, "degree"), api_field(data, "knots"), out) ||
        api_read_array(ctx, points, &net)) {
        return spl_failure(ctx);
    }
    size_t count = out->axis[0].count;
    if (net.rank != 1 || net.count != count * (size_t)width) {
        return API_REFUSE(ctx, "wrong_shape", points,
                          "the knots call for %zu points of dimension %d in one flat list, not an array of shape %s",
                          count, width, api_shape_text(net.rank, net.shape).text);
    }
    return api_take_net(ctx, points, &net, rational ? API_HOMOGENEOUS : API_PLAIN, out);
}

static spl_status encode(spl_context *ctx, const spl_tensor *spline, api_value *wrapper) {
    spl_tensor theirs = *spline;
    if (spline->weights && spl_tensor_homogenize(ctx, spline, &theirs)) {
        return spl_failure(ctx);
    }
    const spl_axis *axis = &spline->axis[0];
    api_value *data = api_put_object(wrapper, "data");
    api_put_number(data, "degree", axis->degree);
    api_put_number(data, "dimension", theirs.dimension);
    api_put_numbers(data, "control_points", theirs.points, axis->count * (size_t)theirs.dimension);
    api_put_numbers(data, "knots", axis->knots, spl_axis_knot_count(axis));
    return SPL_OK;
}

const api_format api_tinyspline = {
    .name = "tinyspline", .needs_rational = true, .most_axes = 1, .decode = decode, .encode = encode};
