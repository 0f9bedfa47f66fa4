/* Sliding windows along one axis. Here the plan is the cost, so each stretch of the curve is planned, used and dropped
 * while it is in the cache. */
#include "algebra/product.h"
#include "runtime/parallel.h"

enum {
    STRETCH_BREAKS = 256,
};

typedef struct stretches {
    const spl_product_job *job;
    size_t *first_rows; /* per stretch */
} stretches;

static inline double pair_window(const spl_term *terms, const spl_term *end, const double *a, size_t a_stride,
                                 const double *b, size_t b_stride) {
    double sum = 0;
    for (; terms < end; terms++) {
        sum += terms->weight * a[terms->index[0] * a_stride] * b[terms->index[1] * b_stride];
    }
    return sum;
}

/* Adds one pair of coordinates to one coordinate of the product, or with `overwrite` starts it. */
static void slide(const spl_product_job *job, const spl_bilinear *windows, double *const *meshes, spl_term coordinate,
                  bool overwrite, double *out) {
    const double *a = meshes[0] + coordinate.index[0], *b = meshes[1] + coordinate.index[1];
    size_t a_stride = (size_t)job->factor[0]->dimension, b_stride = (size_t)job->factor[1]->dimension;
    size_t out_stride = job->coordinates->count;
    const spl_term *terms = windows->terms;
    for (size_t j = 0; j < windows->count; j++, out += out_stride) {
        double sum = coordinate.weight *
                     pair_window(terms + windows->starts[j], terms + windows->starts[j + 1], a, a_stride, b, b_stride);
        *out = overwrite ? sum : *out + sum;
    }
}

static spl_status multiply_stretch(spl_context *ctx, const spl_product_job *job, size_t begin, size_t end,
                                   double *out) {
    spl_windows plan;
    if (spl_plan_windows(ctx, &job->axis[0], begin, end, &plan)) {
        return spl_failure(ctx);
    }
    double *meshes[2];
    for (int f = 0; f < 2; f++) {
        const spl_tensor *factor = job->factor[f];
        spl_shape shape = {1, factor->axis[0].count, (size_t)factor->dimension};
        meshes[f] = spl_allocate(ctx, plan.mesh[f].rows, shape.inner * sizeof(double));
        if (!meshes[f] || spl_band_apply(ctx, &plan.mesh[f], factor->points, shape, meshes[f])) {
            return spl_failure(ctx);
        }
    }
    const spl_bilinear *coordinates = job->coordinates;
    for (size_t c = 0; c < coordinates->count; c++) {
        for (size_t t = coordinates->starts[c]; t < coordinates->starts[c + 1]; t++) {
            slide(job, &plan.windows, meshes, coordinates->terms[t], t == coordinates->starts[c], out + c);
            if (spl_spend(ctx, 2.0 * (double)plan.windows.starts[plan.windows.count])) {
                return spl_failure(ctx);
            }
        }
    }
    spl_windows_free(ctx, &plan);
    return SPL_OK;
}

static spl_status multiply_stretches(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const stretches *self = data;
    const spl_product_job *job = self->job;
    size_t starting_breaks = job->axis[0].break_count - 1;
    for (size_t s = begin; s < end; s++) {
        size_t from = s * STRETCH_BREAKS, to = from + STRETCH_BREAKS;
        if (multiply_stretch(ctx, job, from, to < starting_breaks ? to : starting_breaks,
                             job->out + self->first_rows[s] * job->coordinates->count)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_multiply_curves(spl_context *ctx, const spl_product_job *job) {
    const spl_product_axis *axis = &job->axis[0];
    size_t starting_breaks = axis->break_count - 1, count = (starting_breaks + STRETCH_BREAKS - 1) / STRETCH_BREAKS;
    stretches self = {job, SPL_NEW(ctx, size_t, count)};
    if (!self.first_rows) {
        return spl_failure(ctx);
    }
    for (size_t k = 0, row = 0; k < starting_breaks; row += (size_t)axis->breaks[k++].multiplicity) {
        if (k % STRETCH_BREAKS == 0) {
            self.first_rows[k / STRETCH_BREAKS] = row;
        }
    }
    return spl_parallel_for(ctx, count, SPL_TASK_WORK, multiply_stretches, &self);
}
