/* The last axis of a grid, with lanes across consecutive grid points. */
#include "evaluate/basis.h"
#include "evaluate/sums.h"

spl_status SPL_KERNEL(spl_basis_bands)(spl_context *ctx, const spl_net *net, int axis, spl_numbers at, int highest,
                                       spl_band *bands) {
    const spl_axis *unrolled = &net->spline.axis[axis];
    size_t width = (size_t)unrolled->degree + 1, *first = SPL_NEW(ctx, size_t, at.count + SPL_LANES);
    double *weights = spl_allocate(ctx, at.count, (size_t)(highest + 1) * width * sizeof(double));
    spl_strip strip = {.rows = SPL_NEW(ctx, spl_vector, spl_basis_room(unrolled, highest))};
    if (!first || !weights || !strip.rows) {
        return spl_failure(ctx);
    }
    for (int order = 0; order <= highest; order++) {
        bands[order] = (spl_band){at.count, (int)width, first, weights + order * at.count * width};
    }
    for (size_t i = 0; i < at.count; i += SPL_LANES) {
        size_t lanes = at.count - i < SPL_LANES ? at.count - i : SPL_LANES;
        spl_strip_load(at.values + i, 1, lanes, 1, &strip);
        spl_strip_basis(net, axis, highest, &strip);
        memcpy(first + i, strip.first, SPL_LANES * sizeof *first);
        for (int order = 0; order <= highest; order++) {
            for (size_t j = 0; j < width; j++) {
                spl_store_strided(bands[order].weights + i * width + j, width, lanes, strip.rows[order * width + j]);
            }
        }
        if (spl_spend(ctx, SPL_LANES * spl_basis_work(unrolled, highest))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

typedef struct sweep {
    const spl_lines *lines;
    size_t begin, count;
    double *const *out;
    size_t width; /* B-splines that act */
    size_t pitch; /* of the tables */
    size_t dimension;
    spl_sum *sums;
    spl_vector *row;
} sweep;

/* The control points under a vector of grid points. */
typedef struct stretch {
    size_t column;
    size_t start;        /* of the first lane's line */
    const size_t *first; /* per lane, from there */
} stretch;

SPL_INLINE size_t dimension_of(spl_form form, const sweep *job) {
    return form.width < SPL_BLOCK ? (size_t)form.width : job->dimension;
}

SPL_INLINE void add_shared_point(spl_form form, const sweep *job, spl_line_term from, size_t j, spl_sum *sum) {
    spl_vector factor = spl_load(from.basis + j * job->pitch);
    SPL_UNROLL
    for (int c = 0; c < form.width; c++) {
        sum->point[c] += factor * from.points[j * dimension_of(form, job) + c];
    }
    sum->weight += factor * (form.rational ? from.weights[j] : 0);
}

/* Where the lanes share a span, as they mostly do on a fine grid, its control points need no gathering. */
SPL_INLINE void sum_shared_row(spl_form form, const sweep *job, spl_line_term from, spl_sum *sum) {
    if (job->width == 4) {
        SPL_UNROLL
        for (size_t j = 0; j < 4; j++) {
            add_shared_point(form, job, from, j, sum);
        }
    } else {
        for (size_t j = 0; j < job->width; j++) {
            add_shared_point(form, job, from, j, sum);
        }
    }
}

SPL_INLINE void sum_gathered_row(spl_form form, const sweep *job, spl_line_term from, const size_t *first,
                                 spl_sum *sum) {
    size_t offsets[SPL_LANES];
    SPL_UNROLL
    for (int lane = 0; lane < SPL_LANES; lane++) {
        offsets[lane] = first[lane] * dimension_of(form, job);
    }
    spl_vector *points = job->row, *weights = points + job->width * SPL_BLOCK;
    spl_gather_points(form, from.points, job->dimension, offsets, job->width, points);
    if (form.rational) {
        spl_gather_run(from.weights, first, job->width, weights);
    }
    for (size_t j = 0; j < job->width; j++) {
        spl_vector factor = spl_load(from.basis + j * job->pitch);
        SPL_UNROLL
        for (int c = 0; c < form.width; c++) {
            sum->point[c] += factor * points[j * form.width + c];
        }
        sum->weight += form.rational ? factor * weights[j] : factor;
    }
}

SPL_INLINE void sample_block(spl_form form, const sweep *job, stretch place, size_t block, size_t i) {
    const spl_lines *lines = job->lines;
    bool shared = lines->shared[place.column] >= SPL_LANES;
    size_t dimension = dimension_of(form, job), start = place.start + (shared ? place.first[0] : 0);
    spl_sum only, *sums = form.plain ? &only : job->sums;
    for (size_t k = 0; k < (form.plain ? 1 : lines->terms.count); k++) {
        const spl_line_term *term = &lines->term[k];
        spl_line_term from = {term->points + start * dimension + block, form.rational ? term->weights + start : NULL,
                              term->basis + place.column};
        spl_sum sum = {0};
        if (shared) {
            sum_shared_row(form, job, from, &sum);
        } else {
            sum_gathered_row(form, job, from, place.first, &sum);
        }
        spl_keep_sum(form, sum.point, sum.weight, &sums[k]);
    }
    spl_vector origin[SPL_BLOCK];
    SPL_UNROLL
    for (int c = 0; c < form.width; c++) {
        origin[c] = spl_splat(lines->origin[block + c]);
    }
    spl_finish_sums(form, &lines->terms, sums, origin, dimension,
                    job->count - i < SPL_LANES ? job->count - i : SPL_LANES, job->out, i * dimension + block);
}

SPL_INLINE spl_status sample_sweep(spl_form form, void *data) {
    const sweep *job = data;
    const spl_lines *lines = job->lines;
    const spl_tensor *spline = &lines->net->spline;
    size_t length = spline->axis[spline->axes - 1].count, dimension = dimension_of(form, job);
    size_t columns = lines->columns, tail[SPL_LANES];
    stretch place = {job->begin % columns, job->begin / columns * length, NULL};
    for (size_t i = 0; i < job->count; i += SPL_LANES) {
        place.first = lines->first + place.column;
        if (job->count - i < SPL_LANES) { /* spare lanes must not read past the last line */
            for (size_t lane = 0; lane < SPL_LANES; lane++) {
                tail[lane] = place.first[i + lane < job->count ? lane : 0];
            }
            place.first = tail;
        }
        for (size_t block = 0; block < dimension; block = spl_next_block(form, block, dimension)) {
            sample_block(form, job, place, block, i);
        }
        for (place.column += SPL_LANES; place.column >= columns; place.column -= columns) {
            place.start += length;
        }
    }
    return SPL_OK;
}

spl_status SPL_KERNEL(spl_sample_lines)(spl_context *ctx, const spl_grid *grid, size_t begin, size_t count,
                                        double *const *out) {
    const spl_lines *lines = (const spl_lines *)grid;
    const spl_tensor *spline = &lines->net->spline;
    size_t width = (size_t)spline->axis[spline->axes - 1].degree + 1;
    sweep job = {.lines = lines,
                 .begin = begin,
                 .count = count,
                 .out = out,
                 .width = width,
                 .pitch = lines->columns + SPL_MAX_LANES,
                 .dimension = (size_t)spline->dimension,
                 .sums = SPL_NEW(ctx, spl_sum, lines->terms.count),
                 .row = SPL_NEW(ctx, spl_vector, width * (SPL_BLOCK + 1))};
    return job.sums && job.row ? spl_run_for_terms(sample_sweep, spline, &lines->terms, &job) : spl_failure(ctx);
}
