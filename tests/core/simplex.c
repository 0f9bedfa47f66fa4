/* Simplices: their checks, values and algebra. */
#include "tests/support/invariants.h"
#include "tests/support/random.h"
#include "tests/support/simplices.h"
#include "tests/support/test.h"

#include <math.h>

/* Over a skew domain; every other one is a B-patch. */
static spl_simplex skew_simplex(int variables, int degree, int dimension, bool rational) {
    spl_simplex spline = random_simplex(ctx, variables, degree, dimension, rational);
    spline.domain = random_corners(ctx, &spline, 0.1);
    spline.knots = degree > 0 && random_below(2) ? random_clouds(ctx, &spline, 0.02) : NULL;
    assert_ok(spl_simplex_check(ctx, &spline));
    return spline;
}

static spl_simplex partner_of(const spl_simplex *a, int degree, int dimension, bool rational) {
    spl_simplex b = random_simplex(ctx, a->variables, degree, dimension, rational);
    b.domain = a->domain;
    return b;
}

static spl_status evaluate(const spl_simplex *spline, spl_evaluate_options options, spl_values *out) {
    return spl_evaluate(ctx, &(spl_spline){SPL_SIMPLEX, .simplex = *spline}, &options, out);
}

TEST(points_go_by_descending_index) {
    spl_simplex triangle = {2, 2, 1, (double[]){0, 0, 1, 0, 0, 1}, .points = (double[]){0, 1, 2, 3, 4, 5}};
    spl_values values;
    assert_ok(
        evaluate(&triangle, (spl_evaluate_options){.at = (double[]){0, 0, 1, 0, 0, 1, 0.5, 0, 0.5, 0.5}, 5}, &values));
    assert_close(values.points, ((double[]){0, 3, 5, 1.25, 4}), 5, 0);
}

TEST(values_and_blossoms_follow_the_definition) {
    for (int trial = 0; trial < 80; trial++) {
        int variables = 1 + trial % 4, dimension = 1 + random_below(9);
        spl_simplex spline = skew_simplex(variables, random_below(7), dimension, random_below(2));
        double at[11 * 4], got[9], wanted[9];
        for (int i = 0; i < 11; i++) {
            random_simplex_parameter(&spline, at + i * variables);
        }
        spl_values values;
        assert_ok(evaluate(&spline, (spl_evaluate_options){.at = at, .count = 11}, &values));
        for (int i = 0; i < 11; i++) {
            reference_blossom(&spline, at + i * variables, 0, wanted);
            assert_close(values.points + i * dimension, wanted, dimension, 1e-14);
        }
        assert_ok(spl_simplex_blossom(ctx, &spline, (spl_numbers){at, (size_t)spline.degree * variables}, got));
        reference_blossom(&spline, at, variables, wanted);
        assert_close(got, wanted, dimension, 1e-14);
    }
}

/* 1 / (1 + x + 2y), whose derivative of order (i, j) is (-1)^(i + j) · (i + j)! · 2^j / (1 + x + 2y)^(i + j + 1). */
TEST(rational_derivatives_are_the_true_ones) {
    spl_simplex spline = {
        2, 1, 1, (double[]){0, 0, 1, 0, 0, 1}, NULL, (double[]){1, 0.5, 1.0 / 3}, (double[]){1, 2, 3}};
    for (int i = 0; i <= 4; i++) {
        for (int j = 0; j <= 3; j++) {
            double at[] = {0.25, 0.375}, wanted = pow(-0.5, i + j) * tgamma(i + j + 1) * pow(2, j) / 2, got = 0;
            int orders[] = {i, j};
            spl_values values;
            assert_ok(evaluate(&spline, (spl_evaluate_options){at, 1, .derivatives = orders, 1}, &values));
            assert_close(values.derivatives, &wanted, 1, 1e-14);
            spl_simplex derivative;
            assert_ok(spl_simplex_derivative(ctx, &spline, orders, &derivative));
            ck_assert_int_eq(derivative.degree, i + j + 1);
            reference_blossom(&derivative, at, 0, &got);
            assert_close(&got, &wanted, 1, 1e-13);
        }
    }
}

