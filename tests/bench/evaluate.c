/* Evaluation of tensor splines, beside SISL. */
#include "tests/bench/peers/sisl.h"

#include <math.h>

enum {
    MILLION = 1000000,
    SIDE = 1000
};

typedef struct evaluation {
    spl_spline spline;
    spl_evaluate_options options;
    spl_values values;
    SISLCurve *curve;
    SISLSurf *surface;
    double *points, *normals; /* SISL's */
} evaluation;

static spl_status evaluate(spl_context *ctx, void *data) {
    evaluation *job = data;
    return spl_evaluate(ctx, &job->spline, &job->options, &job->values);
}

static spl_tensor net(int axes, int degree, size_t count, int dimension, bool rational) {
    int degrees[] = {degree, degree, degree, degree, degree, degree};
    return random_tensor(bench_inputs, axes, degrees, count - (size_t)degree, dimension, rational);
}

static evaluation scattered(spl_tensor spline, size_t count) {
    double *at = bench_numbers(count * (size_t)spline.axes);
    for (size_t i = 0; i < count; i++) {
        random_parameter(&spline, at + i * (size_t)spline.axes);
    }
    return (evaluation){.spline = {.type = SPL_TENSOR, .tensor = spline}, .options = {.at = at, .count = count}};
}

static evaluation gridded(spl_tensor spline, size_t side) {
    spl_numbers *grid = (spl_numbers *)bench_numbers(2 * (size_t)spline.axes);
    for (int axis = 0; axis < spline.axes; axis++) {
        spl_interval domain = spl_axis_domain(&spline.axis[axis]);
        double *values = bench_numbers(side);
        for (size_t i = 0; i < side; i++) {
            values[i] = fmin(domain.low + (domain.high - domain.low) * (double)i / (double)(side - 1), domain.high);
        }
        grid[axis] = (spl_numbers){values, side};
    }
    return (evaluation){.spline = {.type = SPL_TENSOR, .tensor = spline}, .options = {.grid = grid}};
}

static void curve_with_sisl(void *data) {
    evaluation *job = data;
    int status = 0;
    s1542(job->curve, (int)job->options.count, (double *)job->options.at, job->points, &status);
    bench_require(status >= 0, "evaluating with SISL");
}

static void scattered_with_sisl(void *data) {
    evaluation *job = data;
    int status = 0, left[2] = {0};
    for (size_t i = 0; i < job->options.count && status >= 0; i++) {
        s1421(job->surface, 0, (double *)job->options.at + 2 * i, left, left + 1, job->points + 3 * i, job->normals,
              &status);
    }
    bench_require(status >= 0, "evaluating with SISL");
}

static void grid_with_sisl(void *data) {
    evaluation *job = data;
    const spl_numbers *grid = job->options.grid;
    int status = 0;
    s1506(job->surface, job->options.normals, (int)grid[0].count, (double *)grid[0].values, (int)grid[1].count,
          (double *)grid[1].values, job->points, job->normals, &status);
    bench_require(status >= 0, "evaluating with SISL");
}

/* SISL's grid runs the other way, has the first derivatives behind each point, and normals of any length. */
static double grid_difference(const evaluation *job) {
    size_t side = job->options.grid[0].count;
    double worst = 0;
    for (size_t ours = 0; ours < side * side; ours++) {
        size_t theirs = ours % side * side + ours / side;
        const double *point = job->points + theirs * (job->options.normals ? 9 : 3),
                     *normal = job->normals + 3 * theirs;
        worst = fmax(worst, bench_difference(job->values.points + 3 * ours, point, 3));
        if (job->options.normals) {
            double length = hypot(hypot(normal[0], normal[1]), normal[2]);
            double unit[] = {normal[0] / length, normal[1] / length, normal[2] / length};
            worst = fmax(worst, bench_difference(job->values.normals + 3 * ours, unit, 3));
        }
    }
    return worst;
}

static void compare(const char *workload, evaluation job, const char *peer, void (*run)(void *), double target,
                    double multiply_adds) {
    const spl_tensor *spline = &job.spline.tensor;
    job.curve = spline->axes == 1 ? sisl_curve(spline) : NULL;
    job.surface = spline->axes == 2 ? sisl_surface(spline) : NULL;
    job.points = bench_numbers(9 * (size_t)MILLION);
    job.normals = bench_numbers(3 * (size_t)MILLION);
    double theirs = bench_peer(run, NULL, &job), ours = bench_ours(evaluate, &job);
    double difference =
        job.options.grid ? grid_difference(&job) : bench_difference(job.values.points, job.points, 3 * (size_t)MILLION);
    double bytes = (job.options.normals ? 6.0 : 3.0) * MILLION * sizeof(double);
    bench_report(&(bench_row){workload, ours, peer, theirs, target, difference, job.options.normals ? 1e-9 : 1e-13,
                              bench_limits(ours, multiply_adds * MILLION, bytes)});
    if (job.curve) {
        freeCurve(job.curve);
    } else {
        freeSurf(job.surface);
    }
}

