/* Contours: each level visits the cells whose control points lie on both sides of it, and joins what they draw. */
#include "intersect/join.h"
#include "intersect/section.h"
#include "runtime/parallel.h"

#include <float.h>

enum {
    NOISE_IN_ROUNDINGS = 8,
};

#define FILE_ROUNDING 2e-12 /* CAD files often keep only 12 digits */

typedef struct traced_level {
    spl_drawing drawing;
    bool flat;
} traced_level;

typedef struct survey {
    spl_units units;
    spl_shape shape;
    spl_section section; /* but for its level */
    spl_join_rules rules;
    double scale;         /* the largest coordinate of the request's normal, */
    double length;        /* and its length in that unit */
    spl_interval *ranges; /* of the height, per cell */
    spl_interval range;
    const double *levels;
    traced_level *traced;
    atomic_size_t *vertices; /* of all levels so far */
} survey;

static spl_status read_normal(spl_context *ctx, const double *normal, int dimension, survey *self) {
    if (!normal && dimension > 1) {
        return SPL_REFUSE(ctx, "missing_field", "/normal",
                          "a surface with %d coordinates needs a `normal`; only a scalar one has levels without",
                          dimension);
    }
    double padded[3] = {1, 0, 0};
    for (int k = 0; k < dimension; k++) {
        padded[k] = normal ? normal[k] : 1;
        self->scale = spl_greater(self->scale, fabs(padded[k]));
    }
    if (!(self->scale > 0 && isfinite(padded[0]) && isfinite(padded[1]) && isfinite(padded[2]))) {
        return SPL_REFUSE(ctx, "out_of_range", "/normal", "the normal must be finite, and not zero");
    }
    spl_xyz direction = {padded[0] / self->scale, padded[1] / self->scale, padded[2] / self->scale};
    self->length = xyz_length(direction);
    self->section = (spl_section){.shape = &self->shape, .normal = xyz_unit(direction), .scalar = dimension == 1};
    return SPL_OK;
}

