/* A tensor spline at scattered parameters, one per lane.
 *
 * The B-splines of each axis are computed once, so a point costs one pass over its window of control points, in the
 * order of memory. The sums are taken relative to the control point that weighs most. So derivatives keep their digits
 * far from the origin and beside a pole, and a clamped corner comes out exactly. */
#include "evaluate/basis.h"
#include "evaluate/sums.h"

typedef struct scattering {
    spl_context *ctx;
    const spl_net *net;
    const spl_terms *terms;
    const spl_batch *batch;
    size_t strides[SPL_MAX_AXES]; /* in control points */
    spl_vector *basis[SPL_MAX_AXES];
    spl_sum *sums[SPL_MAX_AXES];
    spl_vector *row;
    double row_work, point_work;
} scattering;

/* Where each lane's control points start, as offsets into the weights and the points. */
typedef struct window {
    size_t weights[SPL_LANES], points[SPL_LANES];
    size_t origin[SPL_LANES];
} window;

SPL_INLINE spl_mask heaviest(const spl_vector *basis, int degree, size_t stride) {
    spl_vector most = basis[0];
    spl_mask offset = {0};
    for (int j = 1; j <= degree; j++) {
        spl_mask heavier = basis[j] > most;
        most = spl_select(heavier, basis[j], most);
        offset = (heavier & (int64_t)(j * stride)) | (~heavier & offset);
    }
    return offset;
}

static void place_window(const scattering *job, size_t begin, size_t lanes, window *out) {
    const spl_tensor *spline = &job->net->spline;
    size_t axes = (size_t)spline->axes, dimension = (size_t)spline->dimension, start[SPL_LANES] = {0};
    spl_mask origin = {0};
    for (int axis = 0; axis < spline->axes; axis++) {
        const double *from = job->batch->at + begin * axes + axis;
        spl_vector at =
            lanes == SPL_LANES ? spl_load_strided(from, axes, SPL_LANES) : spl_load_strided(from, axes, lanes);
        size_t first[SPL_LANES];
        spl_basis_lanes(job->net, axis, job->terms->highest[axis], at, first, job->basis[axis]);
        origin += heaviest(job->basis[axis], spline->axis[axis].degree, job->strides[axis] * dimension);
        SPL_UNROLL
        for (int lane = 0; lane < SPL_LANES; lane++) {
            start[lane] += first[lane] * job->strides[axis];
        }
    }
    SPL_UNROLL
    for (int lane = 0; lane < SPL_LANES; lane++) {
        out->weights[lane] = start[lane];
        out->points[lane] = start[lane] * dimension;
        out->origin[lane] = start[lane] * dimension + (size_t)origin[lane];
    }
}

/* Sums the row of the window that starts at control point `offset`, for each order of the last axis. */
SPL_INLINE void sum_row(spl_form form, const scattering *job, const window *place, size_t block, size_t offset,
                        const spl_vector *origin) {
    const spl_tensor *spline = &job->net->spline;
    int last = spline->axes - 1;
    size_t count = (size_t)spline->axis[last].degree + 1, dimension = (size_t)spline->dimension;
    spl_vector *points = job->row, *weights = points + count * SPL_BLOCK;
    spl_gather_points(form, spline->points + offset * dimension + block, dimension, place->points, count, points);
    if (form.rational) {
        spl_gather_run(spline->weights + offset, place->weights, count, weights);
    }
    for (size_t k = 0; k < job->terms->partial_count[last]; k++) {
        const spl_vector *basis = job->basis[last] + (size_t)job->terms->partial[last][k].order * count;
        spl_vector point[SPL_BLOCK] = {0}, weight = {0};
        for (size_t j = 0; j < count; j++) {
            spl_vector factor = form.rational ? basis[j] * weights[j] : basis[j];
            weight += factor;
            SPL_UNROLL
            for (int c = 0; c < form.width; c++) {
                point[c] += factor * (points[j * form.width + c] - origin[c]);
            }
        }
        spl_keep_sum(form, point, weight, &job->sums[last][k]);
    }
}

