#include "spline/tensor.h"
#include "tests/support/invariants.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>

static void multiply_points(const double *a, int a_dimension, const double *b, int b_dimension, spl_product product,
                            double *out) {
    if (product == SPL_CROSS) {
        out[a_dimension == 2 ? 0 : 2] = a[0] * b[1] - a[1] * b[0];
        if (a_dimension == 3) {
            out[0] = a[1] * b[2] - a[2] * b[1];
            out[1] = a[2] * b[0] - a[0] * b[2];
        }
        return;
    }
    for (int c = 0; c < a_dimension || c < b_dimension; c++) {
        out[product == SPL_DOT ? 0 : c] += a[c % a_dimension] * b[c % b_dimension];
    }
}

static spl_tensor checked_product(const spl_tensor *a, const spl_tensor *b, spl_product product, double tolerance) {
    spl_tensor result;
    assert_ok(spl_multiply(ctx, a, b, product, SPL_DOMAIN_SAME, &result));
    assert_ok(spl_tensor_check(ctx, &result));
    for (int sample = 0; sample < (a->axes > 4 ? 3 : 20); sample++) {
        double at[SPL_MAX_AXES], of_a[8], of_b[8], got[8], wanted[8] = {0};
        random_parameter(a, at);
        if (sample % 2 && spl_axis_domain(&a->axis[0]).low == 0) {
            at[0] = pow(at[0], 1 + sample); /* among graded knots */
        }
        reference_point(a, at, of_a);
        reference_point(b, at, of_b);
        reference_point(&result, at, got);
        multiply_points(of_a, a->dimension, of_b, b->dimension, product, wanted);
        assert_close(got, wanted, (size_t)result.dimension, tolerance);
    }
    return result;
}

static spl_tensor curve_on(int degree, const double *knots, size_t knot_count) {
    return random_tensor_on(ctx, 1, &(spl_axis){degree, knot_count - (size_t)degree - 1, knots, false}, 1, false);
}

static double blossom_of(const spl_tensor *curve, const double *arguments, double at) {
    size_t p = (size_t)curve->axis[0].degree, span = p;
    const double *knots = curve->axis[0].knots;
    while (knots[span + 1] <= at) {
        span++;
    }
    long double points[16];
    for (size_t i = 0; i <= p; i++) {
        points[i] = curve->points[span - p + i];
    }
    for (size_t level = 1; level <= p; level++) {
        for (size_t i = p; i >= level; i--) {
            long double left = knots[span - p + i], right = knots[span + 1 + i - level];
            points[i] = points[i - 1] + (points[i] - points[i - 1]) * (arguments[level - 1] - left) / (right - left);
        }
    }
    return (double)points[p];
}

TEST(example_1_of_the_paper) {
    const double g_knots[] = {0, 0, 0, 2, 3, 3, 3}, h_knots[] = {0, 0, 0, 0, 1, 2, 3, 3, 3, 3};
    const double knots[] = {0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3};
    spl_tensor g = curve_on(2, g_knots, COUNT_OF(g_knots)), h = curve_on(3, h_knots, COUNT_OF(h_knots));
    spl_tensor f = checked_product(&g, &h, SPL_COMPONENTWISE, 1e-15);
    ck_assert_uint_eq(f.axis[0].count, 13);
    assert_close(f.axis[0].knots, knots, COUNT_OF(knots), 0);
    double seventh = (1 * blossom_of(&g, (double[]){1, 1}, 1.5) * blossom_of(&h, (double[]){2, 2, 2}, 1.5) +
                      6 * blossom_of(&g, (double[]){1, 2}, 1.5) * blossom_of(&h, (double[]){1, 2, 2}, 1.5) +
                      3 * blossom_of(&g, (double[]){2, 2}, 1.5) * blossom_of(&h, (double[]){1, 1, 2}, 1.5)) /
                     10;
    assert_close(&f.points[6], &seventh, 1, 5e-16);
}

/* The mean over every way to give `degree` of the product's knots to a, and the rest to b. */
static double equation_6(const spl_tensor *a, const spl_tensor *b, const double *knots) {
    int total = a->axis[0].degree + b->axis[0].degree, ways = 0;
    double sum = 0;
    for (unsigned subset = 0; subset < 1U << total; subset++) {
        if (__builtin_popcount(subset) == a->axis[0].degree) {
            double hands[2][16] = {{0}};
            int held[2] = {0};
            for (int i = 0; i < total; i++) {
                unsigned owner = subset >> i & 1;
                hands[owner][held[owner]++] = knots[1 + i];
            }
            sum += blossom_of(a, hands[1], knots[0]) * blossom_of(b, hands[0], knots[0]);
            ways++;
        }
    }
    return sum / ways;
}

