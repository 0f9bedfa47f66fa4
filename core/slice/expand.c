/* The tensor product that equals a slice: section 5.4 of the slices paper. Its blossom is a sum over permutations, and
 * substituting the constraints gives the same points in polynomial time. */
#include "compose/substitute.h"
#include "slice/bound.h"
#include "spline/tensor.h"

#include <math.h>

/* Beyond this, one spline over the domain's box could keep less than half its digits. */
#define MOST_AMPLIFICATION 1e10

spl_status spl_slicer_make(spl_context *ctx, const spl_bound_spline *bound, const spl_slice_options *options,
                           spl_slicer *out) {
    out->bound = bound;
    out->options = options ? *options : (spl_slice_options){0};
    if (spl_composition_start(ctx, &bound->spline, bound->has_rational_functions, &out->composition)) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < bound->spline.axes; axis++) {
        const spl_binding *binding = &bound->binding[axis];
        if (spl_binding_is_linear(binding) &&
            !spl_outer_reaches(out->composition.outer, axis,
                               spl_affine_range(&binding->form, bound->variables, bound->box))) {
            return SPL_REFUSE(ctx, "outside_domain", binding->pointer, "it runs too many periods from its axis' knots");
        }
    }
    return SPL_OK;
}

double spl_slicer_amplification(const spl_slicer *self, const spl_interval *box, const ptrdiff_t *spans) {
    const spl_bound_spline *bound = self->bound;
    double amplification = 1;
    for (int axis = 0; axis < bound->spline.axes; axis++) {
        if (bound->binding[axis].sloped > 1) {
            amplification *= spl_amplification(spl_outer_span(self->composition.outer, axis, spans[axis]),
                                               bound->spline.axis[axis].degree,
                                               spl_affine_range(&bound->binding[axis].form, bound->variables, box));
        }
    }
    return amplification;
}

/* A form over a box, of degree 1 in the variables on which it depends and 0 in the others. */
static spl_status set_form(spl_context *ctx, spl_composition *composition, int axis, const spl_affine *form,
                           const spl_interval *box, const char *pointer) {
    spl_tensor scalar = {.axes = composition->variables, .dimension = 1};
    for (int l = 0; l < scalar.axes; l++) {
        if (spl_axis_bezier(ctx, form->slopes[l] != 0, box[l], &scalar.axis[l])) {
            return spl_failure(ctx);
        }
    }
    double *values = SPL_NEW(ctx, double, spl_tensor_point_count(&scalar));
    if (!values) {
        return spl_failure(ctx);
    }
    values[0] = form->offset;
    size_t count = 1;
    for (int l = scalar.axes - 1; l >= 0; l--) {
        for (size_t j = 0; form->slopes[l] != 0 && j < count; j++) {
            values[count + j] = values[j] + form->slopes[l] * box[l].high;
            values[j] += form->slopes[l] * box[l].low;
        }
        count *= scalar.axis[l].count;
    }
    scalar.points = values;
    return spl_composition_set(ctx, composition, axis, &scalar, form->noise, pointer);
}

/* The function over exactly this box, which its domain may miss by rounding. */
static spl_status restrict_function(spl_context *ctx, const spl_tensor *function, const spl_interval *box,
                                    spl_tensor *out) {
    if (spl_restrict(ctx, function, box, out)) {
        return spl_failure(ctx);
    }
    for (int l = 0; l < out->axes; l++) {
        spl_axis *axis = &out->axis[l];
        double *knots = spl_duplicate(ctx, axis->knots, spl_axis_knot_count(axis), sizeof(double));
        if (!knots) {
            return spl_failure(ctx);
        }
        for (size_t j = 0; j <= (size_t)axis->degree; j++) {
            knots[j] = box[l].low;
            knots[axis->count + j] = box[l].high;
        }
        axis->knots = knots;
    }
    return SPL_OK;
}

static spl_status set_argument(spl_context *ctx, const spl_slicer *self, spl_composition *composition, int axis,
                               const spl_interval *box) {
    const spl_binding *binding = &self->bound->binding[axis];
    if (binding->function) {
        spl_tensor function;
        if (restrict_function(ctx, binding->function, box, &function) ||
            spl_composition_set(ctx, composition, axis, &function, 0, binding->pointer)) {
            return spl_failure(ctx);
        }
        return self->options.extrapolate ? SPL_OK : spl_require_inside(ctx, composition, axis);
    }
    if (set_form(ctx, composition, axis, &binding->form, box, binding->pointer)) {
        return spl_failure(ctx);
    }
    composition->arguments[axis].variable = binding->variable;
    return SPL_OK;
}

spl_status spl_slicer_expand(spl_context *ctx, const spl_slicer *self, const spl_interval *box, const ptrdiff_t *spans,
                             spl_tensor *out, spl_compose_stats *stats) {
    spl_composition composition = self->composition;
    composition.continued = self->options.extrapolate || spl_slicer_amplification(self, box, spans) > 1 + 1e-9;
    if (spl_composition_open(ctx, &composition, self->bound->variables)) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < composition.axes; axis++) {
        if (set_argument(ctx, self, &composition, axis, box)) {
            return spl_failure(ctx);
        }
        if (self->bound->binding[axis].sloped > 1) {
            composition.arguments[axis].settled = true;
            composition.arguments[axis].span = spans[axis];
        }
    }
    return spl_compose_within(ctx, &composition, self->options.tolerance, out, stats);
}

