#include "query/solver.h"
#include "spline/cells.h"
#include "tests/support/formula.h"
#include "tests/support/invariants.h"
#include "tests/support/quadrics.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>

static spl_root_set roots_of(spl_tensor spline, const double *value, double tolerance) {
    spl_root_set found;
    assert_ok(spl_roots(ctx, &spline, &(spl_roots_options){value, tolerance}, &found));
    return found;
}

static double distance_to_root(const spl_root_set *found, int axes, const double *at, double shift) {
    double nearest = INFINITY;
    for (size_t i = 0; i < found->count; i++) {
        double distance = 0;
        for (int axis = 0; axis < axes; axis++) {
            distance = fmax(distance, fabs(found->at[i * axes + axis] - shift - at[axis]));
        }
        nearest = fmin(nearest, distance);
    }
    return nearest;
}

typedef struct expected {
    size_t count;
    const double *at;
    double accuracy;
    const double *region; /* the low and high end of each axis, if there is one */
    double tolerance;
} expected;

/* In every frame, as one cell and with a knot at 0.3, where many of the roots below lie. */
static void assert_roots(spl_tensor spline, expected wanted) {
    for (int variant = 0; variant < 2 * FRAME_COUNT; variant++) {
        frame to = FRAMES[variant / 2];
        double value[] = {to.offset, to.offset, to.offset, to.offset, to.offset};
        spl_tensor placed = in_frame(variant % 2 ? with_knot(spline, 0.3) : spline, to);
        spl_root_set found = roots_of(placed, value, wanted.tolerance * to.scale);
        ck_assert_msg(found.count == wanted.count && found.region_count == (wanted.region != NULL),
                      "variant %d has %zu roots and %zu regions", variant, found.count, found.region_count);
        double accuracy = wanted.accuracy * (to.offset != 0 ? 1000 : 1);
        for (size_t i = 0; i < wanted.count; i++) {
            ck_assert_double_le(distance_to_root(&found, spline.axes, wanted.at + i * spline.axes, to.shift), accuracy);
        }
        for (int axis = 0; wanted.region && axis < spline.axes; axis++) {
            double ends[] = {found.regions[axis].low - to.shift, found.regions[axis].high - to.shift};
            assert_close(ends, wanted.region + 2 * axis, 2, fmin(accuracy, 0.1));
        }
    }
}

static spl_tensor scalar_curve(int degree, size_t count, const double *knots, const double *values, bool periodic) {
    return (spl_tensor){1, 1, {{degree, count, knots, periodic}}, values, NULL};
}

/* ---- One variable */

static void ends_and_middle(const long double *x, long double *f) {
    f[0] = x[0] * x[0] * (x[0] - 0.3L) * (1 - x[0]);
}

static void fourfold(const long double *x, long double *f) {
    f[0] = powl(x[0] - 0.3L, 4) * (x[0] + 1);
}

static void close_pair(const long double *x, long double *f) {
    f[0] = (x[0] - 0.3L) * (x[0] - 0.30001L);
}

static void near_miss(const long double *x, long double *f) {
    f[0] = (x[0] - 0.3L) * (x[0] - 0.3L) + 1e-8L;
}

TEST(roots_at_ends_and_knots_come_once) {
    assert_roots(from_formula(1, 1, 4, ends_and_middle), (expected){3, (double[]){0, 0.3, 1}, .accuracy = 1e-14});
    assert_roots(from_formula(1, 1, 5, fourfold), (expected){1, (double[]){0.3}, .accuracy = 1e-13});
}

TEST(the_tolerance_joins_close_roots_and_admits_near_misses) {
    spl_tensor pair = from_formula(1, 1, 2, close_pair), miss = from_formula(1, 1, 2, near_miss);
    assert_roots(pair, (expected){2, (double[]){0.3, 0.30001}, .accuracy = 1e-10});
    assert_roots(pair, (expected){1, (double[]){0.300005}, 1e-14, .tolerance = 1e-6});
    assert_roots(miss, (expected){0});
    assert_roots(miss, (expected){1, (double[]){0.3}, 1e-14, .tolerance = 1e-2});
}

TEST(a_coarse_tolerance_leaves_a_crossing_sharp_among_dense_knots) {
    spl_tensor line = bezier_curve(1, 1, (double[]){-0.3, 0.7});
    assert_ok(spl_refine_subdivide(ctx, &line, (size_t[]){301}, &line));
    assert_roots(line, (expected){1, (double[]){0.3}, 1e-14, .tolerance = 0.03});
}

