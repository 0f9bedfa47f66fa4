#include "tests/support/formula.h"
#include "tests/support/invariants.h"
#include "tests/support/meshes.h"
#include "tests/support/quadrics.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/simplices.h"
#include "tests/support/test.h"
#include "tests/support/triangulations.h"

static spl_spline of_tensor(spl_tensor tensor) {
    return (spl_spline){SPL_TENSOR, .tensor = tensor};
}

static spl_status try_meshing(spl_spline spline, double tolerance, double angle, spl_mesh *mesh) {
    return spl_tessellate(ctx, &spline, 1, &(spl_mesh_options){tolerance, angle}, mesh);
}

/* Every mesh of these tests has the whole spline within its tolerance. */
static spl_mesh mesh_of(spl_spline spline, double tolerance, double angle) {
    spl_mesh mesh;
    assert_ok(try_meshing(spline, tolerance, angle, &mesh));
    ck_assert_double_le(spline_to_mesh(&spline, &mesh), 1);
    return mesh;
}

static void assert_closed(const spl_mesh *mesh, int euler) {
    topology found = sound_topology(mesh);
    ck_assert_int_eq(found.euler, euler);
    ck_assert_uint_eq(found.open_edges, 0);
}

static spl_axis axis_of(int degree, size_t count, const double *knots) {
    return (spl_axis){degree, count, knots, false};
}

/* A polyline of (radius, z), turned about z. */
static spl_spline turned_polyline(size_t count, const double *knots, const double *profile) {
    spl_tensor circle = unit_circle();
    size_t around = circle.axis[0].count;
    double *points = test_numbers(3 * around * count), *weights = test_numbers(around * count);
    for (size_t i = 0; i < around * count; i++) {
        const double *unit = circle.points + 2 * (i / count), *place = profile + 2 * (i % count);
        xyz_store(points + 3 * i, (spl_xyz){unit[0] * place[0], unit[1] * place[0], place[1]});
        weights[i] = circle.weights[i / count];
    }
    return of_tensor((spl_tensor){2, 3, {circle.axis[0], axis_of(1, count, knots)}, points, weights});
}

/* Random points, drawn toward a regular grid so that the spline has no fold. */
static spl_tensor tamed(spl_tensor spline) {
    size_t count = spl_tensor_point_count(&spline);
    double *points = test_numbers(3 * count);
    for (size_t i = 0; i < count; i++) {
        size_t rest = i;
        for (int k = 2; k >= 0; k--) {
            size_t along = k < spline.axes ? spline.axis[k].count : 1;
            points[3 * i + k] = (k < spline.axes ? 0.2 : 1) * spline.points[3 * i + k] + (double)(rest % along);
            rest /= along;
        }
    }
    spline.points = points;
    return spline;
}

/* ---- Distance from the mesh to shapes whose equations are known */

static double off_sphere(spl_xyz point) {
    return xyz_length(point) - 1;
}

static double off_torus(spl_xyz point) {
    return hypot(hypot(point.x, point.y) - 3, point.z) - 1;
}

static double farthest_off(const spl_mesh *mesh, double (*off)(spl_xyz), frame in, int parts) {
    double largest = 0;
    for (const uint32_t *t = mesh->triangles; t < mesh->triangles + 3 * mesh->triangle_count; t += 3) {
        for (int i = 0; i < (parts + 1) * parts; i++) {
            int row = i / parts + 1;
            spl_xyz on_side = xyz_between(mesh_point(mesh, t[0]), mesh_point(mesh, t[1]), (i % parts) / (parts - 1.0));
            spl_xyz point = xyz_between(mesh_point(mesh, t[2]), on_side, row / (parts + 1.0));
            point = xyz_step((spl_xyz){-in.offset, -in.offset, -in.offset}, 1 / in.scale, point);
            largest = fmax(largest, fabs(off(point)));
        }
    }
    return largest;
}

