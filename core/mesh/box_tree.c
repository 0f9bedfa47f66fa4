#include "mesh/box_tree.h"

enum {
    SPATIAL_LEVELS = SPL_BOX_TREE_DEPTH - 34, /* below them, halving by count ends any branch in time */
};

static double twice_centre(const spl_box_node *leaf, int axis) {
    return leaf->box.low[axis] + leaf->box.high[axis];
}

/* Parts the leaves at the middle of their centres' widest spread, and returns how many come first. */
static size_t partition(spl_box_node *leaves, size_t count) {
    spl_box spread = SPL_EMPTY_BOX;
    for (const spl_box_node *leaf = leaves; leaf < leaves + count; leaf++) {
        spl_box_include(&spread, (spl_xyz){twice_centre(leaf, 0), twice_centre(leaf, 1), twice_centre(leaf, 2)});
    }
    int axis = 0;
    for (int k = 1; k < 3; k++) {
        axis = spread.high[k] - spread.low[k] > spread.high[axis] - spread.low[axis] ? k : axis;
    }
    double middle = (spread.low[axis] + spread.high[axis]) / 2;
    size_t first = 0, end = count;
    while (first < end) {
        if (twice_centre(&leaves[first], axis) < middle) {
            first++;
        } else if (twice_centre(&leaves[--end], axis) < middle) {
            spl_box_node moved = leaves[first];
            leaves[first++] = leaves[end];
            leaves[end] = moved;
        }
    }
    return first > 0 && first < count ? first : count / 2;
}

static spl_status build(spl_context *ctx, spl_box_node *leaves, size_t count, int level, spl_box_node *node) {
    if (count == 1) {
        *node = *leaves;
        return SPL_OK;
    }
    size_t first = count > 2 && level < SPATIAL_LEVELS ? partition(leaves, count) : count / 2;
    if (spl_spend(ctx, 16 * (double)count) || build(ctx, leaves, first, level + 1, node + 1) ||
        build(ctx, leaves + first, count - first, level + 1, node + 2 * first)) {
        return spl_failure(ctx);
    }
    *node = (spl_box_node){.box = node[1].box, .second = (uint32_t)(2 * first)};
    spl_box_join(&node->box, &node[node->second].box);
    return SPL_OK;
}

spl_status spl_box_tree_build(spl_context *ctx, spl_box_node *leaves, size_t count, spl_box_node *nodes) {
    return build(ctx, leaves, count, 0, nodes);
}
