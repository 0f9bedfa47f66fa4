/* Measures of meshes, by brute force. */
#ifndef TESTS_SUPPORT_MESHES_H
#define TESTS_SUPPORT_MESHES_H

#include "mesh/vectors.h"
#include "splined.h"

spl_xyz mesh_point(const spl_mesh *mesh, size_t vertex);

/* With vertices joined where their points have the same bits. */
typedef struct topology {
    int euler;
    size_t open_edges;
} topology;

/* Fails the test if an edge is used twice in one direction, or a triangle has no area or winds against a normal. */
topology sound_topology(const spl_mesh *mesh);

/* To the nearest triangle or segment. */
double mesh_distance(const spl_mesh *mesh, spl_xyz point);

/* The largest such distance from the spline's points at random parameters of the mesh, as a share of its tolerance. */
double spline_to_mesh(const spl_spline *spline, const spl_mesh *mesh);

/* The largest angle between the normals at an edge's ends, in degrees. */
double widest_normal_angle(const spl_mesh *mesh);

#endif
