/* A curve or surface as the searches see it: in space, near the origin, of a size near 1, and cut into Bézier cells
 * whose own parameters run from 0 to 1. Thresholds in core/intersect are in these units, and so relative to the data.
 */
#ifndef SPL_INTERSECT_SHAPE_H
#define SPL_INTERSECT_SHAPE_H

#include "query/xyz.h"
#include "spline/cells.h"

enum {
    SPL_PAIR_AXES = 4, /* the parameters of two shapes in one list: the first shape's, then the second's */
};

#define SPL_WHOLE ((spl_interval){0, 1})

/* Boxes are cut a little off their middle, so that the curves of a symmetric model do not run along the cuts. */
#define SPL_CUT_SHARE 0.48913043761

/* A point of the request is origin + unit · point. */
typedef struct spl_units {
    int dimension;
    double origin[3];
    double unit;      /* a power of two */
    double size[2];   /* of the smallest and the largest spline */
    double rounding;  /* how uncertain a coordinate is */
    double clearance; /* two splines are at least this far apart */
} spl_units;

typedef struct spl_shape {
    spl_cells cells;
    spl_seams seams;
    int axes;
} spl_shape;

/* Where a cell lies along one axis. */
typedef struct spl_cell_place {
    spl_interval span, domain;
    bool border[2]; /* no cell continues it below, or above */
    bool pole[2];
} spl_cell_place;

/* Refuses a spline with too few or too many axes or coordinates, or with extreme weights. */
spl_status spl_shape_check(spl_context *ctx, const spl_tensor *spline, int least_axes, const char *pointer);

/* For one or two splines of the same dimension. */
spl_status spl_units_fit(spl_context *ctx, const spl_tensor *const *splines, int count, spl_units *out);

/* A tolerance of the request, or the default for 0, in these units. */
spl_status spl_units_tolerance(spl_context *ctx, const spl_units *units, double tolerance, double *out);

void spl_units_restore(const spl_units *units, spl_xyz point, double *out);

/* It has no seams or poles yet. */
spl_status spl_shape_make(spl_context *ctx, const spl_tensor *spline, const spl_units *units, spl_shape *out);

/* A cell in `room` of cells.size numbers, and its place along each axis. */
void spl_shape_cell(const spl_shape *shape, size_t cell, double *room, spl_patch *patch, spl_cell_place *places);

static inline spl_interval spl_shape_domain(const spl_shape *shape, int axis) {
    return (spl_interval){shape->cells.breaks[axis][0], shape->cells.breaks[axis][shape->cells.spans[axis]]};
}

static inline double spl_end(spl_interval interval, int side) {
    return side ? interval.high : interval.low;
}

#endif
