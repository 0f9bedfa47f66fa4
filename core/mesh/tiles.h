/* A surface as small quadratic tiles, each with a bound on its error. A quadratic's distance from a triangle can be
 * found exactly, so triangles may span any knots and pieces, and still have a tight bound. */
#ifndef SPL_MESH_TILES_H
#define SPL_MESH_TILES_H

#include "mesh/box_tree.h"
#include "mesh/chebyshev.h"
#include "mesh/surface.h"
#include "runtime/list.h"

typedef struct spl_tile {
    spl_xyz terms[SPL_QUADRATIC_TERMS]; /* in the parameters less `centre` */
    spl_uv centre;
    spl_uv low, high; /* the box around it */
    double error;
    uint32_t chart;
    uint32_t corner_count; /* 0 if it fills its box */
    spl_uv corners[];
} spl_tile;

static inline size_t spl_tile_size(const spl_tile *tile) {
    return sizeof *tile + tile->corner_count * sizeof(spl_uv);
}

static inline spl_polygon spl_tile_outline(const spl_tile *tile, spl_uv *room) {
    return tile->corner_count > 0 ? (spl_polygon){tile->corners, tile->corner_count}
                                  : spl_polygon_of_box(tile->low, tile->high, room);
}

static inline spl_xyz spl_tile_point(const spl_tile *tile, spl_uv at) {
    const spl_xyz *terms = tile->terms;
    spl_uv step = uv_minus(at, tile->centre);
    spl_xyz along_u = xyz_step(xyz_step(terms[SPL_X], step.u, terms[SPL_XX]), step.v, terms[SPL_XY]);
    return xyz_step(xyz_step(terms[SPL_ONE], step.u, along_u), step.v, xyz_step(terms[SPL_Y], step.v, terms[SPL_YY]));
}

static inline spl_xyz spl_tile_du(const spl_tile *tile, spl_uv at) {
    spl_uv step = uv_minus(at, tile->centre);
    return xyz_step(xyz_step(tile->terms[SPL_X], 2 * step.u, tile->terms[SPL_XX]), step.v, tile->terms[SPL_XY]);
}

static inline spl_xyz spl_tile_dv(const spl_tile *tile, spl_uv at) {
    spl_uv step = uv_minus(at, tile->centre);
    return xyz_step(xyz_step(tile->terms[SPL_Y], 2 * step.v, tile->terms[SPL_YY]), step.u, tile->terms[SPL_XY]);
}

/* Turns pieces into tiles, on one thread. */
struct spl_tiler {
    const spl_surface *surface;
    double error;                        /* the most that a tile may have */
    spl_list *tiles;                     /* of bytes: tiles, end to end */
    spl_list from_bernstein[2], halving; /* of double: the tables of chebyshev.h */
};

typedef struct spl_tiles {
    size_t count;
    const spl_tile **tiles;
    const spl_box_node **trees; /* per chart */
    size_t block_count;
    spl_list *blocks; /* that hold the tiles */
} spl_tiles;

/* Also admits the mesh, whose size the tiles tell. */
spl_status spl_tiles_make(spl_context *ctx, const spl_surface *surface, spl_tiles *out);
void spl_tiles_free(spl_context *ctx, spl_tiles *tiles);

/* The tile of a chart that holds a parameter, or misses it least. */
const spl_tile *spl_tiles_find(const spl_tiles *tiles, size_t chart, spl_uv at);

/* Admits a mesh of about this many triangles. */
spl_status spl_admit_triangles(spl_context *ctx, double count);

#endif
