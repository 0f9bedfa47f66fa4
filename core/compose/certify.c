/* A bound on a fit's error. The variables' box is cut into blocks whose values meet few pieces of the outer spline.
 * Each of those is composed exactly over the whole block, and compose/model.c compares it with the fit. */
#include "compose/fit.h"
#include "compose/proof.h"
#include "compose/substitute.h"
#include "runtime/parallel.h"
#include "spline/tensor.h"

#include <float.h>
#include <math.h>

/* Of the tolerance, for the rounding that continuing a piece over a block magnifies. */
#define ROUNDING_SHARE 0.03

enum {
    MOST_SPANS = 3, /* of one outer axis in a block */
};

/* Everything but the fit. */
static spl_status start_proof(spl_context *ctx, const spl_composition *self, double tolerance, spl_proof *out) {
    const spl_tensor *outer = &self->outer->spline;
    size_t count = spl_tensor_point_count(outer);
    spl_interval *bounds = SPL_NEW(ctx, spl_interval, outer->dimension), weights = {1, 1};
    double *origin = SPL_NEW(ctx, double, outer->dimension), distance = 0;
    if (!bounds || !origin) {
        return spl_failure(ctx);
    }
    *out = (spl_proof){.composition = self, .outer = *self->outer, .tolerance = tolerance};
    out->outer.origin = origin;
    spl_points_bounds(outer->points, count, outer->dimension, bounds);
    for (int c = 0; c < outer->dimension; c++) {
        origin[c] = spl_interval_at(bounds[c], 0.5);
        out->radius = hypot(out->radius, fmax(bounds[c].high - origin[c], origin[c] - bounds[c].low));
        distance = hypot(distance, origin[c]);
    }
    if (outer->weights) {
        spl_points_bounds(outer->weights, count, 1, &weights);
    }
    out->rounding = 32 * DBL_EPSILON * out->radius * (weights.high / weights.low);
    out->resolution = 8 * DBL_EPSILON * (distance + out->radius);
    return SPL_OK;
}

static spl_status refuse_tolerance(spl_context *ctx, double tolerance, double least) {
    return SPL_REFUSE(ctx, "tolerance_unreachable", "/tolerance",
                      "%s is too near the rounding of these numbers to be guaranteed; it takes at least %.1e",
                      SPL_NUMBER(tolerance), 1.1 * least);
}

spl_status spl_require_provable(spl_context *ctx, const spl_composition *self, double tolerance) {
    spl_proof proof;
    if (start_proof(ctx, self, tolerance, &proof)) {
        return spl_failure(ctx);
    }
    /* Lengths are compared by their squares. */
    const double smallest = 1e-140, largest = 1e140;
    if (!(proof.radius < largest)) {
        return SPL_REFUSE(ctx, "result_overflow", "/outer/points", "these are too large to measure an error on");
    }
    double least = fmax(4 * proof.rounding / ROUNDING_SHARE + 8 * proof.resolution, smallest);
    return tolerance >= least ? SPL_OK : refuse_tolerance(ctx, tolerance, least);
}

/* ---- One piece over a block */

typedef struct block {
    const spl_proof *proof;
    spl_patch *arguments;
    spl_interval values[SPL_MAX_AXES];
    spl_span_range spans[SPL_MAX_AXES];
} block;

/* The piece over the box of the arguments' values, so that substituting them takes only convex combinations. */
static spl_status model_outer(spl_context *ctx, const block *self, const ptrdiff_t *spans, spl_model *out) {
    const spl_proof *proof = self->proof;
    const spl_composition *composition = proof->composition;
    double *room = SPL_NEW(ctx, double, proof->outer.size), amplification = 1, shaken = 0;
    if (!room) {
        return spl_failure(ctx);
    }
    *out = (spl_model){.least_weight = composition->least_weight};
    spl_patch *piece = &out->patch;
    spl_outer_piece(&proof->outer, spans, room, piece);
    double extent = spl_points_diagonal(room, spl_patch_point_count(piece), spl_patch_width(piece));
    extent = piece->rational ? proof->rounding / (8 * DBL_EPSILON) : extent;
    for (int axis = 0; axis < piece->axes; axis++) {
        spl_interval span = piece->box[axis], values = self->values[axis];
        double noise = composition->arguments[axis].noise, margin = noise + 1e-9 * (span.high - span.low);
        amplification *= spl_amplification(span, piece->degree[axis], values);
        shaken += piece->degree[axis] * extent * noise / (span.high - span.low);
        spl_patch_restrict(piece, axis, (spl_interval){values.low - margin, values.high + margin});
    }
    static const int constant[SPL_MAX_AXES] = {0};
    if (spl_model_simplify(ctx, proof, out, constant, 0.5)) {
        return spl_failure(ctx);
    }
    double rounding = amplification * proof->rounding + shaken + proof->resolution;
    out->error += rounding;
    return rounding <= proof->tolerance / 3 ? SPL_OK : refuse_tolerance(ctx, proof->tolerance, 3 * rounding);
}

