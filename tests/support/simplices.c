#include "tests/support/simplices.h"

#include "runtime/context.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

#include <math.h>
#include <stdlib.h>

enum {
    CORNERS = SIMPLEX_VARIABLES + 1
};

spl_simplex random_simplex(spl_context *owner, int variables, int degree, int dimension, bool rational) {
    double *corners = random_numbers(owner, (size_t)variables * (variables + 1), 0, 0);
    for (int v = 0; v < variables; v++) {
        corners[(v + 1) * variables + v] = 1;
    }
    spl_simplex spline = {variables, degree, dimension, .domain = corners};
    size_t count = spl_simplex_point_count(&spline);
    spline.points = random_numbers(owner, count * (size_t)dimension, -1, 1);
    spline.weights = rational ? random_numbers(owner, count, 0.5, 2) : NULL;
    return spline;
}

double *random_corners(spl_context *owner, const spl_simplex *spline, double spread) {
    size_t size = (size_t)spline->variables * (spline->variables + 1);
    double *corners = random_numbers(owner, size, -spread, spread);
    for (size_t i = 0; i < size; i++) {
        corners[i] += spline->domain[i];
    }
    return corners;
}

double *random_clouds(spl_context *owner, const spl_simplex *spline, double spread) {
    size_t variables = (size_t)spline->variables, cloud = variables * (size_t)spline->degree;
    double *knots = random_numbers(owner, cloud * (variables + 1), -spread, spread);
    for (size_t i = 0; i < cloud * (variables + 1); i++) {
        knots[i] = spline->domain[i / cloud * variables + i % variables] + (i % cloud < variables ? 0 : knots[i]);
    }
    return knots;
}

void random_simplex_parameter(const spl_simplex *spline, double *at) {
    int variables = spline->variables;
    double shares[CORNERS], total = 0;
    for (int j = 0; j <= variables; j++) {
        total += shares[j] = -log(random_between(1e-9, 1));
    }
    for (int v = 0; v < variables; v++) {
        at[v] = spline->domain[v];
        for (int j = 1; j <= variables; j++) {
            at[v] += shares[j] / total * (spline->domain[j * variables + v] - spline->domain[v]);
        }
    }
}

/* Gauss-Jordan elimination on the corners that an index picks, each with a 1 appended. */
static void barycentric(const spl_simplex *spline, const int *index, const double *at, long double *out) {
    int n = spline->variables + 1;
    long double rows[CORNERS][CORNERS + 1] = {{0}};
    for (int j = 0; j <= n; j++) {
        const double *point = j == n          ? at
                              : spline->knots ? spline->knots + (size_t)(j * spline->degree + index[j]) * (n - 1)
                                              : spline->domain + (size_t)j * (n - 1);
        for (int v = 0; v < n; v++) {
            rows[v][j] = v + 1 < n ? (long double)point[v] - spline->domain[v] : 1;
        }
    }
    int row_of[CORNERS] = {0};
    bool taken[CORNERS] = {false};
    for (int j = 0; j < n; j++) {
        int pivot = 0;
        for (int v = 1; v < n; v++) {
            pivot = taken[pivot] || (!taken[v] && fabsl(rows[v][j]) > fabsl(rows[pivot][j])) ? v : pivot;
        }
        taken[row_of[j] = pivot] = true;
        for (int v = 0; v < n; v++) {
            long double factor = v == pivot ? 0 : rows[v][j] / rows[pivot][j];
            for (int column = 0; column <= n; column++) {
                rows[v][column] -= factor * rows[pivot][column];
            }
        }
    }
    for (int j = 0; j < n; j++) {
        out[j] = rows[row_of[j]][n] / rows[row_of[j]][j];
    }
}

/* The basis functions, grown from the constant 1 by the B-patch recurrence. They are kept in a cube, with the parts of
 * an index but the first as digits. */
typedef struct cube {
    const spl_simplex *spline;
    size_t size, place[CORNERS];
    long double *values;
} cube;

