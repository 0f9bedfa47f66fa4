/* Choosing the knots of a fit. The composition's own lines stay; between them, each round spreads more knots so that
 * the sampled errors even out, until those are small enough for a proof. */
#include "compose/fit.h"
#include "runtime/list.h"
#include "spline/tensor.h"

#include <math.h>

/* A proof is tried once no sampled error passes this share of the tolerance. */
#define WORTH_PROVING 0.7

/* A span is refined if it takes more than its variable's part of the tolerance, and then aims at this share of that. */
#define AIM 0.55

/* Errors fall with a power of a span's length: the first at a crease, and about the second in a smooth cubic. */
#define LEAST_ORDER 1.1
#define MOST_ORDER 3.3

enum {
    LEAST_DEGREE = 3,
    MOST_DEGREE = 5,
    MOST_PARTS = 4, /* into which one round cuts a span */
    MOST_ROUNDS = 60,
    NEIGHBOURS = 2,
};

typedef struct approximation {
    const spl_composition *composition;
    spl_partition grid;
    double tolerance, target; /* the second is for one variable's sampled error */
    int degree[SPL_MAX_AXES];
    spl_list breaks[SPL_MAX_AXES];
    double earlier_size, earlier_error; /* of a coarser fit */
    double order;                       /* as measured against that one */
} approximation;

/* A higher degree than the outer spline's gains nothing where its knots run askew. */
static int choose_degree(const spl_composition *self, int variable) {
    int roughest = MOST_DEGREE, degree = LEAST_DEGREE;
    for (int axis = 0; axis < self->axes; axis++) {
        int own = self->arguments[axis].cells.spline.axis[variable].degree, outer = self->given->axis[axis].degree;
        degree = own > degree ? own : degree;
        roughest = !self->arguments[axis].settled && outer < roughest ? outer : roughest;
    }
    degree = roughest > degree ? roughest : degree;
    return degree < MOST_DEGREE ? degree : MOST_DEGREE;
}

static spl_status start_breaks(spl_context *ctx, approximation *self, int variable) {
    int degree = self->degree[variable] = choose_degree(self->composition, variable);
    size_t count = self->grid.spans[variable] + 1;
    self->breaks[variable] = SPL_LIST_OF(spl_break);
    spl_break *breaks = spl_list_extend(ctx, &self->breaks[variable], count);
    for (size_t k = 0; breaks && k < count; k++) {
        const spl_grid_line *line = &self->grid.lines[variable][k];
        breaks[k] = (spl_break){line->at, line->continuity < degree ? degree - line->continuity : 1};
    }
    return breaks ? SPL_OK : spl_failure(ctx);
}

static size_t span_count(const approximation *self, int variable) {
    return self->breaks[variable].count - 1;
}

/* Replaces the spans between two lines by new ones, of which old span k gets parts[k]. */
static spl_status spread_knots(spl_context *ctx, const spl_break *old, const double *parts, size_t spans,
                               spl_list *breaks) {
    double total = 0, passed = 0, previous = old[0].value;
    for (size_t k = 0; k < spans; k++) {
        total += parts[k];
    }
    size_t count = (size_t)ceil(total), k = 0;
    for (size_t i = 1; i < count; i++) {
        double place = total * (double)i / (double)count;
        while (k + 1 < spans && passed + parts[k] < place) {
            passed += parts[k++];
        }
        spl_break knot = {spl_interval_at((spl_interval){old[k].value, old[k + 1].value}, (place - passed) / parts[k]),
                          1};
        if (knot.value > previous && knot.value < old[spans].value && spl_list_append(ctx, breaks, &knot, 1)) {
            return spl_failure(ctx);
        }
        previous = fmax(previous, knot.value);
    }
    return spl_list_append(ctx, breaks, &old[spans], 1);
}

/* Whether a span meets the worst of a feature is luck, and changes as the knots move. So a span's error counts as at
 * least what its neighbours have, if they are no longer. */
static double parts_for(const approximation *self, const spl_break *breaks, const double *errors, const double *failed,
                        size_t span, size_t spans) {
    double parts = 1, length = breaks[span + 1].value - breaks[span].value;
    for (size_t k = span > NEIGHBOURS ? span - NEIGHBOURS : 0; k <= span + NEIGHBOURS && k < spans; k++) {
        double own = fmax(pow(errors[k] / (AIM * self->target), 1 / self->order), failed[k] > 0 ? 1.3 : 0);
        parts = fmax(parts, own * fmin(1, length / (breaks[k + 1].value - breaks[k].value)));
    }
    return fmin(parts, MOST_PARTS);
}

static spl_status refine_variable(spl_context *ctx, approximation *self, int variable, const double *errors,
                                  const double *failed) {
    const spl_break *old = self->breaks[variable].items;
    spl_list breaks = SPL_LIST_OF(spl_break);
    double *parts = SPL_NEW(ctx, double, span_count(self, variable));
    if (!parts || spl_list_append(ctx, &breaks, old, 1)) {
        return spl_failure(ctx);
    }
    for (size_t line = 1, first = 0, end = 0; line <= self->grid.spans[variable]; line++, first = end) {
        bool wanted = false;
        for (; old[end].value < self->grid.lines[variable][line].at; end++) {
            wanted |= errors[end] > self->target || failed[end] > 0;
            parts[end] = parts_for(self, old, errors, failed, end, span_count(self, variable));
        }
        if ((wanted ? spread_knots(ctx, old + first, parts + first, end - first, &breaks)
                    : spl_list_append(ctx, &breaks, old + first + 1, end - first)) ||
            spl_spend(ctx, 100.0 * (double)(end - first))) {
            return spl_failure(ctx);
        }
    }
    spl_list_free(ctx, &self->breaks[variable]);
    self->breaks[variable] = breaks;
    return SPL_OK;
}

