/* A tensor spline whose parameters are scalar splines of other variables: what compose and slice have in common.
 *
 * The variables' box is cut into a grid on whose cells every argument is one polynomial that stays in one span of the
 * outer spline. Each cell is substituted, and the pieces are joined. */
#ifndef SPL_COMPOSE_COMPOSITION_H
#define SPL_COMPOSE_COMPOSITION_H

#include "compose/outer.h"

typedef struct spl_argument {
    spl_cells cells;     /* scalar, over the variables' box */
    spl_interval values; /* of its control points */
    double noise;        /* their rounding */
    int variable;        /* if it is one of the variables itself; otherwise -1 */
    bool settled;        /* then `span` serves it everywhere, continued if need be */
    ptrdiff_t span;
    const char *pointer; /* for errors */
} spl_argument;

typedef struct spl_composition {
    const spl_tensor *given; /* the outer spline */
    const spl_cells *outer;  /* its pieces */
    double least_weight;     /* of the outer spline */
    spl_argument *arguments; /* one per axis of the outer spline */
    int axes, variables;
    bool continued; /* pieces may be used far beyond their spans, where a denominator may vanish */
} spl_composition;

/* Prepares the outer spline, for `rational` arguments or others. Copies of the result may each be opened. */
spl_status spl_composition_start(spl_context *ctx, const spl_tensor *outer, bool rational, spl_composition *out);

/* Makes room for the arguments, which must then all be set. */
spl_status spl_composition_open(spl_context *ctx, spl_composition *self, int variables);

/* `noise` is the rounding of values that came from larger numbers, and otherwise 0. */
spl_status spl_composition_set(spl_context *ctx, spl_composition *self, int axis, const spl_tensor *scalar,
                               double noise, const char *pointer);

/* All of that for the coordinates of an inner spline, and spl_require_inside for each. */
spl_status spl_composition_make(spl_context *ctx, const spl_tensor *outer, const spl_tensor *inner,
                                spl_composition *out);

/* Fails with `outside_domain` if an argument's values leave the outer axis' domain. */
spl_status spl_require_inside(spl_context *ctx, const spl_composition *self, int axis);

/* Room for one patch of each argument. */
spl_status spl_argument_patches(spl_context *ctx, const spl_composition *self, spl_patch **out);

/* A spline over a box that holds none of its knots, in `room` of cells->size numbers. Returns the cell around it. */
size_t spl_cells_over(const spl_cells *cells, const spl_interval *box, double *room, spl_patch *out);

static inline void spl_argument_extract(const spl_argument *argument, const spl_interval *box, spl_patch *patch) {
    spl_cells_over(&argument->cells, box, patch->points, patch);
}

/* ---- The grid */

/* Where one variable is cut. */
typedef struct spl_grid_line {
    double at;
    double doubt;   /* how far rounding may have moved it */
    int continuity; /* of the composition across it, as far as is known: -1 for a jump */
    int crossed;    /* the least continuity of the outer knots that were found here */
    bool steep;     /* only arguments with a slope cross here */
} spl_grid_line;

typedef struct spl_partition {
    int variables;
    size_t spans[SPL_MAX_AXES];
    spl_grid_line *lines[SPL_MAX_AXES]; /* spans + 1, ascending */
    ptrdiff_t *located;                 /* [cell][axis]: the outer spans; the last variable runs fastest */
} spl_partition;

static inline double spl_partition_size(const spl_partition *grid) {
    double count = 1;
    for (int l = 0; l < grid->variables; l++) {
        count *= (double)grid->spans[l];
    }
    return count;
}

void spl_partition_cell(const spl_partition *grid, size_t cell, size_t *position, spl_interval *box);

/* The arguments' own knots, and the parameter lines on which they cross the outer spline's. */
spl_status spl_partition_cut(spl_context *ctx, const spl_composition *self, spl_partition *out);

/* Sets `located`, and lowers the lines' continuity to suit. Fails with `crosses_knots` if a cell has no one piece. */
spl_status spl_partition_locate(spl_context *ctx, const spl_composition *self, spl_partition *grid);

/* ---- Results */

/* Fails with `denominator_vanishes` if a continued piece has a pole. */
spl_status spl_compose_exactly(spl_context *ctx, const spl_composition *self, spl_tensor *out);

spl_status spl_require_tolerance(spl_context *ctx, double tolerance);

/* Exactly, or else within a tolerance that is not 0. Sets `pieces`, `approximated` and `max_error`. */
spl_status spl_compose_within(spl_context *ctx, const spl_composition *self, double tolerance, spl_tensor *out,
                              spl_compose_stats *stats);

/* The Bézier piece of `outer` that holds all of the inner spline's values; otherwise `outside_domain` or
 * `crosses_knots`. On a periodic axis its domain lies where those values do. */
spl_status spl_outer_piece_around(spl_context *ctx, const spl_tensor *outer, const spl_tensor *inner, spl_tensor *out);

/* Clears the error that has just been recorded if it has this code, so that another way can be tried. */
bool spl_forgive(spl_context *ctx, const char *code);

/* 1 for a polynomial spline. */
double spl_least_weight(const spl_tensor *spline);

#endif