TEST(a_stretch_of_zeros_ends_at_its_knots) {
    double knots[] = {0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 6, 6, 6}, values[] = {1, 1, 0, 0, 0, 0, 0, -1, 1};
    double root[] = {roots_of(scalar_curve(3, 9, knots, values, false), NULL, 0).at[0]}, value = 1;
    reference_point((spl_tensor[]){scalar_curve(3, 9, knots, values, false)}, root, &value);
    assert_close(&value, (double[]){0}, 1, 1e-14);
    assert_roots(scalar_curve(3, 9, knots, values, false), (expected){1, root, 1e-14, .region = (double[]){2, 4}});
    spl_tensor plateau = scalar_curve(1, 4, (double[]){0, 0, 1, 2, 3, 3}, (double[]){1, 1e-9, -1e-9, -1}, false);
    assert_roots(plateau, (expected){.accuracy = 1e-14, .region = (double[]){1, 2}, .tolerance = 1e-6});
}

TEST(a_periodic_seam_is_one_place) {
    double knots[] = {0, 1, 2, 3, 4};
    assert_roots(scalar_curve(1, 4, knots, (double[]){0, 1, 0, -1}, true),
                 (expected){2, (double[]){0, 2}, .accuracy = 1e-14});
    assert_roots(scalar_curve(3, 4, knots, (double[]){2, -1, 2, 5}, true),
                 (expected){1, (double[]){0}, .accuracy = 1e-14});
    assert_roots(scalar_curve(1, 4, knots, (double[]){0, 0, 1, 0}, true),
                 (expected){.accuracy = 1e-11, .region = (double[]){3, 5}});
}

TEST(at_a_jump_only_the_value_from_the_right_counts) {
    double knots[] = {0, 0, 0.5, 0.5, 1, 1};
    assert_roots(scalar_curve(1, 4, knots, (double[]){1, 0, 1, 1}, false), (expected){0});
    assert_roots(scalar_curve(1, 4, knots, (double[]){1, 1, -1, -1}, false), (expected){0});
    assert_roots(scalar_curve(1, 4, knots, (double[]){1, 1, 0, 1}, false),
                 (expected){1, (double[]){0.5}, .accuracy = 1e-14});
    assert_roots(scalar_curve(1, 4, knots, (double[]){1, 0, 0, 1}, false),
                 (expected){1, (double[]){0.5}, .accuracy = 1e-14});
}

static spl_tensor long_wave(size_t spans) {
    spl_tensor wave = random_tensor(ctx, 1, (int[]){1}, spans, 1, false);
    double *values = test_numbers(spans + 1);
    for (size_t i = 0; i <= spans; i++) {
        values[i] = i % 2 ? 1 : -1;
    }
    wave.points = values;
    return wave;
}

TEST(no_list_is_cut_short) {
    spl_tensor wave = long_wave(20000);
    spl_root_set found = roots_of(wave, NULL, 0);
    ck_assert_uint_eq(found.count, 20000);
    for (size_t i = 0; i < found.count; i++) {
        assert_close(found.at + i, (double[]){(wave.axis[0].knots[i + 1] + wave.axis[0].knots[i + 2]) / 2}, 1, 1e-15);
    }
}

/* ---- Several variables. The point (0.3, 0.6) is the origin of these slanted coordinates. */

static long double along(const long double *x) {
    return 0.8L * (x[0] - 0.3L) + 0.6L * (x[1] - 0.6L);
}

static long double across(const long double *x) {
    return 0.8L * (x[1] - 0.6L) - 0.6L * (x[0] - 0.3L);
}

static void tangent_parabolas(const long double *x, long double *f) {
    f[0] = across(x) - along(x) * along(x);
    f[1] = across(x) + along(x) * along(x);
}

static void flat_saddles(const long double *x, long double *f) {
    f[0] = along(x) * along(x) - across(x) * across(x);
    f[1] = along(x) * across(x);
}

static void fourfold_contact(const long double *x, long double *f) {
    f[0] = across(x) - along(x) * along(x);
    f[1] = (1 + x[0]) * f[0] + powl(along(x), 4);
}

