/* Runs the solver's stages, and merges their verdicts across seams. */
#include "query/pieces.h"
#include "runtime/parallel.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_BATCHES = 4096,
};

#define VERDICT_WORK 2000.0

/* Cells are searched in batches, each with its own lists. */
typedef struct searching {
    const spl_system *system;
    size_t batch_length;
    spl_piece_lists *batches;
} searching;

static spl_status search_batches(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const searching *job = data;
    for (size_t cell = begin * job->batch_length; cell < end * job->batch_length && cell < job->system->cells; cell++) {
        spl_mark mark = spl_take_mark(ctx);
        if (spl_search_cell(ctx, job->system, cell, &job->batches[cell / job->batch_length]) ||
            spl_spend(ctx, job->system->work + 100)) {
            return spl_failure(ctx);
        }
        spl_release(ctx, mark);
    }
    return SPL_OK;
}

/* Moves the pieces of all batches into one array. */
static spl_status collect(spl_context *ctx, spl_piece_lists *batches, size_t batch_count, size_t axes, spl_piece **out,
                          size_t *count) {
    *count = 0;
    for (size_t i = 0; i < batch_count; i++) {
        *count += batches[i].pieces.count;
    }
    spl_piece *piece = *out = SPL_NEW(ctx, spl_piece, *count);
    double *at = SPL_NEW(ctx, double, *count *axes);
    spl_interval *box = SPL_NEW(ctx, spl_interval, *count * axes);
    if (!piece || !at || !box) {
        return spl_failure(ctx);
    }
    for (spl_piece_lists *batch = batches; batch < batches + batch_count; batch++) {
        for (size_t i = 0; i < batch->pieces.count; i++, piece++, at += axes, box += axes) {
            *piece = ((const spl_piece *)batch->pieces.items)[i];
            piece->at = memcpy(at, (const double *)batch->points.items + i * axes, axes * sizeof *at);
            piece->box = memcpy(box, (const spl_interval *)batch->boxes.items + i * axes, axes * sizeof *box);
        }
        spl_list_free(ctx, &batch->pieces);
        spl_list_free(ctx, &batch->points);
        spl_list_free(ctx, &batch->boxes);
    }
    return SPL_OK;
}

static spl_status find_pieces(spl_context *ctx, const spl_system *system, spl_piece **pieces, size_t *count) {
    size_t length = (size_t)ceil(SPL_TASK_WORK / spl_clamp(system->work, (spl_interval){100, SPL_TASK_WORK}));
    length = length > system->cells / MAX_BATCHES ? length : system->cells / MAX_BATCHES + 1;
    size_t batch_count = (system->cells - 1) / length + 1;
    searching job = {system, length, SPL_NEW(ctx, spl_piece_lists, batch_count)};
    if (!job.batches) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < batch_count; i++) {
        job.batches[i] = (spl_piece_lists){SPL_LIST_OF(spl_piece), SPL_LIST_OF(double), SPL_LIST_OF(spl_interval)};
    }
    if (spl_parallel_for(ctx, batch_count, SPL_TASK_WORK, search_batches, &job)) {
        return spl_failure(ctx);
    }
    return collect(ctx, job.batches, batch_count, (size_t)system->axes, pieces, count);
}

typedef struct judging {
    const spl_system *system;
    spl_cluster *clusters;
    size_t count;
    spl_verdict *verdicts;
} judging;

static spl_status judge_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const judging *job = data;
    for (size_t i = begin; i < end; i++) {
        spl_mark mark = spl_take_mark(ctx);
        if (spl_judge_cluster(ctx, job->system, &job->clusters[i], &job->verdicts[i])) {
            return spl_failure(ctx);
        }
        spl_release(ctx, mark);
    }
    return SPL_OK;
}

