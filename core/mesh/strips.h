/* Where a tensor surface may have a crease or a jump, or has no area, as its control net tells. */
#ifndef SPL_MESH_STRIPS_H
#define SPL_MESH_STRIPS_H

#include "mesh/surface.h"
#include "spline/cells.h"

#define SPL_NO_STRIP SIZE_MAX

/* Runs of spans along one axis, within which the surface is smooth and moves at a fairly even speed. */
typedef struct spl_strips {
    size_t count;
    spl_interval *ranges;
    size_t *of_span; /* SPL_NO_STRIP for a span that has no area */
} spl_strips;

spl_status spl_strips_find(spl_context *ctx, const spl_surface *surface, const spl_cells *cells, int axis,
                           spl_strips *out);

/* Lowers the surface's tolerance to a share of its girth if it is a tube, so that the mesh is one too. */
spl_status spl_surface_fit_tube(spl_context *ctx, const spl_cells *cells, spl_surface *surface);

#endif
