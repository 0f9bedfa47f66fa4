#include "tests/support/invariants.h"
#include "tests/support/polylines.h"
#include "tests/support/quadrics.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>

static const double UP[3] = {0, 0, 1};

static double dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Also checks that every vertex is on the surface and in the plane, to `rounding`. */
static spl_contour_level section_to(spl_tensor surface, const double *normal, double level, double tolerance,
                                    double rounding) {
    spl_contour_level found;
    assert_ok(spl_contour(ctx, &surface, normal, (spl_numbers){&level, 1}, tolerance, &found));
    double error = 0;
    for (size_t index = 0; index < found.count; index++) {
        const spl_polyline *line = &found.curves[index];
        error = fmax(error, vertex_error(line, 0, &surface));
        for (size_t i = 0; i < line->count; i++) {
            error = fmax(error, fabs(dot(line->points + 3 * i, normal) - level));
        }
    }
    ck_assert_double_le(error, rounding);
    return found;
}

static spl_contour_level section(spl_tensor surface, const double *normal, double level) {
    return section_to(surface, normal, level, 1e-5, 1e-12);
}

static void expect_at(int line, spl_contour_level found, size_t loops, size_t open, double length) {
    assert_polylines_at(line, found.curves, found.count, loops, open, length);
}

#define expect(found, loops, open, length) expect_at(__LINE__, found, loops, open, length)

