/* Refinement, beside SISL's Oslo algorithm. */
#include "tests/bench/peers/sisl.h"

#include "spline/axis.h"

#include <malloc.h>

typedef struct refinement {
    spl_tensor spline, result;
    spl_numbers insert[3];
    SISLCurve *curve, *refined_curve;
    SISLSurf *surface, *refined_surface;
} refinement;

/* Each axis has `count` points, and gets as many knots again. */
static refinement doubling(int axes, int degree, size_t count, int dimension, bool rational) {
    int degrees[] = {degree, degree, degree};
    refinement job = {.spline =
                          random_tensor(bench_inputs, axes, degrees, count - (size_t)degree, dimension, rational)};
    for (int i = 0; i < axes; i++) {
        double *knots = random_numbers(bench_inputs, count, 0, 1);
        spl_sort_numbers(knots, count);
        job.insert[i] = (spl_numbers){knots, count};
    }
    return job;
}

static spl_status refine(spl_context *ctx, void *data) {
    refinement *job = data;
    return spl_refine_insert(ctx, &job->spline, job->insert, &job->result);
}

static void refine_with_sisl(void *data) {
    refinement *job = data;
    const spl_numbers *u = &job->insert[0], *v = &job->insert[1];
    int status = 0;
    if (job->curve) {
        s1018(job->curve, (double *)u->values, (int)u->count, &job->refined_curve, &status);
    } else {
        s1025(job->surface, (double *)u->values, (int)u->count, (double *)v->values, (int)v->count,
              &job->refined_surface, &status);
    }
    bench_require(status >= 0, "refining with SISL");
}

static void free_sisl_result(void *data) {
    refinement *job = data;
    if (job->curve) {
        freeCurve(job->refined_curve);
    } else {
        freeSurf(job->refined_surface);
    }
}

static size_t result_numbers(const refinement *job) {
    return spl_tensor_point_count(&job->result) * (size_t)job->result.dimension;
}

static const char *limits(const refinement *job, double seconds) {
    /* Each axis's pass writes half as much as the next. */
    double numbers = (double)result_numbers(job), passes = 2 - 2.0 / (1 << job->spline.axes);
    return bench_limits(seconds, passes * numbers * (job->spline.axis[0].degree + 1), numbers * sizeof(double));
}

static void compare(const char *workload, refinement job, double target) {
    bool is_curve = job.spline.axes == 1;
    job.curve = is_curve ? sisl_curve(&job.spline) : NULL;
    job.surface = is_curve ? NULL : sisl_surface(&job.spline);
    double theirs = bench_peer(refine_with_sisl, free_sisl_result, &job), ours = bench_ours(refine, &job);
    spl_tensor peer = is_curve ? from_sisl_curve(job.refined_curve) : from_sisl_surface(job.refined_surface);
    bench_require(spl_tensor_point_count(&peer) == spl_tensor_point_count(&job.result), "comparing sizes");
    double difference = bench_difference(peer.points, job.result.points, result_numbers(&job));
    bench_report(&(bench_row){workload, ours, is_curve ? "SISL s1018" : "SISL s1025", theirs, target, difference, 1e-12,
                              limits(&job, ours)});
    free_sisl_result(&job);
    if (is_curve) {
        freeCurve(job.curve);
    } else {
        freeSurf(job.surface);
    }
}

BENCH(refine_curve) {
    compare("3-D cubic of 10,000 points, by 10,000 knots", doubling(1, 3, 10000, 3, false), 1.5);
}

BENCH(refine_surface) {
    compare("3-D bicubic 100² to 200²", doubling(2, 3, 100, 3, false), 40);
}

/* Much of SISL's time is the first touch of pages that malloc gave back. We keep ours, so let it keep its own too. */
BENCH(refine_with_pages_kept) {
    mallopt(M_MMAP_THRESHOLD, 1 << 24);
    mallopt(M_TRIM_THRESHOLD, 1 << 28);
    compare("the curve, with malloc tuned for SISL", doubling(1, 3, 10000, 3, false), 0);
    compare("the surface, with malloc tuned for SISL", doubling(2, 3, 100, 3, false), 0);
}

static void vary(const char *workload, refinement job, spl_isa isa) {
    double ours = bench_ours_on(isa, refine, &job);
    bench_report(&(bench_row){.workload = workload,
                              .ours = ours,
                              .difference = reference_distance(&job.spline, &job.result),
                              .tolerance = 1e-13,
                              .note = bench_text("%.2f ns a number", 1e9 * ours / (double)result_numbers(&job))});
}

BENCH(refine_variations) {
    spl_isa best = spl_best_isa();
    for (int degree = 1; degree <= 7; degree += 1 + degree / 2) {
        vary(bench_text("the curve at degree %d", degree), doubling(1, degree, 10000, 3, false), best);
    }
    for (int dimension = 1; dimension <= 4; dimension++) {
        vary(bench_text("the surface in %d-D", dimension), doubling(2, 3, 100, dimension, false), best);
    }
    vary("the curve, rational", doubling(1, 3, 10000, 3, true), best);
    vary("the surface, rational", doubling(2, 3, 100, 3, true), best);
    vary("the surface at degree 5", doubling(2, 5, 100, 3, false), best);
    vary("3-D tricubic 20³ to 40³", doubling(3, 3, 20, 3, false), best);
    for (spl_isa isa = SPL_ISA_BASELINE; isa < best; isa++) {
        vary(bench_text("the surface on %s", spl_isa_name(isa)), doubling(2, 3, 100, 3, false), isa);
    }
}

static spl_status halve_spans(spl_context *ctx, void *data) {
    const bench_part *part = data;
    spl_tensor finer;
    for (size_t i = 0; i < part->curve_count + part->surface_count; i++) {
        const spl_tensor *spline = i < part->curve_count ? &part->curves[i] : &part->surfaces[i - part->curve_count];
        if (spl_refine_subdivide(ctx, spline, (size_t[]){2, 2}, &finer)) {
            return spl_context_error(ctx)->status;
        }
    }
    return SPL_OK;
}

BENCH(refine_parts) {
    size_t count = 0;
    for (const bench_part *part = bench_parts(&count); count > 0; count--, part++) {
        bench_report(
            &(bench_row){.workload = bench_text("%s: halve every span", part->name),
                         .ours = bench_ours(halve_spans, (void *)part),
                         .note = bench_text("%zu curves, %zu surfaces", part->curve_count, part->surface_count)});
    }
}
