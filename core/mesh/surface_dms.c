/* A DMS surface is one polynomial between its knot lines: the segments between any two knots of one simplex spline. Its
 * charts are its triangles, cut along the lines that hold enough knots to be creases. Its pieces are the charts, cut
 * along all the others. */
#include "dms/knots.h"
#include "mesh/interpolant.h"

typedef struct segment {
    spl_uv from, to;
} segment;

typedef struct knot_lines {
    const spl_dms *spline;
    const spl_surface *surface;
    spl_list segments;
    spl_list creases; /* of bool, per segment */
    spl_index index;
} knot_lines;

/* ---- Listing the lines */

static spl_uv knot_of(const knot_lines *self, size_t triangle, int corner, int index) {
    const double *knot = spl_cloud(self->spline, triangle, corner) + 2 * (size_t)index;
    return spl_surface_stretch(self->surface, (spl_uv){knot[0], knot[1]});
}

/* How far a point lies to the left of a segment's line; 0 if only by rounding. */
static double side_of(segment line, double length, spl_uv point) {
    double side = uv_turn(line.from, line.to, point) / length;
    return fabs(side) > spl_parameter_slack(point) ? side : 0;
}

/* A simplex spline has a crease where degree + 1 of its knots are in line. */
static spl_status add_segment(spl_context *ctx, knot_lines *self, size_t triangle, segment line) {
    double length = uv_distance(line.from, line.to);
    if (length <= spl_parameter_slack(line.from)) {
        return SPL_OK;
    }
    int degree = self->spline->degree, in_line = 0;
    for (int k = 0; k < 3 * (degree + 1); k++) {
        in_line += side_of(line, length, knot_of(self, triangle, k % 3, k / 3)) == 0;
    }
    bool crease = in_line > degree;
    if (spl_list_append(ctx, &self->segments, &line, 1) || spl_list_append(ctx, &self->creases, &crease, 1)) {
        return spl_failure(ctx);
    }
    return spl_spend(ctx, 100 * (degree + 1));
}

static spl_status add_segments(spl_context *ctx, knot_lines *self, size_t triangle, int corner) {
    int degree = self->spline->degree;
    for (int i = 0; i <= degree; i++) {
        spl_uv knot = knot_of(self, triangle, corner, i);
        for (int j = 0; j <= degree; j++) {
            segment within = {knot, knot_of(self, triangle, corner, j)};
            segment across = {knot, knot_of(self, triangle, (corner + 1) % 3, j)};
            if ((j < i && add_segment(ctx, self, triangle, within)) ||
                (i + j <= degree && add_segment(ctx, self, triangle, across))) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}

static spl_rectangle box_around(const spl_uv *points, size_t count) {
    spl_rectangle box = SPL_NO_RECTANGLE;
    spl_rectangle_include(&box, (const double *)points, count);
    return box;
}

static spl_status list_lines(spl_context *ctx, knot_lines *self) {
    for (size_t i = 0; i < 3 * self->spline->triangle_count; i++) {
        if (add_segments(ctx, self, i / 3, (int)(i % 3))) {
            return spl_failure(ctx);
        }
    }
    spl_rectangle *boxes = SPL_NEW(ctx, spl_rectangle, self->segments.count);
    if (!boxes) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < self->segments.count; i++) {
        segment line = ((const segment *)self->segments.items)[i];
        boxes[i] = box_around((spl_uv[]){line.from, line.to}, 2);
    }
    return spl_index_build(ctx, boxes, self->segments.count, &self->index);
}

/* ---- Cutting */

/* Whether a segment runs through a polygon's inside, and not just along or up to its border. */
static bool crosses(segment line, spl_polygon polygon) {
    double length = uv_distance(line.from, line.to), least = 0, most = 0;
    for (size_t i = 0; i < polygon.count; i++) {
        double side = side_of(line, length, polygon.corners[i]);
        least = spl_lesser(least, side);
        most = spl_greater(most, side);
    }
    bool crossing = least < 0 && most > 0;
    for (size_t last = polygon.count - 1, i = 0; i < polygon.count && crossing; last = i++) {
        segment border = {polygon.corners[last], polygon.corners[i]};
        double width = uv_distance(border.from, border.to);
        crossing = width < 1e6 * spl_parameter_slack(border.from) || side_of(border, width, line.from) > 0 ||
                   side_of(border, width, line.to) > 0;
    }
    return crossing;
}

typedef struct cutting {
    const knot_lines *lines;
    spl_status (*use)(spl_context *ctx, const struct cutting *self, spl_polygon cell);
    spl_list *charts;
    spl_tiler *tiler;
    size_t chart;
} cutting;

/* The part of a cell on the left of a line. Corners on the line by rounding count as on it, so no sliver appears. */
static spl_polygon left_part(spl_polygon cell, segment line, spl_uv *room) {
    double sides[SPL_MAX_SIDES] = {0}, length = uv_distance(line.from, line.to);
    for (size_t i = 0; i < cell.count; i++) {
        sides[i] = side_of(line, length, cell.corners[i]);
    }
    return spl_polygon_cut(cell, sides, room);
}

/* Cuts along one of the segments that cross the cell, and then each part along the others. */
static spl_status cut_cell(spl_context *ctx, const cutting *self, spl_polygon cell, const uint32_t *near,
                           size_t count) {
    const segment *segments = self->lines->segments.items;
    spl_mark mark = spl_take_mark(ctx);
    uint32_t *crossing = SPL_NEW(ctx, uint32_t, count);
    spl_uv *room = SPL_NEW(ctx, spl_uv, SPL_MAX_SIDES);
    if (!crossing || !room || spl_spend(ctx, 100 * (double)count)) {
        return spl_failure(ctx);
    }
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        crossing[found] = near[i];
        found += crosses(segments[near[i]], cell);
    }
    if (found == 0) {
        spl_release(ctx, mark);
        return self->use(ctx, self, cell);
    }
    segment line = segments[crossing[found / 2]];
    crossing[found / 2] = crossing[found - 1];
    if (cut_cell(ctx, self, left_part(cell, line, room), crossing, found - 1) ||
        cut_cell(ctx, self, left_part(cell, (segment){line.to, line.from}, room), crossing, found - 1)) {
        return spl_failure(ctx);
    }
    if (!self->charts) { /* whose corners must stay */
        spl_release(ctx, mark);
    }
    return SPL_OK;
}

