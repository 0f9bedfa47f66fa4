/* The plan for one axis of a product: Chen, Riesenfeld and Cohen, Sliding Windows Algorithm for B-spline
 * Multiplication, Algorithms 2 and 4. Every weight in it is convex. */
#ifndef SPL_ALGEBRA_WINDOWS_H
#define SPL_ALGEBRA_WINDOWS_H

#include "runtime/list.h"
#include "spline/axis.h"
#include "spline/band.h"

/* weight · (entry index[0] of the first factor) · (entry index[1] of the second). */
typedef struct spl_term {
    uint32_t index[2];
    double weight;
} spl_term;

/* A bilinear map: output j is the sum of terms starts[j] to starts[j + 1] - 1. */
typedef struct spl_bilinear {
    size_t count;
    const size_t *starts;
    const spl_term *terms;
} spl_bilinear;

typedef struct spl_product_axis {
    const spl_axis *factor[2]; /* aligned */
    spl_break *breaks;
    size_t break_count;
} spl_product_axis;

/* The meshes turn each factor's points into blossom values, and the windows pair those into the product's points. */
typedef struct spl_windows {
    spl_band mesh[2];
    spl_bilinear windows;
    spl_list storage[4];
} spl_windows;

/* Plans the points whose B-splines start at breaks `begin` to `end` - 1. No B-spline starts at the last break. */
spl_status spl_plan_windows(spl_context *ctx, const spl_product_axis *axis, size_t begin, size_t end, spl_windows *out);
void spl_windows_free(spl_context *ctx, spl_windows *plan);

#endif
