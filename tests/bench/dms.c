/* DMS splines, beside the plain recursion. */
#include "dms/locate.h"
#include "tests/bench/bench.h"
#include "tests/support/triangulations.h"

#include <string.h>

enum {
    MILLION = 1000000,
    COMPARED = 100000
};

typedef struct evaluation {
    spl_triangulation mesh;
    spl_spline spline;
    spl_evaluate_options options;
    spl_values values;
    double *points; /* of the plain recursion */
    size_t visit_count;
} evaluation;

static evaluation surface(size_t columns, size_t rows, int degree, size_t count) {
    evaluation job = {.mesh = random_triangulation(bench_inputs, columns, rows, NULL, 0.2), .spline.type = SPL_DMS};
    spl_dms *spline = &job.spline.dms;
    bench_require_ok(bench_inputs, spl_dms_from_triangulation(bench_inputs, &job.mesh, degree, spline));
    spline->dimension = 3;
    spline->points = random_numbers(bench_inputs, 3 * spline->triangle_count * spl_dms_point_count(degree), -1, 1);
    double *at = random_numbers(bench_inputs, 2 * count, 0, 1);
    for (size_t i = 0; i < 2 * count; i++) {
        at[i] *= (double)(i % 2 ? rows : columns);
    }
    job.options = (spl_evaluate_options){.at = at, .count = count};
    return job;
}

static spl_status evaluate(spl_context *ctx, void *data) {
    evaluation *job = data;
    return spl_evaluate(ctx, &job->spline, &job->options, &job->values);
}

static spl_status build(spl_context *ctx, void *data) {
    const evaluation *job = data;
    spl_dms spline;
    return spl_dms_from_triangulation(ctx, &job->mesh, job->spline.dms.degree, &spline);
}

static spl_status check(spl_context *ctx, void *data) {
    return spl_dms_check(ctx, &((const evaluation *)data)->spline.dms);
}

static double area(const double *a, const double *b, const double *c) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

static inline double barycentric(const double *a, const double *b, const double *c, const double *at, double *shares) {
    double inverse = 1 / area(a, b, c);
    shares[0] = area(at, b, c) * inverse;
    shares[1] = area(a, at, c) * inverse;
    shares[2] = 1 - shares[0] - shares[1];
    return inverse;
}

/* Equations 1 and 2 of the paper on the first three knots: 13 sets of barycentric coordinates for a quadratic. */
static inline double constant(const double *a, const double *b, const double *c, const double *at) {
    double shares[3], inverse = barycentric(a, b, c, at, shares);
    return fabs(inverse) * ((shares[0] > 0) & (shares[1] > 0) & (shares[2] > 0));
}

static double linear(const double *a, const double *b, const double *c, const double *d, const double *at) {
    double shares[3];
    barycentric(a, b, c, at, shares);
    return shares[0] * constant(d, b, c, at) + shares[1] * constant(a, d, c, at) + shares[2] * constant(a, b, d, at);
}

static double quadratic(const double *const *knots, const double *at) {
    const double *a = knots[0], *b = knots[1], *c = knots[2], *d = knots[3], *e = knots[4];
    double shares[3];
    barycentric(a, b, c, at, shares);
    return shares[0] * linear(d, b, c, e, at) + shares[1] * linear(a, d, c, e, at) + shares[2] * linear(a, b, d, e, at);
}

static void add_triangle(const spl_dms *spline, size_t triangle, const double *at, double *point) {
    static const int indices[6][3] = {{2, 0, 0}, {1, 1, 0}, {1, 0, 1}, {0, 2, 0}, {0, 1, 1}, {0, 0, 2}};
    for (size_t k = 0; k < 6; k++) {
        const double *knots[5], **spare = knots + 3;
        for (int c = 0; c < 3; c++) {
            knots[c] = spl_cloud(spline, triangle, c) + 2 * indices[k][c];
            for (int i = 1; i <= indices[k][c]; i++) {
                *spare++ = knots[c] - 2 * i;
            }
        }
        double basis = fabs(area(knots[0], knots[1], knots[2])) * quadratic(knots, at);
        for (size_t c = 0; c < 3; c++) {
            point[c] += basis * spline->points[3 * (6 * triangle + k) + c];
        }
    }
}

