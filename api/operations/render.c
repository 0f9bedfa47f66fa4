#include "api/files/files.h"
#include "api/operation.h"
#include "api/scene.h"

#include <stdlib.h>

api_handler api_run_render;

static spl_status read_xyz(spl_context *ctx, const api_value *value, const double **out) {
    return api_read_shaped(ctx, value, 1, (size_t[]){3}, out);
}

/* Three numbers, or "#rrggbb". */
static spl_status read_color(spl_context *ctx, const api_value *value, const double **out) {
    if (!value || value->kind != API_STRING) {
        return read_xyz(ctx, value, out);
    }
    const char *text = value->string;
    if (text[0] != '#' || strspn(text + 1, "0123456789abcdefABCDEF") != 6 || text[7] != '\0') {
        return API_REFUSE(ctx, "unknown_value", value, "a colour is three numbers from 0 to 1, or like \"#5c8fd1\"");
    }
    unsigned long bits = strtoul(text + 1, NULL, 16);
    double parts[3] = {(double)(bits >> 16) / 255, (double)(bits >> 8 & 0xff) / 255, (double)(bits & 0xff) / 255};
    *out = spl_duplicate(ctx, parts, 3, sizeof *parts);
    return *out ? SPL_OK : spl_failure(ctx);
}

static spl_status read_camera(spl_context *ctx, const api_value *value, spl_camera *out) {
    if (value &&
        (api_check_keys(ctx, value, "", "position direction target up fov") ||
         read_xyz(ctx, api_field(value, "position"), &out->position) ||
         read_xyz(ctx, api_field(value, "direction"), &out->direction) ||
         read_xyz(ctx, api_field(value, "target"), &out->target) || read_xyz(ctx, api_field(value, "up"), &out->up) ||
         api_read_positive(ctx, api_field(value, "fov"), &out->fov))) {
        return spl_failure(ctx);
    }
    return SPL_OK;
}

static spl_status read_light(spl_context *ctx, const api_value *value, spl_light *out) {
    if (value && (api_check_keys(ctx, value, "", "position direction color") ||
                  read_xyz(ctx, api_field(value, "position"), &out->position) ||
                  read_xyz(ctx, api_field(value, "direction"), &out->direction) ||
                  read_color(ctx, api_field(value, "color"), &out->color))) {
        return spl_failure(ctx);
    }
    return SPL_OK;
}

/* A list, or one object for all splines. */
static spl_status read_materials(spl_context *ctx, const api_value *value, spl_render_options *options) {
    api_list list = {value, value != NULL};
    if (value && value->kind != API_OBJECT && api_read_list(ctx, value, &list)) {
        return spl_failure(ctx);
    }
    spl_material *materials = SPL_NEW_ZEROED(ctx, spl_material, list.count);
    if (!materials) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < list.count; i++) {
        const api_value *item = &list.items[i];
        if (api_check_keys(ctx, item, "", "color ior matte") ||
            read_color(ctx, api_field(item, "color"), &materials[i].color) ||
            api_read_positive(ctx, api_field(item, "ior"), &materials[i].ior) ||
            api_read_bool(ctx, api_field(item, "matte"), &materials[i].matte) || spl_spend(ctx, 1000)) {
            return spl_failure(ctx);
        }
    }
    options->materials = materials;
    options->material_count = list.count;
    return SPL_OK;
}

static spl_status read_options(spl_context *ctx, const api_value *request, spl_render_options *out) {
    bool has_floor = true;
    if (api_read_int(ctx, api_field(request, "width"), 1, SPL_MAX_PICTURE_SIDE, &out->width) ||
        api_read_int(ctx, api_field(request, "height"), 1, SPL_MAX_PICTURE_SIDE, &out->height) ||
        read_camera(ctx, api_field(request, "camera"), &out->camera) ||
        read_light(ctx, api_field(request, "light"), &out->light) ||
        read_materials(ctx, api_field(request, "materials"), out) ||
        read_color(ctx, api_field(request, "background"), &out->background) ||
        api_read_bool(ctx, api_field(request, "floor"), &has_floor)) {
        return spl_failure(ctx);
    }
    out->no_floor = !has_floor;
    return SPL_OK;
}

spl_status api_run_render(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    api_scene scene;
    spl_render_options options = {0};
    int media = 0;
    if (api_choose_media(ctx, call, "image/png", &media) ||
        api_check_keys(ctx, request, "", "spline splines width height camera light materials background floor") ||
        api_read_scene(ctx, request, &scene) || read_options(ctx, request, &options)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_picture picture;
    if (spl_render(ctx, scene.splines, scene.count, &options, &picture)) {
        return api_scene_failure(ctx, &scene);
    }
    api_begin_write(call);
    api_bytes bytes;
    return api_write_png(ctx, &picture, &bytes) ? spl_failure(ctx) : api_reply_file(ctx, call, "image/png", &bytes, 1);
}
