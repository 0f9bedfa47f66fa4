/* What the mesher knows of a surface, whatever its type.
 *
 * Charts are convex polygons that cover the domain, each free of creases and jumps. Pieces are the polynomial or
 * rational parts within them. Both parameters and points are scaled by powers of two, to a size of about 1, and points
 * are relative to an origin within the model. */
#ifndef SPL_MESH_SURFACE_H
#define SPL_MESH_SURFACE_H

#include "evaluate/sampler.h"
#include "mesh/model.h"
#include "mesh/polygon.h"
#include "spline/patch.h"

typedef struct spl_tiler spl_tiler;

typedef struct spl_surface {
    spl_sampler sampler;
    double origin[3];
    double scale;
    spl_uv stretch;                          /* of the parameters */
    double tolerance, rounding, weld, grain; /* scaled; see model.h */
    double angle;

    /* The rest is set by the function for the type. */
    size_t chart_count;
    const spl_polygon *charts;
    double approximation; /* how far the pieces may be from the surface, scaled */
    size_t part_count;
    double part_work;
    const void *data;

    /* Passes each piece of one part to spl_tile_piece. Several threads call it at once. */
    spl_status (*tile_part)(spl_context *ctx, const struct spl_surface *surface, size_t part, spl_tiler *tiler);
} spl_surface;

static inline spl_uv spl_surface_stretch(const spl_surface *surface, spl_uv at) {
    return (spl_uv){at.u * surface->stretch.u, at.v * surface->stretch.v};
}

/* How far rounding, in cutting polygons, may have moved a scaled parameter. */
static inline double spl_parameter_slack(spl_uv at) {
    return 1e-12 + 4e-15 * (fabs(at.u) + fabs(at.v));
}

static inline void spl_surface_unstretch(const spl_surface *surface, spl_uv at, double *out) {
    out[0] = at.u / surface->stretch.u;
    out[1] = at.v / surface->stretch.v;
}

spl_status spl_surface_of_tensor(spl_context *ctx, const spl_tensor *spline, spl_surface *surface);
spl_status spl_surface_of_simplex(spl_context *ctx, const spl_simplex *spline, spl_surface *surface);
spl_status spl_surface_of_slice(spl_context *ctx, const spl_slice *spline, spl_surface *surface);
spl_status spl_surface_of_dms(spl_context *ctx, const spl_dms *spline, spl_surface *surface);

/* Where a chart's corner lies on another's side, that one gets a corner too, so that the two can be glued. */
spl_status spl_surface_match_corners(spl_context *ctx, spl_surface *surface);

/* Takes (s, t) to the surface's scaled parameters base + s · along[0] + t · along[1], without mirroring. */
typedef struct spl_placement {
    spl_uv base, along[2];
} spl_placement;

static inline spl_uv spl_place(const spl_placement *placement, spl_uv at) {
    return (spl_uv){placement->base.u + at.u * placement->along[0].u + at.v * placement->along[1].u,
                    placement->base.v + at.u * placement->along[0].v + at.v * placement->along[1].v};
}

/* The placement that takes (0, 0), (1, 0) and (0, 1) to three corners. */
static inline spl_placement spl_placement_onto(spl_uv a, spl_uv b, spl_uv c) {
    return (spl_placement){a, {uv_minus(b, a), uv_minus(c, a)}};
}

typedef struct spl_piece {
    spl_patch patch;     /* relative to the origin but not scaled, and free to be changed */
    spl_polygon outline; /* in the patch's parameters; without corners, its whole box */
    spl_placement placement;
    size_t chart;
} spl_piece;

spl_status spl_tile_piece(spl_context *ctx, spl_tiler *tiler, spl_piece *piece);

#endif
