#include "tests/support/invariants.h"
#include "tests/support/polylines.h"
#include "tests/support/quadrics.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>

#define SEGMENT(...) bezier_curve(1, 3, (double[]){__VA_ARGS__})
#define GRAPH(...) polynomial_graph((double[5][5]){__VA_ARGS__})
#define PLOT(...) in_space(polynomial_curve((double[5]){__VA_ARGS__}))

/* The square from -5 to 5 at a height. */
static spl_tensor plane(double z) {
    const double corners[] = {-5, -5, z, -5, 5, z, 5, -5, z, 5, 5, z};
    spl_tensor square = SEGMENT(0, 0, 0, 0, 0, 0);
    square.axes = 2;
    square.axis[1] = square.axis[0];
    square.points = spl_duplicate(ctx, corners, COUNT_OF(corners), sizeof *corners);
    return square;
}

static spl_tensor upright(spl_tensor shape) {
    return turned(shape, 0, M_PI / 2);
}

/* Also checks that every hit and vertex is on both shapes, to `rounding`. */
static spl_intersection meet_to(spl_tensor a, spl_tensor b, spl_intersect_options options, double rounding) {
    const spl_tensor *shapes[2] = {&a, &b};
    spl_intersection found;
    assert_ok(spl_intersect(ctx, &a, &b, &options, &found));
    double error = 0, point[3];
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < found.curve_count; i++) {
            error = fmax(error, vertex_error(&found.curves[i], side, shapes[side]));
        }
        for (size_t i = 0; i < found.hit_count; i++) {
            reference_point(shapes[side], found.hits[i].at[side], point);
            error = fmax(error, distance_between(point, found.hits[i].point, a.dimension));
        }
    }
    ck_assert_double_le(error, rounding);
    return found;
}

static spl_intersection meet(spl_tensor a, spl_tensor b) {
    return meet_to(a, b, (spl_intersect_options){0}, 1e-12);
}

static spl_tensor placed(spl_tensor shape, double scale, double shift) {
    return moved(scaled(turned(turned(shape, 0, 0.7), 2, 0.4), scale), shift, shift, -shift);
}

/* As given; then askew and tiny; huge and swapped; and far from the origin. */
static void expect_at(int line, spl_tensor a, spl_tensor b, size_t hits, size_t loops, size_t open, double length) {
    const double scales[] = {1, 1e-6, 1e6, 1}, shifts[] = {0, 0, 0, 1e4};
    for (int i = 0; i < 4; i++) {
        spl_tensor pair[2] = {i ? placed(a, scales[i], shifts[i]) : a, i ? placed(b, scales[i], shifts[i]) : b};
        spl_intersect_options options = {.tolerance = 1e-5 * scales[i]};
        spl_intersection found = meet_to(pair[i == 2], pair[i != 2], options, 1e-9 * scales[i]);
        ck_assert_msg(found.hit_count == hits, "line %d, placement %d: %zu hits", line, i, found.hit_count);
        assert_polylines_at(line, found.curves, found.curve_count, loops, open, length * scales[i]);
    }
}

#define expect_hits(a, b, hits) expect_at(__LINE__, a, b, hits, 0, 0, 0)
#define expect_curves(a, b, loops, open, length) expect_at(__LINE__, a, b, 0, loops, open, length)

/* ---- Curves */

TEST(circles_cross_where_geometry_says) {
    spl_intersection found = meet(unit_circle(), moved(unit_circle(), 1, 0, 0));
    ck_assert_uint_eq(found.hit_count, 2);
    assert_close(found.hits[0].point, ((double[]){0.5, sqrt(0.75)}), 2, 1e-15);
    assert_close(found.hits[1].point, ((double[]){0.5, -sqrt(0.75)}), 2, 1e-15);
    spl_tensor circle = in_space(unit_circle());
    expect_hits(circle, upright(circle), 2);
    expect_hits(circle, moved(upright(circle), 1, 0, 0), 0);
    expect_hits(SEGMENT(0, 0, -2, 0, 0, 2), unit_sphere(), 2);
    expect_hits(ring_torus(), SEGMENT(-5, 0, 0, 5, 0, 0), 4);
}