/* ---- Giving up early */

static double outer_spans_met(const spl_composition *self) {
    double spans = 0;
    for (int axis = 0; axis < self->axes; axis++) {
        spans += (double)spl_span_count(spl_outer_spans(self->outer, axis, self->arguments[axis].values, 0));
    }
    return spans;
}

/* How many points the last fit will have at least. No fit gains more than its degree allows. One that is much finer
 * than the outer spline also shows the rate, which at a crease or a jump is far lower. */
static double foresee_points(approximation *self, const spl_tensor *fit, const spl_span_values *errors, double worst) {
    double size = (double)spl_tensor_point_count(fit), points = 1;
    for (int l = 0; l < fit->axes; l++) {
        double count = (double)(fit->axis[l].count - span_count(self, l));
        for (size_t k = 0; k < span_count(self, l); k++) {
            count += fmax(1, pow(errors->values[l][k] / self->tolerance, 1.0 / (self->degree[l] + 2)));
        }
        points *= count;
    }
    double growth = log(size / self->earlier_size) / fit->axes;
    if (growth < log(2)) {
        return points;
    }
    if (self->earlier_size > fmax(300, pow(outer_spans_met(self->composition), fit->axes))) {
        double order = fmax(0, log(self->earlier_error / worst) / growth), hopeful = 0.3 + 1.15 * order;
        points = fmax(points, size * pow(worst / self->tolerance, fit->axes / hopeful));
        self->order = fmin(fmax(order, LEAST_ORDER), MOST_ORDER);
    }
    self->earlier_size = size;
    self->earlier_error = worst;
    return points;
}

static spl_status admit_points(spl_context *ctx, const approximation *self, double points) {
    double numbers = points * self->composition->given->dimension;
    if (numbers <= (double)ctx->limits.max_result) {
        return SPL_OK;
    }
    return SPL_FAIL(ctx, SPL_TOO_LARGE, "result_too_large", "/tolerance",
                    "a spline within %s needs about %.2g numbers, and the limit is %zu; raise the tolerance, or use a "
                    "smoother outer spline: a smooth fit nears a crease slowly, and a jump never",
                    SPL_NUMBER(self->tolerance), numbers, ctx->limits.max_result);
}

/* ---- Rounds */

static spl_status start_round(spl_context *ctx, const approximation *self, spl_tensor *fit, spl_span_values *errors,
                              spl_span_values *failed) {
    *fit = (spl_tensor){.axes = self->grid.variables, .dimension = self->composition->given->dimension};
    double points = 1;
    for (int l = 0; l < self->grid.variables; l++) {
        spl_axis axis;
        errors->values[l] = SPL_NEW_ZEROED(ctx, double, span_count(self, l));
        failed->values[l] = SPL_NEW_ZEROED(ctx, double, span_count(self, l));
        if (!errors->values[l] || !failed->values[l] ||
            spl_axis_from_breaks(ctx, self->degree[l], self->breaks[l].items, self->breaks[l].count, &axis)) {
            return spl_failure(ctx);
        }
        fit->axis[l] = axis;
        points *= (double)axis.count;
    }
    return admit_points(ctx, self, points);
}

/* Leaves `bound` infinite, and the breaks finer, unless the fit is certified. */
static spl_status try_fit(spl_context *ctx, approximation *self, spl_tensor *fit, double *bound) {
    spl_span_values errors = {0}, failed = {0};
    spl_tensor shape;
    if (start_round(ctx, self, &shape, &errors, &failed)) {
        return spl_failure(ctx);
    }
    *fit = shape;
    if (spl_fit(ctx, self->composition, fit, &errors)) {
        return spl_failure(ctx);
    }
    double worst = 0;
    for (int l = 0; l < shape.axes; l++) {
        spl_interval range;
        spl_points_bounds(errors.values[l], span_count(self, l), 1, &range);
        worst = fmax(worst, range.high);
    }
    *bound = INFINITY;
    if (worst <= WORTH_PROVING * self->tolerance
            ? spl_certify(ctx, self->composition, &self->grid, fit, self->tolerance, bound, &failed)
            : admit_points(ctx, self, foresee_points(self, &shape, &errors, worst))) {
        return spl_failure(ctx);
    }
    for (int l = 0; l < shape.axes && isinf(*bound); l++) {
        if (refine_variable(ctx, self, l, errors.values[l], failed.values[l])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_approximate(spl_context *ctx, const spl_composition *self, double tolerance, spl_tensor *out,
                           double *max_error) {
    approximation job = {.composition = self,
                         .tolerance = tolerance,
                         .target = fmin(1.0 / self->variables, WORTH_PROVING) * tolerance,
                         .order = MOST_ORDER,
                         .earlier_size = 1};
    if (spl_require_provable(ctx, self, tolerance) || spl_partition_cut(ctx, self, &job.grid) ||
        spl_measure_continuity(ctx, self, tolerance, &job.grid)) {
        return spl_failure(ctx);
    }
    for (int l = 0; l < self->variables; l++) {
        if (start_breaks(ctx, &job, l)) {
            return spl_failure(ctx);
        }
    }
    for (int round = 0; round < MOST_ROUNDS; round++) {
        spl_mark mark = spl_take_mark(ctx);
        if (try_fit(ctx, &job, out, max_error)) {
            return spl_failure(ctx);
        }
        if (isfinite(*max_error)) {
            return SPL_OK;
        }
        spl_release(ctx, mark);
    }
    return SPL_REFUSE(ctx, "tolerance_unreachable", "/tolerance",
                      "finer knots bring no smooth spline within %s; the composition may jump", SPL_NUMBER(tolerance));
}
