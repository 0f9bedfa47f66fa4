/* One simplex near a composition that crosses knots. Polynomials of rising degree are fitted by least squares. The
 * first whose samples are near enough is compared, over the collapsed cube, with a tensor spline whose own distance
 * from the composition is bounded; the points of their difference bound the rest. */
#include "simplex/composition.h"
#include "spline/tensor.h"

#include <float.h>
#include <math.h>

/* Past these the Bernstein basis is too ill-conditioned, or a fit takes too long. */
enum {
    MOST_DEGREE = 32,
    MOST_ENTRIES = 1 << 20,
};

typedef struct problem {
    spl_spline outer, inner; /* the inner one collapsed */
    double tolerance;
} problem;

/* The Bernstein polynomials, then the composition's coordinates: one column each, with a row per sample. */
typedef struct samples {
    size_t rows, unknowns, dimension;
    double *columns;
} samples;

static size_t side_for(int degree) {
    return 3 * (size_t)degree / 2 + 3;
}

static void fill_basis(const spl_simplex *fit, const double *multinomials, const double *nodes, size_t row,
                       const samples *table) {
    double coordinates[SPL_MAX_CORNERS], rest = 1;
    size_t side = side_for(fit->degree), place = table->rows;
    for (int v = 0; v < fit->variables; v++) {
        place /= side;
        coordinates[v] = rest * (1 - nodes[row / place % side]);
        rest *= nodes[row / place % side];
    }
    coordinates[fit->variables] = rest;
    int index[SPL_MAX_CORNERS] = {fit->degree};
    for (size_t column = 0; column < table->unknowns; column++, spl_index_next(index, fit->variables)) {
        double value = multinomials[column];
        for (int j = 0; j <= fit->variables; j++) {
            value *= pow(coordinates[j], index[j]);
        }
        table->columns[column * table->rows + row] = value;
    }
}

/* On a Chebyshev grid, which keeps a fit from swinging near the border. */
static spl_status take_samples(spl_context *ctx, const problem *job, const spl_simplex *fit, samples *out) {
    size_t side = side_for(fit->degree);
    double nodes[2 * MOST_DEGREE];
    spl_numbers grid[SPL_MAX_AXES];
    for (size_t i = 0; i < side; i++) {
        nodes[i] = (1 - cos(M_PI * ((double)i + 0.5) / (double)side)) / 2;
    }
    for (int v = 0; v < fit->variables; v++) {
        grid[v] = (spl_numbers){nodes, side};
    }
    spl_values middle, values;
    if (spl_evaluate(ctx, &job->inner, &(spl_evaluate_options){.grid = grid}, &middle) ||
        spl_evaluate(ctx, &job->outer, &(spl_evaluate_options){middle.points, middle.count, .extrapolate = true},
                     &values)) {
        return spl_failure(ctx);
    }
    *out = (samples){values.count, spl_simplex_point_count(fit), (size_t)fit->dimension, NULL};
    size_t size = out->rows * (out->unknowns + out->dimension);
    const double *multinomials = spl_admit(ctx, 0, (double)size * (2.0 * (double)out->unknowns + 100))
                                     ? NULL
                                     : spl_multinomials(ctx, fit->variables, fit->degree);
    out->columns = multinomials ? SPL_NEW(ctx, double, size) : NULL;
    for (size_t row = 0; out->columns && row < out->rows; row++) {
        fill_basis(fit, multinomials, nodes, row, out);
        for (size_t c = 0; c < out->dimension; c++) {
            out->columns[(out->unknowns + c) * out->rows + row] = values.points[row * out->dimension + c];
        }
        if (spl_spend(ctx, 100.0 * (double)out->unknowns + (double)out->dimension)) {
            return spl_failure(ctx);
        }
    }
    return out->columns ? SPL_OK : spl_failure(ctx);
}

/* Modified Gram-Schmidt, which leaves the residuals in the last columns. `shares` is [unknowns][all columns]. */
static spl_status orthogonalize(spl_context *ctx, const samples *table, double *shares) {
    size_t rows = table->rows, columns = table->unknowns + table->dimension;
    for (size_t j = 0; j < table->unknowns; j++) {
        const double *pivot = table->columns + j * rows;
        double length = spl_sum_of_products(pivot, pivot, rows);
        for (size_t later = j + 1; later < columns; later++) {
            double *column = table->columns + later * rows;
            double share = shares[j * columns + later] = spl_sum_of_products(pivot, column, rows) / length;
            for (size_t row = 0; row < rows; row++) {
                column[row] -= share * pivot[row];
            }
            if (spl_spend(ctx, 2.0 * (double)rows)) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}

/* The longest of `count` vectors, whose coordinates lie `across` numbers apart, and they themselves `along`. */
static double longest(const double *values, size_t count, size_t along, size_t dimension, size_t across) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        double length = 0;
        for (size_t c = 0; c < dimension; c++) {
            length = hypot(length, values[i * along + c * across]);
        }
        largest = isnan(length) ? INFINITY : fmax(largest, length);
    }
    return largest;
}

