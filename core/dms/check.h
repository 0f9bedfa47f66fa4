/* The parts of spl_dms_check, which the builder of clouds uses too. */
#ifndef SPL_DMS_CHECK_H
#define SPL_DMS_CHECK_H

#include "dms/knots.h"

/* An edge of one triangle only, which lies to its left. */
typedef struct spl_border_edge {
    uint32_t from, to, triangle;
} spl_border_edge;

typedef struct spl_outline {
    const spl_border_edge *edges;
    size_t edge_count;
    const spl_rectangle *boxes; /* per triangle */
    spl_index triangles;
} spl_outline;

/* Checks the degree and dimension. */
spl_status spl_dms_check_sizes(spl_context *ctx, int degree, int dimension);

/* Checks everything that depends on the vertices alone, and finds the border. The degree may be 0. Errors about a
 * coordinate point at `field`. */
spl_status spl_dms_outline(spl_context *ctx, const spl_dms *spline, const char *field, spl_outline *out);

/* Checks the clouds. If `faults` is given, it marks the vertices whose clouds are at fault rather than fail. */
spl_status spl_dms_check_clouds(spl_context *ctx, const spl_dms *spline, const spl_outline *outline, bool *faults);

/* The convex hull of some points. */
typedef struct spl_hull {
    double points[2 * (SPL_MAX_DMS_DEGREE + 2)];
    size_t count;
    size_t searched; /* only triangles near the first so many matter */
} spl_hull;

/* The first triangle but `except` whose inside meets a hull, or SPL_NO_TRIANGLE. */
spl_status spl_dms_find_overlap(spl_context *ctx, const spl_dms *spline, const spl_outline *outline,
                                const spl_hull *hull, uint32_t except, uint32_t *out);

#endif
