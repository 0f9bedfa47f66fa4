/* A tensor spline at scattered parameters, one per lane.
 *
 * The B-splines of each axis are computed once, so a point costs one pass over its window of control points, in the
 * order of memory. The sums are taken relative to the control point that weighs most. So derivatives keep their digits
 * far from the origin and beside a pole, and a clamped corner comes out exactly. */
#include "evaluate/basis.h"
#include "evaluate/sums.h"

enum {
    STRIP_ROOM = 512
}; /* vectors of an axis's B-splines that a strip may take, unless one needs more */

typedef struct axis_state {
    size_t stride; /* in control points */
    size_t count;  /* of B-splines that act */
    size_t room;   /* from one vector's B-splines to the next one's */
    spl_vector *basis;
    spl_sum *sums;
} axis_state;

typedef struct scattering {
    spl_context *ctx;
    const spl_net *net;
    const spl_terms *terms;
    const spl_batch *batch;
    size_t strip; /* vectors at a time */
    axis_state axis[SPL_MAX_AXES];
    spl_vector *row;
    double row_work, point_work;
} scattering;

/* Where each lane's control points start, as offsets into the weights and the points. */
typedef struct window {
    size_t vector; /* of its strip */
    size_t weights[SPL_LANES], points[SPL_LANES];
    size_t origin[SPL_LANES];
} window;

SPL_INLINE spl_mask heaviest(const spl_vector *basis, size_t count) {
    spl_vector most = basis[0];
    spl_mask index = {0};
    for (size_t j = 1; j < count; j++) {
        spl_mask heavier = basis[j] > most;
        most = spl_select(heavier, basis[j], most);
        index = (heavier & (int64_t)j) | (~heavier & index);
    }
    return index;
}

static size_t place_windows(const scattering *job, size_t begin, window *out) {
    const spl_tensor *spline = &job->net->spline;
    size_t axes = (size_t)spline->axes;
    spl_mask start[SPL_STRIP], origin[SPL_STRIP];
    spl_strip strip;
    strip.count = 0;
    for (int axis = 0; axis < spline->axes; axis++) {
        const axis_state *state = &job->axis[axis];
        strip.rows = state->basis;
        spl_strip_load(job->batch->at + begin * axes + axis, axes, job->batch->count - begin, job->strip, &strip);
        spl_strip_basis(job->net, axis, job->terms->highest[axis], &strip);
        for (size_t k = 0; k < strip.count; k++) {
            spl_mask first, none = {0};
            memcpy(&first, strip.first + k * SPL_LANES, sizeof first);
            start[k] = first + (axis > 0 ? start[k] * (int64_t)spline->axis[axis].count : none);
            origin[k] = first + heaviest(state->basis + k * state->room, state->count) +
                        (axis > 0 ? origin[k] * (int64_t)spline->axis[axis].count : none);
        }
    }
    for (size_t k = 0; k < strip.count; k++) {
        spl_mask points = start[k] * spline->dimension, origin_point = origin[k] * spline->dimension;
        out[k].vector = k;
        memcpy(out[k].weights, &start[k], sizeof points);
        memcpy(out[k].points, &points, sizeof points);
        memcpy(out[k].origin, &origin_point, sizeof points);
    }
    return strip.count;
}

/* A block of coordinates in one window. */
typedef struct block {
    const window *place;
    const double *points; /* at the block's first coordinate */
    spl_vector origin[SPL_BLOCK];
} block;

SPL_INLINE void add_point(spl_form form, spl_vector basis, const spl_vector *point, const spl_vector *weight,
                          const spl_vector *origin, spl_sum *sum) {
    spl_vector factor = form.rational ? basis * *weight : basis;
    sum->weight += factor;
    SPL_UNROLL
    for (int c = 0; c < form.width; c++) {
        sum->point[c] += factor * (point[c] - origin[c]);
    }
}

/* Sums `count` control points from number `offset` of the window on, for each order of the last axis. */
SPL_INLINE void sum_row_of(spl_form form, size_t count, spl_vector *row, const scattering *job, const block *part,
                           size_t offset, spl_sum *sums) {
    const spl_tensor *spline = &job->net->spline;
    int last = spline->axes - 1;
    size_t dimension = spl_dimension_of(form, spline);
    const spl_vector *rows = job->axis[last].basis + part->place->vector * job->axis[last].room;
    spl_vector *weights = row + count * SPL_BLOCK;
    spl_gather_points(form, part->points + offset * dimension, dimension, part->place->points, count, row);
    if (form.rational) {
        spl_gather_run(spline->weights + offset, part->place->weights, count, weights);
    }
    for (size_t k = 0; k < (form.plain ? 1 : job->terms->partial_count[last]); k++) {
        const spl_vector *basis = rows + (form.plain ? 0 : (size_t)job->terms->partial[last][k].order * count);
        spl_sum sum = {0};
        if (__builtin_constant_p(count)) {
            SPL_UNROLL
            for (size_t j = 0; j < count; j++) {
                add_point(form, basis[j], row + j * form.width, weights + j, part->origin, &sum);
            }
        } else {
            for (size_t j = 0; j < count; j++) {
                add_point(form, basis[j], row + j * form.width, weights + j, part->origin, &sum);
            }
        }
        spl_keep_sum(form, sum.point, sum.weight, &sums[k]);
    }
}

