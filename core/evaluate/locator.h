/* Finds the span of a parameter in constant time, through equal buckets that mostly hold one knot or none. */
#ifndef SPL_EVALUATE_LOCATOR_H
#define SPL_EVALUATE_LOCATOR_H

#include "spline/axis.h"

#define SPL_CROWDED UINT32_MAX

/* The first point that acts below a bucket's knot, and from it on. A bucket with more knots is SPL_CROWDED above its
 * first one. */
typedef struct spl_bucket {
    double knot;
    uint32_t first[2];
} spl_bucket;

typedef struct spl_locator {
    double low, scale, last; /* the bucket of u is (u - low) · scale, cut to [0, last] */
    const spl_bucket *buckets;
} spl_locator;

/* The axis is not periodic. If few parameters are expected, they are left to binary search. */
spl_status spl_locator_make(spl_context *ctx, const spl_axis *axis, size_t expected, spl_locator *out);

#endif
