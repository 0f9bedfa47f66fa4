/* The piece of a surface that is known to be one polynomial over a polygon, from its values alone. */
#ifndef SPL_MESH_INTERPOLANT_H
#define SPL_MESH_INTERPOLANT_H

#include "mesh/surface.h"

/* For a total degree of at most SPL_MAX_DMS_DEGREE. Allocates the piece's arrays, and leaves its chart alone. */
spl_status spl_piece_interpolate(spl_context *ctx, const spl_surface *surface, spl_polygon polygon, int degree,
                                 spl_piece *out);

/* About how many times larger than the values' rounding the piece's error may be. */
static inline double spl_interpolation_growth(int degree) {
    return pow(4, degree);
}

#endif