TEST(every_point_is_the_naive_sum_of_equation_6) {
    for (int trial = 0; trial < 60; trial++) {
        spl_tensor factors[2], product;
        for (int f = 0; f < 2; f++) {
            spl_axis axis = random_awkward_axis(ctx, random_below(5));
            factors[f] = random_tensor_on(ctx, 1, &axis, 1, false);
            assert_ok(spl_tensor_clamp(ctx, &factors[f], &factors[f]));
        }
        assert_ok(spl_multiply(ctx, &factors[0], &factors[1], SPL_COMPONENTWISE, SPL_DOMAIN_SAME, &product));
        for (size_t j = 0; j < product.axis[0].count; j++) {
            double wanted = equation_6(&factors[0], &factors[1], product.axis[0].knots + j);
            assert_close(&product.points[j], &wanted, 1, 2e-15);
        }
    }
}

static int multiplicity(const spl_axis *axis, double knot) {
    int count = 0;
    for (size_t i = 0; i < spl_axis_knot_count(axis); i++) {
        count += axis->knots[i] == knot;
    }
    return count;
}

TEST(any_knots_give_the_pointwise_product_on_the_knots_of_table_1) {
    for (int trial = 0; trial < 180; trial++) {
        int axes = 1 + trial % 3;
        spl_product product = (spl_product)(trial / 3 % 3);
        int dimension = product == SPL_CROSS ? 2 + random_below(2) : 1 + random_below(4);
        spl_axis of_a[3], of_b[3];
        for (int i = 0; i < axes; i++) {
            of_a[i] = random_awkward_axis(ctx, random_below(9 - 2 * axes));
            of_b[i] = random_awkward_axis(ctx, random_below(9 - 2 * axes));
        }
        bool scalar = product == SPL_COMPONENTWISE && random_below(2);
        spl_tensor a = random_tensor_on(ctx, axes, of_a, dimension, random_below(3) == 0);
        spl_tensor b = random_tensor_on(ctx, axes, of_b, scalar ? 1 : dimension, random_below(3) == 0);
        spl_tensor result = checked_product(&a, &b, product, 2e-15);
        for (int sixth = 1; sixth < 6; sixth++) {
            int in_a = multiplicity(of_a, sixth / 6.0), in_b = multiplicity(of_b, sixth / 6.0);
            ck_assert_int_eq(multiplicity(result.axis, sixth / 6.0),
                             fmax(in_a ? in_a + of_b->degree : 0, in_b ? in_b + of_a->degree : 0));
        }
    }
}

TEST(many_variables_and_long_axes) {
    const int quadratic[] = {2, 2, 2, 2, 2, 2, 2, 2}, mixed[] = {1, 0, 2, 1, 1, 0, 1, 1};
    const size_t spans[] = {0, 700, 45, 6, 3, 2, 1, 1, 1};
    for (int axes = 1; axes <= 8; axes++) {
        spl_tensor a = random_tensor(ctx, axes, quadratic, spans[axes], 1, false);
        spl_tensor b = random_tensor(ctx, axes, mixed, spans[axes], 2, false);
        checked_product(&a, &b, SPL_COMPONENTWISE, 1e-15);
    }
}

/* Forty spans, whose knots have one multiplicity in the first half and another in the second. */
static spl_axis two_runs(int degree) {
    spl_break breaks[41];
    int multiplicities[] = {1 + random_below(degree + 1), 1 + random_below(degree + 1)};
    for (int k = 0; k <= 40; k++) {
        breaks[k] = (spl_break){k / 40.0, k % 40 == 0 ? degree + 1 : multiplicities[k > 20]};
    }
    spl_axis axis;
    assert_ok(spl_axis_from_breaks(ctx, degree, breaks, COUNT_OF(breaks), &axis));
    return axis;
}

TEST(long_runs_of_one_multiplicity) {
    for (int trial = 0; trial < 200; trial++) {
        spl_axis first = two_runs(random_below(5)), second = two_runs(random_below(5));
        spl_tensor a = random_tensor_on(ctx, 1, &first, 1, false), b = random_tensor_on(ctx, 1, &second, 1, false);
        checked_product(&a, &b, SPL_COMPONENTWISE, 1e-15);
    }
}

TEST(high_degrees_and_graded_knots_keep_their_digits) {
    spl_tensor a = random_tensor(ctx, 1, (int[]){25}, 4, 1, false), b = random_tensor(ctx, 1, (int[]){20}, 3, 1, false);
    checked_product(&a, &b, SPL_COMPONENTWISE, 1e-15);
    a = random_tensor(ctx, 2, (int[]){9, 14}, 3, 2, false);
    b = random_tensor(ctx, 2, (int[]){1, 12}, 2, 2, false);
    checked_product(&a, &b, SPL_DOT, 1e-15);
    const double graded[] = {0, 0, 0, 0, 0, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1, 1, 1, 1, 1};
    a = curve_on(4, graded, COUNT_OF(graded));
    b = random_tensor(ctx, 1, (int[]){3}, 5, 1, false);
    checked_product(&a, &b, SPL_COMPONENTWISE, 1e-15);
}

