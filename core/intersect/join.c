#include "intersect/graph.h"

#include <stdlib.h>
#include <string.h>

#define SEAM_JUMP 1e-3 /* a parameter that changes by this share at one point has crossed a seam or a pole */

typedef struct walker {
    const spl_graph *graph;
    const spl_join_rules *rules;
    spl_drawing *drawing;
    bool *walked; /* per arc */
    size_t first; /* vertex of the strand being walked */
    double thinned;
    spl_list specks; /* strands that are no more than their best vertex */
} walker;

spl_status spl_refuse_unclear_contact(spl_context *ctx, const double *at, int axes) {
    if (axes == 2) {
        return SPL_REFUSE(ctx, "ill_conditioned", "",
                          "near the parameter (%g, %g) the contact is too close to a tangency to be traced", at[0],
                          at[1]);
    }
    return SPL_REFUSE(ctx, "ill_conditioned", "",
                      "near a's parameter (%g, %g) the shapes neither cross cleanly nor touch within the gap; a larger "
                      "`gap` may make it a touch",
                      at[0], at[1]);
}

/* ---- One strand */

static bool are_twins(const spl_join_rules *rules, const spl_sketch_vertex *a, const spl_sketch_vertex *b) {
    spl_xyz offset = xyz_minus(a->point, b->point);
    offset.x -= rules->wraps[0] ? round(offset.x) : 0;
    offset.y -= rules->wraps[1] ? round(offset.y) : 0;
    return xyz_length(offset) <= 2 * rules->radius && spl_parameter_jump(rules, a, b) > SEAM_JUMP;
}

static bool are_same(const spl_join_rules *rules, const spl_sketch_vertex *a, const spl_sketch_vertex *b) {
    return xyz_distance(a->point, b->point) <= rules->radius && spl_parameter_jump(rules, a, b) <= SEAM_JUMP;
}

/* Subdivision crowds vertices around poles and singular points, where a straight run needs only its ends. */
static bool is_needless(walker *self, const spl_sketch_vertex *last, const spl_sketch_vertex *after) {
    const spl_sketch_vertex *before = last - 1;
    double length = xyz_distance(before->point, after->point);
    double stray = self->thinned + xyz_segment_distance(last->point, before->point, after->point);
    bool nearest = last->miss < spl_lesser(before->miss, after->miss) / 2; /* it may be the touch */
    bool needless = !nearest && length <= 4 * self->rules->tolerance &&
                    stray <= spl_lesser(self->rules->tolerance / 16, length / 64) &&
                    spl_parameter_jump(self->rules, before, after) <= 8 * SEAM_JUMP;
    self->thinned = needless ? stray : 0;
    return needless;
}

static spl_status add_vertex(spl_context *ctx, walker *self, const spl_sketch_vertex *vertex) {
    spl_list *list = &self->drawing->vertices;
    size_t count = list->count - self->first;
    spl_sketch_vertex *last = count > 0 ? (spl_sketch_vertex *)list->items + list->count - 1 : NULL;
    if (last && are_same(self->rules, last, vertex)) {
        *last = vertex->miss < last->miss ? *vertex : *last;
        return SPL_OK;
    }
    if (last && count > 1 && is_needless(self, last, vertex)) {
        *last = *vertex;
        return SPL_OK;
    }
    return spl_list_append(ctx, list, vertex, 1);
}

/* An end in a spot is drawn on to its centre, on the end's own side of any seam or pole there. */
static spl_status add_centre(spl_context *ctx, walker *self, size_t end) {
    const spl_spot *spot = self->graph->ends[end].spot;
    if (!spot) {
        return SPL_OK;
    }
    spl_sketch_vertex centre = spot->centre;
    const spl_sketch_vertex *own = spl_graph_vertex(self->graph, end);
    for (int axis = 0; axis < self->rules->axes; axis++) {
        spl_interval domain = self->rules->domain[axis];
        double jump = fabs(centre.at[axis] - own->at[axis]) / spl_width(domain);
        double side = round(spl_interval_share(domain, centre.at[axis]));
        if (spot->pole[axis]) {
            centre.at[axis] = own->at[axis];
        } else if (jump > 0.5 && fabs(spl_interval_share(domain, centre.at[axis]) - side) <= 1e-10) {
            centre.at[axis] = spl_end(domain, side == 0);
        }
    }
    return add_vertex(ctx, self, &centre);
}

