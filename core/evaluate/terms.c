/* An order is a number with one digit per axis, the last axis highest. Sorted, orders that share a partial sum are
 * neighbours, and each follows all that lie below it. */
#include "evaluate/terms.h"

#include "spline/axis.h"
#include "spline/binomial.h"

typedef struct numbering {
    const spl_tensor *spline;
    size_t place[SPL_MAX_AXES + 1]; /* the value of each digit */
    double *keys;                   /* ascending */
    size_t count;
} numbering;

static int lesser(int a, int b) {
    return a < b ? a : b;
}

/* The derivatives of a polynomial beyond its degree are all alike. */
static int effective_order(const spl_tensor *spline, const int *order, int axis) {
    return spline->weights ? order[axis] : lesser(order[axis], spline->axis[axis].degree + 1);
}

static size_t key_of(const numbering *self, const int *order) {
    size_t key = 0;
    for (int axis = 0; axis < self->spline->axes; axis++) {
        key += (size_t)effective_order(self->spline, order, axis) * self->place[axis];
    }
    return key;
}

static size_t term_of(const numbering *self, size_t key) {
    size_t low = 0, high = self->count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (self->keys[middle] < (double)key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Steps through the orders from zero to `top`, and returns false back at zero. */
static bool next_below(int *order, const int *top, int axes) {
    for (int axis = 0; axis < axes; axis++) {
        if (order[axis]++ < top[axis]) {
            return true;
        }
        order[axis] = 0;
    }
    return false;
}

static double count_below(const int *top, int axes) {
    double count = 1;
    for (int axis = 0; axis < axes; axis++) {
        count *= top[axis] + 1;
    }
    return count;
}

static spl_status choose_places(spl_context *ctx, const int *orders, size_t order_count, numbering *self,
                                spl_terms *out) {
    const spl_tensor *spline = self->spline;
    self->place[0] = 1;
    for (int axis = 0; axis < spline->axes; axis++) {
        int highest = 0;
        for (size_t k = 0; k < order_count; k++) {
            int order = effective_order(spline, orders + k * (size_t)spline->axes, axis);
            highest = order > highest ? order : highest;
        }
        out->highest[axis] = lesser(highest, spline->axis[axis].degree + 1);
        self->place[axis + 1] = self->place[axis] * (size_t)(highest + 1);
        if (self->place[axis + 1] > (size_t)1 << 53) {
            return SPL_FAIL(ctx, SPL_TOO_LARGE, "result_too_large", "/derivatives",
                            "these orders are too high on too many axes at once; ask for them separately");
        }
    }
    return SPL_OK;
}

static spl_status list_keys(spl_context *ctx, const int *orders, size_t order_count, numbering *self) {
    int axes = self->spline->axes;
    bool rational = self->spline->weights;
    double room = 0;
    for (size_t k = 0; k < order_count; k++) {
        room += rational ? count_below(orders + k * (size_t)axes, axes) : 1;
    }
    self->keys = spl_admit(ctx, room, 20 * room) ? NULL : SPL_NEW(ctx, double, (size_t)room);
    if (!self->keys) {
        return spl_failure(ctx);
    }
    size_t listed = 0;
    for (size_t k = 0; k < order_count; k++) {
        const int *top = orders + k * (size_t)axes;
        int order[SPL_MAX_AXES] = {0};
        do {
            self->keys[listed++] = (double)key_of(self, rational ? order : top);
            if (spl_spend(ctx, 8 * axes)) {
                return spl_failure(ctx);
            }
        } while (rational && next_below(order, top, axes));
    }
    if (spl_sort(ctx, self->keys, listed)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < listed; i++) {
        if (i == 0 || self->keys[i] > self->keys[self->count - 1]) {
            self->keys[self->count++] = self->keys[i];
        }
    }
    return SPL_OK;
}

static int digit_of(const numbering *self, size_t term, int axis) {
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): it assumes a spline without axes */
    return (int)((size_t)self->keys[term] % self->place[axis + 1] / self->place[axis]);
}

static spl_status list_partials(spl_context *ctx, const numbering *self, spl_terms *out) {
    size_t axes = (size_t)self->spline->axes;
    spl_partial *partials = SPL_NEW(ctx, spl_partial, axes * self->count);
    int *orders = SPL_NEW(ctx, int, axes * self->count);
    if (!partials || !orders) {
        return spl_failure(ctx);
    }
    for (size_t term = 0; term < self->count; term++) {
        bool is_new = term == 0;
        size_t source = 0;
        for (int axis = (int)axes - 1; axis >= 0; axis--) {
            int digit = digit_of(self, term, axis), order = lesser(digit, out->highest[axis]);
            is_new = is_new || digit != digit_of(self, term - 1, axis);
            if (is_new) {
                partials[axis * self->count + out->partial_count[axis]++] = (spl_partial){order, source};
            }
            source = out->partial_count[axis] - 1;
            orders[term * axes + axis] = order;
            out->partial[axis] = partials + axis * self->count;
        }
        if (spl_spend(ctx, 50.0 * (double)axes)) {
            return spl_failure(ctx);
        }
    }
    out->orders = orders;
    return SPL_OK;
}

/* The highest derivative of the weight that takes part in a term, and does not vanish. */
static void top_weight_order(const numbering *self, size_t term, int *top) {
    for (int axis = 0; axis < self->spline->axes; axis++) {
        top[axis] = lesser(digit_of(self, term, axis), self->spline->axis[axis].degree);
    }
}

static spl_correction correction_for(const numbering *self, size_t term, const int *order) {
    size_t key = key_of(self, order);
    spl_correction correction = {1, term_of(self, key), term_of(self, (size_t)self->keys[term] - key)};
    for (int axis = 0; axis < self->spline->axes; axis++) {
        correction.factor *= order[axis] > 0 ? spl_binomial(digit_of(self, term, axis), order[axis]) : 1;
    }
    return correction;
}

static spl_status list_corrections(spl_context *ctx, const numbering *self, spl_terms *out) {
    int axes = self->spline->axes, top[SPL_MAX_AXES], order[SPL_MAX_AXES] = {0};
    double room = 0;
    for (size_t term = 0; term < self->count; term++) {
        top_weight_order(self, term, top);
        room += count_below(top, axes) - 1;
        if (spl_spend(ctx, 20 * axes)) {
            return spl_failure(ctx);
        }
    }
    spl_correction *corrections =
        spl_admit(ctx, 3 * room, 50 * room) ? NULL : SPL_NEW(ctx, spl_correction, (size_t)room);
    size_t *ends = corrections ? SPL_NEW(ctx, size_t, self->count) : NULL, listed = 0;
    if (!ends) {
        return spl_failure(ctx);
    }
    for (size_t term = 0; term < self->count; term++) {
        top_weight_order(self, term, top);
        while (next_below(order, top, axes)) {
            corrections[listed++] = correction_for(self, term, order);
            if (spl_spend(ctx, 200)) {
                return spl_failure(ctx);
            }
        }
        ends[term] = listed;
    }
    out->corrections = corrections;
    out->corrections_end = ends;
    return SPL_OK;
}

spl_status spl_terms_plan(spl_context *ctx, const spl_tensor *spline, const int *orders, size_t order_count,
                          spl_terms *out) {
    numbering self = {.spline = spline};
    size_t *answers = SPL_NEW(ctx, size_t, order_count);
    *out = (spl_terms){.requested = order_count, .answers = answers};
    if (!answers || choose_places(ctx, orders, order_count, &self, out) || list_keys(ctx, orders, order_count, &self) ||
        list_partials(ctx, &self, out) || (spline->weights && list_corrections(ctx, &self, out))) {
        return spl_failure(ctx);
    }
    out->count = self.count;
    out->starts_with_point = self.keys[0] == 0;
    for (size_t k = 0; k < order_count; k++) {
        answers[k] = term_of(&self, key_of(&self, orders + k * (size_t)spline->axes));
    }
    return SPL_OK;
}
