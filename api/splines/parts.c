#include "api/splines/parts.h"

#include "spline/axis.h"

#include <string.h>

spl_status api_read_degree(spl_context *ctx, const api_value *value, int *out) {
    if (value->kind == API_NUMBER && (value->number < 0 || value->number > ctx->limits.max_degree)) {
        return API_REFUSE(ctx, "degree_out_of_range", value, "a degree is from 0 to %d, not %s", ctx->limits.max_degree,
                          SPL_NUMBER(value->number));
    }
    return api_read_int(ctx, value, 0, ctx->limits.max_degree, out);
}

static size_t knot_list_count(const api_value *knots) {
    if (knots && knots->kind == API_ARRAY && knots->array.rank > 1) {
        return knots->array.shape[0];
    }
    bool nested = knots && knots->kind == API_LIST && knots->first &&
                  (knots->first->kind == API_ARRAY || knots->first->kind == API_OBJECT);
    return nested ? knots->count : 1;
}

spl_status api_read_degrees(spl_context *ctx, const api_value *value, const api_value *knots, spl_tensor *spline) {
    bool single = value->kind == API_NUMBER || value->kind == API_STRING;
    api_list degrees = {value, knot_list_count(knots)};
    if (!single && api_read_list(ctx, value, &degrees)) {
        return spl_failure(ctx);
    }
    if (degrees.count < 1 || degrees.count > (size_t)ctx->limits.max_axes) {
        return API_REFUSE(ctx, "axes_out_of_range", single && knots ? knots : value,
                          "a spline has 1 to %d axes, not %zu", ctx->limits.max_axes, degrees.count);
    }
    spline->axes = (int)degrees.count;
    for (size_t i = 0; i < degrees.count; i++) {
        if (api_read_degree(ctx, &degrees.items[single ? 0 : i], &spline->axis[i].degree)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status api_read_axis_entries(spl_context *ctx, const api_value *value, int axes, const api_value **entries) {
    api_list list = {0};
    if (api_read_per_axis(ctx, value, axes, &list)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < (size_t)axes; i++) {
        entries[i] = i < list.count && list.items[i].kind != API_NULL ? &list.items[i] : NULL;
    }
    return SPL_OK;
}

void api_put_listed_axes(api_value *object, api_axis_keys keys, const spl_tensor *spline) {
    api_value *degrees = api_put_list(object, keys.degree), *knots = api_put_list(object, keys.knots);
    for (int i = 0; i < spline->axes; i++) {
        api_put_number(degrees, NULL, spline->axis[i].degree);
        api_put_numbers(knots, NULL, spline->axis[i].knots, spl_axis_knot_count(&spline->axis[i]));
    }
}

spl_status api_read_knots(spl_context *ctx, const api_value *value, spl_numbers *out) {
    if (value->kind == API_NUMBER || value->kind == API_NULL) {
        return api_refuse_type(ctx, value, "a list of knots");
    }
    if (api_read_numbers(ctx, value, out)) {
        return spl_failure(ctx);
    }
    return spl_check_knot_order(ctx, out->values, out->count) ? api_blame(ctx, value) : SPL_OK;
}

spl_status api_uniform_knots(spl_context *ctx, const api_value *points, spl_axis *axis) {
    size_t repeats = axis->periodic ? 0 : (size_t)axis->degree;
    if (axis->count <= repeats) {
        return API_REFUSE(ctx, "too_few_points", points, "an axis of degree %d needs at least %zu points, not %zu",
                          axis->degree, repeats + 1, axis->count);
    }
    size_t spans = axis->count - repeats;
    double *knots = SPL_NEW(ctx, double, spans + 1 + 2 * repeats);
    if (!knots) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < repeats; i++) {
        knots[i] = 0;
        knots[repeats + spans + 1 + i] = 1;
    }
    for (size_t i = 0; i <= spans; i++) {
        knots[repeats + i] = (double)i / (double)spans;
    }
    axis->knots = knots;
    return SPL_OK;
}

spl_status api_check_weights(spl_context *ctx, const api_value *value, const api_array *array, size_t stride) {
    for (size_t i = stride - 1; i < array->count; i += stride) {
        if (!(array->values[i] > 0)) {
            return SPL_REFUSE(ctx, "weight_not_positive", api_number_pointer(value, array, i).text,
                              "weight %zu is %s; weights must be positive", i / stride, SPL_NUMBER(array->values[i]));
        }
    }
    return SPL_OK;
}

void api_net_shape(const spl_tensor *spline, size_t shape[SPL_MAX_AXES + 1]) {
    for (int i = 0; i < spline->axes; i++) {
        shape[i] = spline->axis[i].count;
    }
    shape[spline->axes] = (size_t)spline->dimension;
}

spl_status api_read_weights(spl_context *ctx, const api_value *value, spl_tensor *spline) {
    api_array weights = {0};
    if (!value || api_read_array(ctx, value, &weights)) {
        return value ? spl_failure(ctx) : SPL_OK;
    }
    size_t shape[SPL_MAX_AXES + 1], count = spl_tensor_point_count(spline);
    api_net_shape(spline, shape);
    bool flat = weights.rank > 0 && weights.shape[0] == count;
    bool nested =
        weights.rank >= spline->axes && memcmp(weights.shape, shape, (size_t)spline->axes * sizeof *shape) == 0;
    if (weights.count != count || !(flat || nested)) {
        return API_REFUSE(ctx, "wrong_shape", value, "expected one weight per point, in shape %s, not %s",
                          api_shape_text(spline->axes, shape).text, api_shape_text(weights.rank, weights.shape).text);
    }
    spline->weights = weights.values;
    return api_check_weights(ctx, value, &weights, 1);
}

spl_status api_set_dimension(spl_context *ctx, const api_value *points, size_t dimension, spl_tensor *spline) {
    if (dimension < 1 || dimension > SPL_MAX_DIMENSION) {
        return API_REFUSE(ctx, "dimension_out_of_range", points, "a point has 1 to %d coordinates, not %zu",
                          SPL_MAX_DIMENSION, dimension);
    }
    spline->dimension = (int)dimension;
    return SPL_OK;
}
