/* The parts of a tensor spline, for our own form and other tools'. Errors point at the value that a part came from. */
#ifndef API_SPLINES_PARTS_H
#define API_SPLINES_PARTS_H

#include "api/fields.h"

spl_status api_read_degree(spl_context *ctx, const api_value *value, int *out);

/* Sets the number of axes and their degrees. A single degree serves every list in `knots`, which may be NULL. */
spl_status api_read_degrees(spl_context *ctx, const api_value *value, const api_value *knots, spl_tensor *spline);

/* Per axis, its entry or NULL. */
spl_status api_read_axis_entries(spl_context *ctx, const api_value *value, int axes, const api_value **entries);

typedef struct api_axis_keys {
    const char *degree, *knots;
} api_axis_keys;

/* A list of degrees and one of knot vectors. */
void api_put_listed_axes(api_value *object, api_axis_keys keys, const spl_tensor *spline);

/* A flat list that does not decrease. */
spl_status api_read_knots(spl_context *ctx, const api_value *value, spl_numbers *out);

/* Gives an axis with a degree and a count the knots of equal spans on [0, 1], clamped unless it is periodic. */
spl_status api_uniform_knots(spl_context *ctx, const api_value *points, spl_axis *axis);

/* Every `stride`th number of the array that was read from `value`, ending with its last, must be positive. */
spl_status api_check_weights(spl_context *ctx, const api_value *value, const api_array *array, size_t stride);

/* Weights for a spline that has its counts: nested by axis or in one list, each bare or in a list of its own. */
spl_status api_read_weights(spl_context *ctx, const api_value *value, spl_tensor *spline);

spl_status api_set_dimension(spl_context *ctx, const api_value *points, size_t dimension, spl_tensor *spline);

/* The counts of the axes, then the dimension. */
void api_net_shape(const spl_tensor *spline, size_t shape[SPL_MAX_AXES + 1]);

#endif