/* It finds its triangles as we do, so the two differ in the recursion alone. */
static spl_status recur_plainly(spl_context *ctx, void *data) {
    enum {
        PASS = 500
    };
    evaluation *job = data;
    spl_dms_map map;
    spl_site sites[PASS];
    spl_list visits = SPL_LIST_OF(spl_visit);
    bench_require_ok(ctx, spl_dms_map_make(ctx, &job->spline.dms, &map));
    memset(job->points, 0, 3 * job->options.count * sizeof(double));
    job->visit_count = 0;
    for (size_t begin = 0; begin < job->options.count; begin += PASS, visits.count = 0) {
        bench_require_ok(ctx, spl_dms_locate(ctx, &map, job->options.at + 2 * begin, PASS, sites, &visits, NULL));
        for (size_t k = 0; k < visits.count; k++) {
            const spl_visit *visit = (const spl_visit *)visits.items + k;
            size_t i = begin + visit->parameter;
            add_triangle(&job->spline.dms, visit->triangle, job->options.at + 2 * i, job->points + 3 * i);
        }
        job->visit_count += visits.count;
    }
    return SPL_OK;
}

static const char *per_point(const evaluation *job, double seconds) {
    return bench_text("%.0f ns a point", 1e9 * seconds / (double)job->options.count);
}

BENCH(dms_beside_plain_recursion) {
    evaluation job = surface(10, 5, 2, COMPARED);
    job.points = bench_numbers(3 * (size_t)COMPARED);
    double theirs = bench_ours(recur_plainly, &job), ours = bench_ours(evaluate, &job);
    bench_report(
        &(bench_row){"quadratic on 100 triangles, 10⁵ points", ours, "plain recursion", theirs, 5,
                     bench_difference(job.values.points, job.points, 3 * (size_t)COMPARED), 1e-6,
                     bench_text("%s, from %.1f triangles", per_point(&job, ours), (double)job.visit_count / COMPARED)});
}

BENCH(dms_on_a_large_mesh) {
    evaluation small = surface(10, 5, 2, MILLION), large = surface(250, 200, 2, MILLION);
    double theirs = bench_ours(evaluate, &small), ours = bench_ours(evaluate, &large);
    const char *note = per_point(&large, ours);
    large.options.count = COMPARED;
    large.points = bench_numbers(3 * (size_t)COMPARED);
    bench_require_ok(bench_inputs, recur_plainly(bench_inputs, &large));
    bench_report(&(bench_row){"quadratic on 100,000 triangles, 10⁶ points", ours, "ours on 100 triangles", theirs, 0.5,
                              bench_difference(large.values.points, large.points, 3 * (size_t)COMPARED), 1e-6, note});
    bench_report(&(bench_row){.workload = "building its clouds", .ours = bench_ours(build, &large)});
    bench_report(&(bench_row){.workload = "checking them", .ours = bench_ours(check, &large)});
}

static void vary(const char *workload, evaluation job, spl_isa isa) {
    double ours = bench_ours_on(isa, evaluate, &job);
    bench_report(&(bench_row){.workload = workload, .ours = ours, .note = per_point(&job, ours)});
}

BENCH(dms_variations) {
    spl_isa best = spl_best_isa();
    for (int degree = 1; degree <= 5; degree++) {
        vary(bench_text("degree %d on 100 triangles", degree), surface(10, 5, degree, 20000), best);
    }
    vary("degree 3 on 10,000 triangles, 10⁵ points", surface(100, 50, 3, COMPARED), best);
    evaluation job = surface(10, 5, 2, 20000);
    for (spl_isa isa = SPL_ISA_BASELINE; isa < best; isa++) {
        vary(bench_text("quadratic on %s", spl_isa_name(isa)), job, isa);
    }
    job.options.normals = true;
    vary("quadratic with normals", job, best);
}
