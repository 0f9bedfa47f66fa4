/* Lifting evenly nested arrays of numbers out of JSON text, into flat buffers. */
#ifndef API_JSON_LIFT_H
#define API_JSON_LIFT_H

#include "api/api.h"
#include "api/value.h"

/* A text holds at most one number more than commas, which sizes the buffer before anything is read. */
size_t api_count_commas(const char *text, const char *end);

/* Reads the array that starts `text` into `room`, which must have a place for each number in all of the text. `after`
 * becomes its end, or NULL if it is anything but finite numbers, nested evenly and no deeper than `max_rank`. */
spl_status api_lift_array(spl_context *ctx, api_bytes text, int max_rank, double *room, api_array *out,
                          const char **after);

/* The same for a long list of {"x": …, "y": …} points. */
spl_status api_lift_points(spl_context *ctx, api_bytes text, double *room, api_array *out, const char **after);

#endif
