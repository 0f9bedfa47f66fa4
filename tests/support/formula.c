#include "tests/support/formula.h"

#include "spline/axis.h"
#include "tests/support/test.h"

enum {
    MAX_DEGREE = 8,
};

const frame FRAMES[FRAME_COUNT] = {{1, 0, 0}, {1e-6, 0, 0}, {1e6, 0, 0}, {1, 1000, 1000}};

/* From values at i / degree to Bézier coefficients: divided differences, then Horner's rule in Bernstein form. */
static void interpolate(long double *values, size_t stride, int degree) {
    long double differences[MAX_DEGREE + 1] = {0};
    for (int i = 0; i <= degree; i++) {
        differences[i] = values[i * stride];
    }
    for (int level = 1; level <= degree; level++) {
        for (int i = degree; i >= level; i--) {
            differences[i] = (differences[i] - differences[i - 1]) * degree / level;
        }
    }
    values[0] = differences[degree];
    for (int n = 1; n <= degree; n++) {
        long double node = (long double)(degree - n) / degree;
        for (int i = n; i >= 0; i--) {
            long double before = i > 0 ? values[(i - 1) * stride] : 0, same = i < n ? values[i * stride] : 0;
            values[i * stride] = (i * before * (1 - node) - (n - i) * same * node) / n + differences[degree - n];
        }
    }
}

spl_tensor from_formula(int axes, int dimension, int degree, formula *function) {
    ck_assert(degree > 0 && degree <= MAX_DEGREE);
    spl_tensor spline = {.axes = axes, .dimension = dimension};
    for (int axis = 0; axis < axes; axis++) {
        assert_ok(spl_axis_bezier(ctx, degree, (spl_interval){0, 1}, &spline.axis[axis]));
    }
    size_t order = (size_t)degree + 1, count = spl_tensor_point_count(&spline), size = count * dimension;
    long double *values = SPL_NEW_ZEROED(ctx, long double, size), x[SPL_MAX_AXES] = {0};
    for (size_t i = 0; i < count; i++) {
        size_t rest = i;
        for (int axis = axes - 1; axis >= 0; axis--, rest /= order) {
            x[axis] = (long double)(rest % order) / degree;
        }
        function(x, values + i * dimension);
    }
    for (size_t stride = (size_t)dimension; stride < size; stride *= order) {
        for (size_t start = 0; start < size; start += stride * order) {
            for (size_t i = start; i < start + stride; i++) {
                interpolate(values + i, stride, degree);
            }
        }
    }
    double *points = test_numbers(size);
    for (size_t i = 0; i < size; i++) {
        points[i] = (double)values[i];
    }
    spline.points = points;
    return spline;
}

spl_tensor with_knot(spl_tensor spline, double knot) {
    spl_numbers insert[SPL_MAX_AXES];
    for (int axis = 0; axis < spline.axes; axis++) {
        insert[axis] = (spl_numbers){&knot, 1};
    }
    assert_ok(spl_refine_insert(ctx, &spline, insert, &spline));
    return spline;
}

static const double *mapped_numbers(const double *values, size_t count, double scale, double offset) {
    double *mapped = test_numbers(count);
    for (size_t i = 0; i < count; i++) {
        mapped[i] = scale * (values[i] + offset);
    }
    return mapped;
}

spl_tensor in_frame(spl_tensor spline, frame to) {
    spline.points =
        mapped_numbers(spline.points, spl_tensor_point_count(&spline) * spline.dimension, to.scale, to.offset);
    for (spl_axis *axis = spline.axis; axis < spline.axis + spline.axes; axis++) {
        axis->knots = mapped_numbers(axis->knots, spl_axis_knot_count(axis), 1, to.shift);
    }
    return spline;
}
