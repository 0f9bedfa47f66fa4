/* The triangles that rays meet, moved and scaled to fit in the unit ball. */
#ifndef SPL_RENDER_WORLD_H
#define SPL_RENDER_WORLD_H

#include "mesh/box_tree.h"

typedef struct spl_facet {
    spl_xyz corners[3];
    const spl_mesh *mesh;
    const uint32_t *vertices;
} spl_facet;

typedef struct spl_world {
    spl_xyz centre; /* in the splines' units, like the radius */
    double radius;
    const spl_mesh *meshes;
    size_t count;
    const spl_facet *facets;
    const spl_box_node *tree;
} spl_world;

spl_status spl_world_make(spl_context *ctx, const spl_mesh *meshes, size_t count, spl_world *out);

static inline spl_xyz spl_world_point(const spl_world *world, spl_xyz point) {
    return xyz_times(xyz_minus(point, world->centre), 1 / world->radius);
}

typedef struct spl_ray {
    spl_xyz origin, direction; /* of length 1 */
    double reach;
} spl_ray;

typedef struct spl_ray_hit {
    const spl_facet *facet; /* NULL for a miss */
    double distance;
    double second, third; /* barycentric coordinates */
} spl_ray_hit;

/* The nearest hit within the ray's reach or, with `any`, the first one found. Adds to `work` what that took. */
spl_ray_hit spl_world_trace(const spl_world *world, const spl_ray *ray, bool any, double *work);

#endif