TEST(derivatives_match_differences_of_the_order_below) {
    for (int trial = 0; trial < 48; trial++) {
        int variables = 1 + trial % 3, along = random_below(variables), orders[3] = {0};
        spl_simplex spline = skew_simplex(variables, random_below(5), 2, trial % 2), lower, higher;
        orders[random_below(variables)] = random_below(3);
        assert_ok(spl_simplex_derivative(ctx, &spline, orders, &lower));
        orders[along]++;
        assert_ok(spl_simplex_derivative(ctx, &spline, orders, &higher));
        assert_ok(spl_simplex_check(ctx, &higher));
        double at[3], got[2], ahead[2], behind[2], step = 0x1p-20;
        random_simplex_parameter(&spline, at);
        spl_values values;
        assert_ok(evaluate(&spline, (spl_evaluate_options){at, 1, .derivatives = orders, 1}, &values));
        reference_blossom(&higher, at, 0, got);
        assert_close(values.derivatives, got, 2, 1e-11);
        at[along] += step;
        reference_blossom(&lower, at, 0, ahead);
        at[along] -= 2 * step;
        reference_blossom(&lower, at, 0, behind);
        assert_close(got, ((double[]){(ahead[0] - behind[0]) / step / 2, (ahead[1] - behind[1]) / step / 2}), 2, 1e-6);
    }
}

TEST(derivatives_keep_their_digits_far_from_the_origin) {
    spl_simplex near = skew_simplex(2, 3, 1, true), far = near;
    double small[10], large[10], at[2];
    for (int i = 0; i < 10; i++) {
        large[i] = 0x1p30 + (small[i] = random_below(1024) / 1024.0);
    }
    near.points = small;
    far.points = large;
    random_simplex_parameter(&near, at);
    spl_evaluate_options options = {at, 1, .derivatives = (int[]){1, 1}, 1};
    spl_values got, wanted;
    assert_ok(evaluate(&near, options, &wanted) || evaluate(&far, options, &got));
    assert_close(got.derivatives, wanted.derivatives, 1, 1e-13);
}

TEST(the_domain_is_the_simplex_and_not_its_box) {
    spl_simplex triangle = random_simplex(ctx, 2, 3, 3, false), segment = random_simplex(ctx, 1, 3, 1, false);
    spl_numbers grid[] = {{NULL, 3}, {NULL, 3}};
    spl_values values;
    assert_ok(evaluate(&triangle, (spl_evaluate_options){(double[]){0.1 + 0.2, 0.7 + 1e-16}, .count = 1}, &values));
    assert_ok(evaluate(&segment, (spl_evaluate_options){.grid = grid}, &values));
    assert_ok(evaluate(&triangle, (spl_evaluate_options){.grid = grid, .extrapolate = true}, &values));
    double wanted[3];
    reference_blossom(&triangle, (double[]){1, 1}, 0, wanted);
    assert_close(values.points + 24, wanted, 3, 1e-14);
    assert_refused(evaluate(&triangle, (spl_evaluate_options){.grid = grid}, &values), "outside_domain", NULL);
    assert_refused(evaluate(&triangle, (spl_evaluate_options){(double[]){0.5, 0.500001}, .count = 1}, &values),
                   "outside_domain", "/at/0");
}

TEST(products_and_sums_are_those_of_the_values) {
    for (int trial = 0; trial < 60; trial++) {
        spl_simplex a = skew_simplex(1 + trial % 3, random_below(5), 3, random_below(2)), cross, dot, sum;
        spl_simplex b = partner_of(&a, random_below(5), 3, random_below(2));
        assert_ok(spl_simplex_multiply(ctx, &a, &b, SPL_CROSS, SPL_DOMAIN_SAME, &cross));
        assert_ok(spl_simplex_multiply(ctx, &b, &a, SPL_DOT, SPL_DOMAIN_SAME, &dot));
        assert_ok(spl_simplex_add(ctx, &a, &b, (double[]){2, -1}, SPL_DOMAIN_SAME, &sum));
        ck_assert_int_eq(cross.degree, a.degree + b.degree);
        double at[3], p[3], q[3], got[7], wanted[7] = {0};
        random_simplex_parameter(&a, at);
        reference_blossom(&a, at, 0, p);
        reference_blossom(&b, at, 0, q);
        reference_blossom(&cross, at, 0, got);
        reference_blossom(&sum, at, 0, got + 3);
        reference_blossom(&dot, at, 0, got + 6);
        for (int c = 0; c < 3; c++) {
            wanted[c] = p[(c + 1) % 3] * q[(c + 2) % 3] - p[(c + 2) % 3] * q[(c + 1) % 3];
            wanted[3 + c] = 2 * p[c] - q[c];
            wanted[6] += p[c] * q[c];
        }
        assert_close(got, wanted, 7, 1e-14);
    }
}

