#include "tests/core/composing.h"

#include "spline/axis.h"

#include <math.h>

static spl_tensor composed(spl_tensor outer, spl_tensor inner, double tolerance) {
    composition input = {outer, inner, 0};
    spl_tensor result;
    assert_ok(compose_in(ctx, &input, &result, NULL));
    double error = composition_error(&input, &result, 60);
    ck_assert_msg(error <= tolerance, "off by %g", error);
    return result;
}

static spl_status attempt(spl_tensor outer, spl_tensor inner) {
    spl_tensor result;
    return compose_in(ctx, &(composition){outer, inner, 0}, &result, NULL);
}

static spl_tensor curve_of(int degree, int dimension, const double *points) {
    return bezier_of(1, &degree, dimension, points);
}

/* A bicubic with one knot at 1/2 on each axis. */
static spl_tensor four_patches(int multiplicity) {
    spl_axis axis = axis_with_knot(3, 0.5, multiplicity);
    return random_tensor_on(ctx, 2, (spl_axis[]){axis, axis}, 3, false);
}

TEST(the_square_of_a_square_is_a_fourth_power) {
    spl_tensor square = curve_of(2, 1, (double[]){0, 0, 1}), result = composed(square, square, 1e-15);
    ck_assert_int_eq(result.axis[0].degree, 4);
    assert_close(result.points, ((double[]){0, 0, 0, 0, 1}), 5, 0);
}

TEST(bezier_degrees_multiply) {
    for (int round = 0; round < 60; round++) {
        int dimension = 1 + round % 3, variables = 1 + round / 3 % 3, outer[3], inner[3], sum = 0;
        for (int i = 0; i < 3; i++) {
            outer[i] = random_below(4);
            inner[i] = random_below(variables < 3 ? 4 : 3);
            sum += i < dimension ? outer[i] : 0;
        }
        spl_tensor result = composed(random_tensor(ctx, dimension, outer, 1, 1 + random_below(4), round & 1),
                                     random_inner(variables, inner, 1, dimension, round & 2), 1e-14);
        for (int l = 0; l < 3 && l < variables; l++) {
            ck_assert_int_eq(result.axis[l].degree, sum * inner[l]);
            ck_assert(spl_axis_is_bezier(&result.axis[l]));
        }
    }
}

TEST(many_axes_and_high_degrees_keep_their_digits) {
    const int ones[] = {1, 1, 1, 1, 1, 1, 1, 1};
    composed(random_tensor(ctx, 8, ones, 1, 2, false), random_inner(2, ones, 1, 8, false), 1e-14);
    composed(random_tensor(ctx, 2, ones, 1, 2, false), random_inner(6, ones, 1, 2, true), 1e-14);
    composed(random_tensor(ctx, 1, (int[]){25}, 1, 2, false), random_inner(1, (int[]){10}, 1, 1, false), 1e-14);
    composed(random_tensor(ctx, 1, (int[]){24}, 40, 2, false), curve_of(1, 1, (double[]){0.9, 0.1}), 1e-13);
}

TEST(curves_cross_any_knots) {
    for (int round = 0; round < 300; round++) {
        int axes = 1 + random_below(3);
        spl_axis outer[3], inner = random_awkward_axis(ctx, random_below(4));
        for (int i = 0; i < axes; i++) {
            outer[i] = random_awkward_axis(ctx, random_below(4));
        }
        composed(random_tensor_on(ctx, axes, outer, 2, round & 1),
                 with_points_moved(random_tensor_on(ctx, 1, &inner, axes, round & 2), 0.5, 0.5), 1e-12);
    }
}

TEST(a_crossing_has_the_multiplicity_that_its_continuity_needs) {
    for (int multiplicity = 1; multiplicity <= 4; multiplicity++) {
        spl_tensor diagonal = composed(four_patches(multiplicity), curve_of(1, 2, (double[]){0, 0, 1, 1}), 1e-14);
        ck_assert_int_eq(multiplicity_of(&diagonal.axis[0], 0.5), 3 + multiplicity);
        ck_assert_int_eq(spl_axis_span_count(&diagonal.axis[0]), 2);
    }
    /* u = 1/2 + 4 (t − 1/2)³ makes the jump in a third derivative one in the ninth. */
    spl_tensor creeping = curve_of(3, 2, (double[]){0, 0.1, 1, 0.2, 0, 0.3, 1, 0.4});
    spl_tensor result = composed(four_patches(1), creeping, 1e-13);
    ck_assert_int_eq(multiplicity_of(&result.axis[0], 0.5), 18 - 8);
}

TEST(touching_or_following_a_knot_line_adds_no_knot) {
    const double touching[] = {0, 0, 1, 0.2, 0, 0.4}, following[] = {0.5, 0, 0.5, 0.3, 0.5, 0.4};
    for (int multiplicity = 1; multiplicity <= 4; multiplicity++) {
        spl_tensor surface = four_patches(multiplicity);
        ck_assert_int_eq(composed(surface, curve_of(2, 2, touching), 1e-14).axis[0].count, 13);
        ck_assert_int_eq(composed(surface, curve_of(2, 2, following), 1e-14).axis[0].count, 13);
    }
}

