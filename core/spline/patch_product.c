/* With its binomial coefficients multiplied in, a product in Bernstein form is a convolution. */
#include "spline/patch_product.h"

#include "spline/binomial.h"

enum {
    MAX_TOTAL_DEGREE = 960, /* beyond it the binomial coefficients of all axes together overflow */
};

/* Coefficients times their binomials, and where each would lie in the grid of the sum. */
typedef struct terms {
    size_t count;
    double *values;
    size_t *places;
} terms;

/* The polynomial 1 in the given degrees. */
static spl_status unit_terms(spl_context *ctx, const int *degree, const spl_patch *sum, terms *out) {
    size_t count = 1;
    for (int axis = 0; axis < sum->axes; axis++) {
        count *= (size_t)degree[axis] + 1;
    }
    *out = (terms){1, SPL_NEW(ctx, double, count), SPL_NEW(ctx, size_t, count)};
    if (!out->values || !out->places) {
        return spl_failure(ctx);
    }
    out->values[0] = 1;
    out->places[0] = 0;
    for (int axis = 0; axis < sum->axes; axis++) {
        double row[MAX_TOTAL_DEGREE + 1];
        size_t length = (size_t)degree[axis] + 1;
        spl_binomial_row(degree[axis], row);
        for (size_t i = out->count; i-- > 0;) {
            double value = out->values[i];
            size_t place = out->places[i] * ((size_t)sum->degree[axis] + 1);
            for (size_t j = 0; j < length; j++) {
                out->values[i * length + j] = value * row[j];
                out->places[i * length + j] = place + j;
            }
        }
        out->count *= length;
    }
    return SPL_OK;
}

/* Multiplies `product` by a coordinate, or by 1 in the degrees that it still lacks. */
static spl_status multiply_by(spl_context *ctx, spl_coordinate factor, const int *degree, const spl_patch *sum,
                              terms *product, int *product_degree) {
    terms by;
    double *result = SPL_NEW_ZEROED(ctx, double, spl_patch_point_count(sum));
    if (!result || unit_terms(ctx, degree, sum, &by)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < by.count; i++) {
        double value = by.values[i], *to = result + by.places[i];
        if (factor.patch) {
            value *= factor.patch->points[i * (size_t)spl_patch_width(factor.patch) + (size_t)factor.index];
        }
        for (size_t j = 0; j < product->count; j++) {
            to[product->places[j]] += value * product->values[product->places[j]];
        }
        if (spl_spend(ctx, 2 * (double)product->count)) {
            return spl_failure(ctx);
        }
    }
    for (int axis = 0; axis < sum->axes; axis++) {
        product_degree[axis] += degree[axis];
    }
    if (unit_terms(ctx, product_degree, sum, product)) {
        return spl_failure(ctx);
    }
    product->values = result;
    return SPL_OK;
}

spl_status spl_patch_add_product(spl_context *ctx, double factor, spl_coordinate a, spl_coordinate b,
                                 spl_coordinate sum) {
    const spl_patch *shape = sum.patch;
    int reached[SPL_MAX_AXES] = {0}, lacking[SPL_MAX_AXES] = {0}, total = 0;
    for (int axis = 0; axis < shape->axes; axis++) {
        lacking[axis] = shape->degree[axis] - a.patch->degree[axis] - (b.patch ? b.patch->degree[axis] : 0);
        total += shape->degree[axis];
    }
    if (total > MAX_TOTAL_DEGREE) {
        return SPL_FAIL(ctx, SPL_TOO_LARGE, "result_too_large", "",
                        "this needs a product whose degrees add up to %d; the most is %d", total, MAX_TOTAL_DEGREE);
    }
    spl_mark mark = spl_take_mark(ctx);
    terms product = {1, &factor, (size_t[]){0}}, binomials;
    if (multiply_by(ctx, a, a.patch->degree, shape, &product, reached) ||
        (b.patch && multiply_by(ctx, b, b.patch->degree, shape, &product, reached)) ||
        multiply_by(ctx, (spl_coordinate){0}, lacking, shape, &product, reached) ||
        unit_terms(ctx, shape->degree, shape, &binomials)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < binomials.count; i++) {
        shape->points[i * (size_t)spl_patch_width(shape) + (size_t)sum.index] +=
            product.values[i] / binomials.values[i];
    }
    spl_release(ctx, mark);
    return SPL_OK;
}
