/* Faà di Bruno's formula. With Δg the change of the spline's parameters, derivative α of the slice is the sum over β of
 * derivative β of the spline times derivative α of Δg^β / β!. Those factors come from Leibniz's rule on jets: all
 * derivatives up to α. */
#include "slice/chain.h"

#include "runtime/list.h"
#include "spline/axis.h"
#include "spline/binomial.h"

#include <math.h>
#include <string.h>

enum {
    CHUNK = 256, /* parameters at once */
};

typedef struct expansion {
    const spl_chain *chain;
    const double *at;
    size_t lanes; /* per entry of a jet: one for each parameter, or one for all if the constraints are linear */

    size_t length;                 /* entries in a jet; the last is derivative α */
    int *orders;                   /* [length][variables] */
    double *change[SPL_MAX_AXES];  /* the jet of Δg */
    int power[SPL_MAX_AXES];       /* β so far */
    spl_list term_orders, factors; /* of all terms: β, and `lanes` numbers */
} expansion;

spl_status spl_chain_make(spl_context *ctx, const spl_bound_spline *bound, size_t expected, spl_chain *out) {
    *out = (spl_chain){.bound = bound, .functions = SPL_NEW(ctx, spl_sampler, bound->spline.axes)};
    if (!out->functions || spl_tensor_sampler(ctx, &bound->spline, expected, &out->spline)) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < bound->spline.axes; axis++) {
        const spl_tensor *function = bound->binding[axis].function;
        if (function && spl_tensor_sampler(ctx, function, expected, &out->functions[axis])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static bool all_zero(const double *values, size_t count) {
    size_t i = 0;
    while (i < count && values[i] == 0) {
        i++;
    }
    return i == count;
}

static spl_status list_orders(spl_context *ctx, expansion *self, const int *order) {
    int variables = self->chain->bound->variables;
    double length = 1;
    for (int l = 0; l < variables; l++) {
        length *= order[l] + 1.0;
    }
    if (spl_admit(ctx, length * (double)self->lanes, length * length * (double)self->lanes)) {
        return spl_failure(ctx);
    }
    self->length = (size_t)length;
    self->orders = spl_allocate(ctx, self->length, variables * sizeof(int));
    for (size_t j = 0; self->orders && j < self->length; j++) {
        size_t rest = j;
        for (int l = variables - 1; l >= 0; l--) {
            self->orders[j * (size_t)variables + (size_t)l] = (int)(rest % ((size_t)order[l] + 1));
            rest /= (size_t)order[l] + 1;
        }
    }
    return self->orders ? SPL_OK : spl_failure(ctx);
}

static spl_status make_change(spl_context *ctx, expansion *self, int axis, const int *order) {
    const spl_binding *binding = &self->chain->bound->binding[axis];
    int variables = self->chain->bound->variables;
    double *jet = self->change[axis] = SPL_NEW_ZEROED(ctx, double, self->length * self->lanes);
    double **entries = SPL_NEW(ctx, double *, self->length);
    if (!jet || !entries) {
        return spl_failure(ctx);
    }
    for (size_t j = 0; j < self->length; j++) {
        entries[j] = jet + j * self->lanes;
    }
    if (binding->function) {
        const spl_sampler *function = &self->chain->functions[axis];
        spl_batch batch = {.at = self->at,
                           .count = self->lanes,
                           .orders = self->orders + variables,
                           .order_count = self->length - 1,
                           .out = entries + 1};
        return function->sample(ctx, function, &batch);
    }
    size_t entry = 1;
    for (int l = variables - 1; l >= 0; entry *= (size_t)order[l--] + 1) {
        for (size_t lane = 0; order[l] > 0 && lane < self->lanes; lane++) {
            entries[entry][lane] = binding->form.slopes[l];
        }
    }
    return SPL_OK;
}

/* What Leibniz's rule multiplies entries a and b by, or 0 if together they pass α. */
static double leibniz_factor(const expansion *self, size_t a, size_t b) {
    size_t variables = (size_t)self->chain->bound->variables;
    const int *most = self->orders + (self->length - 1) * variables;
    double factor = 1;
    for (size_t l = 0; l < variables; l++) {
        int first = self->orders[a * variables + l], sum = first + self->orders[b * variables + l];
        factor *= sum <= most[l] ? spl_binomial(sum, first) : 0;
    }
    return factor;
}

/* out = jet · change / divisor */
static spl_status multiply(spl_context *ctx, const expansion *self, const double *jet, const double *change,
                           int divisor, double *out) {
    size_t lanes = self->lanes;
    memset(out, 0, self->length * lanes * sizeof *out);
    for (size_t b = 1; b < self->length; b++) {
        if (all_zero(change + b * lanes, lanes)) {
            continue;
        }
        for (size_t a = 0; a + b < self->length; a++) {
            double factor = all_zero(jet + a * lanes, lanes) ? 0 : leibniz_factor(self, a, b) / divisor;
            for (size_t lane = 0; factor != 0 && lane < lanes; lane++) {
                out[(a + b) * lanes + lane] += factor * jet[a * lanes + lane] * change[b * lanes + lane];
            }
        }
        if (spl_spend(ctx, (double)(self->length * (lanes + 50)))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status add_term(spl_context *ctx, expansion *self, const double *factors) {
    size_t axes = (size_t)self->chain->bound->spline.axes;
    if (all_zero(factors, self->lanes)) {
        return SPL_OK;
    }
    if (spl_list_append(ctx, &self->term_orders, self->power, axes) ||
        spl_list_append(ctx, &self->factors, factors, self->lanes)) {
        return spl_failure(ctx);
    }
    return spl_admit(ctx, (double)self->factors.count, 0);
}

/* Adds the terms whose powers before `axis` are chosen, and have the product `jet`. */
static spl_status add_terms(spl_context *ctx, expansion *self, int axis, const double *jet) {
    const spl_tensor *spline = &self->chain->bound->spline;
    size_t size = self->length * self->lanes;
    if (axis == spline->axes) {
        return add_term(ctx, self, jet + size - self->lanes);
    }
    spl_mark mark = spl_take_mark(ctx);
    double *room = SPL_NEW(ctx, double, 2 * size);
    if (!room) {
        return spl_failure(ctx);
    }
    for (int power = 0; !all_zero(jet, size) && (spline->weights || power <= spline->axis[axis].degree); power++) {
        double *next = room + (size_t)(power % 2) * size;
        self->power[axis] = power;
        if (add_terms(ctx, self, axis + 1, jet) || multiply(ctx, self, jet, self->change[axis], power + 1, next)) {
            return spl_failure(ctx);
        }
        jet = next;
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

static spl_status expand_order(spl_context *ctx, expansion *self, const int *order) {
    spl_mark mark = spl_take_mark(ctx);
    if (list_orders(ctx, self, order)) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < self->chain->bound->spline.axes; axis++) {
        if (make_change(ctx, self, axis, order)) {
            return spl_failure(ctx);
        }
    }
    double *one = SPL_NEW_ZEROED(ctx, double, self->length * self->lanes);
    for (size_t lane = 0; one && lane < self->lanes; lane++) {
        one[lane] = 1;
    }
    if (!one || add_terms(ctx, self, 0, one)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

/* ---- Sampling */

/* The spline's own parameters. One that misses its range by rounding means the end. */
static spl_status lift(spl_context *ctx, const spl_chain *self, const double *at, size_t count, double *lifted) {
    const spl_bound_spline *bound = self->bound;
    static const int point[SPL_MAX_AXES] = {0};
    double values[CHUNK];
    for (int axis = 0; axis < bound->spline.axes; axis++) {
        const spl_binding *binding = &bound->binding[axis];
        spl_batch batch = {.at = at, .count = count, .orders = point, .order_count = 1, .out = (double *[]){values}};
        if (binding->function && self->functions[axis].sample(ctx, &self->functions[axis], &batch)) {
            return spl_failure(ctx);
        }
        spl_interval range = self->spline.box[axis];
        double slack = bound->spline.axis[axis].periodic ? 0 : spl_rounding_slack(range) + binding->form.noise;
        for (size_t i = 0; i < count; i++) {
            const double *own = at + i * (size_t)bound->variables;
            double value = binding->function ? values[i] : spl_affine_at(&binding->form, bound->variables, own);
            value = value < range.low && value >= range.low - slack ? range.low : value;
            value = value > range.high && value <= range.high + slack ? range.high : value;
            lifted[i * (size_t)bound->spline.axes + (size_t)axis] = value;
        }
    }
    return spl_require_finite(ctx, lifted, count * (size_t)bound->spline.axes);
}

static void sum_terms(const expansion *self, double *const *terms, size_t begin, size_t end, size_t count,
                      double *out) {
    size_t dimension = (size_t)self->chain->spline.dimension;
    memset(out, 0, count * dimension * sizeof *out);
    for (size_t term = begin; term < end; term++) {
        const double *factors = (const double *)self->factors.items + term * self->lanes;
        for (size_t i = 0; i < count; i++) {
            double factor = factors[self->lanes > 1 ? i : 0];
            for (size_t c = i * dimension; c < (i + 1) * dimension; c++) {
                out[c] += factor * terms[term][c];
            }
        }
    }
}

/* `ends` has, per order, where its terms end. */
static spl_status sample_chunk(spl_context *ctx, const expansion *self, const spl_batch *batch, const size_t *ends,
                               size_t begin, size_t count) {
    const spl_sampler *spline = &self->chain->spline;
    size_t term_count = ends[batch->order_count - 1], size = count * (size_t)spline->dimension;
    double *lifted = SPL_NEW(ctx, double, count *(size_t)spline->variables);
    double *values = spl_allocate(ctx, term_count, size * sizeof(double)), **terms = SPL_NEW(ctx, double *, term_count);
    if (!lifted || !values || !terms || lift(ctx, self->chain, self->at, count, lifted)) {
        return spl_failure(ctx);
    }
    for (size_t term = 0; term < term_count; term++) {
        terms[term] = values + term * size;
    }
    spl_batch own = {
        .at = lifted, .count = count, .orders = self->term_orders.items, .order_count = term_count, .out = terms};
    if (spl_spend(ctx, (double)(term_count * count) * spline->work) || spline->sample(ctx, spline, &own)) {
        return spl_failure(ctx);
    }
    for (size_t k = 0; k < batch->order_count; k++) {
        sum_terms(self, terms, k > 0 ? ends[k - 1] : 0, ends[k], count,
                  batch->out[k] + begin * (size_t)spline->dimension);
    }
    return SPL_OK;
}

static spl_status expand_orders(spl_context *ctx, expansion *self, const spl_batch *batch, size_t *ends) {
    self->term_orders.count = self->factors.count = 0;
    for (size_t k = 0; k < batch->order_count; k++) {
        if (expand_order(ctx, self, batch->orders + k * (size_t)self->chain->bound->variables)) {
            return spl_failure(ctx);
        }
        ends[k] = self->factors.count / self->lanes;
    }
    return SPL_OK;
}

spl_status spl_chain_sample(spl_context *ctx, const spl_chain *self, const spl_batch *batch) {
    spl_mark start = spl_take_mark(ctx);
    expansion terms = {.chain = self, .term_orders = SPL_LIST_OF(int), .factors = SPL_LIST_OF(double)};
    size_t *ends = SPL_NEW(ctx, size_t, batch->order_count);
    if (!ends) {
        return spl_failure(ctx);
    }
    for (size_t begin = 0; begin < batch->count && batch->order_count > 0; begin += CHUNK) {
        spl_mark mark = spl_take_mark(ctx);
        size_t count = batch->count - begin < CHUNK ? batch->count - begin : CHUNK;
        terms.at = batch->at + begin * (size_t)self->bound->variables;
        terms.lanes = self->bound->has_functions ? count : 1;
        if (((begin == 0 || self->bound->has_functions) && expand_orders(ctx, &terms, batch, ends)) ||
            sample_chunk(ctx, &terms, batch, ends, begin, count)) {
            return spl_failure(ctx);
        }
        spl_release(ctx, mark);
    }
    spl_list_free(ctx, &terms.term_orders);
    spl_list_free(ctx, &terms.factors);
    spl_release(ctx, start);
    return SPL_OK;
}
