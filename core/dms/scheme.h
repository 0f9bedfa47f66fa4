/* The simplex splines that one triangle's B-splines recur to, each listed once. */
#ifndef SPL_DMS_SCHEME_H
#define SPL_DMS_SCHEME_H

#include "dms/knots.h"

/* A triangle numbers its knots corner by corner: knot k of corner c is c · (degree + 1) + k. */
typedef struct spl_knot_line {
    uint8_t from, to;
} spl_knot_line;

/* A constant spline is `scale` inside its triple of knots. Any other is `scale` times the sum, over its triple, of the
 * area that the parameter makes with the side opposite a knot, times the spline without that knot. */
typedef struct spl_recurrence {
    uint8_t triple[3];
    uint16_t sides[3];    /* as lines, which ascend, so the middle one runs against the triple */
    uint16_t children[3]; /* the scheme's `count` stands for a spline on collinear knots, which is zero */
} spl_recurrence;

typedef struct spl_scheme {
    size_t count, line_count;
    size_t starts[SPL_MAX_DMS_DEGREE + 2]; /* of each degree, from the B-splines, in simplex order, down */
    const spl_recurrence *splines;
    const spl_knot_line *lines;
} spl_scheme;

/* A triangle's scheme, which others may share, and a `scale` for each of its splines. */
typedef struct spl_triangle_plan {
    uint32_t scheme;
    uint32_t scales; /* where they start */
} spl_triangle_plan;

typedef struct spl_dms_plan {
    const spl_scheme *schemes;
    const spl_triangle_plan *triangles;
    size_t most_splines; /* in a scheme */
    spl_list scales;     /* of double; free it if the context lives on */
} spl_dms_plan;

/* Plans the listed triangles, or the first `count` if the list is NULL. */
spl_status spl_plan_triangles(spl_context *ctx, const spl_dms *spline, const uint32_t *triangles, size_t count,
                              spl_dms_plan *out);

/* About how many splines a scheme has, and the multiply-adds that planning a triangle takes. */
double spl_scheme_size(int degree);
double spl_planning_work(int degree);

#endif