TEST(a_shared_denominator_adds_no_degree) {
    spl_simplex a = random_simplex(ctx, 2, 3, 2, true), twice;
    assert_ok(spl_simplex_add(ctx, &a, &a, (double[]){3, -2}, SPL_DOMAIN_SAME, &twice));
    ck_assert_int_eq(twice.degree, 3);
    ck_assert_double_le(reference_simplex_distance(&twice, &a), 1e-14);
}

TEST(domains_may_be_reordered_nested_or_rescaled) {
    spl_simplex a = random_simplex(ctx, 2, 2, 1, false), b = random_simplex(ctx, 2, 3, 1, true), sum;
    const double only_b[] = {0, 1};
    b.domain = (double[]){0, 1, 0, 0, 1, 0};
    assert_ok(spl_simplex_add(ctx, &a, &b, only_b, SPL_DOMAIN_SAME, &sum));
    ck_assert_double_le(reference_simplex_distance(&sum, &b), 1e-14);
    b.domain = (double[]){0.1, 0.1, 0.2, 0.8, 0.5, 0};
    assert_refused(spl_simplex_add(ctx, &a, &b, NULL, SPL_DOMAIN_SAME, &sum), "domain_mismatch", "/b/domain");
    assert_ok(spl_simplex_add(ctx, &a, &b, (double[]){1, 0}, SPL_DOMAIN_INTERSECT, &sum));
    assert_close(sum.domain, b.domain, 6, 0);
    ck_assert_double_le(reference_simplex_distance(&sum, &a), 1e-14);
    assert_ok(spl_simplex_add(ctx, &b, &a, only_b, SPL_DOMAIN_INTERSECT, &sum));
    assert_close(sum.domain, b.domain, 6, 0);
    ck_assert_double_le(reference_simplex_distance(&sum, &a), 1e-14);
    b.domain = (double[]){0, 0, 2, 0, 0, 0.5};
    assert_refused(spl_simplex_add(ctx, &a, &b, NULL, SPL_DOMAIN_INTERSECT, &sum), "domain_mismatch", "/b/domain");
    assert_ok(spl_simplex_add(ctx, &a, &b, only_b, SPL_DOMAIN_RESCALE, &sum));
    b.domain = a.domain;
    ck_assert_double_le(reference_simplex_distance(&sum, &b), 1e-14);
}

TEST(elevation_keeps_the_function) {
    for (int trial = 0; trial < 30; trial++) {
        spl_simplex spline = skew_simplex(1 + trial % 3, random_below(4), 2, trial % 2), raised;
        assert_ok(spl_simplex_elevate(ctx, &spline, trial % 5, &raised));
        ck_assert_int_eq(raised.degree, spline.degree + trial % 5);
        ck_assert_ptr_null(raised.knots);
        ck_assert_double_le(reference_simplex_distance(&raised, &spline), 1e-14);
    }
}

TEST(high_degrees_keep_their_digits) {
    spl_simplex a = random_simplex(ctx, 2, 40, 1, false), square;
    assert_ok(spl_simplex_multiply(ctx, &a, &a, SPL_COMPONENTWISE, SPL_DOMAIN_SAME, &square));
    double at[] = {0.3, 0.45}, value = 0;
    reference_blossom(&a, at, 0, &value);
    spl_values values;
    assert_ok(evaluate(&square, (spl_evaluate_options){at, .count = 1}, &values));
    assert_close(values.points, (double[]){value * value}, 1, 1e-15);
}

