/* Polylines and triangle meshes within a tolerance, and pictures. */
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

    const double *normals; /* [vertex_count][3]: ∂u × ∂v, of length 1; at a fold or cusp, the triangle's */
    size_t triangle_count;
    const uint32_t *triangles; /* [triangle_count][3], counter-clockwise around the normals */

    size_t jump_count;
    const uint32_t *jumps; /* vertices of a polyline that are not joined to the one before, ascending */
} spl_mesh;

/* One mesh for each curve, of any dimension, and each surface, in the plane or in space. An error about one of them has
 * the pointer "/splines/N". `options` may be NULL. */
spl_status spl_tessellate(spl_context *ctx, const spl_spline *splines, size_t count, const spl_mesh_options *options,
                          spl_mesh *meshes);

/* ---- Pictures. Vectors have three coordinates. Colours are sRGB, from 0 to 1. NULL and 0 mean the default. */

typedef struct spl_camera {
    const double *position;  /* by default, as near as shows everything */
    const double *direction; /* in place of a position: from the target toward the camera */
    const double *target;    /* by default, the middle of the picture's contents */
    const double *up;        /* by default z */
    double fov;              /* degrees from the picture's bottom to its top */
} spl_camera;

/* By default it is white, and above and to the left of the camera. */
typedef struct spl_light {
    const double *position;
    const double *direction; /* in place of a position: toward a light that is infinitely far */
    const double *color;
} spl_light;

typedef struct spl_material {
    const double *color;
    double ior; /* the index of refraction, at least 1; with 0 it is opaque */
    bool matte; /* without highlights */
} spl_material;

enum {
    SPL_MAX_PICTURE_SIDE = 8192
};

/* Zero it, then set what you need. */
typedef struct spl_render_options {
    int width, height;
    spl_camera camera;
    spl_light light;
    const spl_material *materials;
    size_t material_count; /* 0, 1 for all splines, or one for each */
    const double *background;
    bool no_floor; /* on which the shadows fall */
} spl_render_options;

typedef struct spl_picture {
    int width, height;
    const uint8_t *pixels; /* [height][width][3], sRGB, the top row first */
} spl_picture;

/* Traces rays through meshes of the surfaces that are finer than a pixel. Errors are as in spl_tessellate, and
 * `options` may be NULL. */
spl_status spl_render(spl_context *ctx, const spl_spline *splines, size_t count, const spl_render_options *options,
                      spl_picture *out);

#endif
