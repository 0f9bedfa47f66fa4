/* Checks that triangles form a triangulation, and finds its border. */
#include "dms/check.h"

#include <string.h>

static spl_status check_coordinates(spl_context *ctx, const spl_dms *spline, const char *field) {
    size_t per_vertex = 2 * (size_t)(spline->degree + 1);
    for (size_t i = 0; i < spline->vertex_count * per_vertex; i++) {
        double size = fabs(spline->knots[i]);
        if (size != 0 && !(size >= SPL_LEAST_COORDINATE && size <= SPL_GREATEST_COORDINATE)) {
            return SPL_REFUSE(ctx, "out_of_range", SPL_TEXT("/%s/%zu", field, i / per_vertex),
                              "a coordinate must be zero, or from 1e-100 to 1e100 in size, not %s",
                              SPL_NUMBER(spline->knots[i]));
        }
    }
    return SPL_OK;
}

static spl_status check_triangle(spl_context *ctx, const spl_dms *spline, size_t triangle) {
    const uint32_t *corners = spline->triangles + 3 * triangle;
    for (int corner = 0; corner < 3; corner++) {
        if (corners[corner] >= spline->vertex_count) {
            return SPL_REFUSE(ctx, "out_of_range", SPL_TEXT("/triangles/%zu/%d", triangle, corner),
                              "there is no vertex %u; there are %zu", corners[corner], spline->vertex_count);
        }
    }
    if (spl_triangle_area(spline, triangle) == 0) {
        return SPL_REFUSE(ctx, "degenerate_triangle", SPL_TEXT("/triangles/%zu", triangle),
                          "triangle %zu has no area: its vertices %u, %u and %u lie on one line", triangle, corners[0],
                          corners[1], corners[2]);
    }
    return spl_spend(ctx, 50);
}

static spl_status refuse_overlap(spl_context *ctx, uint32_t a, uint32_t b) {
    return SPL_REFUSE(ctx, "triangles_overlap", SPL_TEXT("/triangles/%u", a > b ? a : b),
                      "triangle %u overlaps triangle %u", a > b ? a : b, a > b ? b : a);
}