TEST(a_touch_is_one_hit) {
    spl_tensor circle = in_space(unit_circle());
    expect_hits(circle, moved(circle, 2, 0, 0), 1);
    expect_hits(PLOT(0, 0, 1), PLOT(0), 1);
    expect_hits(PLOT(0, 0, 0, 1), PLOT(0), 1);
    expect_hits(PLOT(0, 0, 0, 0, 1), PLOT(0), 1);
    expect_hits(PLOT(-1e-7, 0, 1), PLOT(0), 2);
    expect_hits(SEGMENT(0, 0, 0, 1, 1, 1), SEGMENT(1, 1, 1, 3, 3, 3), 1);
    expect_hits(SEGMENT(1, -1, 0, 1, 1, 0), unit_sphere(), 1);
    expect_hits(SEGMENT(-1, -2, 1, 1, 2, 1), unit_sphere(), 1);
}

TEST(the_gap_decides_what_touches) {
    spl_tensor shapes[][2] = {{SEGMENT(-1, 0, 0, 1, 0, 0), SEGMENT(0, -1, 1e-5, 0, 1, 1e-5)},
                              {PLOT(1e-5, 0, 1), PLOT(0)},
                              {unit_sphere(), moved(unit_sphere(), 1.2, 0, 1.6 + 1e-5)}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        ck_assert_uint_eq(meet(shapes[i][0], shapes[i][1]).hit_count, 0);
        spl_intersection found = meet_to(shapes[i][0], shapes[i][1], (spl_intersect_options){.gap = 1e-4}, 1e-4);
        ck_assert(found.hit_count == 1 && found.curve_count == 0);
    }
}

TEST(an_overlap_is_one_curve) {
    spl_tensor circle = in_space(unit_circle()),
               stopping = bezier_curve(3, 3, (double[]){0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0});
    expect_curves(circle, turned(circle, 2, 0.4), 1, 0, 2 * M_PI);
    expect_curves(SEGMENT(0, 0, 0, 2, 0, 0), SEGMENT(3, 0, 0, 1, 0, 0), 0, 1, 1);
    expect_curves(stopping, SEGMENT(-1, 0, 0, 2, 0, 0), 0, 1, 1);
    expect_curves(circle, unit_sphere(), 1, 0, 2 * M_PI);
    expect_curves(turned(upright(circle), 2, 0.4), unit_sphere(), 1, 0, 2 * M_PI);
    expect_curves(SEGMENT(0.6, 0.8, -5, 0.6, 0.8, 1), unit_cylinder(2), 0, 1, 3);
    expect_curves(scaled(circle, 6), plane(0), 0, 4, 24 * (M_PI / 2 - 2 * acos(5.0 / 6)));
}

/* Counts the crossings of two fine polygons. */
static size_t count_crossings(const spl_tensor *a, const spl_tensor *b) {
    enum {
        STEPS = 400
    };
    double points[2][STEPS + 1][2], sides[2][2];
    for (int i = 0; i <= STEPS; i++) {
        reference_point(a, &(double){(double)i / STEPS}, points[0][i]);
        reference_point(b, &(double){(double)i / STEPS}, points[1][i]);
    }
    size_t count = 0;
    for (int step = 0; step < STEPS * STEPS; step++) {
        const double *chords[2] = {points[0][step / STEPS], points[1][step % STEPS]};
        for (int i = 0; i < 4; i++) {
            const double *chord = chords[i / 2], *point = chords[1 - i / 2] + 2 * (i % 2);
            sides[i / 2][i % 2] =
                (chord[2] - chord[0]) * (point[1] - chord[1]) - (chord[3] - chord[1]) * (point[0] - chord[0]);
        }
        count += sides[0][0] * sides[0][1] < 0 && sides[1][0] * sides[1][1] < 0;
    }
    return count;
}

TEST(random_curves_cross_as_often_as_their_polygons) {
    for (int trial = 0; trial < 12; trial++) {
        spl_tensor a = random_tensor(ctx, 1, (int[]){2 + trial % 3}, 5, 2, trial % 2);
        spl_tensor b = random_tensor(ctx, 1, (int[]){3}, 4, 2, trial % 3 == 0);
        ck_assert_uint_eq(meet(a, b).hit_count, count_crossings(&a, &b));
    }
}

/* Heavy weights change no curve, but keep the pair from the shortcut for clean crossings. */
TEST(the_shortcut_agrees_with_the_solver) {
    for (int trial = 0; trial < 60; trial++) {
        spl_axis axes[2] = {random_awkward_axis(ctx, 1 + trial % 5), random_awkward_axis(ctx, 1 + trial % 4)};
        spl_tensor a = random_tensor_on(ctx, 1, &axes[0], 2, trial % 2),
                   b = random_tensor_on(ctx, 1, &axes[1], 2, false);
        spl_tensor heavy = b;
        heavy.weights = random_numbers(ctx, b.axis[0].count, 1024, 1024);
        spl_intersection quick, general;
        assert_ok(spl_intersect(ctx, &a, &b, NULL, &quick));
        assert_ok(spl_intersect(ctx, &a, &heavy, NULL, &general));
        ck_assert_uint_eq(quick.hit_count, general.hit_count);
        for (size_t i = 0; i < quick.hit_count; i++) {
            assert_close(quick.hits[i].point, general.hits[i].point, 2, 1e-10);
        }
    }
}

