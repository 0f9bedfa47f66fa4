/* A triangulation of a surface's charts while it is being refined. Charts share no vertices; where their borders meet
 * in space they are glued, and then always split together. */
#ifndef SPL_MESH_SHEET_H
#define SPL_MESH_SHEET_H

#include "mesh/metric.h"

#define SPL_NO_VERTEX UINT32_MAX

typedef struct spl_vertex {
    spl_uv at;
    spl_xyz point;  /* scaled; this and the next two are set by spl_sheet_evaluate */
    spl_xyz normal; /* zero where there is none */
    spl_xyz exact;  /* the point in the spline's units */
    spl_metric metric;
    uint32_t chart;
    uint32_t twin;   /* an earlier vertex whose point it takes, if that is near; or SPL_NO_VERTEX */
    uint32_t splits; /* of faces at it, once the borders are done */
    bool on_border, at_pole;
} spl_vertex;

/* The metric is singular there, and so must not count. */
static inline void spl_vertex_set_pole(spl_vertex *vertex) {
    vertex->at_pole = true;
    vertex->metric = (spl_metric){0, 0, 0};
}

/* Side k of a face runs from its corner k to the next, and has the number 4 · face + k. */
typedef uint32_t spl_side;

typedef enum spl_joint {
    SPL_OPEN,
    SPL_POLE, /* an open side that is one point in space */
    SPL_INNER,
    SPL_GLUED,   /* to a side that runs the other way */
    SPL_TWISTED, /* to one that runs the same way */
} spl_joint;

typedef struct spl_face {
    uint32_t corners[3]; /* counter-clockwise */
    spl_side opposite[3];
    uint8_t joints[3];
    bool changed; /* since it was last judged */
} spl_face;

typedef struct spl_sheet {
    const spl_surface *surface;
    const spl_tiles *tiles;
    spl_list vertices, faces;
    size_t evaluated; /* vertices */
    size_t repairs;   /* splits of faces that seemed singular */
    bool rounds_off;  /* the metric of new vertices */
    spl_list pending; /* of uint32_t: faces whose far side may be worth flipping */
    spl_list changed; /* of uint32_t: the faces that are */
} spl_sheet;

static inline spl_side spl_side_of(size_t face, int k) {
    return (spl_side)(4 * face) + (spl_side)(k % 3);
}

static inline spl_side spl_side_next(spl_side side) {
    return side % 4 == 2 ? side - 2 : side + 1;
}

static inline spl_side spl_side_previous(spl_side side) {
    return side % 4 == 0 ? side + 2 : side - 1;
}

static inline spl_face *spl_sheet_face(const spl_sheet *sheet, size_t face) {
    return (spl_face *)sheet->faces.items + face;
}

/* Marks a face as changed. The list must have room. */
static inline void spl_sheet_touch(spl_sheet *sheet, size_t face) {
    if (!spl_sheet_face(sheet, face)->changed) {
        spl_sheet_face(sheet, face)->changed = true;
        ((uint32_t *)sheet->changed.items)[sheet->changed.count++] = (uint32_t)face;
    }
}

static inline spl_vertex *spl_sheet_vertex(const spl_sheet *sheet, size_t vertex) {
    return (spl_vertex *)sheet->vertices.items + vertex;
}

static inline uint32_t spl_side_corner(const spl_sheet *sheet, spl_side side) {
    return spl_sheet_face(sheet, side / 4)->corners[side % 4];
}

static inline spl_vertex *spl_side_start(const spl_sheet *sheet, spl_side side) {
    return spl_sheet_vertex(sheet, spl_side_corner(sheet, side));
}

static inline spl_vertex *spl_side_end(const spl_sheet *sheet, spl_side side) {
    return spl_side_start(sheet, spl_side_next(side));
}

/* The corner of its face that is not on it. */
static inline spl_vertex *spl_side_apex(const spl_sheet *sheet, spl_side side) {
    return spl_side_start(sheet, spl_side_previous(side));
}

static inline spl_joint spl_side_joint(const spl_sheet *sheet, spl_side side) {
    return spl_sheet_face(sheet, side / 4)->joints[side % 4];
}

static inline spl_side spl_side_opposite(const spl_sheet *sheet, spl_side side) {
    return spl_sheet_face(sheet, side / 4)->opposite[side % 4];
}

static inline spl_metric spl_face_metric(const spl_sheet *sheet, size_t face) {
    spl_metric sum = {0, 0, 0};
    for (int k = 0; k < 3; k++) {
        sum = spl_metric_step(sum, 1, spl_side_start(sheet, spl_side_of(face, k))->metric);
    }
    return sum;
}

/* ---- sheet.c */

spl_sheet spl_sheet_empty(const spl_surface *surface, const spl_tiles *tiles);
void spl_sheet_free(spl_context *ctx, spl_sheet *sheet);

/* Adds a chart as a fan of triangles, with open borders. */
spl_status spl_sheet_add_chart(spl_context *ctx, spl_sheet *sheet, size_t chart);

/* For an open side or a pole, `facing` does not count. */
void spl_sheet_join(const spl_sheet *sheet, spl_side side, spl_side facing, spl_joint joint);

/* Both add a vertex, then flip the sides around it to keep the triangulation Delaunay's in the metric. */
spl_status spl_sheet_split_side(spl_context *ctx, spl_sheet *sheet, spl_side side, double share);
spl_status spl_sheet_split_face(spl_context *ctx, spl_sheet *sheet, size_t face, spl_uv at);

/* ---- The other steps, each in a file of its own */

/* Puts the new vertices on the surface itself. */
spl_status spl_sheet_evaluate(spl_context *ctx, spl_sheet *sheet);
spl_status spl_vertices_evaluate(spl_context *ctx, const spl_surface *surface, spl_vertex *vertices, size_t count);

/* Lays out the charts and glues their borders. */
spl_status spl_sheet_begin(spl_context *ctx, spl_sheet *sheet);

spl_status spl_sheet_refine(spl_context *ctx, spl_sheet *sheet);
spl_status spl_sheet_export(spl_context *ctx, const spl_sheet *sheet, int dimension, spl_mesh *out);

#endif