TEST(flatness_is_relative_to_each_variable) {
    spl_simplex spline = random_simplex(ctx, 2, 2, 1, false);
    spline.domain = (double[]){1000, 0, 1000 + 1e-6, 1e6, 1000, 2e6};
    assert_ok(spl_simplex_check(ctx, &spline));
    spline.domain = (double[]){0, 0, 0.1, 0.3, 0.3, 0.9};
    assert_refused(spl_simplex_check(ctx, &spline), "empty_domain", "/domain");
    spline.domain = (double[]){-1e308, 0, 1e308, 0, 0, 1};
    assert_refused(spl_simplex_check(ctx, &spline), "empty_domain", "/domain");
    assert_ok(spl_simplex_set_knots(ctx, &spline, (double[]){0, 0, 0.5, 0.5, 1, 0, 1, 0, 0, 1, 0, 1}));
    assert_refused(spl_simplex_check(ctx, &spline), "degenerate_knots", "/knots");
}

TEST(bad_arguments_are_refused) {
    spl_simplex a = random_simplex(ctx, 2, 1, 2, false), b = random_simplex(ctx, 3, 1, 2, true), out;
    assert_refused(spl_simplex_multiply(ctx, &a, &b, SPL_DOT, SPL_DOMAIN_RESCALE, &out), "domain_mismatch", NULL);
    assert_refused(spl_simplex_elevate(ctx, &a, -1, &out), "out_of_range", "/by");
    assert_refused(spl_simplex_elevate(ctx, &a, INT32_MAX, &out), "result_too_large", NULL);
    assert_refused(spl_simplex_derivative(ctx, &a, (int[]){0, -1}, &out), "out_of_range", "/orders/1");
    assert_refused(spl_simplex_derivative(ctx, &b, (int[]){INT32_MAX, INT32_MAX, 0}, &out), "result_too_large", NULL);
    assert_refused(spl_simplex_blossom(ctx, &a, (spl_numbers){a.domain, 4}, test_numbers(2)), "wrong_shape",
                   "/arguments");
    a.points = (double[]){1e200, 0, 0, 0, 0, 0};
    assert_refused(spl_simplex_multiply(ctx, &a, &a, SPL_DOT, SPL_DOMAIN_SAME, &out), "result_overflow", NULL);
    a.weights = (double[]){1, 0, 1};
    assert_refused(spl_simplex_check(ctx, &a), "weight_not_positive", "/weights/1");
}

static spl_status every_operation(spl_context *own, const void *input, spl_numbers *result) {
    const spl_simplex *given = input;
    spl_spline made = {.type = SPL_SIMPLEX};
    spl_simplex *spline = &made.simplex;
    double line[100];
    for (size_t i = 0; i < COUNT_OF(line); i++) {
        line[i] = (double)i / 200;
    }
    spl_numbers side = {line, given->knots ? 2 : COUNT_OF(line)};
    spl_evaluate_options options = {.grid = (spl_numbers[]){side, side}, .derivatives = (int[]){1, 0}, 1};
    spl_values values;
    if (spl_simplex_derivative(own, given, (int[]){0, 1}, spline) || spl_simplex_elevate(own, spline, 2, spline) ||
        spl_simplex_add(own, spline, given, NULL, SPL_DOMAIN_SAME, spline) ||
        spl_simplex_multiply(own, given, spline, SPL_DOT, SPL_DOMAIN_SAME, spline) ||
        spl_evaluate(own, &made, &options, &values)) {
        return spl_failure(own);
    }
    *result = (spl_numbers){values.derivatives, values.count};
    return SPL_OK;
}

TEST(invariants_hold) {
    spl_simplex small = random_simplex(ctx, 2, 2, 2, true), large = random_simplex(ctx, 2, 3, 2, true);
    small.knots = random_clouds(ctx, &small, 0.02);
    assert_survives_allocation_failure(every_operation, &small);
    assert_threads_change_nothing(every_operation, &large);
    assert_instruction_sets_agree(every_operation, &large, 1e-12);
    assert_stops_when_cancelled(every_operation, &large);
}
