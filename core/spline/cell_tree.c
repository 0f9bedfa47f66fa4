/* The tree of boxes over a spline's cells. It halves the grid, because neighbouring cells lie near each other. */
#include "spline/cells.h"

#include <math.h>

typedef struct builder {
    const spl_cells *cells;
    spl_cell_tree *tree;
    size_t begin[SPL_MAX_AXES], spans[SPL_MAX_AXES]; /* the block of cells in hand */
} builder;

static void include_points(const builder *self, int axis, size_t outer, spl_interval *bounds) {
    const spl_tensor *spline = &self->cells->spline;
    size_t begin = outer * spline->axis[axis].count + self->cells->first[axis][self->begin[axis]];
    for (size_t i = begin; i <= begin + (size_t)spline->axis[axis].degree; i++) {
        if (axis + 1 < spline->axes) {
            include_points(self, axis + 1, i, bounds);
            continue;
        }
        const double *point = spline->points + i * (size_t)spline->dimension;
        for (int k = 0; k < spline->dimension; k++) {
            bounds[k].low = point[k] < bounds[k].low ? point[k] : bounds[k].low;
            bounds[k].high = point[k] > bounds[k].high ? point[k] : bounds[k].high;
        }
    }
}

static void bound_cell(const builder *self, size_t cell, spl_interval *bounds) {
    const spl_cells *cells = self->cells;
    if (cells->points) {
        spl_patch patch;
        spl_cells_view(cells, cell, &patch);
        spl_patch_bounds(&patch, bounds);
        return;
    }
    for (int k = 0; k < cells->spline.dimension; k++) {
        bounds[k] = (spl_interval){INFINITY, -INFINITY};
    }
    include_points(self, 0, 0, bounds);
    for (int k = 0; cells->origin && k < cells->spline.dimension; k++) {
        bounds[k] = (spl_interval){bounds[k].low - cells->origin[k], bounds[k].high - cells->origin[k]};
    }
}

static spl_status build_node(spl_context *ctx, builder *self) {
    spl_cell_tree *tree = self->tree;
    size_t node = tree->count++, cell = 0;
    int longest = 0;
    for (int axis = 0; axis < self->cells->spline.axes; axis++) {
        longest = self->spans[axis] > self->spans[longest] ? axis : longest;
        cell = cell * self->cells->spans[axis] + self->begin[axis];
    }
    spl_interval *bounds = tree->bounds + node * (size_t)tree->dimension;
    size_t spans = self->spans[longest], half = spans / 2;
    tree->nodes[node] = (spl_cell_node){.cell = cell};
    if (spans == 1) {
        bound_cell(self, cell, bounds);
        return spl_spend(ctx, 2 * (double)self->cells->size);
    }
    self->spans[longest] = half;
    if (build_node(ctx, self)) {
        return spl_failure(ctx);
    }
    tree->nodes[node].second = tree->count;
    self->begin[longest] += half;
    self->spans[longest] = spans - half;
    if (build_node(ctx, self)) {
        return spl_failure(ctx);
    }
    self->begin[longest] -= half;
    self->spans[longest] = spans;
    const spl_interval *a = spl_cell_tree_bounds(tree, node + 1);
    const spl_interval *b = spl_cell_tree_bounds(tree, tree->nodes[node].second);
    for (int k = 0; k < tree->dimension; k++) {
        bounds[k].low = a[k].low < b[k].low ? a[k].low : b[k].low;
        bounds[k].high = a[k].high > b[k].high ? a[k].high : b[k].high;
    }
    return SPL_OK;
}

spl_status spl_cell_tree_build(spl_context *ctx, const spl_cells *cells, spl_cell_tree *out) {
    size_t count = 2 * cells->count - 1;
    *out = (spl_cell_tree){.dimension = cells->spline.dimension, .nodes = SPL_NEW(ctx, spl_cell_node, count)};
    out->bounds = spl_allocate(ctx, count, (size_t)out->dimension * sizeof(spl_interval));
    if (!out->nodes || !out->bounds) {
        return spl_failure(ctx);
    }
    builder self = {.cells = cells, .tree = out};
    for (int axis = 0; axis < cells->spline.axes; axis++) {
        self.spans[axis] = cells->spans[axis];
    }
    return build_node(ctx, &self);
}
