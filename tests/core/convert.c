/* Change of basis. */
#include "tests/support/invariants.h"
#include "tests/support/random.h"
#include "tests/support/simplices.h"
#include "tests/support/test.h"

#include <math.h>

static spl_convert_stats convert(const spl_simplex *spline, const double *domain, const double *knots, int algorithm,
                                 spl_simplex *out) {
    spl_convert_stats stats;
    assert_ok(spl_simplex_convert(ctx, spline, &(spl_convert_options){domain, knots, algorithm}, out, &stats));
    assert_ok(spl_simplex_check(ctx, out));
    return stats;
}

static size_t cost(int variables, int degree, spl_convert_algorithm algorithm) {
    spl_simplex spline = random_simplex(ctx, variables, degree, 1, false), result;
    spl_convert_stats stats = convert(&spline, NULL, random_clouds(ctx, &spline, 0.05), algorithm, &result);
    ck_assert_int_eq(stats.algorithm, algorithm);
    return stats.affine_combinations;
}

TEST(a_cubic_curve_costs_what_the_paper_draws) {
    ck_assert_uint_eq(cost(1, 3, SPL_CONVERT_SABLONNIERE), 16);
    ck_assert_uint_eq(cost(1, 3, SPL_CONVERT_RECURSIVE), 14);
    ck_assert_uint_eq(cost(1, 3, SPL_CONVERT_GOLDMAN), 12);
}

/* Figure 15 shares four arguments, then two, then one: 2 · (7 + 6 + 5 + 4) + 4 · (3 + 2) + 8. */
TEST(the_recursive_order_generalises_barry_and_goldman) {
    ck_assert_uint_eq(cost(1, 7, SPL_CONVERT_RECURSIVE), 72);
    for (int variables = 1; variables <= 4; variables++) {
        for (int degree = 3; degree <= 8; degree++) {
            ck_assert_uint_lt(cost(variables, degree, SPL_CONVERT_RECURSIVE),
                              cost(variables, degree, SPL_CONVERT_SABLONNIERE));
        }
    }
}

TEST(every_algorithm_keeps_the_function) {
    for (int trial = 0; trial < 96; trial++) {
        int variables = 1 + trial % 3, degree = 1 + random_below(7);
        spl_simplex spline = random_simplex(ctx, variables, degree, 2, random_below(2)), target = spline, result;
        spline.knots = random_below(2) ? random_clouds(ctx, &spline, 0.03) : NULL;
        target.domain = random_corners(ctx, &spline, 0.02);
        target.knots = random_below(2) ? random_clouds(ctx, &target, 0.01) : NULL;
        spline.weights = spline.weights ? random_numbers(ctx, spl_simplex_point_count(&spline), 1, 1.2) : NULL;
        convert(&spline, target.knots ? NULL : target.domain, target.knots, trial % 4, &result);
        assert_close(result.domain, target.domain, (size_t)variables * (variables + 1), 0);
        ck_assert_double_le(reference_simplex_distance(&result, &spline), 1e-13);
    }
}

TEST(goldman_pivots_around_exchanged_corners_and_tiny_domains) {
    const double domains[][6] = {{0, 1, 0, 0, 1, 0}, {1, 0, 0, 0, 0.5, 0.5}, {1, 0, 1 - 1e-9, 0, 1 - 1e-9, 1e-9}};
    spl_simplex spline = random_simplex(ctx, 2, 9, 1, false), fast, plain;
    for (size_t i = 0; i < COUNT_OF(domains); i++) {
        ck_assert_int_eq(convert(&spline, domains[i], NULL, SPL_CONVERT_GOLDMAN, &fast).algorithm, SPL_CONVERT_GOLDMAN);
        convert(&spline, domains[i], NULL, SPL_CONVERT_SABLONNIERE, &plain);
        assert_close(fast.points, plain.points, 55, 1e-14);
    }
}

/* Each new cloud ends at, or next to, the old corner that is left after it has gone in. */
TEST(goldman_gives_way_where_a_stage_has_no_basis) {
    spl_simplex spline = random_simplex(ctx, 1, 4, 1, false), got, wanted;
    for (int near = 0; near <= 1; near++) {
        double knots[] = {0.1, 0.2, 1 - near * 1e-7, 0.3, 0.9, 0.8, near * 1e-7, 0.7};
        spl_convert_stats stats = convert(&spline, NULL, knots, SPL_CONVERT_GOLDMAN, &got);
        ck_assert_int_eq(stats.algorithm, SPL_CONVERT_RECURSIVE);
        ck_assert_uint_eq(stats.affine_combinations, 20 + cost(1, 4, SPL_CONVERT_RECURSIVE));
        convert(&spline, NULL, knots, SPL_CONVERT_SABLONNIERE, &wanted);
        assert_close(got.points, wanted.points, 5, 1e-15);
    }
}

