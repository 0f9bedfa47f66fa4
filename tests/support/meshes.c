#include "tests/support/meshes.h"

#include "tests/support/random.h"
#include "tests/support/test.h"

#include <stdlib.h>
#include <string.h>

enum {
    SAMPLES = 200,
};

spl_xyz mesh_point(const spl_mesh *mesh, size_t vertex) {
    double point[3] = {0};
    memcpy(point, mesh->points + vertex * (size_t)mesh->dimension, (size_t)mesh->dimension * sizeof *point);
    return xyz_load(point);
}

static int compare_points(const void *a, const void *b) {
    return memcmp(a, b, sizeof(spl_xyz));
}

static int compare_edges(const void *a, const void *b) {
    return memcmp(a, b, 2 * sizeof(spl_xyz));
}

static size_t next_corner(size_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

topology sound_topology(const spl_mesh *mesh) {
    size_t count = 3 * mesh->triangle_count, vertices = 0, open = 0, faults = 0;
    spl_xyz *edges = (spl_xyz *)test_numbers(6 * count);
    for (size_t i = 0; i < count; i++) {
        edges[2 * i] = mesh_point(mesh, mesh->triangles[i]);
        edges[2 * i + 1] = mesh_point(mesh, mesh->triangles[next_corner(i)]);
        spl_xyz third = mesh_point(mesh, mesh->triangles[next_corner(next_corner(i))]);
        spl_xyz normal = xyz_load(mesh->normals + 3 * (size_t)mesh->triangles[i]);
        faults += !(xyz_dot(xyz_area(edges[2 * i], edges[2 * i + 1], third), normal) > 0);
        faults += fabs(xyz_length(normal) - 1) > 1e-12;
    }
    qsort(edges, count, 2 * sizeof *edges, compare_edges);
    for (size_t i = 0; i < count; i++) {
        spl_xyz *edge = edges + 2 * i, reversed[2] = {edge[1], edge[0]};
        vertices += i == 0 || compare_points(edge, edge - 2) != 0;
        faults += i > 0 && compare_edges(edge, edge - 2) == 0;
        open += !bsearch(reversed, edges, count, sizeof reversed, compare_edges);
    }
    ck_assert_uint_eq(faults, 0);
    return (topology){(int)(vertices + mesh->triangle_count) - (int)((count + open) / 2), open};
}

static double segment_distance(spl_xyz a, spl_xyz b, spl_xyz point) {
    spl_xyz side = xyz_minus(b, a);
    double share = spl_clamp(xyz_dot(xyz_minus(point, a), side) / xyz_dot(side, side), (spl_interval){0, 1});
    return xyz_distance(xyz_step(a, share, side), point);
}

static double triangle_distance(const spl_mesh *mesh, const uint32_t *triangle, spl_xyz point) {
    spl_xyz corners[3] = {mesh_point(mesh, triangle[0]), mesh_point(mesh, triangle[1]), mesh_point(mesh, triangle[2])};
    spl_xyz normal = xyz_unit(xyz_area(corners[0], corners[1], corners[2]));
    double distance = INFINITY;
    for (int k = 0; k < 3; k++) {
        if (xyz_dot(xyz_area(corners[k], corners[(k + 1) % 3], point), normal) < 0) {
            distance = fmin(distance, segment_distance(corners[k], corners[(k + 1) % 3], point));
        }
    }
    return distance < INFINITY ? distance : fabs(xyz_dot(xyz_minus(point, corners[0]), normal));
}

/* It may stop at any distance below `enough`. It looks first at element `start`. */
static double distance_down_to(const spl_mesh *mesh, spl_xyz point, size_t start, double enough) {
    size_t count = mesh->variables == 1 ? mesh->vertex_count - 1 : mesh->triangle_count;
    double distance = INFINITY;
    for (size_t k = 0; k < count && distance > enough; k++) {
        size_t i = (start + k) % count;
        distance =
            fmin(distance, mesh->variables == 1 ? segment_distance(mesh_point(mesh, i), mesh_point(mesh, i + 1), point)
                                                : triangle_distance(mesh, mesh->triangles + 3 * i, point));
    }
    return distance;
}

double mesh_distance(const spl_mesh *mesh, spl_xyz point) {
    return distance_down_to(mesh, point, 0, 0);
}

/* A random parameter of a random segment or triangle, which it returns. */
static size_t random_place(const spl_mesh *mesh, double *at) {
    if (mesh->variables == 1) {
        size_t segment = (size_t)random_below((int)mesh->vertex_count - 1);
        *at = random_between(mesh->at[segment], mesh->at[segment + 1]);
        return segment;
    }
    size_t triangle = (size_t)random_below((int)mesh->triangle_count);
    const spl_uv *corners = (const spl_uv *)mesh->at;
    const uint32_t *numbers = mesh->triangles + 3 * triangle;
    spl_uv on_side = uv_between(corners[numbers[0]], corners[numbers[1]], random_between(0, 1));
    *(spl_uv *)at = uv_between(corners[numbers[2]], on_side, sqrt(random_between(0, 1)));
    return triangle;
}

double spline_to_mesh(const spl_spline *spline, const spl_mesh *mesh) {
    double at[2 * SAMPLES], largest = 0;
    size_t starts[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
        starts[i] = random_place(mesh, at + i * (size_t)mesh->variables);
    }
    spl_values values;
    assert_ok(spl_evaluate(ctx, spline, &(spl_evaluate_options){.at = at, .count = SAMPLES}, &values));
    spl_mesh samples = {.dimension = values.dimension, .points = values.points};
    for (size_t i = 0; i < SAMPLES; i++) {
        largest = fmax(largest, distance_down_to(mesh, mesh_point(&samples, i), starts[i], largest));
    }
    return largest / mesh->tolerance;
}

double widest_normal_angle(const spl_mesh *mesh) {
    double least = 1;
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        least = fmin(least, xyz_dot(xyz_load(mesh->normals + 3 * (size_t)mesh->triangles[i]),
                                    xyz_load(mesh->normals + 3 * (size_t)mesh->triangles[next_corner(i)])));
    }
    return acos(least) * 180 / M_PI;
}
