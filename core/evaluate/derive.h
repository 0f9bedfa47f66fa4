/* Tangents, normals or curvature from sampled derivatives, by the cheapest way that is accurate at each parameter. */
#ifndef SPL_EVALUATE_DERIVE_H
#define SPL_EVALUATE_DERIVE_H

#include "evaluate/parameters.h"

typedef enum spl_quantity {
    SPL_TANGENTS,
    SPL_NORMALS,
    SPL_CURVATURE
} spl_quantity;

/* The derivatives that spl_jets lists, at some consecutive parameters. */
typedef struct spl_samples {
    const spl_parameters *parameters;
    size_t begin, count;
    const int *orders;
    size_t order_count;
    double *const *derivatives; /* some may be replaced by more accurate ones */
    bool from_grid;
} spl_samples;

/* Curvature is as in limit.h. */
spl_status spl_derive(spl_context *ctx, const spl_samples *samples, spl_quantity quantity, double *out);

#endif
