/* Constraints and domains: section 3 of Pfeifle, Bartels and Goldman, Tensor Product Slices (1989). */
#include "slice/bound.h"

#include "compose/assemble.h"
#include "spline/tensor.h"

#include <float.h>
#include <math.h>

static double magnitude(spl_interval range) {
    return fmax(fabs(range.low), fabs(range.high));
}

/* The ranges of the axes that no constraint binds, and how many there are. */
static int free_ranges(const spl_slice *slice, int *axes, spl_interval *box) {
    bool bound[SPL_MAX_AXES] = {0};
    int count = 0;
    for (int i = 0; i < slice->constraint_count; i++) {
        bound[slice->constraints[i].axis] = true;
    }
    for (int axis = 0; axis < slice->spline->axes; axis++) {
        if (!bound[axis]) {
            axes[count] = axis;
            box[count++] = spl_axis_domain(&slice->spline->axis[axis]);
        }
    }
    return count;
}

static spl_affine form_of(const spl_constraint *constraint, int variables, const spl_interval *box) {
    spl_affine form = {.offset = constraint->offset, .noise = fabs(constraint->offset)};
    for (int l = 0; constraint->slopes && l < variables; l++) {
        form.slopes[l] = constraint->slopes[l];
        form.noise += fabs(form.slopes[l]) * magnitude(box[l]);
    }
    form.noise *= 4 * DBL_EPSILON;
    return form;
}

/* ---- Checking */

static spl_status check_axes(spl_context *ctx, const spl_slice *slice) {
    int axes = slice->spline->axes;
    bool bound[SPL_MAX_AXES] = {0};
    if (slice->constraint_count < 0 || slice->constraint_count >= axes) {
        return SPL_REFUSE(ctx, "no_free_axis", "/constraints",
                          "%d constraints leave none of the spline's %d axes free; for a point, use evaluate",
                          slice->constraint_count, axes);
    }
    for (int i = 0; i < slice->constraint_count; i++) {
        int axis = slice->constraints[i].axis;
        if (axis < 0 || axis >= axes) {
            return SPL_REFUSE(ctx, "out_of_range", SPL_TEXT("/constraints/%d/axis", i),
                              "the spline's axes are 0 to %d, not %d", axes - 1, axis);
        }
        if (bound[axis]) {
            return SPL_REFUSE(ctx, "repeated_axis", SPL_TEXT("/constraints/%d/axis", i), "axis %d is bound twice",
                              axis);
        }
        bound[axis] = true;
    }
    return SPL_OK;
}

static spl_status check_function(spl_context *ctx, const spl_tensor *function, int variables, const spl_interval *box) {
    if (function->dimension != 1) {
        return SPL_REFUSE(ctx, "dimension_mismatch", "/function/points",
                          "a function gives one parameter, so its points have dimension 1, not %d",
                          function->dimension);
    }
    if (function->axes != variables) {
        return SPL_REFUSE(ctx, "domain_mismatch", "/function", "the function has %d axes, and the slice %d free ones",
                          function->axes, variables);
    }
    for (int l = 0; l < variables; l++) {
        spl_interval domain = spl_axis_domain(&function->axis[l]);
        double slack = spl_rounding_slack(box[l]);
        if (domain.low > box[l].low + slack || domain.high < box[l].high - slack) {
            return SPL_REFUSE(ctx, "domain_mismatch", SPL_TEXT("/function/knots/%d", l),
                              "the function's domain [%s, %s] does not cover the free axis' [%s, %s]",
                              SPL_NUMBER(domain.low), SPL_NUMBER(domain.high), SPL_NUMBER(box[l].low),
                              SPL_NUMBER(box[l].high));
        }
    }
    return SPL_OK;
}

static spl_status check_constraint(spl_context *ctx, const spl_constraint *constraint, int variables,
                                   const spl_interval *box) {
    if (constraint->function) {
        return check_function(ctx, constraint->function, variables, box);
    }
    return form_of(constraint, variables, box).noise < 1e290
               ? SPL_OK
               : SPL_REFUSE(ctx, "out_of_range", "", "the constraint's values are too large, or not numbers");
}

