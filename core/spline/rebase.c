/* The same tensor spline on other axes. */
#include "spline/band.h"
#include "spline/tensor.h"

/* The old point that a row copies, or SIZE_MAX if it mixes several. */
static size_t copied_point(const spl_band *band, size_t row) {
    if (band->rows == 0) {
        return row;
    }
    const double *weights = band->weights + row * (size_t)band->width;
    size_t source = SIZE_MAX;
    for (int k = 0; k < band->width; k++) {
        if (weights[k] != 0) {
            if (weights[k] != 1 || source != SIZE_MAX) {
                return SIZE_MAX;
            }
            source = band->first[row] + (size_t)k;
        }
    }
    return source;
}

typedef struct restoration {
    const spl_tensor *before;
    const spl_band *bands;
    double *points;
} restoration;

/* Multiplying by a weight and dividing again may change a last digit, so points that were only copied are put back. */
static void restore_copies(const restoration *job, int axis, size_t old_index, size_t new_index) {
    size_t dimension = (size_t)job->before->dimension;
    if (axis == job->before->axes) {
        for (size_t c = 0; c < dimension; c++) {
            job->points[new_index * dimension + c] = job->before->points[old_index * dimension + c];
        }
        return;
    }
    size_t old_count = job->before->axis[axis].count;
    size_t new_count = job->bands[axis].rows ? job->bands[axis].rows : old_count;
    for (size_t row = 0; row < new_count; row++) {
        size_t source = copied_point(&job->bands[axis], row);
        if (source != SIZE_MAX) {
            restore_copies(job, axis + 1, old_index * old_count + source, new_index * new_count + row);
        }
    }
}

static spl_status apply_to_array(spl_context *ctx, const spl_tensor *spline, const spl_band *bands, const double *in,
                                 int dimension, const double **out) {
    size_t counts[SPL_MAX_AXES] = {0};
    for (int i = 0; i < spline->axes; i++) {
        counts[i] = spline->axis[i].count;
    }
    return spl_bands_apply(ctx, spline->axes, counts, dimension, bands, in, out);
}

spl_status spl_tensor_apply(spl_context *ctx, const spl_tensor *spline, const spl_band *bands, spl_tensor *out) {
    bool changes = false;
    size_t count = 1;
    for (int i = 0; i < spline->axes; i++) {
        changes |= bands[i].rows > 0;
        count *= bands[i].rows ? bands[i].rows : spline->axis[i].count;
    }
    out->dimension = spline->dimension;
    if (!spline->weights || !changes) {
        out->weights = spline->weights;
        return apply_to_array(ctx, spline, bands, spline->points, spline->dimension, &out->points);
    }
    spl_tensor lifted;
    double *points = NULL, *weights = NULL;
    if (spl_tensor_homogenize(ctx, spline, &lifted) ||
        apply_to_array(ctx, spline, bands, lifted.points, lifted.dimension, &lifted.points) ||
        spl_project(ctx, lifted.points, count, spline->dimension, &points, &weights)) {
        return spl_failure(ctx);
    }
    restore_copies(&(restoration){spline, bands, points}, 0, 0, 0);
    out->points = points;
    out->weights = weights;
    return SPL_OK;
}

static spl_status repeating_band(spl_context *ctx, size_t period, size_t rows, spl_band *out) {
    if (spl_band_allocate(ctx, rows, 1, out)) {
        return spl_failure(ctx);
    }
    for (size_t r = 0; r < rows; r++) {
        out->first[r] = r % period;
        out->weights[r] = 1;
    }
    return SPL_OK;
}

spl_status spl_tensor_continue(spl_context *ctx, const spl_tensor *spline, const size_t *counts, spl_tensor *out) {
    spl_tensor result = *spline;
    spl_band bands[SPL_MAX_AXES] = {0};
    bool any = false;
    for (int i = 0; i < spline->axes; i++) {
        any |= spline->axis[i].periodic;
        result.axis[i].count = spline->axis[i].periodic ? counts[i] : spline->axis[i].count;
    }
    if (any && spl_tensor_admit(ctx, &result, 2)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < spline->axes; i++) {
        const spl_axis *axis = &spline->axis[i];
        if (axis->periodic && (spl_axis_continue(ctx, axis, counts[i], &result.axis[i]) ||
                               repeating_band(ctx, axis->count, counts[i], &bands[i]))) {
            return spl_failure(ctx);
        }
    }
    if (apply_to_array(ctx, spline, bands, spline->points, spline->dimension, &result.points) ||
        (spline->weights && apply_to_array(ctx, spline, bands, spline->weights, 1, &result.weights))) {
        return spl_failure(ctx);
    }
    *out = result;
    return SPL_OK;
}

spl_status spl_tensor_unroll(spl_context *ctx, const spl_tensor *spline, spl_tensor *out) {
    size_t counts[SPL_MAX_AXES] = {0};
    for (int i = 0; i < spline->axes; i++) {
        counts[i] = spline->axis[i].count + (size_t)spline->axis[i].degree;
    }
    return spl_tensor_continue(ctx, spline, counts, out);
}

spl_status spl_tensor_rebase(spl_context *ctx, const spl_tensor *spline, const spl_axis *axes, spl_tensor *out) {
    spl_tensor result = *spline;
    spl_band bands[SPL_MAX_AXES] = {0};
    double work = 0;
    for (int i = 0; i < spline->axes; i++) {
        result.axis[i] = axes[i];
        work += spl_axis_equal(&spline->axis[i], &axes[i]) ? 0 : axes[i].degree + 1;
    }
    if (work > 0 && spl_tensor_admit(ctx, &result, work)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < spline->axes; i++) {
        if (!spl_axis_equal(&spline->axis[i], &axes[i]) &&
            spl_band_refinement(ctx, &spline->axis[i], &axes[i], &bands[i])) {
            return spl_failure(ctx);
        }
    }
    if (spl_tensor_apply(ctx, spline, bands, &result)) {
        return spl_failure(ctx);
    }
    *out = result;
    return SPL_OK;
}

spl_status spl_tensor_clamp(spl_context *ctx, const spl_tensor *spline, spl_tensor *out) {
    spl_tensor unrolled;
    if (spl_tensor_unroll(ctx, spline, &unrolled)) {
        return spl_failure(ctx);
    }
    spl_axis axes[SPL_MAX_AXES];
    for (int i = 0; i < unrolled.axes; i++) {
        const spl_axis *axis = &unrolled.axis[i];
        axes[i] = *axis;
        if (!spl_axis_is_clamped(axis) && spl_axis_restrict(ctx, axis, spl_axis_domain(axis), &axes[i])) {
            return spl_failure(ctx);
        }
    }
    return spl_tensor_rebase(ctx, &unrolled, axes, out);
}
