/* Halves each Bézier cell until its control polygon is nearly straight: Lane and Riesenfeld (1980). */
#include "mesh/arcs.h"

#include "mesh/vectors.h"
#include "spline/cells.h"

#include <float.h>
#include <string.h>

/* The shares of the tolerance and of the angle that an arc may use up. */
#define ERROR_SHARE (1.0 / 16)
#define ANGLE_SHARE (1.0 / 8)

/* Arcs of this error and angle are few, and tell how large a polyline of any precision will be. */
#define SURVEY_ERROR 1e-7
#define SURVEY_ANGLE 1e-2

/* The largest kink that is no corner, in radians. */
#define SMOOTH_KINK 1e-6

enum {
    BATCH_ARCS = 4096,
};

static double distance_between(const double *a, const double *b, size_t dimension) {
    double square = 0;
    for (size_t k = 0; k < dimension; k++) {
        square += (a[k] - b[k]) * (a[k] - b[k]);
    }
    return sqrt(square);
}

double spl_segment_distance(const double *from, const double *to, const double *point, size_t dimension) {
    double along = 0, length = 0, square = 0;
    for (size_t k = 0; k < dimension; k++) {
        along += (point[k] - from[k]) * (to[k] - from[k]);
        length += (to[k] - from[k]) * (to[k] - from[k]);
    }
    double share = length > 0 ? spl_clamp(along / length, (spl_interval){0, 1}) : 0;
    for (size_t k = 0; k < dimension; k++) {
        double gap = point[k] - from[k] - share * (to[k] - from[k]);
        square += gap * gap;
    }
    return sqrt(square);
}

double spl_segment_angle(const double *from, const double *to, const double *unit, size_t dimension) {
    double length = distance_between(from, to, dimension), square = 0;
    bool zero = true;
    for (size_t k = 0; k < dimension && length > 0; k++) {
        double gap = (to[k] - from[k]) / length - unit[k];
        square += gap * gap;
        zero &= unit[k] == 0;
    }
    return zero ? 0 : 2 * asin(spl_lesser(sqrt(square) / 2, 1));
}

typedef struct cutter {
    spl_cells cells;
    spl_arcs *arcs;
    double scale, rounding, weld, grain;
    spl_precision most; /* of one arc */
    double *polygon;    /* the control points of the patch at hand, scaled */
    double *heading;    /* the last tangent that was not zero */
    double heading_noise;
    spl_precision wanted;
    double by_error, by_angle;  /* vertices that the arcs so far call for */
    spl_arcs_consumer *consume; /* NULL in a survey */
    void *data;
} cutter;

static void project(const cutter *self, const spl_patch *patch) {
    size_t dimension = self->arcs->dimension;
    for (size_t i = 0; i <= (size_t)patch->degree[0]; i++) {
        const double *point = patch->points + i * (size_t)spl_patch_width(patch);
        for (size_t k = 0; k < dimension; k++) {
            self->polygon[i * dimension + k] = (patch->rational ? point[k] / point[dimension] : point[k]) * self->scale;
        }
    }
}

/* Along the first leg from one end that has a length. Returns about how far rounding may have turned it. */
static double end_tangent(const cutter *self, size_t degree, int end, double *tangent) {
    size_t dimension = self->arcs->dimension;
    const double *tip = self->polygon + (end ? degree * dimension : 0);
    for (size_t i = 1; i <= degree; i++) {
        const double *other = self->polygon + (end ? degree - i : i) * dimension;
        double length = distance_between(tip, other, dimension);
        if (length > 4 * self->rounding) {
            for (size_t k = 0; k < dimension; k++) {
                tangent[k] = (end ? tip[k] - other[k] : other[k] - tip[k]) / length;
            }
            return self->rounding / length;
        }
    }
    memset(tangent, 0, dimension * sizeof *tangent);
    return INFINITY;
}

