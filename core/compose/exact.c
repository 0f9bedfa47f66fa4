/* The exact composition: one substitution per cell of the grid, and the smallest spline that holds the pieces. */
#include "compose/assemble.h"
#include "compose/composition.h"
#include "compose/sign.h"
#include "compose/substitute.h"
#include "runtime/parallel.h"
#include "spline/tensor.h"

#include <limits.h>
#include <math.h>

/* An argument of high degree can stay in a span while its control points lie far outside, and then the result's own
 * control points are so large that they drown its values. Cells that would lose more than this are halved. */
#define MOST_AMPLIFICATION 1e7
enum {
    MOST_HALVINGS = 6,
};

/* Of a lower bound on the denominator: a smaller weight would put its point far from the shape. */
#define LEAST_WEIGHT 1e-3

typedef struct exact_job {
    const spl_composition *composition;
    spl_substitution plan;
    spl_partition grid;
    double least_weight;
    double *net;    /* the pieces side by side */
    bool *unstable; /* per cell; NULL if the cells must stay as they are */
} exact_job;

static void measure(exact_job *job) {
    const spl_composition *self = job->composition;
    const spl_tensor *outer = &self->outer->spline;
    spl_substitution *plan = &job->plan;
    plan->axes = self->axes;
    plan->variables = self->variables;
    plan->width = outer->dimension + (outer->weights != NULL);
    for (int axis = 0; axis < self->axes; axis++) {
        plan->outer_degree[axis] = outer->axis[axis].degree;
        for (int l = 0; l < self->variables; l++) {
            plan->argument_degree[axis][l] = self->arguments[axis].cells.spline.axis[l].degree;
        }
    }
    spl_substitution_measure(plan);
}

static double cell_work(const exact_job *job) {
    return job->plan.work + spl_cells_work(job->composition->outer) + 10 * job->plan.size;
}

static spl_status admit_cells(spl_context *ctx, const exact_job *job, double cells) {
    for (int l = 0; l < job->plan.variables; l++) {
        if (spl_admit_degree(ctx, job->plan.degree[l])) {
            return spl_failure(ctx);
        }
    }
    return spl_admit(ctx, cells * job->plan.size, cells * cell_work(job));
}

static double least_denominator(const spl_composition *self) {
    double least = self->least_weight;
    for (int axis = 0; axis < self->axes; axis++) {
        least *= pow(spl_least_weight(&self->arguments[axis].cells.spline), self->outer->spline.axis[axis].degree);
    }
    return least;
}

/* ---- The pieces */

static bool is_unstable(const spl_patch *outer, const spl_patch *arguments) {
    double amplification = 1;
    for (int axis = 0; axis < outer->axes; axis++) {
        spl_interval values;
        spl_patch_bounds(&arguments[axis], &values);
        amplification *= spl_amplification(outer->box[axis], outer->degree[axis], values);
    }
    return amplification > MOST_AMPLIFICATION;
}

