/* The solver's stages: cells are searched for pieces, pieces that touch form clusters, and each cluster gets a verdict.
 */
#ifndef SPL_QUERY_PIECES_H
#define SPL_QUERY_PIECES_H

#include "query/local.h"
#include "runtime/list.h"

/* A box that may hold zeros and needs no more halving, with the best point found in it. */
typedef struct spl_piece {
    size_t cell;
    double residual;
    double reach;    /* its longest side, as a share of the cell's */
    int orientation; /* see spl_narrowing */
    bool firm;       /* the point is a well-conditioned root, whatever the tolerance */
    bool whole;      /* it fills its cell */
    double *at;
    spl_interval *box;
} spl_piece;

/* While the lists grow, pieces lack their pointers, and each has `axes` points and intervals in the other two. */
typedef struct spl_piece_lists {
    spl_list pieces, points, boxes;
} spl_piece_lists;

spl_status spl_search_cell(spl_context *ctx, const spl_system *system, size_t cell, spl_piece_lists *out);

typedef struct spl_cluster {
    const spl_piece *pieces;
    size_t count;
    size_t leader; /* the first of the clusters that it meets across seams, itself included */
} spl_cluster;

spl_status spl_form_clusters(spl_context *ctx, const spl_system *system, const spl_piece *pieces, size_t count,
                             spl_cluster **clusters, size_t *cluster_count);

typedef struct spl_verdict {
    spl_zero zero;
    bool found;
    double doubt; /* of two verdicts on one root, the one with less is the better */
} spl_verdict;

/* The caller gives the room for the zero's `at` and `box`. */
spl_status spl_judge_cluster(spl_context *ctx, const spl_system *system, const spl_cluster *cluster, spl_verdict *out);

/* A box that holds a cluster's zeros, closer than those of its pieces. */
spl_status spl_bound_region(spl_context *ctx, const spl_system *system, const spl_cluster *cluster, spl_interval *box);

/* A box as shares of a cell, and cut to it. */
static inline void spl_local_box(const spl_local *local, const spl_interval *box, spl_interval *out) {
    for (int axis = 0; axis < local->patch.axes; axis++) {
        out[axis].low = spl_clamp(spl_interval_share(local->box[axis], box[axis].low), SPL_UNIT_INTERVAL);
        out[axis].high = spl_clamp(spl_interval_share(local->box[axis], box[axis].high), SPL_UNIT_INTERVAL);
    }
}

/* The parameter at a share of a cell's side. One that misses a knot by rounding is put on it. */
static inline double spl_local_parameter(const spl_local *local, int axis, double share) {
    return spl_interval_at(local->box[axis], share > 1 - 1e-15 ? 1 : share);
}

#endif
