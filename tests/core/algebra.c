/* add, derivative, elevate, split, restrict, embed and blossom on tensor splines. */
#include "spline/tensor.h"
#include "tests/support/invariants.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>

static spl_tensor awkward(int axes, int most_degree, int dimension, bool rational) {
    spl_axis axis[SPL_MAX_AXES];
    for (int i = 0; i < axes; i++) {
        axis[i] = random_awkward_axis(ctx, random_below(most_degree + 1));
    }
    return random_tensor_on(ctx, axes, axis, dimension, rational);
}

TEST(a_sum_is_the_pointwise_sum) {
    for (int trial = 0; trial < 80; trial++) {
        int axes = 1 + trial % 2;
        spl_tensor a = awkward(axes, 4, 2, trial % 3 == 0), b = awkward(axes, 4, 2, trial % 5 == 0), sum;
        assert_ok(spl_add(ctx, &a, &b, (double[]){2, -0.5}, SPL_DOMAIN_SAME, &sum));
        assert_ok(spl_tensor_check(ctx, &sum));
        if (!sum.weights) {
            ck_assert_int_eq(sum.axis[0].degree, fmax(a.axis[0].degree, b.axis[0].degree));
        }
        for (int sample = 0; sample < 10; sample++) {
            double at[2], of_a[2], of_b[2], got[2];
            random_parameter(&a, at);
            reference_point(&a, at, of_a);
            reference_point(&b, at, of_b);
            reference_point(&sum, at, got);
            assert_close(got, ((double[]){2 * of_a[0] - 0.5 * of_b[0], 2 * of_a[1] - 0.5 * of_b[1]}), 2, 3e-15);
        }
    }
}

TEST(a_shared_denominator_adds_no_degree) {
    spl_tensor a = random_tensor(ctx, 1, (int[]){3}, 4, 1, true), zero;
    assert_ok(spl_add(ctx, &a, &a, (double[]){1, -1}, SPL_DOMAIN_SAME, &zero));
    ck_assert_int_eq(zero.axis[0].degree, 3);
    assert_close(zero.points, test_numbers(7), 7, 0);
}

TEST(the_derivatives_of_a_circular_arc_are_exact) {
    const double points[] = {1e6 + 1, 0, 1e6 + 1, 1, 1e6, 1}, half = 0.5;
    const double wanted[][2] = {{-1.28, 0.96}, {-0.512, -2.816}, {7.3728, 2.1504}};
    spl_tensor arc = {1, 2, {{2, 3, (double[]){0, 0, 0, 1, 1, 1}, false}}, points, (double[]){1, 1, 2}}, derivative;
    for (int order = 1; order <= 3; order++) {
        double got[2];
        assert_ok(spl_derivative(ctx, &arc, &order, &derivative));
        ck_assert_int_eq(derivative.axis[0].degree, 2 * (order + 1));
        reference_point(&derivative, &half, got);
        assert_close(got, wanted[order - 1], 2, 1e-15);
    }
}

/* A central difference of fourth order, far from the knots at the sixths. */
static double slope_of(const spl_tensor *spline, const double *at, int axis) {
    const double step = 2e-4, weights[] = {1, -8, 0, 8, -1};
    double sum = 0;
    for (int k = 0; k < 5; k++) {
        double moved[2] = {at[0], at[1]}, value = 0;
        moved[axis] += (k - 2) * step;
        reference_point(spline, moved, &value);
        sum += weights[k] * value;
    }
    return sum / (12 * step);
}

TEST(each_derivative_is_the_slope_of_the_one_before) {
    for (int trial = 0; trial < 60; trial++) {
        spl_tensor spline = awkward(2, 3, 1, trial % 2), before = spline, after;
        int orders[2] = {0};
        for (int step = 0; step < (spline.weights ? 2 : 5); step++, before = after) {
            int axis = random_below(2);
            orders[axis]++;
            assert_ok(spl_derivative(ctx, &spline, orders, &after));
            assert_ok(spl_tensor_check(ctx, &after));
            double at[] = {(random_below(6) + 0.4) / 6, (random_below(6) + 0.6) / 6}, got = 0, size = 0;
            double wanted = slope_of(&before, at, axis);
            reference_point(&after, at, &got);
            reference_point(&before, at, &size);
            assert_close(&got, &wanted, 1, 1e-8 * (1 + fabs(size)));
        }
    }
}

