/* Reading packed arrays: {"dtype": "float64", "shape": [4, 3], "base64": "…"}. */
#ifndef API_PACKED_H
#define API_PACKED_H

#include "api/value.h"

/* Whether the value is meant as one. */
bool api_is_packed(const api_value *value);

spl_status api_unpack(spl_context *ctx, const api_value *object, api_array *out);

#endif
