/* Runs a scheme from the constant splines up, with one visit per lane. A derivative of order k repeats the last k steps
 * with the slopes of the areas in place of the areas, from the same partial results. */
#include "dms/visits.h"

#include "evaluate/lanes.h"

/* Visits that share a scheme. Spare lanes repeat the first. */
typedef struct group {
    const spl_dms_work *work;
    const spl_scheme *scheme;
    const spl_visit *visits[SPL_LANES];
    size_t count;

    spl_vector *knots;                         /* [knot][2] */
    spl_vector *areas, *slopes[2];             /* per line */
    spl_vector *sides;                         /* per line: positive if the site lies to its left */
    spl_vector *scales, *values, *derivatives; /* per spline */
    spl_vector *points;                        /* [point][coordinate of a block] */
} group;

static const double *knot_of(const group *self, int lane, int knot) {
    int count = self->work->spline->degree + 1;
    return spl_cloud(self->work->spline, self->visits[lane]->triangle, knot / count) + 2 * (knot % count);
}

static void gather_geometry(const group *self) {
    const spl_dms *spline = self->work->spline;
    size_t cloud = 2 * (size_t)(spline->degree + 1), offsets[SPL_LANES];
    for (int corner = 0; corner < 3; corner++) {
        SPL_UNROLL
        for (int lane = 0; lane < SPL_LANES; lane++) {
            offsets[lane] = spline->triangles[3 * (size_t)self->visits[lane]->triangle + corner] * cloud;
        }
        spl_gather_run(spline->knots, offsets, cloud, self->knots + corner * cloud);
    }
    SPL_UNROLL
    for (int lane = 0; lane < SPL_LANES; lane++) {
        offsets[lane] = self->work->plan->triangles[self->visits[lane]->plan].scales;
    }
    spl_gather_run(self->work->plan->scales.items, offsets, self->scheme->count, self->scales);
}

/* Takes the lanes that are not sure one by one, exactly. */
static void settle_line(const group *self, size_t k, spl_mask sure) {
    spl_knot_line line = self->scheme->lines[k];
    for (int lane = 0; (size_t)lane < self->count; lane++) {
        if (!sure[lane]) {
            const double *from = knot_of(self, lane, line.from), *to = knot_of(self, lane, line.to);
            const spl_site *site = &self->work->sites[self->visits[lane]->parameter];
            const double *at = self->work->batch->at + 2 * (size_t)self->visits[lane]->parameter;
            double area = spl_area(from, to, at), side = area;
            if (area == 0 || at[0] != site->anchor[0] || at[1] != site->anchor[1]) {
                side = spl_site_is_left(self->work->spline, site, from, to) ? 1 : -1;
            }
            self->areas[k][lane] = area;
            self->sides[k][lane] = side;
        }
    }
}

static void measure_lines(const group *self) {
    spl_vector x = {0}, y = {0}, doubt = {0};
    SPL_UNROLL
    for (int lane = 0; lane < SPL_LANES; lane++) {
        size_t parameter = self->visits[lane]->parameter;
        const double *at = self->work->batch->at + 2 * parameter, *anchor = self->work->sites[parameter].anchor;
        x[lane] = at[0];
        y[lane] = at[1];
        doubt[lane] = at[0] == anchor[0] && at[1] == anchor[1] ? 0 : INFINITY;
    }
    const spl_knot_line *lines = self->scheme->lines;
    spl_vector *knots = self->knots, *areas = self->areas, *sides = self->sides;
    SPL_UNROLL
    for (size_t k = 0, count = self->scheme->line_count; k < count; k++) {
        const spl_vector *from = knots + 2 * (size_t)lines[k].from, *to = knots + 2 * (size_t)lines[k].to;
        spl_vector product = (to[0] - from[0]) * (y - from[1]), area = product - (to[1] - from[1]) * (x - from[0]);
        spl_vector least = SPL_CANCELLATION * spl_magnitude(product) + doubt;
        areas[k] = sides[k] = area;
        if (!spl_all_greater(spl_magnitude(area), least)) {
            settle_line(self, k, spl_magnitude(area) > least);
        }
    }
}

static void measure_slopes(const group *self) {
    for (size_t k = 0; k < self->scheme->line_count; k++) {
        spl_knot_line line = self->scheme->lines[k];
        const spl_vector *from = self->knots + 2 * line.from, *to = self->knots + 2 * line.to;
        self->slopes[0][k] = from[1] - to[1];
        self->slopes[1][k] = to[0] - from[0];
    }
}

SPL_INLINE void recur(const group *self, int level, const spl_vector *factors, double times, const spl_vector *below,
                      spl_vector *out) {
    const spl_recurrence *splines = self->scheme->splines;
    const spl_vector *scales = self->scales;
    for (size_t k = self->scheme->starts[level], end = self->scheme->starts[level + 1]; k < end; k++) {
        const uint16_t *sides = splines[k].sides, *children = splines[k].children;
        out[k] = times * scales[k] *
                 (factors[sides[0]] * below[children[0]] - factors[sides[1]] * below[children[1]] +
                  factors[sides[2]] * below[children[2]]);
    }
}

