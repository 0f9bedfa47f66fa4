/* Where tensor curves and surfaces meet, and the level curves of a surface. Points have one to three coordinates. */
#ifndef SPLINED_INTERSECT_H
#define SPLINED_INTERSECT_H

/* Its vertices lie on the true curve, to rounding. One on a seam comes twice, once with each side's parameters. A
 * closed polyline starts elsewhere, and does not repeat its first vertex. */
typedef struct spl_polyline {
    bool closed;
    size_t count;
    const double *at[2];  /* [count][axes], on the first spline and, for an intersection, on the second */
    const double *points; /* [count][dimension] */
} spl_polyline;

typedef struct spl_contour_level {
    size_t count;
    const spl_polyline *curves; /* the higher side is on their left; a lone point is a curve of one vertex */
    bool flat;                  /* a part of the surface lies at this level, and its outline is among the curves */
} spl_contour_level;

/* The curves on which normal · point = level; `out` has room for one entry per level. `normal` has the surface's
 * dimension and any length, and may be NULL for a scalar. Polylines stray by `tolerance` at most: with 0, by 1e-3 of
 * the surface's size. */
spl_status spl_contour(spl_context *ctx, const spl_tensor *surface, const double *normal, spl_numbers levels,
                       double tolerance, spl_contour_level *out);

/* Zero it, then set what you need. */
typedef struct spl_intersect_options {
    double tolerance; /* how far polylines may stray; by default 1e-3 of the smaller spline's size */
    double gap;       /* how near counts as touching; by default 1e-9 of the larger spline's size */
} spl_intersect_options;

typedef struct spl_hit {
    double at[2][2]; /* on a and on b */
    double point[3];
} spl_hit;

typedef struct spl_intersection {
    size_t hit_count;
    const spl_hit *hits; /* crossings and touches, ordered by a's parameters */
    size_t curve_count;
    const spl_polyline *curves; /* overlaps run as a does, and crossings of surfaces along normal a × normal b */
} spl_intersection;

/* Each of `a` and `b` is a curve or a surface; two surfaces must be in space. Surfaces that share an area are refused
 * with "coincident_surfaces". `options` may be NULL. */
spl_status spl_intersect(spl_context *ctx, const spl_tensor *a, const spl_tensor *b,
                         const spl_intersect_options *options, spl_intersection *out);

#endif
