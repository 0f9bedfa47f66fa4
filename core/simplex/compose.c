/* Choosing how to compose with a simplex on either side. */
#include "simplex/compose.h"

#include "compose/assemble.h"
#include "compose/composition.h"
#include "simplex/composition.h"
#include "spline/tensor.h"

#include <math.h>
#include <stdlib.h>

/* How much more than plain evaluation the optimal algorithm may magnify errors, by a bound that is seldom near: when it
 * is asked for, and when it is merely the cheapest. */
#define GROWTH_ON_REQUEST 65536.0
#define GROWTH_BY_CHOICE 32.0

/* The Bézier form of a simplex, or the clamped one of a tensor. Weights are scaled so that they can be multiplied. */
static spl_status normalize(spl_context *ctx, const spl_spline *spline, const char *pointer, spl_spline *out) {
    *out = *spline;
    if (out->type == SPL_TENSOR) {
        return spl_tame_weights(ctx, &out->tensor) ? spl_failure(ctx)
                                                   : spl_tensor_clamp(ctx, &out->tensor, &out->tensor);
    }
    if (spl_simplex_tame_weights(ctx, &out->simplex) || spl_simplex_bezier(ctx, &out->simplex, &out->simplex)) {
        spl_prefix_error(ctx, ctx->error.status == SPL_INVALID ? pointer : "");
        return spl_failure(ctx);
    }
    return SPL_OK;
}

static bool is_simplex(const spl_spline *spline) {
    return spline->type == SPL_SIMPLEX || (spline->tensor.axes == 1 && !spline->tensor.axis[0].periodic &&
                                           spl_axis_span_count(&spline->tensor.axis[0]) == 1);
}

/* A Bézier curve is a simplex whose corners are its middle two knots. */
static spl_simplex as_simplex(const spl_spline *spline) {
    if (spline->type == SPL_SIMPLEX) {
        return spline->simplex;
    }
    const spl_tensor *curve = &spline->tensor;
    int degree = curve->axis[0].degree;
    return (spl_simplex){1,    degree,        curve->dimension, curve->axis[0].knots + degree,
                         NULL, curve->points, curve->weights};
}

static int total_degree(const spl_spline *spline) {
    int total = spline->type == SPL_SIMPLEX ? spline->simplex.degree : 0;
    for (int i = 0; spline->type == SPL_TENSOR && i < spline->tensor.axes; i++) {
        total += spline->tensor.axis[i].degree;
    }
    return total;
}

/* The result's weights are products of `degree` inner ones, so those are centred on 1 if that could overflow. */
static spl_status center_weights(spl_context *ctx, int degree, spl_spline *inner) {
    spl_controls controls = spl_controls_of(inner);
    if (!controls.weights || (abs(ilogb(controls.weights[0])) + 1) * degree < 128) {
        return SPL_OK;
    }
    spl_interval range;
    spl_points_bounds(controls.weights, controls.count, 1, &range);
    double *weights = SPL_NEW(ctx, double, controls.count), center = sqrt(range.low) * sqrt(range.high);
    for (size_t i = 0; weights && i < controls.count; i++) {
        weights[i] = controls.weights[i] / center;
    }
    *(inner->type == SPL_SIMPLEX ? &inner->simplex.weights : &inner->tensor.weights) = weights;
    return weights ? SPL_OK : spl_failure(ctx);
}

static spl_status admit_result(spl_context *ctx, const spl_spline *outer, const spl_spline *inner) {
    double factor = total_degree(outer), numbers = spl_controls_of(outer).dimension;
    if (inner->type == SPL_SIMPLEX) {
        return spl_simplex_admit(ctx, inner->simplex.variables, factor * inner->simplex.degree, numbers, 0);
    }
    for (int i = 0; i < inner->tensor.axes; i++) {
        const spl_axis *axis = &inner->tensor.axis[i];
        numbers *= (double)axis->count + (factor - 1) * axis->degree * (double)spl_axis_span_count(axis);
        if (spl_admit_degree(ctx, factor * axis->degree)) {
            return spl_failure(ctx);
        }
    }
    return spl_admit(ctx, numbers, numbers * factor);
}

