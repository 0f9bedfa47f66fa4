/* A tensor spline on a grid. Bands sum every axis but the last, once; grid.simd.c sweeps the lines that remain. */
#include "evaluate/tensor.h"

#include "spline/tensor.h"

#include <math.h>

/* The net as the bands take it. */
typedef struct source {
    double *points; /* less the origin, times the weights */
    size_t counts[SPL_MAX_AXES];
    spl_band *bands[SPL_MAX_AXES]; /* per order */
} source;

/* Point by point is cheaper for a curve, and for a grid that is much coarser than the net. */
static bool lines_pay(const spl_tensor *spline, const spl_numbers *grid) {
    int last = spline->axes - 1;
    double scattered = 1, lines = 1;
    for (int axis = 0; axis <= last; axis++) {
        scattered *= (double)grid[axis].count * (spline->axis[axis].degree + 1);
        lines *= (double)(axis < last ? grid[axis].count : spline->axis[axis].count);
    }
    double tables = 16.0 * (double)grid[last].count * (spline->axis[last].degree + 1);
    return last > 0 && scattered > 4 * (double)spl_tensor_point_count(spline) + 12 * lines + tables + 1000;
}

/* Moves each coordinate that keeps far from zero next to it, which saves the digits of derivatives. Between x and 2x
 * the subtraction is exact. */
static spl_status shift_points(spl_context *ctx, spl_lines *lines, source *net) {
    const spl_tensor *spline = &lines->net->spline;
    size_t count = spl_tensor_point_count(spline), dimension = (size_t)spline->dimension;
    spl_interval *bounds = SPL_NEW(ctx, spl_interval, dimension);
    double *origin = SPL_NEW(ctx, double, dimension);
    net->points = SPL_NEW(ctx, double, count *dimension);
    if (!bounds || !origin || !net->points) {
        return spl_failure(ctx);
    }
    spl_points_bounds(spline->points, count, spline->dimension, bounds);
    for (size_t c = 0; c < dimension; c++) {
        double low = bounds[c].low, high = bounds[c].high;
        origin[c] = high - low <= fmin(fabs(low), fabs(high)) ? low : 0;
    }
    for (size_t i = 0; i < count; i++) {
        double weight = spline->weights ? spline->weights[i] : 1;
        for (size_t c = 0; c < dimension; c++) {
            net->points[i * dimension + c] = (spline->points[i * dimension + c] - origin[c]) * weight;
        }
        if (spl_spend(ctx, 4.0 * (double)dimension)) {
            return spl_failure(ctx);
        }
    }
    lines->origin = origin;
    return SPL_OK;
}

static spl_status make_bands(spl_context *ctx, const spl_lines *lines, const spl_numbers *grid, source *net) {
    for (int axis = 0; axis < lines->net->spline.axes; axis++) {
        int highest = lines->terms.highest[axis];
        net->counts[axis] = lines->net->spline.axis[axis].count;
        net->bands[axis] = SPL_NEW(ctx, spl_band, (size_t)highest + 1);
        if (!net->bands[axis] ||
            SPL_DISPATCH(ctx, spl_basis_bands)(ctx, lines->net, axis, grid[axis], highest, net->bands[axis])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* Terms that differ on the last axis only have the same lines. */
static size_t first_with_same_lines(const spl_terms *terms, size_t axes, size_t term) {
    size_t other = 0;
    while (memcmp(terms->orders + other * axes, terms->orders + term * axes, (axes - 1) * sizeof(int)) != 0) {
        other++;
    }
    return other;
}

static spl_status sum_leading_axes(spl_context *ctx, spl_lines *lines, const source *net) {
    const spl_tensor *spline = &lines->net->spline;
    size_t axes = (size_t)spline->axes;
    spl_line_term *out = lines->term = SPL_NEW_ZEROED(ctx, spl_line_term, lines->terms.count);
    if (!out) {
        return spl_failure(ctx);
    }
    for (size_t term = 0; term < lines->terms.count; term++) {
        size_t same = first_with_same_lines(&lines->terms, axes, term);
        spl_band bands[SPL_MAX_AXES] = {0};
        for (size_t axis = 0; axis + 1 < axes; axis++) {
            bands[axis] = net->bands[axis][lines->terms.orders[term * axes + axis]];
        }
        if (same < term) {
            out[term] = out[same];
        } else if (spl_bands_apply(ctx, spline->axes, net->counts, spline->dimension, bands, net->points,
                                   &out[term].points) ||
                   (spline->weights &&
                    spl_bands_apply(ctx, spline->axes, net->counts, 1, bands, spline->weights, &out[term].weights))) {
            return spl_failure(ctx);
        }
        if (spl_spend(ctx, 10.0 * (double)same)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status tabulate_last_axis(spl_context *ctx, spl_lines *lines, const source *net) {
    int last = lines->net->spline.axes - 1;
    const spl_band *bands = net->bands[last];
    size_t columns = bands->rows, pitch = columns + SPL_MAX_LANES, width = (size_t)bands->width;
    size_t rows = (size_t)(lines->terms.highest[last] + 1) * width;
    size_t *first = SPL_NEW(ctx, size_t, pitch);
    uint8_t *shared = SPL_NEW(ctx, uint8_t, pitch);
    double *basis = spl_allocate(ctx, pitch, rows * sizeof(double));
    if (!first || !shared || !basis) {
        return spl_failure(ctx);
    }
    for (size_t i = pitch; i-- > 0;) {
        size_t column = i % columns;
        first[i] = i / columns * net->counts[last] + bands->first[column];
        shared[i] = i + 1 < pitch && first[i] == first[i + 1] ? shared[i + 1] + (shared[i + 1] < SPL_MAX_LANES) : 1;
        for (int order = 0; order <= lines->terms.highest[last]; order++) {
            for (size_t j = 0; j < width; j++) {
                basis[(order * width + j) * pitch + i] = bands[order].weights[column * width + j];
            }
        }
        if (spl_spend(ctx, 10.0 * (double)rows)) {
            return spl_failure(ctx);
        }
    }
    lines->columns = columns;
    lines->first = first;
    lines->shared = shared;
    for (size_t term = 0; term < lines->terms.count; term++) {
        lines->term[term].basis = basis + (size_t)lines->terms.orders[term * (size_t)(last + 1) + last] * width * pitch;
    }
    return SPL_OK;
}

spl_status spl_plan_lines(spl_context *ctx, const spl_sampler *sampler, const spl_numbers *grid, const int *orders,
                          size_t order_count, const spl_grid **out) {
    const spl_net *net = sampler->data;
    const spl_tensor *spline = &net->spline;
    *out = NULL;
    if (!lines_pay(spline, grid)) {
        return SPL_OK;
    }
    spl_lines *lines = SPL_NEW(ctx, spl_lines, 1);
    source prepared;
    if (!lines) {
        return spl_failure(ctx);
    }
    *lines = (spl_lines){.grid.sample = SPL_DISPATCH(ctx, spl_sample_lines), .net = net};
    if (spl_terms_plan(ctx, spline, orders, order_count, &lines->terms) || shift_points(ctx, lines, &prepared) ||
        make_bands(ctx, lines, grid, &prepared) || sum_leading_axes(ctx, lines, &prepared) ||
        tabulate_last_axis(ctx, lines, &prepared)) {
        return spl_failure(ctx);
    }
    double row = (double)lines->terms.count * (spline->axis[spline->axes - 1].degree + 1);
    lines->grid.work = (spline->dimension + 1) * (row + spl_finish_work(&lines->terms));
    *out = &lines->grid;
    return SPL_OK;
}
