/* What the Bézier coefficients of a system tell about its zeros in one box. */
#ifndef SPL_QUERY_NARROW_H
#define SPL_QUERY_NARROW_H

#include "query/local.h"
#include "runtime/simd.h"

/* Tables and room for the boxes of one cell. */
typedef struct spl_narrower {
    const spl_local *local;
    size_t count, pitch;          /* points; rows are filled up to whole vectors with copies of the first */
    double work;                  /* multiply-adds per box */
    double *offsets;              /* [axis][pitch]: each point's share of the axis, less one half */
    double squares[SPL_MAX_AXES]; /* the sum of their squares */
    double *given, *rows;         /* [equation][pitch], before and after preconditioning */
} spl_narrower;

typedef struct spl_narrowing {
    spl_interval part[SPL_MAX_AXES]; /* of the box: it holds all that is within the tolerance */
    bool linear;                     /* within the tolerance, so that the zeros here form one convex set */
    int axis;                        /* the best one to halve, unless linear */

    /* Not zero if the system is one-to-one on the box; then the sign of its determinant, if it has one. */
    int orientation;
    double blur[SPL_MAX_AXES]; /* and then how far apart two points within the tolerance can be */
} spl_narrowing;

spl_status spl_narrower_make(spl_context *ctx, const spl_local *local, spl_narrower *out);

/* `patch` is the cell's, restricted to a box. Returns false if nothing there is within the tolerance. */
SPL_DECLARE_KERNEL(bool, spl_narrow, (const spl_narrower *narrower, const spl_patch *patch, spl_narrowing *out));

#endif