/* Starts a loop away from seams, and without its first vertex at the end. */
static void tidy_loop(const spl_join_rules *rules, spl_sketch_vertex *vertices, size_t *count) {
    *count -= *count > 1 && are_same(rules, vertices, vertices + *count - 1);
    for (size_t start = 0; start < *count; start++) {
        if (!are_twins(rules, &vertices[start], &vertices[(start + 1) % *count]) &&
            !are_twins(rules, &vertices[start], &vertices[(start + *count - 1) % *count])) {
            spl_reverse_vertices(vertices, start);
            spl_reverse_vertices(vertices + start, *count - start);
            spl_reverse_vertices(vertices, *count);
            return;
        }
    }
}

/* Shapes that touch at a point stay within a distance d of each other over a length near √d. A strand that short is its
 * best vertex. So is a somewhat longer one that fades out towards the gap, as around a contact of higher order. */
static void shrink_speck(const spl_join_rules *rules, spl_sketch_vertex *vertices, size_t *count) {
    double length = 0, miss = vertices->miss;
    size_t best = 0;
    for (size_t i = 1; i < *count; i++) {
        length += xyz_distance(vertices[i - 1].point, vertices[i].point);
        miss = spl_greater(miss, vertices[i].miss);
        best = vertices[i].miss < vertices[best].miss ? i : best;
    }
    bool fades = miss == spl_greater(vertices[0].miss, vertices[*count - 1].miss) && miss >= rules->radius / 256 &&
                 miss >= 1e4 * vertices[best].miss;
    if (length <= 4 * rules->radius + 6 * (fades ? cbrt(miss) : sqrt(miss - vertices[best].miss))) {
        vertices[0] = vertices[best];
        *count = 1;
    }
}

static spl_status walk_arc(spl_context *ctx, walker *self, size_t entry) {
    const spl_sketch_arc *arc = spl_graph_arc(self->graph, entry);
    const spl_sketch_vertex *vertices = spl_graph_vertex(self->graph, entry & ~(size_t)1);
    self->walked[entry / 2] = true;
    if (add_centre(ctx, self, entry)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < arc->count; i++) {
        if (add_vertex(ctx, self, &vertices[entry % 2 ? arc->count - 1 - i : i]) || spl_spend(ctx, 64)) {
            return spl_failure(ctx);
        }
    }
    return add_centre(ctx, self, entry ^ 1);
}

/* Walks the strand that holds an arc, in that arc's direction. */
static spl_status walk_strand(spl_context *ctx, walker *self, size_t start) {
    const spl_end_link *ends = self->graph->ends;
    size_t entry = start;
    bool closed = false;
    while (!closed && ends[entry].partner != SPL_NO_END) {
        entry = ends[entry].partner ^ 1;
        closed = entry == start;
    }
    self->first = self->drawing->vertices.count;
    for (; entry != SPL_NO_END && !self->walked[entry / 2]; entry = ends[entry ^ 1].partner) {
        if (walk_arc(ctx, self, entry)) {
            return spl_failure(ctx);
        }
    }
    spl_sketch_vertex *vertices = (spl_sketch_vertex *)self->drawing->vertices.items + self->first;
    spl_strand strand = {self->first, self->drawing->vertices.count - self->first, closed};
    shrink_speck(self->rules, vertices, &strand.count);
    if (closed) {
        tidy_loop(self->rules, vertices, &strand.count);
    }
    self->drawing->vertices.count = self->first + (strand.count > 1 ? strand.count : 0);
    return strand.count > 1 ? spl_list_append(ctx, &self->drawing->strands, &strand, 1)
                            : spl_list_append(ctx, &self->specks, vertices, 1);
}

/* ---- Lone points */

static bool lies_on_strand(const walker *self, const spl_strand *strand, spl_xyz point, double radius) {
    const spl_sketch_vertex *vertices = (const spl_sketch_vertex *)self->drawing->vertices.items + strand->first;
    if (strand->count == 1) {
        return xyz_distance(point, vertices->point) <= radius;
    }
    for (size_t i = !strand->closed; i < strand->count; i++) {
        spl_xyz from = vertices[i > 0 ? i - 1 : strand->count - 1].point, to = vertices[i].point;
        double stray = spl_lesser(self->rules->tolerance, xyz_distance(from, to) / 8);
        if (xyz_segment_distance(point, from, to) <= radius + stray) {
            return true;
        }
    }
    return false;
}

static spl_status add_point(spl_context *ctx, walker *self, const spl_sketch_vertex *vertex, double radius) {
    spl_drawing *drawing = self->drawing;
    radius += 4 * sqrtf(vertex->miss); /* a near miss is about as near all around */
    if (spl_spend(ctx, 32.0 * (double)drawing->vertices.count)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < drawing->strands.count; i++) {
        if (lies_on_strand(self, (const spl_strand *)drawing->strands.items + i, vertex->point, radius)) {
            return SPL_OK;
        }
    }
    spl_strand strand = {.first = drawing->vertices.count, .count = 1};
    if (spl_list_append(ctx, &drawing->vertices, vertex, 1)) {
        return spl_failure(ctx);
    }
    return spl_list_append(ctx, &drawing->strands, &strand, 1);
}

