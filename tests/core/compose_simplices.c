/* Composition with a simplex on either side, and by blossoms. */
#include "spline/axis.h"
#include "tests/support/invariants.h"
#include "tests/support/random.h"
#include "tests/support/simplices.h"
#include "tests/support/test.h"

#include <math.h>

#define SIMPLEX(...) ((spl_spline){SPL_SIMPLEX, .simplex = __VA_ARGS__})
#define TENSOR(...) ((spl_spline){SPL_TENSOR, .tensor = __VA_ARGS__})

static spl_spline made;
static spl_compose_stats stats;

static spl_status compose(spl_spline outer, spl_spline inner, int algorithm, double tolerance) {
    return spl_compose(ctx, &outer, &inner, &(spl_compose_options){tolerance, algorithm}, &made, &stats);
}

static void assert_exact(spl_spline outer, spl_spline inner, int algorithm, double tolerance) {
    assert_ok(compose(outer, inner, algorithm, 0));
    ck_assert_int_eq(made.type, inner.type);
    ck_assert(!stats.approximated);
    assert_ok(made.type == SPL_SIMPLEX ? spl_simplex_check(ctx, &made.simplex) : spl_tensor_check(ctx, &made.tensor));
    ck_assert_double_le(reference_composition_distance(&made, &outer, &inner, 4), tolerance);
}

static spl_simplex simplex_within(int variables, int degree, int dimension, bool rational, double low, double high) {
    spl_simplex spline = random_simplex(ctx, variables, degree, dimension, rational);
    spline.points = random_numbers(ctx, spl_simplex_point_count(&spline) * (size_t)dimension, low, high);
    return spline;
}

static spl_spline scalar_curve(bool as_tensor, int degree, const double *points) {
    spl_simplex simplex = random_simplex(ctx, 1, degree, 1, false);
    spl_tensor tensor = random_tensor(ctx, 1, &degree, 1, 1, false);
    simplex.points = tensor.points = points ? points : simplex.points;
    return as_tensor ? TENSOR(tensor) : SIMPLEX(simplex);
}

TEST(a_cubic_around_a_quadratic_costs_what_the_paper_draws) {
    const size_t costs[] = {[SPL_COMPOSE_DEROSE1993] = 31, [SPL_COMPOSE_RECURSIVE] = 27, [SPL_COMPOSE_OPTIMAL] = 18};
    for (int types = 0; types < 4; types++) {
        spl_spline outer = scalar_curve(types & 1, 3, NULL),
                   inner = scalar_curve(types & 2, 2, (double[]){0.1, 0.7, 0.9});
        for (int algorithm = SPL_COMPOSE_DEROSE1993; algorithm <= SPL_COMPOSE_OPTIMAL; algorithm++) {
            assert_exact(outer, inner, algorithm, 1e-15);
            ck_assert_int_eq(stats.algorithm, algorithm);
            ck_assert_uint_eq(stats.affine_combinations, costs[algorithm]);
        }
    }
}

TEST(every_algorithm_composes_simplices) {
    for (int trial = 0; trial < 150; trial++) {
        int middle = 1 + random_below(3);
        spl_simplex outer = random_simplex(ctx, middle, random_below(5), 2, random_below(2));
        spl_simplex inner = simplex_within(1 + random_below(3), random_below(3), middle, random_below(2), 0.03, 0.3);
        inner.domain = random_corners(ctx, &inner, 0.1);
        inner.knots = inner.degree > 0 && random_below(3) == 0 ? random_clouds(ctx, &inner, 0.005) : NULL;
        outer.knots = outer.degree > 0 && random_below(3) == 0 ? random_clouds(ctx, &outer, 0.005) : NULL;
        assert_exact(SIMPLEX(outer), SIMPLEX(inner), trial % 5, 1e-13);
        ck_assert_int_eq(made.simplex.degree, outer.degree * inner.degree);
    }
}