TEST(closed_surfaces_are_watertight_and_use_their_tolerance_in_every_frame) {
    for (int i = 0; i < 2 * FRAME_COUNT; i++) {
        frame in = FRAMES[i / 2];
        spl_mesh mesh = mesh_of(of_tensor(in_frame(i % 2 ? ring_torus() : unit_sphere(), in)), 0.02 * in.scale, 0);
        assert_closed(&mesh, i % 2 ? 0 : 2);
        double off = farthest_off(&mesh, i % 2 ? off_torus : off_sphere, in, 5);
        ck_assert_double_le(off, 0.02);
        ck_assert_double_ge(off, 0.012);
    }
}

TEST(a_huge_tolerance_keeps_the_topology) {
    spl_mesh sphere = mesh_of(of_tensor(unit_sphere()), 1e9, 0), torus = mesh_of(of_tensor(ring_torus()), 1e9, 0);
    spl_mesh tube = mesh_of(of_tensor(unit_cylinder(1e3)), 1e9, 0);
    assert_closed(&sphere, 2);
    assert_closed(&torus, 0);
    ck_assert_int_eq(sound_topology(&tube).euler, 0);
    ck_assert_uint_ge(tube.triangle_count, 6);
}

TEST(vertices_lie_on_the_surface_with_its_normals) {
    spl_tensor sphere = unit_sphere();
    spl_mesh mesh = mesh_of(of_tensor(sphere), 0.05, 0);
    assert_close(mesh.normals, mesh.points, 3 * mesh.vertex_count, 1e-12);
    for (size_t i = 0; i < mesh.vertex_count; i++) {
        double point[REFERENCE_DIMENSIONS];
        reference_point(&sphere, mesh.at + 2 * i, point);
        assert_close(mesh.points + 3 * i, point, 3, 1e-14);
    }
}

TEST(the_angle_bounds_neighbouring_normals) {
    spl_mesh mesh = mesh_of(of_tensor(ring_torus()), 10, 20);
    assert_closed(&mesh, 0);
    ck_assert_double_le(widest_normal_angle(&mesh), 20);
    ck_assert_double_ge(widest_normal_angle(&mesh), 15);
}

/* ---- Economy */

/* A chord of the unit circle that strays by e spans the angle √(8e). */
TEST(a_cylinder_and_a_cone_need_only_their_rims) {
    double chords = 2 * M_PI / sqrt(8e-3);
    spl_spline cone = turned_polyline(2, (double[]){0, 0, 1, 1}, (double[]){1, 0, 0, 1});
    ck_assert_double_le((double)mesh_of(of_tensor(unit_cylinder(5)), 1e-3, 0).triangle_count, 2 * 1.3 * chords);
    ck_assert_double_le((double)mesh_of(cone, 1e-3, 0).triangle_count, 1.3 * chords);
}

TEST(a_flat_trapezoid_is_two_triangles_whatever_its_knots) {
    spl_axis axis = axis_of(1, 2, (double[]){0, 0, 1, 1});
    spl_tensor flat = {2, 2, {axis, axis}, (double[]){0, 0, 1, 2, 4, 0, 3, 2}, NULL};
    assert_ok(spl_refine_subdivide(ctx, &flat, (size_t[]){7, 5}, &flat));
    spl_mesh mesh = mesh_of(of_tensor(flat), 1e-6, 0);
    ck_assert_uint_eq(mesh.triangle_count, 2);
    assert_close(mesh.normals, ((double[]){0, 0, 1}), 3, 1e-15);
}

/* ---- Hard surfaces */

TEST(creases_are_kept_with_a_normal_for_each_side) {
    static const double knots[] = {0, 0, 0.3, 0.4, 0.6, 1, 1}, profile[] = {0, 0, 1, 0, 1, 0, 1, 2, 0, 2};
    spl_mesh can = mesh_of(turned_polyline(5, knots, profile), 0.01, 30);
    assert_closed(&can, 2);
    for (size_t i = 0; i < 3 * can.triangle_count; i++) {
        const uint32_t *triangle = can.triangles + i / 3 * 3;
        double heights =
            mesh_point(&can, triangle[0]).z + mesh_point(&can, triangle[1]).z + mesh_point(&can, triangle[2]).z;
        double wanted = heights < 1e-9 ? -1 : heights > 6 - 1e-9 ? 1 : 0;
        assert_close(&can.normals[3 * (size_t)can.triangles[i] + 2], &wanted, 1, 1e-9);
    }
}

