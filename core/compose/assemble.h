/* From Bézier pieces, or from samples, to one spline. */
#ifndef SPL_COMPOSE_ASSEMBLE_H
#define SPL_COMPOSE_ASSEMBLE_H

#include "spline/axis.h"
#include "spline/band.h"

/* Equations for the `unknowns` points along one axis. The rows' `first` must not decrease, and weights past the last
 * point must be zero. */
typedef struct spl_equations {
    spl_band band;
    size_t unknowns;
    const double *importance; /* a factor per row; may be NULL */
} spl_equations;

/* Row r evaluates a spline on this axis, which is not periodic, at value r. */
spl_status spl_band_values(spl_context *ctx, const spl_axis *axis, spl_numbers at, spl_band *out);

/* Undoes spl_bands_apply by least squares. `in` has a point for each combination of rows. */
spl_status spl_bands_solve(spl_context *ctx, int axes, const spl_equations *equations, int dimension, const double *in,
                           const double **out);

/* The ends of the pieces along one axis. Multiplicities are those wanted in the joined spline, which the pieces must
 * be smooth enough for. */
typedef struct spl_joints {
    const spl_break *breaks;
    size_t pieces;
    int degree;
} spl_joints;

/* The polynomial spline with these pieces. `points` is a net with pieces · (degree + 1) points per axis. */
spl_status spl_join_pieces(spl_context *ctx, int axes, const spl_joints *joints, int dimension, const double *points,
                           spl_tensor *out);

/* Refines a clamped homogeneous spline until its weights exceed `least`, and projects it. Its denominator must. */
spl_status spl_project_refined(spl_context *ctx, const spl_tensor *homogeneous, double least, spl_tensor *out);

#endif