static double least_patch_weight(const spl_patch *scalar) {
    double least = scalar->rational ? INFINITY : 1;
    for (size_t j = 0, count = scalar->rational ? spl_patch_point_count(scalar) : 0; j < count; j++) {
        least = fmin(least, scalar->points[2 * j + 1]);
    }
    return least;
}

/* Turns a model of the outer spline into one of the composition. */
static spl_status substitute_model(spl_context *ctx, const block *self, spl_model *model) {
    spl_patch outer = model->patch, *patch = &model->patch;
    spl_substitution plan;
    spl_substitution_plan(&outer, self->arguments, &plan);
    for (int axis = 0; axis < outer.axes; axis++) {
        model->least_weight *= pow(least_patch_weight(&self->arguments[axis]), outer.degree[axis]);
    }
    patch->axes = plan.variables;
    for (int l = 0; l < plan.variables; l++) {
        patch->degree[l] = plan.degree[l];
        patch->box[l] = self->arguments[0].box[l];
        if (plan.degree[l] > SPL_MAX_DEGREE) {
            return spl_admit_degree(ctx, plan.degree[l]);
        }
    }
    if (spl_admit(ctx, plan.size, plan.work) || spl_substitution_prepare(ctx, &plan)) {
        return spl_failure(ctx);
    }
    patch->points = SPL_NEW(ctx, double, (size_t)plan.size);
    if (!patch->points || spl_substitute(ctx, &plan, &outer, self->arguments, patch->points)) {
        return spl_failure(ctx);
    }
    /* Powers of small weights would underflow when they are squared, and hide an error. */
    for (size_t i = 0; patch->rational && i < (size_t)plan.size; i++) {
        patch->points[i] /= model->least_weight;
    }
    model->least_weight = 1;
    return spl_require_finite(ctx, patch->points, (size_t)plan.size);
}

/* The first and last span answer also for what rounding puts beyond them. */
static spl_status watch_arguments(spl_context *ctx, const block *self, const ptrdiff_t *spans, spl_model *model) {
    const spl_cells *outer = &self->proof->outer;
    model->watched = SPL_NEW(ctx, spl_watched, outer->spline.axes);
    for (int axis = 0; model->watched && axis < outer->spline.axes; axis++) {
        spl_span_range range = self->spans[axis];
        if (range.first == range.last) {
            continue;
        }
        spl_watched *watched = &model->watched[model->watched_count++];
        double *room = SPL_NEW(ctx, double, spl_patch_size(&self->arguments[axis]));
        if (!room) {
            return spl_failure(ctx);
        }
        spl_patch_copy(&self->arguments[axis], room, &watched->patch);
        watched->span.low = spans[axis] > range.first ? spl_outer_knot(outer, axis, spans[axis]) : -INFINITY;
        watched->span.high = spans[axis] < range.last ? spl_outer_knot(outer, axis, spans[axis] + 1) : INFINITY;
    }
    return model->watched ? SPL_OK : spl_failure(ctx);
}

