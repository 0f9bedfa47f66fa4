/* Refinement by the Oslo algorithm: Cohen, Lyche and Riesenfeld, Discrete B-Splines and Subdivision Techniques (1980).
 * Each form of request only makes the finer axes. */
#include "spline/band.h"
#include "spline/tensor.h"

#include <math.h>

/* Pieces after the seam act on a period's last rows, and a seam of full multiplicity pushes them degree + 1 further. */
static size_t continued_count(const spl_axis *axis) {
    return axis->count + 2 * (size_t)axis->degree + 1;
}

/* The rows of the B-splines that start in one period, turned so that row j makes periodic point j. */
static spl_status periodic_band(spl_context *ctx, const spl_axis *continued, const spl_axis *fine, spl_band *out) {
    spl_axis unrolled;
    spl_band band;
    size_t degree = (size_t)fine->degree, width = degree + 1;
    if (spl_axis_unroll(ctx, fine, &unrolled) ||
        spl_band_oslo(ctx, continued, unrolled.knots + degree, fine->count, spl_axis_domain(continued), &band) ||
        spl_band_allocate(ctx, band.rows, band.width, out)) {
        return spl_failure(ctx);
    }
    for (size_t j = 0; j < band.rows; j++) {
        size_t row = (j + degree) % band.rows;
        out->first[row] = band.first[j];
        memcpy(out->weights + row * width, band.weights + j * width, width * sizeof(double));
    }
    return SPL_OK;
}

/* `result` has the finer axes. Those that were periodic still are. */
static spl_status refine_onto(spl_context *ctx, const spl_tensor *spline, spl_tensor *result, spl_tensor *out) {
    spl_tensor source = *spline;
    size_t counts[SPL_MAX_AXES] = {0};
    bool changes[SPL_MAX_AXES] = {0};
    for (int i = 0; i < spline->axes; i++) {
        changes[i] = !spl_axis_equal(&spline->axis[i], &result->axis[i]);
        source.axis[i].periodic &= changes[i];
        counts[i] = continued_count(&spline->axis[i]);
    }
    if (spl_tensor_continue(ctx, &source, counts, &source)) {
        return spl_failure(ctx);
    }
    spl_band bands[SPL_MAX_AXES] = {0};
    for (int i = 0; i < spline->axes; i++) {
        const spl_axis *coarse = &source.axis[i], *fine = &result->axis[i];
        if (changes[i] && (fine->periodic ? periodic_band : spl_band_refinement)(ctx, coarse, fine, &bands[i])) {
            return spl_failure(ctx);
        }
    }
    if (spl_tensor_apply(ctx, &source, bands, result)) {
        return spl_failure(ctx);
    }
    *out = *result;
    return SPL_OK;
}

/* Admits the spline with added[i] more points on axis i, and gives `result` those counts. */
static spl_status admit_growth(spl_context *ctx, const spl_tensor *spline, const double *added, spl_tensor *result) {
    double size = spline->dimension + (spline->weights ? 1 : 0), terms = 0, row_work = 0;
    for (int i = 0; i < spline->axes; i++) {
        double count = (double)spline->axis[i].count + added[i], order = spline->axis[i].degree + 1;
        size *= count;
        terms += order;
        row_work += count * order * order;
    }
    if (spl_admit(ctx, size, size * terms + row_work)) {
        return spl_failure(ctx);
    }
    *result = *spline;
    for (int i = 0; i < spline->axes; i++) {
        result->axis[i].count = (size_t)((double)spline->axis[i].count + added[i]);
    }
    return SPL_OK;
}

/* ---- insert */

static spl_status sorted_insertions(spl_context *ctx, const spl_axis *axis, spl_numbers insert, double **out) {
    spl_interval domain = spl_axis_domain(axis);
    double *values = SPL_NEW(ctx, double, insert.count);
    if (!values) {
        return spl_failure(ctx);
    }
    for (size_t k = 0; k < insert.count; k++) {
        values[k] = insert.values[k];
        if (!(values[k] > domain.low && values[k] < domain.high) && spl_axis_admit(ctx, axis, &values[k])) {
            spl_prefix_error(ctx, SPL_TEXT("/%zu", k));
            return spl_failure(ctx);
        }
    }
    *out = values;
    return spl_sort(ctx, values, insert.count);
}

