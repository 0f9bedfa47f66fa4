/* Choosing how to compose. */
#include "simplex/compose.h"
#include "compose/fit.h"
#include "spline/tensor.h"

#include <math.h>

spl_status spl_require_tolerance(spl_context *ctx, double tolerance) {
    return tolerance >= 0 && isfinite(tolerance)
               ? SPL_OK
               : SPL_REFUSE(ctx, "out_of_range", "/tolerance", "a tolerance is a positive distance, not %s",
                            SPL_NUMBER(tolerance));
}

/* After an exact attempt has failed. The proof of a bound needs the outer spline's hull, which continued pieces leave.
 */
static bool may_approximate(spl_context *ctx, const spl_composition *self) {
    if (!self->continued) {
        return spl_forgive(ctx, "crosses_knots") || spl_forgive(ctx, "result_too_large");
    }
    if (spl_forgive(ctx, "crosses_knots")) {
        spl_record_error(
            ctx, SPL_INVALID, "crosses_knots", "/tolerance",
            "a function crosses knots askew, and a tolerance cannot be combined with `extrapolate` or with "
            "a constraint that has several slopes");
    }
    return false;
}

spl_status spl_compose_within(spl_context *ctx, const spl_composition *self, double tolerance, spl_tensor *out,
                              spl_compose_stats *stats) {
    spl_mark mark = spl_take_mark(ctx);
    if (spl_compose_exactly(ctx, self, out)) {
        if (tolerance == 0 || !may_approximate(ctx, self)) {
            return spl_failure(ctx);
        }
        spl_release(ctx, mark);
        stats->approximated = true;
        if (spl_approximate(ctx, self, tolerance, out, &stats->max_error)) {
            return spl_failure(ctx);
        }
    }
    stats->pieces = 1;
    for (int l = 0; l < out->axes; l++) {
        stats->pieces *= spl_axis_span_count(&out->axis[l]);
    }
    return SPL_OK;
}

static spl_status require_composable(spl_context *ctx, const spl_spline *outer, const spl_spline *inner,
                                     const spl_compose_options *options) {
    bool outer_fits = outer->type == SPL_TENSOR || outer->type == SPL_SIMPLEX;
    if (!outer_fits || (inner->type != SPL_TENSOR && inner->type != SPL_SIMPLEX)) {
        return SPL_REFUSE(ctx, "unsupported_type", outer_fits ? "/inner/type" : "/outer/type",
                          "compose takes splines of type tensor or simplex");
    }
    int variables = outer->type == SPL_TENSOR ? outer->tensor.axes : outer->simplex.variables;
    int dimension = inner->type == SPL_TENSOR ? inner->tensor.dimension : inner->simplex.dimension;
    if (dimension != variables) {
        return SPL_REFUSE(ctx, "dimension_mismatch", "/inner/points",
                          "the inner spline's points have dimension %d, but the outer spline has %d variable%s",
                          dimension, variables, variables == 1 ? "" : "s");
    }
    return spl_require_tolerance(ctx, options->tolerance);
}

spl_status spl_compose(spl_context *ctx, const spl_spline *outer, const spl_spline *inner,
                       const spl_compose_options *options, spl_spline *out, spl_compose_stats *stats) {
    spl_compose_options chosen = options ? *options : (spl_compose_options){0};
    spl_compose_stats unwanted;
    stats = stats ? stats : &unwanted;
    *stats = (spl_compose_stats){.algorithm = SPL_COMPOSE_PRODUCTS};
    if (require_composable(ctx, outer, inner, &chosen)) {
        return spl_failure(ctx);
    }
    if (outer->type == SPL_SIMPLEX || inner->type == SPL_SIMPLEX ||
        (chosen.algorithm != SPL_COMPOSE_AUTOMATIC && chosen.algorithm != SPL_COMPOSE_PRODUCTS)) {
        return spl_compose_simplices(ctx, outer, inner, &chosen, out, stats);
    }
    spl_composition composition;
    spl_spline result = {.type = SPL_TENSOR};
    if (spl_composition_make(ctx, &outer->tensor, &inner->tensor, &composition) ||
        spl_compose_within(ctx, &composition, chosen.tolerance, &result.tensor, stats)) {
        return spl_failure(ctx);
    }
    *out = result;
    return SPL_OK;
}
