#include "tests/support/random.h"

#include "runtime/context.h"

#include <stdlib.h>

static uint64_t state;

void random_seed(uint64_t seed) {
    state = seed;
}

/* Vigna's SplitMix64. */
uint64_t random_bits(void) {
    uint64_t bits = state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

int random_below(int bound) {
    return (int)(random_bits() % (uint64_t)bound);
}

double random_between(double low, double high) {
    return low + (high - low) * (double)(random_bits() >> 11) * 0x1p-53;
}

double *random_numbers(spl_context *owner, size_t count, double low, double high) {
    double *numbers = SPL_NEW(owner, double, count);
    if (!numbers) {
        abort();
    }
    for (size_t i = 0; i < count; i++) {
        numbers[i] = random_between(low, high);
    }
    return numbers;
}

spl_axis random_axis(spl_context *owner, int degree, size_t spans) {
    size_t p = (size_t)degree, count = spans + p;
    double *knots = random_numbers(owner, count + p + 1, -0.4, 0.4);
    for (size_t i = 0; i <= count + p; i++) {
        knots[i] = i <= p || i >= count ? (double)(i > p) : ((double)(i - p) + knots[i]) / (double)spans;
    }
    return (spl_axis){degree, count, knots, false};
}

spl_axis random_awkward_axis(spl_context *owner, int degree) {
    enum {
        CLAMPED,
        UNCLAMPED,
        PERIODIC,
        KINDS
    };
    int kind = random_below(KINDS), outer = kind == PERIODIC ? 0 : degree;
    double *knots = random_numbers(owner, 7 * ((size_t)degree + 1), 0, 0);
    size_t n = 0;
    for (int i = outer; i >= 0; i--) {
        knots[n++] = kind == UNCLAMPED ? 0 - 0.3 * i : 0;
    }
    for (int sixth = 1; sixth < 6; sixth++) {
        for (int copies = random_below(degree + 2); copies > 0; copies--) {
            knots[n++] = sixth / 6.0;
        }
    }
    for (int i = 0; i <= outer; i++) {
        knots[n++] = kind == UNCLAMPED ? 1 + 0.2 * i : 1;
    }
    return (spl_axis){degree, n - (size_t)outer - 1, knots, kind == PERIODIC};
}

spl_tensor random_tensor_on(spl_context *owner, int axes, const spl_axis *axis, int dimension, bool rational) {
    spl_tensor spline = {.axes = axes, .dimension = dimension};
    for (int i = 0; i < axes; i++) {
        spline.axis[i] = axis[i];
    }
    size_t count = spl_tensor_point_count(&spline);
    spline.points = random_numbers(owner, count * (size_t)dimension, -1, 1);
    spline.weights = rational ? random_numbers(owner, count, 0.5, 2) : NULL;
    return spline;
}

spl_tensor random_tensor(spl_context *owner, int axes, const int *degrees, size_t spans, int dimension, bool rational) {
    spl_axis axis[SPL_MAX_AXES];
    for (int i = 0; i < axes; i++) {
        axis[i] = random_axis(owner, degrees[i], spans);
    }
    return random_tensor_on(owner, axes, axis, dimension, rational);
}

void random_parameter(const spl_tensor *spline, double *at) {
    for (int i = 0; i < spline->axes; i++) {
        spl_interval domain = spl_axis_domain(&spline->axis[i]);
        at[i] = random_between(domain.low, domain.high);
    }
}
