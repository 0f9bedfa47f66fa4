/* One level of de Casteljau's algorithm, for Bézier simplices and B-patches: Mann, Algorithms from Blossoms, §10. */
#include "simplex/blossom.h"

#include "runtime/finite.h"
#include "simplex/polynomial.h"

#include <math.h>

spl_status spl_basis_of(spl_context *ctx, const spl_simplex *polynomial, spl_basis *out) {
    *out =
        (spl_basis){.width = (size_t)polynomial->dimension, .domain = polynomial->domain, .knots = polynomial->knots};
    return spl_lattice_make(ctx, polynomial->variables, polynomial->degree, &out->lattice);
}

const double *spl_blossom_arguments(spl_context *ctx, const spl_basis *basis, const double *points, size_t count) {
    return basis->knots ? points : spl_barycentric(ctx, basis->lattice.variables, basis->domain, points, count);
}

double spl_combination_work(int variables, size_t width, bool b_patch) {
    return (variables + 1) * ((double)width + 2) + (b_patch ? spl_frame_work(variables) : 0);
}

SPL_INLINE void combine(const double *points, const size_t *ranks, const double *shares, int corners, size_t width,
                        double *out) {
    for (size_t c = 0; c < width; c++) {
        double sum = shares[0] * points[ranks[0] * width + c];
        SPL_UNROLL
        for (int j = 1; j < corners; j++) {
            sum += shares[j] * points[ranks[j] * width + c];
        }
        out[c] = sum;
    }
}

static double combined_growth(const double *growth, const size_t *ranks, const double *shares, int corners) {
    double sum = 0;
    for (int j = 0; j < corners; j++) {
        sum += fabs(shares[j]) * growth[ranks[j]];
    }
    return sum;
}

/* Point r reads only ranks from r on, so the step can work in place. */
SPL_INLINE spl_status step(spl_context *ctx, spl_basis *basis, int corners, spl_level level, const double *argument,
                           spl_level *out) {
    const spl_lattice *lattice = &basis->lattice;
    size_t count = spl_lattice_count(lattice, level.degree - 1), width = basis->width;
    double work = spl_combination_work(corners - 1, width, basis->knots), own[SPL_MAX_CORNERS];
    const double *shares = basis->knots ? own : argument;
    int index[SPL_MAX_CORNERS] = {level.degree - 1};
    for (size_t point = 0; point < count; point++) {
        if (basis->knots) {
            spl_frame frame;
            spl_frame_of_knots(corners - 1, lattice->degree, basis->knots, index, &frame);
            spl_frame_coordinates(&frame, argument, own);
            spl_index_next(index, corners - 1);
        }
        const size_t *ranks = lattice->raised + point * (size_t)corners;
        combine(level.points, ranks, shares, corners, width, out->points + point * width);
        if (level.growth) {
            out->growth[point] = combined_growth(level.growth, ranks, shares, corners);
        }
        if (spl_spend(ctx, work)) {
            return spl_failure(ctx);
        }
    }
    basis->combinations += count;
    out->degree = level.degree - 1;
    return SPL_OK;
}

spl_status spl_blossom_step(spl_context *ctx, spl_basis *basis, const spl_level *level, const double *argument,
                            spl_level *out) {
    switch (basis->lattice.variables) {
    case 1:
        return step(ctx, basis, 2, *level, argument, out);
    case 2:
        return step(ctx, basis, 3, *level, argument, out);
    default:
        return step(ctx, basis, basis->lattice.variables + 1, *level, argument, out);
    }
}

static spl_status check_arguments(spl_context *ctx, const spl_simplex *spline, spl_numbers arguments) {
    size_t variables = (size_t)spline->variables;
    if (arguments.count != (size_t)spline->degree * variables) {
        return SPL_REFUSE(ctx, "wrong_shape", "/arguments",
                          "the blossom takes %d points of %zu coordinates, not %zu numbers", spline->degree, variables,
                          arguments.count);
    }
    size_t bad = spl_first_non_finite(ctx, arguments.values, arguments.count);
    if (bad < arguments.count) {
        return SPL_REFUSE(ctx, "not_finite", SPL_TEXT("/arguments/%zu", bad / variables),
                          "a coordinate of this argument is not a finite number");
    }
    double work = spl_combination_work(spline->variables, (size_t)spline->dimension + 1, spline->knots);
    return spl_admit(ctx, spline->dimension, work * spl_net_count(spline->variables + 1, spline->degree - 1));
}

spl_status spl_simplex_blossom(spl_context *ctx, const spl_simplex *spline, spl_numbers arguments, double *point) {
    spl_mark mark = spl_take_mark(ctx);
    spl_simplex net = *spline;
    spl_basis basis;
    if (check_arguments(ctx, spline, arguments) || (spline->weights && spl_simplex_homogenize(ctx, spline, &net)) ||
        spl_basis_of(ctx, &net, &basis)) {
        return spl_failure(ctx);
    }
    spl_level level = {net.degree, spl_duplicate(ctx, net.points, spl_simplex_size(&net), sizeof(double)), NULL};
    const double *prepared = level.points && net.degree > 0
                                 ? spl_blossom_arguments(ctx, &basis, arguments.values, (size_t)net.degree)
                                 : level.points;
    if (!prepared) {
        return spl_failure(ctx);
    }
    for (; level.degree > 0; prepared += spl_argument_size(&basis)) {
        if (spl_blossom_step(ctx, &basis, &level, prepared, &level)) {
            return spl_failure(ctx);
        }
    }
    double weight = spline->weights ? level.points[spline->dimension] : 1;
    if (weight == 0) {
        return SPL_REFUSE(ctx, "result_overflow", "/arguments", "the weight is zero here, so the point is at infinity");
    }
    for (int c = 0; c < spline->dimension; c++) {
        point[c] = level.points[c] / weight;
    }
    spl_release(ctx, mark);
    return spl_require_finite(ctx, &weight, 1) ? spl_failure(ctx)
                                               : spl_require_finite(ctx, point, (size_t)spline->dimension);
}