TEST(the_middle_of_a_triangle_keeps_its_digits_at_high_degree) {
    spl_simplex spline = random_simplex(ctx, 2, 24, 1, false), result;
    for (int algorithm = SPL_CONVERT_AUTOMATIC; algorithm <= SPL_CONVERT_GOLDMAN; algorithm++) {
        convert(&spline, (double[]){0.5, 0.5, 0, 0.5, 0.5, 0}, NULL, algorithm, &result);
        ck_assert_double_le(reference_simplex_distance(&result, &spline), 1e-14);
    }
}

TEST(weights_stay_positive) {
    /* The unit circle, with the denominator 1 + t². */
    spl_simplex arc = {1, 2, 2, (double[]){0, 1}, NULL, (double[]){1, 0, 1, 1, 0, 1}, (double[]){1, 1, 2}}, result;
    convert(&arc, (double[]){-2, 2}, NULL, SPL_CONVERT_AUTOMATIC, &result);
    ck_assert_int_eq(result.degree, 5); /* the middle weight is 1 - 4 / (n - 1) for even n, and 1 - 4 / n for odd */
    ck_assert_double_le(reference_simplex_distance(&result, &arc), 1e-14);
    spl_convert_options options = {.knots = (double[]){-2, -2, 2, 2}};
    assert_refused(spl_simplex_convert(ctx, &arc, &options, &result, NULL), "weight_not_positive", "/knots");

    /* The denominator 1 + t has a zero at -1, and is negative beyond. */
    spl_simplex line = {1, 1, 1, (double[]){0, 1}, NULL, (double[]){0, 1}, (double[]){1, 2}};
    convert(&line, (double[]){-3, -2}, NULL, SPL_CONVERT_AUTOMATIC, &result);
    assert_close(result.points, ((double[]){3, 4}), 2, 1e-15);
    options = (spl_convert_options){.domain = (double[]){-2, 0}};
    assert_refused(spl_simplex_convert(ctx, &line, &options, &result, NULL), "denominator_vanishes", "");
    options = (spl_convert_options){.domain = (double[]){-1000, 1000}};
    assert_refused(spl_simplex_convert(ctx, &arc, &options, &result, NULL), "weight_not_positive", "");
}

TEST(a_constant_takes_any_domain_and_no_knots) {
    spl_simplex constant = random_simplex(ctx, 1, 0, 2, false), result;
    for (int algorithm = SPL_CONVERT_AUTOMATIC; algorithm <= SPL_CONVERT_GOLDMAN; algorithm++) {
        ck_assert_uint_eq(convert(&constant, (double[]){5, 7}, NULL, algorithm, &result).affine_combinations, 0);
        assert_close(result.points, constant.points, 2, 0);
    }
    assert_refused(spl_simplex_convert(ctx, &constant, &(spl_convert_options){.knots = constant.domain}, &result, NULL),
                   "wrong_shape", "/knots");
    assert_refused(spl_simplex_convert(ctx, &constant, &(spl_convert_options){0}, &result, NULL), "missing_field",
                   NULL);
}

static spl_status every_algorithm(spl_context *own, const void *input, spl_numbers *result) {
    spl_simplex spline = *(const spl_simplex *)input;
    for (int algorithm = SPL_CONVERT_SABLONNIERE; algorithm <= SPL_CONVERT_GOLDMAN; algorithm++) {
        spl_convert_options options = {(double[]){0.1, 0.1, 0.8, 0.1, 0.1, 0.8}, NULL, algorithm};
        if (spl_simplex_convert(own, input, &options, &spline, NULL)) {
            return spl_failure(own);
        }
    }
    *result = (spl_numbers){spline.points, spl_simplex_point_count(&spline)};
    return SPL_OK;
}

TEST(conversion_survives_failure_and_stops) {
    spl_simplex small = random_simplex(ctx, 2, 3, 2, true), large = random_simplex(ctx, 2, 30, 2, false);
    assert_survives_allocation_failure(every_algorithm, &small);
    assert_stops_when_cancelled(every_algorithm, &large);
}