TEST(a_jump_is_left_open) {
    static const double knots[] = {0, 0, 0.5, 0.5, 1, 1}, profile[] = {1, 0, 1, 1, 2, 3, 2, 4};
    spl_mesh mesh = mesh_of(turned_polyline(4, knots, profile), 0.01, 0);
    ck_assert_int_eq(sound_topology(&mesh).euler, 0);
    ck_assert_double_ge(mesh_distance(&mesh, (spl_xyz){1.5, 0, 2}), 1);
}

TEST(a_narrow_spike_is_not_missed) {
    spl_axis axis = random_axis(ctx, 3, 40);
    spl_tensor field = tamed(random_tensor_on(ctx, 2, (spl_axis[]){axis, axis}, 3, false));
    double *points = (double *)field.points, at[2] = {axis.knots[19], axis.knots[31]}, tip[REFERENCE_DIMENSIONS];
    for (size_t i = 0; i < axis.count * axis.count; i++) {
        points[3 * i + 2] = i == 17 * axis.count + 29 ? 2 : 0;
    }
    spl_mesh mesh = mesh_of(of_tensor(field), 0.3, 0);
    reference_point(&field, at, tip);
    ck_assert_double_ge(tip[2], 0.6);
    ck_assert_double_le(mesh_distance(&mesh, xyz_load(tip)), 0.3);
}

TEST(random_surfaces_have_no_cracks) {
    for (int i = 0; i < 12; i++) {
        spl_tensor surface = tamed(random_tensor(ctx, 2, (int[]){1 + i % 4, 1 + i % 5}, 1 + (size_t)i % 3, 3, i % 2));
        spl_mesh mesh = mesh_of(of_tensor(surface), 0.02, 0);
        ck_assert_int_eq(sound_topology(&mesh).euler, 1);
    }
}

TEST(awkward_knots_and_tangled_surfaces_stay_within_the_tolerance) {
    for (int i = 0; i < 12; i++) {
        spl_axis axes[2] = {random_awkward_axis(ctx, 1 + i % 3), random_awkward_axis(ctx, 1 + i / 4)};
        mesh_of(of_tensor(random_tensor_on(ctx, 2, axes, i % 6 ? 3 : 2, i % 2)), 0.1, 0);
    }
}

TEST(a_surface_without_area_has_no_triangles) {
    spl_tensor point = scaled(unit_sphere(), 0);
    spl_spline line = turned_polyline(2, (double[]){0, 0, 1, 1}, (double[]){0, 0, 0, 1});
    spl_mesh meshes[2];
    assert_ok(spl_tessellate(ctx, (spl_spline[]){of_tensor(point), line}, 2, NULL, meshes));
    ck_assert_uint_eq(meshes[0].triangle_count + meshes[1].triangle_count, 0);
}

/* ---- The other types */

static double parameter_area(const spl_mesh *mesh) {
    const spl_uv *at = (const spl_uv *)mesh->at;
    double area = 0;
    for (const uint32_t *t = mesh->triangles; t < mesh->triangles + 3 * mesh->triangle_count; t += 3) {
        area += fabs(uv_turn(at[t[0]], at[t[1]], at[t[2]])) / 2;
    }
    return area;
}

static void assert_covers(spl_spline spline, double tolerance, double area, int euler) {
    spl_mesh mesh = mesh_of(spline, tolerance, 0);
    ck_assert_int_eq(sound_topology(&mesh).euler, euler);
    ck_assert_double_eq_tol(parameter_area(&mesh), area, 1e-9);
}

TEST(triangles_are_covered_in_either_orientation) {
    static const double clockwise[] = {1, 1, 1, 3, 2, 1};
    for (int degree = 1; degree <= 4; degree++) {
        spl_simplex triangle = random_simplex(ctx, 2, degree, 3, degree > 2);
        triangle.domain = degree % 2 ? clockwise : triangle.domain;
        assert_covers((spl_spline){SPL_SIMPLEX, .simplex = triangle}, 0.01, degree % 2 ? 1 : 0.5, 1);
    }
}

