#include "spline/axis.h"

#include <float.h>
#include <math.h>

size_t spl_axis_knot_count(const spl_axis *axis) {
    return axis->count + 1 + (axis->periodic ? 0 : (size_t)axis->degree);
}

static size_t domain_start(const spl_axis *axis) {
    return axis->periodic ? 0 : (size_t)axis->degree;
}

spl_interval spl_axis_domain(const spl_axis *axis) {
    return (spl_interval){axis->knots[domain_start(axis)], axis->knots[axis->count]};
}

double spl_rounding_slack(spl_interval interval) {
    double magnitude = fmax(fabs(interval.low), fabs(interval.high));
    return fmax(SPL_KNOT_TOLERANCE * (interval.high - interval.low), 4 * DBL_EPSILON * magnitude);
}

size_t spl_axis_span(const spl_axis *axis, double at) {
    const double *knots = axis->knots;
    size_t low = domain_start(axis), high = axis->count;
    double end = knots[high], inside = at > knots[low] ? at : knots[low];
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (knots[middle] <= inside && knots[middle] < end) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

double spl_axis_wrap(const spl_axis *axis, double at) {
    spl_interval domain = spl_axis_domain(axis);
    if (!axis->periodic || (at >= domain.low && at < domain.high)) {
        return at;
    }
    double period = domain.high - domain.low;
    double offset = fmod(fmod(at, period) - fmod(domain.low, period), period);
    double wrapped = domain.low + (offset < 0 ? offset + period : offset);
    return wrapped < domain.high && at != domain.high ? wrapped : domain.low;
}

double spl_periodic_knot(const spl_axis *axis, ptrdiff_t i) {
    ptrdiff_t n = (ptrdiff_t)axis->count;
    const double *knots = axis->knots;
    if (i >= 0 && i <= n) {
        return knots[i];
    }
    /* Measured from the nearest copy of the seam, so that knots which repeat across it stay equal. */
    ptrdiff_t beyond = i > n ? i - n : -i, turns = beyond / n, rest = beyond % n;
    double period = knots[n] - knots[0];
    double seam = i > n ? knots[n] + (double)turns * period : knots[0] - (double)turns * period;
    double next_seam = i > n ? knots[n] + (double)(turns + 1) * period : knots[0] - (double)(turns + 1) * period;
    if (i > n) {
        return knots[rest] == knots[n] ? next_seam : fmin(seam + (knots[rest] - knots[0]), next_seam);
    }
    return knots[n - rest] == knots[0] ? next_seam : fmax(seam - (knots[n] - knots[n - rest]), next_seam);
}

spl_status spl_axis_continue(spl_context *ctx, const spl_axis *axis, size_t count, spl_axis *out) {
    size_t knot_count = count + (size_t)axis->degree + 1;
    double *knots = SPL_NEW(ctx, double, knot_count);
    if (!knots) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < knot_count; i++) {
        knots[i] = spl_periodic_knot(axis, (ptrdiff_t)i - axis->degree);
    }
    *out = (spl_axis){axis->degree, count, knots, false};
    return SPL_OK;
}

spl_status spl_axis_unroll(spl_context *ctx, const spl_axis *axis, spl_axis *out) {
    if (!axis->periodic) {
        *out = *axis;
        return SPL_OK;
    }
    return spl_axis_continue(ctx, axis, axis->count + (size_t)axis->degree, out);
}

bool spl_axis_equal(const spl_axis *a, const spl_axis *b) {
    if (a->degree != b->degree || a->count != b->count || a->periodic != b->periodic) {
        return false;
    }
    for (size_t i = 0; a->knots != b->knots && i < spl_axis_knot_count(a); i++) {
        if (a->knots[i] != b->knots[i]) {
            return false;
        }
    }
    return true;
}

bool spl_axis_is_clamped(const spl_axis *axis) {
    const double *knots = axis->knots;
    size_t p = (size_t)axis->degree, n = axis->count;
    return !axis->periodic && knots[0] == knots[p] && knots[n] == knots[n + p];
}

bool spl_axis_is_bezier(const spl_axis *axis) {
    return axis->count == (size_t)axis->degree + 1 && spl_axis_is_clamped(axis);
}

size_t spl_axis_span_count(const spl_axis *axis) {
    size_t spans = 0;
    for (size_t i = domain_start(axis); i < axis->count; i++) {
        spans += axis->knots[i] < axis->knots[i + 1];
    }
    return spans;
}

spl_status spl_axis_breaks(spl_context *ctx, const spl_axis *axis, spl_break **breaks, size_t *count) {
    spl_break *list = SPL_NEW(ctx, spl_break, spl_axis_span_count(axis) + 1);
    if (!list) {
        return spl_failure(ctx);
    }
    size_t last = 0;
    list[0] = (spl_break){axis->knots[domain_start(axis)], 0};
    for (size_t i = domain_start(axis) + 1; i <= axis->count; i++) {
        if (axis->knots[i] > list[last].value) {
            list[++last] = (spl_break){axis->knots[i], 1};
        } else {
            list[last].multiplicity++;
        }
    }
    list[0].multiplicity = list[last].multiplicity = axis->degree + 1;
    *breaks = list;
    *count = last + 1;
    return spl_spend(ctx, 4.0 * (double)axis->count);
}

spl_status spl_axis_from_breaks(spl_context *ctx, int degree, const spl_break *breaks, size_t count, spl_axis *out) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += (size_t)breaks[i].multiplicity;
    }
    double *knots = SPL_NEW(ctx, double, total), *next = knots;
    if (!knots) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        for (int copy = 0; copy < breaks[i].multiplicity; copy++) {
            *next++ = breaks[i].value;
        }
        if (i % 4096 == 4095 && spl_poll(ctx)) {
            return spl_failure(ctx);
        }
    }
    *out = (spl_axis){degree, total - (size_t)degree - 1, knots, false};
    return SPL_OK;
}

spl_status spl_axis_bezier(spl_context *ctx, int degree, spl_interval domain, spl_axis *out) {
    spl_break ends[] = {{domain.low, degree + 1}, {domain.high, degree + 1}};
    return spl_axis_from_breaks(ctx, degree, ends, 2, out);
}

spl_status spl_axis_restrict(spl_context *ctx, const spl_axis *axis, spl_interval part, spl_axis *out) {
    size_t first = spl_axis_span(axis, part.low) + 1, end = spl_axis_span(axis, part.high) + 1;
    while (end > first && axis->knots[end - 1] >= part.high) {
        end--;
    }
    size_t order = (size_t)axis->degree + 1, interior = end - first;
    double *knots = SPL_NEW(ctx, double, interior + 2 * order);
    if (!knots) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < order; i++) {
        knots[i] = part.low;
        knots[order + interior + i] = part.high;
    }
    for (size_t i = 0; i < interior; i++) {
        knots[order + i] = axis->knots[first + i];
    }
    *out = (spl_axis){axis->degree, interior + order, knots, false};
    return SPL_OK;
}
