#include "api/scene.h"

#include <string.h>

spl_status api_read_scene(spl_context *ctx, const api_value *request, api_scene *out) {
    int which = 0;
    api_list list = {api_field(request, "spline"), 1};
    if (api_one_of(ctx, request, "spline splines", &which) ||
        api_read_list(ctx, api_field(request, "splines"), &list)) {
        return spl_failure(ctx);
    }
    spl_spline *splines = SPL_NEW(ctx, spl_spline, list.count);
    if (!splines) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < list.count; i++) {
        if (api_read_spline(ctx, &list.items[i], API_ANY_TYPE, &splines[i]) || spl_spend(ctx, 1000)) {
            return spl_failure(ctx);
        }
    }
    *out = (api_scene){splines, list.count, which == 0};
    return SPL_OK;
}

spl_status api_scene_failure(spl_context *ctx, const api_scene *scene) {
    if (scene->single && strcmp(ctx->error.pointer, "/splines/0") == 0) {
        ctx->error.pointer[strlen("/spline")] = '\0';
    }
    return spl_failure(ctx);
}
