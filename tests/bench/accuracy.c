/* How far each paper's operations are from their definitions, which are evaluated in long double. Coordinates lie in
 * [-1, 1], and every other case is rational. */
#include "tests/bench/bench.h"
#include "tests/support/simplices.h"

#include "runtime/context.h"

#include <math.h>

enum {
    CASES = 20,
    SAMPLES = 20,
};

typedef struct kind {
    int axes, degree;
    size_t spans;
    bool graded, rational;
} kind;

static void require(spl_status status) {
    bench_require_ok(bench_inputs, status);
}

/* Graded knots close in on 0 over nine decades. */
static spl_tensor random_of(kind shape, int dimension) {
    spl_axis axes[SPL_MAX_AXES];
    for (int i = 0; i < shape.axes; i++) {
        axes[i] = random_axis(bench_inputs, shape.degree, shape.spans);
        double *knots = bench_numbers(spl_axis_knot_count(&axes[i]));
        for (size_t k = 0; k < spl_axis_knot_count(&axes[i]); k++) {
            double knot = axes[i].knots[k];
            knots[k] = shape.graded && knot > 0 ? pow(1e-10, 1 - knot) : knot;
        }
        axes[i].knots = knots;
    }
    return random_tensor_on(bench_inputs, shape.axes, axes, dimension, shape.rational);
}

static void parameter_in(kind shape, double *at) {
    for (int i = 0; i < shape.axes; i++) {
        at[i] = shape.graded ? pow(1e-10, random_between(0, 1)) : random_between(0, 1);
    }
}

static double value(const spl_tensor *scalar, const double *at) {
    double point = 0;
    reference_point(scalar, at, &point);
    return point;
}

/* Each of these runs one random case, and returns its largest error. */
typedef double experiment(kind shape);

static double multiply(kind shape) {
    spl_tensor a = random_of(shape, 1), b = random_of(shape, 1), product;
    require(spl_multiply(bench_inputs, &a, &b, SPL_DOT, SPL_DOMAIN_SAME, &product));
    double error = 0, at[SPL_MAX_AXES];
    for (int sample = 0; sample < SAMPLES; sample++) {
        parameter_in(shape, at);
        error = fmax(error, fabs(value(&product, at) - value(&a, at) * value(&b, at)));
    }
    return error;
}

static double refine(kind shape) {
    spl_tensor spline = random_of(shape, 3), finer;
    require(spl_refine_subdivide(bench_inputs, &spline, (size_t[]){3, 3, 3}, &finer));
    return reference_distance(&spline, &finer);
}

static double elevate(kind shape) {
    spl_tensor spline = random_of(shape, 3), raised;
    require(spl_elevate(bench_inputs, &spline, (int[]){3, 3, 3}, &raised));
    return reference_distance(&spline, &raised);
}

static double evaluate(kind shape) {
    spl_spline spline = {SPL_TENSOR, .tensor = random_of(shape, 1)};
    double error = 0, at[SPL_MAX_AXES];
    for (int sample = 0; sample < SAMPLES; sample++) {
        spl_values values;
        parameter_in(shape, at);
        require(spl_evaluate(bench_inputs, &spline, &(spl_evaluate_options){.at = at, .count = 1}, &values));
        error = fmax(error, fabs(values.points[0] - value(&spline.tensor, at)));
    }
    return error;
}

/* Around a cubic curve, or around a bicubic patch where there are no knots to cross. */
static double compose(kind shape) {
    kind inner_shape = {shape.spans > 1 ? 1 : 2, 3, shape.spans, .rational = shape.rational};
    spl_spline outer = {SPL_TENSOR, .tensor = random_of(shape, 3)}, result;
    spl_spline inner = {SPL_TENSOR, .tensor = random_of(inner_shape, shape.axes)};
    inner.tensor.points =
        random_numbers(bench_inputs, spl_tensor_point_count(&inner.tensor) * (size_t)shape.axes, 0, 1);
    require(spl_compose(bench_inputs, &outer, &inner, NULL, &result, NULL));
    return reference_composition_distance(&result, &outer, &inner, SAMPLES);
}

