/* Point i of the higher degree n is (i · low[i − 1] + (n − i) · low[i]) / n. Reduction solves that from both ends, in
 * the direction in which it is stable, and only the middle point is left to disagree. */
#include "compose/degree.h"

#include <math.h>
#include <string.h>

static void combine(double a, const double *first, double b, const double *second, size_t count, double *out) {
    for (size_t i = 0; i < count; i++) {
        out[i] = a * first[i] + b * second[i];
    }
}

void spl_patch_elevate(spl_patch *patch, int axis) {
    size_t stride = spl_patch_stride(patch, axis), degree = (size_t)patch->degree[axis] + 1;
    double step = 1 / (double)degree;
    for (size_t slab = spl_patch_size(patch) / (degree * stride); slab-- > 0;) {
        const double *low = patch->points + slab * degree * stride;
        double *high = patch->points + slab * (degree + 1) * stride;
        for (size_t i = degree + 1; i-- > 0;) {
            const double *before = low + (i > 0 ? i - 1 : 0) * stride, *at = low + (i < degree ? i : i - 1) * stride;
            combine((double)i * step, before, (double)(degree - i) * step, at, stride, high + i * stride);
        }
    }
    patch->degree[axis]++;
}

/* Raises `worst` to the mismatch of the middle row, with the points' part squared. */
static void compare_middle(const spl_patch *patch, const double *wanted, const double *before, const double *at,
                           double share, size_t stride, spl_deviation *worst) {
    size_t dimension = (size_t)patch->dimension, width = (size_t)spl_patch_width(patch);
    for (size_t start = 0; start < stride; start += width) {
        double square = 0;
        for (size_t i = start; i < start + width; i++) {
            double miss = wanted[i] - (share * before[i] + (1 - share) * at[i]);
            square += i < start + dimension ? miss * miss : 0;
            worst->weight = i == start + dimension && !(fabs(miss) <= worst->weight) ? fabs(miss) : worst->weight;
        }
        worst->point = square <= worst->point ? worst->point : square;
    }
}

spl_deviation spl_patch_reduce(const spl_patch *patch, int axis, double *room, spl_patch *out) {
    size_t stride = spl_patch_stride(patch, axis), degree = (size_t)patch->degree[axis], middle = degree / 2;
    const double *end = patch->points + spl_patch_size(patch);
    double n = (double)degree, *low = room;
    spl_deviation worst = {0};
    for (const double *high = patch->points; high < end; high += (degree + 1) * stride, low += degree * stride) {
        for (size_t i = 0; i < middle; i++) {
            double scale = 1 / (n - (double)i);
            combine(n * scale, high + i * stride, -(double)i * scale, i > 0 ? low + (i - 1) * stride : high, stride,
                    low + i * stride);
        }
        for (size_t i = degree; i > middle; i--) {
            double scale = 1 / (double)i;
            combine(n * scale, high + i * stride, ((double)i - n) * scale, i < degree ? low + i * stride : high, stride,
                    low + (i - 1) * stride);
        }
        compare_middle(patch, high + middle * stride, low + (middle > 0 ? middle - 1 : 0) * stride,
                       low + middle * stride, (double)middle / n, stride, &worst);
    }
    *out = *patch;
    out->points = room;
    out->degree[axis]--;

    /* The middle Bernstein polynomial stays below 1 / √n. */
    return (spl_deviation){sqrt(worst.point / n), worst.weight / sqrt(n)};
}
