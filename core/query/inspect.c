/* Domain, bounds, continuity and closedness. */
#include "dms/knots.h"
#include "spline/cells.h"
#include "spline/tensor.h"

#include <float.h>

/* Ends meet within this share of the spline's size. */
#define SAME_SHARE 1e-9

static int least(int a, int b) {
    return a < b ? a : b;
}

static spl_status set_bounds(spl_context *ctx, const double *points, size_t count, int dimension, spl_summary *out) {
    spl_interval *bounds = SPL_NEW(ctx, spl_interval, (size_t)dimension);
    if (!bounds) {
        return spl_failure(ctx);
    }
    spl_points_bounds(points, count, dimension, bounds);
    out->dimension = dimension;
    out->bounds = bounds;
    return spl_spend(ctx, (double)count * dimension);
}

/* ---- Tensors */

/* A knot of multiplicity m leaves degree - m derivatives continuous. A seam is a knot too. */
static int axis_continuity(const spl_axis *axis) {
    spl_interval domain = spl_axis_domain(axis);
    int most = 0, run = 0, at_ends = 0;
    for (size_t i = 0; i < spl_axis_knot_count(axis); i++) {
        double knot = axis->knots[i];
        run = i > 0 && knot == axis->knots[i - 1] ? run + 1 : 1;
        if (knot <= domain.low || knot >= domain.high) {
            at_ends++;
        } else if (run > most) {
            most = run;
        }
    }
    if (axis->periodic && at_ends - 1 > most) {
        most = at_ends - 1;
    }
    return most > 0 ? axis->degree - most : SPL_ONE_PIECE;
}

static spl_status inspect_tensor(spl_context *ctx, const spl_tensor *spline, spl_summary *out) {
    spl_cells cells;
    spl_seams seams;
    if (spl_cells_plan(ctx, spline, NULL, &cells)) {
        return spl_failure(ctx);
    }
    double faces = 0;
    for (int i = 0; i < spline->axes; i++) {
        faces += 2 * (double)cells.count / (double)cells.spans[i];
    }
    if (spl_admit(ctx, spl_tensor_size(spline), faces * spl_cells_work(&cells)) ||
        spl_cells_seams(ctx, &cells, &seams)) {
        return spl_failure(ctx);
    }
    out->variables = spline->axes;
    out->rational = spline->weights != NULL;
    for (int i = 0; i < spline->axes; i++) {
        out->domain[i] = spl_axis_domain(&spline->axis[i]);
        out->continuity[i] = axis_continuity(&spline->axis[i]);
        out->closed[i] = seams.closed[i] || spline->axis[i].periodic;
    }
    return set_bounds(ctx, spline->points, spl_tensor_point_count(spline), spline->dimension, out);
}

/* ---- Simplices */

static spl_status inspect_simplex(spl_context *ctx, const spl_simplex *spline, spl_summary *out) {
    spl_simplex bezier; /* a B-patch may leave the hull of its own points */
    if (spl_simplex_bezier(ctx, spline, &bezier)) {
        return spl_failure(ctx);
    }
    out->variables = bezier.variables;
    out->rational = bezier.weights != NULL;
    spl_points_bounds(bezier.domain, (size_t)bezier.variables + 1, bezier.variables, out->domain);
    for (int i = 0; i < bezier.variables; i++) {
        out->continuity[i] = SPL_ONE_PIECE;
    }
    return set_bounds(ctx, bezier.points, spl_simplex_point_count(&bezier), bezier.dimension, out);
}

/* ---- DMS splines. A simplex spline of degree n with at most m knots on any line has n + 1 - m continuous
 * derivatives. That of index (i, j, k) takes the first i + 1, j + 1 and k + 1 knots of its triangle's clouds. */

static int most_on_line(const spl_dms *spline, size_t triangle, const double *a, const double *b) {
    int n = spline->degree, on_line[3][SPL_MAX_DMS_DEGREE + 1] = {{0}}, most = 0;
    for (int corner = 0; corner < 3; corner++) {
        for (int i = 0, count = 0; i <= n; i++) {
            count += spl_area(a, b, spl_cloud(spline, triangle, corner) + 2 * i) == 0;
            on_line[corner][i] = count;
        }
    }
    for (int i = 0; i <= n; i++) {
        for (int j = 0; i + j <= n; j++) {
            int count = on_line[0][i] + on_line[1][j] + on_line[2][n - i - j];
            most = count > most ? count : most;
        }
    }
    return most;
}

static int triangle_continuity(const spl_dms *spline, size_t triangle) {
    int order = spline->degree + 1, continuity = SPL_ONE_PIECE;
    for (int i = 0; i < 3 * order; i++) {
        for (int j = 0; j < i; j++) {
            const double *a = spl_cloud(spline, triangle, i / order) + 2 * (i % order);
            const double *b = spl_cloud(spline, triangle, j / order) + 2 * (j % order);
            if (a[0] != b[0] || a[1] != b[1]) {
                continuity = least(continuity, order - most_on_line(spline, triangle, a, b));
            }
        }
    }
    return continuity;
}

