/* Tiles a whole surface in parallel, estimates its mesh, and finds tiles by their parameters. */
#include "mesh/tiles.h"

#include "runtime/parallel.h"

/* The share of the tolerance that tiles may use up. Less gives more tiles, and fewer triangles. */
#define TILE_SHARE 0.125

/* Tiles of this error are few, and tell how large a mesh of any tolerance will be. */
#define SURVEY_ERROR 1e-6

enum {
    NUMBERS_PER_TRIANGLE = 7, /* its corners, and half a vertex */
    WORK_PER_TRIANGLE = 4000,
};

spl_status spl_admit_triangles(spl_context *ctx, double count) {
    double numbers = NUMBERS_PER_TRIANGLE * ceil(count);
    if (count > UINT32_MAX / 8) {
        return SPL_FAIL(ctx, SPL_TOO_LARGE, "result_too_large", "", "the mesh would have about %.2g triangles", count);
    }
    return spl_admit(ctx, numbers, WORK_PER_TRIANGLE * count);
}

typedef struct tiling {
    const spl_surface *surface;
    double error;
    size_t parts_per_block;
    spl_list *blocks;
} tiling;

static spl_status tile_blocks(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const tiling *self = data;
    const spl_surface *surface = self->surface;
    spl_list table = SPL_LIST_OF(double);
    spl_tiler tiler = {.surface = surface, .error = self->error, .from_bernstein = {table, table}, .halving = table};
    for (size_t part = begin * self->parts_per_block; part < end * self->parts_per_block && part < surface->part_count;
         part++) {
        spl_mark mark = spl_take_mark(ctx);
        tiler.tiles = &self->blocks[part / self->parts_per_block];
        if (surface->tile_part(ctx, surface, part, &tiler)) {
            return spl_failure(ctx);
        }
        spl_release(ctx, mark);
    }
    spl_list_free(ctx, &tiler.from_bernstein[0]);
    spl_list_free(ctx, &tiler.from_bernstein[1]);
    spl_list_free(ctx, &tiler.halving);
    return SPL_OK;
}

/* Counts the tiles and, if there is room, lists them. */
static size_t list_tiles(const spl_tiles *tiles, const spl_tile **room) {
    size_t count = 0;
    for (const spl_list *block = tiles->blocks; block < tiles->blocks + tiles->block_count; block++) {
        for (size_t offset = 0; offset < block->count; count++) {
            const spl_tile *tile = (const void *)((const char *)block->items + offset);
            offset += spl_tile_size(tile);
            if (room) {
                room[count] = tile;
            }
        }
    }
    return count;
}

/* A triangle with the error `tolerance` covers about 2.6 · tolerance / √|det II| of the parameter plane. */
static double estimate_triangles(const spl_tiles *tiles, double tolerance) {
    double doubly_curved = 0, singly_curved = 0;
    for (size_t i = 0; i < tiles->count; i++) {
        const spl_tile *tile = tiles->tiles[i];
        spl_uv room[4], side = uv_minus(tile->high, tile->low);
        spl_xyz normal = xyz_unit(xyz_cross(tile->terms[SPL_X], tile->terms[SPL_Y]));
        double uu = xyz_dot(normal, tile->terms[SPL_XX]), vv = xyz_dot(normal, tile->terms[SPL_YY]);
        double uv = xyz_dot(normal, tile->terms[SPL_XY]), area = spl_polygon_area(spl_tile_outline(tile, room));
        doubly_curved += area * sqrt(fabs(4 * uu * vv - uv * uv));
        if (tile->corner_count == 0) {
            singly_curved = spl_greater(singly_curved, fabs(uu) * side.u * side.u + fabs(vv) * side.v * side.v);
        }
    }
    return doubly_curved / (2.6 * tolerance) + sqrt(singly_curved / tolerance);
}

static spl_status tile_surface(spl_context *ctx, const spl_surface *surface, double error, spl_tiles *out) {
    tiling self = {surface, error, (size_t)ceil(SPL_TASK_WORK / surface->part_work), NULL};
    *out = (spl_tiles){.block_count = (surface->part_count + self.parts_per_block - 1) / self.parts_per_block};
    out->blocks = self.blocks = SPL_NEW(ctx, spl_list, out->block_count);
    if (!out->blocks || spl_admit(ctx, 0, surface->part_work * (double)surface->part_count)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < out->block_count; i++) {
        out->blocks[i] = SPL_LIST_OF(char);
    }
    if (spl_parallel_for(ctx, out->block_count, SPL_TASK_WORK / 4, tile_blocks, &self)) {
        return spl_failure(ctx);
    }
    out->count = list_tiles(out, NULL);
    out->tiles = SPL_NEW(ctx, const spl_tile *, out->count);
    if (!out->tiles) {
        return spl_failure(ctx);
    }
    list_tiles(out, out->tiles);
    return spl_admit_triangles(ctx, estimate_triangles(out, surface->tolerance));
}