static spl_status insert_into(spl_context *ctx, const spl_axis *axis, spl_numbers insert, spl_axis *fine) {
    double *knots = SPL_NEW(ctx, double, spl_axis_knot_count(fine)), *sorted = NULL;
    spl_mark mark = spl_take_mark(ctx);
    if (!knots || sorted_insertions(ctx, axis, insert, &sorted) ||
        spl_merge(ctx, axis->knots, spl_axis_knot_count(axis), sorted, insert.count, knots)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    fine->knots = knots;
    if (spl_axis_check_multiplicities(ctx, fine)) {
        return SPL_REFUSE(ctx, ctx->error.code, "", "after the insertion, %s", ctx->error.detail);
    }
    return SPL_OK;
}

spl_status spl_refine_insert(spl_context *ctx, const spl_tensor *spline, const spl_numbers *insert, spl_tensor *out) {
    double added[SPL_MAX_AXES] = {0};
    for (int i = 0; i < spline->axes; i++) {
        added[i] = (double)insert[i].count;
    }
    spl_tensor result;
    if (admit_growth(ctx, spline, added, &result)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < spline->axes; i++) {
        if (insert[i].count > 0 && insert_into(ctx, &spline->axis[i], insert[i], &result.axis[i])) {
            spl_prefix_error(ctx, SPL_TEXT("/insert/%d", i));
            return spl_failure(ctx);
        }
    }
    return refine_onto(ctx, spline, &result, out);
}

/* ---- knots */

/* Knots outside the domain, or on an ordinary axis' ends, do not bind the function: the finer vector may clamp it. */
static spl_status require_finer(spl_context *ctx, const spl_axis *coarse, const spl_axis *fine) {
    spl_interval domain = spl_axis_domain(coarse), new_domain = spl_axis_domain(fine);
    if (domain.low != new_domain.low || domain.high != new_domain.high) {
        return SPL_REFUSE(ctx, "domain_mismatch", "", "these knots have the domain [%s, %s], and the spline [%s, %s]",
                          SPL_NUMBER(new_domain.low), SPL_NUMBER(new_domain.high), SPL_NUMBER(domain.low),
                          SPL_NUMBER(domain.high));
    }
    size_t next = 0, count = spl_axis_knot_count(fine);
    for (size_t i = 0; i < spl_axis_knot_count(coarse); i++) {
        double knot = coarse->knots[i];
        if (!coarse->periodic && (knot <= domain.low || knot >= domain.high)) {
            continue;
        }
        while (next < count && fine->knots[next] < knot) {
            next++;
        }
        if (next == count || fine->knots[next++] != knot) {
            return SPL_REFUSE(ctx, "not_a_refinement", "",
                              "the spline's knot %s is missing here, or occurs less often than before",
                              SPL_NUMBER(knot));
        }
    }
    return SPL_OK;
}

spl_status spl_refine_knots(spl_context *ctx, const spl_tensor *spline, const spl_numbers *knots, spl_tensor *out) {
    double added[SPL_MAX_AXES] = {0};
    for (int i = 0; i < spline->axes; i++) {
        const spl_axis *coarse = &spline->axis[i];
        size_t beyond_points = spl_axis_knot_count(coarse) - coarse->count;
        spl_axis fine = *coarse;
        fine.count = knots[i].count > beyond_points ? knots[i].count - beyond_points : 0;
        fine.knots = knots[i].values;
        if (spl_axis_check(ctx, &fine) || require_finer(ctx, coarse, &fine)) {
            spl_prefix_error(ctx, SPL_TEXT("/knots/%d", i));
            return spl_failure(ctx);
        }
        added[i] = (double)fine.count - (double)coarse->count;
    }
    spl_tensor result;
    if (admit_growth(ctx, spline, added, &result)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < spline->axes; i++) {
        result.axis[i].knots = knots[i].values;
    }
    return refine_onto(ctx, spline, &result, out);
}

/* ---- subdivide */

static spl_status subdivide_axis(spl_context *ctx, const spl_axis *axis, size_t parts, spl_axis *fine) {
    double *knots = SPL_NEW(ctx, double, spl_axis_knot_count(fine)), *next = knots;
    if (!knots) {
        return spl_failure(ctx);
    }
    spl_interval domain = spl_axis_domain(axis);
    *next++ = axis->knots[0];
    for (size_t i = 1; i < spl_axis_knot_count(axis); i++) {
        double low = axis->knots[i - 1], high = axis->knots[i];
        for (size_t k = 1; k < parts && low < high && low >= domain.low && high <= domain.high; k++, next++) {
            *next = low + (high - low) * ((double)k / (double)parts);
            if (!(*next > next[-1] && *next < high)) {
                return SPL_REFUSE(ctx, "span_too_short", "", "the span [%s, %s] is too short to cut into %zu parts",
                                  SPL_NUMBER(low), SPL_NUMBER(high), parts);
            }
        }
        *next++ = high;
    }
    fine->knots = knots;
    return SPL_OK;
}

spl_status spl_refine_subdivide(spl_context *ctx, const spl_tensor *spline, const size_t *parts, spl_tensor *out) {
    double added[SPL_MAX_AXES] = {0};
    for (int i = 0; i < spline->axes; i++) {
        if (parts[i] < 1) {
            return SPL_REFUSE(ctx, "out_of_range", SPL_TEXT("/subdivide/%d", i), "a span has at least 1 part, not 0");
        }
        added[i] = (double)spl_axis_span_count(&spline->axis[i]) * (double)(parts[i] - 1);
    }
    spl_tensor result;
    if (admit_growth(ctx, spline, added, &result)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < spline->axes; i++) {
        if (parts[i] > 1 && subdivide_axis(ctx, &spline->axis[i], parts[i], &result.axis[i])) {
            spl_prefix_error(ctx, SPL_TEXT("/subdivide/%d", i));
            return spl_failure(ctx);
        }
    }
    return refine_onto(ctx, spline, &result, out);
}

/* ---- bezier */

/* The breaks of the Bézier form. A periodic axis has its seam's knots first, and closes with one more. */
static spl_status bezier_breaks(spl_context *ctx, const spl_axis *axis, spl_break **out, size_t *count) {
    if (spl_axis_breaks(ctx, axis, out, count)) {
        return spl_failure(ctx);
    }
    spl_break *breaks = *out;
    size_t last = *count - 1, seam = axis->count;
    for (size_t k = 1; k < last; k++) {
        seam -= (size_t)breaks[k].multiplicity;
        breaks[k].multiplicity = (int)fmax(breaks[k].multiplicity, axis->degree);
    }
    if (axis->periodic) {
        int closing = 1;
        while (axis->knots[axis->count - (size_t)closing] == breaks[last].value) {
            closing++;
        }
        breaks[0].multiplicity = (int)fmax((double)seam, axis->degree) - (closing - 1);
        breaks[last].multiplicity = closing;
    }
    return SPL_OK;
}

spl_status spl_refine_bezier(spl_context *ctx, const spl_tensor *spline, spl_tensor *out) {
    spl_break *breaks[SPL_MAX_AXES] = {0};
    size_t counts[SPL_MAX_AXES] = {0};
    double added[SPL_MAX_AXES] = {0};
    for (int i = 0; i < spline->axes; i++) {
        if (bezier_breaks(ctx, &spline->axis[i], &breaks[i], &counts[i])) {
            return spl_failure(ctx);
        }
        added[i] = -(double)spl_axis_knot_count(&spline->axis[i]);
        for (size_t k = 0; k < counts[i]; k++) {
            added[i] += breaks[i][k].multiplicity;
        }
    }
    spl_tensor result;
    if (admit_growth(ctx, spline, added, &result)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < spline->axes; i++) {
        spl_axis expanded;
        if (spl_axis_from_breaks(ctx, 0, breaks[i], counts[i], &expanded)) {
            return spl_failure(ctx);
        }
        result.axis[i].knots = expanded.knots;
    }
    return refine_onto(ctx, spline, &result, out);
}