/* Adds the finished sums of the next axis, as item `index` of this one. */
SPL_INLINE void add_to_axis(spl_form form, const scattering *job, int axis, int index) {
    int count = job->net->spline.axis[axis].degree + 1;
    for (size_t k = 0; k < job->terms->partial_count[axis]; k++) {
        spl_partial partial = job->terms->partial[axis][k];
        spl_vector factor = job->basis[axis][partial.order * count + index];
        const spl_sum *source = &job->sums[axis + 1][partial.source];
        spl_sum *sum = &job->sums[axis][k];
        SPL_UNROLL
        for (int c = 0; c < form.width; c++) {
            sum->point[c] = (index > 0 ? sum->point[c] : spl_splat(0)) + factor * source->point[c];
        }
        if (form.rational) {
            sum->weight = (index > 0 ? sum->weight : spl_splat(0)) + factor * source->weight;
        }
    }
}

SPL_INLINE spl_status sum_window(spl_form form, const scattering *job, const window *place, size_t block,
                                 const spl_vector *origin) {
    const spl_tensor *spline = &job->net->spline;
    int index[SPL_MAX_AXES] = {0}, axis = 0;
    size_t offset = 0;
    while (axis >= 0) {
        sum_row(form, job, place, block, offset, origin);
        for (axis = spline->axes - 2; axis >= 0; axis--) {
            add_to_axis(form, job, axis, index[axis]);
            if (index[axis] < spline->axis[axis].degree) {
                index[axis]++;
                offset += job->strides[axis];
                break;
            }
            offset -= (size_t)index[axis] * job->strides[axis];
            index[axis] = 0;
        }
        if (spl_spend(job->ctx, job->row_work)) {
            return spl_failure(job->ctx);
        }
    }
    return SPL_OK;
}

SPL_INLINE spl_status sample_batch(spl_form form, void *data) {
    const scattering *job = data;
    const spl_tensor *spline = &job->net->spline;
    size_t count = job->batch->count, dimension = (size_t)(form.width < SPL_BLOCK ? form.width : spline->dimension);
    for (size_t i = 0; i < count; i += SPL_LANES) {
        size_t lanes = count - i < SPL_LANES ? count - i : SPL_LANES;
        window place;
        place_window(job, i, lanes, &place);
        for (size_t block = 0; block < dimension; block = spl_next_block(form, block, dimension)) {
            spl_vector origin[SPL_BLOCK];
            spl_gather_run(spline->points + block, place.origin, (size_t)form.width, origin);
            if (sum_window(form, job, &place, block, origin) || spl_spend(job->ctx, job->point_work)) {
                return spl_failure(job->ctx);
            }
            spl_finish_sums(form, job->terms, job->sums[0], origin, dimension, lanes, job->batch->out,
                            i * dimension + block);
        }
    }
    return SPL_OK;
}

spl_status SPL_KERNEL(spl_sample_scattered)(spl_context *ctx, const spl_net *net, const spl_terms *terms,
                                            const spl_batch *batch) {
    const spl_tensor *spline = &net->spline;
    size_t row = (size_t)(spline->axis[spline->axes - 1].degree + 1) * (SPL_BLOCK + 1), stride = 1;
    scattering job = {.ctx = ctx, .net = net, .terms = terms, .batch = batch, .row = SPL_NEW(ctx, spl_vector, row)};
    job.row_work = (double)(row * terms->count);
    job.point_work = SPL_BLOCK * spl_finish_work(terms);
    for (int axis = spline->axes - 1; axis >= 0; stride *= spline->axis[axis--].count) {
        job.strides[axis] = stride;
        job.basis[axis] = SPL_NEW(ctx, spl_vector, spl_basis_room(&spline->axis[axis], terms->highest[axis]));
        job.sums[axis] = SPL_NEW(ctx, spl_sum, terms->partial_count[axis]);
        job.point_work += spl_basis_work(&spline->axis[axis], terms->highest[axis]);
        if (!job.row || !job.basis[axis] || !job.sums[axis]) {
            return spl_failure(ctx);
        }
    }
    return spl_run_for_form(sample_batch, spline, &job);
}
