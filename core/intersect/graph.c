#include "intersect/graph.h"

#include <stdlib.h>

#define LARGEST_SPOT 0.125 /* a larger one is no point, but a contact that could not be traced */
#define BRIDGE 1e-4        /* rounding can move the end of a grazing arc this far */

typedef struct sorted_end {
    double key;
    size_t end;
} sorted_end;

typedef struct builder {
    spl_graph *graph;
    sorted_end *order; /* along a direction that no model favours */
} builder;

double spl_parameter_jump(const spl_join_rules *rules, const spl_sketch_vertex *a, const spl_sketch_vertex *b) {
    double jump = 0;
    for (int axis = 0; axis < rules->axes; axis++) {
        jump = spl_greater(jump, fabs(a->at[axis] - b->at[axis]) / spl_width(rules->domain[axis]));
    }
    return jump;
}

/* ---- Spots */

static bool boxes_meet(spl_xyz low, spl_xyz high, const spl_spot *spot) {
    return low.x <= spot->high.x && low.y <= spot->high.y && low.z <= spot->high.z && high.x >= spot->low.x &&
           high.y >= spot->low.y && high.z >= spot->low.z;
}

static spl_status add_spot(spl_context *ctx, spl_graph *graph, spl_spot spot) {
    for (size_t i = graph->spot_count; i-- > 0;) {
        const spl_spot *other = &graph->spots[i];
        if (boxes_meet(spot.low, spot.high, other)) {
            spl_xyz low = xyz_lesser(spot.low, other->low), high = xyz_greater(spot.high, other->high);
            spot = other->doubt <= spot.doubt ? *other : spot;
            spot.low = low;
            spot.high = high;
            graph->spots[i] = graph->spots[--graph->spot_count];
            i = graph->spot_count; /* it has grown, and may meet those it missed */
        }
    }
    graph->spots[graph->spot_count++] = spot;
    if (xyz_distance(spot.low, spot.high) > LARGEST_SPOT + 64 * graph->rules->radius) {
        return spl_refuse_unclear_contact(ctx, spot.centre.at, graph->rules->axes);
    }
    return spl_spend(ctx, 8.0 * (double)graph->spot_count);
}

/* ---- Nodes, as disjoint sets of ends */

static size_t find_node(const spl_graph *graph, size_t end) {
    spl_end_link *ends = graph->ends;
    while (ends[end].node != end) {
        end = ends[end].node = ends[ends[end].node].node;
    }
    return end;
}

static void unite(const spl_graph *graph, size_t a, size_t b) {
    a = find_node(graph, a);
    b = find_node(graph, b);
    if (a != b) {
        graph->ends[a].degree = graph->ends[b].degree += graph->ends[a].degree;
        graph->ends[a > b ? a : b].node = a > b ? b : a;
    }
}

static size_t degree_of(const spl_graph *graph, size_t end) {
    return graph->ends[find_node(graph, end)].degree;
}

static spl_xyz position(const spl_graph *graph, size_t end) {
    spl_xyz point = spl_graph_vertex(graph, end)->point;
    point.x -= graph->rules->wraps[0] && point.x >= 1 - graph->rules->radius ? 1 : 0;
    point.y -= graph->rules->wraps[1] && point.y >= 1 - graph->rules->radius ? 1 : 0;
    return point;
}

static int compare_ends(const void *left, const void *right) {
    const sorted_end *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : (a->end > b->end) - (a->end < b->end);
}