/* ---- Surfaces */

TEST(spheres_meet_in_a_circle_that_runs_along_the_cross_of_their_normals) {
    for (int trial = 0; trial < 20; trial++) {
        const double *centre = random_numbers(ctx, 3, -1.1, 1.1), origin[3] = {0};
        double apart = distance_between(centre, origin, 3), stray = 0, alignment = 1;
        spl_tensor other = moved(turned(unit_sphere(), 0, trial), centre[0], centre[1], centre[2]);
        spl_intersection found = meet_to(unit_sphere(), other, (spl_intersect_options){.tolerance = 1e-4}, 1e-13);
        assert_polylines_at(__LINE__, found.curves, found.curve_count, 1, 0, M_PI * sqrt(4 - apart * apart));
        const spl_polyline *loop = found.curves;
        for (size_t i = 0; i < loop->count; i++) {
            const double *from = loop->points + 3 * i, *to = loop->points + 3 * chord_end(loop, i);
            double middle[3] = {(from[0] + to[0]) / 2, (from[1] + to[1]) / 2, (from[2] + to[2]) / 2};
            double outwards[3] = {from[0] - centre[0], from[1] - centre[1], from[2] - centre[2]};
            stray = fmax(stray, 1 - distance_between(middle, origin, 3));
            if (distance_between(from, to, 3) > 1e-9) {
                alignment = fmin(alignment, chord_along_cross(loop, i, from, outwards));
            }
        }
        ck_assert(stray <= 1e-4 && alignment > 0 && found.hit_count == 0);
    }
}

TEST(small_loops_are_found_and_a_touch_is_a_point) {
    for (int digits = 3; digits <= 7; digits += 2) {
        double depth = pow(10, -digits), apart = 2 - depth;
        expect_curves(unit_sphere(), moved(unit_sphere(), 0.36 * apart, 0.48 * apart, 0.8 * apart), 1, 0,
                      2 * M_PI * sqrt(depth));
    }
    expect_curves(unit_sphere(), plane(1 - 1e-6), 1, 0, 2 * M_PI * sqrt(2e-6));
    expect_hits(unit_sphere(), moved(unit_sphere(), 2, 0, 0), 1);
    expect_hits(unit_sphere(), moved(unit_sphere(), 2 + 1e-7, 0, 0), 0);
    expect_hits(unit_sphere(), plane(1), 1);
    expect_hits(plane(0), moved(plane(0), 10, 10, 0), 1);
    spl_intersection inside = meet(unit_sphere(), moved(scaled(unit_sphere(), 0.5), 0.18, 0.24, 0.4));
    ck_assert_uint_eq(inside.hit_count, 1);
    assert_close(inside.hits->point, ((double[]){0.36, 0.48, 0.8}), 3, 1e-12);
}

TEST(a_rim_touches_a_slanting_plane_at_one_point) {
    spl_tensor lid = moved(turned(turned(plane(0), 1, 0.5), 2, atan2(0.8, 0.6)), 0.6, 0.8, 2);
    spl_intersection found = meet_to(unit_cylinder(2), lid, (spl_intersect_options){0}, 1e-11);
    ck_assert(found.hit_count == 1 && found.curve_count == 0);
    assert_close(found.hits->point, ((double[]){0.6, 0.8, 2}), 3, 1e-6);
}

TEST(curves_run_along_knot_lines_and_through_poles) {
    expect_curves(unit_sphere(), plane(0), 1, 0, 2 * M_PI);
    expect_curves(unit_sphere(), upright(plane(0)), 1, 0, 2 * M_PI);
    expect_curves(unit_sphere(), turned(upright(plane(0)), 2, 0.4), 1, 0, 2 * M_PI);
    expect_curves(ring_torus(), plane(0), 2, 0, 12 * M_PI);
}

TEST(branches_meet_at_their_branch_points) {
    const double ellipse = 7.6403955780554; /* with the half axes 1 and √2 */
    for (int i = 0; i < 2; i++) {
        spl_intersection found = meet(turned(unit_cylinder(2), 2, 0.4 * i), upright(unit_cylinder(2)));
        ck_assert_double_eq_tol(total_length(found.curves, found.curve_count, 3), 2 * ellipse, 0.05);
        ck_assert_double_le(distance_to_polylines(found.curves, found.curve_count, (double[]){1, 0, 0}), 1e-12);
        ck_assert(found.hit_count == 0 && found.curve_count <= 2 && found.curves->closed);
    }
    expect_curves(GRAPH([1][1] = 1), plane(0), 0, 2, 4);
}

