/* What the formats share: reading axes, and rearranging control points. */
#ifndef API_FORMATS_NET_H
#define API_FORMATS_NET_H

#include "api/formats/formats.h"
#include "api/splines/parts.h"

/* Adds an axis, with the count that its full knot vector calls for. */
spl_status api_add_axis(spl_context *ctx, const api_value *degree, const api_value *knots, spl_tensor *spline);

/* Axes from a list of degrees and one of knot vectors, or from a curve's two. Without knots they are Bézier axes. */
spl_status api_read_listed_axes(spl_context *ctx, const api_value *degrees, const api_value *knots, spl_tensor *spline);

/* For tools with keys for each axis: a curve's, then those of the first, second and third axis of the others. */
spl_status api_read_keyed_axes(spl_context *ctx, const api_value *object, const api_axis_keys keys[4],
                               spl_tensor *spline);
void api_put_keyed_axes(api_value *object, const api_axis_keys keys[4], const spl_tensor *spline);

/* Points for the spline's counts, nested by axis or in one list. */
spl_status api_read_nested_net(spl_context *ctx, const api_value *value, const spl_tensor *spline, api_array *out);
spl_status api_read_listed_net(spl_context *ctx, const api_value *value, const spl_tensor *spline, api_array *out);

typedef enum api_point_form {
    API_PLAIN,       /* x, y, z */
    API_WEIGHT_LAST, /* x, y, z, w */
    API_HOMOGENEOUS, /* w·x, w·y, w·z, w */
} api_point_form;

/* Sets the spline's dimension, points and weights from the array that was read from `value`. */
spl_status api_take_net(spl_context *ctx, const api_value *value, const api_array *net, api_point_form form,
                        spl_tensor *spline);

/* The same spline with zeros for any coordinates that it lacks. */
spl_status api_pad_points(spl_context *ctx, int dimension, spl_tensor *spline);

/* Between our order of points and weights, and one whose axes run from order[0], the slowest, to the fastest. */
spl_status api_reorder_from(spl_context *ctx, const int *order, spl_tensor *spline);
spl_status api_reorder_to(spl_context *ctx, const int *order, spl_tensor *spline);

#endif
