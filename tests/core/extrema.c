#include "tests/support/formula.h"
#include "tests/support/invariants.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>

static spl_extrema_result extrema_of(spl_tensor spline) {
    spl_extrema_result found;
    assert_ok(spl_extrema(ctx, &spline, &found));
    return found;
}

static double value_at(const spl_tensor *spline, const double *at) {
    double value = 0;
    reference_point(spline, at, &value);
    return value;
}

TEST(no_sample_passes_the_global_extrema) {
    for (int trial = 0; trial < 90; trial++) {
        int axes = 1 + trial % 3;
        spl_axis axis[3];
        for (int i = 0; i < axes; i++) {
            axis[i] = random_awkward_axis(ctx, axes < 3 ? random_below(5) : 1 + random_below(2));
        }
        spl_tensor spline = random_tensor_on(ctx, axes, axis, 1, random_below(2));
        spl_extrema_result found = extrema_of(spline);
        double reached[] = {value_at(&spline, found.minimum.at), value_at(&spline, found.maximum.at)};
        assert_close(reached, ((double[]){found.minimum.value, found.maximum.value}), 2, 1e-13);
        bool within = true;
        for (int sample = 0; sample < 300; sample++) {
            double at[3];
            random_parameter(&spline, at);
            double value = value_at(&spline, at);
            within &= value >= reached[0] - 1e-14 && value <= reached[1] + 1e-14;
        }
        ck_assert_msg(within, "trial %d", trial);
    }
}

/* Coefficients of -1, 0 and 1 tie everywhere, and the corners' are values. */
TEST(ties_among_coefficients_hide_no_corner) {
    for (int trial = 0; trial < 3000; trial++) {
        spl_tensor spline = random_tensor(ctx, 2, (int[]){3, 3}, 1, 1, false);
        double points[16];
        for (int i = 0; i < 16; i++) {
            points[i] = i == 15 ? -1 : random_below(3) - 1;
        }
        spline.points = points;
        assert_close((double[]){extrema_of(spline).minimum.value}, (double[]){-1}, 1, 1e-15);
    }
}

/* On a torus, maxima and minima together are as many as the saddles. */
TEST(stationary_points_of_periodic_surfaces_add_up_to_zero) {
    double knots[] = {0, 1, 2, 3, 4, 5};
    for (int trial = 0; trial < 20; trial++) {
        spl_axis axis[] = {{3, 5, knots, true}, {4, 5, knots, true}};
        spl_tensor spline = random_tensor_on(ctx, 2, axis, 1, trial % 2);
        spl_extrema_result found = extrema_of(spline);
        int index = 0;
        for (const spl_extremum *point = found.critical; point < found.critical + found.critical_count; point++) {
            double near[3][3], h = 1e-5;
            for (int i = 0; i < 9; i++) {
                near[i / 3][i % 3] = value_at(
                    &spline, (double[]){point->at[0] + (floor(i / 3.0) - 1) * h, point->at[1] + (i % 3 - 1) * h});
            }
            double slopes[] = {(near[2][1] - near[0][1]) / h, (near[1][2] - near[1][0]) / h};
            assert_close(slopes, ((double[]){0, 0}), 2, 1e-8);
            assert_close(&point->value, &near[1][1], 1, 1e-14);
            double uu = near[2][1] - 2 * near[1][1] + near[0][1], vv = near[1][2] - 2 * near[1][1] + near[1][0];
            double uv = (near[2][2] - near[2][0] - near[0][2] + near[0][0]) / 4;
            index += uu * vv > uv * uv ? 1 : -1;
        }
        ck_assert(found.critical_count >= 4 && index == 0 && found.region_count == 0);
    }
}

static void hat(const long double *x, long double *f) {
    f[0] = powl(powl(x[0] - 0.5L, 2) + powl(x[1] - 0.5L, 2) - 0.09L, 2);
}

