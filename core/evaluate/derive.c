/* The plain formulas serve wherever the derivatives stand clear of the noise of the spline's shortest span. Elsewhere
 * they get a second chance against the span at hand, and what is still in doubt is taken as a limit. A grid rounds
 * relative to the whole net, which beside a pole is not good enough, so its doubts are first sampled point by point. */
#include "evaluate/derive.h"

#include "evaluate/geometry.h"
#include "evaluate/limit.h"

#include <math.h>

enum {
    MOST_ORDERS = 5
};

typedef struct method {
    bool (*plain)(const spl_jets *jets, double *out);
    spl_status (*limit)(spl_context *ctx, const spl_sampler *sampler, const double *at, double *out);
    size_t width;       /* numbers per parameter */
    double grid_margin; /* times the noise that a grid's derivatives must reach, to keep about ten digits */
} method;

static method method_for(const spl_context *ctx, const spl_sampler *sampler, spl_quantity quantity) {
    size_t variables = (size_t)sampler->variables;
    if (quantity == SPL_TANGENTS) {
        return (method){SPL_DISPATCH(ctx, spl_plain_tangents), spl_limit_tangents,
                        variables * (size_t)sampler->dimension, 1e4};
    }
    if (quantity == SPL_NORMALS) {
        return (method){SPL_DISPATCH(ctx, spl_plain_normals), spl_limit_normal, 3, 1e4};
    }
    return (method){SPL_DISPATCH(ctx, spl_plain_curvature), spl_limit_curvature, variables == 1 ? 1 : 3, 2e6};
}

/* The parameters at which a formula has given up. */
typedef struct doubts {
    size_t count;
    size_t *places;
    double *at;
} doubts;

static spl_status list_doubts(spl_context *ctx, const spl_samples *samples, size_t width, const double *results,
                              doubts *out) {
    size_t variables = (size_t)samples->parameters->sampler->variables;
    *out = (doubts){0, SPL_NEW(ctx, size_t, samples->count), SPL_NEW(ctx, double, samples->count *variables)};
    if (!out->places || !out->at) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < samples->count; i++) {
        if (isnan(results[i * width])) {
            const double *at = NULL;
            double *to = out->at + out->count * variables;
            if (spl_parameters_read(ctx, samples->parameters, samples->begin + i, 1, to, &at)) {
                return spl_failure(ctx);
            }
            memmove(to, at, variables * sizeof *to);
            out->places[out->count++] = i;
        }
    }
    return SPL_OK;
}

static spl_status sample_again(spl_context *ctx, const spl_samples *samples, const doubts *listed) {
    const spl_sampler *sampler = samples->parameters->sampler;
    size_t dimension = (size_t)sampler->dimension;
    double *again[MOST_ORDERS] = {0};
    for (size_t k = 0; k < samples->order_count; k++) {
        again[k] = SPL_NEW(ctx, double, listed->count *dimension);
        if (!again[k]) {
            return spl_failure(ctx);
        }
    }
    if (sampler->sample(ctx, sampler,
                        &(spl_batch){listed->at, listed->count, samples->orders, samples->order_count, again, NULL})) {
        return spl_failure(ctx);
    }
    for (size_t k = 0; k < samples->order_count; k++) {
        for (size_t i = 0; i < listed->count; i++) {
            memcpy(samples->derivatives[k] + listed->places[i] * dimension, again[k] + i * dimension,
                   dimension * sizeof(double));
        }
    }
    return SPL_OK;
}

static spl_status settle(spl_context *ctx, const spl_samples *samples, const method *way, size_t place,
                         const double *at, double *out) {
    const spl_sampler *sampler = samples->parameters->sampler;
    double noise[] = {sampler->noise[0], sampler->noise[1]}, steps[2], *derivatives[MOST_ORDERS];
    if (sampler->stride) {
        sampler->stride(sampler, at, steps);
        for (int v = 0; v < sampler->variables && v < 2; v++) {
            noise[v] = fmin(noise[v], 3 * sampler->point_noise / fabs(steps[v]));
        }
    }
    for (size_t k = 0; k < samples->order_count; k++) {
        derivatives[k] = samples->derivatives[k] + place * (size_t)sampler->dimension;
    }
    if (way->plain(&(spl_jets){1, sampler->variables, sampler->dimension, noise, derivatives}, out)) {
        return spl_spend(ctx, 100.0 * sampler->dimension);
    }
    return way->limit(ctx, sampler, at, out);
}

spl_status spl_derive(spl_context *ctx, const spl_samples *samples, spl_quantity quantity, double *out) {
    const spl_sampler *sampler = samples->parameters->sampler;
    method way = method_for(ctx, sampler, quantity);
    double margin = samples->from_grid ? way.grid_margin : 1,
           noise[] = {margin * sampler->noise[0], margin * sampler->noise[1]};
    if (way.plain(&(spl_jets){samples->count, sampler->variables, sampler->dimension, noise, samples->derivatives},
                  out)) {
        return quantity == SPL_CURVATURE ? spl_require_finite(ctx, out, samples->count * way.width) : SPL_OK;
    }
    spl_mark mark = spl_take_mark(ctx);
    doubts listed;
    if (list_doubts(ctx, samples, way.width, out, &listed) ||
        (samples->from_grid && sample_again(ctx, samples, &listed))) {
        return spl_failure(ctx);
    }
    for (size_t k = 0; k < listed.count; k++) {
        const double *at = listed.at + k * (size_t)sampler->variables;
        if (settle(ctx, samples, &way, listed.places[k], at, out + listed.places[k] * way.width)) {
            return spl_parameters_blame(ctx, samples->parameters, samples->begin + listed.places[k]);
        }
    }
    spl_release(ctx, mark);
    return spl_require_finite(ctx, out, samples->count * way.width);
}
