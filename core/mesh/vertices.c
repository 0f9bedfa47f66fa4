/* Exact points and normals for vertices, in batches. */
#include "evaluate/geometry.h"
#include "evaluate/limit.h"
#include "mesh/sheet.h"
#include "runtime/parallel.h"

#include <float.h>

/* A share of the way to a chart's middle, at which derivatives that vanish on its border are well above rounding. */
#define NEARBY 1e-4

enum {
    BATCH = 128,
};

typedef struct samples {
    double at[BATCH][2], points[BATCH][3], du[BATCH][3], dv[BATCH][3], normals[BATCH][3];
} samples;

/* A parameter that rounding cannot carry across the border of its chart. */
static spl_uv just_inside(const spl_surface *surface, const spl_vertex *vertex) {
    spl_uv at = vertex->at, middle = spl_polygon_middle(surface->charts[vertex->chart]);
    double step = 64 * DBL_EPSILON * (1 + spl_greater(fabs(at.u), fabs(at.v)));
    double reach = spl_lesser(fabs(middle.u - at.u), fabs(middle.v - at.v));
    if (reach < 1024 * step) {
        reach = uv_distance(middle, at);
    }
    return uv_between(at, middle, spl_lesser(step / reach, 1e-3));
}

static spl_status sample(spl_context *ctx, const spl_sampler *sampler, size_t count, size_t orders, samples *self) {
    static const int first_orders[] = {0, 0, 1, 0, 0, 1};
    double *const out[] = {self->points[0], self->du[0], self->dv[0]};
    spl_batch batch = {.at = self->at[0], .count = count, .orders = first_orders, .order_count = orders, .out = out};
    return sampler->sample(ctx, sampler, &batch);
}

/* Scales the derivatives like the surface, so that they can be squared. A normal that needs more care starts with NaN.
 */
static void find_plain_normals(const spl_context *ctx, const spl_surface *surface, size_t count, samples *self) {
    double *const derivatives[] = {self->du[0], self->dv[0]};
    double stretch[2] = {surface->stretch.u, surface->stretch.v}, noise[2];
    for (int axis = 0; axis < 2; axis++) {
        noise[axis] = surface->sampler.noise[axis] / stretch[axis] * surface->scale;
        for (size_t i = 0; i < 3 * count; i++) {
            derivatives[axis][i] = derivatives[axis][i] / stretch[axis] * surface->scale;
        }
    }
    SPL_DISPATCH(ctx, spl_plain_normals)(&(spl_jets){count, 2, 3, noise, derivatives}, self->normals[0]);
}

/* A normal that does not exist becomes zero. */
static spl_status limit_normal(spl_context *ctx, const spl_surface *surface, spl_uv at, spl_xyz *out) {
    double parameter[2], normal[3];
    spl_surface_unstretch(surface, at, parameter);
    spl_status status = spl_limit_normal(ctx, &surface->sampler, parameter, normal);
    *out = status ? (spl_xyz){0, 0, 0} : xyz_load(normal);
    if (status != SPL_INVALID) {
        return status;
    }
    ctx->error.status = SPL_OK;
    return SPL_OK;
}

/* Where a derivative vanishes. The limit comes from one side, which may be another chart's, so it must agree with a
 * normal from nearby in this chart. */
static spl_status careful_normal(spl_context *ctx, const spl_surface *surface, spl_vertex *vertex) {
    spl_xyz nearby = {0, 0, 0};
    spl_uv inside = uv_between(vertex->at, spl_polygon_middle(surface->charts[vertex->chart]), NEARBY);
    if (limit_normal(ctx, surface, vertex->at, &vertex->normal) ||
        (vertex->on_border && limit_normal(ctx, surface, inside, &nearby))) {
        return spl_failure(ctx);
    }
    if (!xyz_is_zero(nearby) && xyz_distance(nearby, vertex->normal) > 100 * NEARBY) {
        vertex->normal = nearby;
    }
    return SPL_OK;
}

