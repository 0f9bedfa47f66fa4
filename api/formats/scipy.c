/* SciPy: {t, c, k} of a BSpline or an NdBSpline, and FITPACK's lists [t, c, k] and [tx, ty, c, kx, ky]. */
#include "api/formats/net.h"

/* FITPACK pads a curve's coefficients to the length of its knots. */
static bool holds_curve(const spl_tensor *curve, size_t length) {
    return length >= curve->axis[0].count && length <= spl_axis_knot_count(&curve->axis[0]);
}

static spl_status refuse_coefficients(spl_context *ctx, const api_value *c, const api_array *net,
                                      const spl_tensor *spline) {
    size_t counts[SPL_MAX_AXES + 1];
    api_net_shape(spline, counts);
    return API_REFUSE(ctx, "wrong_shape", c, "the knots call for %s coefficients, not an array of shape %s",
                      api_shape_text(spline->axes, counts).text, api_shape_text(net->rank, net->shape).text);
}

/* c[i]…[coordinate], or without the last for scalars. */
static spl_status take_by_point(spl_context *ctx, const api_value *c, const api_array *net, spl_tensor *out) {
    bool fits = net->rank == out->axes || net->rank == out->axes + 1;
    for (int i = 0; fits && i < out->axes; i++) {
        fits = out->axes == 1 ? holds_curve(out, net->shape[0]) : net->shape[i] == out->axis[i].count;
    }
    if (!fits) {
        return refuse_coefficients(ctx, c, net, out);
    }
    out->points = net->values;
    return api_set_dimension(ctx, c, net->rank > out->axes ? net->shape[out->axes] : 1, out);
}

/* splprep's c[coordinate][i]. */
static spl_status take_by_coordinate(spl_context *ctx, const api_value *c, const api_array *net, spl_tensor *out) {
    size_t count = out->axis[0].count, dimension = net->shape[0];
    double *points = api_set_dimension(ctx, c, dimension, out) ? NULL : SPL_NEW(ctx, double, count *dimension);
    for (size_t i = 0; points && i < count * dimension; i++) {
        points[i] = net->values[i % dimension * net->shape[1] + i / dimension];
    }
    out->points = points;
    return points ? SPL_OK : spl_failure(ctx);
}

static spl_status decode_curve_list(spl_context *ctx, const api_value *tck, spl_tensor *out) {
    api_array net = {0};
    if (api_add_axis(ctx, &tck[2], &tck[0], out) || api_read_array(ctx, &tck[1], &net)) {
        return spl_failure(ctx);
    }
    /* BSpline.tck has its points the other way round, and is read so where splprep could not have made it. */
    bool by_coordinate = net.rank == 2 && (net.shape[1] == out->axis[0].count ||
                                           (holds_curve(out, net.shape[1]) && net.shape[0] != out->axis[0].count));
    return by_coordinate ? take_by_coordinate(ctx, &tck[1], &net, out) : take_by_point(ctx, &tck[1], &net, out);
}

static spl_status decode_surface_list(spl_context *ctx, const api_value *tck, spl_tensor *out) {
    api_array net = {0};
    if (api_add_axis(ctx, &tck[3], &tck[0], out) || api_add_axis(ctx, &tck[4], &tck[1], out) ||
        api_read_array(ctx, &tck[2], &net)) {
        return spl_failure(ctx);
    }
    if (net.rank != 1 || net.count != spl_tensor_point_count(out)) {
        return refuse_coefficients(ctx, &tck[2], &net, out);
    }
    return api_take_net(ctx, &tck[2], &net, API_PLAIN, out);
}

static spl_status decode_object(spl_context *ctx, const api_value *data, spl_tensor *out) {
    const api_value *c = api_field(data, "c");
    api_array net = {0};
    if (api_check_keys(ctx, data, "t c k", "extrapolate axis") ||
        api_read_listed_axes(ctx, api_field(data, "k"), api_field(data, "t"), out) || api_read_array(ctx, c, &net)) {
        return spl_failure(ctx);
    }
    return take_by_point(ctx, c, &net, out);
}

static spl_status decode(spl_context *ctx, const api_value *data, bool rational, spl_tensor *out) {
    (void)rational;
    if (data->kind == API_OBJECT) {
        return decode_object(ctx, data, out);
    }
    api_list list = {0};
    if (api_read_list(ctx, data, &list)) {
        return spl_failure(ctx);
    }
    if (list.count == 3 || list.count == 5) {
        return (list.count == 3 ? decode_curve_list : decode_surface_list)(ctx, list.items, out);
    }
    return API_REFUSE(ctx, "wrong_shape", data, "expected [t, c, k] or [tx, ty, c, kx, ky], not a list of %zu%s",
                      list.count, list.count == 2 ? "; splprep returns (tck, u), so send its first part" : "");
}

static void put_surface_list(api_value *list, const spl_tensor *spline) {
    for (int i = 0; i < 2; i++) {
        api_put_numbers(list, NULL, spline->axis[i].knots, spl_axis_knot_count(&spline->axis[i]));
    }
    api_put_numbers(list, NULL, spline->points, spl_tensor_point_count(spline));
    for (int i = 0; i < 2; i++) {
        api_put_number(list, NULL, spline->axis[i].degree);
    }
}

static spl_status encode(spl_context *ctx, const spl_tensor *spline, api_value *wrapper) {
    if (spline->weights) {
        return SPL_REFUSE(ctx, "not_exportable", "/spline", "this spline is rational, and SciPy has no weights");
    }
    if (spline->axes == 2 && spline->dimension == 1) {
        put_surface_list(api_put_list(wrapper, "data"), spline);
        return SPL_OK;
    }
    api_value *data = api_put_object(wrapper, "data");
    if (spline->axes == 1) {
        api_put_number(data, "k", spline->axis[0].degree);
        api_put_numbers(data, "t", spline->axis[0].knots, spl_axis_knot_count(&spline->axis[0]));
    } else {
        api_put_listed_axes(data, (api_axis_keys){"k", "t"}, spline);
    }
    size_t shape[SPL_MAX_AXES + 1];
    api_net_shape(spline, shape);
    api_put_array(data, "c", spline->points, spline->axes + (spline->dimension > 1), shape);
    return SPL_OK;
}

const api_format api_scipy = {.name = "scipy", .most_axes = SPL_MAX_AXES, .decode = decode, .encode = encode};