static spl_status cut_polygon(spl_context *ctx, const cutting *self, spl_polygon polygon, bool along_creases) {
    spl_rectangle box = box_around(polygon.corners, polygon.count);
    spl_list near = SPL_LIST_OF(uint32_t);
    if (spl_index_gather(ctx, &self->lines->index, &box, &near)) {
        return spl_failure(ctx);
    }
    uint32_t *items = near.items;
    size_t count = 0;
    for (size_t i = 0; i < near.count; i++) {
        items[count] = items[i];
        count += ((const bool *)self->lines->creases.items)[items[i]] == along_creases;
    }
    spl_status status = cut_cell(ctx, self, polygon, items, count);
    spl_list_free(ctx, &near);
    return status;
}

static spl_status keep_chart(spl_context *ctx, const cutting *self, spl_polygon cell) {
    return spl_polygon_keep(ctx, cell, self->charts);
}

static spl_status tile_cell(spl_context *ctx, const cutting *self, spl_polygon cell) {
    spl_mark mark = spl_take_mark(ctx);
    spl_piece piece;
    piece.chart = self->chart;
    if (spl_piece_interpolate(ctx, self->lines->surface, cell, self->lines->spline->degree, &piece) ||
        spl_tile_piece(ctx, self->tiler, &piece)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

typedef struct layout {
    knot_lines lines;
    spl_list charts; /* before their corners are matched */
} layout;

static spl_status tile_chart(spl_context *ctx, const spl_surface *surface, size_t chart, spl_tiler *tiler) {
    const layout *self = surface->data;
    cutting job = {.lines = &self->lines, .use = tile_cell, .tiler = tiler, .chart = chart};
    return cut_polygon(ctx, &job, ((const spl_polygon *)self->charts.items)[chart], false);
}

static spl_status cut_charts(spl_context *ctx, layout *self) {
    const spl_dms *spline = self->lines.spline;
    cutting job = {.lines = &self->lines, .use = keep_chart, .charts = &self->charts};
    for (size_t triangle = 0; triangle < spline->triangle_count; triangle++) {
        int second = spl_triangle_area(spline, triangle) > 0 ? 1 : 2;
        spl_uv corners[3] = {knot_of(&self->lines, triangle, 0, 0), knot_of(&self->lines, triangle, second, 0),
                             knot_of(&self->lines, triangle, 3 - second, 0)};
        if (cut_polygon(ctx, &job, (spl_polygon){corners, 3}, true)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_surface_of_dms(spl_context *ctx, const spl_dms *spline, spl_surface *surface) {
    /* Each side has as many lines as a triangle has points, and most pairs of those cross. */
    double points = (double)spl_dms_point_count(spline->degree);
    surface->part_work = 4 * points * points * (points * surface->sampler.work + 2000);
    surface->approximation = surface->rounding * spl_interpolation_growth(spline->degree);
    if (surface->approximation > surface->tolerance / 8) {
        return SPL_REFUSE(ctx, "tolerance_too_small", "/tolerance",
                          "for a DMS surface of this degree, the tolerance must be at least %.2g",
                          10 * surface->approximation / surface->scale);
    }
    layout *self = SPL_NEW(ctx, layout, 1);
    if (!self || spl_admit(ctx, 0, surface->part_work * (double)spline->triangle_count)) {
        return spl_failure(ctx);
    }
    *self = (layout){{spline, surface, SPL_LIST_OF(segment), SPL_LIST_OF(bool), .index = {.finer = NULL}},
                     SPL_LIST_OF(spl_polygon)};
    if (list_lines(ctx, &self->lines) || cut_charts(ctx, self)) {
        return spl_failure(ctx);
    }
    surface->chart_count = surface->part_count = self->charts.count;
    surface->charts = self->charts.items;
    surface->part_work *= (double)spline->triangle_count / (double)self->charts.count;
    surface->data = self;
    surface->tile_part = tile_chart;
    return spl_surface_match_corners(ctx, surface);
}