BENCH(evaluate_beside_sisl) {
    spl_tensor surface = net(2, 3, 30, 3, true);
    evaluation grid = gridded(surface, SIDE);
    compare("cubic NURBS curve of 100 points, 10⁶ random parameters", scattered(net(1, 3, 100, 3, true), MILLION),
            "SISL s1542", curve_with_sisl, 3, 28);
    compare("bicubic NURBS 30², 1000² grid", grid, "SISL s1506", grid_with_sisl, 5, 19);
    grid.options.normals = true;
    compare("the same, with normals", grid, "SISL s1506", grid_with_sisl, 8, 75);
    compare("the same, 10⁶ scattered parameters", scattered(surface, MILLION), "SISL s1421", scattered_with_sisl, 5,
            104);
}

/* The largest difference from the definition, over a hundred of the points. */
static double reference_difference(const evaluation *job) {
    const spl_tensor *spline = &job->spline.tensor;
    const spl_numbers *grid = job->options.grid;
    double worst = 0, at[SPL_MAX_AXES], point[REFERENCE_DIMENSIONS];
    for (int sample = 0; sample < 100; sample++) {
        size_t i = random_bits() % job->values.count, rest = i;
        for (int axis = spline->axes - 1; axis >= 0; axis--) {
            at[axis] = grid ? grid[axis].values[rest % grid[axis].count] : job->options.at[i * spline->axes + axis];
            rest /= grid ? grid[axis].count : 1;
        }
        reference_point(spline, at, point);
        worst = fmax(worst, bench_difference(job->values.points + i * spline->dimension, point, spline->dimension));
    }
    return worst;
}

static void vary(const char *workload, evaluation job, spl_isa isa) {
    double ours = bench_ours_on(isa, evaluate, &job);
    bench_report(&(bench_row){.workload = bench_text("%s: %s", job.options.grid ? "grid" : "scattered", workload),
                              .ours = ours,
                              .difference = reference_difference(&job),
                              .tolerance = 1e-14,
                              .note = bench_text("%.1f ns a point", 1e9 * ours / (double)job.values.count)});
}

static void vary_both(const char *workload, spl_tensor spline, spl_isa isa) {
    vary(workload, scattered(spline, 100000), isa);
    vary(workload, gridded(spline, (size_t)round(pow(250000, 1.0 / spline.axes))), isa);
}

BENCH(evaluate_variations) {
    spl_isa best = spl_best_isa();
    for (int degree = 1; degree <= 7; degree += 1 + degree / 3) {
        vary(bench_text("NURBS curve of degree %d", degree), scattered(net(1, degree, 100, 3, true), 100000), best);
        vary_both(bench_text("NURBS surface of degree %d", degree), net(2, degree, 30, 3, true), best);
    }
    vary("cubic NURBS curve of 10,000 points", scattered(net(1, 3, 10000, 3, true), 100000), best);
    for (int dimension = 1; dimension <= 4; dimension++) {
        vary_both(bench_text("polynomial bicubic in %d-D", dimension), net(2, 3, 30, dimension, false), best);
    }
    vary_both("NURBS bicubic in 12-D", net(2, 3, 30, 12, true), best);
    vary_both("tricubic 10³", net(3, 3, 10, 3, false), best);
    vary_both("quadratic 4⁵", net(5, 2, 4, 3, false), best);
    for (spl_isa isa = SPL_ISA_BASELINE; isa < best; isa++) {
        vary_both(bench_text("NURBS bicubic on %s", spl_isa_name(isa)), net(2, 3, 30, 3, true), isa);
    }
    evaluation bends = scattered(net(2, 3, 30, 3, true), 100000);
    bends.options.normals = bends.options.curvature = true;
    vary("NURBS bicubic with normals and curvature", bends, best);
    vary("one point of the NURBS bicubic", scattered(bends.spline.tensor, 1), best);
}

BENCH(evaluate_parts) {
    enum {
        PART_SIDE = 50
    };
    size_t count = 0;
    const bench_part *parts = bench_parts(&count);
    for (const bench_part *part = parts; part < parts + count; part++) {
        double ours = 0, theirs = 0, difference = 0;
        double *points = bench_numbers(9 * PART_SIDE * PART_SIDE), *normals = bench_numbers(3 * PART_SIDE * PART_SIDE);
        size_t step = 1 + part->surface_count / 20, taken = 0;
        for (size_t k = 0; k < part->surface_count; k += step, taken++) {
            evaluation job = gridded(part->surfaces[k], PART_SIDE);
            job.surface = sisl_surface(&part->surfaces[k]);
            job.points = points;
            job.normals = normals;
            theirs += bench_peer(grid_with_sisl, NULL, &job);
            ours += bench_ours(evaluate, &job);
            difference =
                fmax(difference, grid_difference(&job) / fmax(1, hypot(hypot(points[0], points[1]), points[2])));
            freeSurf(job.surface);
        }
        if (taken > 0) {
            bench_report(&(bench_row){bench_text("%s: %zu surfaces, 50² grids", part->name, taken), ours, "SISL s1506",
                                      theirs, 0, difference, 1e-11, NULL});
        }
    }
}
