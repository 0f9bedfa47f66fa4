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
    spl_uv stretch;                /* of the parameters */
    double tolerance, weld, grain; /* scaled; see model.h */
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

static inline spl_uv spl_surface_stretch(const spl_surface *surface, const double *at) {
    return (spl_uv){at[0] * surface->stretch.u, at[1] * surface->stretch.v};
}

static inline void spl_surface_unstretch(const spl_surface *surface, spl_uv at, double *out) {
    out[0] = at.u / surface->stretch.u;
    out[1] = at.v / surface->stretch.v;
}

spl_status spl_surface_of_tensor(spl_context *ctx, const spl_tensor *spline, spl_surface *surface);
spl_status spl_surface_of_simplex(spl_context *ctx, const spl_simplex *spline, spl_surface *surface);
spl_status spl_surface_of_slice(spl_context *ctx, const spl_slice *spline, spl_surface *surface);
spl_status spl_surface_of_dms(spl_context *ctx, const spl_dms *spline, spl_surface *surface);

typedef struct spl_piece {
    spl_patch patch;       /* relative to the origin but not scaled, and free to be changed */
    spl_polygon outline;   /* in the patch's parameters; without corners, its whole box */
    spl_uv base, along[2]; /* the surface's parameters, scaled: base + s · along[0] + t · along[1], not mirrored */
    size_t chart;
} spl_piece;

/* A piece whose patch has the surface's own parameters. */
static inline void spl_piece_in_place(const spl_surface *surface, size_t chart, spl_piece *piece) {
    piece->outline = (spl_polygon){0};
    piece->base = (spl_uv){0, 0};
    piece->along[0] = (spl_uv){surface->stretch.u, 0};
    piece->along[1] = (spl_uv){0, surface->stretch.v};
    piece->chart = chart;
}

spl_status spl_tile_piece(spl_context *ctx, spl_tiler *tiler, spl_piece *piece);

#endif
