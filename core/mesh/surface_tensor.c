/* A tensor spline's pieces are its cells. Its charts end at the knots where it may have a crease or a jump. */
#include "mesh/surface.h"
#include "spline/cells.h"

/* The sine of the largest kink that is no crease. */
#define SMOOTH_KINK 1e-6

#define NO_STRIP SIZE_MAX

/* The control net seen along one axis. */
typedef struct net {
    const spl_tensor *spline;
    size_t step, across, width; /* points from row to row, from column to column, and in a row */
    double scale, weld;
} net;

static spl_xyz leg(const net *self, size_t from, size_t to) {
    const double *points = self->spline->points;
    return xyz_times(xyz_minus(xyz_load(points + 3 * to), xyz_load(points + 3 * from)), self->scale);
}

/* Whether `count` points, `step` apart, are one. */
static bool coincide(const net *self, size_t first, size_t step, size_t count) {
    for (size_t k = 1; k < count; k++) {
        if (xyz_length(leg(self, first, first + k * step)) > self->weld) {
            return false;
        }
    }
    return true;
}

static bool rows_coincide(const net *self, size_t first_row, size_t count) {
    for (size_t column = 0; column < self->width; column++) {
        if (!coincide(self, first_row * self->step + column * self->across, self->step, count)) {
            return false;
        }
    }
    return true;
}

/* A leg of the net, in proportion to the derivative at its start. */
static spl_xyz weighted_leg(const net *self, size_t from, size_t to) {
    const double *weights = self->spline->weights;
    return xyz_times(leg(self, from, to), weights ? weights[to] / weights[from] : 1);
}

/* At a row that the surface passes through, it is smooth if the legs on both sides are in line and in one ratio. */
static bool row_is_smooth(const net *self, size_t row) {
    double lengths[2] = {0, 0};
    size_t first = row * self->step, end = first + self->width * self->across;
    for (size_t point = first; point < end; point += self->across) {
        lengths[0] += xyz_length(weighted_leg(self, point, point - self->step));
        lengths[1] += xyz_length(weighted_leg(self, point, point + self->step));
    }
    if (!(lengths[0] > self->weld && lengths[1] > self->weld) || coincide(self, first, self->across, self->width)) {
        return false;
    }
    for (size_t point = first; point < end; point += self->across) {
        spl_xyz before = xyz_times(weighted_leg(self, point, point - self->step), 1 / lengths[0]);
        spl_xyz after = xyz_times(weighted_leg(self, point, point + self->step), 1 / lengths[1]);
        double noise = self->weld / lengths[0] + self->weld / lengths[1];
        if (!(xyz_length(xyz_plus(before, after)) <= SMOOTH_KINK * xyz_length(after) + noise)) {
            return false;
        }
    }
    return true;
}

/* Whether two spans that have area meet smoothly. Where the rows that act on a knot coincide, the surface halts there,
 * and may go on in any direction. */
static bool knot_is_smooth(const net *self, const size_t *first_rows, size_t order) {
    size_t multiplicity = first_rows[1] - first_rows[0];
    if (multiplicity + 1 >= order) {
        return multiplicity < order && row_is_smooth(self, first_rows[1]);
    }
    return !rows_coincide(self, first_rows[1], order - multiplicity);
}

/* Runs of spans along one axis, within which the surface is smooth. */
typedef struct strips {
    size_t count;
    spl_interval *ranges;
    size_t *of_span; /* NO_STRIP for a span that has no area */
} strips;

static spl_status find_strips(spl_context *ctx, const spl_surface *surface, const spl_cells *cells, int axis,
                              strips *out) {
    const spl_tensor *spline = &cells->spline;
    size_t columns = spline->axis[1].count, spans = cells->spans[axis];
    net self = {
        spline,       axis == 0 ? columns : 1, axis == 0 ? 1 : columns, spline->axis[1 - axis].count, surface->scale,
        surface->weld};
    *out = (strips){0, SPL_NEW(ctx, spl_interval, spans), SPL_NEW(ctx, size_t, spans)};
    if (!out->ranges || !out->of_span) {
        return spl_failure(ctx);
    }
    const size_t *first = cells->first[axis];
    size_t order = (size_t)spline->axis[axis].degree + 1;
    for (size_t span = 0; span < spans; span++) {
        if (spl_spend(ctx, 32 * (double)self.width)) {
            return spl_failure(ctx);
        }
        if (rows_coincide(&self, first[span], order)) {
            out->of_span[span] = NO_STRIP;
            continue;
        }
        if (span == 0 || out->of_span[span - 1] == NO_STRIP || !knot_is_smooth(&self, first + span - 1, order)) {
            out->ranges[out->count++].low = cells->breaks[axis][span];
        }
        out->of_span[span] = out->count - 1;
        out->ranges[out->count - 1].high = cells->breaks[axis][span + 1];
    }
    return SPL_OK;
}

typedef struct layout {
    spl_cells cells;
    strips strips[2];
} layout;

static spl_status tile_cell(spl_context *ctx, const spl_surface *surface, size_t cell, spl_tiler *tiler) {
    const layout *self = surface->data;
    size_t spans[2];
    spl_cells_position(&self->cells, cell, spans);
    size_t row = self->strips[0].of_span[spans[0]], column = self->strips[1].of_span[spans[1]];
    if (row == NO_STRIP || column == NO_STRIP) {
        return SPL_OK;
    }
    double *room = SPL_NEW(ctx, double, self->cells.size);
    if (!room) {
        return spl_failure(ctx);
    }
    spl_piece piece;
    spl_cells_extract(&self->cells, cell, room, &piece.patch);
    spl_piece_in_place(surface, row * self->strips[1].count + column, &piece);
    return spl_tile_piece(ctx, tiler, &piece);
}

static spl_status make_charts(spl_context *ctx, const strips *along, spl_surface *surface) {
    surface->chart_count = along[0].count * along[1].count;
    spl_polygon *charts = SPL_NEW(ctx, spl_polygon, surface->chart_count);
    spl_uv *corners = SPL_NEW(ctx, spl_uv, 4 * surface->chart_count);
    if (!charts || !corners) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < surface->chart_count; i++) {
        spl_interval u = along[0].ranges[i / along[1].count], v = along[1].ranges[i % along[1].count];
        charts[i] = spl_rectangle(spl_surface_stretch(surface, (double[]){u.low, v.low}),
                                  spl_surface_stretch(surface, (double[]){u.high, v.high}), corners + 4 * i);
    }
    surface->charts = charts;
    return SPL_OK;
}

spl_status spl_surface_of_tensor(spl_context *ctx, const spl_tensor *spline, spl_surface *surface) {
    layout *self = SPL_NEW(ctx, layout, 1);
    if (!self || spl_cells_plan(ctx, spline, surface->origin, &self->cells) ||
        find_strips(ctx, surface, &self->cells, 0, &self->strips[0]) ||
        find_strips(ctx, surface, &self->cells, 1, &self->strips[1])) {
        return spl_failure(ctx);
    }
    surface->part_count = self->cells.count;
    surface->part_work = 4 * spl_cells_work(&self->cells);
    surface->data = self;
    surface->tile_part = tile_cell;
    return make_charts(ctx, self->strips, surface);
}