TEST(shared_edges_and_lines_of_tangency_are_curves) {
    expect_curves(plane(0), moved(plane(0), 10, 3, 0), 0, 1, 7);
    expect_curves(plane(0), moved(upright(plane(0)), 0, 5, 5), 0, 1, 10);
    expect_curves(unit_cylinder(2), plane(2), 1, 0, 2 * M_PI);
    expect_curves(unit_cylinder(2), moved(turned(unit_cylinder(2), 2, 0.4), 0, 0, 4), 1, 0, 2 * M_PI);
    expect_curves(unit_cylinder(2), moved(unit_cylinder(2), 1.2, 1.6, 1), 0, 1, 3);
    expect_curves(ring_torus(), plane(1), 1, 0, 6 * M_PI);
    expect_curves(GRAPH({1, 1}, {1, 1}), plane(0), 0, 1, 4); /* (1 + x)(1 + y): two borders of one piece */
}

/* A plane section takes quite another way to the same curves. */
TEST(a_plane_cuts_random_surfaces_in_their_contours) {
    for (int trial = 0; trial < 12; trial++) {
        spl_axis axes[2] = {random_awkward_axis(ctx, 1 + trial % 3), random_axis(ctx, 2 + trial % 2, 2)};
        spl_tensor surface = random_tensor_on(ctx, 2, axes, 3, trial % 2), cutter = plane(0.05);
        spl_contour_level contour;
        spl_intersection found;
        assert_ok(spl_contour(ctx, &surface, (double[]){0, 0, 1}, (spl_numbers){(double[]){0.05}, 1}, 1e-5, &contour));
        assert_ok(spl_intersect(ctx, &surface, &cutter, &(spl_intersect_options){.tolerance = 1e-5}, &found));
        ck_assert_uint_eq(found.curve_count, contour.count);
        ck_assert_double_eq_tol(total_length(found.curves, found.curve_count, 3),
                                total_length(contour.curves, contour.count, 3), 2e-3);
    }
}

TEST(intersect_refuses_what_is_not_curves_and_points) {
    spl_tensor sphere = unit_sphere(), askew = placed(sphere, 1, 0), circle = unit_circle();
    spl_tensor volume = random_tensor(ctx, 3, (int[]){1, 1, 1}, 1, 3, false);
    spl_tensor tubes[2] = {unit_cylinder(2), moved(unit_cylinder(2), 0, 0, 3.9)};
    spl_intersection found;
    assert_refused(spl_intersect(ctx, &sphere, &askew, NULL, &found), "coincident_surfaces", "/b");
    assert_refused(spl_intersect(ctx, &tubes[0], &tubes[1], NULL, &found), "coincident_surfaces", "/b");
    assert_refused(spl_intersect(ctx, &sphere, &volume, NULL, &found), "unsupported_shape", "/b");
    assert_refused(spl_intersect(ctx, &sphere, &circle, NULL, &found), "dimension_mismatch", "/b");
    assert_refused(spl_intersect(ctx, &circle, &circle, &(spl_intersect_options){.tolerance = 1e-17}, &found),
                   "tolerance_too_small", "/tolerance");
    assert_refused(spl_intersect(ctx, &circle, &circle, &(spl_intersect_options){.gap = 1}, &found), "out_of_range",
                   "/gap");
}

static spl_status first_curve(spl_context *own, const void *input, spl_numbers *result) {
    const spl_tensor *pair = input;
    spl_intersection found;
    spl_status status = spl_intersect(own, &pair[0], &pair[1], NULL, &found);
    if (status == SPL_OK) {
        *result = (spl_numbers){found.curves->points, 3 * found.curves->count};
    }
    return status;
}

TEST(intersect_keeps_the_invariants) {
    spl_tensor rings[2] = {ring_torus(), placed(ring_torus(), 1, 0.5)};
    assert_threads_change_nothing(first_curve, rings);
    assert_stops_when_cancelled(first_curve, rings);
    assert_survives_allocation_failure(first_curve, (spl_tensor[]){GRAPH([2][0] = 1), plane(0.5)});
    assert_survives_allocation_failure(first_curve,
                                       (spl_tensor[]){SEGMENT(0, 0, 0, 2, 0, 0), SEGMENT(3, 0, 0, 1, 0, 0)});
}
