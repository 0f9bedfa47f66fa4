/* Surfaces made of tensor splines: one itself, the pieces of a slice, or three that cover a triangle. Their cells are
 * the pieces, and their strips cut the charts. */
#include "mesh/strips.h"

typedef struct swatch {
    spl_cells cells;
    spl_polygon outline; /* as in spl_piece */
    spl_placement placement;
    spl_strips strips[2];
    size_t first_chart;
} swatch;

typedef struct patchwork {
    size_t count;
    swatch *swatches;
    bool one_chart; /* then there are no strips */
} patchwork;

static spl_status tile_cell(spl_context *ctx, const patchwork *self, const swatch *part, size_t cell,
                            spl_tiler *tiler) {
    spl_piece piece;
    piece.chart = 0;
    if (!self->one_chart) {
        size_t spans[2];
        spl_cells_position(&part->cells, cell, spans);
        size_t row = part->strips[0].of_span[spans[0]], column = part->strips[1].of_span[spans[1]];
        if (row == SPL_NO_STRIP || column == SPL_NO_STRIP) {
            return SPL_OK;
        }
        piece.chart = part->first_chart + row * part->strips[1].count + column;
    }
    spl_mark mark = spl_take_mark(ctx);
    double *room = SPL_NEW(ctx, double, part->cells.size);
    if (!room) {
        return spl_failure(ctx);
    }
    spl_cells_extract(&part->cells, cell, room, &piece.patch);
    piece.outline = part->outline;
    piece.placement = part->placement;
    spl_status status = spl_tile_piece(ctx, tiler, &piece);
    spl_release(ctx, mark);
    return status;
}

