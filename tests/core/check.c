#include "tests/support/test.h"

#include <math.h>

static const double POINTS[] = {1, 2, 3, 4, 5, 6};

static spl_tensor curve(int degree, size_t count, const double *knots, bool periodic) {
    return (spl_tensor){1, 1, {{degree, count, knots, periodic}}, POINTS, NULL};
}

TEST(awkward_axes_are_valid) {
    const spl_tensor valid[] = {
        curve(0, 2, (double[]){0, 1, 2}, false),
        curve(1, 4, (double[]){0, 0, 1, 1, 2, 2}, false),
        curve(2, 3, (double[]){0, 1, 2, 3, 4, 5}, false),
        curve(3, 1, (double[]){0, 1}, true),
    };
    for (size_t i = 0; i < COUNT_OF(valid); i++) {
        assert_ok(spl_tensor_check(ctx, &valid[i]));
    }
}

TEST(bad_axes_are_refused_at_their_place) {
    const struct {
        spl_tensor spline;
        const char *code, *pointer;
    } cases[] = {
        {curve(1, 3, (double[]){0, 0, 0.5, 0.2, 1}, false), "knots_decreasing", "/knots/0/3"},
        {curve(1, 2, (double[]){0, NAN, 1, 1}, false), "not_finite", "/knots/0/1"},
        {curve(1, 2, (double[]){-1e308, 0, 1, 1e308}, false), "not_finite", "/knots/0"},
        {curve(1, 3, (double[]){0, 0, 1, 1, 1}, false), "multiplicity_too_high", "/knots/0/2"},
        {curve(1, 4, (double[]){0, 0, 1, 2, 2}, true), "multiplicity_too_high", "/knots/0/3"},
        {curve(1, 2, (double[]){0, 1, 1, 2}, false), "empty_domain", "/knots/0"},
        {curve(2, 2, (double[]){0, 0, 0, 1, 1}, false), "too_few_points", "/knots/0"},
        {curve(-1, 2, (double[]){0, 1}, false), "degree_out_of_range", "/degrees/0"},
        {curve(1, 2, NULL, false), "wrong_shape", "/knots/0"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_refused(spl_tensor_check(ctx, &cases[i].spline), cases[i].code, cases[i].pointer);
    }
}

TEST(bad_points_and_weights_are_named_by_their_indices) {
    spl_axis two = {1, 2, (double[]){0, 0, 1, 1}, false}, three = {1, 3, (double[]){0, 0, 1, 2, 2}, false};
    spl_tensor surface = {2, 1, {two, three}, POINTS, (double[]){1, 1, 1, 1, 0, 1}};
    assert_refused(spl_tensor_check(ctx, &surface), "weight_not_positive", "/weights/1/1");
    surface.points = (double[]){0, 0, INFINITY, 0, 0, 0};
    assert_refused(spl_tensor_check(ctx, &surface), "not_finite", "/points/0/2");
    surface.dimension = 0;
    assert_refused(spl_tensor_check(ctx, &surface), "dimension_out_of_range", "/points");
    surface.axes = SPL_MAX_AXES + 1;
    assert_refused(spl_tensor_check(ctx, &surface), "axes_out_of_range", "/degrees");
}
