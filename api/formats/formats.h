/* Other tools' JSON, in the wrapper {"format": NAME, "data": …}. */
#ifndef API_FORMATS_FORMATS_H
#define API_FORMATS_FORMATS_H

#include "api/fields.h"

typedef struct api_format {
    const char *name;
    const char *file_list; /* a JSON Pointer to the splines in the tool's files, if it has a file format */
    bool needs_rational;   /* its data does not tell whether it has weights, so the wrapper's `rational` does */
    int most_axes, least_degree;

    spl_status (*decode)(spl_context *ctx, const api_value *data, bool rational, spl_tensor *out);

    /* Adds `data`, for a clamped spline within the limits above. */
    spl_status (*encode)(spl_context *ctx, const spl_tensor *spline, api_value *wrapper);
} api_format;

extern const api_format api_verb, api_three, api_geomdl, api_tinyspline, api_splinepy, api_scipy;

spl_status api_read_format(spl_context *ctx, const api_value *name, const api_format **out);

spl_status api_import(spl_context *ctx, const api_value *wrapper, spl_tensor *out);

/* Fills an empty object. Errors point at "/spline". */
spl_status api_export(spl_context *ctx, const api_format *format, const spl_tensor *spline, api_value *wrapper);

bool api_lists_objects(const api_value *value);

/* Refuses what looks like another tool's JSON without its wrapper, and shows the wrapper. */
spl_status api_refuse_if_foreign(spl_context *ctx, const api_value *value);

#endif
