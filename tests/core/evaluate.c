/* Points and derivatives of tensor splines. */
#include "tests/support/invariants.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>
#include <string.h>

static spl_status try_evaluate(spl_context *own, const spl_tensor *spline, spl_evaluate_options options,
                               spl_values *out) {
    return spl_evaluate(own, &(spl_spline){.type = SPL_TENSOR, .tensor = *spline}, &options, out);
}

static spl_values evaluate(const spl_tensor *spline, spl_evaluate_options options) {
    spl_values values = {0};
    assert_ok(try_evaluate(ctx, spline, options, &values));
    return values;
}

static spl_status refusal(const spl_tensor *spline, spl_evaluate_options options) {
    spl_values values;
    return try_evaluate(ctx, spline, options, &values);
}

static spl_tensor awkward_tensor(int axes, int most_degree) {
    spl_axis axis[SPL_MAX_AXES];
    for (int i = 0; i < axes; i++) {
        axis[i] = random_awkward_axis(ctx, random_below(most_degree + 1));
    }
    return random_tensor_on(ctx, axes, axis, 1 + random_below(9), random_below(2));
}

/* A third of the values lie on the knots of awkward axes. */
static double *awkward_parameters(size_t count) {
    double *at = random_numbers(ctx, count, 0, 1);
    for (size_t i = 0; i < count; i++) {
        at[i] = random_below(3) == 0 ? random_below(6) / 6.0 : at[i];
    }
    return at;
}

static void assert_matches_reference(const spl_tensor *spline, const double *at, size_t count, const double *got,
                                     double tolerance) {
    double *wanted = test_numbers(count * (size_t)spline->dimension);
    for (size_t i = 0; i < count; i++) {
        reference_point(spline, at + i * (size_t)spline->axes, wanted + i * (size_t)spline->dimension);
    }
    assert_close(got, wanted, count * (size_t)spline->dimension, tolerance);
}

static const spl_tensor arc = {1,
                               2,
                               {{2, 3, (const double[]){0, 0, 0, 1, 1, 1}, false}},
                               (const double[]){1, 0, 1, 1, 0, 1},
                               (const double[]){1, 1, 2}};

TEST(points_match_the_definition) {
    for (int round = 0; round < 300; round++) {
        int axes = 1 + round % 4;
        spl_tensor spline = awkward_tensor(axes, axes < 3 ? 7 : 2);
        size_t count = 1 + (size_t)random_below(round % 3 ? 10 : 100);
        double *at = awkward_parameters(count * (size_t)axes);
        spl_values values = evaluate(&spline, (spl_evaluate_options){.at = at, .count = count});
        assert_matches_reference(&spline, at, count, values.points, 2e-15);
    }
}

TEST(sixteen_axes_and_high_degrees_keep_their_digits) {
    const int mixed[SPL_MAX_AXES] = {1, 0, 1, 2, 0, 1, 1, 0, 1, 1, 0, 1, 2, 1, 1, 0};
    spl_tensor splines[] = {random_tensor(ctx, SPL_MAX_AXES, mixed, 1, 2, true),
                            random_tensor(ctx, 1, (int[]){120}, 5, 3, true)};
    for (size_t k = 0; k < COUNT_OF(splines); k++) {
        double *at = random_numbers(ctx, 9 * SPL_MAX_AXES, 0, 1);
        spl_values values = evaluate(&splines[k], (spl_evaluate_options){.at = at, .count = 9});
        assert_matches_reference(&splines[k], at, 9, values.points, 4e-15);
    }
}

TEST(spans_are_found_among_knots_graded_over_many_decades) {
    enum {
        SPANS = 200,
        COUNT = 4 * SPANS
    };
    double *knots = test_numbers(SPANS + 1), *labels = test_numbers(SPANS);
    double *at = test_numbers(COUNT), *wanted = test_numbers(COUNT);
    for (int i = 0; i <= SPANS; i++) {
        knots[i] = i < SPANS / 2 ? pow(0.7, SPANS / 2.0 - i) : i - SPANS / 2.0 + 1;
    }
    for (int i = 0; i < COUNT; i++) {
        int span = i / 4;
        const double places[] = {knots[span], nextafter(knots[span], INFINITY), (knots[span] + knots[span + 1]) / 2,
                                 nextafter(knots[span + 1], 0)};
        at[i] = places[i % 4];
        wanted[i] = labels[span] = span;
    }
    spl_tensor steps = {1, 1, {{0, SPANS, knots, false}}, labels, NULL};
    assert_close(evaluate(&steps, (spl_evaluate_options){.at = at, .count = COUNT}).points, wanted, COUNT, 0);
}

