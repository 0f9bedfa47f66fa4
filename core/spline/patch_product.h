/* Products of patches, for building systems of equations one cell at a time. */
#ifndef SPL_SPLINE_PATCH_PRODUCT_H
#define SPL_SPLINE_PATCH_PRODUCT_H

#include "spline/patch.h"

/* One of the numbers in each point of a patch; in a rational patch, `dimension` picks the weight. */
typedef struct spl_coordinate {
    const spl_patch *patch;
    int index;
} spl_coordinate;

/* sum += factor · a · b. All share their axes and box. The degrees of `sum` are at least those of the product, which is
 * elevated to them. Without `b.patch`, b is 1. */
spl_status spl_patch_add_product(spl_context *ctx, double factor, spl_coordinate a, spl_coordinate b,
                                 spl_coordinate sum);

#endif
