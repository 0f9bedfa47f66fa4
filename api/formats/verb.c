/* verb-nurbs: what asNurbs() returns, or a stringified curve or surface with that in `_data`. */
#include "api/formats/net.h"
#include "spline/tensor.h"

static const api_axis_keys keys[] = {
    {"degree", "knots"}, {"degreeU", "knotsU"}, {"degreeV", "knotsV"}, {"degreeW", "knotsW"}};

static spl_status decode(spl_context *ctx, const api_value *data, bool rational, spl_tensor *out) {
    (void)rational;
    data = api_field(data, "_data") ? api_field(data, "_data") : data;
    const api_value *points = api_field(data, "controlPoints");
    api_array net = {0};
    if (api_check_keys(ctx, data, "controlPoints", "degree knots degreeU degreeV degreeW knotsU knotsV knotsW") ||
        api_read_keyed_axes(ctx, data, keys, out) || api_read_nested_net(ctx, points, out, &net)) {
        return spl_failure(ctx);
    }
    return api_take_net(ctx, points, &net, API_HOMOGENEOUS, out);
}

static spl_status encode(spl_context *ctx, const spl_tensor *spline, api_value *wrapper) {
    spl_tensor homogeneous;
    if (spl_tensor_homogenize(ctx, spline, &homogeneous)) {
        return spl_failure(ctx);
    }
    size_t shape[SPL_MAX_AXES + 1];
    api_net_shape(&homogeneous, shape);
    api_value *data = api_put_object(wrapper, "data");
    api_put_keyed_axes(data, keys, spline);
    api_put_array(data, "controlPoints", homogeneous.points, spline->axes + 1, shape);
    return SPL_OK;
}

const api_format api_verb = {.name = "verb", .most_axes = 3, .least_degree = 1, .decode = decode, .encode = encode};