static double slice(kind shape) {
    spl_tensor volume = random_of(shape, 1);
    spl_constraint plane = {2, 1.5, (double[]){-1, -1}, NULL};
    spl_slice_result cut;
    require(
        spl_slice_expand(bench_inputs, &(spl_slice){&volume, 1, &plane}, &(spl_slice_options){.pieces = true}, &cut));
    double error = 0;
    for (const spl_slice_piece *piece = cut.pieces; piece < cut.pieces + cut.piece_count; piece++) {
        for (size_t corner = 0; corner < piece->domain.vertex_count; corner++) {
            const double *first = piece->domain.vertices, *other = first + 2 * corner;
            double share = random_between(0, 1), u = first[0] + share * (other[0] - first[0]);
            double v = first[1] + share * (other[1] - first[1]), at[] = {u, v, 1.5 - u - v};
            error = fmax(error, fabs(value(&piece->spline, at) - value(&volume, at)));
        }
    }
    return error;
}

static double convert(kind shape) {
    spl_simplex spline = random_simplex(bench_inputs, shape.axes, shape.degree, 3, shape.rational), result;
    spl_convert_options options = {.domain = random_corners(bench_inputs, &spline, 0.01)};
    require(spl_simplex_convert(bench_inputs, &spline, &options, &result, NULL));
    return reference_simplex_distance(&result, &spline);
}

static double compose_simplices(kind shape) {
    spl_spline outer = {SPL_SIMPLEX, .simplex = random_simplex(bench_inputs, 2, shape.degree, 3, shape.rational)};
    spl_spline inner = {SPL_SIMPLEX, .simplex = random_simplex(bench_inputs, 2, 2, 2, shape.rational)}, result;
    inner.simplex.points = random_numbers(bench_inputs, 2 * spl_simplex_point_count(&inner.simplex), 0, 0.5);
    require(spl_compose(bench_inputs, &outer, &inner, NULL, &result, NULL));
    return reference_composition_distance(&result, &outer, &inner, SAMPLES);
}

/* The surface that `dms` builds is the identity. */
static double dms_identity(kind shape) {
    const double vertices[] = {0, 0, 1, 0, 1, 1, 0, 1, random_between(0.2, 0.8), random_between(0.2, 0.8)};
    spl_triangulation mesh = {5, 4, vertices, (uint32_t[]){0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4}, NULL, 2};
    spl_spline surface = {.type = SPL_DMS};
    spl_evaluate_options options = {.at = random_numbers(bench_inputs, 2000, 0, 1), .count = 1000};
    spl_values values;
    require(spl_dms_from_triangulation(bench_inputs, &mesh, shape.degree, &surface.dms));
    require(spl_evaluate(bench_inputs, &surface, &options, &values));
    return bench_difference(values.points, options.at, 2 * options.count);
}

static void measure(const char *workload, experiment *run, kind shape) {
    double error = 0;
    for (int i = 0; i < CASES; i++) {
        spl_mark mark = spl_take_mark(bench_inputs);
        shape.rational = i % 2;
        error = fmax(error, run(shape));
        spl_release(bench_inputs, mark);
    }
    bench_report(&(bench_row){.workload = workload, .difference = error, .tolerance = 1e-12});
}

BENCH(errors) {
    measure("multiply cubic curves", multiply, (kind){1, 3, .spans = 20});
    measure("multiply curves of degree 23", multiply, (kind){1, 23, .spans = 3});
    measure("multiply quintics, knots graded over nine decades", multiply, (kind){1, 5, 10, .graded = true});
    measure("multiply in five variables", multiply, (kind){5, 2, .spans = 2});
    measure("refine a tricubic", refine, (kind){3, 3, .spans = 4});
    measure("refine a curve of degree 25", refine, (kind){1, 25, .spans = 10});
    measure("elevate a bicubic by 3", elevate, (kind){2, 3, .spans = 5});
    measure("evaluate a tricubic", evaluate, (kind){3, 3, .spans = 4});
    measure("evaluate degree 25, knots graded", evaluate, (kind){1, 25, 10, .graded = true});
    measure("compose a bicubic patch in a tricubic", compose, (kind){3, 3, .spans = 1});
    measure("compose a cubic curve across a bicubic's knots", compose, (kind){2, 3, .spans = 5});
    measure("compose triangles of degrees 8 and 2", compose_simplices, (kind){.degree = 8});
    measure("convert a triangle of degree 12", convert, (kind){2, .degree = 12});
    measure("slice a tricubic B-spline askew", slice, (kind){3, 3, .spans = 3});
    measure("evaluate a quadratic DMS surface", dms_identity, (kind){.degree = 2});
    measure("evaluate a quartic DMS surface", dms_identity, (kind){.degree = 4});
}
