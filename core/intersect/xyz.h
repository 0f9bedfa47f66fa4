/* Points and vectors in space, passed by value. */
#ifndef SPL_INTERSECT_XYZ_H
#define SPL_INTERSECT_XYZ_H

#include "query/interval.h"

#define SPL_WHOLE ((spl_interval){0, 1})

typedef struct xyz {
    double x, y, z;
} xyz;

static inline xyz xyz_load(const double *from) {
    return (xyz){from[0], from[1], from[2]};
}

static inline xyz xyz_minus(xyz a, xyz b) {
    return (xyz){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline xyz xyz_times(double factor, xyz a) {
    return (xyz){factor * a.x, factor * a.y, factor * a.z};
}

/* a + factor · b */
static inline xyz xyz_step(xyz a, double factor, xyz b) {
    return (xyz){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

static inline double xyz_dot(xyz a, xyz b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline xyz xyz_cross(xyz a, xyz b) {
    return (xyz){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double xyz_length(xyz a) {
    return sqrt(xyz_dot(a, a));
}

static inline double xyz_distance(xyz a, xyz b) {
    return xyz_length(xyz_minus(a, b));
}

/* Zero stays zero. */
static inline xyz xyz_unit(xyz a) {
    double length = xyz_length(a);
    return length > 0 ? xyz_times(1 / length, a) : a;
}

/* The part of `a` that is perpendicular to a unit vector. */
static inline xyz xyz_across(xyz a, xyz unit) {
    return xyz_step(a, -xyz_dot(a, unit), unit);
}

static inline xyz xyz_lesser(xyz a, xyz b) {
    return (xyz){spl_lesser(a.x, b.x), spl_lesser(a.y, b.y), spl_lesser(a.z, b.z)};
}

static inline xyz xyz_greater(xyz a, xyz b) {
    return (xyz){spl_greater(a.x, b.x), spl_greater(a.y, b.y), spl_greater(a.z, b.z)};
}

static inline double xyz_segment_distance(xyz point, xyz from, xyz to) {
    xyz chord = xyz_minus(to, from), offset = xyz_minus(point, from);
    double squared = xyz_dot(chord, chord);
    double share = squared > 0 ? spl_clamp(xyz_dot(offset, chord) / squared, SPL_WHOLE) : 0;
    return xyz_length(xyz_step(offset, -share, chord));
}

#endif
