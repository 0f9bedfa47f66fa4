/* One Bézier cell of any number of axes. Nothing here allocates or fails: callers give the room, and spend the work.
 * spline/cells.h takes patches from a tensor spline, and spline/bernstein.h finds the roots of a scalar one. */
#ifndef SPL_SPLINE_PATCH_H
#define SPL_SPLINE_PATCH_H

#include "runtime/context.h"

typedef struct spl_patch {
    int axes;
    int dimension;
    bool rational;  /* then a point is (w·x, …, w), one number wider */
    double *points; /* first axis outermost, coordinates innermost */
    int degree[SPL_MAX_AXES];
    spl_interval box[SPL_MAX_AXES]; /* the parameters that it covers; every `at` below is in these units */
} spl_patch;

static inline int spl_patch_width(const spl_patch *patch) {
    return patch->dimension + patch->rational;
}

static inline size_t spl_patch_point_count(const spl_patch *patch) {
    size_t count = 1;
    for (int axis = 0; axis < patch->axes; axis++) {
        count *= (size_t)patch->degree[axis] + 1;
    }
    return count;
}

/* Numbers in its points. */
static inline size_t spl_patch_size(const spl_patch *patch) {
    return spl_patch_point_count(patch) * (size_t)spl_patch_width(patch);
}

/* Numbers from one point to the next along an axis. */
static inline size_t spl_patch_stride(const spl_patch *patch, int axis) {
    size_t stride = (size_t)spl_patch_width(patch);
    for (int later = axis + 1; later < patch->axes; later++) {
        stride *= (size_t)patch->degree[later] + 1;
    }
    return stride;
}

/* The parameter at a share of an interval, exact at both ends. */
static inline double spl_interval_at(spl_interval interval, double share) {
    double length = interval.high - interval.low;
    return share <= 0.5 ? interval.low + share * length : interval.high - (1 - share) * length;
}

static inline double spl_interval_share(spl_interval interval, double at) {
    return (at - interval.low) / (interval.high - interval.low);
}

/* ---- New patches. Each `room` holds spl_patch_size numbers, and becomes the result's points. */

void spl_patch_copy(const spl_patch *patch, double *room, spl_patch *out);

/* `patch` keeps the part below `at`, and `upper` gets the rest. Their shared face has the same bits. */
void spl_patch_split(spl_patch *patch, int axis, double at, double *room, spl_patch *upper);

/* In place. A `part` that reaches outside the box extrapolates. */
void spl_patch_restrict(spl_patch *patch, int axis, spl_interval part);

/* The patch of one axis fewer, with `axis` held at `at`. */
void spl_patch_fix(const spl_patch *patch, int axis, double at, double *room, spl_patch *out);

/* The derivative, one degree lower (zero for degree 0). Of a rational patch it is that of (w·x, …, w), as a polynomial
 * patch. */
void spl_patch_derive(const spl_patch *patch, int axis, double *room, spl_patch *out);

/* ---- Measuring */

/* How many points spl_patch_evaluate writes. */
static inline int spl_jet_length(int axes, int order) {
    return 1 + (order > 0 ? axes : 0) + (order > 1 ? axes * (axes + 1) / 2 : 0);
}

/* Writes points of `dimension` numbers: the value; for order 1 also the derivative along each axis; for order 2 also
 * the second ones, as uu, uv, vv, uw, vw, ww and so on. It extrapolates outside the box. */
void spl_patch_evaluate(const spl_patch *patch, const double *at, int order, double *jet);

/* The box around the control points: `dimension` intervals. */
void spl_patch_bounds(const spl_patch *patch, spl_interval *bounds);

/* The range of direction · point over the control points. */
spl_interval spl_patch_extent(const spl_patch *patch, const double *direction);

#endif
