/* Splitting and flipping, after Lawson, Software for C¹ Surface Interpolation (1977). */
#include "mesh/sheet.h"

/* A flip leaves each face at least this share of the two. */
#define LEAST_SHARE 1e-4

enum {
    FLIP_WORK = 200,
};

spl_sheet spl_sheet_empty(const spl_surface *surface, const spl_tiles *tiles) {
    return (spl_sheet){.surface = surface,
                       .tiles = tiles,
                       .vertices = SPL_LIST_OF(spl_vertex),
                       .faces = SPL_LIST_OF(spl_face),
                       .pending = SPL_LIST_OF(uint32_t),
                       .changed = SPL_LIST_OF(uint32_t)};
}

void spl_sheet_free(spl_context *ctx, spl_sheet *sheet) {
    spl_list_free(ctx, &sheet->vertices);
    spl_list_free(ctx, &sheet->faces);
    spl_list_free(ctx, &sheet->pending);
    spl_list_free(ctx, &sheet->changed);
}

/* Makes room for one split, after which the functions that add cannot fail. */
static spl_status reserve(spl_context *ctx, spl_sheet *sheet) {
    if (spl_list_reserve(ctx, &sheet->vertices, 2) || spl_list_reserve(ctx, &sheet->faces, 2) ||
        spl_list_reserve(ctx, &sheet->pending, 4) || spl_list_reserve(ctx, &sheet->changed, 4)) {
        return spl_failure(ctx);
    }
    return SPL_OK;
}

static uint32_t add_vertex(spl_sheet *sheet, uint32_t chart, spl_uv at, bool on_border) {
    spl_metric metric = spl_metric_at(sheet->surface, spl_tiles_find(sheet->tiles, chart, at), at);
    if (sheet->rounds_off) {
        metric = spl_metric_rounder(metric, sheet->surface->charts[chart]);
    }
    *spl_sheet_vertex(sheet, sheet->vertices.count) =
        (spl_vertex){.at = at, .metric = metric, .chart = chart, .twin = SPL_NO_VERTEX, .on_border = on_border};
    return (uint32_t)sheet->vertices.count++;
}

static size_t add_face(spl_sheet *sheet, uint32_t a, uint32_t b, uint32_t c) {
    *spl_sheet_face(sheet, sheet->faces.count) =
        (spl_face){.corners = {a, b, c}, .joints = {SPL_OPEN, SPL_OPEN, SPL_OPEN}};
    spl_sheet_touch(sheet, sheet->faces.count);
    return sheet->faces.count++;
}

static void set_corner(spl_sheet *sheet, spl_side side, uint32_t vertex) {
    spl_sheet_face(sheet, side / 4)->corners[side % 4] = vertex;
    spl_sheet_touch(sheet, side / 4);
}

static void point_at(const spl_sheet *sheet, spl_side from, spl_side to, spl_joint joint) {
    spl_face *face = spl_sheet_face(sheet, from / 4);
    face->opposite[from % 4] = to;
    face->joints[from % 4] = (uint8_t)joint;
}

void spl_sheet_join(const spl_sheet *sheet, spl_side side, spl_side facing, spl_joint joint) {
    point_at(sheet, side, facing, joint);
    if (joint >= SPL_INNER) {
        point_at(sheet, facing, side, joint);
    }
}

/* Side `to` takes over the neighbour of `from`. */
static void move_side(const spl_sheet *sheet, spl_side from, spl_side to) {
    spl_sheet_join(sheet, to, spl_side_opposite(sheet, from), spl_side_joint(sheet, from));
}

/* Whether a fan from the first corner would have a triangle without area. */
static bool has_flat_corner(spl_polygon polygon) {
    double least = INFINITY;
    for (size_t i = 2; i < polygon.count; i++) {
        least = spl_lesser(least, uv_turn(polygon.corners[0], polygon.corners[i - 1], polygon.corners[i]));
    }
    return least < 1e-3 * spl_polygon_area(polygon);
}

