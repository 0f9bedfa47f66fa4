/* Intersections: trees of boxes pair the cells, a search draws what they share, and the join makes curves of it. */
#include "intersect/join.h"
#include "intersect/pair.h"

#include <stdlib.h>

#define DEFAULT_GAP 1e-9
#define WIDEST_GAP 1e-2 /* of the size: beyond it, shapes touch over areas rather than at points */

typedef struct forest {
    spl_encounter *encounter;
    spl_cell_tree trees[2];
} forest;

static spl_status check_arguments(spl_context *ctx, const spl_tensor *a, const spl_tensor *b) {
    if (spl_shape_check(ctx, a, 1, "/a") || spl_shape_check(ctx, b, 1, "/b")) {
        return spl_failure(ctx);
    }
    if (a->dimension != b->dimension) {
        return SPL_REFUSE(ctx, "dimension_mismatch", "/b", "a is %d-D and b is %d-D; they must agree", a->dimension,
                          b->dimension);
    }
    if (a->axes + b->axes == 4 ? a->dimension < 3 : a->dimension < 2) {
        return SPL_REFUSE(ctx, "unsupported_shape", "/a", "%s, but these are %d-D",
                          a->axes + b->axes == 4 ? "two surfaces must be 3-D" : "the splines must be 2-D or 3-D",
                          a->dimension);
    }
    return spl_admit(ctx, 0, 64.0 * (double)(spl_tensor_point_count(a) + spl_tensor_point_count(b)));
}

static spl_status choose_gap(spl_context *ctx, const spl_units *units, double gap, double *out) {
    double widest = WIDEST_GAP * units->size[1] * units->unit;
    if (!(gap >= 0 && (gap <= widest || widest == 0))) {
        return SPL_REFUSE(ctx, "out_of_range", "/gap",
                          "the gap %s must be positive, and at most %.3g, a hundredth of the model's size",
                          SPL_NUMBER(gap), widest);
    }
    *out = spl_greater(gap > 0 ? gap / units->unit : DEFAULT_GAP * units->size[1], 16 * units->rounding);
    return SPL_OK;
}

static double girth(const spl_interval *bounds) {
    return spl_width(bounds[0]) + spl_width(bounds[1]) + spl_width(bounds[2]);
}

static spl_status pair_nodes(spl_context *ctx, const forest *self, size_t a, size_t b) {
    const spl_interval *first = spl_cell_tree_bounds(&self->trees[0], a),
                       *second = spl_cell_tree_bounds(&self->trees[1], b);
    for (int k = 0; k < 3; k++) {
        if (spl_greater(first[k].low - second[k].high, second[k].low - first[k].high) > self->encounter->gap) {
            return SPL_OK;
        }
    }
    const spl_cell_node *a_node = &self->trees[0].nodes[a], *b_node = &self->trees[1].nodes[b];
    spl_list *couples = &self->encounter->couples;
    if (!a_node->second && !b_node->second) {
        return spl_list_append(ctx, couples, (size_t[]){a_node->cell, b_node->cell}, 1);
    }
    bool open_a = a_node->second && (!b_node->second || girth(first) > girth(second));
    if (spl_spend(ctx, 64) || pair_nodes(ctx, self, a + open_a, b + !open_a)) {
        return spl_failure(ctx);
    }
    return pair_nodes(ctx, self, open_a ? a_node->second : a, open_a ? b : b_node->second);
}