spl_status spl_slice_check(spl_context *ctx, const spl_slice *slice) {
    if (check_axes(ctx, slice)) {
        return spl_failure(ctx);
    }
    int axes[SPL_MAX_AXES];
    spl_interval box[SPL_MAX_AXES];
    int variables = free_ranges(slice, axes, box);
    for (int i = 0; i < slice->constraint_count; i++) {
        if (check_constraint(ctx, &slice->constraints[i], variables, box)) {
            spl_prefix_error(ctx, SPL_TEXT("/constraints/%d", i));
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* ---- Binding */

spl_status spl_bind(spl_context *ctx, const spl_slice *slice, spl_bound_spline *out) {
    int axes[SPL_MAX_AXES];
    *out = (spl_bound_spline){.spline = *slice->spline};
    out->variables = free_ranges(slice, axes, out->box);
    for (int l = 0; l < out->variables; l++) {
        out->binding[axes[l]] = (spl_binding){.sloped = 1, .variable = l};
        out->binding[axes[l]].form.slopes[l] = 1;
    }
    for (int i = 0; i < slice->constraint_count; i++) {
        const spl_constraint *constraint = &slice->constraints[i];
        spl_binding *binding = &out->binding[constraint->axis];
        const char *pointer = spl_duplicate(
            ctx, SPL_TEXT("/constraints/%d%s", i, constraint->function ? "/function" : ""), 1, sizeof(spl_text));
        if (!pointer) {
            return spl_failure(ctx);
        }
        *binding = (spl_binding){.variable = -1, .function = constraint->function, .pointer = pointer};
        if (constraint->function) {
            out->has_functions = true;
            out->has_rational_functions |= constraint->function->weights != NULL;
            continue;
        }
        binding->form = form_of(constraint, out->variables, out->box);
        for (int l = 0; l < out->variables; l++) {
            binding->sloped += binding->form.slopes[l] != 0;
        }
    }
    return SPL_OK;
}

static bool is_constant(const spl_binding *binding) {
    return spl_binding_is_linear(binding) && binding->sloped == 0;
}

static bool holds(const spl_axis *axis, double at) {
    spl_interval domain = spl_axis_domain(axis);
    return axis->periodic || fmax(domain.low - at, at - domain.high) <= spl_rounding_slack(domain);
}

spl_status spl_drop_constant_axes(spl_context *ctx, spl_bound_spline *self) {
    spl_tensor source = self->spline, result = {0};
    bool dropped[SPL_MAX_AXES] = {0};
    for (int i = 0; i < source.axes; i++) {
        dropped[i] = is_constant(&self->binding[i]) && holds(&source.axis[i], self->binding[i].form.offset);
        source.axis[i].periodic &= dropped[i];
    }
    if (spl_admit(ctx, 0, spl_tensor_size(&source)) || spl_tensor_unroll(ctx, &source, &source)) {
        return spl_failure(ctx);
    }
    spl_band bands[SPL_MAX_AXES] = {0};
    for (int i = 0; i < source.axes; i++) {
        double at = self->binding[i].form.offset;
        if (!dropped[i]) {
            result.axis[result.axes] = self->spline.axis[i];
            self->binding[result.axes++] = self->binding[i];
        } else if (spl_axis_admit(ctx, &self->spline.axis[i], &at) ||
                   spl_band_values(ctx, &source.axis[i], (spl_numbers){&at, 1}, &bands[i])) {
            return spl_failure(ctx);
        }
    }
    if (spl_tensor_apply(ctx, &source, bands, &result)) {
        return spl_failure(ctx);
    }
    self->spline = result;
    return SPL_OK;
}

/* ---- The domain */

static spl_status refuse_empty(spl_context *ctx, const spl_bound_spline *self, int axis) {
    const spl_binding *binding = &self->binding[axis];
    spl_interval domain = spl_axis_domain(&self->spline.axis[axis]);
    spl_interval values = spl_affine_range(&binding->form, self->variables, self->box);
    if (binding->sloped == 0) {
        return SPL_REFUSE(ctx, "empty_slice", SPL_TEXT("%s/offset", binding->pointer),
                          "%s lies outside the axis' domain [%s, %s]", SPL_NUMBER(values.low), SPL_NUMBER(domain.low),
                          SPL_NUMBER(domain.high));
    }
    return SPL_REFUSE(ctx, "empty_slice", binding->pointer,
                      "this constraint runs from %s to %s, and with the others it leaves no region where its axis "
                      "lies in [%s, %s]; `extrapolate` slices anyway",
                      SPL_NUMBER(values.low), SPL_NUMBER(values.high), SPL_NUMBER(domain.low), SPL_NUMBER(domain.high));
}

spl_status spl_bound_domain(spl_context *ctx, const spl_bound_spline *self, bool whole, spl_region *region,
                            spl_polytope *out) {
    *region = (spl_region){.variables = self->variables};
    memcpy(region->box, self->box, sizeof region->box);
    int last = 0;
    for (int i = 0; !whole && i < self->spline.axes; i++) {
        const spl_binding *binding = &self->binding[i];
        const spl_axis *axis = &self->spline.axis[i];
        if (!spl_binding_is_linear(binding) || axis->periodic) {
            continue;
        }
        if (binding->sloped > 0) {
            spl_region_confine(region, &binding->form, spl_axis_domain(axis));
            last = i;
        }
        if (binding->sloped > 0 ? spl_region_is_empty(region) : !holds(axis, binding->form.offset)) {
            return refuse_empty(ctx, self, i);
        }
    }
    if (spl_region_polytope(ctx, region, out)) {
        return spl_failure(ctx);
    }
    return spl_polytope_has_volume(out) ? SPL_OK : refuse_empty(ctx, self, last);
}

spl_status spl_slice_domain(spl_context *ctx, const spl_slice *slice, spl_polytope *out) {
    spl_bound_spline bound;
    spl_region region;
    return spl_bind(ctx, slice, &bound) ? spl_failure(ctx) : spl_bound_domain(ctx, &bound, false, &region, out);
}