static double turning_of(const spl_arcs *arcs, size_t index) {
    const double *from = spl_arc_point(arcs, index, 0), *to = spl_arc_point(arcs, index, 1);
    return spl_segment_angle(from, to, spl_arc_tangent(arcs, index, 0), arcs->dimension) +
           spl_segment_angle(from, to, spl_arc_tangent(arcs, index, 1), arcs->dimension);
}

/* Fills in the last arc, and tells whether it is straight enough. */
static bool describe_arc(const cutter *self, const spl_patch *patch) {
    size_t dimension = self->arcs->dimension, degree = (size_t)patch->degree[0], index = self->arcs->list.count - 1;
    spl_mesh_arc *arc = spl_arc_at(self->arcs, index);
    const double *first = self->polygon, *last = first + degree * dimension;
    project(self, patch);
    *arc = (spl_mesh_arc){.range = patch->box[0], .meeting = SPL_SMOOTH};
    for (size_t i = 1; i < degree; i++) {
        arc->error = spl_greater(arc->error, spl_segment_distance(first, last, first + i * dimension, dimension));
    }
    memcpy(arc->vectors, first, dimension * sizeof *first);
    memcpy(arc->vectors + dimension, last, dimension * sizeof *last);
    end_tangent(self, degree, 0, arc->vectors + 2 * dimension);
    end_tangent(self, degree, 1, arc->vectors + 3 * dimension);
    return arc->error <= self->most.tolerance && (self->most.angle == 0 || arc->error <= self->rounding ||
                                                  turning_of(self->arcs, index) <= self->most.angle ||
                                                  arc->error + distance_between(first, last, dimension) <= self->grain);
}