static spl_status judge_all(spl_context *ctx, judging *job) {
    size_t axes = (size_t)job->system->axes;
    double *points = SPL_NEW(ctx, double, job->count *(axes + 1));
    spl_interval *boxes = SPL_NEW(ctx, spl_interval, job->count * axes);
    job->verdicts = SPL_NEW(ctx, spl_verdict, job->count);
    if (!points || !boxes || !job->verdicts) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < job->count; i++) {
        job->verdicts[i] = (spl_verdict){.zero = {.at = points + i * (axes + 1), .box = boxes + i * axes}};
        job->verdicts[i].zero.at[axes] = NAN; /* tells the comparison where to stop */
    }
    return spl_parallel_for(ctx, job->count, VERDICT_WORK, judge_range, job);
}

/* The hull of two sides of a closed axis, going round whichever way is shorter. */
static spl_interval hull_around(spl_interval a, spl_interval b, spl_interval seam) {
    double period = spl_width(seam);
    spl_interval lower = a.low < b.low ? a : b, upper = a.low < b.low ? b : a;
    spl_interval direct = spl_hull(a, b);
    spl_interval round = spl_hull(upper, (spl_interval){lower.low + period, lower.high + period});
    spl_interval shorter = spl_width(round) < spl_width(direct) ? round : direct;
    return period > 0 && spl_width(shorter) >= period ? seam : shorter;
}

static void absorb(const spl_system *system, spl_verdict *leader, const spl_verdict *other) {
    if (!leader->found) {
        *leader = *other;
        return;
    }
    for (int axis = 0; axis < system->axes; axis++) {
        leader->zero.box[axis] = hull_around(leader->zero.box[axis], other->zero.box[axis], system->seam[axis]);
    }
    leader->zero.kind = other->zero.kind > leader->zero.kind ? other->zero.kind : leader->zero.kind;
    if (other->doubt < leader->doubt) {
        leader->doubt = other->doubt;
        leader->zero.cell = other->zero.cell;
        leader->zero.at = other->zero.at;
    }
}

static void wrap(const spl_system *system, double *at) {
    for (int axis = 0; axis < system->axes; axis++) {
        spl_interval seam = system->seam[axis];
        at[axis] = spl_width(seam) > 0 && seam.high - at[axis] <= 1e-14 * spl_width(seam) ? seam.low : at[axis];
    }
}

static int compare_zeros(const void *first, const void *second) {
    const double *a = ((const spl_zero *)first)->at, *b = ((const spl_zero *)second)->at;
    for (; *a == *b; a++, b++) {
    }
    return (*a > *b) - (*a < *b);
}

spl_status spl_solve(spl_context *ctx, const spl_system *system, spl_zeros *out) {
    spl_piece *pieces = NULL;
    size_t count = 0;
    *out = (spl_zeros){0};
    if (system->cells > 0 && find_pieces(ctx, system, &pieces, &count)) {
        return spl_failure(ctx);
    }
    if (count == 0) {
        return SPL_OK;
    }
    judging job = {.system = system};
    if (spl_form_clusters(ctx, system, pieces, count, &job.clusters, &job.count) || judge_all(ctx, &job)) {
        return spl_failure(ctx);
    }
    out->items = SPL_NEW(ctx, spl_zero, job.count);
    if (!out->items) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < job.count; i++) {
        if (job.verdicts[i].found && job.clusters[i].leader != i) {
            absorb(system, &job.verdicts[job.clusters[i].leader], &job.verdicts[i]);
        }
    }
    for (size_t i = 0; i < job.count; i++) {
        if (job.verdicts[i].found && job.clusters[i].leader == i) {
            wrap(system, job.verdicts[i].zero.at);
            out->items[out->count++] = job.verdicts[i].zero;
        }
    }
    qsort(out->items, out->count, sizeof *out->items, compare_zeros);
    return SPL_OK;
}

static spl_status copy_equations(spl_context *ctx, const void *data, size_t cell, spl_equations *out) {
    (void)ctx;
    (void)cell;
    *out = *(const spl_equations *)data;
    return SPL_OK;
}

spl_status spl_solve_cell(spl_context *ctx, const spl_equations *equations, spl_zeros *out) {
    spl_system system = {.axes = equations->patch.axes, .cells = 1, .equations = copy_equations, .data = equations};
    return spl_solve(ctx, &system, out);
}