/* ---- The boundary */

static const spl_interval unit = {0, 1};

static spl_status function_along(spl_context *ctx, const spl_tensor *function, const double *from, const double *to,
                                 spl_tensor *out) {
    spl_composition composition;
    if (spl_composition_start(ctx, function, false, &composition) || spl_composition_open(ctx, &composition, 1)) {
        return spl_failure(ctx);
    }
    for (int l = 0; l < 2; l++) {
        if (set_form(ctx, &composition, l, &(spl_affine){from[l], {to[l] - from[l]}, 0}, &unit, "")) {
            return spl_failure(ctx);
        }
    }
    return spl_compose_exactly(ctx, &composition, out);
}

static spl_status set_along_edge(spl_context *ctx, const spl_binding *binding, spl_composition *composition, int axis,
                                 const double *from, const double *to) {
    if (binding->function) {
        spl_tensor values;
        return function_along(ctx, binding->function, from, to, &values)
                   ? spl_failure(ctx)
                   : spl_composition_set(ctx, composition, axis, &values, 0, binding->pointer);
    }
    double start = spl_affine_at(&binding->form, 2, from), rise = spl_affine_at(&binding->form, 2, to) - start;
    spl_affine form = {start, {fabs(rise) > binding->form.noise ? rise : 0}, binding->form.noise};
    return set_form(ctx, composition, axis, &form, &unit, binding->pointer);
}

static spl_status make_edge(spl_context *ctx, const spl_slicer *self, const double *from, const double *to,
                            spl_tensor *out) {
    spl_composition composition = self->composition;
    composition.continued = self->options.extrapolate;
    if (spl_composition_open(ctx, &composition, 1)) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < composition.axes; axis++) {
        if (set_along_edge(ctx, &self->bound->binding[axis], &composition, axis, from, to)) {
            return spl_failure(ctx);
        }
    }
    return spl_compose_exactly(ctx, &composition, out);
}

static spl_status make_boundary(spl_context *ctx, const spl_slicer *self, spl_slice_result *result) {
    size_t count = result->domain.vertex_count;
    const double *vertices = result->domain.vertices;
    spl_tensor *edges = SPL_NEW(ctx, spl_tensor, count);
    for (size_t i = 0; edges && i < count; i++) {
        if (make_edge(ctx, self, vertices + 2 * i, vertices + 2 * ((i + 1) % count), &edges[i])) {
            return spl_failure(ctx);
        }
    }
    result->boundary = edges;
    return edges ? SPL_OK : spl_failure(ctx);
}

/* ---- One spline, or pieces */

/* Whether no knot line runs askew through the region. If so, `spans` has those of the axes with several slopes. */
static bool find_single_spans(const spl_slicer *self, const spl_region *region, ptrdiff_t *spans) {
    for (int axis = 0; axis < self->composition.axes; axis++) {
        const spl_binding *binding = &self->bound->binding[axis];
        if (binding->sloped > 1) {
            spl_interval values = spl_region_extent(region, &binding->form);
            spl_span_range range = spl_outer_spans(self->composition.outer, axis, values, binding->form.noise);
            if (range.first != range.last) {
                return false;
            }
            spans[axis] = range.first;
        }
    }
    return true;
}

static spl_status expand_domain(spl_context *ctx, const spl_slicer *self, const spl_region *region,
                                spl_slice_result *result) {
    const spl_bound_spline *bound = self->bound;
    const spl_interval *box = result->domain.box;
    ptrdiff_t spans[SPL_MAX_AXES] = {0};
    if (self->options.pieces || !find_single_spans(self, region, spans) ||
        (!self->options.extrapolate && spl_slicer_amplification(self, box, spans) > MOST_AMPLIFICATION)) {
        return spl_slicer_pieces(ctx, self, result);
    }
    if (bound->spline.axes == bound->variables) {
        result->spline = bound->spline;
        return SPL_OK;
    }
    spl_compose_stats stats = {0};
    if (spl_slicer_expand(ctx, self, box, spans, &result->spline, &stats)) {
        bool pole_outside = !self->options.extrapolate && spl_forgive(ctx, "denominator_vanishes");
        return pole_outside ? spl_slicer_pieces(ctx, self, result) : spl_failure(ctx);
    }
    result->approximated = stats.approximated;
    result->max_error = stats.max_error;
    return SPL_OK;
}

spl_status spl_slice_expand(spl_context *ctx, const spl_slice *slice, const spl_slice_options *options,
                            spl_slice_result *out) {
    spl_bound_spline bound;
    spl_slicer slicer;
    spl_region region;
    *out = (spl_slice_result){0};
    if (spl_require_tolerance(ctx, options ? options->tolerance : 0) || spl_bind(ctx, slice, &bound) ||
        spl_drop_constant_axes(ctx, &bound) ||
        spl_bound_domain(ctx, &bound, options && options->extrapolate, &region, &out->domain) ||
        spl_slicer_make(ctx, &bound, options, &slicer) || expand_domain(ctx, &slicer, &region, out)) {
        return spl_failure(ctx);
    }
    return bound.variables == 2 ? make_boundary(ctx, &slicer, out) : SPL_OK;
}
