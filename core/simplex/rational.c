/* Rational simplices as polynomial ones, one dimension higher. */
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

/* Whether all of a scalar polynomial's points have the sign of the first. */
static bool has_one_sign(const spl_simplex *weights) {
    const double *w = weights->points;
    size_t count = spl_simplex_point_count(weights), i = 1;
    while (i < count && (w[0] > 0 ? w[i] > 0 : w[i] < 0)) {
        i++;
    }
    return w[0] != 0 && i == count;
}

/* The corners are values, which no elevation changes. */
static bool corners_agree(const spl_simplex *weights) {
    size_t count = spl_simplex_point_count(weights);
    bool agree = true;
    for (int later = 0; later <= weights->variables; later++) {
        double corner = weights->points[count - (size_t)spl_net_count(later, weights->degree)];
        agree &= corner != 0 && (corner > 0) == (weights->points[0] > 0);
    }
    return agree;
}

/* The lowest degree in which the weights have one sign. */
static spl_status find_degree(spl_context *ctx, const spl_simplex *homogeneous, int *degree) {
    spl_mark mark = spl_take_mark(ctx);
    spl_simplex weights;
    if (spl_polynomial_select(ctx, homogeneous, homogeneous->dimension - 1, 1, &weights)) {
        return spl_failure(ctx);
    }
    while (!has_one_sign(&weights)) {
        if (weights.knots) {
            return SPL_REFUSE(ctx, "weight_not_positive", "/knots",
                              "on these knots a weight would not be positive; choose knots nearer the domain");
        }
        if (!corners_agree(&weights)) {
            return SPL_REFUSE(ctx, "weight_not_positive", "",
                              "the denominator is zero somewhere in the result's domain");
        }
        /* All the degrees that are tried stay in memory. */
        double tried = spl_net_count(weights.variables + 1, weights.degree + 1);
        if (weights.degree >= ctx->limits.max_degree || tried > (double)ctx->limits.max_result) {
            return SPL_REFUSE(
                ctx, "weight_not_positive", "",
                "the denominator is zero in the result's domain, or so near it that a weight is still not "
                "positive at degree %d",
                weights.degree);
        }
        if (spl_polynomial_elevate(ctx, &weights, weights.degree + 1, &weights)) {
            return spl_failure(ctx);
        }
    }
    *degree = weights.degree;
    spl_release(ctx, mark);
    return SPL_OK;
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
