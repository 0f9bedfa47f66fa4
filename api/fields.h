/* Reading a request's fields, with errors that point at them.
 *
 * Check an object's keys first. After that a NULL value is an absent optional field: every api_read_… function then
 * succeeds and leaves `out` alone, so set defaults beforehand. Lists of names are separated by spaces. Whatever reads
 * numbers in a list also reads packed arrays, and all numbers are finite. */
#ifndef API_FIELDS_H
#define API_FIELDS_H

#include "api/value.h"

/* ---- Failing */

/* Refuses a value that is not NULL: API_REFUSE(ctx, "out_of_range", value, "%d is too many", count). */
#define API_REFUSE(ctx, code, value, ...) SPL_REFUSE(ctx, code, api_pointer(value).text, __VA_ARGS__)

/* For an error that the core has recorded about `value` alone: puts the value's pointer in front. */
static inline spl_status api_blame(spl_context *ctx, const api_value *value) {
    spl_prefix_error(ctx, api_pointer(value).text);
    return spl_failure(ctx);
}

/* `wanted` continues "expected ", as in "a list". */
spl_status api_refuse_type(spl_context *ctx, const api_value *value, const char *wanted);

/* ---- Objects */

/* For objects that may hold anything else: refuses a missing key. */
spl_status api_require_keys(spl_context *ctx, const api_value *object, const char *required);

/* Refuses anything but an object, unknown keys and missing ones. The root also knows `encoding` and `timeout_ms`. */
spl_status api_check_keys(spl_context *ctx, const api_value *object, const char *required, const char *optional);

/* Exactly one of the keys is present; `which` is its position among them. */
spl_status api_one_of(spl_context *ctx, const api_value *object, const char *keys, int *which);

/* ---- Single values */

spl_status api_read_bool(spl_context *ctx, const api_value *value, bool *out);
spl_status api_read_number(spl_context *ctx, const api_value *value, double *out);
spl_status api_read_positive(spl_context *ctx, const api_value *value, double *out);
spl_status api_read_int(spl_context *ctx, const api_value *value, int least, int most, int *out);
spl_status api_read_size(spl_context *ctx, const api_value *value, size_t least, size_t *out); /* up to 2^53 */
spl_status api_read_string(spl_context *ctx, const api_value *value, const char **out);

/* A string that is one of the names; `out` is its position among them. */
spl_status api_read_choice(spl_context *ctx, const api_value *value, const char *names, int *out);

/* ---- Lists and arrays */

typedef struct api_list {
    const api_value *items;
    size_t count;
} api_list;

/* Any JSON array, item by item. An item is a number if its kind is API_NUMBER. */
spl_status api_read_list(spl_context *ctx, const api_value *value, api_list *out);

/* Numbers nested evenly to any depth; a bare number has rank 0. {"x", "y", "z"} stands for a list of coordinates. */
spl_status api_read_array(spl_context *ctx, const api_value *value, api_array *out);

/* The same, where points may also have a "w" after "x", "y" and "z". */
spl_status api_read_weighted_array(spl_context *ctx, const api_value *value, api_array *out);

/* The pointer to number `index` of an array that was read from `value`. */
spl_text api_number_pointer(const api_value *value, const api_array *array, size_t index);

/* For messages: "[4, 3]", with n for API_ANY. */
spl_text api_shape_text(int rank, const size_t *shape);

#define API_ANY SIZE_MAX

/* An array of this rank and shape. Sizes given as API_ANY are filled in. */
spl_status api_read_shaped(spl_context *ctx, const api_value *value, int rank, size_t *shape, const double **out);

/* The same for whole numbers below `bound`. */
spl_status api_read_indices(spl_context *ctx, const api_value *value, int rank, size_t *shape, size_t bound,
                            const uint32_t **out);

/* One flat list of any length, or a bare number. */
spl_status api_read_numbers(spl_context *ctx, const api_value *value, spl_numbers *out);

/* Exactly `count` numbers, copied to `out`. One may be bare. */
spl_status api_read_vector(spl_context *ctx, const api_value *value, size_t count, double *out);

typedef struct api_points {
    const double *values; /* [count][dimension] */
    size_t count;
    int dimension;
} api_points;

/* A list of points or parameters of this dimension, or of any if it is 0. Bare numbers are points of dimension 1. */
spl_status api_read_points(spl_context *ctx, const api_value *value, int dimension, api_points *out);

/* ---- One entry per axis. For a single axis the outer list may be left out. */

spl_status api_read_per_axis(spl_context *ctx, const api_value *value, int axes, api_list *out);
spl_status api_read_axis_ints(spl_context *ctx, const api_value *value, int axes, int least, int most, int *out);
spl_status api_read_axis_numbers(spl_context *ctx, const api_value *value, int axes, spl_numbers *out);

#endif
