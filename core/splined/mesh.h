/* Polylines and triangle meshes within a tolerance. */
#ifndef SPLINED_MESH_H
#define SPLINED_MESH_H

/* Zero it, then set what you need. */
typedef struct spl_mesh_options {
    double tolerance; /* bounds the distance between mesh and spline, both ways; 0 means 1e-3 of the splines' size */
    double angle;     /* most degrees between the normals, or a curve's tangents, at an edge's ends; 0 means any */
} spl_mesh_options;

/* Vertices lie on the spline. One on a seam, pole or crease is repeated, with the same point to the bit, for each of
 * its parameters and normals. */
typedef struct spl_mesh {
    int variables; /* 1 for a polyline, 2 for triangles */
    int dimension;
    double tolerance; /* the one asked for, or the default */
    size_t vertex_count;
    const double *at;     /* [vertex_count][variables] */
    const double *points; /* [vertex_count][dimension] */

    const double *normals; /* [vertex_count][3]: ∂u × ∂v, of length 1 */
    size_t triangle_count;
    const uint32_t *triangles; /* [triangle_count][3], counter-clockwise around the normals */

    size_t jump_count;
    const uint32_t *jumps; /* vertices of a polyline that are not joined to the one before, ascending */
} spl_mesh;

/* One mesh for each curve, of any dimension, and each surface, in the plane or in space. An error about one of them has
 * the pointer "/splines/N". `options` may be NULL. */
spl_status spl_tessellate(spl_context *ctx, const spl_spline *splines, size_t count, const spl_mesh_options *options,
                          spl_mesh *meshes);

#endif