static spl_status unite_neighbours(spl_context *ctx, const builder *self) {
    const spl_graph *graph = self->graph;
    const spl_xyz direction = {0.7314, 0.5623, 0.3857};
    sorted_end *order = self->order;
    for (size_t end = 0; end < graph->end_count; end++) {
        graph->ends[end] = (spl_end_link){.node = end, .partner = SPL_NO_END, .best = end};
        order[end] = (sorted_end){xyz_dot(position(graph, end), direction), end};
    }
    qsort(order, graph->end_count, sizeof *order, compare_ends);
    for (size_t i = 0; i < graph->end_count; i++) {
        size_t j = i + 1;
        for (; j < graph->end_count && order[j].key - order[i].key <= graph->rules->radius; j++) {
            if (xyz_distance(position(graph, order[i].end), position(graph, order[j].end)) <= graph->rules->radius) {
                unite(graph, order[i].end, order[j].end);
            }
        }
        if (spl_spend(ctx, 32.0 * (double)(j - i))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status unite_in_spot(spl_context *ctx, const spl_graph *graph, const spl_spot *spot) {
    size_t first = SPL_NO_END;
    for (size_t end = 0; end < graph->end_count; end++) {
        spl_xyz point = spl_graph_vertex(graph, end)->point;
        if (boxes_meet(point, point, spot)) {
            first = first == SPL_NO_END ? end : first;
            graph->ends[end].spot = spot;
            unite(graph, first, end);
        }
    }
    return spl_spend(ctx, 8.0 * (double)graph->end_count);
}

static bool stays_at_node(const spl_graph *graph, size_t start) {
    if (find_node(graph, start) != find_node(graph, start + 1)) {
        return false;
    }
    const spl_sketch_vertex *vertices = spl_graph_vertex(graph, start);
    const spl_spot *spot = graph->ends[start].spot;
    double reach =
        2 * spl_greater(graph->rules->radius, xyz_distance(position(graph, start), position(graph, start + 1)));
    for (size_t i = 1; i < spl_graph_arc(graph, start)->count; i++) {
        spl_xyz point = vertices[i].point;
        if (xyz_distance(point, vertices->point) > reach && !(spot && boxes_meet(point, point, spot))) {
            return false;
        }
    }
    return true;
}

static void count_degrees(const spl_graph *graph) {
    for (size_t end = 0; end < graph->end_count; end++) {
        graph->ends[end].degree = 0;
    }
    for (size_t start = 0; start < graph->end_count; start += 2) {
        bool dropped = stays_at_node(graph, start);
        for (size_t end = start; end < start + 2; end++) {
            graph->ends[end].dropped = dropped;
            graph->ends[find_node(graph, end)].degree += !dropped;
        }
    }
}

/* Curves cross a spot as chords, which stray by about the square of their length. */
static spl_status check_spot_crossings(spl_context *ctx, const spl_graph *graph) {
    for (size_t end = 0; end < graph->end_count; end++) {
        const spl_spot *spot = graph->ends[end].spot;
        if (spot && !graph->ends[end].dropped &&
            xyz_distance(spl_graph_vertex(graph, end)->point, spot->centre.point) >
                4 * sqrt(graph->rules->tolerance + graph->rules->radius)) {
            return spl_refuse_unclear_contact(ctx, spot->centre.at, graph->rules->axes);
        }
    }
    return SPL_OK;
}

/* ---- Loose ends */

static bool must_go_on(const spl_graph *graph, size_t end) {
    return !spl_graph_arc(graph, end)->kind.may_stop && !spl_graph_vertex(graph, end)->on_border &&
           !graph->ends[end].spot;
}

/* The nearest end that a loose one may be tied to, if possible a loose one that continues it. */
static size_t find_bridge(const builder *self, size_t rank, size_t *looked) {
    const spl_graph *graph = self->graph;
    size_t end = self->order[rank].end, best = SPL_NO_END, first = rank, last = rank;
    double reach = spl_greater(spl_lesser(BRIDGE, graph->rules->tolerance), 16 * graph->rules->radius),
           least = INFINITY;
    if (must_go_on(graph, end)) {
        reach = spl_greater(reach, 4 * sqrt(graph->rules->radius)); /* so far a tangency stays within the gap */
    }
    while (first > 0 && self->order[rank].key - self->order[first - 1].key <= reach) {
        first--;
    }
    while (last + 1 < graph->end_count && self->order[last + 1].key - self->order[rank].key <= reach) {
        last++;
    }
    for (size_t i = first; i <= last; i++) {
        size_t other = self->order[i].end;
        double distance = xyz_distance(position(graph, end), position(graph, other));
        bool loose = degree_of(graph, other) == 1;
        bool suits = must_go_on(graph, end) || (loose && other / 2 != end / 2);
        bool continues = other % 2 != end % 2 || spl_graph_arc(graph, other)->kind.undirected;
        double cost = distance + (!loose ? 2 * reach : continues ? 0 : reach);
        if (other != end && !graph->ends[other].dropped && suits && distance <= reach && cost < least) {
            least = cost;
            best = other;
        }
    }
    *looked = last - first + 1;
    return best;
}

static spl_status tie_loose_ends(spl_context *ctx, const builder *self) {
    const spl_graph *graph = self->graph;
    for (size_t rank = 0; rank < graph->end_count; rank++) {
        size_t end = self->order[rank].end, looked = 0;
        if (graph->ends[end].dropped || degree_of(graph, end) != 1 ||
            (!spl_graph_arc(graph, end)->kind.may_stop && !must_go_on(graph, end))) {
            continue;
        }
        size_t other = find_bridge(self, rank, &looked);
        if (other != SPL_NO_END) {
            unite(graph, end, other);
        } else if (must_go_on(graph, end)) {
            return spl_refuse_unclear_contact(ctx, spl_graph_vertex(graph, end)->at, graph->rules->axes);
        }
        if (spl_spend(ctx, 32.0 * (double)looked)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* ---- Partners */

/* An arc that arrives goes on in one that leaves, with the same parameters if it can. Infinite if it may not. */
static double pairing_cost(const spl_graph *graph, size_t a, size_t b) {
    int touching = spl_graph_arc(graph, a)->kind.undirected + spl_graph_arc(graph, b)->kind.undirected;
    bool allowed = touching == 0 ? a % 2 != b % 2 : touching == 2 || degree_of(graph, a) == 2;
    return allowed ? spl_parameter_jump(graph->rules, spl_graph_vertex(graph, a), spl_graph_vertex(graph, b))
                   : INFINITY;
}

static spl_status pair_ends(spl_context *ctx, const spl_graph *graph) {
    spl_end_link *ends = graph->ends;
    size_t *next = SPL_NEW(ctx, size_t, graph->end_count); /* at the same node; a node is its lowest end */
    if (!next) {
        return spl_failure(ctx);
    }
    for (size_t end = 0; end < graph->end_count; end++) {
        size_t node = ends[end].node = find_node(graph, end);
        next[end] = node == end ? SPL_NO_END : next[node];
        next[node] = node == end ? SPL_NO_END : end;
        ends[node].best =
            spl_graph_vertex(graph, end)->miss < spl_graph_vertex(graph, ends[node].best)->miss ? end : ends[node].best;
    }
    for (size_t end = 0; end < graph->end_count; end++) {
        size_t best = SPL_NO_END, looked = 0;
        double least = INFINITY;
        bool free = !ends[end].dropped && ends[end].partner == SPL_NO_END;
        for (size_t other = ends[end].node; free && other != SPL_NO_END; other = next[other], looked++) {
            bool taken = other == end || ends[other].dropped || ends[other].partner != SPL_NO_END;
            double cost = taken ? INFINITY : pairing_cost(graph, end, other);
            best = cost < least ? other : best;
            least = spl_lesser(cost, least);
        }
        if (best != SPL_NO_END) {
            ends[end].partner = best;
            ends[best].partner = end;
        }
        if (spl_spend(ctx, 32.0 * (double)looked)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_graph_build(spl_context *ctx, const spl_sketch *sketch, const spl_join_rules *rules, spl_graph *out) {
    size_t count = 2 * sketch->arcs.count;
    *out = (spl_graph){.sketch = sketch, .rules = rules, .end_count = count};
    builder self = {out, NULL};
    if (!(out->ends = SPL_NEW(ctx, spl_end_link, count)) ||
        !(out->spots = SPL_NEW(ctx, spl_spot, sketch->spots.count)) ||
        !(self.order = SPL_NEW(ctx, sorted_end, count)) || unite_neighbours(ctx, &self)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < sketch->spots.count; i++) {
        if (add_spot(ctx, out, ((const spl_spot *)sketch->spots.items)[i])) {
            return spl_failure(ctx);
        }
    }
    for (size_t i = 0; i < out->spot_count; i++) {
        if (unite_in_spot(ctx, out, &out->spots[i])) {
            return spl_failure(ctx);
        }
    }
    count_degrees(out);
    if (check_spot_crossings(ctx, out) || tie_loose_ends(ctx, &self)) {
        return spl_failure(ctx);
    }
    count_degrees(out);
    return pair_ends(ctx, out);
}
