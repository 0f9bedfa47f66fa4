/* A tensor spline as a grid of Bézier patches, a tree of their boxes, and how its edges meet. */
#ifndef SPL_SPLINE_CELLS_H
#define SPL_SPLINE_CELLS_H

#include "spline/patch.h"

/* Cells are numbered with the last axis fastest. Neighbours agree on their shared face to rounding, not to the bit. */
typedef struct spl_cells {
    spl_tensor spline; /* with its periodic axes unrolled */
    bool periodic[SPL_MAX_AXES];
    const double *origin; /* subtracted from every point; may be NULL */
    size_t count;
    size_t size; /* numbers in one patch */
    size_t spans[SPL_MAX_AXES];
    const double *breaks[SPL_MAX_AXES]; /* spans + 1 distinct knots */
    const size_t *first[SPL_MAX_AXES];  /* per span, the first point that acts on it */
    double *points;                     /* [count][size], once all are extracted; else NULL */
} spl_cells;

/* Costs only a pass over the knots. An origin near the points keeps the digits of a model far from zero. */
spl_status spl_cells_plan(spl_context *ctx, const spl_tensor *spline, const double *origin, spl_cells *out);

/* One cell, in `room` of `size` numbers, for the caller to change at will. */
void spl_cells_extract(const spl_cells *cells, size_t cell, double *room, spl_patch *out);

/* About how many multiply-adds that takes; also those of splitting a cell along every axis. */
double spl_cells_work(const spl_cells *cells);

/* Sets `points`, after which spl_cells_view gives a cell without copying. Do not change a view's points. */
spl_status spl_cells_extract_all(spl_context *ctx, spl_cells *cells);
void spl_cells_view(const spl_cells *cells, size_t cell, spl_patch *out);

/* A cell's span along each axis. */
void spl_cells_position(const spl_cells *cells, size_t cell, size_t *spans);

/* The cell that holds a parameter: the upper one on a knot, the nearest one outside the domain. It does not wrap. */
size_t spl_cells_find(const spl_cells *cells, const double *at);

/* Whether the spline may jump where span - 1 meets `span`. */
static inline bool spl_cells_may_jump(const spl_cells *cells, int axis, size_t span) {
    return cells->first[axis][span] - cells->first[axis][span - 1] > (size_t)cells->spline.axis[axis].degree;
}

/* ---- A binary tree of bounding boxes. Node 0 is the root, and an inner node's first child follows it. */

typedef struct spl_cell_node {
    size_t second; /* the other child; 0 in a leaf */
    size_t cell;   /* the first one below this node */
} spl_cell_node;

typedef struct spl_cell_tree {
    size_t count;
    int dimension;
    spl_cell_node *nodes;
    spl_interval *bounds; /* [count][dimension], less the origin */
} spl_cell_tree;

/* Boxes hold the Bézier points if all cells are extracted, and otherwise the spline's own, which is looser. */
spl_status spl_cell_tree_build(spl_context *ctx, const spl_cells *cells, spl_cell_tree *out);

static inline const spl_interval *spl_cell_tree_bounds(const spl_cell_tree *tree, size_t node) {
    return tree->bounds + node * (size_t)tree->dimension;
}

/* ---- Seams and poles */

typedef struct spl_seams {
    bool closed[SPL_MAX_AXES];  /* both ends of the axis give the same points, and it is not constant */
    bool pole[SPL_MAX_AXES][2]; /* where the axis is at its low or high end, all is one point; never in a curve */
} spl_seams;

/* Points count as the same within 1e-9 of the spline's size, or the rounding of their coordinates. */
spl_status spl_cells_seams(spl_context *ctx, const spl_cells *cells, spl_seams *out);

#endif