spl_status spl_sheet_add_chart(spl_context *ctx, spl_sheet *sheet, size_t chart) {
    spl_polygon polygon = sheet->surface->charts[chart];
    if (spl_list_reserve(ctx, &sheet->vertices, polygon.count + 1) ||
        spl_list_reserve(ctx, &sheet->faces, polygon.count) || spl_list_reserve(ctx, &sheet->changed, polygon.count)) {
        return spl_failure(ctx);
    }
    bool from_middle = has_flat_corner(polygon);
    uint32_t hub = (uint32_t)sheet->vertices.count;
    size_t first_face = sheet->faces.count;
    if (from_middle) {
        add_vertex(sheet, (uint32_t)chart, spl_polygon_middle(polygon), false);
    }
    for (size_t i = 0; i < polygon.count; i++) {
        uint32_t vertex = add_vertex(sheet, (uint32_t)chart, polygon.corners[i], true);
        if (vertex >= hub + 2) {
            add_face(sheet, hub, vertex - 1, vertex);
        }
    }
    if (from_middle) {
        size_t last = add_face(sheet, hub, (uint32_t)sheet->vertices.count - 1, hub + 1);
        spl_sheet_join(sheet, spl_side_of(first_face, 0), spl_side_of(last, 2), SPL_INNER);
    }
    for (size_t face = first_face + 1; face < sheet->faces.count; face++) {
        spl_sheet_join(sheet, spl_side_of(face, 0), spl_side_of(face - 1, 2), SPL_INNER);
    }
    return spl_spend(ctx, FLIP_WORK * (double)polygon.count);
}

/* ---- Flipping */

static void add_pending(spl_sheet *sheet, size_t face) {
    ((uint32_t *)sheet->pending.items)[sheet->pending.count++] = (uint32_t)face;
}

/* Delaunay's test: whether the two angles that face the side add up to more than a straight one. */
static bool prefers_flip(const spl_sheet *sheet, spl_side side) {
    const spl_vertex *far = spl_side_apex(sheet, spl_side_opposite(sheet, side));
    spl_uv a = spl_side_start(sheet, side)->at, b = spl_side_end(sheet, side)->at;
    spl_uv c = spl_side_apex(sheet, side)->at, d = far->at;
    double near_area = uv_turn(a, b, c), far_area = uv_turn(b, a, d);
    if (!(spl_lesser(uv_turn(c, a, d), uv_turn(d, b, c)) > LEAST_SHARE * (near_area + far_area))) {
        return false;
    }
    spl_metric metric = spl_metric_step(spl_face_metric(sheet, side / 4), 1, far->metric);
    /* Sides toward a pole, or from rim to rim of a cone, must follow the parameter lines, or they would spiral. */
    const spl_vertex *corners[4] = {far, spl_side_start(sheet, side), spl_side_end(sheet, side),
                                    spl_side_apex(sheet, side)};
    bool at_pole = false, on_borders = true;
    for (int k = 0; k < 4; k++) {
        at_pole |= corners[k]->at_pole;
        on_borders &= corners[k]->on_border;
    }
    if (at_pole || on_borders) {
        metric.uv = 0;
    }
    return spl_metric_dot(metric, uv_minus(a, c), uv_minus(b, c)) * far_area +
               spl_metric_dot(metric, uv_minus(a, d), uv_minus(b, d)) * near_area <
           0;
}

static void flip(spl_sheet *sheet, spl_side side) {
    spl_side other = spl_side_opposite(sheet, side), next = spl_side_next(side), other_next = spl_side_next(other);
    set_corner(sheet, next, spl_side_corner(sheet, spl_side_previous(other)));
    set_corner(sheet, other_next, spl_side_corner(sheet, spl_side_previous(side)));
    move_side(sheet, other_next, side);
    move_side(sheet, next, other);
    spl_sheet_join(sheet, next, other_next, SPL_INNER);
}

/* Only sides that face a new vertex are flipped. Each flip gives it one more neighbour, so flipping ends. */
static spl_status settle(spl_context *ctx, spl_sheet *sheet, uint32_t first_new) {
    while (sheet->pending.count > 0) {
        size_t face = ((const uint32_t *)sheet->pending.items)[--sheet->pending.count];
        const uint32_t *corners = spl_sheet_face(sheet, face)->corners;
        spl_side side = spl_side_of(face, corners[0] >= first_new ? 1 : corners[1] >= first_new ? 2 : 0);
        spl_side other = spl_side_opposite(sheet, side);
        if (spl_side_joint(sheet, side) != SPL_INNER || spl_side_corner(sheet, side) >= first_new ||
            spl_side_corner(sheet, other) >= first_new ||
            spl_side_corner(sheet, spl_side_previous(other)) >= first_new || !prefers_flip(sheet, side)) {
            continue;
        }
        if (spl_list_reserve(ctx, &sheet->pending, 2) || spl_list_reserve(ctx, &sheet->changed, 2) ||
            spl_spend(ctx, FLIP_WORK)) {
            return spl_failure(ctx);
        }
        flip(sheet, side);
        add_pending(sheet, face);
        add_pending(sheet, other / 4);
    }
    return spl_spend(ctx, 8 * FLIP_WORK);
}

