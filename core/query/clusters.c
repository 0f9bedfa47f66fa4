/* Pieces whose boxes touch are joined. The search finds neighbours one after another, so halving their list makes a
 * good tree of boxes. */
#include "query/pieces.h"

#include <string.h>

typedef struct joiner {
    int axes;
    const spl_piece *pieces;
    spl_interval *bounds; /* [node][axis]; a node's first child follows it */
    size_t *parent;       /* a forest in which every set's root is its first piece */
    double visits;
} joiner;

typedef struct subtree {
    size_t node, begin, count;
} subtree;

static subtree child(subtree tree, bool second) {
    size_t half = tree.count / 2;
    return second ? (subtree){tree.node + 2 * half, tree.begin + half, tree.count - half}
                  : (subtree){tree.node + 1, tree.begin, half};
}

static const spl_interval *build(const joiner *self, subtree tree) {
    spl_interval *box = self->bounds + tree.node * (size_t)self->axes;
    const spl_interval *a = tree.count > 1 ? build(self, child(tree, false)) : self->pieces[tree.begin].box;
    const spl_interval *b = tree.count > 1 ? build(self, child(tree, true)) : a;
    for (int axis = 0; axis < self->axes; axis++) {
        box[axis] = spl_hull(a[axis], b[axis]);
    }
    return box;
}

static size_t root_of(size_t *parent, size_t piece) {
    while (parent[piece] != piece) {
        piece = parent[piece] = parent[parent[piece]];
    }
    return piece;
}

static void join_touching(joiner *self, subtree tree, size_t piece, const spl_interval *box) {
    const spl_interval *bounds = self->bounds + tree.node * (size_t)self->axes;
    self->visits++;
    for (int axis = 0; axis < self->axes; axis++) {
        if (spl_width(spl_overlap(bounds[axis], box[axis])) < 0) {
            return;
        }
    }
    if (tree.count > 1) {
        join_touching(self, child(tree, false), piece, box);
        join_touching(self, child(tree, true), piece, box);
        return;
    }
    size_t a = root_of(self->parent, piece), b = root_of(self->parent, tree.begin);
    self->parent[a > b ? a : b] = a > b ? b : a;
}

/* Joins every piece to its neighbours: directly if `axis` is -1, or else across that axis's seam. */
static spl_status join_all(spl_context *ctx, joiner *self, size_t count, int axis, spl_interval seam) {
    for (size_t piece = 0; piece < count; piece++) {
        spl_interval box[SPL_MAX_AXES];
        memcpy(box, self->pieces[piece].box, (size_t)self->axes * sizeof *box);
        if (axis >= 0) {
            box[axis] = box[axis].high >= seam.high ? spl_around(seam.low, 0) : SPL_NO_INTERVAL;
        }
        self->visits = 0;
        join_touching(self, (subtree){0, 0, count}, piece, box);
        if (spl_spend(ctx, 20 * self->visits)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* Copies the pieces set by set. `labels` gets each one's cluster. */
static spl_status gather(spl_context *ctx, const joiner *self, size_t count, size_t *labels, spl_cluster **out,
                         size_t *cluster_count) {
    *cluster_count = 0;
    for (size_t piece = 0; piece < count; piece++) {
        size_t root = root_of(self->parent, piece);
        labels[piece] = root == piece ? (*cluster_count)++ : labels[root];
    }
    spl_cluster *clusters = *out = SPL_NEW_ZEROED(ctx, spl_cluster, *cluster_count);
    spl_piece *sorted = SPL_NEW(ctx, spl_piece, count);
    if (!clusters || !sorted) {
        return spl_failure(ctx);
    }
    for (size_t piece = 0; piece < count; piece++) {
        clusters[labels[piece]].count++;
    }
    for (size_t i = 0, start = 0; i < *cluster_count; i++) {
        clusters[i].pieces = sorted + start;
        start += clusters[i].count;
        clusters[i].count = 0;
    }
    for (size_t piece = 0; piece < count; piece++) {
        spl_cluster *cluster = &clusters[labels[piece]];
        sorted[(size_t)(cluster->pieces - sorted) + cluster->count++] = self->pieces[piece];
    }
    return SPL_OK;
}

spl_status spl_form_clusters(spl_context *ctx, const spl_system *system, const spl_piece *pieces, size_t count,
                             spl_cluster **clusters, size_t *cluster_count) {
    joiner self = {system->axes, pieces, SPL_NEW(ctx, spl_interval, 2 * count * (size_t)system->axes),
                   SPL_NEW(ctx, size_t, count), 0};
    size_t *labels = SPL_NEW(ctx, size_t, count);
    if (!self.bounds || !self.parent || !labels) {
        return spl_failure(ctx);
    }
    for (size_t piece = 0; piece < count; piece++) {
        self.parent[piece] = piece;
    }
    build(&self, (subtree){0, 0, count});
    if (join_all(ctx, &self, count, -1, SPL_NO_INTERVAL) ||
        gather(ctx, &self, count, labels, clusters, cluster_count)) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < system->axes; axis++) {
        if (spl_width(system->seam[axis]) > 0 && join_all(ctx, &self, count, axis, system->seam[axis])) {
            return spl_failure(ctx);
        }
    }
    for (size_t piece = 0; piece < count; piece++) {
        (*clusters)[labels[piece]].leader = labels[root_of(self.parent, piece)];
    }
    return SPL_OK;
}
