/* Finds the rectangles near a point in constant time: a grid, whose crowded cells hold finer grids. */
#ifndef SPL_DMS_INDEX_H
#define SPL_DMS_INDEX_H

#include "runtime/list.h"

#include <math.h>

typedef struct spl_rectangle {
    double low[2], high[2];
} spl_rectangle;

#define SPL_NO_RECTANGLE ((spl_rectangle){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

static inline void spl_rectangle_include(spl_rectangle *box, const double *points, size_t count) {
    for (size_t i = 0; i < 2 * count; i += 2) {
        for (int v = 0; v < 2; v++) {
            box->low[v] = points[i + v] < box->low[v] ? points[i + v] : box->low[v];
            box->high[v] = points[i + v] > box->high[v] ? points[i + v] : box->high[v];
        }
    }
}

typedef struct spl_index {
    double low[2], scale[2];
    uint32_t size[2];
    const uint32_t *starts;               /* per cell, and one more: where its items start */
    const uint32_t *items;                /* ascending in each cell */
    const struct spl_index *const *finer; /* per cell or NULL; NULL if no cell has one */
} spl_index;

typedef struct spl_items {
    const uint32_t *begin, *end;
} spl_items;

enum {
    SPL_CROWD = 24,         /* only a cell with more items may have a finer grid */
    SPL_INDEX_PADDING = 16, /* so many items may be read from any one on */
};

spl_status spl_index_build(spl_context *ctx, const spl_rectangle *boxes, size_t count, spl_index *out);

/* It never decreases, so a point in a rectangle falls among that rectangle's cells, whatever the rounding. */
static inline uint32_t spl_index_place(const spl_index *index, int v, double value) {
    double place = (value - index->low[v]) * index->scale[v], last = index->size[v] - 1;
    place = place < last ? place : last;
    return (uint32_t)(place > 0 ? place : 0);
}

static inline size_t spl_index_cell(const spl_index *index, const double *at) {
    return (size_t)spl_index_place(index, 0, at[0]) * index->size[1] + spl_index_place(index, 1, at[1]);
}

/* Every rectangle that holds the point, and some that are merely near. */
static inline spl_items spl_index_near(const spl_index *index, const double *at) {
    for (;;) {
        size_t cell = spl_index_cell(index, at);
        spl_items items = {index->items + index->starts[cell], index->items + index->starts[cell + 1]};
        if (items.end - items.begin <= SPL_CROWD || !index->finer || !index->finer[cell]) {
            return items;
        }
        index = index->finer[cell];
    }
}

/* The same for a rectangle: appends to a list of uint32_t, with repeats. */
spl_status spl_index_gather(spl_context *ctx, const spl_index *index, const spl_rectangle *box, spl_list *out);

#endif
