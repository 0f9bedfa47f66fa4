/* Sampling a composition on grids, and interpolating the samples. Nothing here is trusted: compose/certify.c checks. */
#include "compose/fit.h"

#include "compose/assemble.h"
#include "spline/tensor.h"

#include <math.h>

static double grid_size(const spl_numbers *grid, int variables) {
    double size = 1;
    for (int l = 0; l < variables; l++) {
        size *= (double)grid[l].count;
    }
    return size;
}

static spl_status sample_grid(spl_context *ctx, const spl_tensor *spline, const spl_numbers *grid, spl_values *out) {
    spl_evaluate_options options = {.grid = grid, .extrapolate = true};
    return spl_evaluate(ctx, &(spl_spline){.tensor = *spline}, &options, out);
}

static spl_status sample_argument(spl_context *ctx, const spl_composition *self, int axis, const spl_numbers *grid,
                                  double *at) {
    const spl_argument *argument = &self->arguments[axis];
    spl_mark mark = spl_take_mark(ctx);
    spl_values values;
    if (sample_grid(ctx, &argument->cells.spline, grid, &values)) {
        return spl_failure(ctx);
    }
    /* Along a jump of the outer spline, rounding must not pick the side. */
    spl_interval range = {-INFINITY, INFINITY};
    if (argument->settled) {
        range = spl_outer_span(self->outer, axis, argument->span);
        range.high = nextafter(range.high, -INFINITY);
    }
    for (size_t i = 0; i < values.count; i++) {
        double value = values.points[i] < range.low ? range.low : values.points[i];
        at[i * (size_t)self->axes + (size_t)axis] = value > range.high ? range.high : value;
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

static spl_status sample_composition(spl_context *ctx, const spl_composition *self, const spl_numbers *grid,
                                     spl_values *out) {
    double count = grid_size(grid, self->variables);
    if (spl_admit(ctx, count * self->given->dimension, count * spl_cells_work(self->outer))) {
        return spl_failure(ctx);
    }
    double *at = spl_allocate(ctx, (size_t)count, self->axes * sizeof(double));
    for (int axis = 0; axis < self->axes; axis++) {
        if (!at || sample_argument(ctx, self, axis, grid, at)) {
            return spl_failure(ctx);
        }
    }
    spl_evaluate_options options = {.at = at, .count = (size_t)count, .extrapolate = true};
    return spl_evaluate(ctx, &(spl_spline){.tensor = *self->given}, &options, out);
}

/* Points in a grid from one value of a variable to the next. */
static size_t grid_stride(const spl_numbers *grid, int variables, int variable) {
    return (size_t)grid_size(grid + variable + 1, variables - variable - 1);
}

/* ---- Continuity */

enum {
    STENCIL = 3,     /* samples on each side of a line */
    LEAST_PROBES = 8 /* along a line, per variable */
};
#define STEP 1e-4 /* between those samples, as a share of the span */

static spl_status probe_sites(spl_context *ctx, const spl_partition *grid, int variable, spl_numbers *out) {
    size_t spans = grid->spans[variable], each = 2 + LEAST_PROBES / spans;
    double *sites = SPL_NEW(ctx, double, spans *each);
    for (size_t i = 0; sites && i < spans * each; i++) {
        const spl_grid_line *ends = grid->lines[variable] + i / each;
        sites[i] = spl_interval_at((spl_interval){ends[0].at, ends[1].at}, ((double)(i % each) + 0.382) / (double)each);
    }
    *out = (spl_numbers){sites, spans * each};
    return sites ? SPL_OK : spl_failure(ctx);
}

/* Each side's parabola through its samples gives the value and slope at the line. `sides` has those samples, nearest
 * first and `step` numbers apart. A fault that the tolerance hides does not count. */
static int continuity_at(const double *samples, size_t step, int dimension, const double *lengths, double tolerance) {
    double jump = 0, kink = 0, speed = 0, shorter = fmin(lengths[0], lengths[1]);
    for (int c = 0; c < dimension; c++) {
        double value[2], slope[2];
        for (int side = 0; side < 2; side++) {
            const double *y = samples + side * STENCIL * step + c;
            value[side] = 3 * (y[0] - y[step]) + y[2 * step];
            slope[side] = (2.5 * (y[step] - y[0]) - 1.5 * (y[2 * step] - y[step])) / STEP * (shorter / lengths[side]);
        }
        jump = fmax(jump, fabs(value[0] - value[1]));
        kink = fmax(kink, fabs(slope[0] + slope[1]));
        speed = fmax(speed, fabs(slope[0]) + fabs(slope[1]));
    }
    if (jump > fmax(tolerance / 8, 1e-8 * speed)) {
        return -1;
    }
    return kink > fmax(tolerance / 16, 1e-5 * speed) ? 0 : 1;
}

static spl_status measure_line(spl_context *ctx, const spl_composition *self, double tolerance,
                               const spl_numbers *probes, int variable, spl_grid_line *line) {
    double lengths[] = {line->at - line[-1].at, line[1].at - line->at}, stencil[2 * STENCIL];
    for (int j = 0; j < STENCIL; j++) {
        stencil[j] = line->at - (j + 1) * STEP * lengths[0];
        stencil[STENCIL + j] = line->at + (j + 1) * STEP * lengths[1];
    }
    spl_numbers grid[SPL_MAX_AXES];
    memcpy(grid, probes, sizeof grid);
    grid[variable] = (spl_numbers){stencil, 2 * STENCIL};
    spl_mark mark = spl_take_mark(ctx);
    spl_values values;
    if (sample_composition(ctx, self, grid, &values)) {
        return spl_failure(ctx);
    }
    size_t dimension = (size_t)values.dimension, step = grid_stride(grid, self->variables, variable) * dimension;
    int least = 1;
    for (size_t slab = 0; slab < values.count * dimension; slab += 2 * STENCIL * step) {
        for (size_t i = slab; i < slab + step; i += dimension) {
            int here = continuity_at(values.points + i, step, values.dimension, lengths, tolerance);
            least = here < least ? here : least;
        }
    }
    line->continuity = least > line->continuity ? least : line->continuity;
    spl_release(ctx, mark);
    return spl_poll(ctx);
}

spl_status spl_measure_continuity(spl_context *ctx, const spl_composition *self, double tolerance,
                                  spl_partition *grid) {
    spl_numbers probes[SPL_MAX_AXES] = {0};
    for (int l = 0; l < grid->variables; l++) {
        if (probe_sites(ctx, grid, l, &probes[l])) {
            return spl_failure(ctx);
        }
    }
    for (int l = 0; l < grid->variables; l++) {
        for (spl_grid_line *line = grid->lines[l] + 1; line < grid->lines[l] + grid->spans[l]; line++) {
            line->continuity = line->crossed < line->continuity ? line->crossed : line->continuity;
            if (line->continuity < 1 && measure_line(ctx, self, tolerance, probes, l, line)) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}

/* ---- Interpolation */

/* The two that meet at a jump move a little into their own spans. */
static spl_status greville_sites(spl_context *ctx, const spl_axis *axis, spl_numbers *out) {
    double *sites = SPL_NEW(ctx, double, axis->count);
    for (size_t i = 0; sites && i < axis->count; i++) {
        const double *knots = axis->knots + i + 1, last = knots[axis->degree - 1];
        double sum = 0;
        for (int j = 1; j < axis->degree; j++) {
            sum += knots[j] - knots[0];
        }
        sites[i] = knots[0] + sum / axis->degree;
        if (sum == 0 && i > 0 && i + 1 < axis->count && (knots[-1] == last || knots[axis->degree] == last)) {
            double moved = last + 1e-3 * ((knots[-1] - last) + (knots[axis->degree] - last));
            sites[i] = knots[-1] < last ? fmin(moved, nextafter(last, -INFINITY)) : moved;
        }
    }
    *out = (spl_numbers){sites, axis->count};
    return sites ? SPL_OK : spl_failure(ctx);
}

static spl_status interpolate(spl_context *ctx, const spl_composition *self, const spl_numbers *sites,
                              spl_tensor *fit) {
    size_t size = (size_t)spl_tensor_size(fit);
    double *points = SPL_NEW(ctx, double, size);
    spl_mark mark = spl_take_mark(ctx);
    spl_equations equations[SPL_MAX_AXES] = {0};
    for (int l = 0; l < fit->axes; l++) {
        equations[l].unknowns = fit->axis[l].count;
        if (!points || spl_band_values(ctx, &fit->axis[l], sites[l], &equations[l].band)) {
            return spl_failure(ctx);
        }
    }
    spl_values values;
    if (!points || sample_composition(ctx, self, sites, &values) ||
        spl_bands_solve(ctx, fit->axes, equations, fit->dimension, values.points, &fit->points)) {
        return spl_failure(ctx);
    }
    fit->points = memcpy(points, fit->points, size * sizeof *points);
    spl_release(ctx, mark);
    return spl_require_finite(ctx, points, size);
}

/* With the other variables at their sites, only this one's spans cause an error. */
static spl_status sample_errors(spl_context *ctx, const spl_composition *self, const spl_tensor *fit,
                                const spl_numbers *sites, int variable, double share, double *errors) {
    spl_mark mark = spl_take_mark(ctx);
    const spl_axis *axis = &fit->axis[variable];
    double *between = SPL_NEW(ctx, double, axis->count);
    if (!between) {
        return spl_failure(ctx);
    }
    size_t spans = 0;
    for (const double *knot = axis->knots; knot < axis->knots + axis->count; knot++) {
        between[spans] = spl_interval_at((spl_interval){knot[0], knot[1]}, share);
        spans += knot[0] < knot[1];
    }
    spl_numbers grid[SPL_MAX_AXES];
    memcpy(grid, sites, sizeof grid);
    grid[variable] = (spl_numbers){between, spans};
    spl_values wanted, got;
    if (sample_composition(ctx, self, grid, &wanted) || sample_grid(ctx, fit, grid, &got)) {
        return spl_failure(ctx);
    }
    size_t stride = grid_stride(grid, fit->axes, variable), dimension = (size_t)fit->dimension;
    for (size_t run = 0, span = 0; run < wanted.count / stride; run++, span = span + 1 < spans ? span + 1 : 0) {
        double *error = &errors[span];
        for (size_t i = run * stride; i < (run + 1) * stride; i++) {
            double square = 0;
            for (size_t c = i * dimension; c < (i + 1) * dimension; c++) {
                square += (wanted.points[c] - got.points[c]) * (wanted.points[c] - got.points[c]);
            }
            *error = square > *error * *error ? sqrt(square) : *error;
        }
        if (spl_spend(ctx, (double)(stride * dimension))) {
            return spl_failure(ctx);
        }
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

spl_status spl_fit(spl_context *ctx, const spl_composition *self, spl_tensor *fit, const spl_span_values *errors) {
    static const double shares[] = {0.5, 0.15, 0.85};
    spl_numbers sites[SPL_MAX_AXES] = {0};
    for (int l = 0; l < fit->axes; l++) {
        if (greville_sites(ctx, &fit->axis[l], &sites[l])) {
            return spl_failure(ctx);
        }
    }
    if (interpolate(ctx, self, sites, fit)) {
        return spl_failure(ctx);
    }
    for (int l = 0; l < fit->axes; l++) {
        /* With about one site per span, the error peaks in the middle. */
        size_t tries = 2 * fit->axis[l].count < 3 * spl_axis_span_count(&fit->axis[l]) ? 1 : 3;
        for (size_t k = 0; k < tries; k++) {
            if (sample_errors(ctx, self, fit, sites, l, shares[k], errors->values[l])) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}