static void set_point(const spl_surface *surface, const double *point, spl_vertex *vertex) {
    vertex->exact = xyz_load(point);
    vertex->point = xyz_times(xyz_minus(vertex->exact, xyz_load(surface->origin)), surface->scale);
}

/* Points taken just inside a chart move onto its border, unless the surface jumps there. */
static spl_status return_to_borders(spl_context *ctx, const spl_surface *surface, spl_vertex *vertices, size_t count,
                                    samples *self) {
    for (size_t i = 0; i < count; i++) {
        spl_surface_unstretch(surface, vertices[i].at, self->at[i]);
    }
    if (sample(ctx, &surface->sampler, count, 1, self)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        spl_vertex *vertex = &vertices[i], on_border = *vertex;
        if (!vertex->on_border) {
            continue;
        }
        spl_uv inside = just_inside(surface, vertex), step = uv_minus(inside, vertex->at);
        spl_xyz moved = xyz_step(xyz_times(xyz_load(self->du[i]), step.u), step.v, xyz_load(self->dv[i]));
        set_point(surface, self->points[i], &on_border);
        if (xyz_distance(on_border.point, vertex->point) <= surface->weld + 2 * xyz_length(moved)) {
            *vertex = on_border;
        } else {
            vertex->at = inside;
        }
    }
    return SPL_OK;
}

static spl_status evaluate_batch(spl_context *ctx, const spl_surface *surface, spl_vertex *vertices, size_t count) {
    samples self;
    bool any_inside = false;
    for (size_t i = 0; i < count; i++) {
        bool inside = vertices[i].on_border && surface->chart_count > 1;
        spl_surface_unstretch(surface, inside ? just_inside(surface, &vertices[i]) : vertices[i].at, self.at[i]);
        any_inside |= inside;
    }
    if (sample(ctx, &surface->sampler, count, 3, &self) || spl_require_finite(ctx, self.points[0], 3 * count)) {
        return spl_failure(ctx);
    }
    find_plain_normals(ctx, surface, count, &self);

    for (size_t i = 0; i < count; i++) {
        set_point(surface, self.points[i], &vertices[i]);
        vertices[i].normal = xyz_load(self.normals[i]);
        if (isnan(self.normals[i][0]) && careful_normal(ctx, surface, &vertices[i])) {
            return spl_failure(ctx);
        }
    }
    return any_inside ? return_to_borders(ctx, surface, vertices, count, &self) : SPL_OK;
}

typedef struct evaluation {
    const spl_surface *surface;
    spl_vertex *vertices;
} evaluation;

static spl_status evaluate_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const evaluation *self = data;
    for (; begin < end; begin += BATCH) {
        if (evaluate_batch(ctx, self->surface, self->vertices + begin, end - begin < BATCH ? end - begin : BATCH)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_vertices_evaluate(spl_context *ctx, const spl_surface *surface, spl_vertex *vertices, size_t count) {
    return spl_parallel_for(ctx, count, 3 * surface->sampler.work, evaluate_range, &(evaluation){surface, vertices});
}

spl_status spl_sheet_evaluate(spl_context *ctx, spl_sheet *sheet) {
    spl_vertex *vertices = sheet->vertices.items;
    size_t count = sheet->vertices.count;
    if (count > sheet->evaluated &&
        spl_vertices_evaluate(ctx, sheet->surface, vertices + sheet->evaluated, count - sheet->evaluated)) {
        return spl_failure(ctx);
    }
    for (; sheet->evaluated < count; sheet->evaluated++) {
        spl_vertex *vertex = &vertices[sheet->evaluated];
        const spl_vertex *twin = vertex->twin == SPL_NO_VERTEX ? NULL : &vertices[vertex->twin];
        if (twin && xyz_distance(twin->point, vertex->point) <= 4 * sheet->surface->weld) {
            vertex->point = twin->point;
            vertex->exact = twin->exact;
        } else {
            vertex->twin = SPL_NO_VERTEX;
        }
    }
    return SPL_OK;
}