/* ---- Both ways take a polynomial outer piece, and give a polynomial spline of the inner one's type. */

static spl_status substitute_factor(spl_context *ctx, const spl_spline *inner, int first, const spl_simplex *factor,
                                    spl_spline *net) {
    spl_controls controls = spl_controls_of(inner);
    size_t corners = (size_t)factor->variables + 1;
    double *points = spl_controls_in(ctx, controls, first, factor->variables, factor->domain);
    if (!points) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; controls.weights && i < controls.count * corners; i++) {
        points[i] *= controls.weights[i / corners];
    }
    spl_spline coordinates = spl_with_points(inner, (int)corners, points);
    return spl_horner(ctx, &coordinates, factor->degree, net);
}

/* A tensor's domain is a product of simplices, one for each axis. */
static spl_status by_products(spl_context *ctx, const spl_spline *outer, const spl_spline *inner, spl_spline *out) {
    spl_controls net = spl_controls_of(outer);
    if (spl_constant_net(ctx, inner, net.points, net.count * (size_t)net.dimension, out)) {
        return spl_failure(ctx);
    }
    if (outer->type == SPL_SIMPLEX) {
        return substitute_factor(ctx, inner, 0, &outer->simplex, out);
    }
    for (int i = 0; i < outer->tensor.axes; i++) {
        const spl_axis *axis = &outer->tensor.axis[i];
        if (substitute_factor(ctx, inner, i, &(spl_simplex){1, axis->degree, .domain = axis->knots + axis->degree},
                              out)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status by_blossoms(spl_context *ctx, const spl_spline *outer, const spl_spline *inner, double growth,
                              spl_compose_stats *stats, spl_spline *out) {
    spl_simplex f = as_simplex(outer), g = as_simplex(inner), result;
    if (spl_compose_by_blossoms(ctx, &f, &g, growth, stats, &result)) {
        return spl_failure(ctx);
    }
    if (inner->type == SPL_SIMPLEX) {
        *out = (spl_spline){SPL_SIMPLEX, .simplex = result};
        return SPL_OK;
    }
    *out = spl_with_points(inner, result.dimension, result.points);
    return spl_axis_bezier(ctx, result.degree, spl_axis_domain(&inner->tensor.axis[0]), &out->tensor.axis[0]);
}

/* The optimal algorithm is chosen only where its fallback would not be far off either. */
static spl_compose_algorithm cheapest(const spl_spline *outer, const spl_spline *inner) {
    if (!is_simplex(outer) || !is_simplex(inner)) {
        return SPL_COMPOSE_PRODUCTS;
    }
    spl_simplex f = as_simplex(outer), g = as_simplex(inner);
    double products = spl_horner_work(&f, &g) * (inner->type == SPL_TENSOR ? 4 : 1);
    double recursive = spl_enumeration_work(&f, &g, SPL_COMPOSE_RECURSIVE);
    double optimal = spl_enumeration_work(&f, &g, SPL_COMPOSE_OPTIMAL);
    if (recursive > 4 * products || recursive > SPL_MOST_ENUMERATION_WORK ||
        (products <= recursive && products <= optimal)) {
        return SPL_COMPOSE_PRODUCTS;
    }
    return optimal < recursive ? SPL_COMPOSE_OPTIMAL : SPL_COMPOSE_RECURSIVE;
}

static spl_status finish(spl_context *ctx, const spl_spline *polynomial, bool rational, spl_spline *out) {
    *out = *polynomial;
    if (out->type == SPL_SIMPLEX) {
        return spl_simplex_finish(ctx, &polynomial->simplex, rational, &out->simplex);
    }
    spl_status status = spl_require_finite(ctx, out->tensor.points, (size_t)spl_tensor_size(&out->tensor));
    return status || !rational ? status : spl_project_refined(ctx, &polynomial->tensor, 0, &out->tensor);
}

static spl_status compose_piece(spl_context *ctx, const spl_spline *piece, const spl_spline *inner,
                                spl_compose_algorithm asked, spl_spline *out, spl_compose_stats *stats) {
    spl_controls net = spl_controls_of(piece);
    bool rational = net.weights || spl_controls_of(inner).weights;
    double *homogeneous = NULL;
    if (admit_result(ctx, piece, inner) ||
        (rational && spl_homogenize(ctx, net.points, net.weights, net.count, net.dimension, &homogeneous))) {
        return spl_failure(ctx);
    }
    spl_spline outer = spl_with_points(piece, net.dimension + rational, rational ? homogeneous : net.points), result;
    bool automatic = asked == SPL_COMPOSE_AUTOMATIC;
    stats->algorithm = automatic ? cheapest(&outer, inner) : asked;
    if (stats->algorithm == SPL_COMPOSE_PRODUCTS
            ? by_products(ctx, &outer, inner, &result)
            : by_blossoms(ctx, &outer, inner, automatic ? GROWTH_BY_CHOICE : GROWTH_ON_REQUEST, stats, &result)) {
        return spl_failure(ctx);
    }
    return finish(ctx, &result, rational, out);
}

static spl_status across_knots(spl_context *ctx, const spl_tensor *outer, const spl_simplex *inner, double tolerance,
                               spl_spline *out, spl_compose_stats *stats) {
    if (tolerance == 0) {
        return SPL_REFUSE(ctx, "crosses_knots", "/inner",
                          "its values cross knots of the outer spline, so no one simplex is the composition; give a "
                          "\"tolerance\", or write the inner spline as a tensor");
    }
    spl_spline result = {.type = SPL_SIMPLEX};
    if (spl_approximate_by_simplex(ctx, outer, inner, tolerance, &result.simplex, &stats->max_error)) {
        return spl_failure(ctx);
    }
    stats->approximated = true;
    *out = result;
    return SPL_OK;
}

static spl_status require_applicable(spl_context *ctx, const spl_spline *outer, const spl_spline *inner,
                                     spl_compose_algorithm algorithm) {
    if ((unsigned)algorithm > SPL_COMPOSE_OPTIMAL) {
        return SPL_REFUSE(ctx, "out_of_range", "/algorithm", "there is no algorithm %d", (int)algorithm);
    }
    if (algorithm > SPL_COMPOSE_PRODUCTS && !(is_simplex(outer) && is_simplex(inner))) {
        return SPL_REFUSE(ctx, "unsupported_algorithm", "/algorithm",
                          "this algorithm takes simplices and Bézier curves, and the %s spline is neither; leave "
                          "\"algorithm\" out",
                          is_simplex(outer) ? "inner" : "outer");
    }
    return SPL_OK;
}

spl_status spl_compose_simplices(spl_context *ctx, const spl_spline *outer, const spl_spline *inner,
                                 const spl_compose_options *options, spl_spline *out, spl_compose_stats *stats) {
    *stats = (spl_compose_stats){.algorithm = SPL_COMPOSE_PRODUCTS, .pieces = 1};
    spl_spline piece = *outer, argument;
    if (require_applicable(ctx, outer, inner, options->algorithm) || normalize(ctx, inner, "/inner", &argument) ||
        spl_confine(ctx, outer, &argument)) {
        return spl_failure(ctx);
    }
    if (!is_simplex(outer)) {
        spl_simplex simplex = as_simplex(&argument);
        if (spl_piece_around_simplex(ctx, &outer->tensor, &simplex, &piece.tensor)) {
            return spl_forgive(ctx, "crosses_knots")
                       ? across_knots(ctx, &outer->tensor, &simplex, options->tolerance, out, stats)
                       : spl_failure(ctx);
        }
    }
    if (normalize(ctx, &piece, "/outer", &piece) || center_weights(ctx, total_degree(&piece), &argument) ||
        compose_piece(ctx, &piece, &argument, options->algorithm, out, stats)) {
        return spl_failure(ctx);
    }
    for (int i = 0; out->type == SPL_TENSOR && i < out->tensor.axes; i++) {
        stats->pieces *= spl_axis_span_count(&out->tensor.axis[i]);
    }
    return SPL_OK;
}