/* A part is one cell of a lone swatch, or else a whole swatch. */
static spl_status tile_part(spl_context *ctx, const spl_surface *surface, size_t part, spl_tiler *tiler) {
    const patchwork *self = surface->data;
    if (self->count == 1) {
        return tile_cell(ctx, self, self->swatches, part, tiler);
    }
    for (size_t cell = 0; cell < self->swatches[part].cells.count; cell++) {
        if (tile_cell(ctx, self, &self->swatches[part], cell, tiler)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status add_chart(spl_context *ctx, spl_polygon polygon, const spl_placement *placement, spl_list *charts) {
    spl_uv corners[SPL_MAX_SIDES];
    for (size_t i = 0; i < polygon.count; i++) {
        corners[i] = spl_place(placement, polygon.corners[i]);
    }
    return spl_polygon_keep(ctx, (spl_polygon){corners, polygon.count}, charts);
}

static spl_status cut_charts(spl_context *ctx, const spl_surface *surface, swatch *self, spl_list *charts) {
    const spl_strips *strips = self->strips;
    if (spl_strips_find(ctx, surface, &self->cells, 0, &self->strips[0]) ||
        spl_strips_find(ctx, surface, &self->cells, 1, &self->strips[1])) {
        return spl_failure(ctx);
    }
    self->first_chart = charts->count;
    for (size_t i = 0; i < strips[0].count * strips[1].count; i++) {
        spl_interval u = strips[0].ranges[i / strips[1].count], v = strips[1].ranges[i % strips[1].count];
        spl_uv corners[4];
        spl_clipping_room room;
        spl_polygon chart = spl_polygon_of_box((spl_uv){u.low, v.low}, (spl_uv){u.high, v.high}, corners);
        if (self->outline.count > 0) {
            chart = spl_polygon_intersect(self->outline, chart, &room);
        }
        if (add_chart(ctx, chart, &self->placement, charts) || spl_spend(ctx, 100)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_placement in_place(const spl_surface *surface) {
    return (spl_placement){{0, 0}, {{surface->stretch.u, 0}, {0, surface->stretch.v}}};
}

static spl_status begin(spl_context *ctx, size_t count, patchwork **out) {
    swatch *swatches = SPL_NEW(ctx, swatch, count);
    *out = swatches ? spl_duplicate(ctx, &(patchwork){count, swatches, false}, 1, sizeof **out) : NULL;
    return *out ? SPL_OK : spl_failure(ctx);
}

static spl_status set_swatch(spl_context *ctx, const spl_surface *surface, const spl_tensor *spline,
                             spl_polygon outline, swatch *out) {
    out->outline = outline;
    out->placement = in_place(surface);
    return spl_cells_plan(ctx, spline, surface->origin, &out->cells);
}

/* `domain`, if it has corners, is the one chart of a surface that is known to be smooth. */
static spl_status finish(spl_context *ctx, patchwork *self, spl_polygon domain, spl_surface *surface) {
    spl_list charts = SPL_LIST_OF(spl_polygon);
    spl_placement placement = in_place(surface);
    self->one_chart = domain.count > 0;
    if (self->one_chart && add_chart(ctx, domain, &placement, &charts)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < self->count && !self->one_chart; i++) {
        if (cut_charts(ctx, surface, &self->swatches[i], &charts)) {
            return spl_failure(ctx);
        }
    }
    surface->chart_count = charts.count;
    surface->charts = spl_duplicate(ctx, charts.items, charts.count, charts.item_size);
    spl_list_free(ctx, &charts);
    surface->part_count = self->count == 1 ? self->swatches->cells.count : self->count;
    surface->part_work = 4 * spl_cells_work(&self->swatches->cells);
    surface->data = self;
    surface->tile_part = tile_part;
    return surface->charts ? SPL_OK : spl_failure(ctx);
}

spl_status spl_surface_of_tensor(spl_context *ctx, const spl_tensor *spline, spl_surface *surface) {
    patchwork *self = NULL;
    if (begin(ctx, 1, &self) || set_swatch(ctx, surface, spline, (spl_polygon){0}, self->swatches) ||
        spl_surface_fit_tube(ctx, &self->swatches->cells, surface)) {
        return spl_failure(ctx);
    }
    return finish(ctx, self, (spl_polygon){0}, surface);
}

/* ---- Slices */

static spl_polygon polygon_of(const spl_polytope *polytope) {
    return (spl_polygon){(const spl_uv *)polytope->vertices, polytope->vertex_count};
}

static bool axis_is_smooth(const spl_axis *axis) {
    spl_interval domain = spl_axis_domain(axis);
    size_t count = spl_axis_knot_count(axis), run = 0;
    for (size_t i = 0; i < count; i++) {
        double knot = axis->knots[i];
        run = i > 0 && knot == axis->knots[i - 1] ? run + 1 : 1;
        bool inner = knot > domain.low && knot < domain.high;
        if ((inner && (int)run >= axis->degree) || (axis->periodic && !inner && (run > 1 || axis->degree < 2))) {
            return false;
        }
    }
    return true;
}

/* Then triangles may span its pieces, however thin those are. */
static bool slice_is_smooth(const spl_slice *slice) {
    bool smooth = true;
    for (int axis = 0; axis < slice->spline->axes; axis++) {
        smooth &= axis_is_smooth(&slice->spline->axis[axis]);
    }
    for (int i = 0; i < slice->constraint_count; i++) {
        const spl_tensor *function = slice->constraints[i].function;
        smooth &= !function || (axis_is_smooth(&function->axis[0]) && axis_is_smooth(&function->axis[1]));
    }
    return smooth;
}

spl_status spl_surface_of_slice(spl_context *ctx, const spl_slice *spline, spl_surface *surface) {
    spl_slice_options options = {.tolerance = SPL_EXPANSION_SHARE * surface->tolerance / surface->scale};
    spl_slice_result slice;
    patchwork *self = NULL;
    if (spl_slice_expand(ctx, spline, &options, &slice) ||
        begin(ctx, slice.piece_count > 0 ? slice.piece_count : 1, &self)) {
        return spl_failure(ctx);
    }
    surface->approximation = slice.approximated ? slice.max_error * surface->scale : 0;
    spl_slice_piece whole = {slice.domain, slice.spline};
    for (size_t i = 0; i < self->count; i++) {
        const spl_slice_piece *piece = slice.piece_count > 0 ? &slice.pieces[i] : &whole;
        if (set_swatch(ctx, surface, &piece->spline, polygon_of(&piece->domain), &self->swatches[i])) {
            return spl_failure(ctx);
        }
    }
    bool smooth = self->count > 1 && slice_is_smooth(spline);
    if (finish(ctx, self, smooth ? polygon_of(&slice.domain) : (spl_polygon){0}, surface)) {
        return spl_failure(ctx);
    }
    return spl_surface_match_corners(ctx, surface);
}

/* ---- Triangles */

static const double unit_triangle[] = {0, 0, 1, 0, 0, 1};

/* The triangle, over the unit one, as a tensor spline on the parallelogram between one corner and the middles of the
 * sides. That lies inside, so nothing is extrapolated. */
static spl_status corner_spline(spl_context *ctx, const spl_spline *triangle, const int *order, spl_tensor *out) {
    static const double knots[] = {0, 0, 1, 1};
    const spl_uv *corners = (const spl_uv *)unit_triangle;
    spl_uv a = corners[order[0]], b = corners[order[1]], c = corners[order[2]];
    spl_uv points[] = {a, uv_between(a, c, 0.5), uv_between(a, b, 0.5), uv_between(b, c, 0.5)};
    spl_axis axis = {.degree = 1, .count = 2, .knots = knots};
    spl_spline inner = {SPL_TENSOR, .tensor = {2, 2, {axis, axis}, (const double *)points, NULL}}, composed;
    if (spl_compose(ctx, triangle, &inner, NULL, &composed, NULL)) {
        return spl_failure(ctx);
    }
    *out = composed.tensor;
    return SPL_OK;
}

spl_status spl_surface_of_simplex(spl_context *ctx, const spl_simplex *spline, spl_surface *surface) {
    static const spl_uv kite[] = {{0, 0}, {1, 0}, {2.0 / 3, 2.0 / 3}, {0, 1}}; /* a corner's third of the triangle */
    spl_spline triangle = {.type = SPL_SIMPLEX};
    patchwork *self = NULL;
    if (spl_simplex_bezier(ctx, spline, &triangle.simplex) || begin(ctx, 3, &self)) {
        return spl_failure(ctx);
    }
    const spl_uv *given = (const spl_uv *)triangle.simplex.domain;
    spl_uv corners[3], domain[3];
    for (int k = 0; k < 3; k++) {
        corners[k] = spl_surface_stretch(surface, given[k]);
    }
    int step = uv_turn(corners[0], corners[1], corners[2]) > 0 ? 1 : 2;
    triangle.simplex.domain = unit_triangle;
    for (int k = 0; k < 3; k++) {
        int order[3] = {k, (k + step) % 3, (k + 2 * step) % 3};
        spl_tensor part;
        if (corner_spline(ctx, &triangle, order, &part) ||
            set_swatch(ctx, surface, &part, (spl_polygon){kite, 4}, &self->swatches[k])) {
            return spl_failure(ctx);
        }
        self->swatches[k].placement = spl_placement_onto(corners[k], uv_between(corners[k], corners[order[1]], 0.5),
                                                         uv_between(corners[k], corners[order[2]], 0.5));
        domain[k] = given[k * step % 3];
    }
    return finish(ctx, self, (spl_polygon){domain, 3}, surface);
}
