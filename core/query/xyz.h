/* Points and vectors in space, passed by value. */
#ifndef SPL_QUERY_XYZ_H
#define SPL_QUERY_XYZ_H

#include "query/interval.h"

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

/* The part of `a` that is perpendicular to a unit vector. */
static inline spl_xyz xyz_across(spl_xyz a, spl_xyz unit) {
    return xyz_step(a, -xyz_dot(a, unit), unit);
}

static inline spl_xyz xyz_lesser(spl_xyz a, spl_xyz b) {
    return (spl_xyz){spl_lesser(a.x, b.x), spl_lesser(a.y, b.y), spl_lesser(a.z, b.z)};
}

static inline spl_xyz xyz_greater(spl_xyz a, spl_xyz b) {
    return (spl_xyz){spl_greater(a.x, b.x), spl_greater(a.y, b.y), spl_greater(a.z, b.z)};
}

static inline double xyz_segment_distance(spl_xyz point, spl_xyz from, spl_xyz to) {
    spl_xyz chord = xyz_minus(to, from), offset = xyz_minus(point, from);
    double squared = xyz_dot(chord, chord);
    double share = squared > 0 ? spl_clamp(xyz_dot(offset, chord) / squared, (spl_interval){0, 1}) : 0;
    return xyz_length(xyz_step(offset, -share, chord));
}

#endif
