/* Valid knot clouds for a triangulation. */
#ifndef SPL_DMS_CLOUDS_H
#define SPL_DMS_CLOUDS_H

#include "dms/check.h"

/* `bare` has degree 0, so its knots are the vertices. `knots` has room for [vertex][degree + 1][2]. */
spl_status spl_place_clouds(spl_context *ctx, const spl_dms *bare, const spl_outline *outline, int degree,
                            double *knots);

#endif
