/* Products of splines, whatever their coordinates mean. */
#ifndef SPL_ALGEBRA_PRODUCT_H
#define SPL_ALGEBRA_PRODUCT_H

#include "algebra/windows.h"

/* A product of points of dimensions a and b. If `rational`, they are homogeneous, and so is the product. */
spl_status spl_coordinate_map(spl_context *ctx, int a, int b, spl_product product, bool rational, spl_bilinear *out);

/* Checks the dimensions and scales of a sum. NULL scales become 1 and 1. */
spl_status spl_check_sum(spl_context *ctx, int a, int b, const double **scales);

/* A sum of rational points, as a map of the homogeneous ones. */
spl_status spl_fraction_sum_map(spl_context *ctx, int dimension, const double *scales, spl_bilinear *out);

/* The spline whose coordinates are a bilinear map of those of two aligned splines. If either is rational, the map takes
 * and gives homogeneous points. */
spl_status spl_bilinear_product(spl_context *ctx, const spl_tensor *a, const spl_tensor *b,
                                const spl_bilinear *coordinates, spl_tensor *out);

/* What its two kernels get. */
typedef struct spl_product_job {
    const spl_tensor *factor[2];
    const spl_bilinear *coordinates;
    spl_product_axis axis[SPL_MAX_AXES];
    double *out;
} spl_product_job;

spl_status spl_multiply_curves(spl_context *ctx, const spl_product_job *job);
spl_status spl_multiply_nets(spl_context *ctx, const spl_product_job *job);

#endif
