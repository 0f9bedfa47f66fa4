/* Composition to a tolerance. */
#include "tests/core/composing.h"

#include "compose/degree.h"
#include "compose/fit.h"
#include "spline/axis.h"

#include <math.h>

static spl_tensor cage_of(int degree, size_t spans, bool rational) {
    return random_tensor(ctx, 3, (int[]){degree, degree, degree}, spans, 3, rational);
}

static spl_tensor deformed(spl_tensor cage, spl_tensor shape, double tolerance) {
    composition input = {cage, shape, tolerance};
    spl_tensor result;
    spl_compose_stats stats;
    assert_ok(compose_in(ctx, &input, &result, &stats));
    double error = composition_error(&input, &result, 1000);
    ck_assert_msg(stats.approximated && error <= stats.max_error && stats.max_error <= tolerance,
                  "off by %g, with the bound %g", error, stats.max_error);
    return result;
}

static int least_continuity(const spl_axis *axis) {
    spl_break *breaks = NULL;
    size_t count = 0;
    int least = axis->degree;
    assert_ok(spl_axis_breaks(ctx, axis, &breaks, &count));
    for (size_t k = 1; k + 1 < count; k++) {
        least = (int)fmin(least, axis->degree - breaks[k].multiplicity);
    }
    return least;
}

/* A tilted square inside the unit cube. */
static spl_tensor tilted_sheet(void) {
    return bezier_of(2, (int[]){1, 1}, 3, (double[]){0.1, 0.2, 0.1, 0.3, 0.9, 0.5, 0.8, 0.1, 0.4, 0.9, 0.8, 0.9});
}

TEST(the_bound_holds_for_surfaces) {
    for (int round = 0; round < 4; round++) {
        spl_tensor result =
            deformed(cage_of(2 + round % 2, 2, round & 1), random_inner(2, (int[]){2, 1}, 2, 3, round & 2), 1e-2);
        ck_assert_int_ge(least_continuity(&result.axis[0]), 1);
    }
    deformed(cage_of(3, 2, false), tilted_sheet(), 1e-6);
    deformed(cage_of(1, 2, false), tilted_sheet(), 2e-2);
    deformed(random_tensor(ctx, 1, (int[]){7}, 4, 2, false), random_inner(2, (int[]){2, 2}, 1, 1, false), 1e-6);
}

TEST(the_bound_holds_for_volumes) {
    deformed(cage_of(3, 2, false), random_inner(3, (int[]){1, 1, 1}, 1, 3, false), 3e-3);
    deformed(cage_of(2, 2, false), random_inner(3, (int[]){1, 1, 1}, 1, 3, true), 5e-2);
}

TEST(the_bound_holds_on_awkward_knots) {
    for (int round = 0; round < 8; round++) {
        spl_axis ring = {2, 3, (double[]){0, 0.1, 0.3, 0.5}, true};
        spl_axis axes[] = {random_awkward_axis(ctx, 2), random_awkward_axis(ctx, 1)};
        spl_tensor shape = with_points_moved(random_tensor_on(ctx, 2, axes, 1, round & 1), 0.5, 0.3);
        deformed(random_tensor_on(ctx, 1, &ring, 2, false), shape, 5e-2);
    }
}

TEST(scale_and_position_do_not_change_the_fit) {
    spl_tensor cage = cage_of(3, 2, false), sheet = tilted_sheet();
    size_t count = deformed(cage, sheet, 1e-3).axis[0].count;
    ck_assert_int_eq(deformed(with_points_moved(cage, 0, 1e-6), sheet, 1e-9).axis[0].count, count);
    ck_assert_int_eq(deformed(with_points_moved(cage, 1e6, 1), with_knots_moved(sheet, 1000, 1), 1e-3).axis[0].count,
                     count);
    ck_assert_int_eq(deformed(with_knots_moved(cage, 1000, 1), with_points_moved(sheet, 1000, 1), 1e-3).axis[0].count,
                     count);
}

TEST(smoothness_follows_the_shape_and_not_its_knots) {
    spl_tensor cage = cage_of(3, 2, false), smooth = random_inner(2, (int[]){2, 2}, 2, 3, false), split;
    assert_ok(spl_refine_bezier(ctx, &smooth, &split));
    spl_tensor result = deformed(cage, split, 1e-2);
    ck_assert_int_eq(least_continuity(&result.axis[0]), 1);
    spl_tensor creased = with_points_moved(random_tensor_on(ctx, 2, split.axis, 3, false), 0.5, 0.5);
    result = deformed(cage, creased, 1e-2);
    ck_assert_int_eq(least_continuity(&result.axis[0]), 0);
}

/* A bump so narrow that no early sample meets it. */
TEST(the_bound_is_no_sample) {
    double knots[] = {0, 0, 0, 0.0400, 0.0405, 0.0410, 0.0415, 1, 1, 1}, points[] = {0, 0, 0, 1, 0, 0, 0};
    spl_tensor bump = {1, 1, {{2, 7, knots, false}}, points, NULL};
    spl_tensor result = deformed(bump, bezier_of(2, (int[]){1, 1}, 1, (double[]){0.039, 0.5, 0.5, 1}), 0.05);
    for (int k = 0; k <= 20; k++) {
        double at[] = {0.0038 * k / 20, 0.0038 * (20 - k) / 20}, got = 0;
        reference_point(&result, at, &got);
        ck_assert_double_eq_tol(got, 0.75, 0.051);
    }
}

