/* Change of basis: Mann, Algorithms from Blossoms, §2 to §5 and appendix A. The new points are the blossom's values at
 * the new knots. */
#include "simplex/blossom.h"
#include "simplex/polynomial.h"

#include <math.h>

/* How much more than the points themselves their errors may grow in Goldman's algorithm, by a bound that is seldom
 * near: when it is asked for, and when it is merely the cheapest. */
#define GROWTH_ON_REQUEST 65536.0
#define GROWTH_BY_CHOICE 32.0

typedef struct conversion {
    spl_basis basis;
    const spl_simplex *source, *target;
    double *points;
} conversion;

static double walk_work(const spl_simplex *source) {
    return spl_walk_combinations(source->variables, source->degree, source->variables + 1) *
           spl_combination_work(source->variables, (size_t)source->dimension, source->knots);
}

static double goldman_work(const spl_simplex *source, const spl_simplex *target) {
    int variables = source->variables;
    double each = spl_combination_work(variables, (size_t)source->dimension + 3, source->knots || target->knots);
    return spl_goldman_combinations(variables, source->degree) * each + 2 * (variables + 1) * spl_frame_work(variables);
}

static void store_point(void *data, const spl_stop *stop) {
    const conversion *job = data;
    size_t width = job->basis.width;
    memcpy(job->points + spl_lattice_rank(&job->basis.lattice, stop->used) * width, stop->points,
           width * sizeof(double));
}

static spl_status convert_by_walk(spl_context *ctx, conversion *job, spl_walk_order order) {
    const spl_simplex *target = job->target;
    spl_walk walk = {order, (size_t)target->variables + 1, .repeating = !target->knots, store_point, job};
    if (spl_admit(ctx, 0, walk_work(job->source))) {
        return spl_failure(ctx);
    }
    walk.arguments = target->knots
                         ? spl_blossom_arguments(ctx, &job->basis, target->knots, walk.clouds * (size_t)target->degree)
                         : spl_blossom_arguments(ctx, &job->basis, target->domain, walk.clouds);
    return walk.arguments ? spl_blossom_walk(ctx, &job->basis, job->source->points, &walk) : spl_failure(ctx);
}

static double largest_magnitude(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = fabs(values[i]) > largest ? fabs(values[i]) : largest;
    }
    return largest;
}

static spl_status try_goldman(spl_context *ctx, conversion *job, double allowed, bool *stable) {
    double growth = 0;
    if (spl_admit(ctx, 0, goldman_work(job->source, job->target)) ||
        spl_goldman(ctx, &job->basis, job->source->points, job->target, job->points, &growth)) {
        return spl_failure(ctx);
    }
    size_t size = spl_simplex_size(job->source);
    double before = largest_magnitude(job->source->points, size), after = largest_magnitude(job->points, size);
    *stable = isfinite(growth) && isfinite(after) && growth / allowed * before <= fmax(before, after);
    return SPL_OK;
}

static spl_status run(spl_context *ctx, conversion *job, spl_convert_algorithm *algorithm) {
    bool requested = *algorithm == SPL_CONVERT_GOLDMAN, stable = false;
    /* The recursive order saves about half of the lexicographic one's work. */
    bool cheapest =
        *algorithm == SPL_CONVERT_AUTOMATIC && goldman_work(job->source, job->target) < walk_work(job->source) / 2;
    if ((requested || cheapest) && try_goldman(ctx, job, requested ? GROWTH_ON_REQUEST : GROWTH_BY_CHOICE, &stable)) {
        return spl_failure(ctx);
    }
    if (*algorithm == SPL_CONVERT_SABLONNIERE) {
        return convert_by_walk(ctx, job, SPL_WALK_LEXICOGRAPHIC);
    }
    *algorithm = stable ? SPL_CONVERT_GOLDMAN : SPL_CONVERT_RECURSIVE;
    return stable ? SPL_OK : convert_by_walk(ctx, job, SPL_WALK_RECURSIVE);
}

spl_status spl_polynomial_convert(spl_context *ctx, const spl_simplex *polynomial, const spl_simplex *target,
                                  spl_convert_stats *stats, spl_simplex *out) {
    size_t size = spl_simplex_size(polynomial);
    conversion job = {.source = polynomial, .target = target};
    job.points = spl_admit(ctx, (double)size, (double)size) ? NULL : SPL_NEW(ctx, double, size);
    spl_mark mark = spl_take_mark(ctx);
    if (!job.points || spl_basis_of(ctx, polynomial, &job.basis) || run(ctx, &job, &stats->algorithm)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    stats->affine_combinations = job.basis.combinations;
    *out = (spl_simplex){
        target->variables, target->degree, polynomial->dimension, target->domain, target->knots, job.points, NULL};
    return SPL_OK;
}

spl_status spl_simplex_set_knots(spl_context *ctx, spl_simplex *spline, const double *knots) {
    size_t variables = (size_t)spline->variables;
    if (spline->degree < 1) {
        return SPL_REFUSE(ctx, "wrong_shape", "/knots", "degree 0 has no knots; give a domain");
    }
    double *domain = SPL_NEW(ctx, double, (variables + 1) * variables);
    if (!domain) {
        return spl_failure(ctx);
    }
    for (size_t j = 0; j <= variables; j++) {
        memcpy(domain + j * variables, knots + j * (size_t)spline->degree * variables, variables * sizeof(double));
    }
    spline->domain = domain;
    spline->knots = knots;
    return SPL_OK;
}

static spl_status make_target(spl_context *ctx, const spl_simplex *spline, const spl_convert_options *options,
                              spl_simplex *target) {
    if ((unsigned)options->algorithm > SPL_CONVERT_GOLDMAN) {
        return SPL_REFUSE(ctx, "out_of_range", "/algorithm", "there is no algorithm %d", (int)options->algorithm);
    }
    if (!options->domain == !options->knots) {
        return SPL_REFUSE(ctx, options->knots ? "conflicting_fields" : "missing_field", "/knots",
                          "give either \"knots\" or \"domain\"");
    }
    *target = (spl_simplex){spline->variables, spline->degree, .domain = options->domain};
    if (options->knots && spl_simplex_set_knots(ctx, target, options->knots)) {
        return spl_failure(ctx);
    }
    return spl_simplex_check_basis(ctx, target);
}

spl_status spl_simplex_convert(spl_context *ctx, const spl_simplex *spline, const spl_convert_options *options,
                               spl_simplex *out, spl_convert_stats *stats) {
    bool rational = spline->weights;
    spl_simplex net = *spline, target;
    spl_convert_stats counted = {options->algorithm, 0};
    if (make_target(ctx, spline, options, &target) || (rational && spl_simplex_homogenize(ctx, spline, &net)) ||
        spl_polynomial_convert(ctx, &net, &target, &counted, &net)) {
        return spl_failure(ctx);
    }
    if (stats) {
        *stats = counted;
    }
    return spl_simplex_finish(ctx, &net, rational, out);
}