TEST(hexagonal_slices_are_covered_across_askew_knots_and_creases) {
    spl_constraint plane = {.axis = 2, .offset = 1.5, .slopes = (double[]){-1, -1}};
    for (int i = 0; i < 4; i++) {
        int degree = 1 + i / 2;
        spl_tensor volume = tamed(random_tensor(ctx, 3, (int[]){degree, degree, degree}, i % 2 ? 3 : 1, 3, i == 3));
        assert_covers((spl_spline){SPL_SLICE, .slice = {&volume, 1, &plane}}, 0.01, 0.75, 1);
    }
}

TEST(a_slice_may_follow_a_function_across_knots) {
    spl_tensor volume = tamed(random_tensor(ctx, 3, (int[]){2, 2, 2}, 2, 3, false));
    spl_axis axis = axis_of(1, 2, (double[]){0, 0, 1, 1});
    spl_tensor height = {2, 1, {axis, axis}, (double[]){0.1, 0.8, 0.9, 0.3}, NULL};
    spl_constraint bound = {.axis = 2, .function = &height};
    assert_covers((spl_spline){SPL_SLICE, .slice = {&volume, 1, &bound}}, 0.02, 1, 1);
}

TEST(dms_surfaces_are_covered_around_a_hole) {
    spl_triangulation ring = random_triangulation(ctx, 3, 3, "####.####", 0.2);
    double *values = random_numbers(ctx, 3 * ring.vertex_count, 0, 1);
    for (size_t i = 0; i < 2 * ring.vertex_count; i++) {
        values[i / 2 * 3 + i % 2] = ring.vertices[i];
    }
    ring.values = values;
    ring.dimension = 3;
    spl_mesh domain = {.at = ring.vertices, .triangle_count = ring.triangle_count, .triangles = ring.triangles};
    for (int degree = 1; degree <= 3; degree++) {
        spl_spline spline = {.type = SPL_DMS};
        assert_ok(spl_dms_from_triangulation(ctx, &ring, degree, &spline.dms));
        assert_covers(spline, 0.01, parameter_area(&domain), 0);
    }
}

/* ---- Curves */

TEST(a_circle_closes_with_few_chords_in_every_frame) {
    for (int i = 0; i < FRAME_COUNT; i++) {
        spl_mesh line = mesh_of(of_tensor(in_frame(unit_circle(), FRAMES[i])), 1e-3 * FRAMES[i].scale, 0);
        ck_assert(xyz_equal(mesh_point(&line, 0), mesh_point(&line, line.vertex_count - 1)));
        ck_assert_double_le((double)line.vertex_count, 1.5 * 2 * M_PI / sqrt(8e-3));
    }
}

TEST(the_angle_bounds_the_turns_of_a_polyline) {
    spl_mesh line = mesh_of(of_tensor(random_tensor(ctx, 1, (int[]){3}, 6, 3, true)), 1, 10);
    for (size_t i = 2; i < line.vertex_count; i++) {
        spl_xyz before = xyz_unit(xyz_minus(mesh_point(&line, i - 1), mesh_point(&line, i - 2)));
        spl_xyz after = xyz_unit(xyz_minus(mesh_point(&line, i), mesh_point(&line, i - 1)));
        ck_assert_double_ge(xyz_dot(before, after), cos(10 * M_PI / 180));
    }
}

TEST(polylines_keep_corners_and_jumps_but_not_needless_knots) {
    static const double knots[] = {0, 0, 1, 2, 3, 3, 4, 4}, points[] = {0, 0, 1, 0, 3, 0, 4, 0.001, 5, 5, 6, 5};
    spl_mesh line = mesh_of(of_tensor((spl_tensor){1, 2, {axis_of(1, 6, knots)}, points, NULL}), 0.1, 0);
    ck_assert_uint_eq(line.vertex_count, 5);
    assert_close(line.points, ((double[]){0, 0, 3, 0, 4, 0.001, 5, 5, 6, 5}), 10, 1e-15);
    ck_assert(line.jump_count == 1 && line.jumps[0] == 3);
}

