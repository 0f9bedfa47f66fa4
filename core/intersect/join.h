/* Joining the arcs of a sketch into whole curves. Ends are matched in space, so seams and poles need no cases. */
#ifndef SPL_INTERSECT_JOIN_H
#define SPL_INTERSECT_JOIN_H

#include "intersect/sketch.h"

typedef struct spl_join_rules {
    int axes;
    spl_interval domain[SPL_PAIR_AXES];
    double radius; /* ends this near are one */
    double tolerance;
    bool wraps[2]; /* x or y is a periodic parameter, on which 1 is 0 */
    const spl_units *units;
} spl_join_rules;

/* A run of vertices. A single one is a point that lies on no other strand. */
typedef struct spl_strand {
    size_t first, count;
    bool closed;
} spl_strand;

typedef struct spl_drawing {
    spl_list vertices, strands;
} spl_drawing;

/* Fails with "ill_conditioned" rather than leave a curve that stops where none can. */
spl_status spl_join(spl_context *ctx, const spl_sketch *sketch, const spl_join_rules *rules, spl_drawing *out);

void spl_drawing_free(spl_context *ctx, spl_drawing *drawing);

/* In the request's units. The first spline has `first_axes` of the parameters. */
spl_status spl_drawing_publish(spl_context *ctx, const spl_drawing *drawing, const spl_strand *strand,
                               const spl_join_rules *rules, int first_axes, spl_polyline *out);

/* The error for a contact that is neither a clean crossing nor a clean touch, near these parameters. */
spl_status spl_refuse_unclear_contact(spl_context *ctx, const double *at, int axes);

#endif
