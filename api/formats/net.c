#include "api/formats/net.h"

#include "spline/tensor.h"

#include <string.h>

/* ---- Axes */

static spl_status read_axis_knots(spl_context *ctx, const api_value *knots, spl_axis *axis) {
    size_t order = (size_t)axis->degree + 1;
    spl_numbers list = {0};
    if (!knots) {
        return spl_axis_bezier(ctx, axis->degree, (spl_interval){0, 1}, axis);
    }
    if (api_read_knots(ctx, knots, &list)) {
        return spl_failure(ctx);
    }
    if (list.count < 2 * order) {
        return API_REFUSE(ctx, "knot_count_mismatch", knots, "degree %d needs at least %zu knots, not %zu",
                          axis->degree, 2 * order, list.count);
    }
    axis->count = list.count - order;
    axis->knots = list.values;
    return spl_axis_check(ctx, axis) ? api_blame(ctx, knots) : SPL_OK;
}

spl_status api_add_axis(spl_context *ctx, const api_value *degree, const api_value *knots, spl_tensor *spline) {
    if (spline->axes == ctx->limits.max_axes) {
        return API_REFUSE(ctx, "axes_out_of_range", degree, "a spline has at most %d axes", ctx->limits.max_axes);
    }
    spl_axis *axis = &spline->axis[spline->axes++];
    return api_read_degree(ctx, degree, &axis->degree) ? spl_failure(ctx) : read_axis_knots(ctx, knots, axis);
}

