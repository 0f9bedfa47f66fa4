/* Convex polygons of the parameter plane, counter-clockwise. */
#ifndef SPL_MESH_POLYGON_H
#define SPL_MESH_POLYGON_H

#include "mesh/vectors.h"
#include "runtime/list.h"

enum {
    SPL_MAX_SIDES = 64, /* a slice has at most two sides for each axis, and clipping adds seven */
};

typedef struct spl_polygon {
    const spl_uv *corners;
    size_t count;
} spl_polygon;

/* The part where a linear function, given at the corners, is positive, in `room` for SPL_MAX_SIDES; or the polygon
 * itself, if that is all of it. A part without area has no corners. */
static inline spl_polygon spl_polygon_cut(spl_polygon polygon, const double *sides, spl_uv *room) {
    double least = 0, most = 0;
    for (size_t i = 0; i < polygon.count; i++) {
        least = spl_lesser(least, sides[i]);
        most = spl_greater(most, sides[i]);
    }
    if (least == 0 || most == 0) {
        return (spl_polygon){polygon.corners, most > 0 ? polygon.count : 0};
    }
    size_t count = 0;
    for (size_t last = polygon.count - 1, i = 0; i < polygon.count && count + 2 <= SPL_MAX_SIDES; last = i++) {
        if ((sides[last] < 0 && sides[i] > 0) || (sides[last] > 0 && sides[i] < 0)) {
            room[count++] =
                uv_between(polygon.corners[last], polygon.corners[i], sides[last] / (sides[last] - sides[i]));
        }
        if (sides[i] >= 0) {
            room[count++] = polygon.corners[i];
        }
    }
    return (spl_polygon){room, count};
}

typedef struct spl_clipping_room {
    spl_uv corners[2][SPL_MAX_SIDES];
} spl_clipping_room;

/* The part inside `window`. */
static inline spl_polygon spl_polygon_intersect(spl_polygon polygon, spl_polygon window, spl_clipping_room *room) {
    for (size_t last = window.count - 1, i = 0; i < window.count && polygon.count > 0; last = i++) {
        double sides[SPL_MAX_SIDES];
        for (size_t k = 0; k < polygon.count; k++) {
            sides[k] = uv_turn(window.corners[last], window.corners[i], polygon.corners[k]);
        }
        polygon = spl_polygon_cut(polygon, sides, room->corners[polygon.corners == room->corners[0]]);
    }
    return polygon;
}

static inline spl_polygon spl_polygon_of_box(spl_uv low, spl_uv high, spl_uv *room) {
    room[0] = low;
    room[1] = (spl_uv){high.u, low.v};
    room[2] = high;
    room[3] = (spl_uv){low.u, high.v};
    return (spl_polygon){room, 4};
}

/* The mean of the corners. */
static inline spl_uv spl_polygon_middle(spl_polygon polygon) {
    spl_uv middle = polygon.corners[0];
    for (size_t i = 1; i < polygon.count; i++) {
        middle = uv_between(middle, polygon.corners[i], 1 / (double)(i + 1));
    }
    return middle;
}

static inline double spl_polygon_area(spl_polygon polygon) {
    double twice = 0;
    for (size_t i = 2; i < polygon.count; i++) {
        twice += uv_turn(polygon.corners[0], polygon.corners[i - 1], polygon.corners[i]);
    }
    return twice / 2;
}

/* Appends to a list of spl_polygon, with a copy of the corners. */
static inline spl_status spl_polygon_keep(spl_context *ctx, spl_polygon polygon, spl_list *list) {
    polygon.corners = spl_duplicate(ctx, polygon.corners, polygon.count, sizeof *polygon.corners);
    return polygon.corners ? spl_list_append(ctx, list, &polygon, 1) : spl_failure(ctx);
}

#endif