static spl_status inspect_dms(spl_context *ctx, const spl_dms *spline, spl_summary *out) {
    size_t count = spline->triangle_count * spl_dms_point_count(spline->degree);
    double knots = 3.0 * (spline->degree + 1), work = 4 * knots * knots * knots;
    if (spl_admit(ctx, (double)count * spline->dimension, work * (double)spline->triangle_count)) {
        return spl_failure(ctx);
    }
    int continuity = SPL_ONE_PIECE;
    out->variables = 2;
    out->domain[0] = out->domain[1] = (spl_interval){INFINITY, -INFINITY};
    for (size_t triangle = 0; triangle < spline->triangle_count; triangle++) {
        continuity = least(continuity, triangle_continuity(spline, triangle));
        for (int i = 0; i < 3 * 2; i++) {
            double coordinate = spl_cloud(spline, triangle, i / 2)[i % 2];
            spl_interval *range = &out->domain[i % 2];
            *range = (spl_interval){fmin(range->low, coordinate), fmax(range->high, coordinate)};
        }
        if (spl_spend(ctx, work)) {
            return spl_failure(ctx);
        }
    }
    out->continuity[0] = out->continuity[1] = continuity;
    return set_bounds(ctx, spline->points, count, spline->dimension, out);
}

/* ---- Slices. A free axis is as smooth as the roughest of the axes that move with it. */

static bool is_bound(const spl_slice *slice, int axis) {
    for (int i = 0; i < slice->constraint_count; i++) {
        if (slice->constraints[i].axis == axis) {
            return true;
        }
    }
    return false;
}

static void follow_constraint(const spl_constraint *constraint, const spl_summary *whole, int variable,
                              spl_summary *out) {
    const spl_tensor *function = constraint->function;
    if (function) {
        out->continuity[variable] = least(out->continuity[variable], axis_continuity(&function->axis[variable]));
        out->rational |= function->weights != NULL;
    }
    if (function || (constraint->slopes && constraint->slopes[variable] != 0)) {
        out->continuity[variable] = least(out->continuity[variable], whole->continuity[constraint->axis]);
        out->closed[variable] = false;
    }
}

static spl_status inspect_slice(spl_context *ctx, const spl_slice *slice, spl_summary *out) {
    spl_summary whole = {0};
    spl_polytope domain;
    if (inspect_tensor(ctx, slice->spline, &whole) || spl_slice_domain(ctx, slice, &domain)) {
        return spl_failure(ctx);
    }
    *out = (spl_summary){.dimension = whole.dimension, .rational = whole.rational, .bounds = whole.bounds};
    for (int axis = 0; axis < whole.variables; axis++) {
        if (is_bound(slice, axis)) {
            continue;
        }
        int variable = out->variables++;
        out->domain[variable] = domain.box[variable];
        out->continuity[variable] = whole.continuity[axis];
        out->closed[variable] = whole.closed[axis];
        for (int i = 0; i < slice->constraint_count; i++) {
            follow_constraint(&slice->constraints[i], &whole, variable, out);
        }
    }
    return SPL_OK;
}

/* Any curve is closed if its ends meet. */
static spl_status compare_ends(spl_context *ctx, const spl_spline *curve, spl_summary *out) {
    spl_evaluate_options options = {.at = (const double[]){out->domain[0].low, out->domain[0].high}, .count = 2};
    spl_values ends;
    if (spl_evaluate(ctx, curve, &options, &ends)) {
        return ctx->error.status == SPL_INVALID ? SPL_OK : spl_failure(ctx); /* a function has left its axis there */
    }
    double size = 0, gap = 0;
    for (int c = 0; c < out->dimension; c++) {
        size = fmax(size, out->bounds[c].high - out->bounds[c].low);
        gap =
            fmax(gap, fabs(ends.points[c] - ends.points[out->dimension + c]) - 16 * DBL_EPSILON * fabs(ends.points[c]));
    }
    out->closed[0] |= gap < SAME_SHARE * size;
    return SPL_OK;
}

spl_status spl_inspect(spl_context *ctx, const spl_spline *spline, spl_summary *out) {
    *out = (spl_summary){0};
    if (spline->type == SPL_TENSOR) {
        return inspect_tensor(ctx, &spline->tensor, out);
    }
    if (spline->type == SPL_DMS) {
        return inspect_dms(ctx, &spline->dms, out);
    }
    if (spline->type == SPL_SIMPLEX ? inspect_simplex(ctx, &spline->simplex, out)
                                    : inspect_slice(ctx, &spline->slice, out)) {
        return spl_failure(ctx);
    }
    return out->variables == 1 ? compare_ends(ctx, spline, out) : SPL_OK;
}
