/* Degree elevation: the product with a constant 1 of the added degree, whose windows collapse into one band. */
#include "algebra/align.h"
#include "algebra/windows.h"

enum {
    STRETCH_BREAKS = 256,
};

/* A mesh row may belong to an earlier piece than the new point, but is then zero before that point's piece. */
static void collapse_window(const spl_windows *plan, size_t window, size_t first, double *row) {
    const spl_band *mesh = &plan->mesh[0];
    size_t width = (size_t)mesh->width;
    memset(row, 0, width * sizeof *row);
    for (size_t t = plan->windows.starts[window]; t < plan->windows.starts[window + 1]; t++) {
        const spl_term *term = &plan->windows.terms[t];
        size_t shift = first - mesh->first[term->index[0]];
        for (size_t k = shift; k < width; k++) {
            row[k - shift] += term->weight * mesh->weights[term->index[0] * width + k];
        }
    }
}

static spl_status elevation_band(spl_context *ctx, const spl_product_axis *axis, size_t rows, spl_band *out) {
    const spl_axis *old = axis->factor[0];
    if (spl_band_allocate(ctx, rows, old->degree + 1, out)) {
        return spl_failure(ctx);
    }
    size_t row = 0, starting_breaks = axis->break_count - 1;
    for (size_t begin = 0; begin < starting_breaks; begin += STRETCH_BREAKS) {
        size_t end = begin + STRETCH_BREAKS < starting_breaks ? begin + STRETCH_BREAKS : starting_breaks, window = 0;
        spl_mark mark = spl_take_mark(ctx);
        spl_windows plan;
        if (spl_plan_windows(ctx, axis, begin, end, &plan)) {
            return spl_failure(ctx);
        }
        for (size_t k = begin; k < end; k++) {
            size_t first = spl_axis_span(old, axis->breaks[k].value) - (size_t)old->degree;
            for (int copy = 0; copy < axis->breaks[k].multiplicity; copy++, row++) {
                out->first[row] = first;
                collapse_window(&plan, window++, first, out->weights + row * (size_t)out->width);
            }
        }
        spl_windows_free(ctx, &plan);
        spl_release(ctx, mark);
    }
    return SPL_OK;
}

static spl_status elevate_axis(spl_context *ctx, const spl_axis *old, int by, spl_axis *raised, spl_band *band) {
    spl_axis constant;
    spl_product_axis axis = {.factor = {old, &constant}};
    if (spl_axis_bezier(ctx, by, spl_axis_domain(old), &constant) ||
        spl_joint_breaks(ctx, old, &constant, old->degree + by, &axis.breaks, &axis.break_count, raised) ||
        spl_axis_from_breaks(ctx, raised->degree, axis.breaks, axis.break_count, raised)) {
        return spl_failure(ctx);
    }
    return elevation_band(ctx, &axis, raised->count, band);
}

spl_status spl_elevate(spl_context *ctx, const spl_tensor *spline, const int *by, spl_tensor *out) {
    bool raised[SPL_MAX_AXES] = {0};
    for (int i = 0; i < spline->axes; i++) {
        if (by[i] < 0) {
            return SPL_REFUSE(ctx, "out_of_range", SPL_TEXT("/by/%d", i), "a degree cannot be raised by %d", by[i]);
        }
        if (spl_admit_degree(ctx, (double)spline->axis[i].degree + by[i])) {
            return spl_failure(ctx);
        }
        raised[i] = by[i] > 0;
    }
    spl_tensor source;
    if (spl_restrict_axes(ctx, spline, raised, NULL, &source)) {
        return spl_failure(ctx);
    }
    spl_tensor result = source;
    double work = 0;
    for (int i = 0; i < source.axes; i++) {
        int order = source.axis[i].degree + 1;
        result.axis[i].count += (size_t)by[i] * spl_axis_span_count(&source.axis[i]);
        work += raised[i] ? order * (source.axes == 1 ? 10.0 * order : 1) : 0;
    }
    if (spl_tensor_admit(ctx, &result, work)) {
        return spl_failure(ctx);
    }
    spl_band bands[SPL_MAX_AXES] = {0};
    for (int i = 0; i < source.axes; i++) {
        if (raised[i] && elevate_axis(ctx, &source.axis[i], by[i], &result.axis[i], &bands[i])) {
            return spl_failure(ctx);
        }
    }
    if (spl_tensor_apply(ctx, &source, bands, &result)) {
        return spl_failure(ctx);
    }
    *out = result;
    return SPL_OK;
}
