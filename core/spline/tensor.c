/* The size and extent of a control net. */
#include "spline/tensor.h"

#include <math.h>

size_t spl_tensor_point_count(const spl_tensor *spline) {
    size_t count = 1;
    for (int i = 0; i < spline->axes; i++) {
        count *= spline->axis[i].count;
    }
    return count;
}

double spl_tensor_size(const spl_tensor *spline) {
    double size = spline->dimension;
    for (int i = 0; i < spline->axes; i++) {
        size *= (double)spline->axis[i].count;
    }
    return size;
}

spl_status spl_tensor_admit(spl_context *ctx, const spl_tensor *shape, double work) {
    for (int i = 0; i < shape->axes; i++) {
        if (spl_admit_degree(ctx, shape->axis[i].degree)) {
            return spl_failure(ctx);
        }
    }
    double size = spl_tensor_size(shape);
    if (shape->weights) {
        size += size / shape->dimension;
    }
    return spl_admit(ctx, size, size * work);
}

static spl_interval coordinate_range(const double *coordinates, size_t count, int dimension) {
    spl_interval range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        double value = coordinates[i * (size_t)dimension];
        range.low = value < range.low ? value : range.low;
        range.high = value > range.high ? value : range.high;
    }
    return range;
}

void spl_points_bounds(const double *points, size_t count, int dimension, spl_interval *bounds) {
    for (int c = 0; c < dimension; c++) {
        bounds[c] = coordinate_range(points + c, count, dimension);
    }
}

double spl_points_diagonal(const double *points, size_t count, int dimension) {
    double diagonal = 0;
    for (int c = 0; c < dimension; c++) {
        spl_interval range = coordinate_range(points + c, count, dimension);
        diagonal = hypot(diagonal, range.high - range.low);
    }
    return diagonal;
}