TEST(a_corner_missed_by_rounding_is_one_knot) {
    spl_tensor surface = with_knots_moved(four_patches(1), 1000, 1);
    spl_tensor line = curve_of(1, 2, (double[]){1000.2, 1000.35, 1000.9, 1000.7});
    spl_tensor result = composed(surface, line, 1e-11);
    ck_assert_int_eq(spl_axis_span_count(&result.axis[0]), 2);
}

TEST(a_curve_winds_around_a_periodic_axis) {
    spl_axis ring = {3, 5, (double[]){0, 0.1, 0.4, 0.5, 0.8, 1}, true};
    spl_tensor tube = random_tensor_on(ctx, 2, (spl_axis[]){ring, random_axis(ctx, 2, 1)}, 3, true);
    spl_tensor helix = composed(tube, curve_of(1, 2, (double[]){-2, 0, 3, 1}), 1e-13);
    ck_assert_int_eq(spl_axis_span_count(&helix.axis[0]), 25);
    assert_refused(attempt(tube, curve_of(1, 2, (double[]){0, 0, 1e300, 1})), "outside_domain", "/inner");
    assert_refused(attempt(tube, curve_of(1, 2, (double[]){0, 0, 1e9, 1})), "result_too_large", NULL);
}

TEST(the_domain_holds_values_and_not_control_points) {
    spl_tensor surface = four_patches(1);
    composed(surface, curve_of(2, 2, (double[]){0.1, 0.1, 1.3, 0.5, 0.1, 0.9}), 1e-13);
    composed(surface, curve_of(2, 2, (double[]){0, 0.1, 2, 0.5, 0, 0.9}), 1e-13);
    assert_refused(attempt(surface, curve_of(2, 2, (double[]){0, 0.1, 2 + 1e-9, 0.5, 0, 0.9})), "outside_domain",
                   "/inner");

    spl_tensor cubic = random_tensor(ctx, 1, (int[]){3}, 1, 2, false);
    double dome[] = {0, 0, 0, 0, 4, 0, 0, 0, 0}, valley[] = {0, 0, 1, 0, -0.5, 0, 1, 0, 0}; /* (u − v)² */
    composed(cubic, bezier_of(2, (int[]){2, 2}, 1, dome), 1e-13);
    composed(cubic, bezier_of(2, (int[]){2, 2}, 1, valley), 1e-13);
    dome[4] += 1e-8;
    valley[4] -= 1e-8;
    assert_refused(attempt(cubic, bezier_of(2, (int[]){2, 2}, 1, dome)), "outside_domain", "/inner");
    assert_refused(attempt(cubic, bezier_of(2, (int[]){2, 2}, 1, valley)), "outside_domain", "/inner");
}

TEST(weights_are_refined_until_positive) {
    spl_tensor outer = random_tensor(ctx, 1, (int[]){1}, 1, 2, true);
    outer.weights = (double[]){1, 0.01};
    spl_tensor curve = composed(outer, curve_of(2, 1, (double[]){0, 1.9, 0}), 1e-13);
    spl_tensor dome = composed(outer, bezier_of(2, (int[]){2, 2}, 1, (double[]){0, 0, 0, 0, 3.9, 0, 0, 0, 0}), 1e-12);
    ck_assert(curve.axis[0].count > 3 && dome.axis[0].count > 3);
}

TEST(control_points_far_outside_cost_no_digits) {
    /* The Chebyshev polynomial of degree 10, whose control points reach 700 while it stays in [0, 1]. */
    double points[11] = {1};
    for (int j = 1; j <= 10; j++) {
        points[j] = -points[j - 1] * (21 - 2 * j) / (2 * j - 1);
    }
    composed(random_tensor(ctx, 1, (int[]){8}, 1, 2, false), with_points_moved(curve_of(10, 1, points), 0.5, 0.5),
             1e-9);
}

TEST(a_steep_step_does_not_disturb_its_neighbours) {
    spl_tensor step = {1, 1, {{1, 4, (double[]){0, 0, 0.3, 0.3 + 1e-11, 1, 1}, false}}, (double[]){0, 0, 1, 1}, NULL};
    composed(step, curve_of(2, 1, (double[]){0, 0.7, 1}), 1e-13);
}

