/* Parts of a spline: application 2 of the Oslo paper. A cut is a knot of full multiplicity. */
#include "algebra/align.h"

#include <math.h>
#include <string.h>

/* Continues the chosen periodic axes as far as their boxes go, and marks the others as ordinary for the while. */
static spl_status open_axes(spl_context *ctx, const spl_tensor *spline, const bool *chosen, const spl_interval *box,
                            spl_tensor *out) {
    size_t counts[SPL_MAX_AXES] = {0};
    *out = *spline;
    for (int i = 0; i < spline->axes; i++) {
        const spl_axis *axis = &spline->axis[i];
        bool past_seam = chosen[i] && box && box[i].high > spl_axis_domain(axis).high;
        counts[i] = (past_seam ? 2 : 1) * axis->count + (size_t)axis->degree;
        out->axis[i].periodic &= chosen[i];
    }
    if (spl_tensor_continue(ctx, out, counts, out)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < spline->axes; i++) {
        out->axis[i].periodic = spline->axis[i].periodic && !chosen[i];
    }
    return SPL_OK;
}

spl_status spl_restrict_axes(spl_context *ctx, const spl_tensor *spline, const bool *chosen, const spl_interval *box,
                             spl_tensor *out) {
    spl_tensor open;
    if (open_axes(ctx, spline, chosen, box, &open)) {
        return spl_failure(ctx);
    }
    spl_axis axes[SPL_MAX_AXES];
    for (int i = 0; i < open.axes; i++) {
        axes[i] = open.axis[i];
        if (chosen[i] && (box || !spl_axis_is_clamped(&axes[i])) &&
            spl_axis_restrict(ctx, &open.axis[i], box ? box[i] : spl_axis_domain(&open.axis[i]), &axes[i])) {
            return spl_failure(ctx);
        }
    }
    return spl_tensor_rebase(ctx, &open, axes, out);
}

/* The same parameter one period on, rounded as the continued knots are. */
static double next_period(spl_interval domain, double at) {
    return domain.high + (at - domain.low);
}

spl_status spl_restrict(spl_context *ctx, const spl_tensor *spline, const spl_interval *box, spl_tensor *out) {
    bool every[SPL_MAX_AXES] = {0};
    spl_interval inside[SPL_MAX_AXES];
    for (int i = 0; i < spline->axes; i++) {
        spl_interval domain = spl_axis_domain(&spline->axis[i]);
        double slack = spl_rounding_slack(domain);
        double end = spline->axis[i].periodic ? next_period(domain, domain.high) : domain.high;
        inside[i] = (spl_interval){fmax(box[i].low, domain.low), fmin(box[i].high, end)};
        if (!(box[i].low >= domain.low - slack && box[i].high <= end + slack && inside[i].low < inside[i].high)) {
            return SPL_REFUSE(ctx, "outside_domain", SPL_TEXT("/domain/%d", i),
                              "[%s, %s] is not a part of the domain [%s, %s]", SPL_NUMBER(box[i].low),
                              SPL_NUMBER(box[i].high), SPL_NUMBER(domain.low), SPL_NUMBER(domain.high));
        }
        every[i] = true;
    }
    return spl_restrict_axes(ctx, spline, every, inside, out);
}

/* The ends of all parts, in order. */
static spl_status find_ends(spl_context *ctx, const spl_axis *axis, spl_numbers at, spl_numbers *ends) {
    spl_interval domain = spl_axis_domain(axis);
    double *list = SPL_NEW(ctx, double, at.count + 2);
    if (!list) {
        return spl_failure(ctx);
    }
    double *cuts = list + 1;
    for (size_t k = 0; k < at.count; k++) {
        cuts[k] = at.values[k];
        if (spl_axis_admit(ctx, axis, &cuts[k])) {
            spl_prefix_error(ctx, SPL_TEXT("/at/%zu", k));
            return spl_failure(ctx);
        }
        if (!axis->periodic && (cuts[k] == domain.low || cuts[k] == domain.high)) {
            return SPL_REFUSE(ctx, "empty_part", SPL_TEXT("/at/%zu", k),
                              "%s is an end of the domain, so a cut there leaves an empty part", SPL_NUMBER(cuts[k]));
        }
    }
    if (spl_sort(ctx, cuts, at.count)) {
        return spl_failure(ctx);
    }
    bool around = axis->periodic && at.count > 0;
    list[0] = domain.low;
    cuts[at.count] = around ? next_period(domain, cuts[0]) : domain.high;
    *ends = around ? (spl_numbers){cuts, at.count + 1} : (spl_numbers){list, at.count + 2};
    for (size_t k = 1; k < ends->count; k++) {
        if (!(ends->values[k] > ends->values[k - 1])) {
            return SPL_REFUSE(ctx, "empty_part", "/at", "the cut at %s occurs twice, which leaves an empty part",
                              SPL_NUMBER(ends->values[k]));
        }
    }
    return SPL_OK;
}

