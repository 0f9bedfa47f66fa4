/* A B-spline slice as polynomial pieces: section 5.8 of the slices paper. Each cell of the free axes is cut by the knot
 * lines of one bound axis after the other. */
#include "compose/substitute.h"
#include "runtime/list.h"
#include "runtime/parallel.h"
#include "slice/bound.h"
#include "spline/tensor.h"

#include <math.h>

/* A piece's spline spans its box. A thin, slanting one is halved until continuing it that far loses at most this. */
#define MOST_AMPLIFICATION 1e4
enum {
    MOST_HALVINGS = 200,
    BLOCK_CELLS = 16,
    PIECE_WORK = 20000, /* of setting one up */
};

typedef struct block {
    spl_list pieces;
    bool approximated;
    double max_error;
} block;

typedef struct tiling {
    const spl_slicer *slicer;
    const spl_interval *box;
    int free_axis[SPL_MAX_AXES];
    spl_span_range free_spans[SPL_MAX_AXES];
    size_t cells;
    double piece_size;   /* numbers in a spline, at least */
    int slanting_degree; /* of the axes with several slopes, together */
    block *blocks;
    atomic_size_t *numbers; /* in all pieces so far */
} tiling;

/* ---- Keeping a piece beyond its task */

static const void *keep(char **room, const void *items, size_t count) {
    void *kept = items ? memcpy(*room, items, count * sizeof(double)) : NULL;
    *room += items ? count * sizeof(double) : 0;
    return kept;
}

static spl_status keep_piece(spl_context *ctx, const tiling *job, spl_slice_piece piece, block *out) {
    spl_polytope *domain = &piece.domain;
    spl_tensor *spline = &piece.spline;
    size_t variables = (size_t)domain->variables, points = spl_tensor_point_count(spline);
    size_t numbers = (domain->halfspace_count + domain->vertex_count + 2) * (variables + 1) +
                     points * ((size_t)spline->dimension + (spline->weights != NULL));
    for (size_t l = 0; l < variables; l++) {
        numbers += spl_axis_knot_count(&spline->axis[l]);
    }
    if (spl_admit(ctx, (double)(atomic_fetch_add(job->numbers, numbers) + numbers), 0)) {
        return SPL_FAIL(ctx, SPL_TOO_LARGE, ctx->error.code, "", "the pieces have more than the limit of %zu numbers",
                        ctx->limits.max_result);
    }
    spl_list storage = SPL_LIST_OF(double);
    char *room = spl_list_extend(ctx, &storage, numbers);
    if (!room) {
        return spl_failure(ctx);
    }
    domain->halfspaces = keep(&room, domain->halfspaces, domain->halfspace_count * (variables + 1));
    domain->vertices = keep(&room, domain->vertices, domain->vertex_count * variables);
    domain->box = keep(&room, domain->box, 2 * variables);
    spline->points = keep(&room, spline->points, points * (size_t)spline->dimension);
    spline->weights = keep(&room, spline->weights, points);
    for (size_t l = 0; l < variables; l++) {
        spline->axis[l].knots = keep(&room, spline->axis[l].knots, spl_axis_knot_count(&spline->axis[l]));
    }
    return spl_list_append(ctx, &out->pieces, &piece, 1);
}

/* ---- One region, whose spans are known */

/* How much continuing from the region to its box magnifies rounding, and the variable that does the most of that. */
static double excess(const tiling *job, const spl_region *region, const spl_interval *box, const ptrdiff_t *spans,
                     int *variable) {
    const spl_bound_spline *bound = job->slicer->bound;
    double amplification = 1, reach[SPL_MAX_AXES] = {0};
    for (int axis = 0; axis < bound->spline.axes; axis++) {
        const spl_affine *form = &bound->binding[axis].form;
        if (bound->binding[axis].sloped < 2) {
            continue;
        }
        spl_interval used = spl_outer_span(job->slicer->composition.outer, axis, spans[axis]);
        if (job->slicer->options.extrapolate) {
            spl_interval extent = spl_region_extent(region, form);
            used = (spl_interval){fmin(used.low, extent.low), fmax(used.high, extent.high)};
        }
        amplification *=
            spl_amplification(used, bound->spline.axis[axis].degree, spl_affine_range(form, bound->variables, box));
        for (int l = 0; l < bound->variables; l++) {
            reach[l] += fabs(form->slopes[l]) * (box[l].high - box[l].low) / (used.high - used.low);
        }
    }
    for (int l = 0; l < bound->variables; l++) {
        *variable = reach[l] > reach[*variable] ? l : *variable;
    }
    return amplification;
}