static spl_status prove_pieces(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const block *self = data;
    for (size_t piece = begin; piece < end; piece++) {
        ptrdiff_t spans[SPL_MAX_AXES] = {0};
        size_t rest = piece;
        for (int axis = 0; axis < self->proof->composition->axes; axis++) {
            spans[axis] = self->spans[axis].first + (ptrdiff_t)(rest % spl_span_count(self->spans[axis]));
            rest /= spl_span_count(self->spans[axis]);
        }
        spl_model model;
        if (model_outer(ctx, self, spans, &model) || substitute_model(ctx, self, &model) ||
            watch_arguments(ctx, self, spans, &model) || spl_model_compare(ctx, self->proof, &model)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* ---- Blocks */

/* How far a scalar patch's points move along a variable, at the rate of their largest step. */
static double travel(const spl_patch *patch, int variable) {
    size_t size = spl_patch_size(patch), stride = spl_patch_stride(patch, variable);
    size_t slab = ((size_t)patch->degree[variable] + 1) * stride;
    double step = 0;
    for (const double *start = patch->points; start < patch->points + size; start += slab) {
        for (const double *a = start, *b = a + stride; b < start + slab; a += spl_patch_width(patch), b = a + stride) {
            step = fmax(step, fabs(patch->rational ? b[0] / b[1] - a[0] / a[1] : b[0] - a[0]));
        }
    }
    return step * patch->degree[variable];
}

/* The variable along which to cut a block that meets too many pieces, or continues one too far; otherwise -1. */
static int variable_to_cut(const block *self) {
    const spl_proof *proof = self->proof;
    double amplification = 1, shortest[SPL_MAX_AXES] = {0};
    for (int axis = 0; axis < proof->composition->axes; axis++) {
        spl_span_range range = self->spans[axis];
        double worst = spl_span_count(range) > MOST_SPANS ? INFINITY : 1;
        shortest[axis] = INFINITY;
        for (ptrdiff_t k = range.first; k <= range.last && k <= range.first + MOST_SPANS; k++) {
            spl_interval span = spl_outer_span(&proof->outer, axis, k);
            worst = fmax(worst, spl_amplification(span, proof->outer.spline.axis[axis].degree, self->values[axis]));
            shortest[axis] = worst > 1 ? fmin(shortest[axis], span.high - span.low) : INFINITY;
        }
        amplification *= worst;
    }
    if (isfinite(amplification) && amplification * proof->rounding <= ROUNDING_SHARE * proof->tolerance) {
        return -1;
    }
    int chosen = -1;
    double most = 1e-6;
    for (int l = 0; l < proof->composition->variables; l++) {
        double spans = 0;
        for (int axis = 0; axis < proof->composition->axes; axis++) {
            double moved = travel(&self->arguments[axis], l);
            spans += moved > 4 * proof->composition->arguments[axis].noise ? moved / shortest[axis] : 0;
        }
        chosen = spans > most ? l : chosen;
        most = fmax(most, spans);
    }
    return chosen;
}

static spl_status prove_block(spl_context *ctx, const spl_proof *proof, const spl_interval *box);

typedef struct halves {
    const spl_proof *proof;
    spl_interval box[2][SPL_MAX_AXES];
} halves;

static spl_status prove_halves(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const halves *job = data;
    for (size_t half = begin; half < end; half++) {
        if (prove_block(ctx, job->proof, job->box[half])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status prove_block(spl_context *ctx, const spl_proof *proof, const spl_interval *box) {
    const spl_composition *composition = proof->composition;
    block self = {.proof = proof};
    if (spl_argument_patches(ctx, composition, &self.arguments)) {
        return spl_failure(ctx);
    }
    double pieces = 1, at = 0;
    for (int axis = 0; axis < composition->axes; axis++) {
        const spl_argument *argument = &composition->arguments[axis];
        spl_argument_extract(argument, box, &self.arguments[axis]);
        spl_patch_bounds(&self.arguments[axis], &self.values[axis]);
        self.spans[axis] = argument->settled ? (spl_span_range){argument->span, argument->span}
                                             : spl_outer_spans(&proof->outer, axis, self.values[axis], argument->noise);
        pieces *= (double)spl_span_count(self.spans[axis]);
    }
    int variable = variable_to_cut(&self);
    if (variable >= 0 && spl_middle_knot(&proof->fit, box, variable, &at) == 0) {
        at = spl_interval_at(box[variable], 0.5);
    }
    if (variable < 0 || at <= box[variable].low || at >= box[variable].high) {
        return spl_admit(ctx, pieces, 0) ? spl_failure(ctx)
                                         : spl_parallel_for(ctx, (size_t)pieces, SPL_TASK_WORK, prove_pieces, &self);
    }
    halves job = {.proof = proof};
    memcpy(job.box[0], box, (size_t)composition->variables * sizeof *box);
    memcpy(job.box[1], box, (size_t)composition->variables * sizeof *box);
    job.box[0][variable].high = job.box[1][variable].low = at;
    return spl_parallel_for(ctx, 2, SPL_TASK_WORK, prove_halves, &job);
}

static spl_status prove_cells(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const spl_proof *proof = data;
    for (size_t cell = begin; cell < end; cell++) {
        spl_mark mark = spl_take_mark(ctx);
        size_t position[SPL_MAX_AXES];
        spl_interval box[SPL_MAX_AXES];
        spl_partition_cell(proof->grid, cell, position, box);
        if (prove_block(ctx, proof, box)) {
            return spl_failure(ctx);
        }
        spl_release(ctx, mark);
    }
    return SPL_OK;
}

spl_status spl_certify(spl_context *ctx, const spl_composition *self, const spl_partition *grid, const spl_tensor *fit,
                       double tolerance, double *bound, const spl_span_values *failed) {
    spl_mark mark = spl_take_mark(ctx);
    spl_proof proof;
    _Atomic double largest = 0;
    if (start_proof(ctx, self, tolerance, &proof) || spl_cells_plan(ctx, fit, proof.outer.origin, &proof.fit) ||
        spl_admit(ctx, 0, 50 * (double)proof.fit.count * spl_cells_work(&proof.fit))) {
        return spl_failure(ctx);
    }
    proof.grid = grid;
    proof.bound = &largest;
    for (int l = 0; l < fit->axes; l++) {
        proof.failed[l] = SPL_NEW_ZEROED(ctx, atomic_bool, proof.fit.spans[l]);
        if (!proof.failed[l]) {
            return spl_failure(ctx);
        }
    }
    if (spl_parallel_for(ctx, (size_t)spl_partition_size(grid), SPL_TASK_WORK / 2, prove_cells, &proof)) {
        return spl_failure(ctx);
    }
    for (int l = 0; l < fit->axes; l++) {
        for (size_t span = 0; span < proof.fit.spans[l]; span++) {
            failed->values[l][span] = proof.failed[l][span];
        }
    }
    *bound = largest;
    spl_release(ctx, mark);
    return SPL_OK;
}
