/* The shape of a product, and the way to its kernels. */
#include "algebra/product.h"

#include "algebra/align.h"

static spl_status polynomial_product(spl_context *ctx, const spl_tensor *a, const spl_tensor *b,
                                     const spl_bilinear *coordinates, spl_tensor *out) {
    spl_product_job job = {.factor = {a, b}, .coordinates = coordinates};
    spl_tensor result = {.axes = a->axes, .dimension = (int)coordinates->count};
    double planning = 0;
    for (int i = 0; i < a->axes; i++) {
        spl_product_axis *axis = &job.axis[i];
        *axis = (spl_product_axis){.factor = {&a->axis[i], &b->axis[i]}};
        int degree = a->axis[i].degree + b->axis[i].degree;
        if (spl_joint_breaks(ctx, &a->axis[i], &b->axis[i], degree, &axis->breaks, &axis->break_count,
                             &result.axis[i])) {
            return spl_failure(ctx);
        }
        planning += (double)result.axis[i].count * 3 * (degree + 2) * (degree + 2);
    }
    double terms = (double)coordinates->starts[coordinates->count] / (double)coordinates->count;
    if (spl_tensor_admit(ctx, &result, 4 * terms + planning / spl_tensor_size(&result))) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < a->axes; i++) {
        if (spl_axis_from_breaks(ctx, result.axis[i].degree, job.axis[i].breaks, job.axis[i].break_count,
                                 &result.axis[i])) {
            return spl_failure(ctx);
        }
    }
    result.points = job.out = SPL_NEW(ctx, double, (size_t)spl_tensor_size(&result));
    if (!job.out || (a->axes == 1 ? spl_multiply_curves : spl_multiply_nets)(ctx, &job)) {
        return spl_failure(ctx);
    }
    *out = result;
    return SPL_OK;
}

spl_status spl_bilinear_product(spl_context *ctx, const spl_tensor *a, const spl_tensor *b,
                                const spl_bilinear *coordinates, spl_tensor *out) {
    if (!a->weights && !b->weights) {
        return polynomial_product(ctx, a, b, coordinates, out)
                   ? spl_failure(ctx)
                   : spl_require_finite(ctx, out->points, (size_t)spl_tensor_size(out));
    }
    spl_tensor left = *a, right = *b, product;
    if (spl_tame_weights(ctx, &left) || spl_tensor_homogenize(ctx, &left, &left) || spl_tame_weights(ctx, &right) ||
        spl_tensor_homogenize(ctx, &right, &right) || polynomial_product(ctx, &left, &right, coordinates, &product)) {
        return spl_failure(ctx);
    }
    return spl_tensor_project(ctx, &product, out);
}