TEST(elevation_keeps_the_function_and_its_smoothness) {
    for (int trial = 0; trial < 80; trial++) {
        int axes = 1 + trial % 2, by[] = {1 + random_below(4), random_below(2)};
        spl_tensor spline = awkward(axes, 7, 2, trial % 3 == 0), raised, clamped;
        assert_ok(spl_elevate(ctx, &spline, by, &raised));
        assert_ok(spl_tensor_check(ctx, &raised));
        assert_ok(spl_tensor_clamp(ctx, &spline, &clamped));
        ck_assert_int_eq(raised.axis[0].degree, spline.axis[0].degree + by[0]);
        ck_assert_uint_eq(raised.axis[0].count, clamped.axis[0].count + by[0] * spl_axis_span_count(spline.axis));
        ck_assert_double_le(reference_distance(&raised, &spline), 4e-15);
    }
    spl_tensor curve = random_tensor(ctx, 1, (int[]){3}, 600, 1, false), raised;
    assert_ok(spl_elevate(ctx, &curve, (int[]){2}, &raised));
    ck_assert_double_le(reference_distance(&raised, &curve), 1e-15);
}

TEST(parts_tile_the_domain_and_keep_the_function) {
    for (int trial = 0; trial < 80; trial++) {
        int axis = trial % 2;
        spl_tensor spline = awkward(2, 4, 2, trial % 3 == 0), *parts = NULL;
        const double cuts[] = {0.9, 0.5, random_between(0.1, 0.4)};
        size_t count = 0;
        assert_ok(spl_split(ctx, &spline, axis, (spl_numbers){cuts, 3}, &parts, &count));
        bool ring = spline.axis[axis].periodic;
        const double ends[] = {0, cuts[2], 0.5, 0.9, ring ? 1 + cuts[2] : 1};
        ck_assert_uint_eq(count, ring ? 3 : 4);
        for (size_t k = 0; k < count; k++) {
            spl_interval domain = spl_axis_domain(&parts[k].axis[axis]);
            assert_ok(spl_tensor_check(ctx, &parts[k]));
            assert_close(((double[]){domain.low, domain.high}), ends + k + ring, 2, 0);
            ck_assert(parts[k].axis[1 - axis].periodic == spline.axis[1 - axis].periodic);
            ck_assert_double_le(reference_distance(&parts[k], &spline), 3e-14);
        }
    }
}

TEST(a_restriction_may_run_past_the_seam) {
    spl_tensor ring = random_tensor_on(ctx, 1, &(spl_axis){3, 4, (double[]){0, 1, 2, 3, 4}, true}, 2, true), arc;
    assert_ok(spl_restrict(ctx, &ring, &(spl_interval){2.5, 6}, &arc));
    assert_close(arc.axis[0].knots, ((double[]){2.5, 2.5, 2.5, 2.5, 3, 4, 5, 6, 6, 6, 6}), 11, 0);
    ck_assert_double_le(reference_distance(&arc, &ring), 1e-15);
    assert_refused(spl_restrict(ctx, &arc, &(spl_interval){2, 6}, &arc), "outside_domain", "/domain/0");
}

TEST(an_embedded_spline_ignores_the_added_axes) {
    spl_tensor surface = awkward(2, 3, 2, true), volume;
    const spl_interval domain[] = {{0, 1}, {5, 7}, {0.25, 1}};
    assert_ok(spl_embed(ctx, &surface, (int[]){2, 0}, 3, domain, &volume));
    assert_ok(spl_tensor_check(ctx, &volume));
    ck_assert(spl_axis_domain(&volume.axis[2]).low == 0.25);
    for (int sample = 0; sample < 20; sample++) {
        double at[3], got[2], wanted[2];
        random_parameter(&volume, at);
        reference_point(&volume, at, got);
        reference_point(&surface, (double[]){at[2], at[0]}, wanted);
        assert_close(got, wanted, 2, 1e-15);
    }
    assert_refused(spl_embed(ctx, &surface, (int[]){1, 0}, 3, domain, &volume), "domain_mismatch", "/domain/1");
    assert_refused(spl_embed(ctx, &surface, (int[]){0, 0}, 3, domain, &volume), "out_of_range", "/axes/1");
}

