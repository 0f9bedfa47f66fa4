/* Sums: on shared axes point by point, and otherwise over the common denominator. */
#include "algebra/align.h"
#include "algebra/product.h"

#include <math.h>

static bool share_denominator(const spl_tensor *a, const spl_tensor *b) {
    bool shared = a->weights && b->weights;
    for (int i = 0; shared && i < a->axes; i++) {
        shared = spl_axis_equal(&a->axis[i], &b->axis[i]);
    }
    for (size_t i = 0, count = spl_tensor_point_count(a); shared && i < count; i++) {
        shared = a->weights[i] == b->weights[i];
    }
    return shared;
}

static spl_status add_points(spl_context *ctx, const spl_tensor *a, const spl_tensor *b, const double *scales,
                             spl_tensor *out) {
    size_t size = (size_t)spl_tensor_size(a);
    double *points = spl_tensor_admit(ctx, a, 2) ? NULL : SPL_NEW(ctx, double, size);
    if (!points) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < size; i++) {
        points[i] = scales[0] * a->points[i] + scales[1] * b->points[i];
    }
    *out = *a;
    out->points = points;
    return spl_require_finite(ctx, points, size);
}

/* a/v + b/w = (a·w + v·b) / (v·w), which is bilinear in the homogeneous points. */
spl_status spl_fraction_sum_map(spl_context *ctx, int dimension, const double *scales, spl_bilinear *out) {
    uint32_t weight = (uint32_t)dimension;
    size_t *starts = SPL_NEW(ctx, size_t, weight + 2);
    spl_term *terms = starts ? SPL_NEW(ctx, spl_term, 2 * weight + 1) : NULL;
    if (!terms) {
        return spl_failure(ctx);
    }
    for (uint32_t c = 0; c < weight; c++) {
        starts[c] = 2 * c;
        terms[2 * c] = (spl_term){{c, weight}, scales[0]};
        terms[2 * c + 1] = (spl_term){{weight, c}, scales[1]};
    }
    starts[weight] = 2 * weight;
    starts[weight + 1] = 2 * weight + 1;
    terms[2 * weight] = (spl_term){{weight, weight}, 1};
    *out = (spl_bilinear){weight + 1, starts, terms};
    return SPL_OK;
}

static spl_status add_fractions(spl_context *ctx, const spl_tensor *a, const spl_tensor *b, const double *scales,
                                spl_tensor *out) {
    spl_bilinear coordinates;
    return spl_fraction_sum_map(ctx, a->dimension, scales, &coordinates)
               ? spl_failure(ctx)
               : spl_bilinear_product(ctx, a, b, &coordinates, out);
}

spl_status spl_check_sum(spl_context *ctx, int a, int b, const double **scales) {
    static const double ones[] = {1, 1};
    *scales = *scales ? *scales : ones;
    if (!isfinite((*scales)[0]) || !isfinite((*scales)[1])) {
        return SPL_REFUSE(ctx, "not_finite", "/scales", "a scale is not a finite number");
    }
    if (a != b) {
        return SPL_REFUSE(ctx, "dimension_mismatch", "/b/points", "a is %d-D and b is %d-D; they must agree", a, b);
    }
    return SPL_OK;
}

spl_status spl_add(spl_context *ctx, const spl_tensor *a, const spl_tensor *b, const double *scales,
                   spl_domain_rule domain, spl_tensor *out) {
    spl_tensor left = *a, right = *b;
    if (spl_check_sum(ctx, a->dimension, b->dimension, &scales) || spl_align(ctx, &left, &right, domain)) {
        return spl_failure(ctx);
    }
    if (left.weights || right.weights) {
        return (share_denominator(&left, &right) ? add_points : add_fractions)(ctx, &left, &right, scales, out);
    }
    return spl_unify(ctx, &left, &right) ? spl_failure(ctx) : add_points(ctx, &left, &right, scales, out);
}