static spl_status pair_cells(spl_context *ctx, const spl_tensor *const *splines, spl_encounter *out) {
    forest boxes = {.encounter = out};
    out->couples = SPL_LIST_OF(size_t[2]);
    for (int side = 0; side < 2; side++) {
        if (spl_shape_make(ctx, splines[side], &out->units, &out->shapes[side]) ||
            spl_cell_tree_build(ctx, &out->shapes[side].cells, &boxes.trees[side])) {
            return spl_failure(ctx);
        }
    }
    if (pair_nodes(ctx, &boxes, 0, 0)) {
        return spl_failure(ctx);
    }
    for (int side = 0; side < 2 && out->couples.count > 0; side++) {
        if (spl_cells_seams(ctx, &out->shapes[side].cells, &out->shapes[side].seams)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_join_rules rules_of(const spl_encounter *encounter) {
    spl_join_rules rules = {
        .radius = 2 * encounter->gap, .tolerance = encounter->tolerance, .units = &encounter->units};
    for (int side = 0; side < 2; side++) {
        for (int axis = 0; axis < encounter->shapes[side].axes; axis++) {
            rules.domain[rules.axes++] = spl_shape_domain(&encounter->shapes[side], axis);
        }
    }
    return rules;
}

/* Strands of one vertex become hits. */
static spl_status publish_curves(spl_context *ctx, const spl_encounter *encounter, const spl_sketch *sketch,
                                 bool swapped, spl_list *hits, spl_intersection *out) {
    spl_join_rules rules = rules_of(encounter);
    spl_drawing drawing;
    spl_polyline *curves = NULL;
    if (spl_join(ctx, sketch, &rules, &drawing) || !(curves = SPL_NEW(ctx, spl_polyline, drawing.strands.count))) {
        return spl_failure(ctx);
    }
    out->curves = curves;
    for (size_t i = 0; i < drawing.strands.count; i++) {
        const spl_strand *strand = (const spl_strand *)drawing.strands.items + i;
        spl_polyline line;
        if (strand->count == 1
                ? spl_list_append(ctx, hits, (const spl_sketch_vertex *)drawing.vertices.items + strand->first, 1)
                : spl_drawing_publish(ctx, &drawing, strand, &rules, encounter->shapes[0].axes, &line)) {
            return spl_failure(ctx);
        }
        if (strand->count > 1) {
            curves[out->curve_count++] =
                (spl_polyline){line.closed, line.count, {line.at[swapped], line.at[!swapped]}, line.points};
        }
    }
    spl_drawing_free(ctx, &drawing);
    return SPL_OK;
}

static int compare_hits(const void *left, const void *right) {
    const spl_hit *a = left, *b = right;
    for (int i = 0; i < 4; i++) {
        double first = a->at[i / 2][i % 2], second = b->at[i / 2][i % 2];
        if (first != second) {
            return first < second ? -1 : 1;
        }
    }
    return 0;
}

static spl_status publish_hits(spl_context *ctx, const spl_units *units, const spl_tensor *const *splines,
                               const spl_list *vertices, bool swapped, spl_intersection *out) {
    spl_hit *hits = SPL_NEW_ZEROED(ctx, spl_hit, vertices->count);
    if (!hits || spl_admit(ctx, 7.0 * (double)vertices->count, 0)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < vertices->count; i++) {
        const spl_sketch_vertex *vertex = (const spl_sketch_vertex *)vertices->items + i;
        const double *at = vertex->at;
        for (int side = 0; side < 2; side++) {
            for (int axis = 0; axis < splines[side]->axes; axis++) {
                hits[i].at[side != swapped][axis] = *at++;
            }
        }
        spl_units_restore(units, vertex->point, hits[i].point);
    }
    qsort(hits, vertices->count, sizeof *hits, compare_hits);
    out->hits = hits;
    out->hit_count = vertices->count;
    return SPL_OK;
}

static spl_status search_cells(spl_context *ctx, const spl_tensor *const *splines, spl_encounter *encounter,
                               bool swapped, spl_list *hits, spl_intersection *out) {
    spl_sketch sketch = spl_sketch_empty();
    if (pair_cells(ctx, splines, encounter)) {
        return spl_failure(ctx);
    }
    if (encounter->couples.count > 0 && ((splines[0]->axes == 1 ? spl_intersect_curve(ctx, encounter, hits, &sketch)
                                                                : spl_intersect_surfaces(ctx, encounter, &sketch)) ||
                                         publish_curves(ctx, encounter, &sketch, swapped, hits, out))) {
        return spl_failure(ctx);
    }
    spl_list_free(ctx, &encounter->couples);
    spl_sketch_free(ctx, &sketch);
    return SPL_OK;
}

spl_status spl_intersect(spl_context *ctx, const spl_tensor *a, const spl_tensor *b,
                         const spl_intersect_options *options, spl_intersection *out) {
    bool swapped = a->axes > b->axes; /* a curve goes first */
    const spl_tensor *splines[2] = {swapped ? b : a, swapped ? a : b};
    spl_intersect_options given = options ? *options : (spl_intersect_options){0};
    spl_encounter encounter;
    spl_units *units = &encounter.units;
    *out = (spl_intersection){0};
    if (check_arguments(ctx, a, b) || spl_units_fit(ctx, splines, 2, units) ||
        spl_units_tolerance(ctx, units, given.tolerance, &encounter.tolerance) ||
        choose_gap(ctx, units, given.gap, &encounter.gap)) {
        return spl_failure(ctx);
    }
    spl_list hits = SPL_LIST_OF(spl_sketch_vertex);
    bool complete = units->clearance > encounter.gap;
    if ((!complete && splines[1]->axes == 1 && spl_find_clean_crossings(ctx, &encounter, splines, &hits, &complete)) ||
        (!complete && search_cells(ctx, splines, &encounter, swapped, &hits, out)) ||
        publish_hits(ctx, units, splines, &hits, swapped, out)) {
        return spl_failure(ctx);
    }
    spl_list_free(ctx, &hits);
    return SPL_OK;
}