SPL_INLINE void sum_row(spl_form form, const scattering *job, const block *part, size_t offset, spl_sum *sums) {
    size_t count = job->axis[job->net->spline.axes - 1].count;
    spl_vector row[4 * (SPL_BLOCK + 1)];
    switch (form.plain ? count : 0) {
    case 2:
        sum_row_of(form, 2, row, job, part, offset, sums);
        break;
    case 3:
        sum_row_of(form, 3, row, job, part, offset, sums);
        break;
    case 4:
        sum_row_of(form, 4, row, job, part, offset, sums);
        break;
    default:
        sum_row_of(form, count, job->row, job, part, offset, sums);
    }
}

/* Adds the finished sums of the next axis, as item `index` of this one. */
SPL_INLINE void add_to_axis(spl_form form, const scattering *job, const block *part, int axis, size_t index) {
    const axis_state *state = &job->axis[axis];
    const spl_vector *basis = state->basis + part->place->vector * state->room + index;
    for (size_t k = 0; k < (form.plain ? 1 : job->terms->partial_count[axis]); k++) {
        spl_partial partial = form.plain ? (spl_partial){0} : job->terms->partial[axis][k];
        spl_vector factor = basis[(size_t)partial.order * state->count];
        const spl_sum *source = &state[1].sums[partial.source];
        spl_sum *sum = &state->sums[k];
        SPL_UNROLL
        for (int c = 0; c < form.width; c++) {
            sum->point[c] = (index > 0 ? sum->point[c] : spl_splat(0)) + factor * source->point[c];
        }
        if (form.rational) {
            sum->weight = (index > 0 ? sum->weight : spl_splat(0)) + factor * source->weight;
        }
    }
}

/* `index` counts the rows like an odometer, which starts and ends at zero. */
SPL_INLINE spl_status sum_window(spl_form form, const scattering *job, const block *part, size_t *index) {
    int last = job->net->spline.axes - 1, axis = 0;
    for (size_t offset = 0; axis >= 0;) {
        sum_row(form, job, part, offset, job->axis[last].sums);
        for (axis = last - 1; axis >= 0; axis--) {
            add_to_axis(form, job, part, axis, index[axis]);
            if (index[axis] + 1 < job->axis[axis].count) {
                index[axis]++;
                offset += job->axis[axis].stride;
                break;
            }
            offset -= index[axis] * job->axis[axis].stride;
            index[axis] = 0;
        }
        if (axis < last - 1 && spl_spend(job->ctx, job->row_work)) {
            return spl_failure(job->ctx);
        }
    }
    return SPL_OK;
}

SPL_INLINE spl_status sample_batch(spl_form form, void *data) {
    const scattering *job = data;
    const spl_tensor *spline = &job->net->spline;
    size_t count = job->batch->count, dimension = spl_dimension_of(form, spline), index[SPL_MAX_AXES] = {0};
    for (size_t i = 0; i < count;) {
        window places[SPL_STRIP];
        for (size_t k = 0, placed = place_windows(job, i, places); k < placed; k++, i += SPL_LANES) {
            for (size_t start = 0; start < dimension; start = spl_next_block(form, start, dimension)) {
                block part;
                part.place = &places[k];
                part.points = spline->points + start;
                spl_gather_run(part.points, places[k].origin, (size_t)form.width, part.origin);
                if (sum_window(form, job, &part, index) || spl_spend(job->ctx, job->point_work)) {
                    return spl_failure(job->ctx);
                }
                spl_finish_sums(form, job->terms, job->axis[0].sums, part.origin, dimension,
                                count - i < SPL_LANES ? count - i : SPL_LANES, job->batch->out, i * dimension + start);
            }
        }
    }
    return SPL_OK;
}

static spl_status prepare_axes(scattering *job) {
    const spl_tensor *spline = &job->net->spline;
    size_t stride = 1;
    for (int axis = spline->axes - 1; axis >= 0; stride *= spline->axis[axis--].count) {
        axis_state *state = &job->axis[axis];
        state->stride = stride;
        state->count = (size_t)spline->axis[axis].degree + 1;
        state->room = spl_basis_room(&spline->axis[axis], job->terms->highest[axis]);
        job->strip = job->strip * state->room > STRIP_ROOM ? 1 : job->strip;
        state->basis = SPL_NEW(job->ctx, spl_vector, job->strip * state->room);
        state->sums = SPL_NEW(job->ctx, spl_sum, job->terms->partial_count[axis]);
        job->point_work += spl_basis_work(&spline->axis[axis], job->terms->highest[axis]);
        if (!state->basis || !state->sums) {
            return spl_failure(job->ctx);
        }
    }
    return SPL_OK;
}

spl_status SPL_KERNEL(spl_sample_scattered)(spl_context *ctx, const spl_net *net, const spl_terms *terms,
                                            const spl_batch *batch) {
    const spl_tensor *spline = &net->spline;
    size_t row = (size_t)(spline->axis[spline->axes - 1].degree + 1) * (SPL_BLOCK + 1);
    scattering job = {.ctx = ctx,
                      .net = net,
                      .terms = terms,
                      .batch = batch,
                      .strip = batch->count > SPL_LANES ? SPL_STRIP : 1,
                      .row = SPL_NEW(ctx, spl_vector, row),
                      .row_work = (double)(row * terms->count) *
                                  (spline->axis[spline->axes > 1 ? spline->axes - 2 : 0].degree + 1),
                      .point_work = (double)(row * terms->count) + SPL_BLOCK * spl_finish_work(terms)};
    if (!job.row || prepare_axes(&job)) {
        return spl_failure(ctx);
    }
    return spl_run_for_terms(sample_batch, spline, terms, &job);
}