static void assert_higher_side_is_left(const spl_tensor *surface, const double *normal, spl_contour_level found) {
    double against = 0, length = total_length(found.curves, found.count, 3), facing[3];
    for (size_t n = 0; n < found.count; n++) {
        const spl_polyline *line = &found.curves[n];
        for (size_t i = 0; i < chord_count(line); i++) {
            const double *from = line->at[0] + 2 * i, *to = line->at[0] + 2 * chord_end(line, i);
            reference_normal(surface, (double[]){(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}, facing);
            if (chord_along_cross(line, i, normal, facing) < 0) {
                against += distance_between(line->points + 3 * i, line->points + 3 * chord_end(line, i), 3);
            }
        }
    }
    ck_assert_double_le(against, 0.01 * length);
}

TEST(planes_cut_a_sphere_in_circles_at_any_scale_and_place) {
    const double placements[][2] = {{1, 0}, {1e-6, 0}, {1e6, 0}, {1, 1e6}, {1e150, 0}};
    for (int trial = 0; trial < 100; trial++) {
        double radius = placements[trial % 5][0], shift = placements[trial % 5][1], centre[3] = {shift, -shift, shift};
        spl_tensor sphere = moved(scaled(unit_sphere(), radius), shift, -shift, shift);
        const double *normal = random_numbers(ctx, 3, -2, 2);
        double height = random_between(-0.99, 0.99), tolerance = 1e-4 * radius, middle[3];
        double level = dot(normal, centre) + height * radius * sqrt(dot(normal, normal));
        spl_contour_level found = section_to(sphere, normal, level, tolerance, 2e-14 * (radius + shift));
        expect(found, 1, 0, 2 * M_PI * radius * sqrt(1 - height * height));
        const spl_polyline *loop = found.curves;
        double stray = 0;
        for (size_t i = 0; i < loop->count; i++) {
            for (int k = 0; k < 3; k++) {
                middle[k] = (loop->points[3 * i + k] + loop->points[3 * chord_end(loop, i) + k]) / 2;
            }
            stray = fmax(stray, radius - distance_between(middle, centre, 3));
        }
        ck_assert_double_le(stray, tolerance);
    }
}

TEST(a_seam_vertex_comes_twice_and_a_loop_starts_elsewhere) {
    spl_tensor torus = ring_torus();
    for (int i = 0; i < 2; i++) {
        spl_contour_level found = section(torus, UP, i * 0.5);
        expect(found, 2, 0, 12 * M_PI);
        assert_higher_side_is_left(&torus, UP, found);
        for (const spl_polyline *loop = found.curves; loop < found.curves + 2; loop++) {
            size_t twins = 0;
            for (size_t j = 0; j < loop->count; j++) {
                size_t next = chord_end(loop, j);
                if (distance_between(loop->points + 3 * j, loop->points + 3 * next, 3) < 1e-12) {
                    ck_assert(j > 0 && next > 0 && fabs(loop->at[0][2 * j] - loop->at[0][2 * next]) == 4);
                    twins++;
                }
            }
            ck_assert_uint_eq(twins, 1);
        }
    }
}

TEST(curves_pass_through_poles) {
    for (int step = 0; step < 16; step++) {
        double normal[3] = {cos(step * M_PI / 8), sin(step * M_PI / 8), 0};
        expect(section(unit_sphere(), normal, 0), 1, 0, 2 * M_PI);
        expect(section(unit_sphere(), normal, 1e-7), 1, 0, 2 * M_PI);
        normal[2] = 1;
        expect(section(unit_sphere(), normal, 1), 1, 0, M_PI * M_SQRT2);
    }
}

TEST(small_loops_are_found_and_an_extremum_is_a_point) {
    const double slanted[3] = {0.36, 0.48, 0.8},
                 *normals[] = {slanted, UP, (double[]){1, 0, 0}, (double[]){0.6, 0.8, 0}};
    for (size_t i = 0; i < COUNT_OF(normals); i++) {
        for (int digits = 2; digits <= 10; digits += 2) {
            double depth = pow(10, -digits);
            expect(section(unit_sphere(), normals[i], 1 - depth), 1, 0, 2 * M_PI * sqrt(2 * depth));
        }
        spl_contour_level top = section(unit_sphere(), normals[i], 1);
        expect(top, 0, 1, 0);
        assert_close(top.curves->points, normals[i], 3, 1e-12);
        expect(section(unit_sphere(), normals[i], 1 + 1e-10), 0, 0, 0);
    }
    expect(section(polynomial_graph((double[5][5]){[4][0] = 1, [0][4] = 1}), UP, 0), 0, 1, 0);
}

TEST(curves_cross_at_saddles) {
    spl_tensor saddle = polynomial_graph((double[5][5]){[1][1] = 1}), knotted;
    assert_ok(spl_refine_insert(ctx, &saddle, (spl_numbers[]){{(double[]){0}, 1}, {(double[]){0}, 1}}, &knotted));
    expect(section(saddle, UP, 0), 0, 2, 4);
    expect(section(knotted, UP, 0), 0, 2, 4);
    assert_higher_side_is_left(&knotted, UP, section(knotted, UP, 0));
    expect(section(polynomial_graph((double[5][5]){[2][0] = 1, [0][2] = -1}), UP, 0), 0, 2, 4 * M_SQRT2);
    expect(section(polynomial_graph((double[5][5]){[3][0] = 1, [1][2] = -3}), UP, 0), 0, 3, 2 + 8 / sqrt(3));
    /* A plane that touches a torus twice cuts it in the two circles of Villarceau. */
    spl_contour_level circles = section(ring_torus(), (double[]){0.6, 0.8, sqrt(8)}, 0);
    ck_assert_double_eq_tol(total_length(circles.curves, circles.count, 3), 12 * M_PI, 1e-3);
    ck_assert(circles.count <= 2 && circles.curves[0].closed && circles.curves[circles.count - 1].closed);
}

TEST(a_line_of_tangency_is_one_curve) {
    expect(section(ring_torus(), UP, 1), 1, 0, 6 * M_PI);
    expect(section(unit_cylinder(1), (double[]){0.6, 0.8, 0}, 1), 0, 1, 2);
    expect(section(unit_cylinder(1), (double[]){1, 0, 0}, 1), 0, 1, 2);
    spl_tensor trough = polynomial_graph((double[5][5]){[2][0] = 1, [1][1] = -4, [0][2] = 4}); /* (x - 2y)² */
    expect(section(trough, UP, 0), 0, 1, sqrt(5));
    expect(section(trough, UP, 1e-8), 0, 2, 2 * sqrt(5));
    spl_tensor moat =
        polynomial_graph((double[5][5]){{0.0625, 0, -0.5, 0, 1}, {0}, {-0.5, 0, 2}, {0}, {1}}); /* (r² - ¼)² */
    expect(section(moat, UP, 0), 1, 0, M_PI);
    expect(section_to(polynomial_graph((double[5][5]){[3][0] = 1}), UP, 0, 1e-3, 1e-12), 0, 1, 2);
}

TEST(borders_and_corners_at_the_level_are_found) {
    spl_tensor cylinder = unit_cylinder(1);
    for (int level = -1; level <= 1; level += 2) {
        expect(section(cylinder, UP, level), 1, 0, 2 * M_PI);
        assert_higher_side_is_left(&cylinder, UP, section(cylinder, UP, level));
    }
    spl_tensor ramp = polynomial_graph((double[5][5]){[1][0] = 1, [0][1] = 1});
    expect(section(ramp, UP, 0), 0, 1, 2 * M_SQRT2);
    expect(section(ramp, UP, 2), 0, 1, 0);
    expect(section(ramp, UP, -2), 0, 1, 0);
    expect(section(cylinder, (double[]){0.6, 0.8, 1}, 2), 0, 1, 0);
}

TEST(a_flat_part_gives_its_outline) {
    spl_contour_level whole = section(polynomial_graph((double[5][5]){{0.25}}), UP, 0.25);
    expect(whole, 1, 0, 8);
    ck_assert(whole.flat);
    const double knots[] = {0, 0, 1, 2, 3, 3};
    double points[16][3];
    for (int i = 0; i < 16; i++) {
        int x = i / 4, y = i % 4;
        points[i][0] = x;
        points[i][1] = y;
        points[i][2] = x % 3 != 0 && y % 3 != 0;
    }
    spl_tensor mesa = {2, 3, {{1, 4, knots, false}, {1, 4, knots, false}}, (double *)points, NULL};
    expect(section(mesa, UP, 1), 1, 0, 4);
    ck_assert(section(mesa, UP, 1).flat && !section(mesa, UP, 0).flat);
    expect(section(mesa, UP, 0), 1, 0, 12);
}

/* Bisects between random parameters on either side of the plane. */
static bool find_crossing(const spl_tensor *surface, const double *normal, double level, double *point) {
    double ends[2][2], middle[2];
    for (int side = 0; side < 2; side++) {
        random_parameter(surface, ends[side]);
        reference_point(surface, ends[side], point);
        if ((dot(point, normal) > level) != side) {
            return false;
        }
    }
    for (int step = 0; step < 40; step++) {
        middle[0] = (ends[0][0] + ends[1][0]) / 2;
        middle[1] = (ends[0][1] + ends[1][1]) / 2;
        reference_point(surface, middle, point);
        int side = dot(point, normal) > level;
        ends[side][0] = middle[0];
        ends[side][1] = middle[1];
    }
    return fabs(dot(point, normal) - level) < 1e-8; /* else it was a jump */
}

TEST(no_part_of_a_random_section_is_missed) {
    size_t crossings = 0;
    for (int trial = 0; trial < 60; trial++) {
        spl_axis axes[2] = {random_awkward_axis(ctx, 1 + trial % 5), random_awkward_axis(ctx, 1 + trial % 3)};
        spl_tensor surface = random_tensor_on(ctx, 2, axes, 3, trial % 2);
        const double *normal = random_numbers(ctx, 3, -1, 1);
        double level = random_between(-0.2, 0.2), point[3], stray = 0;
        spl_contour_level found;
        assert_ok(spl_contour(ctx, &surface, normal, (spl_numbers){&level, 1}, 1e-3, &found));
        for (int sample = 0; sample < 100; sample++) {
            if (find_crossing(&surface, normal, level, point)) {
                stray = fmax(stray, distance_to_polylines(found.curves, found.count, point));
                crossings++;
            }
        }
        ck_assert_double_le(stray, 1e-3);
    }
    ck_assert_uint_gt(crossings, 500);
}

TEST(a_scalar_field_closes_only_where_it_is_periodic) {
    const double knots[] = {1000, 1000, 1000, 1001, 1001, 1001}, values[] = {2, 0, 2, 0, -2, 0, 2, 0, 2};
    spl_tensor bowl = {2, 1, {{2, 3, knots, false}, {2, 3, knots, false}}, values, NULL}; /* x² + y² on [-1, 1]² */
    spl_contour_level found[2];
    assert_ok(spl_contour(ctx, &bowl, NULL, (spl_numbers){(double[]){0.25, 1.5}, 2}, 1e-4, found));
    ck_assert(found[0].count == 1 && found[0].curves->closed && found[1].count == 4);
    const spl_polyline *loop = found[0].curves;
    double area = 0, value;
    for (size_t i = 0; i < loop->count; i++) {
        const double *from = loop->at[0] + 2 * i, *to = loop->at[0] + 2 * chord_end(loop, i);
        reference_point(&bowl, (double[]){(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}, &value);
        ck_assert(fabs(value - 0.25) <= 1e-4 && loop->points[i] == 0.25);
        area += (from[0] - 1000) * (to[1] - from[1]);
    }
    ck_assert_double_eq_tol(area, -M_PI / 16, 1e-3);

    spl_tensor band = {2,
                       1,
                       {{2, 3, (double[]){0, 1, 2, 3}, true}, {1, 2, (double[]){0, 0, 1, 1}, false}},
                       (double[]){-1, 1, -2, 1, -1, 3},
                       NULL};
    assert_ok(spl_contour(ctx, &band, NULL, (spl_numbers){(double[]){0}, 1}, 0, found));
    ck_assert(found[0].count == 1 && found[0].curves->closed);
}

TEST(contour_refuses_what_has_no_answer) {
    spl_tensor sphere = unit_sphere(), circle = unit_circle(), far = moved(sphere, 1e9, 0, 0);
    spl_numbers level = {(double[]){0}, 1};
    spl_contour_level found;
    spl_tensor uneven = random_tensor(ctx, 2, (int[]){1, 1}, 1, 3, false);
    uneven.weights = (double[]){1, 1, 1, 1e-13};
    assert_refused(spl_contour(ctx, &uneven, UP, level, 0, &found), "weights_too_uneven", "/spline");
    assert_refused(spl_contour(ctx, &circle, UP, level, 0, &found), "unsupported_shape", "/spline");
    assert_refused(spl_contour(ctx, &sphere, NULL, level, 0, &found), "missing_field", "/normal");
    assert_refused(spl_contour(ctx, &sphere, (double[3]){0}, level, 0, &found), "out_of_range", "/normal");
    assert_refused(spl_contour(ctx, &far, UP, level, 1e-8, &found), "tolerance_too_small", "/tolerance");
}

static spl_status waterlines(spl_context *own, const void *tolerance, spl_numbers *result) {
    spl_tensor torus = ring_torus();
    spl_contour_level found[4];
    spl_status status = spl_contour(own, &torus, (double[]){0.6, 0.8, 0}, (spl_numbers){(double[]){4, 2, 0, 3}, 4},
                                    *(const double *)tolerance, found);
    if (status == SPL_OK) {
        *result = (spl_numbers){found[3].curves->points, 3 * found[3].curves->count};
    }
    return status;
}

TEST(contour_keeps_the_invariants) {
    assert_threads_change_nothing(waterlines, &(double){1e-6});
    assert_stops_when_cancelled(waterlines, &(double){1e-6});
    assert_survives_allocation_failure(waterlines, &(double){0.1});
}
