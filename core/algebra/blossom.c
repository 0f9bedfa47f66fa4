/* The blossom of one piece of a tensor spline: a band of one row along each axis. */
#include "spline/band.h"
#include "spline/tensor.h"

#include <math.h>

/* Taking the arguments from the piece outwards extrapolates least, and gives control points back exactly. */
static void order_outwards(double *arguments, int count, double middle) {
    for (int i = 1; i < count; i++) {
        double value = arguments[i];
        int place = i;
        for (; place > 0 && fabs(arguments[place - 1] - middle) > fabs(value - middle); place--) {
            arguments[place] = arguments[place - 1];
        }
        arguments[place] = value;
    }
}

static spl_status blossom_row(spl_context *ctx, int number, const spl_axis *axis, const spl_axis *unrolled,
                              spl_numbers given, const double *at, spl_band *row) {
    if (given.count != (size_t)axis->degree) {
        return SPL_REFUSE(ctx, "wrong_shape", SPL_TEXT("/arguments/%d", number),
                          "axis %d has degree %d, so it takes %d arguments, not %zu", number, axis->degree,
                          axis->degree, given.count);
    }
    if (!at && spl_axis_span_count(axis) > 1) {
        return SPL_REFUSE(ctx, "missing_field", "/at",
                          "axis %d has several pieces, each with its own blossom; \"at\" picks one", number);
    }
    double inside = at ? at[number] : spl_axis_domain(axis).low, arguments[SPL_MAX_DEGREE];
    if (spl_axis_admit(ctx, axis, &inside)) {
        spl_prefix_error(ctx, SPL_TEXT("/at/%d", number));
        return spl_failure(ctx);
    }
    if (spl_band_allocate(ctx, 1, axis->degree + 1, row)) {
        return spl_failure(ctx);
    }
    double periods = at && axis->periodic ? at[number] - inside : 0;
    for (int i = 0; i < axis->degree; i++) {
        arguments[i] = given.values[i] - periods;
    }
    size_t span = spl_axis_span(unrolled, inside);
    order_outwards(arguments, axis->degree, unrolled->knots[span] / 2 + unrolled->knots[span + 1] / 2);
    row->first[0] = span - (size_t)axis->degree;
    return spl_band_blossoms(ctx, unrolled, arguments, 0, row);
}

spl_status spl_blossom(spl_context *ctx, const spl_tensor *spline, const spl_numbers *arguments, const double *at,
                       double *point) {
    spl_mark mark = spl_take_mark(ctx);
    spl_tensor net;
    spl_band rows[SPL_MAX_AXES] = {0};
    if (spl_admit(ctx, spline->dimension, 4 * spl_tensor_size(spline)) || spl_tensor_unroll(ctx, spline, &net)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < spline->axes; i++) {
        if (blossom_row(ctx, i, &spline->axis[i], &net.axis[i], arguments[i], at, &rows[i])) {
            return spl_failure(ctx);
        }
    }
    /* The blossom's weight may be negative, which no spline's is, so the division happens here. */
    spl_tensor value;
    if ((spline->weights && spl_tensor_homogenize(ctx, &net, &net)) || spl_tensor_apply(ctx, &net, rows, &value)) {
        return spl_failure(ctx);
    }
    double weight = spline->weights ? value.points[spline->dimension] : 1;
    if (weight == 0) {
        return SPL_REFUSE(ctx, "result_overflow", "/arguments", "the weight is zero here, so the point is at infinity");
    }
    for (int c = 0; c < spline->dimension; c++) {
        point[c] = value.points[c] / weight;
    }
    spl_release(ctx, mark);
    return spl_require_finite(ctx, point, (size_t)spline->dimension);
}
