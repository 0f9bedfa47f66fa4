/* Evaluating a slice, through the spline that it cuts or through its equivalent tensor product: section 5.5 of the
 * slices paper. */
#include "slice/chain.h"
#include "spline/axis.h"

#include <math.h>

/* The equivalent form is passed over if it would lose more than this. */
#define MOST_AMPLIFICATION 300

typedef struct slice_sampler {
    spl_bound_spline bound;
    spl_chain chain;
    spl_sampler equivalent; /* its `sample` is NULL if there is none */
    spl_cells *functions;   /* per axis; set where it has one */
} slice_sampler;

static double function_at(const spl_cells *cells, const double *at) {
    double wrapped[SPL_MAX_AXES], value = 0;
    for (int l = 0; l < cells->spline.axes; l++) {
        spl_axis period = {.count = cells->spans[l], .knots = cells->breaks[l], .periodic = cells->periodic[l]};
        wrapped[l] = spl_axis_wrap(&period, at[l]);
    }
    spl_patch patch;
    spl_cells_view(cells, spl_cells_find(cells, wrapped), &patch);
    spl_patch_evaluate(&patch, wrapped, 0, &value);
    return value;
}

static bool contains(const spl_sampler *sampler, const double *at) {
    const slice_sampler *self = sampler->data;
    for (int axis = 0; axis < self->bound.spline.axes; axis++) {
        const spl_binding *binding = &self->bound.binding[axis];
        double value = binding->function ? function_at(&self->functions[axis], at)
                                         : spl_affine_at(&binding->form, sampler->variables, at);
        spl_interval range = self->chain.spline.box[axis];
        bool inside = self->bound.spline.axis[axis].periodic || (value >= range.low && value <= range.high);
        if (!inside &&
            !(fmax(range.low - value, value - range.high) <= spl_rounding_slack(range) + binding->form.noise)) {
            return false;
        }
    }
    return true;
}

static spl_status sample(spl_context *ctx, const spl_sampler *sampler, const spl_batch *batch) {
    const slice_sampler *self = sampler->data;
    return self->equivalent.sample ? self->equivalent.sample(ctx, &self->equivalent, batch)
                                   : spl_chain_sample(ctx, &self->chain, batch);
}

/* The paper's μ: affine combinations for one point, with the axes in their best order, the highest degree last. */
static double combinations(double *degrees, int axes) {
    spl_sort_numbers(degrees, (size_t)axes);
    double count = 0;
    for (int i = 0; i < axes; i++) {
        count = degrees[i] * (degrees[i] + 1) / 2 + (degrees[i] + 1) * count;
    }
    return count;
}

/* The two forms agree everywhere, also where they extrapolate, if the constraints are linear and cross no knots. */
static bool equivalent_pays(const spl_bound_spline *bound, size_t expected) {
    double original[SPL_MAX_AXES] = {0}, equivalent[SPL_MAX_AXES] = {0}, cells = 1, total = 0;
    for (int axis = 0; axis < bound->spline.axes; axis++) {
        const spl_axis *own = &bound->spline.axis[axis];
        const spl_binding *binding = &bound->binding[axis];
        double spans = (double)spl_axis_span_count(own);
        if (binding->function || own->periodic || (binding->variable < 0 && spans > 1)) {
            return false;
        }
        cells *= spans;
        total += original[axis] = own->degree;
        for (int l = 0; l < bound->variables; l++) {
            equivalent[l] += binding->form.slopes[l] != 0 ? own->degree : 0;
        }
    }
    double before = combinations(original, bound->spline.axes), after = combinations(equivalent, bound->variables);
    return (double)expected * (before - after) > cells * (total * (before + after) + 20000);
}

static spl_status try_equivalent(spl_context *ctx, slice_sampler *self, const spl_interval *box, size_t expected) {
    const ptrdiff_t spans[SPL_MAX_AXES] = {0};
    spl_slicer slicer;
    spl_tensor spline;
    spl_compose_stats stats;
    if (spl_slicer_make(ctx, &self->bound, NULL, &slicer)) {
        return spl_failure(ctx);
    }
    if (spl_slicer_amplification(&slicer, box, spans) > MOST_AMPLIFICATION) {
        return SPL_OK;
    }
    if (spl_slicer_expand(ctx, &slicer, box, spans, &spline, &stats)) {
        bool needless = ctx->error.status == SPL_INVALID || ctx->error.status == SPL_TOO_LARGE;
        return needless && spl_forgive(ctx, ctx->error.code) ? SPL_OK : spl_failure(ctx);
    }
    return spl_tensor_sampler(ctx, &spline, expected, &self->equivalent);
}

/* Outside its box the equivalent form knows no knots, so the box must leave none of the free axes' out. */
static bool keeps_all_knots(const spl_bound_spline *bound, const spl_interval *box) {
    bool keeps = true;
    for (int axis = 0; axis < bound->spline.axes; axis++) {
        int l = bound->binding[axis].variable;
        keeps &= l < 0 || spl_axis_span_count(&bound->spline.axis[axis]) == 1 ||
                 (box[l].low == bound->box[l].low && box[l].high == bound->box[l].high);
    }
    return keeps;
}

static spl_status plan_functions(spl_context *ctx, slice_sampler *self, spl_sampler *out) {
    self->functions = SPL_NEW(ctx, spl_cells, self->bound.spline.axes);
    for (int axis = 0; self->functions && axis < self->bound.spline.axes; axis++) {
        const spl_tensor *function = self->bound.binding[axis].function;
        if (!function) {
            continue;
        }
        if (spl_cells_plan(ctx, function, NULL, &self->functions[axis]) ||
            spl_cells_extract_all(ctx, &self->functions[axis])) {
            return spl_failure(ctx);
        }
        out->degree += self->bound.spline.axis[axis].degree * (self->chain.functions[axis].degree - 1);
        out->work += 4 * self->chain.functions[axis].work;
    }
    return self->functions ? SPL_OK : spl_failure(ctx);
}

spl_status spl_slice_sampler(spl_context *ctx, const spl_slice *spline, size_t expected, spl_sampler *out) {
    slice_sampler *self = SPL_NEW_ZEROED(ctx, slice_sampler, 1);
    if (!self || spl_bind(ctx, spline, &self->bound) || spl_drop_constant_axes(ctx, &self->bound)) {
        return spl_failure(ctx);
    }
    const spl_bound_spline *bound = &self->bound;
    if (bound->spline.axes == bound->variables) {
        return spl_tensor_sampler(ctx, &bound->spline, expected, out);
    }
    spl_region region;
    spl_polytope domain;
    bool empty = spl_bound_domain(ctx, bound, false, &region, &domain) != SPL_OK;
    if ((empty && !spl_forgive(ctx, "empty_slice")) || spl_chain_make(ctx, bound, expected, &self->chain)) {
        return spl_failure(ctx);
    }
    *out = (spl_sampler){.variables = bound->variables,
                         .dimension = bound->spline.dimension,
                         .degree = self->chain.spline.degree,
                         .work = 2 * self->chain.spline.work,
                         .data = self,
                         .contains = contains,
                         .sample = sample};
    for (int l = 0; l < bound->variables; l++) {
        out->box[l] = empty ? bound->box[l] : domain.box[l];
    }
    if (bound->has_functions) {
        return plan_functions(ctx, self, out);
    }
    bool pays = !empty && equivalent_pays(bound, expected) && keeps_all_knots(bound, out->box);
    return pays ? try_equivalent(ctx, self, out->box, expected) : SPL_OK;
}