static spl_status admit_strip(spl_context *ctx, const tiling *job, double amplification) {
    double pieces = pow(amplification / MOST_AMPLIFICATION, 1.0 / job->slanting_degree);
    if (pieces * job->piece_size <= (double)ctx->limits.max_result) {
        return SPL_OK;
    }
    return SPL_FAIL(
        ctx, SPL_TOO_LARGE, "result_too_large", "/constraints",
        "a slanting strip between two knots is so thin that it takes at least %.2g pieces; evaluate a spline of "
        "type slice instead",
        pieces);
}

static spl_status add_region(spl_context *ctx, const tiling *job, const spl_region *region, const ptrdiff_t *spans,
                             int halvings, block *out);

static spl_status add_halves(spl_context *ctx, const tiling *job, const spl_region *region, int variable, double middle,
                             const ptrdiff_t *spans, int halvings, block *out) {
    for (int half = 0; half < 2; half++) {
        spl_region part = *region;
        *(half ? &part.box[variable].low : &part.box[variable].high) = middle;
        if (!spl_region_is_empty(&part) && add_region(ctx, job, &part, spans, halvings + 1, out)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status add_region(spl_context *ctx, const tiling *job, const spl_region *region, const ptrdiff_t *spans,
                             int halvings, block *out) {
    spl_mark mark = spl_take_mark(ctx);
    spl_slice_piece piece;
    if (spl_spend(ctx, PIECE_WORK) || spl_region_polytope(ctx, region, &piece.domain)) {
        return spl_failure(ctx);
    }
    if (!spl_polytope_has_volume(&piece.domain)) {
        return SPL_OK;
    }
    int variable = 0;
    const spl_interval *box = piece.domain.box;
    double amplification = excess(job, region, box, spans, &variable), middle = spl_interval_at(box[variable], 0.5);
    bool divisible = amplification > 1 + 1e-6 && halvings < MOST_HALVINGS && middle > box[variable].low &&
                     middle < box[variable].high;
    bool halve = divisible && amplification > MOST_AMPLIFICATION;
    if (halve && admit_strip(ctx, job, amplification)) {
        return spl_failure(ctx);
    }
    spl_compose_stats stats = {0};
    if (!halve && spl_slicer_expand(ctx, job->slicer, box, spans, &piece.spline, &stats)) {
        halve = divisible && spl_forgive(ctx, "denominator_vanishes");
        if (!halve) {
            return spl_failure(ctx);
        }
    }
    if (!halve && keep_piece(ctx, job, piece, out)) {
        return spl_failure(ctx);
    }
    out->approximated |= stats.approximated;
    out->max_error = fmax(out->max_error, stats.max_error);
    spl_release(ctx, mark);
    return halve ? add_halves(ctx, job, region, variable, middle, spans, halvings, out) : SPL_OK;
}

/* ---- Cutting */

static spl_interval served_range(const spl_slicer *slicer, int axis, ptrdiff_t span) {
    const spl_cells *outer = slicer->composition.outer;
    spl_interval range = spl_outer_span(outer, axis, span);
    if (slicer->options.extrapolate && !outer->periodic[axis]) {
        range.low = span == 0 ? -INFINITY : range.low;
        range.high = span + 1 == (ptrdiff_t)outer->spans[axis] ? INFINITY : range.high;
    }
    return range;
}

static bool cuts(const spl_binding *binding) {
    return spl_binding_is_linear(binding) && binding->sloped > 0;
}

/* Cuts a region by the knots of `axis` and of all later ones. */
static spl_status cut_region(spl_context *ctx, const tiling *job, const spl_region *region, int axis, ptrdiff_t *spans,
                             block *out) {
    const spl_bound_spline *bound = job->slicer->bound;
    while (axis < bound->spline.axes && !cuts(&bound->binding[axis])) {
        axis++;
    }
    if (axis == bound->spline.axes) {
        return add_region(ctx, job, region, spans, 0, out);
    }
    const spl_affine *form = &bound->binding[axis].form;
    spl_span_range range =
        spl_outer_spans(job->slicer->composition.outer, axis, spl_region_extent(region, form), form->noise);
    for (spans[axis] = range.first; spans[axis] <= range.last; spans[axis]++) {
        spl_region part = *region;
        spl_region_confine(&part, form, served_range(job->slicer, axis, spans[axis]));
        if (spl_spend(ctx, spl_region_work(&part) / 4) ||
            (!spl_region_is_empty(&part) && cut_region(ctx, job, &part, axis + 1, spans, out))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status cut_blocks(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const tiling *job = data;
    for (size_t cell = begin * BLOCK_CELLS; cell < end * BLOCK_CELLS && cell < job->cells; cell++) {
        spl_region region = {.variables = job->slicer->bound->variables};
        ptrdiff_t spans[SPL_MAX_AXES] = {0};
        size_t rest = cell;
        for (int l = region.variables - 1; l >= 0; l--) {
            ptrdiff_t span = job->free_spans[l].first + (ptrdiff_t)(rest % spl_span_count(job->free_spans[l]));
            rest /= spl_span_count(job->free_spans[l]);
            region.box[l] = spl_outer_span(job->slicer->composition.outer, job->free_axis[l], span);
        }
        if (cut_region(ctx, job, &region, 0, spans, &job->blocks[cell / BLOCK_CELLS])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static void find_cells(tiling *job) {
    const spl_bound_spline *bound = job->slicer->bound;
    const spl_cells *outer = job->slicer->composition.outer;
    job->cells = 1;
    for (int axis = 0; axis < bound->spline.axes; axis++) {
        int l = bound->binding[axis].variable;
        if (l >= 0) {
            spl_interval inside = {job->box[l].low, nextafter(job->box[l].high, -INFINITY)};
            job->free_axis[l] = axis;
            job->free_spans[l] = spl_outer_spans(outer, axis, inside, 0);
            job->cells *= spl_span_count(job->free_spans[l]);
        }
    }
}

/* Each knot line adds a piece to every cell that it crosses. The domain may fill only part of its box, so the estimate
 * is kept low, and the pieces are counted again as they come. */
static spl_status admit_pieces(spl_context *ctx, tiling *job, double *work) {
    const spl_bound_spline *bound = job->slicer->bound;
    spl_substitution plan = {
        .axes = bound->spline.axes, .variables = bound->variables, .width = bound->spline.dimension};
    double per_cell = 1;
    for (int axis = 0; axis < plan.axes; axis++) {
        const spl_affine *form = &bound->binding[axis].form;
        spl_interval values = spl_affine_range(form, plan.variables, job->box);
        double knots = (double)spl_span_count(spl_outer_spans(job->slicer->composition.outer, axis, values, 0)) - 1;
        plan.outer_degree[axis] = bound->spline.axis[axis].degree;
        job->slanting_degree += bound->binding[axis].sloped > 1 ? plan.outer_degree[axis] : 0;
        for (int l = 0; l < plan.variables; l++) {
            plan.argument_degree[axis][l] = form->slopes[l] != 0;
            if (cuts(&bound->binding[axis]) && knots > 0) {
                double share =
                    fabs(form->slopes[l]) * (job->box[l].high - job->box[l].low) / (values.high - values.low);
                per_cell += knots * share / (double)spl_span_count(job->free_spans[l]);
            }
        }
    }
    spl_substitution_measure(&plan);
    job->piece_size = plan.size;
    double pieces = (double)job->cells * per_cell;
    *work = per_cell * (plan.work + PIECE_WORK);
    return spl_admit(ctx, pieces * plan.size / 4, (double)job->cells * *work);
}

static spl_status gather(spl_context *ctx, block *blocks, size_t count, spl_slice_result *result) {
    spl_list all = SPL_LIST_OF(spl_slice_piece);
    for (block *part = blocks; part < blocks + count; part++) {
        if (spl_list_append(ctx, &all, part->pieces.items, part->pieces.count) ||
            spl_spend(ctx, 100.0 * (double)part->pieces.count)) {
            return spl_failure(ctx);
        }
        spl_list_free(ctx, &part->pieces);
        result->approximated |= part->approximated;
        result->max_error = fmax(result->max_error, part->max_error);
    }
    result->pieces = all.items;
    result->piece_count = all.count;
    return all.count > 0 ? SPL_OK
                         : SPL_REFUSE(ctx, "empty_slice", "/constraints", "the domain is no thicker than rounding");
}

spl_status spl_slicer_pieces(spl_context *ctx, const spl_slicer *self, spl_slice_result *result) {
    atomic_size_t numbers = 0;
    tiling job = {.slicer = self, .box = result->domain.box, .numbers = &numbers};
    double work = 0;
    find_cells(&job);
    if (admit_pieces(ctx, &job, &work)) {
        return spl_failure(ctx);
    }
    size_t count = (job.cells + BLOCK_CELLS - 1) / BLOCK_CELLS;
    job.blocks = SPL_NEW(ctx, block, count);
    if (!job.blocks) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        job.blocks[i] = (block){.pieces = SPL_LIST_OF(spl_slice_piece)};
    }
    result->spline = (spl_tensor){0};
    return spl_parallel_for(ctx, count, BLOCK_CELLS * work, cut_blocks, &job) ? spl_failure(ctx)
                                                                              : gather(ctx, job.blocks, count, result);
}