static spl_status cut_patch(spl_context *ctx, const cutter *self, spl_patch *patch) {
    spl_list *list = &self->arcs->list;
    if (!spl_list_extend(ctx, list, 1) || spl_spend(ctx, 100 + spl_cells_work(&self->cells))) {
        return spl_failure(ctx);
    }
    if (describe_arc(self, patch)) {
        return SPL_OK;
    }
    double middle = spl_interval_at(patch->box[0], 0.5);
    if (!(middle > patch->box[0].low && middle < patch->box[0].high)) {
        return spl_arc_at(self->arcs, list->count - 1)->error <= self->most.tolerance ? SPL_OK
                                                                                      : spl_refuse_resolution(ctx);
    }
    list->count--;
    spl_mark mark = spl_take_mark(ctx);
    double *room = SPL_NEW(ctx, double, self->cells.size);
    if (!room) {
        return spl_failure(ctx);
    }
    spl_patch upper;
    spl_patch_split(patch, 0, middle, room, &upper);
    if (cut_patch(ctx, self, patch) || cut_patch(ctx, self, &upper)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

/* How a cell meets what came before, judged by its whole control polygon. It then sets the heading. */
static spl_meeting meet(cutter *self, const spl_patch *patch, double *tangent) {
    size_t dimension = self->arcs->dimension, degree = (size_t)patch->degree[0], count = self->arcs->list.count;
    project(self, patch);
    bool jumps =
        count == 0 || distance_between(spl_arc_point(self->arcs, count - 1, 1), self->polygon, dimension) > self->weld;
    double noise = end_tangent(self, degree, 0, tangent) + self->heading_noise;
    bool kinks = distance_between(tangent, self->heading, dimension) > SMOOTH_KINK + noise;
    double last_noise = end_tangent(self, degree, 1, tangent);
    if (jumps || last_noise < INFINITY) {
        memcpy(self->heading, tangent, dimension * sizeof *tangent);
        self->heading_noise = last_noise;
    }
    return jumps ? SPL_JUMP : kinks ? SPL_CORNER : SPL_SMOOTH;
}

/* An arc's control polygon strays up to twice as far as the arc. */
static spl_status admit_polyline(spl_context *ctx, cutter *self) {
    for (size_t i = 0; i < self->arcs->list.count; i++) {
        double error = spl_arc_at(self->arcs, i)->error;
        if (error > self->rounding) {
            self->by_error += sqrt(error / 2 / self->wanted.tolerance);
            self->by_angle += self->wanted.angle > 0 ? turning_of(self->arcs, i) / self->wanted.angle : 0;
        }
    }
    double count = ceil(spl_greater(self->by_error, self->by_angle));
    return spl_admit(ctx, count * (double)(self->arcs->dimension + 1), 16 * count * spl_cells_work(&self->cells));
}

static spl_status end_batch(spl_context *ctx, cutter *self) {
    if (admit_polyline(ctx, self) || (self->consume && self->consume(ctx, self->data))) {
        return spl_failure(ctx);
    }
    self->arcs->list.count = 0;
    return SPL_OK;
}

static spl_status cut_curve(spl_context *ctx, cutter *self, spl_precision most) {
    double *room = SPL_NEW(ctx, double, self->cells.size), *tangent = SPL_NEW(ctx, double, self->arcs->dimension);
    if (!room || !tangent) {
        return spl_failure(ctx);
    }
    self->most = most;
    self->by_error = self->by_angle = 0;
    for (size_t cell = 0; cell < self->cells.count; cell++) {
        spl_patch patch;
        spl_cells_extract(&self->cells, cell, room, &patch);
        spl_meeting meeting = meet(self, &patch, tangent);
        if (self->arcs->list.count >= BATCH_ARCS && end_batch(ctx, self)) {
            return spl_failure(ctx);
        }
        size_t first = self->arcs->list.count;
        if (cut_patch(ctx, self, &patch)) {
            return spl_failure(ctx);
        }
        spl_arc_at(self->arcs, first)->meeting = meeting;
    }
    return end_batch(ctx, self);
}

spl_status spl_arcs_make(spl_context *ctx, const spl_model *model, const spl_tensor *curve, spl_precision precision,
                         spl_arcs *batch, spl_arcs_consumer *consume, void *data) {
    size_t dimension = (size_t)curve->dimension;
    double scale = 1 / spl_model_unit(model), *origin = SPL_NEW(ctx, double, dimension);
    *batch = (spl_arcs){dimension, {.item_size = sizeof(spl_mesh_arc) + 4 * dimension * sizeof(double)}};
    cutter self = {.arcs = batch,
                   .wanted = precision,
                   .data = data,
                   .scale = scale,
                   .rounding = scale * model->rounding,
                   .weld = scale * spl_model_weld(model, (spl_precision){precision.tolerance / scale, 0}),
                   .grain = scale * spl_model_grain(model) / 1024,
                   .polygon = SPL_NEW(ctx, double, ((size_t)curve->axis[0].degree + 1) * dimension),
                   .heading = SPL_NEW_ZEROED(ctx, double, dimension)};
    if (!origin || !self.polygon || !self.heading) {
        return spl_failure(ctx);
    }
    for (size_t k = 0; k < dimension; k++) {
        origin[k] = spl_interval_at(model->bounds[k], 0.5);
    }
    spl_precision fine = {ERROR_SHARE * precision.tolerance, ANGLE_SHARE * precision.angle};
    spl_precision survey = {spl_greater(fine.tolerance, SURVEY_ERROR),
                            fine.angle > 0 ? spl_greater(fine.angle, SURVEY_ANGLE) : 0};
    bool needs_survey = survey.tolerance > fine.tolerance || survey.angle > fine.angle;
    if (spl_cells_plan(ctx, curve, origin, &self.cells) ||
        spl_admit(ctx, 0, (double)self.cells.count * spl_cells_work(&self.cells)) ||
        (needs_survey && cut_curve(ctx, &self, survey))) {
        return spl_failure(ctx);
    }
    self.consume = consume;
    return cut_curve(ctx, &self, fine);
}
