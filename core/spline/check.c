/* What makes a tensor spline valid. */
#include "runtime/finite.h"
#include "spline/tensor.h"

#include <math.h>

spl_status spl_check_knot_order(spl_context *ctx, const double *knots, size_t count) {
    size_t bad = spl_first_non_finite(ctx, knots, count);
    if (bad < count) {
        return SPL_REFUSE(ctx, "not_finite", SPL_TEXT("/%zu", bad), "knot %zu is not a finite number", bad);
    }
    for (size_t i = 1; i < count; i++) {
        if (knots[i] < knots[i - 1]) {
            return SPL_REFUSE(ctx, "knots_decreasing", SPL_TEXT("/%zu", i),
                              "knot %zu (%s) is less than knot %zu (%s); knots must not decrease", i,
                              SPL_NUMBER(knots[i]), i - 1, SPL_NUMBER(knots[i - 1]));
        }
    }
    return SPL_OK;
}

spl_status spl_axis_check_multiplicities(spl_context *ctx, const spl_axis *axis) {
    size_t order = (size_t)axis->degree + 1, count = spl_axis_knot_count(axis);
    size_t starts = axis->periodic ? axis->count : count - order;
    for (size_t i = 0; i < starts; i++) {
        double later = i + order < count ? axis->knots[i + order] : spl_periodic_knot(axis, (ptrdiff_t)(i + order));
        if (later == axis->knots[i]) {
            return SPL_REFUSE(ctx, "multiplicity_too_high", SPL_TEXT("/%zu", i),
                              "knot %s occurs more than %zu times, the most for degree %d", SPL_NUMBER(later), order,
                              axis->degree);
        }
    }
    return SPL_OK;
}

spl_status spl_axis_check(spl_context *ctx, const spl_axis *axis) {
    size_t fewest = axis->periodic ? 1 : (size_t)axis->degree + 1;
    if (axis->count < fewest) {
        return SPL_REFUSE(ctx, "too_few_points", "", "an axis of degree %d needs at least %zu points, not %zu",
                          axis->degree, fewest, axis->count);
    }
    if (spl_check_knot_order(ctx, axis->knots, spl_axis_knot_count(axis))) {
        return spl_failure(ctx);
    }
    spl_interval domain = spl_axis_domain(axis);
    if (domain.low == domain.high) {
        return SPL_REFUSE(ctx, "empty_domain", "", "the domain starts and ends at %s", SPL_NUMBER(domain.low));
    }
    /* A periodic axis is continued over several periods, whose knots must be finite too. */
    double first = axis->knots[0], last = axis->knots[spl_axis_knot_count(axis) - 1];
    if (!isfinite(axis->periodic ? fmax(fabs(first), fabs(last)) * 8 * (axis->degree + 2) : last - first)) {
        return SPL_REFUSE(ctx, "not_finite", "", "knots from %s to %s lie too far apart to compute with",
                          SPL_NUMBER(first), SPL_NUMBER(last));
    }
    return spl_axis_check_multiplicities(ctx, axis);
}

spl_status spl_axis_admit(spl_context *ctx, const spl_axis *axis, double *at) {
    spl_interval domain = spl_axis_domain(axis);
    double slack = spl_rounding_slack(domain);
    if (axis->periodic ? !isfinite(*at) : !(*at >= domain.low - slack && *at <= domain.high + slack)) {
        return SPL_REFUSE(ctx, "outside_domain", "", "%s lies outside the domain [%s, %s]", SPL_NUMBER(*at),
                          SPL_NUMBER(domain.low), SPL_NUMBER(domain.high));
    }
    *at = fmin(fmax(spl_axis_wrap(axis, *at), domain.low), domain.high);
    return SPL_OK;
}

/* The pointer to one control point, nested by axis. */
static spl_text point_pointer(const spl_tensor *spline, const char *field, size_t index) {
    spl_text pointer = {{0}};
    for (int i = spline->axes - 1; i >= 0; i--) {
        pointer = spl_format("/%zu%s", index % spline->axis[i].count, pointer.text);
        index /= spline->axis[i].count;
    }
    return spl_format("/%s%s", field, pointer.text);
}

static spl_status check_net(spl_context *ctx, const spl_tensor *spline) {
    size_t count = spl_tensor_point_count(spline), dimension = (size_t)spline->dimension;
    size_t bad = spl_first_non_finite(ctx, spline->points, count * dimension) / dimension;
    if (bad < count) {
        return SPL_REFUSE(ctx, "not_finite", point_pointer(spline, "points", bad).text,
                          "a coordinate of this point is not a finite number");
    }
    for (size_t i = 0; spline->weights && i < count; i++) {
        if (!(spline->weights[i] > 0 && spline->weights[i] < INFINITY)) {
            return SPL_REFUSE(ctx, "weight_not_positive", point_pointer(spline, "weights", i).text,
                              "this weight is %s; weights must be positive and finite", SPL_NUMBER(spline->weights[i]));
        }
    }
    return SPL_OK;
}

spl_status spl_tensor_check(spl_context *ctx, const spl_tensor *spline) {
    if (spline->axes < 1 || spline->axes > ctx->limits.max_axes) {
        return SPL_REFUSE(ctx, "axes_out_of_range", "/degrees", "a spline has 1 to %d axes, not %d",
                          ctx->limits.max_axes, spline->axes);
    }
    if (spline->dimension < 1 || spline->dimension > SPL_MAX_DIMENSION) {
        return SPL_REFUSE(ctx, "dimension_out_of_range", "/points", "a point has 1 to %d coordinates, not %d",
                          SPL_MAX_DIMENSION, spline->dimension);
    }
    if (!spline->points || spl_tensor_size(spline) > 0x1p56) {
        return SPL_REFUSE(ctx, "wrong_shape", "/points", "the points are missing, or more than any memory holds");
    }
    for (int i = 0; i < spline->axes; i++) {
        const spl_axis *axis = &spline->axis[i];
        if (axis->degree < 0 || axis->degree > ctx->limits.max_degree) {
            return SPL_REFUSE(ctx, "degree_out_of_range", SPL_TEXT("/degrees/%d", i),
                              "a degree is from 0 to %d, not %d", ctx->limits.max_degree, axis->degree);
        }
        if (!axis->knots) {
            return SPL_REFUSE(ctx, "wrong_shape", SPL_TEXT("/knots/%d", i), "axis %d has no knots", i);
        }
        if (spl_axis_check(ctx, axis)) {
            spl_prefix_error(ctx, SPL_TEXT("/knots/%d", i));
            return spl_failure(ctx);
        }
    }
    return check_net(ctx, spline);
}
