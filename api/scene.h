/* The `spline` or `splines` of an operation that takes one or many. */
#ifndef API_SCENE_H
#define API_SCENE_H

#include "api/splines/splines.h"

typedef struct api_scene {
    const spl_spline *splines;
    size_t count;
    bool single; /* given as `spline` */
} api_scene;

spl_status api_read_scene(spl_context *ctx, const api_value *request, api_scene *out);

/* For an error that has been recorded about "/splines/N": points at the field that the request has. */
spl_status api_scene_failure(spl_context *ctx, const api_scene *scene);

#endif
