/* Rational simplices as polynomial ones, one dimension higher. */
#include "simplex/blossom.h"
#include "simplex/polynomial.h"
#include "spline/tensor.h"

spl_status spl_simplex_homogenize(spl_context *ctx, const spl_simplex *spline, spl_simplex *out) {
    double *points = NULL;
    if (spl_homogenize(ctx, spline->points, spline->weights, spl_simplex_point_count(spline), spline->dimension,
                       &points)) {
        return spl_failure(ctx);
    }
    *out = *spline;
    out->dimension++;
    out->points = points;
    out->weights = NULL;
    return SPL_OK;
}

spl_status spl_simplex_lift(spl_context *ctx, const spl_simplex *spline, bool rational, spl_simplex *out) {
    spl_simplex bezier = {spline->variables, spline->degree, .domain = spline->domain};
    spl_convert_stats stats = {SPL_CONVERT_AUTOMATIC, 0};
    *out = *spline;
    if (rational && spl_simplex_homogenize(ctx, out, out)) {
        return spl_failure(ctx);
    }
    return out->knots ? spl_polynomial_convert(ctx, out, &bezier, &stats, out) : SPL_OK;
}

spl_status spl_simplex_tame_weights(spl_context *ctx, spl_simplex *spline) {
    spl_tensor list = {.axes = 1, .axis = {{.count = spl_simplex_point_count(spline)}}, .weights = spline->weights};
    spl_status status = spl_tame_weights(ctx, &list);
    spline->weights = list.weights;
    return status;
}

spl_status spl_simplex_translate(spl_context *ctx, const spl_simplex *spline, const double *origin, spl_simplex *out) {
    size_t size = spl_simplex_size(spline), dimension = (size_t)spline->dimension;
    double *points = SPL_NEW(ctx, double, size);
    if (!points) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < size; i += dimension) {
        for (size_t c = 0; c < dimension; c++) {
            points[i + c] = spline->points[i + c] - origin[c];
        }
    }
    *out = *spline;
    out->points = points;
    return SPL_OK;
}

/* The point of a scalar polynomial that is least once multiplied by `sign`. */
static size_t least_point(const spl_simplex *weights, double sign) {
    size_t least = 0;
    for (size_t i = 1, count = spl_simplex_point_count(weights); i < count; i++) {
        least = sign * weights->points[i] < sign * weights->points[least] ? i : least;
    }
    return least;
}

/* A polynomial's value at the parameter that a point of a higher degree approaches. */
static spl_status value_near(spl_context *ctx, const spl_simplex *scalar, int degree, size_t point, double *value) {
    int index[SPL_MAX_CORNERS] = {degree};
    for (size_t i = 0; i < point; i++) {
        spl_index_next(index, scalar->variables);
    }
    double coordinates[SPL_MAX_CORNERS];
    for (int j = 0; j <= scalar->variables; j++) {
        coordinates[j] = degree > 0 ? (double)index[j] / degree : 0;
    }
    spl_basis basis;
    spl_level level = {scalar->degree, spl_duplicate(ctx, scalar->points, spl_simplex_size(scalar), sizeof(double)),
                       NULL};
    if (!level.points || spl_basis_of(ctx, scalar, &basis)) {
        return spl_failure(ctx);
    }
    while (level.degree > 0) {
        if (spl_blossom_step(ctx, &basis, &level, coordinates, &level)) {
            return spl_failure(ctx);
        }
    }
    *value = level.points[0];
    return SPL_OK;
}

/* Whether the weights have one sign in some degree. It fails on finding that they have not in any. */
static spl_status try_degree(spl_context *ctx, const spl_simplex *weights, int degree, bool *enough) {
    spl_mark mark = spl_take_mark(ctx);
    spl_simplex raised;
    if (spl_polynomial_elevate(ctx, weights, degree, &raised)) {
        return spl_failure(ctx);
    }
    double sign = weights->points[0] < 0 ? -1 : 1, value = sign;
    size_t least = least_point(&raised, sign);
    *enough = sign * raised.points[least] > 0;
    if (!*enough && weights->knots) {
        return SPL_REFUSE(ctx, "weight_not_positive", "/knots",
                          "on these knots a weight would not be positive; choose knots nearer the domain");
    }
    if (!*enough && value_near(ctx, weights, degree, least, &value)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return sign * value > 0 ? SPL_OK
                            : SPL_REFUSE(ctx, "denominator_vanishes", "",
                                         "the denominator is zero somewhere in the result's domain");
}

/* The lowest degree in which the weights have one sign, by doubling and then bisection. */
static spl_status find_degree(spl_context *ctx, const spl_simplex *homogeneous, int *degree) {
    spl_simplex weights;
    if (spl_polynomial_select(ctx, homogeneous, homogeneous->dimension - 1, 1, &weights)) {
        return spl_failure(ctx);
    }
    int most = ctx->limits.max_degree, too_low = weights.degree - 1, sufficient = most + 1;
    while (too_low + 1 < sufficient) {
        int doubled = 2 * too_low + 2 - weights.degree;
        int trial = sufficient <= most ? (too_low + sufficient) / 2 : doubled < most ? doubled : most;
        bool enough = false;
        if (try_degree(ctx, &weights, trial, &enough)) {
            return spl_failure(ctx);
        }
        sufficient = enough ? trial : sufficient;
        too_low = enough ? too_low : trial;
    }
    *degree = sufficient;
    return sufficient <= most ? SPL_OK
                              : SPL_REFUSE(ctx, "weight_not_positive", "",
                                           "the denominator comes so near zero that a weight is still not positive at "
                                           "degree %d, the limit",
                                           most);
}

spl_status spl_simplex_finish(spl_context *ctx, const spl_simplex *polynomial, bool rational, spl_simplex *out) {
    *out = *polynomial;
    spl_status status = spl_require_finite(ctx, out->points, spl_simplex_size(out));
    if (status || !rational) {
        return status;
    }
    int degree = 0;
    double *points = NULL, *weights = NULL;
    if (find_degree(ctx, out, &degree) || spl_polynomial_elevate(ctx, out, degree, out) ||
        (out->points[out->dimension - 1] < 0 && spl_polynomial_add(ctx, out, out, (double[]){-1, 0}, out)) ||
        spl_project(ctx, out->points, spl_simplex_point_count(out), out->dimension - 1, &points, &weights)) {
        return spl_failure(ctx);
    }
    out->dimension--;
    out->points = points;
    out->weights = weights;
    return SPL_OK;
}

spl_status spl_simplex_bezier(spl_context *ctx, const spl_simplex *spline, spl_simplex *out) {
    return spl_simplex_elevate(ctx, spline, 0, out);
}

spl_status spl_simplex_elevate(spl_context *ctx, const spl_simplex *spline, int by, spl_simplex *out) {
    if (by < 0) {
        return SPL_REFUSE(ctx, "out_of_range", "/by", "a degree cannot be raised by %d", by);
    }
    if (by == 0 && !spline->knots) {
        *out = *spline;
        return SPL_OK;
    }
    bool rational = spline->weights;
    spl_simplex net;
    if (spl_admit_degree(ctx, (double)spline->degree + by) || spl_simplex_lift(ctx, spline, rational, &net) ||
        spl_polynomial_elevate(ctx, &net, net.degree + by, &net)) {
        return spl_failure(ctx);
    }
    return spl_simplex_finish(ctx, &net, rational, out);
}