static spl_status plant_trees(spl_context *ctx, size_t chart_count, spl_tiles *tiles) {
    tiles->trees = SPL_NEW_ZEROED(ctx, const spl_box_node *, chart_count);
    spl_box_node *nodes = SPL_NEW(ctx, spl_box_node, 2 * tiles->count);
    spl_mark mark = spl_take_mark(ctx);
    size_t *starts = SPL_NEW_ZEROED(ctx, size_t, chart_count + 2);
    spl_box_node *leaves = SPL_NEW(ctx, spl_box_node, tiles->count);
    if (!tiles->trees || !nodes || !starts || !leaves) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < tiles->count; i++) {
        starts[tiles->tiles[i]->chart + 2]++;
    }
    for (size_t chart = 0; chart < chart_count; chart++) {
        starts[chart + 2] += starts[chart + 1];
    }
    for (size_t i = 0; i < tiles->count; i++) {
        const spl_tile *tile = tiles->tiles[i];
        spl_box box = {{tile->low.u, tile->low.v, 0}, {tile->high.u, tile->high.v, 0}};
        leaves[starts[tile->chart + 1]++] = (spl_box_node){.box = box, .item = (uint32_t)i};
    }
    for (size_t chart = 0; chart < chart_count; chart++) {
        size_t first = starts[chart], count = starts[chart + 1] - first;
        tiles->trees[chart] = count > 0 ? nodes + 2 * first : NULL;
        if (count > 0 && spl_box_tree_build(ctx, leaves + first, count, nodes + 2 * first)) {
            return spl_failure(ctx);
        }
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

spl_status spl_tiles_make(spl_context *ctx, const spl_surface *surface, spl_tiles *out) {
    double error = TILE_SHARE * surface->tolerance;
    if (error < SURVEY_ERROR / 16) {
        if (tile_surface(ctx, surface, SURVEY_ERROR, out)) {
            return spl_failure(ctx);
        }
        spl_tiles_free(ctx, out);
    }
    if (tile_surface(ctx, surface, error, out) || plant_trees(ctx, surface->chart_count, out)) {
        return spl_failure(ctx);
    }
    return SPL_OK;
}

void spl_tiles_free(spl_context *ctx, spl_tiles *tiles) {
    for (size_t i = 0; i < tiles->block_count; i++) {
        spl_list_free(ctx, &tiles->blocks[i]);
    }
}

/* ---- Finding */

/* How far a parameter lies outside a box; not positive if it is inside. */
static double box_miss(const spl_box *box, spl_uv at) {
    return spl_greater(spl_greater(box->low[0] - at.u, at.u - box->high[0]),
                       spl_greater(box->low[1] - at.v, at.v - box->high[1]));
}

static double outline_miss(const spl_tile *tile, spl_uv at) {
    double miss = 0;
    for (size_t last = tile->corner_count - 1, i = 0; i < tile->corner_count; last = i++) {
        double side = uv_turn(tile->corners[last], tile->corners[i], at);
        if (side < 0) {
            miss = spl_greater(-side / uv_distance(tile->corners[last], tile->corners[i]), miss);
        }
    }
    return miss;
}

const spl_tile *spl_tiles_find(const spl_tiles *tiles, size_t chart, spl_uv at) {
    const spl_box_node *pending[SPL_BOX_TREE_DEPTH];
    pending[0] = tiles->trees[chart];
    const spl_tile *best = tiles->tiles[0];
    double least = INFINITY;
    for (size_t count = 1; count > 0 && least > 0;) {
        const spl_box_node *node = pending[--count];
        double miss = box_miss(&node->box, at);
        while (node->second > 0 && miss < least) {
            const spl_box_node *first = node + 1, *second = node + node->second;
            double first_miss = box_miss(&first->box, at), second_miss = box_miss(&second->box, at);
            pending[count++] = first_miss < second_miss ? second : first;
            node = first_miss < second_miss ? first : second;
            miss = spl_lesser(first_miss, second_miss);
        }
        if (miss < least) {
            const spl_tile *tile = tiles->tiles[node->item];
            miss = spl_greater(miss, outline_miss(tile, at));
            best = miss < least ? tile : best;
            least = spl_lesser(miss, least);
        }
    }
    return best;
}
