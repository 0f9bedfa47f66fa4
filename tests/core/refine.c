#include "spline/tensor.h"
#include "tests/support/invariants.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>
#include <string.h>

static void assert_same_function(const spl_tensor *got, const spl_tensor *wanted) {
    assert_ok(spl_tensor_check(ctx, got));
    for (int i = 0; i < wanted->axes; i++) {
        spl_interval domain = spl_axis_domain(&got->axis[i]), old = spl_axis_domain(&wanted->axis[i]);
        ck_assert(domain.low == old.low && domain.high == old.high);
        ck_assert(got->axis[i].periodic == wanted->axis[i].periodic);
    }
    ck_assert_double_le(reference_distance(got, wanted), 2e-14);
}

static int multiplicity(const spl_axis *axis, double knot) {
    int count = 0;
    for (size_t i = 0; i < spl_axis_knot_count(axis) - axis->periodic; i++) {
        count += spl_axis_wrap(axis, axis->knots[i]) == spl_axis_wrap(axis, knot);
    }
    return count;
}

TEST(a_long_unsorted_insertion_gives_the_sorted_knots) {
    enum {
        COUNT = 150000
    };
    spl_tensor curve = random_tensor(ctx, 1, (int[]){1}, 1000, 1, false), finer;
    double *knots = random_numbers(ctx, COUNT + 1003, 0, 1);
    assert_ok(spl_refine_insert(ctx, &curve, &(spl_numbers){knots, COUNT}, &finer));
    memcpy(knots + COUNT, curve.axis[0].knots, 1003 * sizeof *knots);
    spl_sort_numbers(knots, COUNT + 1003);
    assert_close(finer.axis[0].knots, knots, COUNT + 1003, 0);
}

TEST(application_1a_of_the_paper) {
    const double knots[] = {0, 0, 0, 0, 1, 2, 3, 3, 3, 3}, pseudoknot = 1.3;
    const double identity[36] = {[0] = 1, [7] = 1, [14] = 1, [21] = 1, [28] = 1, [35] = 1};
    const double wanted[7][6] = {{1},       {0, 1},   {0, 0.35, 0.65}, {0, 0, 1.7 / 3, 1.3 / 3}, {0, 0, 0, 0.85, 0.15},
                                 {[4] = 1}, {[5] = 1}};
    spl_tensor curve = {1, 6, {{3, 6, knots, false}}, identity, NULL};
    assert_ok(spl_refine_insert(ctx, &curve, &(spl_numbers){&pseudoknot, 1}, &curve));
    ck_assert_uint_eq(curve.axis[0].count, 7);
    assert_close(curve.points, (const double *)wanted, 42, 2e-16);
}

/* Some of: the domain's end, anywhere, a knot that may be there already, and the start or another period. */
static spl_numbers random_insertions(const spl_axis *axis) {
    const double candidates[] = {1, random_between(0, 1), 0.5, axis->periodic ? -0.77 : 0};
    double *values = test_numbers(COUNT_OF(candidates));
    size_t count = 0;
    for (size_t k = 0; k < COUNT_OF(candidates); k++) {
        if (random_below(2) && multiplicity(axis, candidates[k]) <= axis->degree) {
            values[count++] = candidates[k];
        }
    }
    return (spl_numbers){values, count};
}

TEST(every_form_keeps_the_function) {
    for (int trial = 0; trial < 150; trial++) {
        int axes = 1 + trial % 3;
        spl_axis axis[3];
        spl_numbers insert[3], knots[3];
        size_t parts[3];
        for (int i = 0; i < axes; i++) {
            axis[i] = random_awkward_axis(ctx, random_below(9 - 2 * axes));
            insert[i] = random_insertions(&axis[i]);
            parts[i] = 1 + (size_t)random_below(3);
        }
        spl_tensor spline = random_tensor_on(ctx, axes, axis, 1 + random_below(5), trial % 2), finer;
        assert_ok(spl_tensor_check(ctx, &spline));
        assert_ok(spl_refine_subdivide(ctx, &spline, parts, &finer));
        assert_same_function(&finer, &spline);
        assert_ok(spl_refine_insert(ctx, &spline, insert, &finer));
        assert_same_function(&finer, &spline);
        for (int i = 0; i < axes; i++) {
            ck_assert_uint_eq(finer.axis[i].count, axis[i].count + insert[i].count);
            knots[i] = (spl_numbers){finer.axis[i].knots, spl_axis_knot_count(&finer.axis[i])};
        }
        assert_ok(spl_refine_knots(ctx, &spline, knots, &finer));
        assert_same_function(&finer, &spline);
        assert_ok(spl_refine_bezier(ctx, &spline, &finer));
        assert_same_function(&finer, &spline);
        for (int i = 0; i < axes; i++) {
            int before = multiplicity(&axis[i], 0.5);
            ck_assert_int_eq(multiplicity(&finer.axis[i], 0.5), before ? fmax(before, axis[i].degree) : 0);
            ck_assert(axis[i].periodic || spl_axis_is_clamped(&finer.axis[i]));
        }
    }
}

