/* Dimension raising: section 4.1 of Pfeifle, Bartels and Goldman, Tensor Product Slices. An added axis has degree 0 and
 * one point, so only the order of the axes moves any data. */
#include "algebra/align.h"

#include <math.h>
#include <string.h>

/* Copies an array in the order of the new axes, along which its points lie `strides` apart. */
static double *reorder(const spl_tensor *shape, const size_t *strides, int axis, const double *from, size_t dimension,
                       double *to) {
    if (axis == shape->axes) {
        return (double *)memcpy(to, from, dimension * sizeof *to) + dimension;
    }
    for (size_t i = 0; i < shape->axis[axis].count; i++) {
        to = reorder(shape, strides, axis + 1, from + i * strides[axis] * dimension, dimension, to);
    }
    return to;
}

static spl_status reorder_array(spl_context *ctx, const spl_tensor *shape, const size_t *strides, int dimension,
                                const double **array) {
    double *reordered = spl_allocate(ctx, spl_tensor_point_count(shape), dimension * sizeof(double));
    if (!reordered) {
        return spl_failure(ctx);
    }
    reorder(shape, strides, 0, *array, (size_t)dimension, reordered);
    *array = reordered;
    return spl_poll(ctx);
}

static spl_status check_places(spl_context *ctx, int count, const int *places, int axes, const spl_interval *domain) {
    if (axes < count || axes > ctx->limits.max_axes) {
        return SPL_REFUSE(ctx, "axes_out_of_range", "/domain", "the result needs %d to %d axes, not %d", count,
                          ctx->limits.max_axes, axes);
    }
    for (int i = 0; i < axes; i++) {
        if (!(domain[i].low < domain[i].high && isfinite(domain[i].high - domain[i].low))) {
            return SPL_REFUSE(ctx, "empty_domain", SPL_TEXT("/domain/%d", i), "[%s, %s] is not a finite [min, max]",
                              SPL_NUMBER(domain[i].low), SPL_NUMBER(domain[i].high));
        }
    }
    bool taken[SPL_MAX_AXES] = {0};
    for (int i = 0; i < count; i++) {
        if (places[i] < 0 || places[i] >= axes || taken[places[i]]) {
            return SPL_REFUSE(ctx, "out_of_range", SPL_TEXT("/axes/%d", i),
                              "axis %d is taken, or not among the result's 0 to %d", places[i], axes - 1);
        }
        taken[places[i]] = true;
    }
    return SPL_OK;
}

/* The result's domain may narrow the spline's own axes, but not widen them. */
static spl_status narrow(spl_context *ctx, const spl_tensor *spline, const int *places, const spl_interval *domain,
                         spl_tensor *out) {
    spl_interval box[SPL_MAX_AXES];
    bool narrower[SPL_MAX_AXES] = {0};
    for (int i = 0; i < spline->axes; i++) {
        spl_interval own = spl_axis_domain(&spline->axis[i]), wanted = domain[places[i]];
        double slack = spl_rounding_slack(own);
        box[i] = (spl_interval){fmax(own.low, wanted.low), fmin(own.high, wanted.high)};
        if (wanted.low < own.low - slack || wanted.high > own.high + slack || !(box[i].low < box[i].high)) {
            return SPL_REFUSE(ctx, "domain_mismatch", SPL_TEXT("/domain/%d", places[i]),
                              "[%s, %s] leaves [%s, %s], the domain of the spline's axis %d", SPL_NUMBER(wanted.low),
                              SPL_NUMBER(wanted.high), SPL_NUMBER(own.low), SPL_NUMBER(own.high), i);
        }
        narrower[i] = box[i].low > own.low + slack || box[i].high < own.high - slack;
    }
    return spl_restrict_axes(ctx, spline, narrower, box, out);
}

spl_status spl_embed(spl_context *ctx, const spl_tensor *spline, const int *places, int axes,
                     const spl_interval *domain, spl_tensor *out) {
    spl_tensor source;
    if (check_places(ctx, spline->axes, places, axes, domain) || spl_tensor_admit(ctx, spline, 4) ||
        narrow(ctx, spline, places, domain, &source)) {
        return spl_failure(ctx);
    }
    spl_tensor result = source;
    result.axes = axes;
    for (int i = 0; i < axes; i++) {
        if (spl_axis_bezier(ctx, 0, domain[i], &result.axis[i])) {
            return spl_failure(ctx);
        }
    }
    size_t strides[SPL_MAX_AXES] = {0}, stride = 1;
    bool in_order = true;
    for (int i = source.axes - 1; i >= 0; stride *= source.axis[i--].count) {
        result.axis[places[i]] = source.axis[i];
        strides[places[i]] = stride;
        in_order &= i == 0 || places[i - 1] < places[i];
    }
    if (!in_order && (reorder_array(ctx, &result, strides, result.dimension, &result.points) ||
                      (result.weights && reorder_array(ctx, &result, strides, 1, &result.weights)))) {
        return spl_failure(ctx);
    }
    *out = result;
    return SPL_OK;
}
