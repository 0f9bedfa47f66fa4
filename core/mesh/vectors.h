/* Points of the parameter plane and of space, passed by value. */
#ifndef SPL_MESH_VECTORS_H
#define SPL_MESH_VECTORS_H

#include "query/xyz.h"

typedef struct spl_uv {
    double u, v;
} spl_uv;

static inline spl_uv uv_minus(spl_uv a, spl_uv b) {
    return (spl_uv){a.u - b.u, a.v - b.v};
}

/* A coordinate that the ends share stays exact. */
static inline spl_uv uv_between(spl_uv a, spl_uv b, double share) {
    return (spl_uv){a.u + share * (b.u - a.u), a.v + share * (b.v - a.v)};
}

static inline bool uv_equal(spl_uv a, spl_uv b) {
    return a.u == b.u && a.v == b.v;
}

static inline double uv_distance(spl_uv a, spl_uv b) {
    return sqrt((a.u - b.u) * (a.u - b.u) + (a.v - b.v) * (a.v - b.v));
}

/* Twice the area of a triangle, positive if it runs counter-clockwise. */
static inline double uv_turn(spl_uv a, spl_uv b, spl_uv c) {
    return (b.u - a.u) * (c.v - a.v) - (b.v - a.v) * (c.u - a.u);
}

#endif