static int compare_doubts(const void *left, const void *right) {
    const spl_spot *a = left, *b = right;
    return (a->doubt > b->doubt) - (a->doubt < b->doubt);
}

/* The best come first, and absorb the others. It reorders the graph's spots. */
static spl_status add_lone_points(spl_context *ctx, walker *self) {
    const spl_graph *graph = self->graph;
    double blur = 4 * self->rules->radius + 8 * sqrt(self->rules->units->rounding); /* of a touch, by rounding */
    qsort(graph->spots, graph->spot_count, sizeof *graph->spots, compare_doubts);
    for (size_t n = 0; n < graph->spot_count; n++) {
        const spl_spot *spot = &graph->spots[n];
        if (add_point(ctx, self, &spot->centre, xyz_distance(spot->low, spot->high) / 2)) {
            return spl_failure(ctx);
        }
    }
    for (size_t end = 0; end < graph->end_count; end++) {
        const spl_end_link *link = &graph->ends[end];
        if (link->node == end && link->degree == 0 && !link->spot &&
            add_point(ctx, self, spl_graph_vertex(graph, link->best), blur)) {
            return spl_failure(ctx);
        }
    }
    for (size_t i = 0; i < self->specks.count; i++) {
        if (add_point(ctx, self, (const spl_sketch_vertex *)self->specks.items + i, blur)) {
            return spl_failure(ctx);
        }
    }
    spl_list_free(ctx, &self->specks);
    return SPL_OK;
}

spl_status spl_join(spl_context *ctx, const spl_sketch *sketch, const spl_join_rules *rules, spl_drawing *out) {
    *out = (spl_drawing){SPL_LIST_OF(spl_sketch_vertex), SPL_LIST_OF(spl_strand)};
    if (sketch->arcs.count + sketch->spots.count == 0) {
        return SPL_OK;
    }
    spl_mark mark = spl_take_mark(ctx);
    spl_graph graph;
    walker self = {&graph, rules, out, .walked = SPL_NEW_ZEROED(ctx, bool, sketch->arcs.count),
                   .specks = SPL_LIST_OF(spl_sketch_vertex)};
    if (!self.walked || spl_graph_build(ctx, sketch, rules, &graph) ||
        spl_list_reserve(ctx, &out->vertices, sketch->vertices.count)) {
        return spl_failure(ctx);
    }
    /* Arcs with a direction go first, to give it to their strands. */
    for (int pass = 0; pass < 2; pass++) {
        for (size_t start = 0; start < graph.end_count; start += 2) {
            bool waits = pass == 0 && spl_graph_arc(&graph, start)->kind.undirected;
            if (!waits && !graph.ends[start].dropped && !self.walked[start / 2] && walk_strand(ctx, &self, start)) {
                return spl_failure(ctx);
            }
        }
    }
    spl_status status = add_lone_points(ctx, &self);
    spl_release(ctx, mark);
    return status;
}

void spl_drawing_free(spl_context *ctx, spl_drawing *drawing) {
    spl_list_free(ctx, &drawing->vertices);
    spl_list_free(ctx, &drawing->strands);
}

spl_status spl_drawing_publish(spl_context *ctx, const spl_drawing *drawing, const spl_strand *strand,
                               const spl_join_rules *rules, int first_axes, spl_polyline *out) {
    const spl_sketch_vertex *vertices = (const spl_sketch_vertex *)drawing->vertices.items + strand->first;
    size_t count = strand->count;
    int second_axes = rules->axes - first_axes, dimension = rules->units->dimension;
    double *first = SPL_NEW(ctx, double, count *(size_t)(rules->axes + dimension));
    if (!first || spl_spend(ctx, 16.0 * (double)count)) {
        return spl_failure(ctx);
    }
    double *second = first + count * first_axes, *points = second + count * second_axes;
    for (size_t i = 0; i < count; i++) {
        memcpy(first + i * first_axes, vertices[i].at, first_axes * sizeof(double));
        memcpy(second + i * second_axes, vertices[i].at + first_axes, second_axes * sizeof(double));
        spl_units_restore(rules->units, vertices[i].point, points + i * dimension);
    }
    *out = (spl_polyline){strand->closed, count, {first, second_axes > 0 ? second : NULL}, points};
    return SPL_OK;
}