TEST(a_round_valley_is_a_region_in_every_frame) {
    for (const frame *to = FRAMES; to < FRAMES + FRAME_COUNT; to++) {
        spl_extrema_result found = extrema_of(in_frame(with_knot(from_formula(2, 1, 4, hat), 0.5), *to));
        ck_assert(found.critical_count == 1 && found.region_count == 1);
        double values[] = {found.minimum.value / to->scale, found.critical[0].value / to->scale,
                           found.maximum.value / to->scale};
        assert_close(values, ((double[]){to->offset, to->offset + 0.0081, to->offset + 0.1681}), 3, 1e-15);
        assert_close(found.critical[0].at, ((double[]){to->shift + 0.5, to->shift + 0.5}), 2, 1e-14);
        spl_interval side = found.regions[0].box[0];
        assert_close(((double[]){side.low - to->shift, side.high - to->shift}), ((double[]){0.2, 0.8}), 2, 1e-6);
    }
}

static void tilted_hat(const long double *x, long double *f) {
    hat(x, f);
    f[0] += 1e-12L * x[0];
}

TEST(a_valley_that_is_all_but_level_still_gets_an_answer) {
    spl_extrema_result found = extrema_of(from_formula(2, 1, 4, tilted_hat));
    ck_assert(found.critical_count == 1 && found.region_count == 1);
    assert_close(&found.minimum.value, (double[]){2e-13}, 1, 1e-15);
}

static void flat_bowl(const long double *x, long double *f) {
    f[0] = powl(x[0] - 0.3L, 4) + powl(x[1] - 0.6L, 4);
}

static void level_border(const long double *x, long double *f) {
    f[0] = x[0] * x[0];
}

TEST(flat_minima_are_single_and_borders_are_not_interior) {
    spl_extrema_result found = extrema_of(from_formula(2, 1, 4, flat_bowl));
    ck_assert(found.critical_count == 1 && found.region_count == 0);
    assert_close(found.minimum.at, ((double[]){0.3, 0.6}), 2, 1e-7);
    assert_close(found.maximum.at, ((double[]){1, 0}), 2, 0);
    found = extrema_of(from_formula(2, 1, 2, level_border));
    ck_assert(found.critical_count == 0 && found.region_count == 0);
}

TEST(a_crease_is_stationary_only_if_level_on_both_sides) {
    spl_tensor spline = {1, 1, {{2, 5, (double[]){0, 0, 0, 1, 1, 2, 2, 2}, false}}, (double[]){1, 0, 0, 1, 3}, NULL};
    spl_extrema_result found = extrema_of(spline);
    ck_assert(found.critical_count == 0 && found.minimum.at[0] == 1);
    spline.points = (double[]){1, 0, 0, 0, 3};
    found = extrema_of(spline);
    ck_assert(found.critical_count == 1 && found.critical[0].at[0] == 1);
}

TEST(a_limit_at_a_jump_lies_just_before_the_knot) {
    spl_tensor spline = {1, 1, {{1, 4, (double[]){0, 0, 1, 1, 2, 2}, false}}, (double[]){1, 0, 2, 1}, NULL};
    spl_extrema_result found = extrema_of(spline);
    ck_assert(found.minimum.at[0] == nextafter(1, 0) && found.minimum.value == 0);
    ck_assert(found.maximum.at[0] == 1 && found.maximum.value == 2);
}

static spl_status find_extrema(spl_context *own, const void *input, spl_numbers *result) {
    spl_extrema_result found;
    if (spl_extrema(own, input, &found)) {
        return spl_failure(own);
    }
    double *values = SPL_NEW(own, double, found.critical_count + 2);
    if (!values) {
        return spl_failure(own);
    }
    values[0] = found.minimum.value;
    values[1] = found.maximum.value;
    for (size_t i = 0; i < found.critical_count; i++) {
        values[2 + i] = found.critical[i].value;
    }
    *result = (spl_numbers){values, found.critical_count + 2};
    return SPL_OK;
}

TEST(extrema_keep_the_invariants) {
    spl_tensor large = random_tensor(ctx, 2, (int[]){3, 2}, 20, 1, true);
    assert_threads_change_nothing(find_extrema, &large);
    assert_instruction_sets_agree(find_extrema, &large, 1e-13);
    assert_stops_when_cancelled(find_extrema, &large);
    assert_survives_allocation_failure(find_extrema, (spl_tensor[]){random_tensor(ctx, 1, (int[]){4}, 2, 1, true)});
}
