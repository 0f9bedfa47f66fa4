/* A curve's polyline: each segment replaces as many arcs as it can. A connected curve that stays near a segment, and
 * runs from its one end to the other, has all of the segment near it too. */
#include "mesh/arcs.h"

#include <math.h>

typedef struct merger {
    spl_arcs arcs;
    spl_precision precision;
    spl_list at;    /* of double */
    spl_list jumps; /* of uint32_t */
} merger;

/* Whether one segment will do for arcs `first` to `last`. Half the angle at each end keeps neighbouring segments within
 * the whole. */
static bool fits(const merger *self, size_t first, size_t last) {
    const spl_arcs *arcs = &self->arcs;
    const double *from = spl_arc_point(arcs, first, 0), *to = spl_arc_point(arcs, last, 1);
    double half = self->precision.angle / 2, before = 0;
    if (half > 0 && (spl_segment_angle(from, to, spl_arc_tangent(arcs, first, 0), arcs->dimension) > half ||
                     spl_segment_angle(from, to, spl_arc_tangent(arcs, last, 1), arcs->dimension) > half)) {
        return false;
    }
    for (size_t i = first; i <= last; i++) {
        double after = spl_segment_distance(from, to, spl_arc_point(arcs, i, 1), arcs->dimension);
        if (fmax(before, after) + spl_arc_at(arcs, i)->error > self->precision.tolerance) {
            return false;
        }
        before = after;
    }
    return true;
}

/* The last arc before `end` that a segment from `first` can reach, by doubling and then halving the step. */
static spl_status reach(spl_context *ctx, const merger *self, size_t first, size_t end, size_t *last) {
    *last = first;
    bool growing = true;
    for (size_t step = 1; step > 0; step = growing ? 2 * step : step / 2) {
        bool longer = step < end - *last && fits(self, first, *last + step);
        if (spl_spend(ctx, 8 * (double)((*last + step - first) * self->arcs.dimension))) {
            return spl_failure(ctx);
        }
        *last += longer ? step : 0;
        growing &= longer;
    }
    return SPL_OK;
}

/* Adds the vertices of the arcs from one corner or jump to the next. */
static spl_status merge_run(spl_context *ctx, merger *self, size_t first, size_t end) {
    const spl_mesh_arc *arc = spl_arc_at(&self->arcs, first);
    if (arc->meeting == SPL_JUMP) {
        uint32_t vertex = (uint32_t)self->at.count;
        if (vertex > 0) {
            /* The value at a knot comes from the right. */
            ((double *)self->at.items)[vertex - 1] = nextafter(arc->range.low, -INFINITY);
        }
        if ((vertex > 0 && spl_list_append(ctx, &self->jumps, &vertex, 1)) ||
            spl_list_append(ctx, &self->at, &arc->range.low, 1)) {
            return spl_failure(ctx);
        }
    }
    for (size_t last = 0; first < end; first = last + 1) {
        if (reach(ctx, self, first, end, &last) ||
            spl_list_append(ctx, &self->at, &spl_arc_at(&self->arcs, last)->range.high, 1)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status merge_batch(spl_context *ctx, void *data) {
    merger *self = data;
    for (size_t first = 0, end = 1; end <= self->arcs.list.count; end++) {
        if (end == self->arcs.list.count || spl_arc_at(&self->arcs, end)->meeting != SPL_SMOOTH) {
            if (merge_run(ctx, self, first, end)) {
                return spl_failure(ctx);
            }
            first = end;
        }
    }
    return SPL_OK;
}

/* A closed curve ends on its first point, to the bit. */
static spl_status evaluate_vertices(spl_context *ctx, const spl_model *model, double weld, spl_mesh *mesh) {
    size_t dimension = (size_t)mesh->dimension;
    spl_values values;
    spl_list points = SPL_LIST_OF(double);
    if (spl_evaluate(ctx, &model->spline, &(spl_evaluate_options){.at = mesh->at, .count = mesh->vertex_count},
                     &values) ||
        spl_list_append(ctx, &points, values.points, values.count * dimension)) {
        return spl_failure(ctx);
    }
    double *first = points.items, *last = first + points.count - dimension, gap = 0;
    for (size_t k = 0; k < dimension; k++) {
        gap = hypot(gap, last[k] - first[k]);
    }
    for (size_t k = 0; k < dimension && gap <= weld; k++) {
        last[k] = first[k];
    }
    mesh->points = first;
    return SPL_OK;
}

spl_status spl_mesh_curve(spl_context *ctx, const spl_model *model, spl_precision precision, spl_mesh *out) {
    double weld = spl_model_weld(model, precision), approximation = 0;
    spl_tensor curve;
    if (spl_model_curve(ctx, model, precision, &curve, &approximation)) {
        return spl_failure(ctx);
    }
    precision.tolerance = (precision.tolerance - 2 * (weld + approximation)) / spl_model_unit(model);
    merger self = {.precision = precision, .at = SPL_LIST_OF(double), .jumps = SPL_LIST_OF(uint32_t)};
    if (spl_arcs_make(ctx, model, &curve, precision, &self.arcs, merge_batch, &self)) {
        return spl_failure(ctx);
    }
    spl_list_free(ctx, &self.arcs.list);
    *out = (spl_mesh){.variables = 1,
                      .dimension = model->dimension,
                      .vertex_count = self.at.count,
                      .at = self.at.items,
                      .jump_count = self.jumps.count,
                      .jumps = self.jumps.items};
    return evaluate_vertices(ctx, model, weld, out);
}
