#include "dms/index.h"

enum {
    ENTRIES_PER_ITEM = 12, /* in one grid; long, thin rectangles get a coarser one */
    TOTAL_PER_ITEM = 64,   /* in all of them */
    MOST_DEPTH = 12,
};

typedef struct builder {
    spl_context *ctx;
    const spl_rectangle *boxes;
    double room; /* entries that finer grids may still take */
} builder;

/* What one grid holds. */
typedef struct content {
    const uint32_t *items; /* NULL: all */
    size_t count;
    spl_rectangle bounds;
} content;

typedef struct cell_range {
    uint32_t low[2], high[2];
} cell_range;

static uint32_t item_at(const content *held, size_t i) {
    return held->items ? held->items[i] : (uint32_t)i;
}

static inline cell_range cells_of(const spl_index *index, const spl_rectangle *box) {
    return (cell_range){{spl_index_place(index, 0, box->low[0]), spl_index_place(index, 1, box->low[1])},
                        {spl_index_place(index, 0, box->high[0]), spl_index_place(index, 1, box->high[1])}};
}

static double count_entries(const builder *self, const content *held, const spl_index *index) {
    double entries = 0;
    for (size_t i = 0; i < held->count; i++) {
        cell_range range = cells_of(index, &self->boxes[item_at(held, i)]);
        entries += (double)(range.high[0] - range.low[0] + 1) * (range.high[1] - range.low[1] + 1);
    }
    return entries;
}

/* About one cell per item, shaped like the mean item. */
static spl_status choose_grid(const builder *self, const content *held, spl_index *index, double *entries) {
    const spl_rectangle *bounds = &held->bounds;
    double extent[2], share[2] = {0}, count = (double)held->count;
    for (int v = 0; v < 2; v++) {
        extent[v] = fmax(bounds->high[v] - bounds->low[v], 1e-200);
        for (size_t i = 0; i < held->count; i++) {
            const spl_rectangle *box = &self->boxes[item_at(held, i)];
            double width = box->high[v] - box->low[v];
            share[v] += width < extent[v] ? width : extent[v];
        }
        share[v] = share[v] / extent[v] + 1e-9;
    }
    for (size_t cells = held->count;; cells /= 4) {
        index->size[0] = (uint32_t)fmax(1, fmin(sqrt((double)cells * share[1] / share[0]), (double)cells));
        index->size[1] = (uint32_t)fmax(1, (double)cells / index->size[0]);
        for (int v = 0; v < 2; v++) {
            index->low[v] = bounds->low[v];
            index->scale[v] = index->size[v] / extent[v];
        }
        *entries = count_entries(self, held, index);
        if (spl_spend(self->ctx, 20 * count)) {
            return spl_failure(self->ctx);
        }
        if (*entries <= fmin(ENTRIES_PER_ITEM * count, UINT32_MAX)) {
            return SPL_OK;
        }
    }
}

/* Advances ends[cell] for each entry, and records the entry there if `items` is given. */
static spl_status deal_entries(const builder *self, const content *held, const spl_index *index, uint32_t *ends,
                               uint32_t *items) {
    for (size_t i = 0; i < held->count; i++) {
        uint32_t item = item_at(held, i);
        cell_range range = cells_of(index, &self->boxes[item]);
        for (size_t row = range.low[0]; row <= range.high[0]; row++) {
            for (size_t column = range.low[1]; column <= range.high[1]; column++) {
                uint32_t place = ends[row * index->size[1] + column]++;
                if (items) {
                    items[place] = item;
                }
            }
        }
        if (spl_spend(self->ctx, 100)) {
            return spl_failure(self->ctx);
        }
    }
    return SPL_OK;
}

static spl_status fill_grid(const builder *self, const content *held, spl_index *index, double entries) {
    size_t cells = (size_t)index->size[0] * index->size[1];
    uint32_t *starts = SPL_NEW_ZEROED(self->ctx, uint32_t, cells + 2);
    uint32_t *items = SPL_NEW(self->ctx, uint32_t, (size_t)entries + SPL_INDEX_PADDING);
    if (!starts || !items || deal_entries(self, held, index, starts + 2, NULL)) {
        return spl_failure(self->ctx);
    }
    for (size_t cell = 2; cell < cells + 2; cell++) {
        starts[cell] += starts[cell - 1];
    }
    index->starts = starts;
    index->items = items;
    return deal_entries(self, held, index, starts + 1, items);
}

static content content_of(const spl_index *index, size_t cell) {
    content held = {.items = index->items + index->starts[cell],
                    .count = index->starts[cell + 1] - index->starts[cell]};
    size_t place[] = {cell / index->size[1], cell % index->size[1]};
    for (int v = 0; v < 2; v++) {
        held.bounds.low[v] = index->low[v] + (double)place[v] / index->scale[v];
        held.bounds.high[v] = index->low[v] + (double)(place[v] + 1) / index->scale[v];
    }
    return held;
}

static spl_status refine_crowded_cells(builder *self, spl_index *index, int depth) {
    size_t cells = (size_t)index->size[0] * index->size[1];
    const spl_index **finer = NULL;
    for (size_t cell = 0; cell < cells && depth < MOST_DEPTH && self->room > 0; cell++) {
        if (index->starts[cell + 1] - index->starts[cell] <= SPL_CROWD) {
            continue;
        }
        content held = content_of(index, cell);
        spl_index grid = {0};
        double entries = 0;
        if (choose_grid(self, &held, &grid, &entries)) {
            return spl_failure(self->ctx);
        }
        if (2 * entries > (double)held.count * grid.size[0] * grid.size[1]) {
            continue; /* the items cover the cell, as around a vertex of many triangles */
        }
        self->room -= entries;
        index->finer = finer = finer ? finer : SPL_NEW_ZEROED(self->ctx, const spl_index *, cells);
        if (!finer || fill_grid(self, &held, &grid, entries) || refine_crowded_cells(self, &grid, depth + 1)) {
            return spl_failure(self->ctx);
        }
        finer[cell] = spl_duplicate(self->ctx, &grid, 1, sizeof grid);
        if (!finer[cell]) {
            return spl_failure(self->ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_index_build(spl_context *ctx, const spl_rectangle *boxes, size_t count, spl_index *out) {
    builder self = {ctx, boxes, TOTAL_PER_ITEM * (double)count};
    content held = {NULL, count, SPL_NO_RECTANGLE};
    for (size_t i = 0; i < count; i++) {
        spl_rectangle_include(&held.bounds, boxes[i].low, 1);
        spl_rectangle_include(&held.bounds, boxes[i].high, 1);
    }
    double entries = 0;
    *out = (spl_index){0};
    if (choose_grid(&self, &held, out, &entries) || fill_grid(&self, &held, out, entries)) {
        return spl_failure(ctx);
    }
    return refine_crowded_cells(&self, out, 1);
}

spl_status spl_index_gather(spl_context *ctx, const spl_index *index, const spl_rectangle *box, spl_list *out) {
    cell_range range = cells_of(index, box);
    for (size_t row = range.low[0]; row <= range.high[0]; row++) {
        for (size_t cell = row * index->size[1] + range.low[1]; cell <= row * index->size[1] + range.high[1]; cell++) {
            size_t count = index->starts[cell + 1] - index->starts[cell];
            bool is_split = index->finer && index->finer[cell];
            if (spl_spend(ctx, 10.0 + (double)count) ||
                (is_split ? spl_index_gather(ctx, index->finer[cell], box, out)
                          : spl_list_append(ctx, out, index->items + index->starts[cell], count))) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}
