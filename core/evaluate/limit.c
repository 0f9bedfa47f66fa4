/* Along a ray from the parameter, every derivative is a power series in the distance s. Tangents, normals and curvature
 * are quotients of such series, and their limits are quotients of the first coefficients that are not noise. */
#include "evaluate/limit.h"

#include "evaluate/series.h"

#include <math.h>

enum {
    HEADINGS = 64,                /* directions tried in search of the domain's inside */
    MOST_ORDER = SPL_SERIES_TERMS /* of the derivatives that are consulted */
};

/* The derivatives at a point, in units that make a step along each variable 1, and the piece's size 1. */
typedef struct expansion {
    int variables, dimension;
    int order;           /* the highest total order */
    double *derivatives; /* by total order, then by the order in the second variable: [place][dimension] */
    double size;         /* of the piece, in the units of the points */
    double noise;        /* in each derivative */
    double ray[2];
} expansion;

typedef enum verdict {
    FOUND,
    UNBOUNDED,
    UNDECIDED
} verdict;

/* `scratch` has room for two vectors of series. */
typedef verdict limit_finder(const expansion *local, spl_series *scratch, double *out);

static size_t place_of(const expansion *local, int i, int j) {
    return local->variables == 1 ? (size_t)i : (size_t)((i + j) * (i + j + 1) / 2 + j);
}

/* For a sampler that knows nothing finer than its box: head for the middle of the directions that stay inside. */
static void probe_surroundings(const spl_sampler *sampler, const double *at, double *steps, double *ray) {
    double sum[2] = {0, 0};
    for (int v = 0; v < sampler->variables; v++) {
        steps[v] = (sampler->box[v].high - sampler->box[v].low) / (2 * sampler->degree + 1);
    }
    for (int k = 0; k < HEADINGS; k++) {
        double angle = 2 * M_PI * (k + 0.5) / HEADINGS, heading[2] = {cos(angle), sin(angle)};
        double near[2] = {at[0] + 1e-3 * steps[0] * heading[0], at[sampler->variables - 1]};
        near[1] += 1e-3 * steps[sampler->variables - 1] * heading[1];
        if (sampler->contains(sampler, near)) {
            sum[0] += heading[0];
            sum[1] += heading[1];
        }
    }
    double length = hypot(sum[0], sum[1]);
    for (int v = 0; v < 2; v++) {
        ray[v] = length > 0.5 ? sum[v] / length : 1;
    }
}

static void find_ray(const spl_sampler *sampler, const double *at, double *steps, double *ray) {
    if (!sampler->stride) {
        probe_surroundings(sampler, at, steps, ray);
        return;
    }
    sampler->stride(sampler, at, steps);
    for (int v = 0; v < 2; v++) {
        ray[v] = copysign(1, steps[v]);
        steps[v] = fabs(steps[v]);
    }
}

static spl_status sample_derivatives(spl_context *ctx, const spl_sampler *sampler, const double *at,
                                     const double *steps, expansion *local) {
    size_t count = place_of(local, local->order + 1, 0), variables = (size_t)local->variables;
    size_t dimension = (size_t)local->dimension;
    int *orders = SPL_NEW(ctx, int, count *variables);
    double **out = SPL_NEW(ctx, double *, count);
    local->derivatives = SPL_NEW(ctx, double, count *dimension);
    if (!orders || !out || !local->derivatives) {
        return spl_failure(ctx);
    }
    for (int total = 0; total <= local->order; total++) {
        for (int j = 0; j <= (variables == 2 ? total : 0); j++) {
            size_t place = place_of(local, total - j, j);
            orders[place * variables + variables - 1] = j;
            orders[place * variables] = total - j;
            out[place] = local->derivatives + place * dimension;
        }
    }
    if (sampler->sample(ctx, sampler, &(spl_batch){at, 1, orders, count, out, NULL})) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count * dimension; i++) {
        for (size_t v = 0; v < variables; v++) {
            for (int k = orders[i / dimension * variables + v]; k > 0; k--) {
                local->derivatives[i] *= steps[v];
            }
        }
    }
    return SPL_OK;
}

/* A rational function's derivatives grow like a factorial, which must not pass for size. */
static void measure_piece(expansion *local) {
    double magnitude = 0, factorial = 1;
    size_t dimension = (size_t)local->dimension, end = dimension;
    for (size_t c = 0; c < dimension; c++) {
        magnitude = fmax(magnitude, fabs(local->derivatives[c]));
    }
    local->size = 0;
    for (int total = 1; total <= local->order; total++) {
        factorial *= total;
        for (size_t i = end; i < place_of(local, total + 1, 0) * dimension; end = ++i) {
            local->size = fmax(local->size, fabs(local->derivatives[i]) / factorial);
        }
    }
    local->size = local->size > 0 ? local->size : 1;
    for (size_t i = dimension; i < end; i++) {
        local->derivatives[i] /= local->size;
    }
    local->noise = SPL_POSITION_NOISE * magnitude / local->size + SPL_SHAPE_NOISE;
}