TEST(derivatives_match_the_differentiated_spline) {
    for (int round = 0; round < 120; round++) {
        int axes = 1 + round % 3, orders[3 * 3];
        spl_tensor spline = awkward_tensor(axes, 5 - axes), derivative;
        for (int i = 0; i < 3 * axes; i++) {
            orders[i] = random_below(spline.weights ? 5 - axes : 6 - axes);
        }
        double *at = awkward_parameters(11 * (size_t)axes);
        spl_values values = evaluate(
            &spline, (spl_evaluate_options){.at = at, .count = 11, .derivatives = orders, .derivative_count = 3});
        for (int k = 0; k < 3; k++) {
            assert_ok(spl_derivative(ctx, &spline, orders + k * axes, &derivative));
            assert_matches_reference(&derivative, at, 11, values.derivatives + k * 11 * spline.dimension, 1e-9);
        }
    }
}

/* The curve is 1 / (1 + t), whose derivative k at 0 is (-1)^k k!. */
TEST(rational_derivatives_go_on_past_the_degree) {
    spl_tensor hyperbola = {1, 1, {{1, 2, (double[]){0, 0, 1, 1}, false}}, (double[]){1, 0.5}, (double[]){1, 2}};
    spl_values values = evaluate(
        &hyperbola,
        (spl_evaluate_options){.at = (double[]){0}, .count = 1, .derivatives = (int[]){20, 3}, .derivative_count = 2});
    assert_close(values.derivatives, (double[]){2432902008176640000.0}, 1, 1e-15);
    assert_close(values.derivatives + 1, (double[]){-6}, 1, 1e-15);
    assert_refused(refusal(&hyperbola,
                           (spl_evaluate_options){
                               .at = (double[]){0}, .count = 1, .derivatives = (int[]){400}, .derivative_count = 1}),
                   "result_overflow", NULL);
}

static double *list_grid(const spl_numbers *grid, int axes, size_t count) {
    double *at = test_numbers(count * (size_t)axes);
    for (size_t i = 0; i < count; i++) {
        size_t rest = i;
        for (int axis = axes - 1; axis >= 0; rest /= grid[axis--].count) {
            at[i * (size_t)axes + (size_t)axis] = grid[axis].values[rest % grid[axis].count];
        }
    }
    return at;
}

TEST(grids_equal_their_points_one_by_one) {
    static const int most_per_axis[] = {300, 150, 30, 10};
    for (int round = 0; round < 120; round++) {
        int axes = 1 + round % 4, orders[2 * 4];
        spl_tensor spline = awkward_tensor(axes, axes < 3 ? 5 : 2);
        spl_numbers grid[4];
        for (int axis = 0; axis < axes; axis++) {
            size_t count = 1 + (size_t)random_below(most_per_axis[axes - 1]);
            double *values = awkward_parameters(count);
            for (size_t i = 0; round % 3 == 0 && i < count; i++) {
                values[i] = (double)i / (double)count;
            }
            grid[axis] = (spl_numbers){values, count};
            orders[axis] = random_below(3);
            orders[axes + axis] = random_below(2);
        }
        spl_mark mark = spl_take_mark(ctx);
        spl_evaluate_options options = {.grid = grid, .derivatives = orders, .derivative_count = 2};
        spl_values got = evaluate(&spline, options);
        options.grid = NULL;
        options.count = got.count;
        options.at = list_grid(grid, axes, got.count);
        spl_values wanted = evaluate(&spline, options);
        assert_close(got.points, wanted.points, got.count * (size_t)got.dimension, 3e-15);
        assert_close(got.derivatives, wanted.derivatives, 2 * got.count * (size_t)got.dimension, 1e-11);
        spl_release(ctx, mark);
    }
}

TEST(clamped_corners_are_exact) {
    spl_tensor surface = random_tensor(ctx, 2, (int[]){3, 5}, 7, 3, true);
    spl_values values = evaluate(&surface, (spl_evaluate_options){.grid = (spl_numbers[]){{NULL, 2}, {NULL, 2}}});
    assert_close(values.points, surface.points, 3, 0);
    assert_close(values.points + 9, surface.points + 3 * (spl_tensor_point_count(&surface) - 1), 3, 0);
}

