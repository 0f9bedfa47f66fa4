/* Ray tracing in a tree of boxes: Kay and Kajiya's slabs (1986), and Möller and Trumbore's triangles (1997). */
#include "render/world.h"

/* Triangles and boxes reach this much farther, so that no ray slips between two neighbours. */
#define OVERLAP 1e-9

enum {
    STEP_WORK = 32,
};

static spl_xyz vertex_of(const spl_mesh *mesh, size_t vertex) {
    const double *point = mesh->points + vertex * (size_t)mesh->dimension;
    return (spl_xyz){point[0], point[1], mesh->dimension > 2 ? point[2] : 0};
}

static void measure(const spl_mesh *meshes, size_t count, spl_world *world) {
    spl_box box = SPL_EMPTY_BOX;
    for (const spl_mesh *mesh = meshes; mesh < meshes + count; mesh++) {
        world->count += mesh->triangle_count;
        for (size_t i = 0; i < mesh->vertex_count; i++) {
            spl_box_include(&box, vertex_of(mesh, i));
        }
    }
    if (world->count > 0) {
        spl_xyz side = xyz_minus(xyz_load(box.high), xyz_load(box.low));
        world->centre = xyz_step(xyz_load(box.low), 0.5, side);
        world->radius = hypot(hypot(side.x, side.y), side.z) / 2;
    }
}

static spl_box_node leaf_of(const spl_facet *facet, size_t index) {
    spl_box_node leaf = {.box = SPL_EMPTY_BOX, .item = (uint32_t)index};
    for (int k = 0; k < 3; k++) {
        spl_box_include(&leaf.box, facet->corners[k]);
    }
    for (int k = 0; k < 3; k++) {
        leaf.box.low[k] -= OVERLAP;
        leaf.box.high[k] += OVERLAP;
    }
    return leaf;
}

spl_status spl_world_make(spl_context *ctx, const spl_mesh *meshes, size_t count, spl_world *out) {
    *out = (spl_world){.radius = 1, .meshes = meshes};
    measure(meshes, count, out);
    if (out->count == 0) {
        return SPL_OK;
    }
    spl_facet *facets = SPL_NEW(ctx, spl_facet, out->count), *facet = facets;
    spl_box_node *tree = SPL_NEW(ctx, spl_box_node, 2 * out->count);
    spl_mark mark = spl_take_mark(ctx);
    spl_box_node *leaves = SPL_NEW(ctx, spl_box_node, out->count);
    if (!facets || !tree || !leaves) {
        return spl_failure(ctx);
    }
    for (const spl_mesh *mesh = meshes; mesh < meshes + count; mesh++) {
        for (size_t i = 0; i < mesh->triangle_count; i++, facet++) {
            *facet = (spl_facet){.mesh = mesh, .vertices = mesh->triangles + 3 * i};
            for (int k = 0; k < 3; k++) {
                facet->corners[k] = spl_world_point(out, vertex_of(mesh, facet->vertices[k]));
            }
            leaves[facet - facets] = leaf_of(facet, (size_t)(facet - facets));
            if (spl_spend(ctx, 100)) {
                return spl_failure(ctx);
            }
        }
    }
    out->facets = facets;
    out->tree = tree;
    spl_status status = spl_box_tree_build(ctx, leaves, out->count, tree);
    spl_release(ctx, mark);
    return status;
}

typedef struct slabs {
    double origin[3], inverse[3];
} slabs;

/* How far along the ray it enters the box; infinite if it does not within `reach`. */
static inline double entry_into(const spl_box *box, const slabs *ray, double reach) {
    double enters = 0, leaves = reach;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        double low = (box->low[k] - ray->origin[k]) * ray->inverse[k];
        double high = (box->high[k] - ray->origin[k]) * ray->inverse[k];
        enters = spl_greater(spl_lesser(low, high), enters);
        leaves = spl_lesser(spl_greater(low, high), leaves);
    }
    return enters <= leaves ? enters : INFINITY;
}

static void meet(const spl_facet *facet, const spl_ray *ray, spl_ray_hit *hit) {
    spl_xyz first = xyz_minus(facet->corners[1], facet->corners[0]);
    spl_xyz last = xyz_minus(facet->corners[2], facet->corners[0]);
    spl_xyz offset = xyz_minus(ray->origin, facet->corners[0]);
    spl_xyz p = xyz_cross(ray->direction, last), q = xyz_cross(offset, first);
    double scale = 1 / xyz_dot(first, p), distance = scale * xyz_dot(last, q);
    double second = scale * xyz_dot(offset, p), third = scale * xyz_dot(ray->direction, q);
    if (spl_lesser(second, third) >= -OVERLAP && second + third <= 1 + OVERLAP && distance > 0 &&
        distance < hit->distance) {
        *hit = (spl_ray_hit){facet, distance, second, third};
    }
}

spl_ray_hit spl_world_trace(const spl_world *world, const spl_ray *ray, bool any, double *work) {
    spl_ray_hit hit = {.distance = ray->reach};
    if (!world->tree) {
        return hit;
    }
    slabs test = {{ray->origin.x, ray->origin.y, ray->origin.z},
                  {1 / ray->direction.x, 1 / ray->direction.y, 1 / ray->direction.z}};
    struct {
        const spl_box_node *node;
        double entry;
    } pending[SPL_BOX_TREE_DEPTH + 1];
    pending[0].node = world->tree;
    pending[0].entry = entry_into(&world->tree->box, &test, hit.distance);
    size_t steps = 1;
    for (size_t count = 1; count > 0 && !(any && hit.facet);) {
        const spl_box_node *node = pending[--count].node;
        double entry = pending[count].entry;
        for (; entry < hit.distance && node->second > 0; steps++) {
            const spl_box_node *first = node + 1, *second = node + node->second;
            double at_first = entry_into(&first->box, &test, hit.distance);
            double at_second = entry_into(&second->box, &test, hit.distance);
            node = at_first < at_second ? first : second;
            entry = spl_lesser(at_first, at_second);
            pending[count].node = at_first < at_second ? second : first;
            pending[count].entry = spl_greater(at_first, at_second);
            count += pending[count].entry < INFINITY;
        }
        if (entry < hit.distance) {
            meet(&world->facets[node->item], ray, &hit);
        }
    }
    *work += STEP_WORK * (double)steps;
    return hit;
}
