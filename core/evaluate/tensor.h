/* The tensor sampler's parts: scattered parameters, and grids. */
#ifndef SPL_EVALUATE_TENSOR_H
#define SPL_EVALUATE_TENSOR_H

#include "evaluate/locator.h"
#include "evaluate/sampler.h"
#include "evaluate/terms.h"
#include "spline/band.h"

typedef struct spl_net {
    spl_tensor spline;            /* with periodic axes unrolled */
    spl_axis given[SPL_MAX_AXES]; /* as they were */
    spl_locator locator[SPL_MAX_AXES];
} spl_net;

SPL_DECLARE_KERNEL(spl_status, spl_sample_scattered,
                   (spl_context * ctx, const spl_net *net, const spl_terms *terms, const spl_batch *batch));

/* Per order from 0 to `highest`, the band of an axis's B-splines at some parameters. The bands share `first`. */
SPL_DECLARE_KERNEL(spl_status, spl_basis_bands,
                   (spl_context * ctx, const spl_net *net, int axis, spl_numbers at, int highest, spl_band *bands));

typedef struct spl_line_term {
    const double *points, *weights; /* [line][point of the last axis], the points times their weights */
    const double *basis;            /* a table: [degree + 1][column] */
} spl_line_term;

/* A grid whose leading axes are summed already, which leaves a curve's control points for each line along the last. */
typedef struct spl_lines {
    spl_grid grid; /* first, so that its `sample` finds the rest */
    const spl_net *net;
    spl_terms terms;
    const double *origin; /* taken off the points */
    spl_line_term *term;

    /* The tables run SPL_MAX_LANES columns into the following lines, so that a vector may start at any column. */
    size_t columns;
    const size_t *first;   /* per column: its first control point, counted from the line's */
    const uint8_t *shared; /* per column: how many from it on have the same `first`, up to SPL_MAX_LANES */
} spl_lines;

spl_status spl_plan_lines(spl_context *ctx, const spl_sampler *sampler, const spl_numbers *grid, const int *orders,
                          size_t order_count, const spl_grid **out);

SPL_DECLARE_KERNEL(spl_status, spl_sample_lines,
                   (spl_context * ctx, const spl_grid *grid, size_t begin, size_t count, double *const *out));

#endif