static spl_status require_no_pole(spl_context *ctx, const exact_job *job, const spl_interval *box,
                                  const double *piece) {
    const spl_substitution *plan = &job->plan;
    size_t width = (size_t)plan->width, count = (size_t)plan->size / width;
    spl_mark mark = spl_take_mark(ctx);
    spl_patch weights = {.axes = plan->variables, .dimension = 1, .points = SPL_NEW(ctx, double, count)};
    if (!weights.points) {
        return spl_failure(ctx);
    }
    for (size_t j = 0; j < count; j++) {
        weights.points[j] = piece[(j + 1) * width - 1];
    }
    memcpy(weights.degree, plan->degree, sizeof weights.degree);
    memcpy(weights.box, box, (size_t)plan->variables * sizeof *box);
    bool found = false;
    double at[SPL_MAX_AXES];
    if (spl_find_beyond(ctx, &weights, 10 * job->least_weight, 1, &found, at)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return found ? SPL_REFUSE(ctx, "denominator_vanishes", "/extrapolate",
                              "continued that far, the rational spline has a pole, or nearly so")
                 : SPL_OK;
}

/* Copies a piece to its place in the net, from `variable` inward, and returns where it stopped reading. */
static const double *place(const exact_job *job, const size_t *position, int variable, size_t outer,
                           const double *piece) {
    size_t order = (size_t)job->plan.degree[variable] + 1, width = (size_t)job->plan.width;
    size_t first = (outer * job->grid.spans[variable] + position[variable]) * order;
    if (variable + 1 == job->plan.variables) {
        memcpy(job->net + first * width, piece, order * width * sizeof *piece);
        return piece + order * width;
    }
    for (size_t j = 0; j < order; j++) {
        piece = place(job, position, variable + 1, first + j, piece);
    }
    return piece;
}

static spl_status substitute_cells(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const exact_job *job = data;
    const spl_composition *self = job->composition;
    size_t axes = (size_t)self->axes;
    spl_patch outer, *arguments = NULL;
    double *room = SPL_NEW(ctx, double, self->outer->size), *piece = SPL_NEW(ctx, double, (size_t)job->plan.size);
    if (!room || !piece || spl_argument_patches(ctx, self, &arguments)) {
        return spl_failure(ctx);
    }
    for (size_t cell = begin; cell < end; cell++) {
        size_t position[SPL_MAX_AXES];
        spl_interval box[SPL_MAX_AXES];
        spl_partition_cell(&job->grid, cell, position, box);
        const ptrdiff_t *spans = job->grid.located + cell * axes;
        if (cell == begin || memcmp(spans, spans - axes, axes * sizeof *spans) != 0) {
            spl_outer_piece(self->outer, spans, room, &outer);
        }
        for (size_t axis = 0; axis < axes; axis++) {
            spl_argument_extract(&self->arguments[axis], box, &arguments[axis]);
        }
        if (job->unstable) {
            job->unstable[cell] = is_unstable(&outer, arguments);
        }
        if (spl_substitute(ctx, &job->plan, &outer, arguments, piece) ||
            spl_require_finite(ctx, piece, (size_t)job->plan.size) ||
            (self->continued && outer.rational && require_no_pole(ctx, job, box, piece))) {
            return spl_failure(ctx);
        }
        place(job, position, 0, 0, piece);
    }
    return SPL_OK;
}

static spl_status substitute_grid(spl_context *ctx, exact_job *job, bool may_halve) {
    double cells = spl_partition_size(&job->grid);
    if (spl_partition_locate(ctx, job->composition, &job->grid) || admit_cells(ctx, job, cells) ||
        spl_substitution_prepare(ctx, &job->plan)) {
        return spl_failure(ctx);
    }
    job->net = SPL_NEW(ctx, double, (size_t)(cells * job->plan.size));
    job->unstable = may_halve ? SPL_NEW(ctx, bool, (size_t)cells) : NULL;
    if (!job->net || (may_halve && !job->unstable)) {
        return spl_failure(ctx);
    }
    return spl_parallel_for(ctx, (size_t)cells, cell_work(job), substitute_cells, job);
}

/* The new lines are creases to the basis, since simple knots of a high degree would hardly move the points. */
static spl_status halve_unstable_cells(spl_context *ctx, exact_job *job) {
    spl_partition *grid = &job->grid;
    size_t count = (size_t)spl_partition_size(grid), stride = count;
    for (int l = 0; l < grid->variables; l++) {
        size_t spans = grid->spans[l], made = 0;
        bool *marked = SPL_NEW_ZEROED(ctx, bool, spans);
        spl_grid_line *old = grid->lines[l], *lines = SPL_NEW(ctx, spl_grid_line, 2 * spans + 1);
        if (!marked || !lines) {
            return spl_failure(ctx);
        }
        stride /= spans;
        for (size_t cell = 0; cell < count; cell++) {
            marked[cell / stride % spans] |= job->unstable[cell] && job->plan.degree[l] > 0;
        }
        for (size_t span = 0; span < spans; span++) {
            double middle = spl_interval_at((spl_interval){old[span].at, old[span + 1].at}, 0.5);
            lines[made++] = old[span];
            if (marked[span] && middle > old[span].at && middle < old[span + 1].at) {
                lines[made++] = (spl_grid_line){middle, 0, 0, INT_MAX, true};
            }
        }
        lines[made] = old[spans];
        grid->lines[l] = lines;
        grid->spans[l] = made;
    }
    return SPL_OK;
}

static spl_status make_pieces(spl_context *ctx, exact_job *job) {
    for (int halvings = 0;; halvings++) {
        if (substitute_grid(ctx, job, !job->composition->continued && halvings < MOST_HALVINGS)) {
            return spl_failure(ctx);
        }
        if (!job->unstable || !memchr(job->unstable, true, (size_t)spl_partition_size(&job->grid))) {
            return SPL_OK;
        }
        if (halve_unstable_cells(ctx, job)) {
            return spl_failure(ctx);
        }
    }
}

/* ---- The spline */

static spl_status make_joints(spl_context *ctx, const exact_job *job, int variable, spl_joints *out) {
    size_t spans = job->grid.spans[variable];
    int degree = job->plan.degree[variable];
    spl_break *breaks = SPL_NEW(ctx, spl_break, spans + 1);
    if (!breaks) {
        return spl_failure(ctx);
    }
    for (size_t k = 0; k <= spans; k++) {
        const spl_grid_line *line = &job->grid.lines[variable][k];
        breaks[k] = (spl_break){line->at, line->continuity < degree ? degree - line->continuity : degree > 0};
    }
    *out = (spl_joints){breaks, spans, degree};
    return SPL_OK;
}

spl_status spl_compose_exactly(spl_context *ctx, const spl_composition *self, spl_tensor *out) {
    exact_job job;
    job.composition = self;
    bool rational = self->outer->spline.weights != NULL;
    job.least_weight = rational ? LEAST_WEIGHT * least_denominator(self) : 0;
    measure(&job);
    if (spl_partition_cut(ctx, self, &job.grid) || make_pieces(ctx, &job)) {
        return spl_failure(ctx);
    }
    spl_joints joints[SPL_MAX_AXES];
    for (int l = 0; l < self->variables; l++) {
        if (make_joints(ctx, &job, l, &joints[l])) {
            return spl_failure(ctx);
        }
    }
    if (spl_join_pieces(ctx, self->variables, joints, job.plan.width, job.net, out) ||
        spl_require_finite(ctx, out->points, (size_t)spl_tensor_size(out))) {
        return spl_failure(ctx);
    }
    return rational ? spl_project_refined(ctx, out, job.least_weight, out) : SPL_OK;
}
