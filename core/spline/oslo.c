/* Bands of blossom values, and among them the refinement matrix of Cohen, Lyche and Riesenfeld (1980). */
#include "runtime/parallel.h"
#include "spline/axis.h"
#include "spline/band.h"

enum {
    WALKS = 4, /* through the knots at once, so that each one's wait for its next knot hides the others' */
};

static double row_work(int degree) {
    return 3.0 * (degree + 1) * (degree + 1);
}

typedef struct blossoms {
    const spl_axis *axis;
    const double *arguments;
    size_t stride;
    const spl_band *band;
} blossoms;

static spl_status blossom_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const blossoms *job = data;
    spl_band part = spl_band_rows(job->band, begin, end);
    SPL_DISPATCH(ctx, spl_blossom_rows)(job->axis->knots, job->arguments + begin * job->stride, job->stride, &part);
    return SPL_OK;
}

spl_status spl_band_blossoms(spl_context *ctx, const spl_axis *axis, const double *arguments, size_t stride,
                             const spl_band *band) {
    blossoms job = {axis, arguments, stride, band};
    return spl_parallel_for(ctx, band->rows, row_work(axis->degree), blossom_range, &job);
}

typedef struct refinement {
    const spl_axis *coarse;
    const double *knots;
    size_t first_span, last_span;
    const spl_band *band;
} refinement;

static size_t span_of(const refinement *job, double at) {
    size_t span = spl_axis_span(job->coarse, at);
    return span < job->first_span ? job->first_span : span > job->last_span ? job->last_span : span;
}

/* The paper's `find`, walking forward. Its usual step of 0 or 1 is arithmetic, since no processor can predict it. */
static inline size_t walk(const double *knots, size_t span, size_t last_span, double at) {
    span += knots[span + 1] <= at;
    while (__builtin_expect(span > last_span || knots[span + 1] <= at, false)) {
        if (++span > last_span) {
            return last_span;
        }
    }
    return span;
}

static spl_status refinement_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const refinement *job = data;
    const double *coarse = job->coarse->knots, *fine = job->knots;
    size_t degree = (size_t)job->coarse->degree, last_span = job->last_span, *first = job->band->first;

    size_t length = (end - begin + WALKS - 1) / WALKS, starts[WALKS], spans[WALKS];
    for (size_t w = 0; w < WALKS; w++) {
        starts[w] = begin + w * length < end - length ? begin + w * length : end - length;
        spans[w] = span_of(job, fine[starts[w]]);
    }
    for (size_t j = 0; j < length; j++) {
        SPL_UNROLL
        for (size_t w = 0; w < WALKS; w++) {
            spans[w] = walk(coarse, spans[w], last_span, fine[starts[w] + j]);
            first[starts[w] + j] = spans[w] - degree;
        }
    }
    return blossom_range(ctx, &(blossoms){job->coarse, fine + 1, 1, job->band}, begin, end);
}

/* A row that starts left of its piece stays convex if it takes the knots on that side from the inside out. */
static void redo_overhanging_rows(const spl_context *ctx, const refinement *job) {
    int degree = job->coarse->degree;
    double start = job->coarse->knots[job->first_span], arguments[SPL_MAX_DEGREE];
    for (size_t j = 0; j < job->band->rows && degree > 0 && job->knots[j + 1] < start; j++) {
        const double *window = job->knots + j + 1;
        int outside = 0;
        while (outside < degree && window[outside] <= start) {
            outside++;
        }
        for (int i = 0; i < degree; i++) {
            arguments[i] = window[i < outside ? outside - 1 - i : i];
        }
        spl_band row = spl_band_rows(job->band, j, j + 1);
        SPL_DISPATCH(ctx, spl_blossom_rows)(job->coarse->knots, arguments, 0, &row);
    }
}

spl_status spl_band_oslo(spl_context *ctx, const spl_axis *coarse, const double *knots, size_t rows, spl_interval part,
                         spl_band *out) {
    refinement job = {coarse, knots, spl_axis_span(coarse, part.low), spl_axis_span(coarse, part.high), out};
    while (job.last_span > job.first_span && coarse->knots[job.last_span] >= part.high) {
        job.last_span--;
    }
    if (spl_band_allocate(ctx, rows, coarse->degree + 1, out) ||
        spl_parallel_for(ctx, rows, row_work(coarse->degree), refinement_range, &job)) {
        return spl_failure(ctx);
    }
    redo_overhanging_rows(ctx, &job);
    return SPL_OK;
}

spl_status spl_band_refinement(spl_context *ctx, const spl_axis *coarse, const spl_axis *fine, spl_band *out) {
    return spl_band_oslo(ctx, coarse, fine->knots, fine->count, spl_axis_domain(fine), out);
}