TEST(touching_roots_are_single_and_sharp) {
    double at[] = {0.3, 0.6};
    assert_roots(from_formula(2, 2, 2, tangent_parabolas), (expected){1, at, .accuracy = 1e-14});
    assert_roots(from_formula(2, 2, 2, tangent_parabolas), (expected){1, at, 1e-14, .tolerance = 1e-3});
    assert_roots(from_formula(2, 2, 2, flat_saddles), (expected){1, at, .accuracy = 1e-14});
    assert_roots(from_formula(2, 2, 4, fourfold_contact), (expected){1, at, .accuracy = 1e-5});
}

static void lattice(const long double *x, long double *f) {
    for (int k = 0; k < 2; k++) {
        f[k] = x[k] * (x[k] - 0.25L) * (x[k] - 0.5L) * (x[k] - 0.75L) * (x[k] - 1);
    }
}

TEST(roots_on_borders_and_cuts_come_once) {
    double at[25][2];
    for (int i = 0; i < 25; i++) {
        at[i][0] = floor(i / 5.0) / 4;
        at[i][1] = i % 5 / 4.0;
    }
    assert_roots(from_formula(2, 2, 5, lattice), (expected){25, at[0], .accuracy = 1e-13});
}

static void coupled_pairs(const long double *x, long double *f) {
    for (int k = 0; k < 5; k++) {
        f[k] = (x[k] - 0.3L) * (x[k] - 0.8L) + 0.4L * (x[(k + 1) % 5] - 0.3L) * (x[(k + 1) % 5] - 0.8L);
    }
}

TEST(five_quadrics_have_their_32_roots) {
    double at[32][5];
    for (int i = 0; i < 32 * 5; i++) {
        at[i / 5][i % 5] = (i / 5 >> i % 5) & 1 ? 0.8 : 0.3;
    }
    assert_roots(from_formula(5, 5, 2, coupled_pairs), (expected){32, at[0], .accuracy = 1e-14});
}

static void circle_and_centre(const long double *x, long double *f) {
    long double circle = powl(x[0] - 0.5L, 2) + powl(x[1] - 0.5L, 2) - 0.09L;
    f[0] = circle * (x[0] - 0.5L);
    f[1] = circle * (x[1] - 0.5L);
}

static void tiny_circle(const long double *x, long double *f) {
    f[0] = along(x) * along(x) + across(x) * across(x) - 1e-8L;
    f[1] = 2 * f[0];
}

static void across_a_corner(const long double *x, long double *f) {
    f[0] = f[1] = x[0] + x[1] - 0.02L;
}

static void sphere_of_zeros(const long double *x, long double *f) {
    f[0] = powl(x[0] - 0.5L, 2) + powl(x[1] - 0.5L, 2) + powl(x[2] - 0.5L, 2) - 0.16L;
    f[1] = -f[0];
    f[2] = 0;
}

TEST(curves_and_surfaces_of_zeros_are_regions) {
    assert_roots(from_formula(2, 2, 3, circle_and_centre),
                 (expected){1, (double[]){0.5, 0.5}, 1e-7, .region = (double[]){0.2, 0.8, 0.2, 0.8}});
    assert_roots(from_formula(2, 2, 2, tiny_circle),
                 (expected){.accuracy = 1e-6, .region = (double[]){0.2999, 0.3001, 0.5999, 0.6001}});
    assert_roots(from_formula(2, 2, 1, across_a_corner),
                 (expected){.accuracy = 1e-12, .region = (double[]){0, 0.02, 0, 0.02}});
    spl_root_set found = roots_of(from_formula(3, 3, 2, sphere_of_zeros), NULL, 0);
    ck_assert(found.count == 0 && found.region_count == 1);
    for (int axis = 0; axis < 3; axis++) {
        ck_assert(found.regions[axis].low <= 0.1 && found.regions[axis].high >= 0.9);
        ck_assert_double_le(found.regions[axis].high - found.regions[axis].low, 0.81);
    }
}

static void nearly_the_same_circle(const long double *x, long double *f) {
    f[0] = powl(x[0] - 0.5L, 2) + powl(x[1] - 0.5L, 2) - 0.09L;
    f[1] = f[0] * (1 + x[0]) + 1e-12L;
}

TEST(a_curve_of_near_misses_ends_in_an_error_or_with_a_tolerance) {
    spl_tensor spline = from_formula(2, 2, 3, nearly_the_same_circle);
    spl_root_set found;
    assert_refused(spl_roots(ctx, &spline, NULL, &found), "ill_conditioned", "");
    assert_roots(spline, (expected){.accuracy = 1e-6, .region = (double[]){0.2, 0.8, 0.2, 0.8}, .tolerance = 1e-9});
}

