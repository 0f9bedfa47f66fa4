/* JSON text to and from values. */
#ifndef API_JSON_JSON_H
#define API_JSON_JSON_H

#include "api/api.h"
#include "api/value.h"

/* The UTF-8 text of a body that may be gzipped, in UTF-16 or UTF-32, or start with a byte-order mark. */
spl_status api_body_text(spl_context *ctx, api_bytes body, size_t max_size, api_bytes *out);

/* Strict JSON, without repeated keys or numbers that no double holds. The tree keeps nothing of the text. */
spl_status api_parse(spl_context *ctx, api_bytes text, int max_nesting, const api_value **out);

/* [0,5, 1,25] is JSON too, but not what was meant. Adds that to the recorded error if the text looks like it. */
void api_suspect_decimal_commas(spl_context *ctx, api_bytes text);

/* One line of text in parts, the same for any number of threads. A number that is not finite is an error. */
spl_status api_print(spl_context *ctx, const api_value *value, api_encoding encoding, const api_bytes **parts,
                     size_t *part_count);

/* Writes any bytes as a JSON string, cut short if it would pass `end`, and returns its end. */
char *api_print_string(char *out, const char *end, const char *string);

/* The length of the UTF-8 character at `text`, or 0 if that is not one. */
size_t api_utf8_length(const char *text, const char *end);

#endif
