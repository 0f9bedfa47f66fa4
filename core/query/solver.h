/* The subdivision solver: every zero of a system of equations that is given cell by cell in Bézier form.
 *
 * Convex hulls of the preconditioned equations discard and narrow boxes, a dominant Jacobian certifies that a box has
 * one root at most, and Newton's method polishes it. Each connected set on which the equations stay within their
 * tolerance is one answer, however many cells it meets. */
#ifndef SPL_QUERY_SOLVER_H
#define SPL_QUERY_SOLVER_H

#include "spline/patch.h"

enum {
    SPL_MAX_EQUATIONS = SPL_MAX_AXES,
};

/* The equations on one cell are the coordinates of a patch, which may be rational. They may outnumber its axes. */
typedef struct spl_equations {
    spl_patch patch;
    double noise[SPL_MAX_EQUATIONS]; /* how far rounding may have moved each: some 1e-14 of what it was made from */
    double tolerance;                /* values this small count as zero, and so do those within the noise */
} spl_equations;

typedef struct spl_system {
    int axes;
    size_t cells;
    double work; /* multiply-adds that a typical cell takes, which decides how cells are shared among threads */

    /* Fills in `out`, which starts zeroed; without points the cell is skipped. It may allocate from `ctx`, and is
     * called from several threads, and more than once for a cell. The solver does not change the points. */
    spl_status (*equations)(spl_context *ctx, const void *data, size_t cell, spl_equations *out);
    const void *data;

    /* Where an axis closes, its domain: zeros on the high end are those on the low end. Otherwise left zero. */
    spl_interval seam[SPL_MAX_AXES];
} spl_system;

typedef enum spl_zero_kind {
    SPL_ZERO_SIMPLE,   /* the Jacobian has full rank */
    SPL_ZERO_TOUCHING, /* isolated, but multiple, on a fold, or a near miss within the tolerance */
    SPL_ZERO_REGION,   /* a stretch, curve, surface or volume of zeros */
} spl_zero_kind;

typedef struct spl_zero {
    spl_zero_kind kind;
    size_t cell;       /* one that holds `at`, or its twin across a seam */
    double *at;        /* polished to rounding; of a region, one of its points */
    spl_interval *box; /* holds the whole set; across a seam, it runs past the high end */
} spl_zero;

typedef struct spl_zeros {
    spl_zero *items; /* sorted by `at`, first axis first */
    size_t count;
} spl_zeros;

/* Fails with `ill_conditioned` where the equations stay barely outside their tolerance along a whole curve. */
spl_status spl_solve(spl_context *ctx, const spl_system *system, spl_zeros *out);

/* The same for a single cell. */
spl_status spl_solve_cell(spl_context *ctx, const spl_equations *equations, spl_zeros *out);

#endif
