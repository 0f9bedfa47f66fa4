#include "mesh/strips.h"

/* The sine of the largest kink that is no crease. */
#define SMOOTH_KINK 1e-6

/* Where the speed changes more, a side that crossed the knot at a slant would zigzag over the surface. */
#define MOST_SPEED_RATIO 16

/* A tube's tolerance is at most this share of its girth, but is lowered by no more than the factor. */
#define GIRTH_SHARE 0.03
#define MOST_LOWERING 1024

enum {
    SPEED_COLUMNS = 16, /* at most so many are looked at */
};

/* The control net seen along one axis. */
typedef struct net {
    const spl_tensor *spline;
    size_t step, across, width; /* points from row to row, from column to column, and in a row */
    double scale, weld;
} net;

static net net_along(const spl_surface *surface, const spl_tensor *spline, int axis) {
    size_t columns = spline->axis[1].count;
    return (net){
        spline,       axis == 0 ? columns : 1, axis == 0 ? 1 : columns, spline->axis[1 - axis].count, surface->scale,
        surface->weld};
}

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

/* About how fast the surface moves along the axis within a span, from the control points of its derivative. */
static double span_speed(const net *self, const spl_axis *axis, size_t first_row) {
    size_t degree = (size_t)axis->degree, skip = (self->width + SPEED_COLUMNS - 1) / SPEED_COLUMNS;
    double speed = 0;
    for (size_t row = first_row; row < first_row + degree; row++) {
        for (size_t column = 0; column < self->width; column += skip) {
            size_t point = row * self->step + column * self->across;
            double length = xyz_length(leg(self, point, point + self->step));
            speed += length / (axis->knots[row + degree + 1] - axis->knots[row + 1]);
        }
    }
    return speed;
}

spl_status spl_strips_find(spl_context *ctx, const spl_surface *surface, const spl_cells *cells, int axis,
                           spl_strips *out) {
    const spl_tensor *spline = &cells->spline;
    size_t spans = cells->spans[axis];
    net self = net_along(surface, spline, axis);
    *out = (spl_strips){0, SPL_NEW(ctx, spl_interval, spans), SPL_NEW(ctx, size_t, spans)};
    if (!out->ranges || !out->of_span) {
        return spl_failure(ctx);
    }
    const size_t *first = cells->first[axis];
    size_t order = (size_t)spline->axis[axis].degree + 1;
    spl_interval speeds = {0, 0}; /* within the last strip */
    for (size_t span = 0; span < spans; span++) {
        if (spl_spend(ctx, 32 * (double)self.width)) {
            return spl_failure(ctx);
        }
        if (rows_coincide(&self, first[span], order)) {
            out->of_span[span] = SPL_NO_STRIP;
            continue;
        }
        double speed = span_speed(&self, &spline->axis[axis], first[span]);
        speeds = (spl_interval){spl_lesser(speeds.low, speed), spl_greater(speeds.high, speed)};
        if (span == 0 || speeds.high > MOST_SPEED_RATIO * speeds.low || out->of_span[span - 1] == SPL_NO_STRIP ||
            !knot_is_smooth(&self, first + span - 1, order)) {
            speeds = (spl_interval){speed, speed};
            out->ranges[out->count++].low = cells->breaks[axis][span];
        }
        out->of_span[span] = out->count - 1;
        out->ranges[out->count - 1].high = cells->breaks[axis][span + 1];
    }
    return SPL_OK;
}

/* The length of the longest column of the net, or any length above `enough`. */
static double girth_of(const net *self, size_t rows, double enough) {
    double girth = 0;
    for (size_t column = 0; column < self->width && girth <= enough; column++) {
        double length = 0;
        for (size_t row = 1, point = column * self->across; row < rows && length <= enough;
             row++, point += self->step) {
            length += xyz_length(leg(self, point, point + self->step));
        }
        girth = spl_greater(girth, length);
    }
    return girth;
}

spl_status spl_surface_fit_tube(spl_context *ctx, const spl_cells *cells, spl_surface *surface) {
    double least = spl_greater(surface->tolerance / MOST_LOWERING, 64 * surface->weld);
    for (int axis = 0; axis < 2; axis++) {
        net self = net_along(surface, &cells->spline, axis);
        double wanted = GIRTH_SHARE * girth_of(&self, cells->spline.axis[axis].count, surface->tolerance / GIRTH_SHARE);
        spl_seams seams = {0};
        if (wanted < surface->tolerance && spl_cells_seams(ctx, cells, &seams)) {
            return spl_failure(ctx);
        }
        if (seams.closed[axis]) {
            surface->tolerance = spl_lesser(surface->tolerance, spl_greater(wanted, least));
        }
    }
    return SPL_OK;
}