TEST(a_long_curve_stays_joined_and_within_the_tolerance) {
    spl_mesh line = mesh_of(of_tensor(random_tensor(ctx, 1, (int[]){3}, 400, 3, false)), 1e-3, 0);
    ck_assert_uint_gt(line.vertex_count, 4096);
    ck_assert_uint_eq(line.jump_count, 0);
}

TEST(curves_of_every_kind_stay_within_the_tolerance) {
    for (int degree = 1; degree < 8; degree++) {
        spl_axis axis = random_awkward_axis(ctx, degree);
        mesh_of(of_tensor(random_tensor_on(ctx, 1, &axis, 1 + degree % 3, degree % 2)), 1e-3, 0);
    }
    spl_simplex segment = random_simplex(ctx, 1, 4, 3, true);
    segment.domain = (double[]){3, 1};
    mesh_of((spl_spline){SPL_SIMPLEX, .simplex = segment}, 1e-3, 0);
    spl_tensor surface = random_tensor(ctx, 2, (int[]){2, 3}, 3, 3, false);
    spl_constraint diagonal = {.axis = 1, .offset = 1, .slopes = (double[]){-1}};
    mesh_of((spl_spline){SPL_SLICE, .slice = {&surface, 1, &diagonal}}, 1e-3, 0);
}

/* ---- Limits */

TEST(what_cannot_be_meshed_is_refused) {
    spl_mesh mesh;
    spl_spline sphere = of_tensor(unit_sphere()), circle = of_tensor(unit_circle());
    assert_refused(try_meshing(sphere, 1e-16, 0, &mesh), "tolerance_too_small", "/tolerance");
    assert_refused(try_meshing(of_tensor(moved(unit_sphere(), 1e12, 0, 0)), 1e-3, 0, &mesh), "tolerance_too_small",
                   NULL);
    assert_refused(try_meshing(sphere, 1e-10, 0, &mesh), "result_too_large", NULL);
    assert_refused(try_meshing(sphere, 0, 1e-3, &mesh), "result_too_large", NULL);
    assert_refused(try_meshing(circle, 0, 1e-7, &mesh), "result_too_large", NULL);
    assert_refused(try_meshing(sphere, 0, 181, &mesh), "out_of_range", "/angle");
    assert_refused(try_meshing(of_tensor(random_tensor(ctx, 3, (int[]){1, 1, 1}, 1, 3, false)), 0, 0, &mesh),
                   "not_a_curve_or_surface", "/splines/0");
    assert_refused(try_meshing(of_tensor(random_tensor(ctx, 2, (int[]){1, 1}, 1, 1, false)), 0, 0, &mesh),
                   "dimension_mismatch", "/splines/0");
}

typedef struct job {
    spl_spline splines[3];
    double tolerance;
} job;

static spl_status run_job(spl_context *own, const void *input, spl_numbers *result) {
    const job *self = input;
    spl_mesh meshes[3];
    spl_status status = spl_tessellate(own, self->splines, 3, &(spl_mesh_options){self->tolerance, 0}, meshes);
    *result = status ? (spl_numbers){0} : (spl_numbers){meshes[0].points, 3 * meshes[0].vertex_count};
    return status;
}

TEST(meshing_keeps_the_invariants) {
    spl_spline triangle = {SPL_SIMPLEX, .simplex = random_simplex(ctx, 2, 1, 2, false)};
    job large = {{of_tensor(ring_torus()), of_tensor(unit_circle()), triangle}, 5e-3}, small = large;
    small.splines[0] = of_tensor(unit_cylinder(1));
    small.tolerance = 1;
    assert_threads_change_nothing(run_job, &large);
    assert_stops_when_cancelled(run_job, &large);
    assert_survives_allocation_failure(run_job, &small);
}

/* Rounding may tip a choice, so the meshes can differ; each must be right. */
TEST(every_instruction_set_keeps_the_tolerance) {
    for (spl_isa isa = SPL_ISA_BASELINE; isa <= spl_best_isa(); isa++) {
        ctx->isa = isa;
        spl_mesh mesh = mesh_of(of_tensor(ring_torus()), 0.05, 0);
        ck_assert_double_le(farthest_off(&mesh, off_torus, (frame){1, 0, 0}, 5), 0.05);
    }
}