static void find_values(const group *self) {
    const spl_scheme *scheme = self->scheme;
    const spl_vector *signs = self->sides, *scales = self->scales;
    spl_vector *values = self->values;
    int degree = self->work->spline->degree;
    values[scheme->count] = self->derivatives[scheme->count] = spl_splat(0);
    for (size_t k = scheme->starts[degree], end = scheme->count; k < end; k++) {
        const uint16_t *sides = scheme->splines[k].sides;
        spl_mask middle = (spl_mask)signs[sides[1]];
        spl_mask inside =
            (middle ^ (spl_mask)signs[sides[0]]) & (middle ^ (spl_mask)signs[sides[2]]); /* its sign bit */
        values[k] = (spl_vector)((spl_mask)scales[k] & (inside >> 63));
    }
    for (int level = degree - 1; level >= 0; level--) {
        recur(self, level, self->areas, 1, values, values);
    }
}

static const spl_vector *find_derivatives(const group *self, const int *order) {
    const spl_vector *below = self->values;
    for (int level = order[0] + order[1] - 1; level >= 0; level--) {
        const spl_vector *slopes = self->slopes[level >= order[0]];
        recur(self, level, slopes, self->work->spline->degree - level, below, self->derivatives);
        below = self->derivatives;
    }
    return below;
}

/* Adds coordinates `block` to `block + width` of each visit to its parameter. */
SPL_INLINE void add_block(const group *self, const spl_vector *basis, size_t block, size_t width, double *out) {
    const spl_dms *spline = self->work->spline;
    size_t dimension = (size_t)spline->dimension, count = spl_dms_point_count(spline->degree);
    size_t points[SPL_LANES], results[SPL_LANES];
    SPL_UNROLL
    for (int lane = 0; lane < SPL_LANES; lane++) {
        points[lane] = self->visits[lane]->triangle * count * dimension + block;
        results[lane] = self->visits[lane]->parameter * dimension + block;
    }
    spl_vector origin[4], sums[4] = {0};
    spl_gather_run(self->work->origins, results, width, origin);
    if (width == dimension) {
        spl_gather_run(spline->points, points, count * width, self->points);
    }
    for (size_t k = 0; k < count; k++) {
        if (width < dimension) {
            spl_gather_run(spline->points + k * dimension, points, width, self->points + k * width);
        }
        SPL_UNROLL
        for (size_t c = 0; c < width; c++) {
            sums[c] += basis[k] * (self->points[k * width + c] - origin[c]);
        }
    }
    double terms[3 * SPL_LANES];
    spl_store_points(terms, (int)width, sums);
    for (size_t lane = 0; lane < self->count; lane++) {
        SPL_UNROLL
        for (size_t c = 0; c < width; c++) {
            out[results[lane] + c] += terms[lane * width + c];
        }
    }
}

static void add_points(const group *self, const spl_vector *basis, double *out) {
    size_t dimension = (size_t)self->work->spline->dimension, block = 0;
    for (; block + 3 <= dimension; block += 3) {
        add_block(self, basis, block, 3, out);
    }
    if (dimension - block == 2) {
        add_block(self, basis, block, 2, out);
    } else if (dimension - block == 1) {
        add_block(self, basis, block, 1, out);
    }
}

static spl_status sum_group(spl_context *ctx, const group *self) {
    const spl_batch *batch = self->work->batch;
    const spl_dms *spline = self->work->spline;
    double work = 8.0 * (double)(self->scheme->count + self->scheme->starts[1] * (size_t)spline->dimension);
    bool has_slopes = false;
    gather_geometry(self);
    measure_lines(self);
    find_values(self);
    for (size_t k = 0; k < batch->order_count; k++) {
        const int *order = batch->orders + 2 * k;
        if (order[0] + order[1] > 0 && !has_slopes) {
            measure_slopes(self);
            has_slopes = true;
        }
        if (order[0] + order[1] <= spline->degree) {
            add_points(self, find_derivatives(self, order), batch->out[k]);
        }
        if (spl_spend(ctx, work)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status make_room(spl_context *ctx, const spl_dms_work *work, group *self) {
    size_t knots = 3 * (size_t)(work->spline->degree + 1), lines = knots * knots / 2;
    size_t splines = work->plan->most_splines + 1, points = 3 * spl_dms_point_count(work->spline->degree);
    *self = (group){.work = work, .knots = SPL_NEW(ctx, spl_vector, 2 * knots + 4 * lines + 3 * splines + points)};
    if (!self->knots) {
        return spl_failure(ctx);
    }
    self->areas = self->knots + 2 * knots;
    self->sides = self->areas + lines;
    self->slopes[0] = self->sides + lines;
    self->slopes[1] = self->slopes[0] + lines;
    self->scales = self->slopes[1] + lines;
    self->values = self->scales + splines;
    self->derivatives = self->values + splines;
    self->points = self->derivatives + splines;
    return SPL_OK;
}

spl_status SPL_KERNEL(spl_sum_visits)(spl_context *ctx, const spl_dms_work *work) {
    group self;
    if (make_room(ctx, work, &self)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < work->visit_count; i += self.count) {
        const spl_visit *first = work->visits + i;
        self.scheme = &work->plan->schemes[first->scheme];
        self.count = work->visit_count - i < SPL_LANES ? work->visit_count - i : SPL_LANES;
        while (first[self.count - 1].scheme != first->scheme) {
            self.count--;
        }
        SPL_UNROLL
        for (size_t lane = 0; lane < SPL_LANES; lane++) {
            self.visits[lane] = first + (lane < self.count ? lane : 0);
        }
        if (sum_group(ctx, &self)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}
