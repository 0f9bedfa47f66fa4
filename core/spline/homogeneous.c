/* Rational splines as polynomial ones, one dimension higher. */
#include "runtime/parallel.h"
#include "spline/project.h"
#include "spline/tensor.h"

#include <math.h>
#include <stdlib.h>

typedef struct lifting {
    const double *points, *weights;
    size_t dimension;
    double *homogeneous;
} lifting;

SPL_INLINE void lift_points(const lifting *job, size_t dimension, size_t begin, size_t end) {
    for (size_t i = begin; i < end; i++) {
        double weight = job->weights ? job->weights[i] : 1;
        const double *restrict point = job->points + i * dimension;
        double *restrict lifted = job->homogeneous + i * (dimension + 1);
        SPL_UNROLL
        for (size_t c = 0; c < dimension; c++) {
            lifted[c] = weight * point[c];
        }
        lifted[dimension] = weight;
    }
}

static spl_status lift_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    (void)ctx;
    const lifting *job = data;
    if (job->dimension == 3) {
        lift_points(job, 3, begin, end);
    } else {
        lift_points(job, job->dimension, begin, end);
    }
    return SPL_OK;
}

spl_status spl_homogenize(spl_context *ctx, const double *points, const double *weights, size_t count, int dimension,
                          double **homogeneous) {
    lifting job = {points, weights, (size_t)dimension, spl_allocate(ctx, count, (dimension + 1) * sizeof(double))};
    *homogeneous = job.homogeneous;
    return job.homogeneous ? spl_parallel_for(ctx, count, 4.0 * (dimension + 1), lift_range, &job) : spl_failure(ctx);
}

typedef struct projection {
    const double *homogeneous;
    size_t dimension;
    double *points, *weights;
} projection;

static spl_status project_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const projection *job = data;
    size_t dimension = job->dimension;
    if (!SPL_DISPATCH(ctx, spl_divide_by_weights)(job->homogeneous + begin * (dimension + 1), end - begin, dimension,
                                                  job->points + begin * dimension, job->weights + begin)) {
        return SPL_REFUSE(ctx, "result_overflow", "",
                          "a weight of the result is not between 2.2e-308 and 1.8e308; scale the weights towards 1");
    }
    return spl_require_finite(ctx, job->points + begin * dimension, (end - begin) * dimension);
}

spl_status spl_project(spl_context *ctx, const double *homogeneous, size_t count, int dimension, double **points,
                       double **weights) {
    *points = spl_allocate(ctx, count, dimension * sizeof(double));
    *weights = *points ? SPL_NEW(ctx, double, count) : NULL;
    projection job = {homogeneous, (size_t)dimension, *points, *weights};
    return *weights ? spl_parallel_for(ctx, count, 10.0 * (dimension + 1), project_range, &job) : spl_failure(ctx);
}

spl_status spl_tensor_homogenize(spl_context *ctx, const spl_tensor *spline, spl_tensor *out) {
    double *points = NULL;
    if (spl_homogenize(ctx, spline->points, spline->weights, spl_tensor_point_count(spline), spline->dimension,
                       &points)) {
        return spl_failure(ctx);
    }
    *out = *spline;
    out->dimension++;
    out->points = points;
    out->weights = NULL;
    return SPL_OK;
}

spl_status spl_tensor_project(spl_context *ctx, const spl_tensor *homogeneous, spl_tensor *out) {
    double *points = NULL, *weights = NULL;
    if (spl_project(ctx, homogeneous->points, spl_tensor_point_count(homogeneous), homogeneous->dimension - 1, &points,
                    &weights)) {
        return spl_failure(ctx);
    }
    *out = *homogeneous;
    out->dimension--;
    out->points = points;
    out->weights = weights;
    return SPL_OK;
}

spl_status spl_tame_weights(spl_context *ctx, spl_tensor *spline) {
    if (!spline->weights || abs(ilogb(spline->weights[0])) < 16) {
        return SPL_OK;
    }
    size_t count = spl_tensor_point_count(spline);
    spl_interval range;
    spl_points_bounds(spline->weights, count, 1, &range);
    int exponent = (ilogb(range.low) + ilogb(range.high)) / 2;
    double *weights = SPL_NEW(ctx, double, count);
    if (!weights) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        weights[i] = ldexp(spline->weights[i], -exponent);
    }
    spline->weights = weights;
    return SPL_OK;
}

spl_status spl_require_even_weights(spl_context *ctx, const spl_tensor *spline, double ratio, const char *pointer) {
    spl_interval range = {1, 1};
    if (spline->weights) {
        spl_points_bounds(spline->weights, spl_tensor_point_count(spline), 1, &range);
    }
    if (range.high / ratio > range.low) {
        return SPL_REFUSE(ctx, "weights_too_uneven", pointer,
                          "the weights run from %s to %s, but their ratio may be at most %g", SPL_NUMBER(range.low),
                          SPL_NUMBER(range.high), ratio);
    }
    return SPL_OK;
}
