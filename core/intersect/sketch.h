/* What the searches find cell by cell, before it is joined: arcs, and spots where no arc can be told from another. */
#ifndef SPL_INTERSECT_SKETCH_H
#define SPL_INTERSECT_SKETCH_H

#include "intersect/shape.h"
#include "runtime/list.h"

typedef struct spl_sketch_vertex {
    double at[SPL_PAIR_AXES]; /* in the splines' own parameters */
    spl_xyz point;
    float miss;     /* how far apart the shapes are here */
    bool on_border; /* so a curve may end here */
} spl_sketch_vertex;

typedef struct spl_arc_kind {
    bool undirected; /* a line of tangency has no higher side */
    bool may_stop;   /* it runs along a knot line or a border; other curves end only where they meet a border */
} spl_arc_kind;

/* A run of vertices. A single one is a lone point. */
typedef struct spl_sketch_arc {
    size_t first, count;
    spl_arc_kind kind;
} spl_sketch_arc;

/* A small box around a singular point. Spots that meet are one, and so are all ends of arcs in it. */
typedef struct spl_spot {
    spl_xyz low, high;
    spl_sketch_vertex centre;
    double doubt;             /* of spots that meet, the one with the least gives the centre */
    bool pole[SPL_PAIR_AXES]; /* this parameter does not move the centre */
} spl_spot;

typedef struct spl_sketch {
    spl_list vertices, arcs, spots;
} spl_sketch;

spl_sketch spl_sketch_empty(void);
void spl_sketch_free(spl_context *ctx, spl_sketch *sketch);

/* Moves the contents of `part` to the end of `sketch`. */
spl_status spl_sketch_absorb(spl_context *ctx, spl_sketch *sketch, spl_sketch *part);

/* Forgets the arcs drawn since `before` was copied from the sketch. */
static inline void spl_sketch_undo(spl_sketch *sketch, const spl_sketch *before) {
    sketch->vertices.count = before->vertices.count;
    sketch->arcs.count = before->arcs.count;
}

/* Starts an arc, and continues the last one. */
spl_status spl_sketch_move_to(spl_context *ctx, spl_sketch *sketch, const spl_sketch_vertex *vertex, spl_arc_kind kind);
spl_status spl_sketch_line_to(spl_context *ctx, spl_sketch *sketch, const spl_sketch_vertex *vertex);

void spl_reverse_vertices(spl_sketch_vertex *vertices, size_t count);

#endif