/* ---- Splitting */

/* The side becomes its own first half. Returns the second, which is still open. */
static spl_side halve_face(spl_sheet *sheet, spl_side side, uint32_t vertex) {
    spl_side next = spl_side_next(side);
    size_t face = add_face(sheet, vertex, spl_side_corner(sheet, next), spl_side_corner(sheet, spl_side_next(next)));
    set_corner(sheet, next, vertex);
    move_side(sheet, next, spl_side_of(face, 1));
    spl_sheet_join(sheet, next, spl_side_of(face, 2), SPL_INNER);
    add_pending(sheet, side / 4);
    add_pending(sheet, face);
    return spl_side_of(face, 0);
}

static spl_status add_vertex_on(spl_context *ctx, spl_sheet *sheet, spl_side side, double share) {
    const spl_vertex *start = spl_side_start(sheet, side), *end = spl_side_end(sheet, side);
    spl_uv at = uv_between(start->at, end->at, share);
    if (uv_equal(at, start->at) || uv_equal(at, end->at)) {
        return spl_refuse_resolution(ctx);
    }
    bool on_border = spl_side_joint(sheet, side) != SPL_INNER;
    spl_vertex *vertex = spl_sheet_vertex(sheet, add_vertex(sheet, start->chart, at, on_border));
    if (spl_side_joint(sheet, side) == SPL_POLE) {
        vertex->twin = spl_side_corner(sheet, side);
        spl_vertex_set_pole(vertex);
    }
    return SPL_OK;
}

spl_status spl_sheet_split_side(spl_context *ctx, spl_sheet *sheet, spl_side side, double share) {
    spl_joint joint = spl_side_joint(sheet, side);
    uint32_t vertex = (uint32_t)sheet->vertices.count, twin = vertex;
    if (reserve(ctx, sheet) || add_vertex_on(ctx, sheet, side, share)) {
        return spl_failure(ctx);
    }
    if (joint == SPL_GLUED || joint == SPL_TWISTED) {
        if (add_vertex_on(ctx, sheet, spl_side_opposite(sheet, side), joint == SPL_GLUED ? 1 - share : share)) {
            return spl_failure(ctx);
        }
        spl_sheet_vertex(sheet, ++twin)->twin = vertex;
    }
    spl_side second = halve_face(sheet, side, vertex);
    if (joint < SPL_INNER) {
        spl_sheet_join(sheet, second, 0, joint);
    } else {
        /* Sides of one face may be glued to each other, so either halving can move the other side. */
        spl_side other = spl_side_opposite(sheet, side), other_second = halve_face(sheet, other, twin);
        spl_side first = spl_side_opposite(sheet, other);
        spl_sheet_join(sheet, first, joint == SPL_TWISTED ? other : other_second, joint);
        spl_sheet_join(sheet, second, joint == SPL_TWISTED ? other_second : other, joint);
    }
    return settle(ctx, sheet, vertex);
}

spl_status spl_sheet_split_face(spl_context *ctx, spl_sheet *sheet, size_t face, spl_uv at) {
    if (reserve(ctx, sheet)) {
        return spl_failure(ctx);
    }
    const uint32_t *corners = spl_sheet_face(sheet, face)->corners;
    uint32_t vertex = add_vertex(sheet, spl_sheet_vertex(sheet, corners[0])->chart, at, false);
    size_t faces[3] = {face};
    for (int k = 1; k < 3; k++) {
        faces[k] = add_face(sheet, corners[k], corners[(k + 1) % 3], vertex);
        move_side(sheet, spl_side_of(face, k), spl_side_of(faces[k], 0));
    }
    set_corner(sheet, spl_side_of(face, 2), vertex);
    for (int k = 0; k < 3; k++) {
        spl_sheet_join(sheet, spl_side_of(faces[k], 1), spl_side_of(faces[(k + 1) % 3], 2), SPL_INNER);
        add_pending(sheet, faces[k]);
    }
    return settle(ctx, sheet, vertex);
}
