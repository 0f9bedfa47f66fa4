/* From a finished sheet to a mesh: without the faces that have no area, and with one vertex where charts meet
 * smoothly. */
#include "mesh/sheet.h"

#include <float.h>

/* Normals this close are one. */
#define SAME_NORMAL 1e-7

/* The least cosine between a triangle's normal and those of its corners. */
#define LEAST_AGREEMENT 0.01

typedef struct listed_vertex {
    uint32_t vertex;
    spl_xyz normal;
} listed_vertex;

typedef struct numbering {
    const spl_sheet *sheet;
    uint32_t *merged;  /* per vertex, an earlier one that stands for it, or itself */
    uint32_t *numbers; /* in the mesh */
    spl_list listed;
} numbering;

static uint32_t representative(const numbering *self, uint32_t vertex) {
    while (self->merged[vertex] != vertex) {
        vertex = self->merged[vertex] = self->merged[self->merged[vertex]];
    }
    return vertex;
}

static void merge_if_same(const numbering *self, uint32_t first, uint32_t second) {
    const spl_vertex *a = spl_sheet_vertex(self->sheet, first), *b = spl_sheet_vertex(self->sheet, second);
    double rounding = 16 * DBL_EPSILON * (1 + fabs(a->at.u) + fabs(a->at.v));
    if (uv_distance(a->at, b->at) <= rounding && xyz_equal(a->point, b->point) &&
        xyz_distance(a->normal, b->normal) <= SAME_NORMAL) {
        first = representative(self, first);
        second = representative(self, second);
        self->merged[first > second ? first : second] = first > second ? second : first;
    }
}

static void merge_across_borders(const numbering *self) {
    const spl_sheet *sheet = self->sheet;
    for (size_t i = 0; i < 3 * sheet->faces.count && sheet->surface->chart_count > 1; i++) {
        spl_side side = spl_side_of(i / 3, (int)(i % 3));
        if (spl_side_joint(sheet, side) == SPL_GLUED) {
            merge_if_same(self, spl_side_corner(sheet, side),
                          spl_side_corner(sheet, spl_side_next(spl_side_opposite(sheet, side))));
        }
    }
}

static spl_xyz area_of(const spl_sheet *sheet, const spl_face *face) {
    spl_xyz a = spl_sheet_vertex(sheet, face->corners[0])->point, b = spl_sheet_vertex(sheet, face->corners[1])->point;
    spl_xyz c = spl_sheet_vertex(sheet, face->corners[2])->point, area = xyz_area(a, b, c);
    double girth = xyz_distance(a, b) + xyz_distance(b, c) + xyz_distance(c, a);
    return xyz_length(area) > 4 * DBL_EPSILON * girth ? area : (spl_xyz){0, 0, 0};
}

/* The number in the mesh of a face's corner. Where the surface has no normal, or folds so that the face does not wind
 * around it, the corner gets a vertex of its own with the face's normal. */
static spl_status number_corner(spl_context *ctx, numbering *self, uint32_t corner, spl_xyz normal, uint32_t *number) {
    uint32_t vertex = representative(self, corner);
    spl_xyz own = spl_sheet_vertex(self->sheet, vertex)->normal;
    bool agrees = xyz_dot(own, normal) > LEAST_AGREEMENT;
    if (agrees && self->numbers[vertex] != SPL_NO_VERTEX) {
        *number = self->numbers[vertex];
        return SPL_OK;
    }
    *number = (uint32_t)self->listed.count;
    self->numbers[vertex] = agrees ? *number : self->numbers[vertex];
    return spl_list_append(ctx, &self->listed, &(listed_vertex){vertex, agrees ? own : normal}, 1);
}

static spl_status list_triangles(spl_context *ctx, numbering *self, spl_mesh *mesh) {
    const spl_sheet *sheet = self->sheet;
    uint32_t *triangles = spl_list_extend(ctx, &SPL_LIST_OF(uint32_t), 3 * sheet->faces.count), *next = triangles;
    if (!triangles) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < sheet->faces.count; i++) {
        const spl_face *face = spl_sheet_face(sheet, i);
        spl_xyz normal = xyz_unit(area_of(sheet, face));
        for (int k = 0; k < 3 && !xyz_is_zero(normal); k++) {
            if (number_corner(ctx, self, face->corners[k], normal, next++) || spl_spend(ctx, 100)) {
                return spl_failure(ctx);
            }
        }
    }
    mesh->triangles = triangles;
    mesh->triangle_count = (size_t)(next - triangles) / 3;
    return SPL_OK;
}

static spl_status list_vertices(spl_context *ctx, const numbering *self, spl_mesh *mesh) {
    size_t count = self->listed.count, dimension = (size_t)mesh->dimension;
    double *at = spl_list_extend(ctx, &SPL_LIST_OF(double), (5 + dimension) * count);
    if (!at) {
        return spl_failure(ctx);
    }
    double *normals = at + 2 * count, *points = normals + 3 * count;
    for (size_t i = 0; i < count; i++) {
        const listed_vertex *listed = (const listed_vertex *)self->listed.items + i;
        const spl_vertex *vertex = spl_sheet_vertex(self->sheet, listed->vertex);
        double point[3];
        xyz_store(point, vertex->exact);
        memcpy(points + dimension * i, point, dimension * sizeof *point);
        xyz_store(normals + 3 * i, listed->normal);
        spl_surface_unstretch(self->sheet->surface, vertex->at, at + 2 * i);
        if (spl_spend(ctx, 100)) {
            return spl_failure(ctx);
        }
    }
    mesh->vertex_count = count;
    mesh->at = at;
    mesh->points = points;
    mesh->normals = normals;
    return SPL_OK;
}

spl_status spl_sheet_export(spl_context *ctx, const spl_sheet *sheet, int dimension, spl_mesh *out) {
    size_t count = sheet->vertices.count;
    numbering self = {sheet, SPL_NEW(ctx, uint32_t, count), SPL_NEW(ctx, uint32_t, count), SPL_LIST_OF(listed_vertex)};
    if (!self.merged || !self.numbers) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        self.merged[i] = (uint32_t)i;
        self.numbers[i] = SPL_NO_VERTEX;
    }
    merge_across_borders(&self);
    *out = (spl_mesh){.variables = 2, .dimension = dimension};
    if (list_triangles(ctx, &self, out) || list_vertices(ctx, &self, out)) {
        return spl_failure(ctx);
    }
    spl_list_free(ctx, &self.listed);
    return SPL_OK;
}