TEST(the_optimal_algorithm_pivots_or_gives_way) {
    spl_spline outer = scalar_curve(true, 9, NULL);
    assert_exact(outer, scalar_curve(true, 2, (double[]){0.2, 0.9, 0.2}), SPL_COMPOSE_OPTIMAL, 1e-15);
    ck_assert_int_eq(stats.algorithm, SPL_COMPOSE_OPTIMAL);
    assert_exact(outer, scalar_curve(true, 2, (double[]){0.4, 0.4, 0.4}), SPL_COMPOSE_OPTIMAL, 1e-15);
    ck_assert_int_eq(stats.algorithm, SPL_COMPOSE_RECURSIVE);

    /* Any three corners of a square leave the fourth with coordinates (1, -1, 1). */
    spl_simplex square = random_simplex(ctx, 1, 3, 2, false);
    square.points = (double[]){0.1, 0.1, 0.4, 0.1, 0.4, 0.4, 0.1, 0.4};
    assert_exact(SIMPLEX(random_simplex(ctx, 2, 4, 1, false)), SIMPLEX(square), SPL_COMPOSE_OPTIMAL, 1e-14);
    ck_assert_int_eq(stats.algorithm, SPL_COMPOSE_OPTIMAL);
    assert_exact(SIMPLEX(random_simplex(ctx, 2, 16, 1, false)), SIMPLEX(square), SPL_COMPOSE_OPTIMAL, 1e-15);
    ck_assert_int_eq(stats.algorithm, SPL_COMPOSE_RECURSIVE);
}

TEST(an_exploding_enumeration_is_refused_and_the_default_copes) {
    spl_spline outer = SIMPLEX(random_simplex(ctx, 2, 12, 1, false)),
               inner = SIMPLEX(simplex_within(2, 6, 2, false, 0, 0.5));
    for (int algorithm = SPL_COMPOSE_DEROSE1993; algorithm <= SPL_COMPOSE_OPTIMAL; algorithm++) {
        assert_refused(compose(outer, inner, algorithm, 0), "work_too_large", "/algorithm");
    }
    assert_exact(outer, inner, SPL_COMPOSE_AUTOMATIC, 1e-14);
    ck_assert_int_eq(stats.algorithm, SPL_COMPOSE_PRODUCTS);
    spl_spline sheet = TENSOR(random_tensor(ctx, 2, (int[]){1, 1}, 1, 2, false));
    assert_refused(compose(sheet, inner, SPL_COMPOSE_RECURSIVE, 0), "unsupported_algorithm", "/algorithm");
}

TEST(a_b_spline_goes_inside_a_simplex) {
    for (int trial = 0; trial < 40; trial++) {
        int axes = 1 + trial % 2, middle = 1 + random_below(3);
        spl_axis axis[] = {random_awkward_axis(ctx, random_below(4)), random_awkward_axis(ctx, random_below(3))};
        spl_tensor inner = random_tensor_on(ctx, axes, axis, middle, random_below(2));
        inner.points = random_numbers(ctx, spl_tensor_point_count(&inner) * (size_t)middle, 0, 1.0 / middle);
        spl_simplex outer = random_simplex(ctx, middle, random_below(4), 3, random_below(2));
        assert_exact(SIMPLEX(outer), TENSOR(inner), SPL_COMPOSE_AUTOMATIC, 1e-14);
        ck_assert_int_eq(made.tensor.axis[0].degree, outer.degree * axis[0].degree);
    }
}

/* Large enough that each level is moved aside to free the one before. */
TEST(the_result_is_as_smooth_as_the_inner_spline) {
    spl_tensor inner = random_tensor(ctx, 1, (int[]){3}, 200, 2, false);
    inner.points = random_numbers(ctx, 2 * 203, 0, 0.5);
    assert_exact(SIMPLEX(random_simplex(ctx, 2, 4, 3, false)), TENSOR(inner), SPL_COMPOSE_AUTOMATIC, 1e-14);
    ck_assert_uint_eq(made.tensor.axis[0].count, 13 + 199 * 10);
    ck_assert_uint_eq(stats.pieces, 200);
}

