/* Normals, tangents and curvature, against shapes for which they are known. */
#include "tests/support/random.h"
#include "tests/support/test.h"

#include <math.h>
#include <string.h>

static spl_status try_evaluate(const spl_tensor *spline, spl_evaluate_options options, spl_values *out) {
    return spl_evaluate(ctx, &(spl_spline){.type = SPL_TENSOR, .tensor = *spline}, &options, out);
}

static spl_values evaluate(const spl_tensor *spline, spl_evaluate_options options) {
    spl_values values = {0};
    assert_ok(try_evaluate(spline, options, &values));
    return values;
}

static spl_tensor bezier_curve(int degree, const double *points) {
    double *knots = test_numbers(2 * (size_t)(degree + 1));
    for (int i = 0; i <= degree; i++) {
        knots[degree + 1 + i] = 1;
    }
    return (spl_tensor){1, 2, {{degree, (size_t)degree + 1, knots, false}}, points, NULL};
}

static const double circle_knots[] = {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4};
static const double circle_points[] = {1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1, 1, -1, 1, 0};
static const double circle_weights[] = {1, M_SQRT1_2, 1, M_SQRT1_2, 1, M_SQRT1_2, 1, M_SQRT1_2, 1};
static const spl_tensor circle = {1, 2, {{2, 9, circle_knots, false}}, circle_points, circle_weights};

/* Turns a profile of (radius, height) around the z axis. If the profile rises, the normals point outward. */
static spl_tensor revolve(const spl_tensor *profile, double scale, double shift) {
    size_t count = profile->axis[0].count;
    double *points = test_numbers(27 * count), *weights = test_numbers(9 * count);
    for (size_t k = 0; k < 9 * count; k++) {
        const double *around = circle_points + 2 * (k / count), *along = profile->points + 2 * (k % count);
        points[3 * k] = shift + scale * along[0] * around[0];
        points[3 * k + 1] = shift + scale * along[0] * around[1];
        points[3 * k + 2] = shift + scale * along[1];
        weights[k] = circle_weights[k / count] * (profile->weights ? profile->weights[k % count] : 1);
    }
    return (spl_tensor){2, 3, {circle.axis[0], profile->axis[0]}, points, weights};
}

/* The poles lie `miss` from the axis, as they do when a program has computed them by sines and cosines. */
static spl_tensor sphere(double radius, double shift, double miss) {
    static const double knots[] = {0, 0, 0, 1, 1, 2, 2, 2};
    spl_tensor profile = {
        1, 2, {{2, 5, knots, false}}, (double[]){miss, -1, 1, -1, 1, 0, 1, 1, -miss, 1}, circle_weights};
    return revolve(&profile, radius, shift);
}

TEST(a_circle_has_its_tangents_and_curvature) {
    spl_values got = evaluate(
        &circle, (spl_evaluate_options){.grid = &(spl_numbers){NULL, 41}, .tangents = true, .curvature = true});
    for (size_t i = 0; i < got.count; i++) {
        assert_close(got.tangents + 2 * i, ((double[]){-got.points[2 * i + 1], got.points[2 * i]}), 2, 2e-15);
        assert_close(got.curvature + i, (double[]){1}, 1, 4e-15);
    }
}

static void assert_is_sphere(const spl_values *got, double radius, double shift, double tolerance) {
    for (size_t i = 0; i < got->count; i++) {
        const double *point = got->points + 3 * i;
        double outward[] = {(point[0] - shift) / radius, (point[1] - shift) / radius, (point[2] - shift) / radius};
        double bends[] = {got->gaussian[i] * radius * radius, got->mean[i] * radius, got->principal[2 * i] * radius,
                          got->principal[2 * i + 1] * radius};
        assert_close(got->normals + 3 * i, outward, 3, tolerance);
        assert_close(bends, ((double[]){1, -1, -1, -1}), 4, 100 * tolerance);
    }
}

TEST(a_sphere_is_round_at_its_poles_and_at_any_scale) {
    static const double cases[][4] = {/* radius, shift, miss, tolerance */
                                      {1, 0, 0, 1e-14},       {1e-6, 0, 0, 1e-14},   {1e6, 0, 0, 1e-14},
                                      {1e-100, 0, 0, 1e-14},  {1e100, 0, 0, 1e-14},  {1, 1e6, 0, 1e-9},
                                      {3, 0, 1.2e-16, 1e-14}, {0.1, 7, 3e-15, 1e-12}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        spl_tensor ball = sphere(cases[k][0], cases[k][1], cases[k][2]);
        for (size_t side = 3; side < 50; side *= 3) {
            spl_values got =
                evaluate(&ball, (spl_evaluate_options){.grid = (spl_numbers[]){{NULL, side + 1}, {NULL, side}},
                                                       .normals = true,
                                                       .curvature = true});
            assert_is_sphere(&got, cases[k][0], cases[k][1], cases[k][3]);
        }
    }
}

