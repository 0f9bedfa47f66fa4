/* Splines to and from values. */
#ifndef API_SPLINES_SPLINES_H
#define API_SPLINES_SPLINES_H

#include "api/fields.h"

/* Sets of types. */
enum {
    API_TENSOR = 1 << SPL_TENSOR,
    API_SIMPLEX = 1 << SPL_SIMPLEX,
    API_DMS = 1 << SPL_DMS,
    API_SLICE = 1 << SPL_SLICE,
    API_ANY_TYPE = API_TENSOR | API_SIMPLEX | API_DMS | API_SLICE,
};

/* A spline of one of these types, in any form or format, checked. As in fields.h, NULL leaves `out` alone. */
spl_status api_read_spline(spl_context *ctx, const api_value *value, unsigned types, spl_spline *out);
spl_status api_read_tensor(spl_context *ctx, const api_value *value, spl_tensor *out);

/* The struct may be on the stack, but its arrays must be the context's. */
void api_put_spline(api_value *parent, const char *key, const spl_spline *spline);
void api_put_tensor(api_value *parent, const char *key, const spl_tensor *spline);

/* ---- One pair for each type, called by the functions above. A decoder checks the object's keys, `type` among them,
 * and the spline. An encoder adds every field but `type`. */

spl_status api_decode_tensor(spl_context *ctx, const api_value *object, spl_tensor *out);
spl_status api_decode_simplex(spl_context *ctx, const api_value *object, spl_simplex *out);
spl_status api_decode_dms(spl_context *ctx, const api_value *object, spl_dms *out);
spl_status api_decode_slice(spl_context *ctx, const api_value *object, spl_slice *out);

void api_encode_tensor(api_value *object, const spl_tensor *spline);
void api_encode_simplex(api_value *object, const spl_simplex *spline);
void api_encode_dms(api_value *object, const spl_dms *spline);
void api_encode_slice(api_value *object, const spl_slice *spline);

#endif
