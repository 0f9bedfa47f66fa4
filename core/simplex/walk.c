/* Orders of evaluation that reuse partial results: Mann, Algorithms from Blossoms, §3, §4, §7, §8 and appendix A. */
#include "simplex/blossom.h"

/* A cloud that may give up to `room` more arguments. */
typedef struct offer {
    size_t cloud;
    int room;
} offer;

typedef struct walker {
    spl_context *ctx;
    spl_basis *basis;
    const spl_walk *walk;
    int degree, depth;
    spl_level *levels; /* these three have an entry per depth */
    double *orderings;
    size_t *path;
    int *used;
    offer *offers; /* [depth][clouds] */
} walker;

double spl_walk_combinations(int variables, int degree, double clouds) {
    double total = 0, prefixes = 1, points = spl_net_count(variables, degree);
    for (int depth = 1; depth <= degree; depth++) {
        prefixes *= (clouds + depth - 1) / depth;
        points *= (degree - depth + 1.0) / (degree - depth + 1 + variables);
        total += prefixes * points;
    }
    return total;
}

static void visit(const walker *w) {
    spl_stop stop = {w->used, w->path, w->depth, w->orderings[w->depth], w->levels[w->depth].points};
    w->walk->visit(w->walk->data, &stop);
}

/* Evaluates at a cloud's next argument. */
static spl_status advance(walker *w, size_t cloud) {
    size_t number = w->walk->repeating ? cloud : cloud * (size_t)w->degree + (size_t)w->used[cloud];
    const double *argument = w->walk->arguments + number * spl_argument_size(w->basis);
    int depth = w->depth++;
    w->path[depth] = cloud;
    w->orderings[depth + 1] = w->orderings[depth] / ++w->used[cloud] * (depth + 1);
    if (spl_blossom_step(w->ctx, w->basis, &w->levels[depth], argument, &w->levels[depth + 1])) {
        return spl_failure(w->ctx);
    }
    if (w->depth == w->degree || w->walk->order == SPL_WALK_PREFIXES) {
        visit(w);
    }
    return SPL_OK;
}

static void retreat(walker *w, int depth) {
    while (w->depth > depth) {
        w->used[w->path[--w->depth]]--;
    }
}

static spl_status walk_lexicographically(walker *w, size_t first) {
    for (size_t cloud = first; w->depth < w->degree && cloud < w->walk->clouds; cloud++) {
        if (advance(w, cloud) || walk_lexicographically(w, cloud)) {
            return spl_failure(w->ctx);
        }
        retreat(w, w->depth - 1);
    }
    return SPL_OK;
}

/* ---- The recursive order. Each set of the arguments still to choose belongs to the cloud that leads it: the one that
 * gives most of them, or the first of those that do. */

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* What the other clouds may add to `taken` arguments of a leader. */
typedef struct followers {
    size_t count;
    size_t room;
    bool unhindered; /* the leader leads whatever follows, so it stays on offer */
} followers;

static followers find_followers(const offer *offers, size_t count, size_t leader, int taken, int left, offer *out) {
    followers found = {.unhindered = true};
    for (size_t i = 0; i < count; i++) {
        found.unhindered &= i == leader || smaller(offers[i].room, left) <= taken - (i < leader);
    }
    for (size_t i = 0; i < count; i++) {
        int room = i != leader        ? smaller(offers[i].room, taken - (i < leader))
                   : found.unhindered ? offers[i].room - taken
                                      : 0;
        if (room > 0) {
            out[found.count++] = (offer){offers[i].cloud, room};
            found.room += (size_t)room;
        }
    }
    return found;
}

static spl_status walk_recursively(walker *w, const offer *offers, size_t count);

/* Evaluates only once some set is known to start that way, so that no partial result is wasted. */
static spl_status walk_led_by(walker *w, const offer *offers, size_t count, size_t leader) {
    int start = w->depth, wanted = w->degree - start;
    offer *next = w->offers + (size_t)(start + 1) * w->walk->clouds;
    followers found = {0};
    for (int taken = 1; taken <= smaller(offers[leader].room, wanted) && !found.unhindered; taken++) {
        found = taken < wanted ? find_followers(offers, count, leader, taken, wanted - taken, next) : (followers){0};
        if (found.room < (size_t)(wanted - taken)) {
            continue;
        }
        while (w->depth < start + taken) {
            if (advance(w, offers[leader].cloud)) {
                return spl_failure(w->ctx);
            }
        }
        if (walk_recursively(w, next, found.count)) {
            return spl_failure(w->ctx);
        }
    }
    retreat(w, start);
    return spl_spend(w->ctx, (double)count * (wanted - 1));
}

static spl_status walk_recursively(walker *w, const offer *offers, size_t count) {
    for (size_t leader = 0; w->depth < w->degree && leader < count; leader++) {
        if (walk_led_by(w, offers, count, leader)) {
            return spl_failure(w->ctx);
        }
    }
    return SPL_OK;
}

static spl_status start_recursion(walker *w) {
    w->offers = spl_allocate(w->ctx, w->walk->clouds, ((size_t)w->degree + 1) * sizeof(offer));
    if (!w->offers) {
        return spl_failure(w->ctx);
    }
    for (size_t cloud = 0; cloud < w->walk->clouds; cloud++) {
        w->offers[cloud] = (offer){cloud, w->degree};
    }
    return walk_recursively(w, w->offers, w->walk->clouds);
}

static spl_status prepare(walker *w, const double *net) {
    size_t depths = (size_t)w->degree + 1;
    size_t points = (size_t)spl_net_count(w->basis->lattice.variables + 1, w->degree - 1) + 1;
    double *room = spl_allocate(w->ctx, points, w->basis->width * sizeof(double));
    w->levels = room ? SPL_NEW(w->ctx, spl_level, depths) : NULL;
    w->orderings = w->levels ? SPL_NEW(w->ctx, double, depths) : NULL;
    w->path = w->orderings ? SPL_NEW(w->ctx, size_t, depths) : NULL;
    w->used = w->path ? SPL_NEW_ZEROED(w->ctx, int, w->walk->clouds + 1) : NULL;
    if (!w->used) {
        return spl_failure(w->ctx);
    }
    w->levels[0] = (spl_level){w->degree, (double *)net, NULL}; /* only read */
    w->orderings[0] = 1;
    for (int depth = 1; depth <= w->degree; depth++) {
        w->levels[depth] = (spl_level){w->degree - depth, room, NULL};
        room += spl_lattice_count(&w->basis->lattice, w->degree - depth) * w->basis->width;
    }
    return SPL_OK;
}

spl_status spl_blossom_walk(spl_context *ctx, spl_basis *basis, const double *net, const spl_walk *walk) {
    spl_mark mark = spl_take_mark(ctx);
    walker w = {.ctx = ctx, .basis = basis, .walk = walk, .degree = basis->lattice.degree};
    if (prepare(&w, net)) {
        return spl_failure(ctx);
    }
    if (w.degree == 0 || walk->order == SPL_WALK_PREFIXES) {
        visit(&w);
    }
    spl_status status = walk->order == SPL_WALK_RECURSIVE ? start_recursion(&w) : walk_lexicographically(&w, 0);
    spl_release(ctx, mark);
    return status;
}
