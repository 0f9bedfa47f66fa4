/* A binary tree of boxes in the plane or in space, with one item in each leaf. */
#ifndef SPL_MESH_BOX_TREE_H
#define SPL_MESH_BOX_TREE_H

#include "mesh/vectors.h"
#include "runtime/context.h"

enum {
    SPL_BOX_TREE_DEPTH = 96, /* no tree is deeper */
};

/* In the plane, the third coordinates are 0. */
typedef struct spl_box {
    double low[3], high[3];
} spl_box;

#define SPL_EMPTY_BOX ((spl_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline void spl_box_join(spl_box *box, const spl_box *other) {
    for (int k = 0; k < 3; k++) {
        box->low[k] = spl_lesser(box->low[k], other->low[k]);
        box->high[k] = spl_greater(box->high[k], other->high[k]);
    }
}

static inline void spl_box_include(spl_box *box, spl_xyz point) {
    spl_box_join(box, &(spl_box){{point.x, point.y, point.z}, {point.x, point.y, point.z}});
}

/* An inner node's first child follows it. */
typedef struct spl_box_node {
    spl_box box;
    uint32_t second; /* nodes from this one to its other child; 0 in a leaf */
    uint32_t item;
} spl_box_node;

/* Fills 2 · count - 1 nodes from leaves, whose order it changes. */
spl_status spl_box_tree_build(spl_context *ctx, spl_box_node *leaves, size_t count, spl_box_node *nodes);

#endif
