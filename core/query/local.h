/* One cell's equations as the solver works on them: over the unit box, and in units of their tolerance. */
#ifndef SPL_QUERY_LOCAL_H
#define SPL_QUERY_LOCAL_H

#include "query/interval.h"
#include "query/solver.h"

#define SPL_UNIT_INTERVAL ((spl_interval){0, 1})

typedef struct spl_local {
    size_t cell;
    spl_patch patch;                 /* without points if the cell is skipped */
    spl_interval box[SPL_MAX_AXES];  /* the cell's own parameters */
    double scale[SPL_MAX_EQUATIONS]; /* one over the tolerance */
    double noise[SPL_MAX_EQUATIONS]; /* after scaling, so at most 1 */
} spl_local;

spl_status spl_local_load(spl_context *ctx, const spl_system *system, size_t cell, spl_local *out);

/* The same equations, with no tolerance but their noise. */
void spl_local_exact(const spl_local *local, spl_local *out);

/* ---- Newton's method. A residual is the largest scaled value, so that up to 1 it counts as zero. */

double spl_residual(const spl_local *local, const double *at);

/* Moves `at` to a zero within `bounds`, or else to the least residual on its way. Bounds of no width hold an axis. */
spl_status spl_settle(spl_context *ctx, const spl_local *local, const spl_interval *bounds, double *at,
                      double *residual);

/* Whether there is a residual of at most `level` within `bounds`, where `axis` has been moved from `at` to `target`. */
spl_status spl_reaches(spl_context *ctx, const spl_local *local, const spl_interval *bounds, const double *at, int axis,
                       double target, double level, bool *reached);

/* The same for a step either way along any axis: whether the zeros go on. */
spl_status spl_continues(spl_context *ctx, const spl_local *local, const spl_interval *bounds, const double *at,
                         double step, double level, bool *reached);

/* Moves `at` to a zero within `bounds` at which the Jacobian is singular, if it finds one. */
spl_status spl_sharpen(spl_context *ctx, const spl_local *local, const spl_interval *bounds, double *at, bool *found);

#endif
