/* What the operations of the algebra share in reading their splines. */
#ifndef API_SPLINES_OPERANDS_H
#define API_SPLINES_OPERANDS_H

#include "api/splines/splines.h"

typedef struct api_pair {
    spl_spline a, b;
    spl_domain_rule domain;
} api_pair;

/* The fields `a`, `b` and `domain`: two tensors or two simplices. */
spl_status api_read_pair(spl_context *ctx, const api_value *request, api_pair *out);

/* The spline itself, or the one that a slice cuts. */
const spl_tensor *api_tensor_of(const spl_spline *spline);

/* Puts `tensor` in the place of that one: a slice keeps its constraints. */
void api_put_with_tensor(api_value *parent, const char *key, const spl_spline *spline, const spl_tensor *tensor);

#endif