/* The series of the derivative of order (du, dv). */
static void along_ray(const expansion *local, int du, int dv, spl_series *vector) {
    double powers[2][SPL_SERIES_TERMS] = {{1}, {1}}; /* of the ray's coordinates, over factorials */
    int terms = local->order - du - dv + 1;
    for (int k = 1; k < terms; k++) {
        powers[0][k] = powers[0][k - 1] * local->ray[0] / k;
        powers[1][k] = powers[1][k - 1] * local->ray[1] / k;
    }
    for (int c = 0; c < local->dimension; c++) {
        vector[c] = (spl_series){.terms = terms};
        for (int k = 0; k < terms; k++) {
            for (int j = 0; j <= (local->variables == 2 ? k : 0); j++) {
                double value = local->derivatives[place_of(local, du + k - j, dv + j) * (size_t)local->dimension + c];
                double factor = powers[0][k - j] * powers[1][j];
                vector[c].value[k] += factor * value;
                vector[c].error[k] += fabs(factor) * (local->noise + SPL_POSITION_NOISE * fabs(value));
            }
        }
    }
}

static verdict leading_direction(const spl_series *vector, int dimension, double *out) {
    int power = spl_series_order(vector, dimension);
    if (power == vector->terms) {
        return UNDECIDED;
    }
    double length = spl_series_length(vector, dimension, power);
    for (int c = 0; c < dimension; c++) {
        out[c] = vector[c].value[power] / length;
    }
    return FOUND;
}

static verdict find_tangents(const expansion *local, spl_series *scratch, double *out) {
    for (int v = 0; v < local->variables; v++) {
        along_ray(local, v == 0, v == 1, scratch);
        if (leading_direction(scratch, local->dimension, out + v * local->dimension) != FOUND) {
            return UNDECIDED;
        }
    }
    return FOUND;
}

static verdict find_normal(const expansion *local, spl_series *scratch, double *out) {
    spl_series *su = scratch, *sv = scratch + 3, normal[3];
    along_ray(local, 1, 0, su);
    along_ray(local, 0, 1, sv);
    spl_series_cross(su, sv, normal);
    return leading_direction(normal, 3, out);
}

/* If the velocity is a·s^m + … and first leaves the line of a by b·s^n, the curvature is about
 * (n - m) |b| / |a|² · s^(n - 2m - 1). */
static verdict find_curve_curvature(const expansion *local, spl_series *scratch, double *out) {
    int dimension = local->dimension;
    spl_series *velocity = scratch, *across = scratch + dimension;
    along_ray(local, 1, 0, velocity);
    int m = spl_series_order(velocity, dimension), n = 2 * m + 1;
    if (n >= velocity->terms) {
        return UNDECIDED;
    }
    double speed = spl_series_length(velocity, dimension, m);
    for (int k = 0; k <= n; k++) {
        double along = 0, tilt = spl_series_length(velocity, dimension, k) * velocity->error[m] / speed;
        for (int c = 0; c < dimension; c++) {
            along += velocity[c].value[k] * velocity[c].value[m] / speed;
        }
        for (int c = 0; c < dimension; c++) {
            across[c].terms = n;
            across[c].value[k] = k > m ? velocity[c].value[k] - along * velocity[c].value[m] / speed : 0;
            across[c].error[k] = 2 * (velocity[c].error[k] + tilt);
        }
    }
    *out = (m + 1) * spl_series_length(across, dimension, n) / speed / speed / local->size;
    return spl_series_order(across, dimension) < n ? UNBOUNDED : FOUND;
}

/* With n = ∂u × ∂v, not normalised, and L, M, N the second derivatives times n, the shape operator in the frame along
 * ∂u is a = L / E|n|, b = (ME - LF) / E|n|², c = (NE² - 2MEF + LF²) / E|n|³. */
static void shape_numerators(const expansion *local, bool swapped, const spl_series *first, const spl_series *second,
                             const spl_series *normal, spl_series *numerators) {
    spl_series e = spl_series_dot(first, first), f = spl_series_dot(first, second), forms[3], derivative[3];
    for (int j = 0; j < 3; j++) {
        along_ray(local, swapped ? j : 2 - j, swapped ? 2 - j : j, derivative);
        forms[j] = spl_series_dot(derivative, normal);
    }
    numerators[0] = forms[0];
    numerators[1] = spl_series_product(&forms[1], &e);
    spl_series_add_product(&numerators[1], -1, &forms[0], &f);
    spl_series rest = spl_series_product(&forms[2], &e);
    spl_series_add_product(&rest, -1, &forms[1], &f);
    numerators[2] = spl_series_product(&rest, &e);
    spl_series_add_product(&numerators[2], -1, &numerators[1], &f);
}

