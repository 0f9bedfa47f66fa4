/* Tensor product slices, after Pfeifle, Bartels and Goldman: a spline with some axes bound to the others. */
#ifndef SPLINED_SLICE_H
#define SPLINED_SLICE_H

/* A bounded convex region of the free axes. */
typedef struct spl_polytope {
    int variables;
    size_t halfspace_count;
    const double *halfspaces; /* [halfspace_count][variables + 1]: a · u ≤ b as (a, b), with |a| = 1; none redundant */
    size_t vertex_count;      /* 0 for three or more variables */
    const double *vertices;   /* [vertex_count][variables]; counter-clockwise, with half-plane i from vertex i on */
    const spl_interval *box; /* the smallest around it */
} spl_polytope;

/* The spline spans the domain's box, but equals the slice only on the domain. */
typedef struct spl_slice_piece {
    spl_polytope domain;
    spl_tensor spline;
} spl_slice_piece;

/* Zero it, then set what you need. */
typedef struct spl_slice_options {
    bool pieces;      /* cut at every knot, even where one spline would do */
    bool extrapolate; /* take the free axes' whole box, and continue Bézier axes beyond their range */
    double tolerance; /* for `function` constraints, as in spl_compose */
} spl_slice_options;

typedef struct spl_slice_result {
    spl_polytope domain;
    spl_tensor spline; /* over the domain's box; set if there are no pieces */
    size_t piece_count;
    const spl_slice_piece *pieces; /* they tile the domain */
    const spl_tensor *boundary;    /* for two free axes: curve i runs evenly from vertex i to the next, over [0, 1] */
    bool approximated;
    double max_error;
} spl_slice_result;

/* Checks the constraints against a spline that has been checked. */
spl_status spl_slice_check(spl_context *ctx, const spl_slice *slice);

/* Where the free axes and those with constant or linear constraints lie in their ranges. A periodic axis, once bound,
 * has no ends. */
spl_status spl_slice_domain(spl_context *ctx, const spl_slice *slice, spl_polytope *out);

/* The slice as ordinary splines of its free axes. `options` may be NULL. */
spl_status spl_slice_expand(spl_context *ctx, const spl_slice *slice, const spl_slice_options *options,
                            spl_slice_result *out);

/* A slice of `spline` whose free axes are its first two, and whose domain is a polygon with this many sides. */
spl_status spl_slice_sides(spl_context *ctx, const spl_tensor *spline, int sides, spl_slice *out);

#endif
