/* The pass over a text that comes before cJSON, which is slow and inexact on numbers and lets faults through. */
#ifndef API_JSON_SCAN_H
#define API_JSON_SCAN_H

#include "api/api.h"
#include "api/value.h"

typedef struct api_skeleton {
    api_bytes text;    /* valid JSON, with null in place of each leaf */
    api_value *leaves; /* numbers, arrays of them, literals and strings without escapes, linked in order */
} api_skeleton;

spl_status api_scan(spl_context *ctx, api_bytes text, int max_nesting, api_skeleton *out);

/* ---- Faults. Both record `malformed_json`, with the line and column of `at`. */

spl_status api_malformed(spl_context *ctx, api_bytes text, const char *at, const char *cause);

/* Something else was expected. Names the cause where it is one of the usual slips. */
spl_status api_unexpected(spl_context *ctx, api_bytes text, const char *at, const char *expected);

#endif