static verdict find_surface_curvature(const expansion *local, spl_series *scratch, double *out) {
    spl_series *su = scratch, *sv = scratch + 3, normal[3], numerators[3];
    along_ray(local, 1, 0, su);
    along_ray(local, 0, 1, sv);
    spl_series_cross(su, sv, normal);
    bool swapped = spl_series_order(sv, 3) < spl_series_order(su, 3); /* the livelier one needs fewer terms */
    const spl_series *first = swapped ? sv : su;
    int e = spl_series_order(first, 3), m = spl_series_order(normal, 3);
    if (2 * e + 3 * m > local->order - 2) {
        return UNDECIDED;
    }
    shape_numerators(local, swapped, first, swapped ? su : sv, normal, numerators);
    double speed = spl_series_length(first, 3, e), denominator = speed * speed;
    for (int k = 0; k < 3; k++) {
        int power = 2 * e + (k + 1) * m;
        if (spl_series_order(&numerators[k], 1) < power) {
            return UNBOUNDED;
        }
        denominator *= spl_series_length(normal, 3, m);
        out[k] = numerators[k].value[power] / denominator / local->size;
    }
    return FOUND;
}

/* When everything vanishes along the diagonal, another ray may do. And a piece that is smaller than the noise of its
 * position, such as a tiny span, is taken at its word if its sampler is accurate enough to know it. */
static verdict find_with_retries(const spl_sampler *sampler, expansion *local, limit_finder *find, spl_series *scratch,
                                 double *out) {
    verdict result = find(local, scratch, out);
    if (result == UNDECIDED && local->order == MOST_ORDER) {
        local->ray[1] *= 0.618;
        result = find(local, scratch, out);
    }
    if (result == UNDECIDED && local->order == MOST_ORDER && sampler->stride) {
        local->noise = SPL_SHAPE_NOISE;
        result = find(local, scratch, out);
    }
    return result;
}

static spl_status search(spl_context *ctx, const spl_sampler *sampler, const double *at, limit_finder *find,
                         double *out, verdict *result) {
    static const int orders[] = {2, 5, 12, MOST_ORDER};
    expansion local = {.variables = sampler->variables, .dimension = sampler->dimension};
    double steps[2] = {1, 1};
    find_ray(sampler, at, steps, local.ray);
    spl_mark mark = spl_take_mark(ctx);
    spl_series *scratch = SPL_NEW(ctx, spl_series, 2 * (size_t)local.dimension);
    *result = UNDECIDED;
    for (size_t k = 0; *result == UNDECIDED && k < sizeof orders / sizeof *orders; k++) {
        local.order = orders[k];
        if (!scratch || sample_derivatives(ctx, sampler, at, steps, &local) ||
            spl_spend(ctx, (sampler->work + 100.0 * local.dimension) * local.order * local.order)) {
            return spl_failure(ctx);
        }
        measure_piece(&local);
        *result = find_with_retries(sampler, &local, find, scratch, out);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

static spl_status find_limit(spl_context *ctx, const spl_sampler *sampler, const double *at, limit_finder *find,
                             const char *code, const char *name, double *out) {
    verdict result = UNDECIDED;
    if (search(ctx, sampler, at, find, out, &result)) {
        return spl_failure(ctx);
    }
    if (result == FOUND) {
        return SPL_OK;
    }
    bool curve = sampler->variables == 1;
    spl_text where = curve ? spl_format_number(at[0]) : spl_format("(%s, %s)", SPL_NUMBER(at[0]), SPL_NUMBER(at[1]));
    if (result == UNBOUNDED) {
        return SPL_REFUSE(ctx, code, "/at", "the curvature grows without bound toward %s, as at a cusp or an apex",
                          where.text);
    }
    return SPL_REFUSE(ctx, code, "/at", "there is no %s at %s, nor a limit of one: the %s there", name, where.text,
                      curve ? "curve stands still" : "surface collapses to a curve or a point");
}

spl_status spl_limit_tangents(spl_context *ctx, const spl_sampler *sampler, const double *at, double *tangents) {
    return find_limit(ctx, sampler, at, find_tangents, "no_tangent", "tangent", tangents);
}

spl_status spl_limit_normal(spl_context *ctx, const spl_sampler *sampler, const double *at, double *normal) {
    return find_limit(ctx, sampler, at, find_normal, "no_normal", "normal", normal);
}

spl_status spl_limit_curvature(spl_context *ctx, const spl_sampler *sampler, const double *at, double *curvature) {
    limit_finder *find = sampler->variables == 1 ? find_curve_curvature : find_surface_curvature;
    return find_limit(ctx, sampler, at, find, "no_curvature", "curvature", curvature);
}