TEST(the_blossom_gives_control_points_and_on_its_diagonal_values) {
    spl_tensor surface = random_tensor(ctx, 2, (int[]){3, 2}, 4, 2, true);
    const double *u = surface.axis[0].knots, *v = surface.axis[1].knots, at[] = {u[4], v[4]};
    double got[2], wanted[2];
    spl_numbers knots[] = {{(double[]){u[5], u[3], u[4]}, 3}, {v + 4, 2}};
    assert_ok(spl_blossom(ctx, &surface, knots, at, got));
    assert_close(got, surface.points + 2 * (2 * 6 + 3), 2, 3e-16);
    assert_refused(spl_blossom(ctx, &surface, knots, NULL, got), "missing_field", "/at");
    knots[1].count = 1;
    assert_refused(spl_blossom(ctx, &surface, knots, at, got), "wrong_shape", "/arguments/1");

    spl_tensor ring = random_tensor_on(ctx, 1, &(spl_axis){2, 3, (double[]){0, 1, 3, 4}, true}, 2, false);
    const double beyond[] = {9.5, 9.5};
    assert_ok(spl_blossom(ctx, &ring, &(spl_numbers){beyond, 2}, beyond, got));
    reference_point(&ring, beyond, wanted);
    assert_close(got, wanted, 2, 1e-15);
}

TEST(bad_arguments_name_their_field) {
    spl_tensor curve = random_tensor(ctx, 1, (int[]){2}, 2, 1, true), out, *parts = NULL;
    size_t count = 0;
    assert_refused(spl_elevate(ctx, &curve, (int[]){-1}, &out), "out_of_range", "/by/0");
    assert_refused(spl_elevate(ctx, &curve, (int[]){INT32_MAX}, &out), "result_too_large", NULL);
    assert_refused(spl_derivative(ctx, &curve, (int[]){-1}, &out), "out_of_range", "/orders/0");
    assert_refused(spl_derivative(ctx, &curve, (int[]){INT32_MAX}, &out), "result_too_large", NULL);
    const double cuts[] = {0.5, 0.5, 1, 2};
    assert_refused(spl_split(ctx, &curve, 1, (spl_numbers){cuts, 1}, &parts, &count), "out_of_range", "/axis");
    assert_refused(spl_split(ctx, &curve, 0, (spl_numbers){cuts, 2}, &parts, &count), "empty_part", "/at");
    assert_refused(spl_split(ctx, &curve, 0, (spl_numbers){cuts + 1, 2}, &parts, &count), "empty_part", "/at/1");
    assert_refused(spl_split(ctx, &curve, 0, (spl_numbers){cuts + 3, 1}, &parts, &count), "outside_domain", "/at/0");
}

static spl_status whole_chain(spl_context *own, const void *input, spl_numbers *result) {
    const spl_interval domain[] = {{0, 1}, {0, 1}};
    spl_tensor step, *parts = NULL;
    size_t count = 0;
    if (spl_derivative(own, input, (int[]){1, 0}, &step) || spl_elevate(own, &step, (int[]){0, 1}, &step) ||
        spl_embed(own, &step, (int[]){1, 0}, 2, domain, &step) ||
        spl_add(own, &step, input, NULL, SPL_DOMAIN_SAME, &step) ||
        spl_split(own, &step, 1, (spl_numbers){(double[]){0.5}, 1}, &parts, &count)) {
        return spl_failure(own);
    }
    return tensor_result(SPL_OK, &parts[1], result);
}

TEST(the_algebra_keeps_the_invariants) {
    spl_tensor large = random_tensor(ctx, 2, (int[]){2, 2}, 12, 2, true);
    assert_threads_change_nothing(whole_chain, &large);
    assert_instruction_sets_agree(whole_chain, &large, 1e-14);
    assert_stops_when_cancelled(whole_chain, &large);
    spl_tensor small = random_tensor(ctx, 2, (int[]){1, 0}, 1, 1, true);
    assert_survives_allocation_failure(whole_chain, &small);
}
