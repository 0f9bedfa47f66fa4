/* Derivatives as splines: differences of points, and for rational splines the quotient rule. */
#include "algebra/align.h"
#include "runtime/parallel.h"

#include <string.h>

/* The derivative's axis drops both outer knots, and one of each jump's. Row j subtracts point first[j] from the next.
 */
static spl_status lower_axis(spl_context *ctx, const spl_axis *axis, spl_axis *lowered, size_t **first) {
    size_t degree = (size_t)axis->degree, rows = 0;
    double *knots = SPL_NEW(ctx, double, axis->count + degree);
    *first = knots ? SPL_NEW(ctx, size_t, axis->count) : NULL;
    if (!*first) {
        return spl_failure(ctx);
    }
    for (size_t i = 1; i < axis->count; i++) {
        if (axis->knots[i] < axis->knots[i + degree]) {
            knots[rows] = axis->knots[i];
            (*first)[rows++] = i - 1;
        }
    }
    memcpy(knots + rows, axis->knots + axis->count, degree * sizeof *knots);
    *lowered = (spl_axis){axis->degree - 1, rows, knots, false};
    return SPL_OK;
}

typedef struct differences {
    const spl_axis *axis;
    const size_t *first;
    size_t rows, inner;
    const double *in;
    double *out;
} differences;

/* Not a band: subtracting before scaling keeps the digits of a shape far from the origin. */
static spl_status difference_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const differences *job = data;
    const double *knots = job->axis->knots + 1;
    size_t inner = job->inner;
    for (size_t item = begin; item < end; item++) {
        size_t i = job->first[item % job->rows];
        double scale = job->axis->degree / (knots[i + (size_t)job->axis->degree] - knots[i]);
        const double *from = job->in + (item / job->rows * job->axis->count + i) * inner;
        for (size_t c = 0; c < inner; c++) {
            job->out[item * inner + c] = (from[inner + c] - from[c]) * scale;
        }
    }
    return spl_require_finite(ctx, job->out + begin * inner, (end - begin) * inner);
}

/* Once along one clamped axis of a polynomial spline. */
static spl_status differentiate(spl_context *ctx, const spl_tensor *spline, int axis, spl_tensor *out) {
    spl_tensor result = *spline;
    const spl_axis *old = &spline->axis[axis];
    size_t *first = NULL;
    if (old->degree == 0 ? spl_axis_bezier(ctx, 0, spl_axis_domain(old), &result.axis[axis])
                         : lower_axis(ctx, old, &result.axis[axis], &first)) {
        return spl_failure(ctx);
    }
    size_t size = (size_t)spl_tensor_size(&result), inner = (size_t)result.dimension;
    for (int i = axis + 1; i < result.axes; i++) {
        inner *= result.axis[i].count;
    }
    double *points = first ? SPL_NEW(ctx, double, size) : SPL_NEW_ZEROED(ctx, double, size);
    differences job = {old, first, result.axis[axis].count, inner, spline->points, points};
    if (!points || (first && spl_parallel_for(ctx, size / inner, 4.0 * (double)inner + 20, difference_range, &job))) {
        return spl_failure(ctx);
    }
    result.points = points;
    *out = result;
    return SPL_OK;
}

static spl_status polynomial_derivative(spl_context *ctx, spl_tensor *spline, const int *orders) {
    for (int axis = 0; axis < spline->axes; axis++) {
        int steps = orders[axis] <= spline->axis[axis].degree ? orders[axis] : spline->axis[axis].degree + 1;
        if (spl_tensor_admit(ctx, spline, 4.0 * steps)) {
            return spl_failure(ctx);
        }
        for (int step = 0; step < steps; step++) {
            if (differentiate(ctx, spline, axis, spline)) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}

/* The numerator is taken about the first point, which no derivative notices, so that nothing large cancels later. */
static spl_status split_fraction(spl_context *ctx, const spl_tensor *spline, spl_tensor *numerator,
                                 spl_tensor *denominator) {
    size_t dimension = (size_t)spline->dimension, count = spl_tensor_point_count(spline);
    double *points = SPL_NEW(ctx, double, count *dimension);
    if (!points) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t c = 0; c < dimension; c++) {
            points[i * dimension + c] = spline->weights[i] * (spline->points[i * dimension + c] - spline->points[c]);
        }
    }
    *numerator = *denominator = *spline;
    numerator->points = points;
    denominator->points = spline->weights;
    denominator->dimension = 1;
    numerator->weights = denominator->weights = NULL;
    return SPL_OK;
}