/* The axis from the first end to the last, with full multiplicity at each. */
static spl_status cut_axis(spl_context *ctx, const spl_axis *axis, spl_numbers ends, spl_axis *out) {
    size_t order = (size_t)axis->degree + 1, old_count = spl_axis_knot_count(axis), count = 0, old = 0;
    double *knots = SPL_NEW(ctx, double, old_count + ends.count * order);
    if (!knots) {
        return spl_failure(ctx);
    }
    for (size_t k = 0; k < ends.count; k++) {
        for (; old < old_count && axis->knots[old] <= ends.values[k]; old++) {
            if (k > 0 && axis->knots[old] < ends.values[k]) {
                knots[count++] = axis->knots[old];
            }
        }
        for (size_t copy = 0; copy < order; copy++) {
            knots[count++] = ends.values[k];
        }
    }
    *out = (spl_axis){axis->degree, count - order, knots, false};
    return SPL_OK;
}

/* Points `first` to `first` + `count` - 1 along one axis, of an array with `dimension` numbers a point. */
static const double *take_slab(spl_context *ctx, const spl_tensor *whole, const double *array, int dimension, int axis,
                               size_t first, size_t count) {
    size_t outer = 1, inner = (size_t)dimension;
    for (int i = 0; i < whole->axes; i++) {
        outer *= i < axis ? whole->axis[i].count : 1;
        inner *= i > axis ? whole->axis[i].count : 1;
    }
    if (outer == 1) {
        return array + first * inner;
    }
    double *slab = SPL_NEW(ctx, double, outer *count *inner);
    for (size_t i = 0; slab && i < outer; i++) {
        memcpy(slab + i * count * inner, array + (i * whole->axis[axis].count + first) * inner,
               count * inner * sizeof *slab);
    }
    return slab;
}

static spl_status take_parts(spl_context *ctx, const spl_tensor *whole, int axis, spl_numbers ends, spl_tensor *parts) {
    const spl_axis *cut = &whole->axis[axis];
    for (size_t k = 0, first = 0, next = 0; k + 1 < ends.count; k++, first = next) {
        while (cut->knots[next] < ends.values[k + 1]) {
            next++;
        }
        spl_tensor *part = &parts[k];
        *part = *whole;
        part->axis[axis] = (spl_axis){cut->degree, next - first, cut->knots + first, false};
        part->points = take_slab(ctx, whole, whole->points, whole->dimension, axis, first, next - first);
        if (part->points && whole->weights) {
            part->weights = take_slab(ctx, whole, whole->weights, 1, axis, first, next - first);
        }
        if (!part->points || (whole->weights && !part->weights) || spl_spend(ctx, 100 + spl_tensor_size(part))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* Every part repeats the knots of the other axes, and has its own description. */
static spl_status admit_parts(spl_context *ctx, const spl_tensor *spline, int axis, double cuts) {
    double order = spline->axis[axis].degree + 1, count = (double)spline->axis[axis].count;
    double across = (double)spl_tensor_point_count(spline) / count * (spline->dimension + (spline->weights ? 1 : 0));
    double each = order * across + (double)sizeof(spl_tensor) / sizeof(double);
    for (int i = 0; i < spline->axes; i++) {
        each += i == axis ? 2 * order : (double)spl_axis_knot_count(&spline->axis[i]);
    }
    double numbers = count * across + cuts * each;
    return spl_admit(ctx, numbers, numbers * order);
}

spl_status spl_split(spl_context *ctx, const spl_tensor *spline, int axis, spl_numbers at, spl_tensor **parts,
                     size_t *part_count) {
    if (axis < 0 || axis >= spline->axes) {
        return SPL_REFUSE(ctx, "out_of_range", "/axis", "this spline has axes 0 to %d, not %d", spline->axes - 1, axis);
    }
    spl_numbers ends;
    if (admit_parts(ctx, spline, axis, (double)at.count) || find_ends(ctx, &spline->axis[axis], at, &ends)) {
        return spl_failure(ctx);
    }
    bool chosen[SPL_MAX_AXES] = {0};
    spl_interval box[SPL_MAX_AXES] = {0};
    chosen[axis] = true;
    box[axis] = (spl_interval){ends.values[0], ends.values[ends.count - 1]};
    spl_tensor open, whole;
    if (open_axes(ctx, spline, chosen, box, &open)) {
        return spl_failure(ctx);
    }
    whole = open;
    *part_count = ends.count - 1;
    *parts = SPL_NEW(ctx, spl_tensor, *part_count);
    if (!*parts || cut_axis(ctx, &open.axis[axis], ends, &whole.axis[axis]) ||
        spl_tensor_rebase(ctx, &open, whole.axis, &whole)) {
        return spl_failure(ctx);
    }
    return take_parts(ctx, &whole, axis, ends, *parts);
}