TEST(a_sphere_is_round_just_beside_its_poles) {
    spl_tensor ball = sphere(1, 0, 0);
    double heights[2 * 16];
    for (int k = 0; k < 16; k++) {
        heights[2 * k] = pow(10, -k - 1);
        heights[2 * k + 1] = 2 - heights[2 * k];
    }
    for (size_t side = 2; side < 300; side *= 10) {
        spl_values got = evaluate(
            &ball, (spl_evaluate_options){
                       .grid = (spl_numbers[]){{NULL, side + 2}, {heights, 32}}, .normals = true, .curvature = true});
        assert_is_sphere(&got, 1, 0, 1e-9);
    }
}

TEST(a_cone_has_normals_and_tangents_at_its_apex_but_no_curvature) {
    spl_tensor profile = bezier_curve(1, (double[]){3, 0, 0, 4}), cone = revolve(&profile, 1, 0);
    spl_evaluate_options options = {.at = (double[]){1, 0, 1, 1}, .count = 2, .normals = true, .tangents = true};
    spl_values got = evaluate(&cone, options);
    assert_close(got.normals, ((double[]){0, 0.8, 0.6, 0, 0.8, 0.6}), 6, 1e-15);
    assert_close(got.tangents + 6, ((double[]){-1, 0, 0, 0, -0.6, 0.8}), 6, 1e-15);
    options.curvature = true;
    assert_refused(try_evaluate(&cone, options, &got), "no_curvature", "/at/1");
    options.count = 1;
    assert_close(evaluate(&cone, options).principal, ((double[]){0, -0.8 / 3}), 2, 1e-15);
}

/* z = (u + 2v) · v over (u + 2v, v) is the saddle z = xy in skew parameters. */
TEST(a_saddle_bends_both_ways) {
    double points[18], *point = points;
    for (int u = 0; u < 2; u++) {
        for (int j = 0; j < 3; j++, point += 3) {
            memcpy(point, (double[]){u + j, j / 2.0, u * j / 2.0 + 2 * (j == 2)}, 3 * sizeof *point);
        }
    }
    spl_tensor saddle = {2, 3, {bezier_curve(1, NULL).axis[0], bezier_curve(2, NULL).axis[0]}, points, NULL};
    spl_values got =
        evaluate(&saddle, (spl_evaluate_options){.at = random_numbers(ctx, 40, 0, 1), .count = 20, .curvature = true});
    for (size_t i = 0; i < got.count; i++) {
        double x = got.points[3 * i], y = got.points[3 * i + 1], lift = 1 + x * x + y * y;
        double gaussian = -1 / (lift * lift), mean = -x * y / pow(lift, 1.5), gap = sqrt(mean * mean - gaussian);
        assert_close(((double[]){got.gaussian[i], got.mean[i]}), ((double[]){gaussian, mean}), 2, 1e-14);
        assert_close(got.principal + 2 * i, ((double[]){mean + gap, mean - gap}), 2, 1e-14);
    }
}

TEST(a_stalled_curve_takes_its_limits_from_inside) {
    spl_evaluate_options ends = {.at = (double[]){0, 1}, .count = 2, .tangents = true};
    spl_tensor line = bezier_curve(5, (double[]){0, 0, 0, 0, 0, 0, 3, 4, 3, 4, 3, 4});
    assert_close(evaluate(&line, ends).tangents, ((double[]){0.6, 0.8, 0.6, 0.8}), 4, 1e-15);

    spl_evaluate_options start = {.at = (double[]){0}, .count = 1, .curvature = true};
    spl_tensor parabola = bezier_curve(4, (double[]){0, 0, 0, 0, 1, 0, 3, 0, 6, 36}); /* (6t², 36t⁴) */
    assert_close(evaluate(&parabola, start).curvature, (double[]){2}, 1, 1e-14);
    spl_tensor cusp = bezier_curve(3, (double[]){0, 0, 0, 0, 1, 0, 3, 1}),
               still = bezier_curve(1, (double[]){1, 2, 1, 2});
    spl_values got;
    assert_refused(try_evaluate(&cusp, start, &got), "no_curvature", "/at/0");
    assert_refused(try_evaluate(&still, ends, &got), "no_tangent", "/at/0");
}

TEST(a_corner_with_parallel_derivatives_has_a_normal) {
    spl_tensor flat = {2,
                       3,
                       {bezier_curve(1, NULL).axis[0], bezier_curve(1, NULL).axis[0]},
                       (double[]){0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 1, 0},
                       NULL};
    spl_evaluate_options corner = {.at = (double[]){0, 0}, .count = 1, .normals = true};
    assert_close(evaluate(&flat, corner).normals, ((double[]){0, 0, 1}), 3, 1e-15);
    flat.points = (double[]){0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3};
    spl_values got;
    assert_refused(try_evaluate(&flat, corner, &got), "no_normal", "/at/0");
}

TEST(geometry_needs_a_shape_that_has_it) {
    spl_tensor volume = random_tensor(ctx, 3, (int[]){1, 1, 1}, 1, 3, false);
    spl_values got;
    assert_refused(try_evaluate(&circle, (spl_evaluate_options){.normals = true}, &got), "unsupported_shape",
                   "/normals");
    assert_refused(try_evaluate(&volume, (spl_evaluate_options){.tangents = true}, &got), "unsupported_shape",
                   "/tangents");
    assert_refused(try_evaluate(&volume, (spl_evaluate_options){.curvature = true}, &got), "unsupported_shape",
                   "/curvature");
}
