/* Halves a piece until a quadratic fits each part. */
#include "mesh/tiles.h"

#include <float.h>

/* A series is only as exact as its largest weight, so pieces are first split until their weights are this even. */
#define MOST_WEIGHT_RATIO 3.0

/* ---- Tables */

/* Adds (constant + slope · x) times a series of `count` terms to one that has a term more. */
static void add_linear_times(double constant, double slope, const double *series, size_t count, double *sum) {
    for (size_t k = 0; k < count; k++) {
        sum[k] += constant * series[k];
        sum[k + 1] += slope / 2 * series[k];
        sum[k > 0 ? k - 1 : 1] += slope / 2 * series[k];
    }
}

static spl_status tabulate_bernstein(spl_context *ctx, spl_list *list, size_t order) {
    if (list->count == order * order) {
        return SPL_OK;
    }
    list->count = 0;
    double *table = spl_list_extend(ctx, list, order * order), row[SPL_MAX_DEGREE + 1];
    if (!table) {
        return spl_failure(ctx);
    }
    table[0] = 1;
    for (size_t degree = 1; degree < order; degree++) {
        for (size_t i = degree + 1; i-- > 0;) {
            memset(row, 0, (degree + 1) * sizeof *row);
            if (i < degree) {
                add_linear_times(0.5, -0.5, table + i * order, degree, row);
            }
            if (i > 0) {
                add_linear_times(0.5, 0.5, table + (i - 1) * order, degree, row);
            }
            memcpy(table + i * order, row, (degree + 1) * sizeof *row);
        }
        if (spl_spend(ctx, 8 * (double)(degree * degree))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* By T_k(y) = 2 y T_{k - 1}(y) - T_{k - 2}(y), with y = (x + 1) / 2. */
static spl_status tabulate_halving(spl_context *ctx, spl_list *list, size_t order) {
    size_t size = order * (order + 1) / 2;
    if (list->count >= size) {
        return SPL_OK;
    }
    list->count = 0;
    double *table = spl_list_extend(ctx, list, size);
    if (!table) {
        return spl_failure(ctx);
    }
    memset(table, 0, size * sizeof *table);
    table[0] = 1;
    for (size_t k = 1; k < order; k++) {
        double *row = table + k * (k + 1) / 2, *last = row - k, *second_last = last - (k - 1);
        add_linear_times(k == 1 ? 0.5 : 1, k == 1 ? 0.5 : 1, last, k, row);
        for (size_t i = 0; i + 1 < k; i++) {
            row[i] -= second_last[i];
        }
    }
    return SPL_OK;
}

/* ---- Tiles */

typedef struct job {
    spl_tiler *tiler;
    const spl_piece *piece;
    spl_quad *room;
} job;

/* A part of the piece, in its own parameters. */
static spl_polygon outline_of(const spl_piece *piece, const spl_interval *box, spl_uv *corners,
                              spl_clipping_room *room) {
    spl_polygon rectangle =
        spl_polygon_of_box((spl_uv){box[0].low, box[1].low}, (spl_uv){box[0].high, box[1].high}, corners);
    return piece->outline.count > 0 ? spl_polygon_intersect(rectangle, piece->outline, room) : rectangle;
}

static spl_xyz mixed(const spl_xyz *terms, double first, double second, double third) {
    return xyz_step(xyz_step(xyz_times(terms[0], first), second, terms[1]), third, terms[2]);
}

/* Rewrites a quadratic over the box's [-1, 1]² in the surface's parameters. */
static void place_terms(const spl_piece *piece, const spl_interval *box, const spl_xyz *terms, spl_xyz *out) {
    spl_uv half[2];
    for (int axis = 0; axis < 2; axis++) {
        half[axis] = uv_between((spl_uv){0, 0}, piece->placement.along[axis], (box[axis].high - box[axis].low) / 2);
    }
    double per_area = 1 / uv_turn((spl_uv){0, 0}, half[0], half[1]);
    spl_uv x = {half[1].v * per_area, -half[1].u * per_area}, y = {-half[0].v * per_area, half[0].u * per_area};
    out[SPL_ONE] = terms[SPL_ONE];
    out[SPL_X] = mixed(terms, 0, x.u, y.u);
    out[SPL_Y] = mixed(terms, 0, x.v, y.v);
    out[SPL_XX] = mixed(terms + SPL_XX, x.u * x.u, x.u * y.u, y.u * y.u);
    out[SPL_XY] = mixed(terms + SPL_XX, 2 * x.u * x.v, x.u * y.v + x.v * y.u, 2 * y.u * y.v);
    out[SPL_YY] = mixed(terms + SPL_XX, x.v * x.v, x.v * y.v, y.v * y.v);
}

static spl_status add_tile(spl_context *ctx, const job *self, const spl_interval *box, spl_polygon outline,
                           const spl_fit *fit) {
    const spl_piece *piece = self->piece;
    bool fills_box = outline.count == 4 && piece->placement.along[0].v == 0 && piece->placement.along[1].u == 0 &&
                     outline.corners[0].u == outline.corners[3].u && outline.corners[1].u == outline.corners[2].u &&
                     outline.corners[0].v == outline.corners[1].v && outline.corners[2].v == outline.corners[3].v;
    size_t corner_count = fills_box ? 0 : outline.count;
    spl_tile *tile = spl_list_extend(ctx, self->tiler->tiles, sizeof *tile + corner_count * sizeof(spl_uv));
    if (!tile) {
        return spl_failure(ctx);
    }
    place_terms(piece, box, fit->terms, tile->terms);
    tile->centre = spl_place(&piece->placement, (spl_uv){spl_interval_at(box[0], 0.5), spl_interval_at(box[1], 0.5)});
    tile->error = fit->error + self->tiler->surface->approximation;
    tile->chart = (uint32_t)piece->chart;
    tile->corner_count = (uint32_t)corner_count;
    tile->low = tile->high = spl_place(&piece->placement, outline.corners[0]);
    for (size_t i = 0; i < outline.count; i++) {
        spl_uv corner = spl_place(&piece->placement, outline.corners[i]);
        tile->low = (spl_uv){spl_lesser(tile->low.u, corner.u), spl_lesser(tile->low.v, corner.v)};
        tile->high = (spl_uv){spl_greater(tile->high.u, corner.u), spl_greater(tile->high.v, corner.v)};
        if (i < corner_count) {
            tile->corners[i] = corner;
        }
    }
    return SPL_OK;
}

static spl_status middle_of(spl_context *ctx, spl_interval interval, double *middle) {
    *middle = spl_interval_at(interval, 0.5);
    bool distinct = *middle > interval.low && *middle < interval.high && interval.high - interval.low > 1e6 * DBL_MIN;
    return distinct ? SPL_OK : spl_refuse_resolution(ctx);
}

/* Returns through `done` whether the box needs no more tiles. */
static spl_status try_tile(spl_context *ctx, const job *self, const spl_interval *box, const spl_fit *fit, bool *done) {
    spl_uv corners[4];
    spl_clipping_room room;
    spl_polygon outline = outline_of(self->piece, box, corners, &room);
    *done = outline.count == 0 || fit->error <= self->tiler->error;
    return *done && outline.count > 0 ? add_tile(ctx, self, box, outline, fit) : SPL_OK;
}

static spl_status tile_series(spl_context *ctx, const job *self, spl_chebyshev *series, const spl_interval *box) {
    spl_fit fit;
    bool done = false;
    SPL_DISPATCH(ctx, spl_chebyshev_fit)(series, self->tiler->error / 16, self->room, &fit);
    size_t size = (size_t)series->count[0] * (size_t)series->count[1];
    if (spl_spend(ctx, 200 + 8 * (double)size * (series->count[0] + series->count[1])) ||
        try_tile(ctx, self, box, &fit, &done)) {
        return spl_failure(ctx);
    }
    if (done) {
        return SPL_OK;
    }
    spl_mark mark = spl_take_mark(ctx);
    spl_quad *terms = SPL_NEW(ctx, spl_quad, 2 * size);
    spl_interval low[2] = {box[0], box[1]}, high[2] = {box[0], box[1]};
    int axis = fit.worse_axis;
    if (!terms || middle_of(ctx, box[axis], &low[axis].high)) {
        return spl_failure(ctx);
    }
    high[axis].low = low[axis].high;
    spl_chebyshev halves[2] = {{.terms = terms}, {.terms = terms + size}};
    SPL_DISPATCH(ctx, spl_chebyshev_halve)(series, axis, self->tiler->halving.items, halves);
    if (tile_series(ctx, self, &halves[0], low) || tile_series(ctx, self, &halves[1], high)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

/* The axis along which the weights are most uneven, or -1 if they are even enough. */
static int uneven_axis(const spl_patch *patch) {
    if (!patch->rational) {
        return -1;
    }
    double least = INFINITY, most = 0, ratios[2] = {1, 1};
    size_t row = spl_patch_stride(patch, 0);
    for (size_t i = 3, size = spl_patch_size(patch); i < size; i += 4) {
        least = spl_lesser(least, patch->points[i]);
        most = spl_greater(most, patch->points[i]);
    }
    if (most <= MOST_WEIGHT_RATIO * least) {
        return -1;
    }
    for (size_t i = 3, size = spl_patch_size(patch); i < size; i += 4) {
        double along[2] = {patch->points[i] / patch->points[i % row],
                           patch->points[i] / patch->points[i - i % row + 3]};
        for (int axis = 0; axis < 2; axis++) {
            ratios[axis] = spl_greater(ratios[axis], spl_greater(along[axis], 1 / along[axis]));
        }
    }
    return ratios[1] > ratios[0];
}

static spl_status tile_patch(spl_context *ctx, const job *self, spl_patch *patch) {
    spl_mark mark = spl_take_mark(ctx);
    spl_quad *room = SPL_NEW(ctx, spl_quad, spl_patch_point_count(patch));
    if (!room) {
        return spl_failure(ctx);
    }
    for (int axis = uneven_axis(patch); axis >= 0; axis = uneven_axis(patch)) {
        spl_patch upper;
        double middle = 0;
        if (middle_of(ctx, patch->box[axis], &middle)) {
            return spl_failure(ctx);
        }
        spl_patch_split(patch, axis, middle, (double *)room, &upper);
        if (tile_patch(ctx, self, &upper)) {
            return spl_failure(ctx);
        }
    }
    const double *tables[2] = {self->tiler->from_bernstein[0].items, self->tiler->from_bernstein[1].items};
    spl_chebyshev series = {.terms = room};
    SPL_DISPATCH(ctx, spl_chebyshev_convert)(patch, self->tiler->surface->scale, tables, self->room, &series);
    if (tile_series(ctx, self, &series, patch->box)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

spl_status spl_tile_piece(spl_context *ctx, spl_tiler *tiler, spl_piece *piece) {
    spl_mark mark = spl_take_mark(ctx);
    job self = {tiler, piece, SPL_NEW(ctx, spl_quad, spl_chebyshev_room(&piece->patch))};
    if (!self.room) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < 2; axis++) {
        size_t order = (size_t)piece->patch.degree[axis] + 1;
        if (tabulate_bernstein(ctx, &tiler->from_bernstein[axis], order) ||
            tabulate_halving(ctx, &tiler->halving, order)) {
            return spl_failure(ctx);
        }
    }
    if (tile_patch(ctx, &self, &piece->patch)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}