TEST(derivatives_keep_their_digits_far_from_the_origin) {
    spl_tensor near = random_tensor(ctx, 2, (int[]){3, 3}, 4, 3, true), far = near;
    double *points = test_numbers(3 * 49), *moved = test_numbers(3 * 49);
    for (int i = 0; i < 3 * 49; i++) {
        moved[i] = near.points[i] + 1e9;
        points[i] = moved[i] - 1e9;
    }
    near.points = points;
    far.points = moved;
    for (size_t side = 3; side < 100; side *= 5) {
        spl_evaluate_options options = {
            .grid = (spl_numbers[]){{NULL, side}, {NULL, side}}, .derivatives = (int[]){1, 1}, .derivative_count = 1};
        assert_close(evaluate(&far, options).derivatives, evaluate(&near, options).derivatives, 3 * side * side, 1e-13);
    }
}

TEST(periodic_parameters_wrap) {
    spl_tensor ring = random_tensor_on(ctx, 1, &(spl_axis){2, 4, (double[]){0, 1, 3, 4, 7}, true}, 2, true);
    spl_values values = evaluate(&ring, (spl_evaluate_options){.at = (double[]){0.5, 7.5, -69.5, 7}, .count = 4});
    assert_matches_reference(&ring, (double[]){0.5, 0.5, 0.5, 0}, 4, values.points, 1e-15);
}

TEST(only_rounding_or_extrapolation_may_leave_the_domain) {
    spl_values values = evaluate(&arc, (spl_evaluate_options){.at = (double[]){-1e-16, 1 + 1e-15}, .count = 2});
    assert_close(values.points, ((double[]){1, 0, 0, 1}), 4, 0);
    double outside[] = {0.5, 1.000001, -3};
    assert_refused(refusal(&arc, (spl_evaluate_options){.at = outside, .count = 3}), "outside_domain", "/at/1");
    assert_refused(refusal(&arc, (spl_evaluate_options){.grid = &(spl_numbers){outside, 3}}), "outside_domain",
                   "/grid/0/1");
    assert_refused(refusal(&arc, (spl_evaluate_options){.at = (double[]){NAN}, .count = 1, .extrapolate = true}),
                   "not_finite", "/at/0");
    values = evaluate(&arc, (spl_evaluate_options){.at = outside, .count = 3, .extrapolate = true});
    assert_close(values.points + 4, ((double[]){-0.8, -0.6}), 2, 1e-15);
}

TEST(a_huge_grid_is_refused_before_it_is_made) {
    spl_tensor surface = random_tensor(ctx, 2, (int[]){1, 1}, 1, 3, false);
    spl_numbers grid[] = {{NULL, (size_t)1 << 40}, {NULL, (size_t)1 << 40}};
    assert_refused(refusal(&surface, (spl_evaluate_options){.grid = grid}), "result_too_large", NULL);
}

typedef struct request {
    spl_tensor spline;
    spl_evaluate_options options;
} request;

static spl_status find_normals(spl_context *own, const void *input, spl_numbers *result) {
    const request *job = input;
    spl_values values = {0};
    spl_status status = try_evaluate(own, &job->spline, job->options, &values);
    *result = (spl_numbers){values.normals, 3 * values.count};
    return status;
}

static request surface_request(bool on_grid, size_t side) {
    request job = {random_tensor(ctx, 2, (int[]){3, 2}, 3, 3, true), {.normals = true}};
    if (on_grid) {
        job.options.grid = spl_duplicate(ctx, (spl_numbers[]){{NULL, side}, {NULL, side}}, 2, sizeof(spl_numbers));
    } else {
        job.options.count = side * side;
        job.options.at = random_numbers(ctx, 2 * side * side, 0, 1);
    }
    return job;
}

TEST(evaluation_keeps_the_invariants) {
    for (int on_grid = 0; on_grid < 2; on_grid++) {
        request large = surface_request(on_grid, 150), small = surface_request(on_grid, 30);
        assert_threads_change_nothing(find_normals, &large);
        assert_instruction_sets_agree(find_normals, &large, 1e-10);
        assert_stops_when_cancelled(find_normals, &large);
        assert_survives_allocation_failure(find_normals, &small);
    }
}
