/* Which arcs of a sketch meet, and which continues which. Arc i has the ends 2i, its start, and 2i + 1. */
#ifndef SPL_INTERSECT_GRAPH_H
#define SPL_INTERSECT_GRAPH_H

#include "intersect/join.h"

#define SPL_NO_END SIZE_MAX

typedef struct spl_end_link {
    size_t node;          /* the same for all ends that meet: one of them */
    size_t partner;       /* the end that continues it, or SPL_NO_END */
    const spl_spot *spot; /* that it lies in, or NULL */
    size_t degree;        /* of a node: the ends that meet there, without those of dropped arcs */
    size_t best;          /* of a node: the end at which the shapes are nearest */
    bool dropped;         /* its arc does not leave its node */
} spl_end_link;

typedef struct spl_graph {
    const spl_sketch *sketch;
    const spl_join_rules *rules;
    size_t end_count;
    spl_end_link *ends;
    size_t spot_count;
    spl_spot *spots; /* no two of which meet */
} spl_graph;

spl_status spl_graph_build(spl_context *ctx, const spl_sketch *sketch, const spl_join_rules *rules, spl_graph *out);

static inline const spl_sketch_arc *spl_graph_arc(const spl_graph *graph, size_t end) {
    return (const spl_sketch_arc *)graph->sketch->arcs.items + end / 2;
}

static inline const spl_sketch_vertex *spl_graph_vertex(const spl_graph *graph, size_t end) {
    const spl_sketch_arc *arc = spl_graph_arc(graph, end);
    return (const spl_sketch_vertex *)graph->sketch->vertices.items + arc->first + (end % 2 ? arc->count - 1 : 0);
}

/* The largest difference of a parameter, as a share of its domain. */
double spl_parameter_jump(const spl_join_rules *rules, const spl_sketch_vertex *a, const spl_sketch_vertex *b);

#endif
