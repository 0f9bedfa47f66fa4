/* What the simplex codec shares with `convert`. */
#ifndef API_SPLINES_SIMPLEX_H
#define API_SPLINES_SIMPLEX_H

#include "api/splines/splines.h"

/* Reads an object's `domain` or `knots` for a spline of known degree. Its `variables` are filled in if they are 0. */
spl_status api_read_simplex_basis(spl_context *ctx, const api_value *object, spl_simplex *spline);

#endif