static void grow(const cube *basis, int level, const double *at) {
    int variables = basis->spline->variables, index[CORNERS] = {0};
    for (size_t cell = basis->size; cell-- > 0;) {
        long double value = basis->values[cell];
        if (value == 0) {
            continue;
        }
        index[0] = level;
        for (int j = 1, rest = (int)cell; j <= variables; j++, rest /= basis->spline->degree + 1) {
            index[0] -= index[j] = rest % (basis->spline->degree + 1);
        }
        long double shares[CORNERS] = {0};
        barycentric(basis->spline, index, at, shares);
        basis->values[cell] = 0;
        for (int j = 0; j <= variables; j++) {
            basis->values[cell + basis->place[j]] += value * shares[j];
        }
    }
}

/* Goes through the points in descending order of their indices. */
static void add_points(const cube *basis, int part, int left, size_t cell, size_t *point, long double *sums) {
    const spl_simplex *spline = basis->spline;
    if (part < spline->variables) {
        for (int taken = left; taken >= 0; taken--) {
            add_points(basis, part + 1, left - taken, cell + taken * basis->place[part], point, sums);
        }
        return;
    }
    long double share =
        basis->values[cell + left * basis->place[part]] * (spline->weights ? spline->weights[*point] : 1);
    for (int c = 0; c < spline->dimension; c++) {
        sums[c] += share * spline->points[*point * (size_t)spline->dimension + c];
    }
    sums[spline->dimension] += share;
    ++*point;
}

void reference_blossom(const spl_simplex *spline, const double *arguments, size_t stride, double *point) {
    cube basis = {.spline = spline, .size = 1};
    for (int j = 1; j <= spline->variables; j++) {
        basis.place[j] = basis.size;
        basis.size *= (size_t)spline->degree + 1;
    }
    basis.values = calloc(basis.size, sizeof(long double));
    if (!basis.values) {
        abort();
    }
    basis.values[0] = 1;
    for (int level = 0; level < spline->degree; level++) {
        grow(&basis, level, arguments + level * stride);
    }
    long double sums[REFERENCE_DIMENSIONS + 1] = {0};
    add_points(&basis, 0, spline->degree, 0, &(size_t){0}, sums);
    for (int c = 0; c < spline->dimension; c++) {
        point[c] = (double)(sums[c] / sums[spline->dimension]);
    }
    free(basis.values);
}

void reference_value(const spl_spline *spline, const double *at, double *point) {
    if (spline->type == SPL_SIMPLEX) {
        reference_blossom(&spline->simplex, at, 0, point);
    } else {
        reference_point(&spline->tensor, at, point);
    }
}

/* A missing inner spline is the identity. */
double reference_composition_distance(const spl_spline *result, const spl_spline *outer, const spl_spline *inner,
                                      int samples) {
    bool simplex = result->type == SPL_SIMPLEX;
    double largest = 0, at[SPL_MAX_AXES], middle[REFERENCE_DIMENSIONS];
    double got[REFERENCE_DIMENSIONS] = {0}, wanted[REFERENCE_DIMENSIONS] = {0};
    for (int sample = 0; sample < samples; sample++) {
        if (simplex) {
            random_simplex_parameter(&result->simplex, at);
        } else {
            random_parameter(&result->tensor, at);
        }
        if (inner) {
            reference_value(inner, at, middle);
        }
        reference_value(outer, inner ? middle : at, wanted);
        reference_value(result, at, got);
        for (int c = 0; c < (simplex ? result->simplex.dimension : result->tensor.dimension); c++) {
            largest = isnan(got[c] - wanted[c]) ? INFINITY : fmax(largest, fabs(got[c] - wanted[c]));
        }
    }
    return largest;
}

double reference_simplex_distance(const spl_simplex *spline, const spl_simplex *other) {
    return reference_composition_distance(&(spl_spline){SPL_SIMPLEX, .simplex = *spline},
                                          &(spl_spline){SPL_SIMPLEX, .simplex = *other}, NULL, 8);
}
