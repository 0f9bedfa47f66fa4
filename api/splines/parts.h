/* The parts of a tensor spline, for our own form and other tools'. Errors point at the value that a part came from. */
#ifndef API_SPLINES_PARTS_H
#define API_SPLINES_PARTS_H

#include "api/fields.h"

spl_status api_read_degree(spl_context *ctx, const api_value *value, int *out);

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