/* (a(u), b(v), c(u, v)), where c stays low. */
static spl_tensor aligned_sheet(bool rational) {
    spl_tensor a = random_inner(1, (int[]){2}, 3, 1, rational), b = random_inner(1, (int[]){1}, 2, 1, rational);
    spl_tensor sheet = random_tensor_on(ctx, 2, (spl_axis[]){a.axis[0], b.axis[0]}, 3, false);
    size_t columns = b.axis[0].count, count = spl_tensor_point_count(&sheet);
    double *points = random_numbers(ctx, 3 * count, 0, 0.1), *weights = test_numbers(count);
    for (size_t i = 0; i < count; i++) {
        points[3 * i] = a.points[i / columns];
        points[3 * i + 1] = b.points[i % columns];
        weights[i] = rational ? a.weights[i / columns] * b.weights[i % columns] : 1;
    }
    sheet.points = points;
    sheet.weights = rational ? weights : NULL;
    return sheet;
}

TEST(surfaces_may_cross_along_their_parameter_lines) {
    for (int round = 0; round < 24; round++) {
        spl_axis axes[] = {random_awkward_axis(ctx, 2), random_awkward_axis(ctx, 1), random_axis(ctx, 2, 3)};
        composed(random_tensor_on(ctx, 3, axes, 3, round & 1), aligned_sheet(round & 2), 1e-12);
    }
    /* u = 1/2 + (s − 1/2)(t + 1)/2 depends on both variables, but is 1/2 along s = 1/2. */
    spl_tensor fan = bezier_of(2, (int[]){1, 1}, 2, (double[]){0.25, 0, 0, 0.4, 0.75, 0.1, 1, 0.3});
    spl_tensor result = composed(four_patches(1), fan, 1e-14);
    ck_assert_int_eq(multiplicity_of(&result.axis[0], 0.5), 4);
    ck_assert_int_eq(result.axis[1].count, 7);
}

TEST(askew_crossings_have_no_exact_result) {
    double corners[] = {0, 0, 0, 0.4, 1, 0.1, 0.9, 0.3};
    assert_refused(attempt(four_patches(1), bezier_of(2, (int[]){1, 1}, 2, corners)), "crosses_knots", "/inner");
    spl_axis axis = axis_with_knot(2, 0.5, 1);
    spl_tensor curve = random_tensor_on(ctx, 1, &axis, 2, false);
    double dome[] = {0, 0, 0, 0, 2, 0, 0, 0, 0};
    composed(curve, bezier_of(2, (int[]){2, 2}, 1, dome), 1e-13);
    dome[4] += 1e-7;
    assert_refused(attempt(curve, bezier_of(2, (int[]){2, 2}, 1, dome)), "crosses_knots", "/inner");
}

TEST(scale_and_position_change_nothing) {
    spl_tensor surface = random_tensor(ctx, 2, (int[]){3, 2}, 5, 3, true);
    spl_tensor path = random_inner(1, (int[]){3}, 6, 2, true);
    size_t count = composed(surface, path, 1e-13).axis[0].count;
    const double moves[][3] = {{0, 1e-6, 1e-13}, {0, 1e6, 1e-13}, {1000, 1, 1e-10}};
    for (size_t k = 0; k < COUNT_OF(moves); k++) {
        double offset = moves[k][0], scale = moves[k][1];
        spl_tensor inner = with_knots_moved(with_points_moved(path, offset, scale), offset, scale);
        ck_assert_int_eq(composed(with_knots_moved(surface, offset, scale), inner, moves[k][2]).axis[0].count, count);
    }
}

TEST(bad_arguments_are_named) {
    spl_tensor surface = four_patches(1), result;
    assert_refused(attempt(surface, random_inner(1, (int[]){1}, 1, 3, false)), "dimension_mismatch", "/inner/points");
    composition negative = {surface, random_inner(1, (int[]){1}, 1, 2, false), -1};
    assert_refused(compose_in(ctx, &negative, &result, NULL), "out_of_range", "/tolerance");
    ck_assert_int_ne(attempt(surface, random_inner(1, (int[]){50}, 1, 2, false)), SPL_OK);
    const int cubics[] = {3, 3, 3, 3, 3, 3};
    assert_refused(attempt(random_tensor(ctx, 3, cubics, 1, 3, false), random_inner(6, cubics, 1, 3, false)),
                   "result_too_large", NULL);
}

TEST(exact_composition_keeps_the_invariants) {
    composition curve = {random_tensor(ctx, 2, (int[]){3, 2}, 6, 3, true), random_inner(1, (int[]){2}, 400, 2, true),
                         0};
    composition volume = {random_tensor(ctx, 3, (int[]){2, 2, 2}, 1, 3, false),
                          random_inner(3, (int[]){2, 2, 2}, 2, 3, false), 0};
    assert_threads_change_nothing(compose_operation, &curve);
    assert_threads_change_nothing(compose_operation, &volume);
    assert_instruction_sets_agree(compose_operation, &volume, 1e-14);
    assert_stops_when_cancelled(compose_operation, &volume);
    composition small = {random_tensor(ctx, 2, (int[]){1, 1}, 2, 1, true),
                         curve_of(2, 2, (double[]){0, 0, 1.9, 0.5, 0, 1}), 0};
    assert_survives_allocation_failure(compose_operation, &small);
}