TEST(a_seam_may_have_its_knots_on_either_end) {
    const double knots[] = {0.1, 0.1, 0.4, 0.7, 1.3, 1.3}, seam = 1.3;
    spl_tensor ring = random_tensor_on(ctx, 1, &(spl_axis){4, 5, knots, true}, 2, false), finer;
    assert_ok(spl_refine_insert(ctx, &ring, &(spl_numbers){&seam, 1}, &finer));
    assert_same_function(&finer, &ring);
    assert_ok(spl_refine_bezier(ctx, &ring, &finer));
    assert_same_function(&finer, &ring);
    ck_assert_uint_eq(finer.axis[0].count, 12);
    const double thrice[] = {seam, seam, 0.1};
    assert_refused(spl_refine_insert(ctx, &ring, &(spl_numbers){thrice, 3}, &finer), "multiplicity_too_high",
                   "/insert/0");
}

static int sign_changes(const spl_tensor *curve) {
    int changes = 0;
    for (size_t i = 1; i < curve->axis[0].count; i++) {
        changes += (curve->points[i] < 0) != (curve->points[i - 1] < 0);
    }
    return changes;
}

TEST(refinement_never_adds_a_sign_change) {
    for (int degree = 1; degree < 9; degree++) {
        spl_tensor curve = random_tensor(ctx, 1, &degree, 12, 1, false);
        for (int round = 0; round < 10; round++) {
            int before = sign_changes(&curve);
            assert_ok(spl_refine_insert(ctx, &curve, &(spl_numbers){random_numbers(ctx, 40, 0, 1), 40}, &curve));
            ck_assert_int_le(sign_changes(&curve), before);
        }
    }
}

TEST(new_points_are_convex_combinations_even_beside_a_tiny_span) {
    const double knots[] = {-3, -2, -1, 0, 1e-9, 1, 2, 3, 4}, extra[] = {0, 5e-10, 0.5};
    const double identity[25] = {[0] = 1, [6] = 1, [12] = 1, [18] = 1, [24] = 1};
    spl_tensor basis = {1, 5, {{3, 5, knots, false}}, identity, NULL};
    assert_ok(spl_refine_insert(ctx, &basis, &(spl_numbers){extra, 3}, &basis));
    for (size_t j = 0; j < 8; j++) {
        double sum = 0;
        for (size_t i = 0; i < 5; i++) {
            ck_assert_double_ge(basis.points[5 * j + i], 0);
            sum += basis.points[5 * j + i];
        }
        ck_assert_double_eq_tol(sum, 1, 5e-16);
    }
}

TEST(points_away_from_a_new_knot_keep_every_digit) {
    const double last = 0.999;
    spl_tensor curve = random_tensor(ctx, 1, (int[]){3}, 40, 3, true), finer;
    assert_ok(spl_refine_insert(ctx, &curve, &(spl_numbers){&last, 1}, &finer));
    assert_close(finer.points, curve.points, 3 * 40, 0);
    assert_close(finer.weights, curve.weights, 40, 0);
}

TEST(bad_requests_name_their_cause) {
    const double knots[] = {0, 0, 0, 0.5, 1, 1, 1}, outside[] = {0.2, 1.5};
    const double shifted[] = {0, 0, 0, 0.4, 0.6, 1, 1, 1}, longer[] = {0, 0, 0, 0.5, 1, 2, 2, 2};
    spl_tensor curve = random_tensor_on(ctx, 1, &(spl_axis){2, 4, knots, false}, 2, false), out;
    assert_refused(spl_refine_insert(ctx, &curve, &(spl_numbers){outside, 2}, &out), "outside_domain", "/insert/0/1");
    assert_refused(spl_refine_insert(ctx, &curve, &(spl_numbers){knots, 1}, &out), "multiplicity_too_high", NULL);
    assert_refused(spl_refine_knots(ctx, &curve, &(spl_numbers){shifted, 8}, &out), "not_a_refinement", "/knots/0");
    assert_refused(spl_refine_knots(ctx, &curve, &(spl_numbers){longer, 8}, &out), "domain_mismatch", "/knots/0");
    assert_refused(spl_refine_knots(ctx, &curve, &(spl_numbers){knots, 0}, &out), "too_few_points", "/knots/0");
    assert_refused(spl_refine_subdivide(ctx, &curve, (size_t[]){0}, &out), "out_of_range", "/subdivide/0");
    assert_refused(spl_refine_subdivide(ctx, &curve, (size_t[]){SIZE_MAX}, &out), "result_too_large", NULL);
    spl_tensor sliver = random_tensor_on(ctx, 1, &(spl_axis){0, 1, (double[]){1, 1 + 0x1p-52}, false}, 1, false);
    assert_refused(spl_refine_subdivide(ctx, &sliver, (size_t[]){2}, &out), "span_too_short", "/subdivide/0");
}

static spl_status subdivided(spl_context *own, const void *input, spl_numbers *result) {
    spl_tensor finer;
    return tensor_result(spl_refine_subdivide(own, input, (size_t[]){3, 2, 2}, &finer), &finer, result);
}

TEST(refinement_keeps_the_invariants) {
    spl_tensor large[] = {random_tensor(ctx, 1, (int[]){3}, 9000, 3, false),
                          random_tensor(ctx, 3, (int[]){2, 7, 1}, 22, 2, true)};
    for (size_t i = 0; i < COUNT_OF(large); i++) {
        assert_threads_change_nothing(subdivided, &large[i]);
        assert_instruction_sets_agree(subdivided, &large[i], 2e-15);
        assert_stops_when_cancelled(subdivided, &large[i]);
    }
    const spl_axis axes[] = {{2, 3, (double[]){0, 1, 2, 3}, true}, random_axis(ctx, 2, 2)};
    spl_tensor small = random_tensor_on(ctx, 2, axes, 2, true);
    assert_survives_allocation_failure(subdivided, &small);
}
