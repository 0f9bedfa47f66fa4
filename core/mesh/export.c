/* From a finished sheet to a mesh: without the faces that have no area, and with one vertex where charts meet
 * smoothly. */
#include "mesh/sheet.h"

#include <float.h>

/* Normals this close are one. */
#define SAME_NORMAL 1e-7

typedef struct numbering {
    const spl_sheet *sheet;
    uint32_t *merged;  /* per vertex, an earlier one that stands for it, or itself */
    uint32_t *numbers; /* in the mesh */
    size_t vertex_count;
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

/* Numbers the vertices as the triangles meet them. One without a normal takes that of its first triangle. */
static size_t list_triangles(numbering *self, uint32_t *triangles) {
    const spl_sheet *sheet = self->sheet;
    size_t count = 0;
    for (size_t i = 0; i < sheet->faces.count; i++) {
        const spl_face *face = spl_sheet_face(sheet, i);
        spl_xyz area = area_of(sheet, face);
        for (int k = 0; k < 3 && !xyz_is_zero(area); k++) {
            uint32_t vertex = representative(self, face->corners[k]);
            spl_xyz *normal = &spl_sheet_vertex(sheet, vertex)->normal;
            if (self->numbers[vertex] == SPL_NO_VERTEX) {
                self->numbers[vertex] = (uint32_t)self->vertex_count++;
                *normal = xyz_is_zero(*normal) ? xyz_unit(area) : *normal;
            }
            triangles[count++] = self->numbers[vertex];
        }
    }
    return count / 3;
}

static spl_status list_vertices(spl_context *ctx, const numbering *self, spl_mesh *mesh) {
    size_t count = self->vertex_count, dimension = (size_t)mesh->dimension;
    double *at = spl_list_extend(ctx, &SPL_LIST_OF(double), (5 + dimension) * count);
    if (!at) {
        return spl_failure(ctx);
    }
    double *normals = at + 2 * count, *points = normals + 3 * count;
    for (size_t i = 0; i < self->sheet->vertices.count; i++) {
        const spl_vertex *vertex = spl_sheet_vertex(self->sheet, i);
        size_t number = self->numbers[i];
        if (number != SPL_NO_VERTEX) {
            double point[3];
            xyz_store(point, vertex->exact);
            memcpy(points + dimension * number, point, dimension * sizeof *point);
            xyz_store(normals + 3 * number, vertex->normal);
            spl_surface_unstretch(self->sheet->surface, vertex->at, at + 2 * number);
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
    numbering self = {sheet, SPL_NEW(ctx, uint32_t, count), SPL_NEW(ctx, uint32_t, count), 0};
    uint32_t *triangles = spl_list_extend(ctx, &SPL_LIST_OF(uint32_t), 3 * sheet->faces.count);
    if (!self.merged || !self.numbers || !triangles) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        self.merged[i] = (uint32_t)i;
        self.numbers[i] = SPL_NO_VERTEX;
    }
    merge_across_borders(&self);
    *out = (spl_mesh){.variables = 2, .dimension = dimension, .triangles = triangles};
    out->triangle_count = list_triangles(&self, triangles);
    return list_vertices(ctx, &self, out);
}
