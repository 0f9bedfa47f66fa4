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

/* Where the lanes share a span, as they mostly do on a fine grid, its control points need no gathering. */
SPL_INLINE void sum_row_of(spl_form form, bool shared, size_t count, spl_vector *row, const sweep *job, stretch place,
                           spl_line_term term, spl_sum *sum) {
    size_t dimension = form.width < SPL_BLOCK ? (size_t)form.width : job->dimension;
    size_t start = place.start + (shared ? place.first[0] : 0);
    const double *points = term.points + start * dimension, *weights = form.rational ? term.weights + start : NULL;
    if (!shared) {
        size_t offsets[SPL_LANES];
        SPL_UNROLL
        for (int lane = 0; lane < SPL_LANES; lane++) {
            offsets[lane] = place.first[lane] * dimension;
        }
        spl_gather_points(form, points, dimension, offsets, count, row);
        if (form.rational) {
            spl_gather_run(weights, place.first, count, row + count * SPL_BLOCK);
        }
    }
    spl_vector point[SPL_BLOCK] = {0}, weight = {0};
    SPL_UNROLL_ROW
    for (size_t j = 0; j < count; j++) {
        spl_vector factor = spl_load(term.basis + j * job->pitch + place.column);
        SPL_UNROLL
        for (int c = 0; c < form.width; c++) {
            point[c] += factor * (shared ? spl_splat(points[j * dimension + c]) : row[j * form.width + c]);
        }
        if (form.rational) {
            weight += factor * (shared ? spl_splat(weights[j]) : row[count * SPL_BLOCK + j]);
        }
    }
    spl_keep_sum(form, point, weight, sum);
}

SPL_INLINE void sum_row(spl_form form, bool shared, const sweep *job, stretch place, spl_line_term term, spl_sum *sum) {
    spl_vector row[4 * (SPL_BLOCK + 1)];
    if (job->width == 4) {
        sum_row_of(form, shared, 4, row, job, place, term, sum);
    } else {
        sum_row_of(form, shared, job->width, job->row, job, place, term, sum);
    }
}

SPL_INLINE void sample_block(spl_form form, const sweep *job, stretch place, size_t block, size_t i) {
    const spl_lines *lines = job->lines;
    size_t dimension = form.width < SPL_BLOCK ? (size_t)form.width : job->dimension;
    spl_sum only, *sums = form.plain ? &only : job->sums;
    for (size_t k = 0; k < (form.plain ? 1 : lines->terms.count); k++) {
        spl_line_term term = lines->term[k];
        term.points += block;
        if (lines->shared[place.column] >= SPL_LANES) {
            sum_row(form, true, job, place, term, &sums[k]);
        } else {
            sum_row(form, false, job, place, term, &sums[k]);
        }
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
    size_t length = spline->axis[spline->axes - 1].count, dimension = spl_dimension_of(form, spline);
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
