/* What the slice type and the slice operation share. */
#ifndef API_SPLINES_SLICE_H
#define API_SPLINES_SLICE_H

#include "api/splines/splines.h"

/* Reads the object's `constraints` for a slice whose spline is set, and checks them. */
spl_status api_read_constraints(spl_context *ctx, const api_value *object, spl_slice *slice);
void api_put_constraints(api_value *object, const spl_slice *slice);

#endif