static spl_status join_fraction(spl_context *ctx, spl_tensor *numerator, spl_tensor *denominator, spl_tensor *out) {
    if (spl_unify(ctx, numerator, denominator)) {
        return spl_failure(ctx);
    }
    size_t dimension = (size_t)numerator->dimension, count = spl_tensor_point_count(numerator);
    double *lifted = SPL_NEW(ctx, double, count *(dimension + 1));
    if (!lifted) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        memcpy(lifted + i * (dimension + 1), numerator->points + i * dimension, dimension * sizeof *lifted);
        lifted[i * (dimension + 1) + dimension] = denominator->points[i];
    }
    numerator->points = lifted;
    numerator->dimension++;
    return spl_tensor_project(ctx, numerator, out);
}

static spl_status times(spl_context *ctx, const spl_tensor *a, const spl_tensor *b, spl_tensor *out) {
    return spl_multiply(ctx, a, b, SPL_COMPONENTWISE, SPL_DOMAIN_SAME, out);
}

/* (n / w^k)' = (n'·w - k·n·w') / w^(k + 1), so each step adds the degree once and does not double it. */
static spl_status rational_derivative(spl_context *ctx, spl_tensor *spline, const int *orders) {
    spl_tensor numerator, weight;
    if (spl_tame_weights(ctx, spline) || split_fraction(ctx, spline, &numerator, &weight)) {
        return spl_failure(ctx);
    }
    spl_tensor denominator = weight, rising, falling;
    double power = 1;
    for (int axis = 0; axis < spline->axes; axis++) {
        /* Along an axis of degree 0 one step gives zero, and so do all others. */
        int steps = spline->axis[axis].degree == 0 && orders[axis] > 1 ? 1 : orders[axis];
        for (int step = 0; step < steps; step++) {
            if (differentiate(ctx, &numerator, axis, &rising) || times(ctx, &rising, &weight, &rising) ||
                differentiate(ctx, &weight, axis, &falling) || times(ctx, &numerator, &falling, &falling) ||
                spl_add(ctx, &rising, &falling, (double[]){1, -power}, SPL_DOMAIN_SAME, &numerator) ||
                times(ctx, &denominator, &weight, &denominator)) {
                return spl_failure(ctx);
            }
            power++;
        }
    }
    return join_fraction(ctx, &numerator, &denominator, spline);
}

static spl_status admit_rational(spl_context *ctx, const spl_tensor *spline, const int *orders) {
    double steps = 0, size = spline->dimension + 1;
    for (int i = 0; i < spline->axes; i++) {
        steps += spline->axis[i].degree == 0 ? orders[i] > 0 : orders[i];
    }
    for (int i = 0; i < spline->axes; i++) {
        const spl_axis *axis = &spline->axis[i];
        size *= (double)axis->count + (double)spl_axis_span_count(axis) * steps * axis->degree;
        if (spl_admit_degree(ctx, (steps + 1) * axis->degree)) {
            return spl_failure(ctx);
        }
    }
    return spl_admit(ctx, size, 30 * size);
}

spl_status spl_derivative(spl_context *ctx, const spl_tensor *spline, const int *orders, spl_tensor *out) {
    bool chosen[SPL_MAX_AXES] = {0}, any = false;
    for (int i = 0; i < spline->axes; i++) {
        if (orders[i] < 0) {
            return SPL_REFUSE(ctx, "out_of_range", SPL_TEXT("/orders/%d", i), "an order cannot be %d", orders[i]);
        }
        chosen[i] = orders[i] > 0 || spline->weights;
        any |= orders[i] > 0;
    }
    spl_tensor result = *spline;
    if (any && ((spline->weights && admit_rational(ctx, spline, orders)) ||
                spl_restrict_axes(ctx, spline, chosen, NULL, &result) ||
                (spline->weights ? rational_derivative : polynomial_derivative)(ctx, &result, orders))) {
        return spl_failure(ctx);
    }
    *out = result;
    return SPL_OK;
}
