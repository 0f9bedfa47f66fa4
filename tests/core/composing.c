#include "tests/core/composing.h"

#include "spline/axis.h"

#include <math.h>

spl_status compose_in(spl_context *own, const composition *input, spl_tensor *out, spl_compose_stats *stats) {
    spl_spline outer = {.tensor = input->outer}, inner = {.tensor = input->inner}, result = {0};
    spl_compose_options options = {.tolerance = input->tolerance};
    spl_status status = spl_compose(own, &outer, &inner, &options, &result, stats);
    *out = result.tensor;
    return status;
}

spl_status compose_operation(spl_context *own, const void *input, spl_numbers *result) {
    spl_tensor spline;
    return tensor_result(compose_in(own, input, &spline, NULL), &spline, result);
}

double composition_error(const composition *input, const spl_tensor *result, int samples) {
    assert_ok(spl_tensor_check(ctx, result));
    double worst = 0;
    for (int sample = 0; sample < samples; sample++) {
        double at[SPL_MAX_AXES], middle[SPL_MAX_AXES], wanted[REFERENCE_DIMENSIONS], got[REFERENCE_DIMENSIONS];
        random_parameter(&input->inner, at);
        reference_point(&input->inner, at, middle);
        reference_point(&input->outer, middle, wanted);
        reference_point(result, at, got);
        double distance = 0;
        for (int c = 0; c < result->dimension; c++) {
            distance = hypot(distance, got[c] - wanted[c]);
        }
        worst = isnan(distance) ? INFINITY : fmax(worst, distance);
    }
    return worst;
}

static const double *moved(const double *values, size_t count, double offset, double scale) {
    double *out = test_numbers(count);
    for (size_t i = 0; i < count; i++) {
        out[i] = offset + scale * values[i];
    }
    return out;
}

spl_tensor with_points_moved(spl_tensor spline, double offset, double scale) {
    spline.points = moved(spline.points, spl_tensor_point_count(&spline) * (size_t)spline.dimension, offset, scale);
    return spline;
}

spl_tensor with_knots_moved(spl_tensor spline, double offset, double scale) {
    for (spl_axis *axis = spline.axis; axis < spline.axis + spline.axes; axis++) {
        axis->knots = moved(axis->knots, spl_axis_knot_count(axis), offset, scale);
    }
    return spline;
}

spl_tensor random_inner(int axes, const int *degrees, size_t spans, int dimension, bool rational) {
    return with_points_moved(random_tensor(ctx, axes, degrees, spans, dimension, rational), 0.5, 0.5);
}

spl_tensor bezier_of(int axes, const int *degrees, int dimension, const double *points) {
    spl_tensor spline = random_tensor(ctx, axes, degrees, 1, dimension, false);
    spline.points = spl_duplicate(ctx, points, spl_tensor_point_count(&spline), dimension * sizeof(double));
    return spline;
}

spl_axis axis_with_knot(int degree, double knot, int multiplicity) {
    spl_axis axis = {0};
    spl_break breaks[] = {{0, degree + 1}, {knot, multiplicity}, {1, degree + 1}};
    assert_ok(spl_axis_from_breaks(ctx, degree, breaks, 3, &axis));
    return axis;
}

int multiplicity_of(const spl_axis *axis, double knot) {
    int count = 0;
    for (size_t i = 0; i < spl_axis_knot_count(axis); i++) {
        count += fabs(axis->knots[i] - knot) < 1e-9;
    }
    return count;
}