TEST(a_simplex_goes_inside_one_piece_of_a_tensor) {
    for (int trial = 0; trial < 40; trial++) {
        int axes = 1 + trial % 3;
        spl_axis axis[3];
        for (int i = 0; i < axes; i++) {
            axis[i] = random_awkward_axis(ctx, random_below(4));
        }
        spl_tensor outer = random_tensor_on(ctx, axes, axis, 2, random_below(2));
        double low = random_below(6) / 6.0;
        spl_simplex inner = simplex_within(1 + trial % 2, random_below(3), axes, random_below(2), low, low + 1 / 6.0);
        assert_exact(TENSOR(outer), SIMPLEX(inner), SPL_COMPOSE_AUTOMATIC, 1e-14);
    }
}

TEST(a_periodic_axis_wraps_a_simplex) {
    spl_axis ring = {2, 4, (double[]){0, 1, 2, 3, 4}, true};
    spl_spline outer = TENSOR(random_tensor_on(ctx, 1, &ring, 2, false));
    assert_exact(outer, SIMPLEX(simplex_within(2, 2, 1, false, -7, -6)), SPL_COMPOSE_AUTOMATIC, 1e-14);
    assert_refused(compose(outer, scalar_curve(false, 1, (double[]){3.5, 4.5}), 0, 0), "crosses_knots", "/inner");
}

/* 27 · peak · xy(1 - x - y), which is highest in the middle, at 2/9 of its control point. */
static spl_spline bubble(double peak) {
    spl_simplex spline = random_simplex(ctx, 2, 3, 1, false);
    double *points = test_numbers(10);
    points[4] = 4.5 * peak;
    spline.points = points;
    return SIMPLEX(spline);
}

TEST(values_decide_and_not_control_points) {
    spl_axis halves = {2, 4, (double[]){0, 0, 0, 0.5, 1, 1, 1}, false};
    spl_spline spline = TENSOR(random_tensor_on(ctx, 1, &halves, 1, false)), segment = scalar_curve(false, 2, NULL);
    assert_exact(segment, bubble(1), SPL_COMPOSE_AUTOMATIC, 1e-13);
    assert_refused(compose(segment, bubble(1 + 1e-9), 0, 0), "outside_domain", "/inner");
    assert_exact(spline, bubble(0.5), SPL_COMPOSE_AUTOMATIC, 1e-13);
    assert_refused(compose(spline, bubble(0.5 + 1e-9), 0, 0), "crosses_knots", "/inner");
    assert_refused(compose(spline, bubble(1.01), 0, 1), "outside_domain", "/inner");

    /* This arc stays in the unit square, and touches the triangle's long side if its middle point is (0.75, 0.75). */
    spl_spline triangle = SIMPLEX(random_simplex(ctx, 2, 3, 1, false));
    spl_tensor arc = random_tensor(ctx, 1, (int[]){2}, 1, 2, false);
    arc.points = (double[]){0.5, 0, 0.75, 0.75, 0, 0.5};
    assert_exact(triangle, TENSOR(arc), SPL_COMPOSE_AUTOMATIC, 1e-14);
    arc.points = (double[]){0.5, 0, 0.75, 0.750001, 0, 0.5};
    assert_refused(compose(triangle, TENSOR(arc), 0, 0), "outside_domain", "/inner");
}

TEST(heavy_weights_do_not_overflow_at_high_degree) {
    spl_spline inner = scalar_curve(false, 1, (double[]){0.1, 0.9});
    inner.simplex.weights = (double[]){1000, 2000};
    assert_exact(scalar_curve(false, 120, NULL), inner, SPL_COMPOSE_AUTOMATIC, 1e-14);
}

