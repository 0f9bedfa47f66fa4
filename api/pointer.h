/* Following JSON Pointers (RFC 6901) through values. */
#ifndef API_POINTER_H
#define API_POINTER_H

#include "api/value.h"

/* Moves `value` down by the pointer's first step and returns the rest of the pointer, or NULL if there is no such
 * part. An item of an array is made in `room`, whose parent is not kept. */
const char *api_follow_step(const api_value **value, const char *pointer, api_value *room);

/* The same for the whole pointer; NULL if it leads nowhere. */
const api_value *api_follow(const api_value *value, const char *pointer, api_value *room);

/* The core points at a field as if the request were in its fullest form. This makes the recorded error point at what
 * was typed: the outer list of a single axis may be left out, and nothing is inside a packed array. */
void api_point_as_typed(spl_context *ctx, const api_value *request);

#endif