TEST(seams_and_poles_of_a_sphere_give_single_roots) {
    spl_tensor shadow = unit_sphere();
    double *points = test_numbers(2 * spl_tensor_point_count(&shadow));
    for (size_t i = 0; i < 2 * spl_tensor_point_count(&shadow); i++) {
        points[i] = shadow.points[i / 2 * 3 + i % 2];
    }
    shadow.points = points;
    shadow.dimension = 2;
    for (int coarse = 0; coarse < 2; coarse++) {
        spl_root_set poles = roots_of(shadow, NULL, coarse * 1e-3);
        ck_assert(poles.count == 2 && poles.region_count == 0 && fabs(poles.at[1] - poles.at[3]) == 2);
    }
    spl_root_set seam = roots_of(shadow, (double[]){M_SQRT1_2, 0}, 0), rim = roots_of(shadow, (double[]){1, 0}, 0);
    ck_assert(seam.count == 2 && rim.count == 1);
    ck_assert_double_le(distance_to_root(&seam, 2, (double[]){0, 1.5}, 0), 1e-14);
    assert_close(rim.at, ((double[]){0, 1}), 2, 1e-14);
}

/* Refining changes every cell, but no root. */
TEST(random_systems_have_the_planted_root_and_keep_their_count) {
    for (int trial = 0; trial < 60; trial++) {
        int axes = 1 + trial % 4, degrees[] = {1 + random_below(5), 1 + random_below(3), 2, 1};
        spl_tensor spline = random_tensor(ctx, axes, degrees, 1 + (size_t)random_below(2), axes, random_below(2));
        double at[4], value[4], got[4];
        random_parameter(&spline, at);
        reference_point(&spline, at, value);
        spl_root_set found = roots_of(spline, value, 0);
        ck_assert_double_le(distance_to_root(&found, axes, at, 0), 1e-10);
        ck_assert_uint_eq(roots_of(with_knot(spline, at[0]), value, 0).count, found.count);
        for (size_t i = 0; i < found.count; i++) {
            reference_point(&spline, found.at + i * axes, got);
            assert_close(got, value, axes, 1e-14);
        }
    }
}

static void skew_lines(const long double *x, long double *f) {
    f[0] = x[0] - 0.25L;
    f[1] = x[1] - 0.75L;
    f[2] = 1e-6L;
}

TEST(more_equations_than_variables_meet_within_the_tolerance) {
    spl_tensor gap = from_formula(2, 3, 1, skew_lines);
    spl_equations equations = {.noise = {1e-14, 1e-14, 1e-14}};
    spl_cells cells;
    spl_zeros zeros;
    assert_ok(spl_cells_plan(ctx, &gap, NULL, &cells));
    spl_cells_extract(&cells, 0, test_numbers(cells.size), &equations.patch);
    assert_ok(spl_solve_cell(ctx, &equations, &zeros));
    ck_assert_uint_eq(zeros.count, 0);
    equations.tolerance = 1e-5;
    assert_ok(spl_solve_cell(ctx, &equations, &zeros));
    ck_assert(zeros.count == 1 && zeros.items[0].kind == SPL_ZERO_SIMPLE);
    assert_close(zeros.items[0].at, ((double[]){0.25, 0.75}), 2, 1e-15);
}

static spl_status find_roots(spl_context *own, const void *input, spl_numbers *result) {
    const spl_tensor *spline = input;
    spl_root_set found = {0};
    spl_status status = spl_roots(own, spline, NULL, &found);
    *result = (spl_numbers){found.at, found.count * (size_t)spline->axes};
    return status;
}

TEST(roots_keep_the_invariants) {
    spl_tensor large = random_tensor(ctx, 2, (int[]){3, 2}, 30, 2, true);
    assert_threads_change_nothing(find_roots, &large);
    assert_stops_when_cancelled(find_roots, &large);
    assert_instruction_sets_agree(find_roots, (spl_tensor[]){random_tensor(ctx, 3, (int[]){2, 3, 2}, 3, 3, true)},
                                  1e-11);
    assert_survives_allocation_failure(find_roots, (spl_tensor[]){from_formula(1, 1, 4, ends_and_middle)});
    assert_survives_allocation_failure(find_roots, (spl_tensor[]){from_formula(2, 2, 1, across_a_corner)});
}