TEST(a_spoilt_fit_is_not_certified) {
    spl_tensor cage = cage_of(3, 2, true), sheet = tilted_sheet(), fit = deformed(cage, sheet, 1e-4);
    spl_composition self;
    spl_partition grid;
    assert_ok(spl_composition_make(ctx, &cage, &sheet, &self));
    assert_ok(spl_partition_cut(ctx, &self, &grid));
    spl_span_values failed = {{test_numbers(fit.axis[0].count), test_numbers(fit.axis[1].count)}};
    size_t count = spl_tensor_point_count(&fit);
    for (int round = 0; round < 4; round++) {
        spl_tensor spoilt = fit;
        double *points = spl_duplicate(ctx, fit.points, 3 * count, sizeof(double)), bound = 0;
        points[random_below(3 * (int)count)] += 8e-4; /* a bicubic B-spline rises above a quarter */
        spoilt.points = points;
        assert_ok(spl_certify(ctx, &self, &grid, &spoilt, 1e-4, &bound, &failed));
        ck_assert(isinf(bound));
    }
}

TEST(small_weights_hide_no_error) {
    spl_tensor sheet = bezier_of(2, (int[]){1, 1}, 1, (double[]){0, 0.6, 0.3, 1});
    sheet.weights = (double[]){2e-5, 3e-5, 2e-5, 4e-5};
    deformed(random_tensor(ctx, 1, (int[]){36}, 2, 1, false), sheet, 1e-3);
}

TEST(lowering_a_degree_bounds_what_it_changes) {
    for (int degree = 1; degree < 12; degree++) {
        spl_patch patch = {.axes = 2, .dimension = 1, .degree = {degree, 2}, .box = {{0, 1}, {0, 1}}}, lower;
        patch.points = random_numbers(ctx, spl_patch_size(&patch), -1, 1);
        double bound = spl_patch_reduce(&patch, 0, test_numbers(spl_patch_size(&patch)), &lower).point;
        spl_tensor before = bezier_of(2, patch.degree, 1, patch.points),
                   after = bezier_of(2, lower.degree, 1, lower.points);
        ck_assert_double_le(reference_distance(&before, &after), bound + 1e-14);
        spl_patch_elevate(&lower, 0);
        spl_tensor raised = bezier_of(2, lower.degree, 1, lower.points);
        ck_assert_double_le(reference_distance(&raised, &after), 1e-14);
    }
}

TEST(an_exact_result_is_preferred_while_it_fits) {
    composition input = {cage_of(3, 1, false), tilted_sheet(), 1e-3};
    spl_tensor result;
    spl_compose_stats stats;
    assert_ok(compose_in(ctx, &input, &result, &stats));
    ck_assert(!stats.approximated && result.axis[0].degree == 9);
    deformed(cage_of(3, 1, false), random_inner(1, (int[]){30}, 1, 3, false), 1e-6);
}

TEST(hopeless_tolerances_are_refused) {
    spl_tensor result, cage = cage_of(3, 2, false), sheet = tilted_sheet();
    assert_refused(compose_in(ctx, &(composition){cage, sheet, 1e-15}, &result, NULL), "tolerance_unreachable",
                   "/tolerance");
    assert_refused(compose_in(ctx, &(composition){cage_of(0, 2, false), sheet, 1e-3}, &result, NULL),
                   "result_too_large", "/tolerance");
    assert_refused(compose_in(ctx, &(composition){cage_of(1, 2, false), sheet, 1e-7}, &result, NULL),
                   "result_too_large", "/tolerance");
}

TEST(a_function_constraint_takes_a_tolerance) {
    spl_tensor volume = cage_of(3, 2, false), ramp = bezier_of(2, (int[]){1, 1}, 1, (double[]){0.1, 0.5, 0.4, 0.9});
    spl_tensor lifted = bezier_of(2, (int[]){1, 1}, 3, (double[]){0, 0, 0.1, 0, 1, 0.5, 1, 0, 0.4, 1, 1, 0.9});
    spl_slice slice = {&volume, 1, &(spl_constraint){.axis = 2, .function = &ramp}};
    spl_slice_result result;
    assert_ok(spl_slice_expand(ctx, &slice, &(spl_slice_options){.tolerance = 1e-4}, &result));
    ck_assert(result.approximated && result.max_error <= 1e-4);
    ck_assert_double_le(composition_error(&(composition){volume, lifted, 0}, &result.spline, 500), result.max_error);
}

TEST(approximation_keeps_the_invariants) {
    composition large = {cage_of(2, 3, true), tilted_sheet(), 1e-3};
    assert_threads_change_nothing(compose_operation, &large);
    assert_stops_when_cancelled(compose_operation, &large);
    spl_tensor ramp = bezier_of(2, (int[]){1, 1}, 1, (double[]){0, 0.5, 0.4, 1});
    composition small = {random_tensor(ctx, 1, (int[]){2}, 2, 1, true), ramp, 1};
    assert_survives_allocation_failure(compose_operation, &small);
}
