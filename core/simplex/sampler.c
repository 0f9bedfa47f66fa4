/* The sampler of simplices. A B-patch is converted once, since de Casteljau's algorithm would solve a system for every
 * point of every level. */
#include "simplex/sampler.h"

#include "spline/tensor.h"

#include <math.h>

static bool contains(const spl_sampler *sampler, const double *at) {
    const spl_sampled_simplex *simplex = sampler->data;
    for (int j = 0; j <= sampler->variables; j++) {
        double coordinate = j == 0;
        for (int v = 0; v < sampler->variables; v++) {
            coordinate += simplex->slopes[v][j] * (at[v] - simplex->polynomial.domain[v]);
        }
        if (!(coordinate >= -simplex->slack)) {
            return false;
        }
    }
    return true;
}

static spl_status scaled_derivative(spl_context *ctx, const spl_simplex *polynomial, const int *orders,
                                    spl_simplex *out) {
    if (spl_polynomial_derive(ctx, polynomial, orders, out)) {
        return spl_failure(ctx);
    }
    size_t count = spl_simplex_point_count(out), width = (size_t)out->dimension;
    const double *multinomials = spl_multinomials(ctx, out->variables, out->degree);
    double *points = multinomials ? SPL_NEW(ctx, double, count *width) : NULL;
    if (!points) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t c = 0; c < width; c++) {
            points[i * width + c] = multinomials[i] * out->points[i * width + c];
        }
    }
    out->points = points;
    return spl_spend(ctx, (double)(count * width));
}

static spl_status sample(spl_context *ctx, const spl_sampler *sampler, const spl_batch *batch) {
    if (batch->order_count == 0) {
        return SPL_OK;
    }
    const spl_sampled_simplex *simplex = sampler->data;
    spl_mark mark = spl_take_mark(ctx);
    spl_terms terms;
    spl_simplex *nets = spl_terms_plan(ctx, &simplex->shape, batch->orders, batch->order_count, &terms)
                            ? NULL
                            : SPL_NEW(ctx, spl_simplex, terms.count);
    if (!nets) {
        return spl_failure(ctx);
    }
    for (size_t t = 0; t < terms.count; t++) {
        if (scaled_derivative(ctx, &simplex->polynomial, terms.orders + t * (size_t)sampler->variables, &nets[t])) {
            return spl_failure(ctx);
        }
    }
    spl_status status = SPL_DISPATCH(ctx, spl_sample_simplex)(ctx, simplex, &terms, nets, batch);
    spl_release(ctx, mark);
    return status;
}

/* Per coordinate, a value that can be taken off every point without rounding, and leaves no more than their spread. */
static const double *find_origin(spl_context *ctx, const spl_simplex *spline) {
    spl_interval *bounds = SPL_NEW(ctx, spl_interval, (size_t)spline->dimension);
    double *origin = bounds ? SPL_NEW(ctx, double, (size_t)spline->dimension) : NULL;
    if (origin) {
        spl_points_bounds(spline->points, spl_simplex_point_count(spline), spline->dimension, bounds);
    }
    for (int c = 0; origin && c < spline->dimension; c++) {
        bool far = bounds[c].high - bounds[c].low <= fmin(fabs(bounds[c].low), fabs(bounds[c].high));
        origin[c] = far ? spline->points[c] : 0;
    }
    return origin;
}

spl_status spl_simplex_sampler(spl_context *ctx, const spl_simplex *spline, size_t expected, spl_sampler *out) {
    (void)expected;
    int variables = spline->variables;
    const double *origin = find_origin(ctx, spline);
    spl_sampled_simplex *simplex = origin ? SPL_NEW(ctx, spl_sampled_simplex, 1) : NULL;
    spl_simplex net;
    if (!simplex || spl_simplex_translate(ctx, spline, origin, &net) || spl_simplex_tame_weights(ctx, &net) ||
        spl_simplex_lift(ctx, &net, spline->weights, &simplex->polynomial)) {
        return spl_failure(ctx);
    }
    simplex->origin = origin;
    simplex->shape = (spl_tensor){.axes = variables, .dimension = spline->dimension, .weights = spline->weights};
    spl_frame frame;
    spl_frame_of_corners(variables, spline->domain, &frame);
    simplex->slack = spl_frame_slack(&frame);
    for (int v = 0; v < variables; v++) {
        simplex->shape.axis[v].degree = spline->degree;
        spl_frame_slopes(&frame, v, simplex->slopes[v]);
    }
    *out = (spl_sampler){.variables = variables,
                         .dimension = spline->dimension,
                         .degree = spline->degree,
                         .work = (double)spl_simplex_point_count(spline) * (spline->dimension + 3) + 4 * variables,
                         .data = simplex,
                         .contains = contains,
                         .sample = sample,
                         .fills_box = variables == 1};
    spl_points_bounds(spline->domain, (size_t)variables + 1, variables, out->box);
    return SPL_OK;
}
