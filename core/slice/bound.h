/* A slice in the form that its algorithms work on. */
#ifndef SPL_SLICE_BOUND_H
#define SPL_SLICE_BOUND_H

#include "compose/composition.h"
#include "slice/region.h"

/* What one axis of the spline is, as a function of the free ones. */
typedef struct spl_binding {
    spl_affine form;
    int sloped;                 /* how many of its slopes are not zero */
    int variable;               /* of a free axis; otherwise -1 */
    const spl_tensor *function; /* if set, in place of the form */
    const char *pointer;        /* to the function, for errors */
} spl_binding;

static inline bool spl_binding_is_linear(const spl_binding *binding) {
    return binding->variable < 0 && !binding->function;
}

typedef struct spl_bound_spline {
    spl_tensor spline;
    spl_binding binding[SPL_MAX_AXES];
    int variables;
    spl_interval box[SPL_MAX_AXES]; /* of the free axes */
    bool has_functions, has_rational_functions;
} spl_bound_spline;

spl_status spl_bind(spl_context *ctx, const spl_slice *slice, spl_bound_spline *out);

/* Evaluates along the axes that are constant within their ranges, and drops them. */
spl_status spl_drop_constant_axes(spl_context *ctx, spl_bound_spline *self);

/* The free axes' box if `whole`, and otherwise where the linear axes lie in their ranges, or `empty_slice`. The region
 * points into `self`. */
spl_status spl_bound_domain(spl_context *ctx, const spl_bound_spline *self, bool whole, spl_region *region,
                            spl_polytope *out);

/* ---- Substituting the constraints */

typedef struct spl_slicer {
    const spl_bound_spline *bound;
    spl_composition composition; /* started, but not open */
    spl_slice_options options;
} spl_slicer;

spl_status spl_slicer_make(spl_context *ctx, const spl_bound_spline *bound, const spl_slice_options *options,
                           spl_slicer *out);

/* How much rounding errors grow if each axis with several slopes continues its span in `spans` over the box. */
double spl_slicer_amplification(const spl_slicer *self, const spl_interval *box, const ptrdiff_t *spans);

/* The spline over a box, with those spans continued. Fails with `denominator_vanishes` if that gives a pole. */
spl_status spl_slicer_expand(spl_context *ctx, const spl_slicer *self, const spl_interval *box, const ptrdiff_t *spans,
                             spl_tensor *out, spl_compose_stats *stats);

/* Sets the pieces of a result whose domain is known. */
spl_status spl_slicer_pieces(spl_context *ctx, const spl_slicer *self, spl_slice_result *result);

#endif