static spl_status measure_cells(spl_context *ctx, survey *self) {
    const spl_cells *cells = &self->shape.cells;
    const spl_axis *axis = cells->spline.axis;
    size_t columns = axis[1].count;
    spl_interval *strip = SPL_NEW(ctx, spl_interval, columns), *next = SPL_NEW(ctx, spl_interval, cells->count);
    if (!strip || !next) {
        return spl_failure(ctx);
    }
    const spl_interval none = SPL_NO_INTERVAL;
    self->ranges = next;
    self->range = none;
    for (size_t row = 0; row < cells->spans[0]; row++) {
        const double *point = cells->spline.points + 3 * cells->first[0][row] * columns;
        for (int i = 0; i <= axis[0].degree; i++) {
            for (size_t j = 0; j < columns; j++, point += 3) {
                double height = xyz_dot(self->section.normal, xyz_load(point));
                strip[j] = spl_hull(i > 0 ? strip[j] : none, (spl_interval){height, height});
            }
        }
        for (size_t column = 0; column < cells->spans[1]; column++, next++) {
            *next = none;
            for (int j = 0; j <= axis[1].degree; j++) {
                *next = spl_hull(*next, strip[cells->first[1][column] + j]);
            }
            self->range = spl_hull(self->range, *next);
        }
        if (spl_spend(ctx, 6.0 * (double)columns * (axis[0].degree + axis[1].degree + 2))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* A scalar field that happens to have the same values on two borders does not close. */
static spl_status find_seams(spl_context *ctx, survey *self) {
    spl_shape *shape = &self->shape;
    for (int axis = 0; axis < 2; axis++) {
        self->rules.domain[axis] = spl_shape_domain(shape, axis);
        self->rules.wraps[axis] = shape->seams.closed[axis] = self->section.scalar && shape->cells.periodic[axis];
    }
    return self->section.scalar ? SPL_OK : spl_cells_seams(ctx, &shape->cells, &shape->seams);
}

static spl_status trace_level(spl_context *ctx, const survey *self, double level, traced_level *out) {
    const spl_cells *cells = &self->shape.cells;
    spl_section section = self->section;
    section.level =
        (level / self->scale / self->length - xyz_dot(section.normal, xyz_load(self->units.origin))) / self->units.unit;
    section.noise = NOISE_IN_ROUNDINGS * self->units.rounding;
    section.slack = section.noise + FILE_ROUNDING;
    double low = section.level - section.slack, high = section.level + section.slack;
    bool outline = self->range.low >= low && self->range.high <= high;
    spl_sketch sketch = spl_sketch_empty();
    spl_canvas canvas = {.axes = 2,
                         .tolerance = self->rules.tolerance,
                         .rounding = self->units.rounding,
                         .station_work = 200 + 4.0 * (double)cells->size,
                         .sketch = &sketch};
    out->flat = false;
    for (size_t cell = 0; cell < cells->count; cell++) {
        if (self->ranges[cell].low <= high && self->ranges[cell].high >= low &&
            spl_section_draw(ctx, &section, cell, &canvas, outline, &out->flat)) {
            return spl_failure(ctx);
        }
    }
    size_t vertices = atomic_fetch_add(self->vertices, sketch.vertices.count) + sketch.vertices.count;
    if (spl_admit(ctx, 5.0 * (double)vertices, 0) || spl_join(ctx, &sketch, &self->rules, &out->drawing)) {
        return spl_failure(ctx);
    }
    spl_sketch_free(ctx, &sketch);
    return SPL_OK;
}

static spl_status trace_levels(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const survey *self = data;
    for (size_t i = begin; i < end; i++) {
        if (trace_level(ctx, self, self->levels[i], &self->traced[i])) {
            if (ctx->error.status == SPL_INVALID) {
                spl_prefix_error(ctx, SPL_TEXT("/levels/%zu", i));
            }
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status publish_level(spl_context *ctx, const survey *self, size_t index, spl_contour_level *out) {
    spl_drawing *drawing = &self->traced[index].drawing;
    spl_polyline *curves = SPL_NEW(ctx, spl_polyline, drawing->strands.count);
    if (!curves || spl_spend(ctx, 64)) {
        return spl_failure(ctx);
    }
    *out = (spl_contour_level){drawing->strands.count, curves, self->traced[index].flat};
    for (size_t i = 0; i < out->count; i++) {
        if (spl_drawing_publish(ctx, drawing, (const spl_strand *)drawing->strands.items + i, &self->rules, 2,
                                &curves[i])) {
            return spl_failure(ctx);
        }
        /* The points of a scalar field are its values. */
        for (size_t j = 0; self->section.scalar && j < curves[i].count; j++) {
            ((double *)curves[i].points)[j] = self->levels[index] / (self->scale * self->section.normal.x);
        }
    }
    spl_drawing_free(ctx, drawing);
    return SPL_OK;
}

/* For a curve that crosses the surface once. */
static double work_per_level(const survey *self) {
    const spl_cells *cells = &self->shape.cells;
    double crossed = (double)(cells->spans[0] + cells->spans[1]),
           stations = 4 * crossed + 1 / sqrt(self->rules.tolerance);
    return (double)cells->count + crossed * spl_cells_work(cells) + stations * (400 + 4.0 * (double)cells->size);
}

spl_status spl_contour(spl_context *ctx, const spl_tensor *surface, const double *normal, spl_numbers levels,
                       double tolerance, spl_contour_level *out) {
    atomic_size_t vertices = 0;
    survey self = {.levels = levels.values, .vertices = &vertices, .rules = {.axes = 2, .units = &self.units}};
    if (spl_shape_check(ctx, surface, 2, "/spline") || read_normal(ctx, normal, surface->dimension, &self) ||
        spl_admit(ctx, (double)levels.count, 64.0 * (double)spl_tensor_point_count(surface)) ||
        spl_units_fit(ctx, &surface, 1, &self.units) ||
        spl_units_tolerance(ctx, &self.units, tolerance, &self.rules.tolerance) ||
        spl_shape_make(ctx, surface, &self.units, &self.shape)) {
        return spl_failure(ctx);
    }
    self.rules.radius = spl_greater(1e-11, 16 * self.units.rounding);
    double work = work_per_level(&self);
    if (spl_admit(ctx, 0, work * (double)levels.count) || find_seams(ctx, &self) || measure_cells(ctx, &self) ||
        !(self.traced = SPL_NEW(ctx, traced_level, levels.count)) ||
        spl_parallel_for(ctx, levels.count, work, trace_levels, &self)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < levels.count; i++) {
        if (publish_level(ctx, &self, i, &out[i])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}
