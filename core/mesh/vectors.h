/* Points of the parameter plane and of space, passed by value. */
#ifndef SPL_MESH_VECTORS_H
#define SPL_MESH_VECTORS_H

#include <math.h>
#include <stdbool.h>

/* Unlike fmin and fmax, these compile to one instruction. If either argument is NaN they return the second. */
static inline double spl_lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double spl_greater(double a, double b) {
    return a > b ? a : b;
}

static inline double spl_clamped(double value, double low, double high) {
    return spl_lesser(spl_greater(value, low), high);
}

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

typedef struct spl_xyz {
    double x, y, z;
} spl_xyz;

static inline spl_xyz xyz_load(const double *numbers) {
    return (spl_xyz){numbers[0], numbers[1], numbers[2]};
}

static inline void xyz_store(double *numbers, spl_xyz a) {
    numbers[0] = a.x;
    numbers[1] = a.y;
    numbers[2] = a.z;
}

static inline spl_xyz xyz_plus(spl_xyz a, spl_xyz b) {
    return (spl_xyz){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline spl_xyz xyz_minus(spl_xyz a, spl_xyz b) {
    return (spl_xyz){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline spl_xyz xyz_times(spl_xyz a, double factor) {
    return (spl_xyz){a.x * factor, a.y * factor, a.z * factor};
}

/* a + factor · b */
static inline spl_xyz xyz_step(spl_xyz a, double factor, spl_xyz b) {
    return xyz_plus(a, xyz_times(b, factor));
}

static inline spl_xyz xyz_between(spl_xyz a, spl_xyz b, double share) {
    return xyz_step(a, share, xyz_minus(b, a));
}

static inline double xyz_dot(spl_xyz a, spl_xyz b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline spl_xyz xyz_cross(spl_xyz a, spl_xyz b) {
    return (spl_xyz){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double xyz_length(spl_xyz a) {
    return sqrt(xyz_dot(a, a));
}

static inline double xyz_distance(spl_xyz a, spl_xyz b) {
    return xyz_length(xyz_minus(a, b));
}

static inline bool xyz_equal(spl_xyz a, spl_xyz b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline bool xyz_is_zero(spl_xyz a) {
    return a.x == 0 && a.y == 0 && a.z == 0;
}

/* Zero stays zero. */
static inline spl_xyz xyz_unit(spl_xyz a) {
    double length = xyz_length(a);
    return xyz_times(a, length > 0 ? 1 / length : 0);
}

/* The normal of a triangle, as long as twice its area. */
static inline spl_xyz xyz_area(spl_xyz a, spl_xyz b, spl_xyz c) {
    return xyz_cross(xyz_minus(b, a), xyz_minus(c, a));
}

/* Some unit vector at a right angle to a unit vector. */
static inline spl_xyz xyz_perpendicular(spl_xyz a) {
    return xyz_unit(xyz_cross(a, fabs(a.x) < 0.5 ? (spl_xyz){1, 0, 0} : (spl_xyz){0, 1, 0}));
}

#endif
