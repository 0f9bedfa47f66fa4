#include "tests/support/reference.h"

#include "tests/support/random.h"

#include <math.h>

/* The non-zero basis functions of one axis at one parameter. */
typedef struct local_basis {
    long first;
    long double values[SPL_MAX_DEGREE + 2];
} local_basis;

static long double knot(const spl_axis *axis, long i) {
    if (!axis->periodic) {
        return axis->knots[i];
    }
    long n = (long)axis->count, turns = (long)floor((double)(i - axis->degree) / (double)n);
    return axis->knots[i - axis->degree - turns * n] + turns * ((long double)axis->knots[n] - axis->knots[0]);
}

/* The recurrence of Cox and de Boor. */
static void find_basis(const spl_axis *axis, long double at, local_basis *basis) {
    long p = axis->degree, end = (long)axis->count + (axis->periodic ? p : 0), span = -1;
    if (axis->periodic && (at < knot(axis, p) || at > knot(axis, end))) {
        long double period = knot(axis, end) - knot(axis, p);
        at -= period * floorl((at - knot(axis, p)) / period);
    }
    for (long i = p; i < end && (span < 0 || knot(axis, i) <= at); i++) {
        span = knot(axis, i) < knot(axis, i + 1) ? i : span;
    }
    basis->first = span - p;
    long double *values = basis->values;
    for (long k = 0; k <= p + 1; k++) {
        values[k] = k == p;
    }
    for (long degree = 1; degree <= p; degree++) {
        for (long k = p - degree; k <= p; k++) {
            long i = basis->first + k;
            long double rise = knot(axis, i + degree) - knot(axis, i);
            long double fall = knot(axis, i + degree + 1) - knot(axis, i + 1);
            values[k] = (rise > 0 ? (at - knot(axis, i)) / rise * values[k] : 0) +
                        (fall > 0 ? (knot(axis, i + degree + 1) - at) / fall * values[k + 1] : 0);
        }
    }
}

static void accumulate(const spl_tensor *spline, const local_basis *bases, int axis, size_t index, long double factor,
                       long double *sums) {
    if (axis == spline->axes) {
        factor *= spline->weights ? spline->weights[index] : 1;
        for (int c = 0; c < spline->dimension; c++) {
            sums[c] += factor * spline->points[index * (size_t)spline->dimension + (size_t)c];
        }
        sums[spline->dimension] += factor;
        return;
    }
    size_t count = spline->axis[axis].count;
    for (long k = 0; k <= spline->axis[axis].degree; k++) {
        size_t position = (size_t)(bases[axis].first + k) % count;
        accumulate(spline, bases, axis + 1, index * count + position, factor * bases[axis].values[k], sums);
    }
}

void reference_point(const spl_tensor *spline, const double *at, double *point) {
    static _Thread_local local_basis bases[SPL_MAX_AXES];
    for (int i = 0; i < spline->axes; i++) {
        find_basis(&spline->axis[i], at[i], &bases[i]);
    }
    long double sums[REFERENCE_DIMENSIONS + 1] = {0};
    accumulate(spline, bases, 0, 0, 1, sums);
    for (int c = 0; c < spline->dimension; c++) {
        point[c] = (double)(spline->weights ? sums[c] / sums[spline->dimension] : sums[c]);
    }
}

double reference_distance(const spl_tensor *spline, const spl_tensor *other) {
    double worst = spline->dimension == other->dimension ? 0 : INFINITY;
    for (int sample = 0; sample < 30; sample++) {
        double at[SPL_MAX_AXES] = {0}, mine[REFERENCE_DIMENSIONS] = {0}, theirs[REFERENCE_DIMENSIONS] = {0};
        random_parameter(spline, at);
        for (int i = 0; sample < 2 && i < spline->axes; i++) {
            spl_interval domain = spl_axis_domain(&spline->axis[i]);
            at[i] = sample == 0 ? domain.low : nextafter(domain.high, domain.low);
        }
        reference_point(spline, at, mine);
        reference_point(other, at, theirs);
        for (int c = 0; c < spline->dimension; c++) {
            double gap = fabs(mine[c] - theirs[c]);
            worst = isnan(gap) ? INFINITY : fmax(worst, gap);
        }
    }
    return worst;
}
