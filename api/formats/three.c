/* three.js: NURBSCurve.toJSON(), or a stringified NURBSSurface or NURBSVolume. */
#include "api/formats/net.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static const api_axis_keys keys[] = {
    {"degree", "knots"}, {"degree1", "knots1"}, {"degree2", "knots2"}, {"degree3", "knots3"}};

/* A curve runs between two of its knots. As in three.js, an `endKnot` of 0 means the last. */
static spl_status trim_curve(spl_context *ctx, const api_value *data, spl_tensor *curve) {
    const spl_axis *axis = &curve->axis[0];
    int last = (int)fmin((double)spl_axis_knot_count(axis) - 1, INT_MAX), start = 0, end = 0;
    if (api_read_int(ctx, api_field(data, "startKnot"), 0, last, &start) ||
        api_read_int(ctx, api_field(data, "endKnot"), 0, last, &end)) {
        return spl_failure(ctx);
    }
    spl_interval domain = spl_axis_domain(axis);
    spl_interval part = {fmax(domain.low, axis->knots[start]), fmin(domain.high, axis->knots[end > 0 ? end : last])};
    if (part.low >= part.high) {
        return API_REFUSE(ctx, "empty_domain", data, "nothing of the curve lies between startKnot and endKnot");
    }
    return part.low == domain.low && part.high == domain.high ? SPL_OK : spl_restrict(ctx, curve, &part, curve);
}

static spl_status decode(spl_context *ctx, const api_value *data, bool rational, spl_tensor *out) {
    (void)rational;
    const api_value *points = api_field(data, "controlPoints");
    api_array net = {0};
    if (api_check_keys(ctx, data, "controlPoints",
                       "degree knots startKnot endKnot degree1 degree2 degree3 knots1 knots2 knots3 metadata type "
                       "arcLengthDivisions") ||
        api_read_keyed_axes(ctx, data, keys, out) || api_read_nested_net(ctx, points, out, &net)) {
        return spl_failure(ctx);
    }
    size_t width = net.shape[out->axes];
    if (width < 2 || width > 4) {
        return API_REFUSE(ctx, "wrong_shape", points, "a three.js point is [x, y, z, w], not %zu numbers", width);
    }
    if (api_take_net(ctx, points, &net, width == 4 ? API_WEIGHT_LAST : API_PLAIN, out)) {
        return spl_failure(ctx);
    }
    return out->axes == 1 ? trim_curve(ctx, data, out) : SPL_OK;
}

/* [count][4], or NULL on failure. */
static double *vector4s_of(spl_context *ctx, const spl_tensor *spline) {
    size_t count = spl_tensor_point_count(spline), dimension = (size_t)spline->dimension;
    double *points = SPL_NEW_ZEROED(ctx, double, 4 * count);
    for (size_t i = 0; points && i < count; i++) {
        memcpy(points + 4 * i, spline->points + dimension * i, dimension * sizeof *points);
        points[4 * i + 3] = spline->weights ? spline->weights[i] : 1;
    }
    return points;
}

static spl_status encode(spl_context *ctx, const spl_tensor *spline, api_value *wrapper) {
    if (spline->dimension > 3) {
        return SPL_REFUSE(ctx, "not_exportable", "/spline", "these points have %d coordinates, and three takes 3",
                          spline->dimension);
    }
    const double *points = vector4s_of(ctx, spline);
    if (!points) {
        return spl_failure(ctx);
    }
    size_t shape[SPL_MAX_AXES + 1];
    api_net_shape(spline, shape);
    shape[spline->axes] = 4;
    api_value *data = api_put_object(wrapper, "data");
    api_put_keyed_axes(data, keys, spline);

    /* fromJSON takes a curve's points as lists. The other two have only constructors, which take objects. */
    (spline->axes == 1 ? api_put_array : api_put_named_points)(data, "controlPoints", points, spline->axes + 1, shape);
    if (spline->axes == 1) {
        api_put_number(data, "startKnot", 0);
        api_put_number(data, "endKnot", (double)spl_axis_knot_count(&spline->axis[0]) - 1);
        api_put_number(data, "arcLengthDivisions", 200); /* three's default, which fromJSON would overwrite */
    }
    return SPL_OK;
}

const api_format api_three = {.name = "three", .most_axes = 3, .least_degree = 1, .decode = decode, .encode = encode};