TEST(weights_are_made_positive) {
    spl_spline outer = scalar_curve(false, 1, NULL);
    outer.simplex.weights = (double[]){1, 0.1};
    const double overshoot[] = {0, 1.9, 0};
    assert_exact(outer, scalar_curve(false, 2, overshoot), SPL_COMPOSE_AUTOMATIC, 1e-14);
    ck_assert_int_gt(made.simplex.degree, 2);
    assert_exact(outer, scalar_curve(true, 2, overshoot), SPL_COMPOSE_DEROSE1993, 1e-14);
    ck_assert_int_eq(made.tensor.axis[0].degree, 2);
    ck_assert_uint_gt(stats.pieces, 1);
}

static spl_status approximate(spl_context *own, const void *input, spl_numbers *result) {
    const spl_spline *pair = input;
    spl_spline out;
    spl_status status = spl_compose(own, &pair[0], &pair[1], &(spl_compose_options){.tolerance = 0.05}, &out, NULL);
    *result = (spl_numbers){status ? NULL : out.simplex.points, status ? 0 : spl_simplex_point_count(&out.simplex)};
    return status;
}

TEST(a_tolerance_gives_one_simplex_with_a_true_bound) {
    for (int trial = 0; trial < 4; trial++) {
        spl_spline outer = TENSOR(random_tensor(ctx, 2, (int[]){3, 3}, 2, 3, trial / 2));
        spl_simplex corners = random_simplex(ctx, 1 + trial % 2, 1, 2, trial / 2);
        corners.points = (double[]){0.2, 0.25, 0.8, 0.75, 0.3, 0.8};
        assert_refused(compose(outer, SIMPLEX(corners), 0, 0), "crosses_knots", "/inner");
        assert_ok(compose(outer, SIMPLEX(corners), 0, 1e-2));
        ck_assert(stats.approximated && made.type == SPL_SIMPLEX && stats.max_error <= 1e-2);
        ck_assert_double_le(reference_composition_distance(&made, &outer, &SIMPLEX(corners), 200), stats.max_error);
    }
    spl_axis corner = {1, 3, (double[]){0, 0, 0.5, 1, 1}, false};
    spl_spline kink[] = {TENSOR({1, 1, {corner}, .points = (double[]){1, 0, 1}}),
                         scalar_curve(false, 1, (double[]){0.4, 0.6})};
    assert_refused(compose(kink[0], kink[1], 0, 1e-6), "tolerance_unreachable", "/tolerance");
    assert_survives_allocation_failure(approximate, kink);
}

static spl_status every_way(spl_context *own, const void *input, spl_numbers *result) {
    const spl_spline *given = input;
    spl_spline out;
    for (int algorithm = SPL_COMPOSE_PRODUCTS; algorithm <= SPL_COMPOSE_OPTIMAL; algorithm++) {
        if (spl_compose(own, &given[0], &given[1], &(spl_compose_options){0, algorithm}, &out, NULL)) {
            return spl_failure(own);
        }
    }
    return tensor_result(spl_compose(own, &given[0], &given[2], NULL, &out, NULL), &out.tensor, result);
}

TEST(composition_keeps_the_invariants) {
    spl_tensor curve = random_tensor(ctx, 1, (int[]){2}, 2, 1, true),
               sheet = random_tensor(ctx, 2, (int[]){2, 2}, 20, 1, false);
    curve.points = random_numbers(ctx, 4, 0, 1);
    sheet.points = random_numbers(ctx, 22 * 22, 0, 1);
    spl_spline small[] = {scalar_curve(false, 2, NULL), bubble(0.5), TENSOR(curve)};
    spl_spline large[] = {scalar_curve(false, 5, NULL), bubble(0.5), TENSOR(sheet)};
    assert_survives_allocation_failure(every_way, small);
    assert_threads_change_nothing(every_way, large);
    assert_instruction_sets_agree(every_way, large, 1e-13);
    assert_stops_when_cancelled(every_way, large);
}
