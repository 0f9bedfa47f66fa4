/* The three conversions and the three compositions of Mann's "Algorithms from Blossoms", side by side. Each is set
 * against the oldest of its kind, and checked against the definition. */
#include "tests/bench/bench.h"
#include "tests/support/simplices.h"

static const char *const shapes[] = {NULL, "curve", "triangle", "tetrahedron"};

typedef struct conversion {
    spl_simplex spline, result;
    spl_convert_options options;
    spl_convert_stats stats;
} conversion;

static spl_status convert(spl_context *ctx, void *data) {
    conversion *job = data;
    return spl_simplex_convert(ctx, &job->spline, &job->options, &job->result, &job->stats);
}

static void compare_conversions(int variables, int degree, bool to_knots) {
    static const char *const names[] = {"default", "sablonniere", "recursive", "goldman"};
    conversion job = {.spline = random_simplex(bench_inputs, variables, degree, 3, false)};
    job.options.knots = to_knots ? random_clouds(bench_inputs, &job.spline, 0.02) : NULL;
    job.options.domain = to_knots ? NULL : random_corners(bench_inputs, &job.spline, 0.02);
    double oldest = 0;
    for (int i = 1; i <= 4; i++) {
        job.options.algorithm = (spl_convert_algorithm)(i % 4);
        double seconds = bench_ours(convert, &job);
        oldest = i == 1 ? seconds : oldest;
        bench_report(&(bench_row){
            .workload = bench_text("convert a %s of degree %d to %s: %s", shapes[variables], degree,
                                   to_knots ? "knots" : "a domain", names[i % 4]),
            .ours = seconds,
            .peer = names[1],
            .theirs = oldest,
            .difference = reference_simplex_distance(&job.result, &job.spline),
            .tolerance = 1e-13,
            .note = bench_text("%s, %zu combinations", names[job.stats.algorithm], job.stats.affine_combinations)});
    }
}

BENCH(conversions) {
    compare_conversions(1, 3, true);
    compare_conversions(1, 31, false);
    compare_conversions(2, 7, true);
    compare_conversions(2, 20, false);
    compare_conversions(3, 10, false);
}

typedef struct composition {
    spl_spline outer, inner, result;
    spl_compose_options options;
    spl_compose_stats stats;
} composition;

static spl_status compose(spl_context *ctx, void *data) {
    composition *job = data;
    return spl_compose(ctx, &job->outer, &job->inner, &job->options, &job->result, &job->stats);
}

static void compare_compositions(int outer_variables, int outer_degree, int inner_variables, int inner_degree) {
    static const char *const names[] = {"default", "products", "derose1993", "recursive", "optimal"};
    spl_simplex inner = random_simplex(bench_inputs, inner_variables, inner_degree, outer_variables, false);
    inner.points = random_numbers(bench_inputs, spl_simplex_point_count(&inner) * (size_t)outer_variables, 0,
                                  1.0 / outer_variables);
    composition job = {
        .outer = {SPL_SIMPLEX, .simplex = random_simplex(bench_inputs, outer_variables, outer_degree, 3, false)},
        .inner = {SPL_SIMPLEX, .simplex = inner}};
    static const spl_compose_algorithm order[] = {SPL_COMPOSE_DEROSE1993, SPL_COMPOSE_RECURSIVE, SPL_COMPOSE_OPTIMAL,
                                                  SPL_COMPOSE_PRODUCTS, SPL_COMPOSE_AUTOMATIC};
    double oldest = 0;
    for (int i = 0; i < 5; i++) {
        job.options.algorithm = order[i];
        double seconds = bench_ours(compose, &job);
        oldest = i == 0 ? seconds : oldest;
        bench_report(&(bench_row){
            .workload = bench_text("%s of degree %d around a %s of degree %d: %s", shapes[outer_variables],
                                   outer_degree, shapes[inner_variables], inner_degree, names[order[i]]),
            .ours = seconds,
            .peer = names[order[0]],
            .theirs = oldest,
            .difference = reference_composition_distance(&job.result, &job.outer, &job.inner, 8),
            .tolerance = 1e-13,
            .note = bench_text("%s, %zu combinations", names[job.stats.algorithm], job.stats.affine_combinations)});
    }
}

BENCH(compositions) {
    compare_compositions(1, 3, 1, 2);
    compare_compositions(1, 8, 1, 5);
    compare_compositions(2, 10, 2, 1);
    compare_compositions(3, 3, 2, 2);
    compare_compositions(3, 6, 2, 3);
}

typedef struct evaluation {
    spl_spline spline;
    spl_evaluate_options options;
    spl_values values;
} evaluation;

static spl_status evaluate(spl_context *ctx, void *data) {
    evaluation *job = data;
    return spl_evaluate(ctx, &job->spline, &job->options, &job->values);
}

BENCH(cubic_triangle) {
    enum {
        COUNT = 100000
    };
    evaluation job = {.spline = {SPL_SIMPLEX, .simplex = random_simplex(bench_inputs, 2, 3, 3, false)},
                      .options = {.at = random_numbers(bench_inputs, 2 * (size_t)COUNT, 0, 0.5), .count = COUNT}};
    double seconds = bench_ours(evaluate, &job), wanted[3];
    reference_value(&job.spline, job.options.at, wanted);
    bench_report(&(bench_row){.workload = "evaluate a cubic triangle at 100,000 points",
                              .ours = seconds,
                              .difference = bench_difference(job.values.points, wanted, 3),
                              .tolerance = 1e-14});
}
