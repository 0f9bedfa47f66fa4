/* The derivative of a simplex, as a simplex. That of order r of p / w is p_r / w^(r + 1), where
 * p_(r + 1) = p_r' · w - (r + 1) · p_r · w'. So the degree grows with the order, and does not double. */
#include "algebra/product.h"
#include "simplex/polynomial.h"

typedef struct quotient {
    spl_simplex numerator, weight, denominator;
    int power; /* the denominator is this power of the weight */
} quotient;

static spl_status scale(spl_context *ctx, const spl_simplex *a, const spl_simplex *scalar, spl_simplex *out) {
    spl_bilinear coordinates;
    return spl_coordinate_map(ctx, a->dimension, 1, SPL_COMPONENTWISE, false, &coordinates)
               ? spl_failure(ctx)
               : spl_polynomial_product(ctx, a, scalar, &coordinates, out);
}

static spl_status derive_quotient(spl_context *ctx, quotient *q, int variable) {
    int orders[SPL_MAX_AXES] = {0};
    orders[variable] = 1;
    spl_simplex first, second;
    if (spl_polynomial_derive(ctx, &q->numerator, orders, &first) || scale(ctx, &first, &q->weight, &first) ||
        spl_polynomial_derive(ctx, &q->weight, orders, &second) || scale(ctx, &q->numerator, &second, &second) ||
        spl_polynomial_add(ctx, &first, &second, (double[]){1, -q->power}, &q->numerator)) {
        return spl_failure(ctx);
    }
    q->power++;
    return scale(ctx, &q->denominator, &q->weight, &q->denominator);
}

/* The homogeneous simplex of a quotient. */
static spl_status join(spl_context *ctx, const quotient *q, spl_simplex *out) {
    if (spl_polynomial_elevate(ctx, &q->numerator, q->denominator.degree, out)) {
        return spl_failure(ctx);
    }
    size_t count = spl_simplex_point_count(out), dimension = (size_t)out->dimension;
    double *points = spl_allocate(ctx, count, (dimension + 1) * sizeof(double));
    if (!points) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        memcpy(points + i * (dimension + 1), out->points + i * dimension, dimension * sizeof(double));
        points[i * (dimension + 1) + dimension] = q->denominator.points[i];
    }
    out->dimension++;
    out->points = points;
    return SPL_OK;
}

static spl_status derive_rational(spl_context *ctx, const spl_simplex *spline, const int *orders, double total,
                                  spl_simplex *out) {
    int dimension = spline->dimension;
    spl_simplex net;
    quotient q = {.power = 1};
    if (spl_simplex_admit(ctx, spline->variables, (total + 1) * spline->degree, dimension + 1, 0) ||
        spl_simplex_translate(ctx, spline, spline->points, &net) || spl_simplex_tame_weights(ctx, &net) ||
        spl_simplex_lift(ctx, &net, true, &net) || spl_polynomial_select(ctx, &net, 0, dimension, &q.numerator) ||
        spl_polynomial_select(ctx, &net, dimension, 1, &q.weight)) {
        return spl_failure(ctx);
    }
    q.denominator = q.weight;
    for (int v = 0; v < net.variables; v++) {
        for (int order = 0; order < orders[v]; order++) {
            if (derive_quotient(ctx, &q, v)) {
                return spl_failure(ctx);
            }
        }
    }
    return join(ctx, &q, &net) ? spl_failure(ctx) : spl_simplex_finish(ctx, &net, true, out);
}

spl_status spl_simplex_derivative(spl_context *ctx, const spl_simplex *spline, const int *orders, spl_simplex *out) {
    double total = 0;
    for (int v = 0; v < spline->variables; v++) {
        if (orders[v] < 0) {
            return SPL_REFUSE(ctx, "out_of_range", SPL_TEXT("/orders/%d", v), "an order cannot be %d", orders[v]);
        }
        total += orders[v];
    }
    if (total == 0) {
        return spl_simplex_bezier(ctx, spline, out);
    }
    if (spline->weights && spline->degree > 0) {
        return derive_rational(ctx, spline, orders, total, out);
    }
    spl_simplex net = *spline;
    net.weights = NULL; /* those of a constant change nothing */
    double size = (double)spl_simplex_size(&net), steps = total > net.degree ? 0 : total;
    if (spl_admit(ctx, size, 2 * size * steps * net.variables) ||
        (net.knots && spl_simplex_translate(ctx, &net, net.points, &net)) || spl_simplex_lift(ctx, &net, false, &net) ||
        spl_polynomial_derive(ctx, &net, orders, &net)) {
        return spl_failure(ctx);
    }
    return spl_simplex_finish(ctx, &net, false, out);
}
