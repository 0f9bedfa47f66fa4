#include "query/square.h"

#include "spline/binomial.h"

enum {
    MAX_TOTAL_DEGREE = 300, /* beyond it binomial coefficients times squared weights could overflow */
};

/* The products of the binomial coefficients of all axes, at `times` their degrees. */
static void fill_binomials(const spl_patch *shape, int times, double *out) {
    size_t count = 1;
    out[0] = 1;
    for (int axis = 0; axis < shape->axes; axis++) {
        double row[2 * MAX_TOTAL_DEGREE + 1];
        size_t length = (size_t)(times * shape->degree[axis]) + 1;
        spl_binomial_row((int)length - 1, row);
        for (size_t i = count * length; i-- > 0;) {
            out[i] = out[i / length] * row[i % length];
        }
        count *= length;
    }
}

static void fill_places(const spl_patch *shape, const spl_squarer *self) {
    for (size_t row = 0; row < self->rows; row++) {
        size_t rest = row, stride = 2 * self->length - 1;
        self->places[row] = 0;
        for (int axis = shape->axes - 2; axis >= 0; axis--) {
            size_t length = (size_t)shape->degree[axis] + 1;
            self->places[row] += rest % length * stride;
            rest /= length;
            stride *= 2 * length - 1;
        }
    }
}

spl_status spl_squarer_make(spl_context *ctx, const spl_patch *shape, spl_squarer *out) {
    size_t points = spl_patch_point_count(shape), length = (size_t)shape->degree[shape->axes - 1] + 1;
    double count = 1, work = (double)points * (double)points * spl_patch_width(shape) / 2;
    int total = 0;
    for (int axis = 0; axis < shape->axes; axis++) {
        count *= 2 * shape->degree[axis] + 1;
        total += shape->degree[axis];
    }
    if (total > MAX_TOTAL_DEGREE) {
        return SPL_REFUSE(ctx, "degree_too_high", "/spline/degrees",
                          "the degrees add up to %d; nearest points take at most %d", total, MAX_TOTAL_DEGREE);
    }
    if (spl_admit(ctx, count, work)) {
        return spl_failure(ctx);
    }
    *out = (spl_squarer){points / length, length, (size_t)count, length + SPL_MAX_LANES, .work = work};
    out->places = SPL_NEW(ctx, size_t, out->rows);
    out->binomials = SPL_NEW(ctx, double, points);
    out->inverses = SPL_NEW_ZEROED(ctx, double, out->count + SPL_MAX_LANES);
    out->terms = SPL_NEW_ZEROED(ctx, double, ((size_t)spl_patch_width(shape) * out->rows + 1) * out->pitch);
    if (!out->places || !out->binomials || !out->inverses || !out->terms) {
        return spl_failure(ctx);
    }
    out->terms += SPL_MAX_LANES;
    fill_places(shape, out);
    fill_binomials(shape, 1, out->binomials);
    fill_binomials(shape, 2, out->inverses);
    for (size_t i = 0; i < out->count; i++) {
        out->inverses[i] = 1 / out->inverses[i];
    }
    return SPL_OK;
}