/* One pass of a counting sort, by an edge's lower vertex or by its higher one. */
static spl_status sort_edges(spl_context *ctx, size_t vertex_count, bool by_lower, const spl_border_edge *in,
                             size_t count, spl_border_edge *out) {
    size_t *starts = SPL_NEW_ZEROED(ctx, size_t, vertex_count + 1);
    if (!starts) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        starts[((in[i].from < in[i].to) == by_lower ? in[i].from : in[i].to) + (size_t)1]++;
    }
    for (size_t v = 0; v < vertex_count; v++) {
        starts[v + 1] += starts[v];
    }
    for (size_t i = 0; i < count; i++) {
        out[starts[(in[i].from < in[i].to) == by_lower ? in[i].from : in[i].to]++] = in[i];
        if (spl_spend(ctx, 20)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* Every edge, with its triangle on its left. The copies of an edge are neighbours. */
static spl_status list_edges(spl_context *ctx, const spl_dms *spline, spl_border_edge *edges) {
    size_t count = 3 * spline->triangle_count;
    spl_mark mark = spl_take_mark(ctx);
    spl_border_edge *scratch = SPL_NEW(ctx, spl_border_edge, count);
    for (size_t t = 0; scratch && t < spline->triangle_count; t++) {
        const uint32_t *corners = spline->triangles + 3 * t;
        int step = spl_triangle_area(spline, t) > 0 ? 1 : 2;
        for (int c = 0; c < 3; c++) {
            edges[3 * t + c] = (spl_border_edge){corners[c], corners[(c + step) % 3], (uint32_t)t};
        }
    }
    if (!scratch || sort_edges(ctx, spline->vertex_count, false, edges, count, scratch) ||
        sort_edges(ctx, spline->vertex_count, true, scratch, count, edges)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

static spl_status find_border(spl_context *ctx, const spl_dms *spline, spl_outline *out) {
    size_t count = 3 * spline->triangle_count;
    spl_border_edge *edges = SPL_NEW(ctx, spl_border_edge, count);
    if (!edges || list_edges(ctx, spline, edges)) {
        return spl_failure(ctx);
    }
    out->edges = edges;
    for (size_t i = 0; i < count; i++) {
        spl_border_edge edge = edges[i];
        bool is_shared = i + 1 < count && edges[i + 1].from == edge.to && edges[i + 1].to == edge.from;
        for (size_t k = i + 1; k < count && k <= i + 2; k++) {
            for (size_t j = i; j < k; j++) {
                if (edges[j].from == edges[k].from && edges[j].to == edges[k].to) {
                    return refuse_overlap(ctx, edges[j].triangle, edges[k].triangle);
                }
            }
        }
        if (is_shared) {
            i++;
        } else {
            edges[out->edge_count++] = edge;
        }
    }
    return SPL_OK;
}

/* Whether the line from a to b has none of the points strictly on one side: its left for 1, its right for -1. */
static bool side_is_empty(const double *a, const double *b, double side, const double *points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (side * spl_area(a, b, points + 2 * i) > 0) {
            return false;
        }
    }
    return true;
}

/* Convex sets that do not overlap are parted by the line of an edge of one of them. */
static bool overlaps(const spl_dms *spline, uint32_t triangle, const double *points, size_t count) {
    double corners[6], inside = spl_triangle_area(spline, triangle) > 0 ? 1 : -1;
    for (int c = 0; c < 3; c++) {
        memcpy(corners + 2 * c, spl_cloud(spline, triangle, c), 2 * sizeof(double));
    }
    for (int c = 0; c < 3; c++) {
        if (side_is_empty(corners + 2 * c, corners + 2 * ((c + 1) % 3), inside, points, count)) {
            return false;
        }
    }
    for (const double *a = points; a < points + 2 * count; a += 2) {
        for (const double *b = points; b < points + 2 * count; b += 2) {
            if ((a[0] != b[0] || a[1] != b[1]) && side_is_empty(a, b, 1, corners, 3) &&
                side_is_empty(a, b, -1, points, count)) {
                return false;
            }
        }
    }
    return true;
}

static bool boxes_meet(const spl_rectangle *a, const spl_rectangle *b) {
    return a->low[0] <= b->high[0] && b->low[0] <= a->high[0] && a->low[1] <= b->high[1] && b->low[1] <= a->high[1];
}

spl_status spl_dms_find_overlap(spl_context *ctx, const spl_dms *spline, const spl_outline *outline,
                                const spl_hull *hull, uint32_t except, uint32_t *out) {
    spl_rectangle box = SPL_NO_RECTANGLE;
    spl_list near = SPL_LIST_OF(uint32_t);
    spl_rectangle_include(&box, hull->points, hull->searched);
    if (spl_index_gather(ctx, &outline->triangles, &box, &near)) {
        return spl_failure(ctx);
    }
    *out = SPL_NO_TRIANGLE;
    for (size_t i = 0; i < near.count; i++) {
        uint32_t triangle = ((const uint32_t *)near.items)[i];
        if (triangle < *out && triangle != except && boxes_meet(&box, &outline->boxes[triangle]) &&
            overlaps(spline, triangle, hull->points, hull->count)) {
            *out = triangle;
        }
        if (spl_spend(ctx, 100)) {
            return spl_failure(ctx);
        }
    }
    spl_list_free(ctx, &near);
    return SPL_OK;
}

/* A part of the domain that is covered twice ends at a border edge, and both of its triangles touch that edge. */
static spl_status check_overlaps(spl_context *ctx, const spl_dms *spline, const spl_outline *outline) {
    for (const spl_border_edge *edge = outline->edges; edge < outline->edges + outline->edge_count; edge++) {
        const uint32_t *corners = spline->triangles + 3 * (size_t)edge->triangle;
        uint32_t vertices[] = {edge->from, edge->to, corners[0] ^ corners[1] ^ corners[2] ^ edge->from ^ edge->to},
                 other = 0;
        spl_hull hull = {.count = 3, .searched = 2};
        for (int c = 0; c < 3; c++) {
            memcpy(hull.points + 2 * c, spline->knots + 2 * (size_t)(spline->degree + 1) * vertices[c],
                   2 * sizeof(double));
        }
        if (spl_dms_find_overlap(ctx, spline, outline, &hull, edge->triangle, &other)) {
            return spl_failure(ctx);
        }
        if (other != SPL_NO_TRIANGLE) {
            return refuse_overlap(ctx, edge->triangle, other);
        }
    }
    return SPL_OK;
}

spl_status spl_dms_outline(spl_context *ctx, const spl_dms *spline, const char *field, spl_outline *out) {
    size_t count = spline->triangle_count;
    *out = (spl_outline){0};
    if (count == 0 || count > INT32_MAX) {
        return SPL_REFUSE(ctx, "out_of_range", "/triangles", "there must be from 1 to %d triangles", INT32_MAX);
    }
    spl_rectangle *boxes = spl_admit(ctx, 0, 500 * (double)count) ? NULL : SPL_NEW(ctx, spl_rectangle, count);
    if (!boxes || check_coordinates(ctx, spline, field)) {
        return spl_failure(ctx);
    }
    for (size_t t = 0; t < count; t++) {
        if (check_triangle(ctx, spline, t)) {
            return spl_failure(ctx);
        }
        boxes[t] = spl_triangle_box(spline, t, 1);
    }
    out->boxes = boxes;
    if (find_border(ctx, spline, out) || spl_index_build(ctx, boxes, count, &out->triangles)) {
        return spl_failure(ctx);
    }
    return check_overlaps(ctx, spline, out);
}
