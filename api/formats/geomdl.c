/* geomdl (NURBS-Python): a file from export_json, or one item of its `shape.data`. */
#include "api/formats/net.h"

static const api_axis_keys keys[] = {
    {"degree", "knotvector"}, {"degree_u", "knotvector_u"}, {"degree_v", "knotvector_v"}, {"degree_w", "knotvector_w"}};
static const char *const size_keys[] = {"size_u", "size_v", "size_w"};

/* A volume's points run through v fastest, then u, then w. */
static const int volume_order[] = {2, 0, 1};

static spl_status check_item(spl_context *ctx, const api_value *item) {
    const api_value *trims = api_field(item, "trims");
    if (trims) {
        return API_REFUSE(ctx, "unsupported_trims", trims, "surfaces cannot be trimmed; remove this for the whole one");
    }
    return api_check_keys(ctx, item, "control_points",
                          "degree knotvector degree_u degree_v degree_w knotvector_u knotvector_v knotvector_w size_u "
                          "size_v size_w type rational dimension delta name id reversed");
}

static spl_status check_sizes(spl_context *ctx, const api_value *item, const spl_tensor *spline) {
    for (int i = 0; i < spline->axes && i < 3; i++) {
        size_t size = spline->axis[i].count;
        if (api_read_size(ctx, api_field(item, size_keys[i]), 0, &size)) {
            return spl_failure(ctx);
        }
        if (size != spline->axis[i].count) {
            return API_REFUSE(ctx, "knot_count_mismatch", api_field(item, size_keys[i]),
                              "the knots call for %zu points on this axis, not %zu", spline->axis[i].count, size);
        }
    }
    return SPL_OK;
}

static spl_status decode(spl_context *ctx, const api_value *data, bool rational, spl_tensor *out) {
    (void)rational;
    const api_value *control = api_field(data, "control_points"), *points = api_field(control, "points");
    api_array net = {0};
    if (check_item(ctx, data) || api_check_keys(ctx, control, "points", "weights") ||
        api_read_keyed_axes(ctx, data, keys, out) || check_sizes(ctx, data, out) ||
        api_read_listed_net(ctx, points, out, &net) || api_take_net(ctx, points, &net, API_PLAIN, out) ||
        api_read_weights(ctx, api_field(control, "weights"), out)) {
        return spl_failure(ctx);
    }
    return out->axes == 3 ? api_reorder_from(ctx, volume_order, out) : SPL_OK;
}

static spl_status encode(spl_context *ctx, const spl_tensor *spline, api_value *wrapper) {
    static const char *const types[] = {"curve", "surface", "volume"};
    spl_tensor theirs = *spline;
    if (api_pad_points(ctx, spline->axes == 3 ? 3 : 2, &theirs) ||
        (spline->axes == 3 && api_reorder_to(ctx, volume_order, &theirs))) {
        return spl_failure(ctx);
    }
    api_value *shape = api_put_object(api_put_object(wrapper, "data"), "shape");
    api_put_string(shape, "type", types[spline->axes - 1]);
    api_put_number(shape, "count", 1);
    api_value *item = api_put_object(api_put_list(shape, "data"), NULL);
    api_put_string(item, "type", "spline");
    api_put_bool(item, "rational", spline->weights != NULL);
    api_put_number(item, "dimension", theirs.dimension);
    api_put_keyed_axes(item, keys, spline);
    for (int i = 0; spline->axes > 1 && i < spline->axes && i < 3; i++) {
        api_put_number(item, size_keys[i], (double)spline->axis[i].count);
    }
    api_value *control = api_put_object(item, "control_points");
    size_t count = spl_tensor_point_count(spline);
    api_put_array(control, "points", theirs.points, API_SHAPE(count, (size_t)theirs.dimension));
    if (theirs.weights) {
        api_put_numbers(control, "weights", theirs.weights, count);
    }
    return SPL_OK;
}

const api_format api_geomdl = {.name = "geomdl",
                               .file_list = "/shape/data",
                               .most_axes = 3,
                               .least_degree = 1,
                               .decode = decode,
                               .encode = encode};