TEST(near_knots_of_two_splines_merge_and_those_of_one_never) {
    const double one[] = {0, 0, 0.3, 1, 1}, near[] = {0, 0, 0.3 + 1e-13, 0.3 + 3e-13, 1 - 1e-13, 1 - 1e-13};
    spl_tensor a = curve_on(1, one, COUNT_OF(one)), b = curve_on(1, near, COUNT_OF(near));
    spl_tensor product = checked_product(&a, &b, SPL_COMPONENTWISE, 1e-12);
    assert_close(product.axis[0].knots, ((double[]){0, 0, 0, 0.3, 0.3, near[3], near[3], 1, 1, 1}), 10, 0);
}

TEST(other_domains_are_refused_intersected_or_rescaled) {
    const double first[] = {0, 0, 2, 2}, second[] = {1, 1, 5, 5}, apart[] = {2, 2, 3, 3}, identity[] = {0, 2};
    spl_tensor x = {1, 1, {{1, 2, first, false}}, identity, NULL}, y = x, product;
    y.axis[0].knots = second;
    assert_refused(spl_multiply(ctx, &x, &y, SPL_DOT, SPL_DOMAIN_SAME, &product), "domain_mismatch", "/b/knots/0");
    assert_ok(spl_multiply(ctx, &x, &y, SPL_DOT, SPL_DOMAIN_RESCALE, &product));
    assert_close(product.points, ((double[]){0, 0, 4}), 3, 0);
    assert_ok(spl_multiply(ctx, &x, &y, SPL_DOT, SPL_DOMAIN_INTERSECT, &product));
    assert_close(product.axis[0].knots, ((double[]){1, 1, 1, 2, 2, 2}), 6, 0);
    assert_close(product.points, ((double[]){0, 0.25, 1}), 3, 0);
    y.axis[0].knots = apart;
    assert_refused(spl_multiply(ctx, &x, &y, SPL_DOT, SPL_DOMAIN_INTERSECT, &product), "domain_mismatch", NULL);
}

TEST(impossible_products_are_refused) {
    spl_tensor plane = random_tensor(ctx, 1, (int[]){1}, 1, 2, false), out;
    spl_tensor space = random_tensor(ctx, 1, (int[]){1}, 1, 3, false);
    spl_tensor surface = random_tensor(ctx, 2, (int[]){1, 1}, 1, 3, false);
    for (spl_product product = SPL_COMPONENTWISE; product <= SPL_CROSS; product++) {
        assert_refused(spl_multiply(ctx, &plane, &space, product, 0, &out), "dimension_mismatch", "/b/points");
    }
    assert_refused(spl_multiply(ctx, &space, &surface, SPL_DOT, 0, &out), "domain_mismatch", "/b/degrees");
    plane.points = (double[]){1e300, 1, 1, 1};
    assert_refused(spl_multiply(ctx, &plane, &plane, SPL_DOT, 0, &out), "result_overflow", NULL);
    spl_tensor high = random_tensor(ctx, 1, (int[]){200}, 40, 1, false);
    spl_tensor low = random_tensor(ctx, 1, (int[]){15}, 1, 1, false);
    assert_refused(spl_multiply(ctx, &high, &high, SPL_DOT, 0, &out), "result_too_large", NULL);
    assert_refused(spl_multiply(ctx, &high, &low, SPL_DOT, 0, &out), "work_too_large", NULL);
}

TEST(the_scale_of_the_weights_does_not_matter) {
    spl_tensor a = random_tensor(ctx, 1, (int[]){2}, 1, 2, true);
    a.weights = (double[]){1e-200, 3e-200, 2e-200};
    checked_product(&a, &a, SPL_DOT, 1e-15);
}

static spl_status crossed(spl_context *own, const void *input, spl_numbers *result) {
    const spl_tensor *factors = input;
    spl_tensor product;
    return tensor_result(spl_multiply(own, &factors[0], &factors[1], SPL_CROSS, SPL_DOMAIN_SAME, &product), &product,
                         result);
}

TEST(products_keep_the_invariants) {
    const size_t spans[] = {0, 900, 20, 4};
    for (int axes = 1; axes <= 3; axes++) {
        spl_tensor factors[2];
        for (int f = 0; f < 2; f++) {
            factors[f] = random_tensor(ctx, axes, (int[]){3, 2, 2}, spans[axes], 3, f == 0);
        }
        assert_threads_change_nothing(crossed, factors);
        assert_instruction_sets_agree(crossed, factors, 2e-15);
        assert_stops_when_cancelled(crossed, factors);
        for (int f = 0; f < 2; f++) {
            factors[f] = random_tensor(ctx, axes, (int[]){1, 1, 0}, 2, 2, f == 0);
        }
        assert_survives_allocation_failure(crossed, factors);
    }
}