spl_status api_read_listed_axes(spl_context *ctx, const api_value *degrees, const api_value *knots,
                                spl_tensor *spline) {
    const api_value *lists[SPL_MAX_AXES];
    if (api_read_degrees(ctx, degrees, knots, spline) || api_read_axis_entries(ctx, knots, spline->axes, lists)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < spline->axes; i++) {
        if (read_axis_knots(ctx, lists[i], &spline->axis[i])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status api_read_keyed_axes(spl_context *ctx, const api_value *object, const api_axis_keys keys[4],
                               spl_tensor *spline) {
    bool surface = api_field(object, keys[1].degree) || api_field(object, keys[1].knots);
    bool volume = api_field(object, keys[3].degree) || api_field(object, keys[3].knots);
    int first = surface || volume, last = first + first + volume;
    for (int i = first; i <= last; i++) {
        if (api_require_keys(ctx, object, keys[i].degree) || api_require_keys(ctx, object, keys[i].knots) ||
            api_add_axis(ctx, api_field(object, keys[i].degree), api_field(object, keys[i].knots), spline)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

void api_put_keyed_axes(api_value *object, const api_axis_keys keys[4], const spl_tensor *spline) {
    for (int i = 0; i < spline->axes; i++) {
        const api_axis_keys *own = &keys[i + (spline->axes > 1)];
        api_put_number(object, own->degree, spline->axis[i].degree);
        api_put_numbers(object, own->knots, spline->axis[i].knots, spl_axis_knot_count(&spline->axis[i]));
    }
}

/* ---- Points */

static spl_status refuse_net(spl_context *ctx, const api_value *value, const spl_tensor *spline, const api_array *net,
                             const char *arrangement) {
    size_t counts[SPL_MAX_AXES + 1];
    api_net_shape(spline, counts);
    return API_REFUSE(ctx, "wrong_shape", value, "the knots call for %s points, %s, not an array of shape %s",
                      api_shape_text(spline->axes, counts).text, arrangement,
                      api_shape_text(net->rank, net->shape).text);
}

spl_status api_read_nested_net(spl_context *ctx, const api_value *value, const spl_tensor *spline, api_array *out) {
    if (api_read_weighted_array(ctx, value, out)) {
        return spl_failure(ctx);
    }
    bool fits = out->rank == spline->axes + 1;
    for (int i = 0; fits && i < spline->axes; i++) {
        fits = out->shape[i] == spline->axis[i].count;
    }
    return fits ? SPL_OK : refuse_net(ctx, value, spline, out, "nested by axis");
}

spl_status api_read_listed_net(spl_context *ctx, const api_value *value, const spl_tensor *spline, api_array *out) {
    if (api_read_array(ctx, value, out)) {
        return spl_failure(ctx);
    }
    spl_tensor scalar = *spline;
    scalar.dimension = 1;
    bool fits = out->rank == 2 && (double)out->shape[0] == spl_tensor_size(&scalar);
    return fits ? SPL_OK : refuse_net(ctx, value, spline, out, "in one list");
}

static spl_status split_off_weights(spl_context *ctx, const double *net, size_t count, size_t dimension,
                                    double **points, double **weights) {
    *points = SPL_NEW(ctx, double, count *dimension);
    *weights = *points ? SPL_NEW(ctx, double, count) : NULL;
    for (size_t i = 0; *weights && i < count; i++, net += dimension + 1) {
        memcpy(*points + i * dimension, net, dimension * sizeof *net);
        (*weights)[i] = net[dimension];
    }
    return *weights ? SPL_OK : spl_failure(ctx);
}

spl_status api_take_net(spl_context *ctx, const api_value *value, const api_array *net, api_point_form form,
                        spl_tensor *spline) {
    size_t count = spl_tensor_point_count(spline), width = net->count / count;
    if (api_set_dimension(ctx, value, width - (form != API_PLAIN && width > 0), spline)) {
        return spl_failure(ctx);
    }
    spline->points = net->values;
    if (form == API_PLAIN) {
        return SPL_OK;
    }
    double *points = NULL, *weights = NULL;
    if (api_check_weights(ctx, value, net, width)) {
        return spl_failure(ctx);
    }
    if (form == API_HOMOGENEOUS ? spl_project(ctx, net->values, count, spline->dimension, &points, &weights)
                                : split_off_weights(ctx, net->values, count, width - 1, &points, &weights)) {
        return api_blame(ctx, value);
    }
    spline->points = points;
    spline->weights = weights;
    return SPL_OK;
}

spl_status api_pad_points(spl_context *ctx, int dimension, spl_tensor *spline) {
    if (spline->dimension >= dimension) {
        return SPL_OK;
    }
    size_t count = spl_tensor_point_count(spline), old = (size_t)spline->dimension;
    double *points = SPL_NEW_ZEROED(ctx, double, count *(size_t)dimension);
    if (!points) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        memcpy(points + i * (size_t)dimension, spline->points + i * old, old * sizeof *points);
    }
    spline->points = points;
    spline->dimension = dimension;
    return SPL_OK;
}

/* Where our point `index` is in their list. */
static size_t their_index(const spl_tensor *spline, const size_t *strides, size_t index) {
    size_t theirs = 0;
    for (int i = spline->axes - 1; i >= 0; i--) {
        theirs += index % spline->axis[i].count * strides[i];
        index /= spline->axis[i].count;
    }
    return theirs;
}

static spl_status reorder(spl_context *ctx, const int *order, bool outward, spl_tensor *spline) {
    size_t strides[SPL_MAX_AXES] = {0}, count = 1, dimension = (size_t)spline->dimension;
    for (int i = spline->axes - 1; i >= 0; i--) {
        strides[order[i]] = count;
        count *= spline->axis[order[i]].count;
    }
    double *points = SPL_NEW(ctx, double, count *(dimension + (spline->weights != NULL)));
    if (!points) {
        return spl_failure(ctx);
    }
    double *weights = spline->weights ? points + count * dimension : NULL;
    for (size_t ours = 0; ours < count; ours++) {
        size_t theirs = their_index(spline, strides, ours), to = outward ? theirs : ours,
               from = outward ? ours : theirs;
        memcpy(points + to * dimension, spline->points + from * dimension, dimension * sizeof *points);
        if (weights) {
            weights[to] = spline->weights[from];
        }
        if (spl_spend(ctx, 10.0 * spline->axes + (double)dimension)) {
            return spl_failure(ctx);
        }
    }
    spline->points = points;
    spline->weights = weights;
    return SPL_OK;
}

spl_status api_reorder_from(spl_context *ctx, const int *order, spl_tensor *spline) {
    return reorder(ctx, order, false, spline);
}

spl_status api_reorder_to(spl_context *ctx, const int *order, spl_tensor *spline) {
    return reorder(ctx, order, true, spline);
}