/* Sets the points of `fit`. */
static spl_status fit_samples(spl_context *ctx, const problem *job, spl_simplex *fit, double *residual) {
    double *points = SPL_NEW(ctx, double, spl_simplex_size(fit));
    spl_mark mark = spl_take_mark(ctx);
    samples table;
    if (!points || take_samples(ctx, job, fit, &table)) {
        return spl_failure(ctx);
    }
    size_t unknowns = table.unknowns, dimension = table.dimension, columns = unknowns + dimension;
    double *shares = spl_allocate(ctx, unknowns, columns * sizeof(double));
    if (!shares || orthogonalize(ctx, &table, shares)) {
        return spl_failure(ctx);
    }
    for (size_t j = unknowns; j-- > 0;) {
        for (size_t c = 0; c < dimension; c++) {
            double value = shares[j * columns + unknowns + c];
            for (size_t later = j + 1; later < unknowns; later++) {
                value -= shares[j * columns + later] * points[later * dimension + c];
            }
            points[j * dimension + c] = value;
        }
        if (spl_spend(ctx, (double)(unknowns * dimension))) {
            return spl_failure(ctx);
        }
    }
    *residual = longest(table.columns + unknowns * table.rows, table.rows, 1, dimension, table.rows);
    fit->points = points;
    spl_release(ctx, mark);
    return SPL_OK;
}

/* A bound on a spline's length, tightened until it is at most `wanted`, or stops shrinking. */
static spl_status bound_length(spl_context *ctx, spl_tensor spline, double wanted, double *bound) {
    size_t dimension = (size_t)spline.dimension, halves[SPL_MAX_AXES];
    for (int i = 0; i < spline.axes; i++) {
        halves[i] = 2;
    }
    *bound = INFINITY;
    for (;;) {
        double before = *bound;
        *bound = longest(spline.points, spl_tensor_point_count(&spline), dimension, dimension, 1);
        if (*bound <= wanted || *bound > 0.98 * before || spl_tensor_size(&spline) > MOST_ENTRIES) {
            return SPL_OK;
        }
        if (spl_refine_subdivide(ctx, &spline, halves, &spline)) {
            return spl_failure(ctx);
        }
    }
}

/* Half of the room that the samples leave goes to the tensor spline. */
static spl_status bound_error(spl_context *ctx, const problem *job, const spl_simplex *fit, double residual,
                              double *bound) {
    spl_mark mark = spl_take_mark(ctx);
    size_t dimension = (size_t)fit->dimension;
    double rounding = 2 * DBL_EPSILON * (fit->degree + 4) * fit->variables *
                      longest(fit->points, spl_simplex_point_count(fit), dimension, dimension, 1);
    spl_compose_options options = {.tolerance = (job->tolerance - residual) / 2};
    spl_compose_stats stats;
    spl_spline near;
    spl_tensor difference;
    if (spl_compose(ctx, &job->outer, &job->inner, &options, &near, &stats) ||
        spl_simplex_collapse(ctx, fit, &difference) ||
        spl_add(ctx, &near.tensor, &difference, (double[]){1, -1}, SPL_DOMAIN_SAME, &difference) ||
        bound_length(ctx, difference, job->tolerance - stats.max_error - rounding, bound)) {
        return spl_failure(ctx);
    }
    *bound += stats.max_error + rounding;
    spl_release(ctx, mark);
    return SPL_OK;
}

static bool can_fit(const spl_context *ctx, int variables, int degree) {
    return degree <= MOST_DEGREE && degree <= ctx->limits.max_degree &&
           pow((double)side_for(degree), variables) * spl_net_count(variables, degree) <= MOST_ENTRIES;
}

spl_status spl_approximate_by_simplex(spl_context *ctx, const spl_tensor *outer, const spl_simplex *inner,
                                      double tolerance, spl_simplex *out, double *max_error) {
    problem job = {{SPL_TENSOR, .tensor = *outer}, {.type = SPL_TENSOR}, tolerance};
    if (spl_simplex_collapse(ctx, inner, &job.inner.tensor)) {
        return spl_failure(ctx);
    }
    spl_simplex fit = {inner->variables, 0, outer->dimension, .domain = inner->domain};
    double nearest = INFINITY;
    for (int degree = 1; can_fit(ctx, fit.variables, degree); degree += 1 + degree / 6) {
        double residual = 0;
        fit.degree = degree;
        *max_error = INFINITY;
        if (fit_samples(ctx, &job, &fit, &residual) ||
            (residual <= 0.7 * tolerance && bound_error(ctx, &job, &fit, residual, max_error))) {
            return spl_failure(ctx);
        }
        if (*max_error <= tolerance) {
            *out = fit;
            return SPL_OK;
        }
        nearest = fmin(nearest, residual);
    }
    return SPL_REFUSE(ctx, "tolerance_unreachable", "/tolerance",
                      "the result must be one simplex, and none up to degree %d can be shown to come this near (the "
                      "best is off by about %.2g); raise the tolerance, or write the inner spline as a tensor",
                      fit.degree, nearest);
}
