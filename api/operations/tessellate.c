#include "api/files/files.h"
#include "api/operation.h"
#include "api/scene.h"

api_handler api_run_tessellate;

#define MEDIA_TYPES "application/json model/gltf-binary model/stl model/obj"

typedef struct format {
    const char *type;
    api_mesh_writer *write;
    bool has_lines;
} format;

/* In the order of MEDIA_TYPES. */
static const format formats[] = {
    {"application/json", NULL, true},
    {"model/gltf-binary", api_write_glb, true},
    {"model/stl", api_write_stl, false},
    {"model/obj", api_write_obj, true},
};

static void put_mesh(api_value *object, const spl_mesh *mesh) {
    size_t count = mesh->vertex_count;
    api_put_bulk(object, "at", mesh->at, API_SHAPE(count, (size_t)mesh->variables));
    api_put_bulk(object, "points", mesh->points, API_SHAPE(count, (size_t)mesh->dimension));
    if (mesh->variables == 2) {
        api_put_bulk(object, "normals", mesh->normals, API_SHAPE(count, 3));
        api_put_indices(object, "triangles", mesh->triangles, API_SHAPE(mesh->triangle_count, 3));
    }
    if (mesh->jump_count > 0) {
        api_put_indices(object, "jumps", mesh->jumps, API_SHAPE(mesh->jump_count));
    }
}

static spl_status require_fit(spl_context *ctx, const format *file, const spl_mesh *meshes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (meshes[i].variables == 1 && !file->has_lines) {
            return SPL_REFUSE(ctx, "not_a_surface", SPL_TEXT("/splines/%zu", i),
                              "%s holds no curves; model/obj and model/gltf-binary do", file->type);
        }
        if (meshes[i].dimension > 3) {
            return SPL_REFUSE(ctx, "dimension_mismatch", SPL_TEXT("/splines/%zu", i),
                              "these points have the dimension %d; %s holds at most 3", meshes[i].dimension,
                              file->type);
        }
    }
    return SPL_OK;
}

static spl_status reply_file(spl_context *ctx, api_call *call, const format *file, const api_scene *scene,
                             const spl_mesh *meshes) {
    api_bytes bytes;
    api_begin_write(call);
    if (require_fit(ctx, file, meshes, scene->count) || file->write(ctx, meshes, scene->count, &bytes)) {
        return api_scene_failure(ctx, scene);
    }
    return api_reply_file(ctx, call, file->type, &bytes, 1);
}

spl_status api_run_tessellate(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    api_scene scene;
    spl_mesh_options options = {0};
    int media = 0;
    if (api_check_keys(ctx, request, "", "spline splines tolerance angle") || api_read_scene(ctx, request, &scene) ||
        api_read_positive(ctx, api_field(request, "tolerance"), &options.tolerance) ||
        api_read_positive(ctx, api_field(request, "angle"), &options.angle) ||
        api_choose_media(ctx, call, MEDIA_TYPES, &media)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_mesh *meshes = SPL_NEW(ctx, spl_mesh, scene.count);
    if (!meshes || spl_tessellate(ctx, scene.splines, scene.count, &options, meshes)) {
        return api_scene_failure(ctx, &scene);
    }
    if (formats[media].write) {
        return reply_file(ctx, call, &formats[media], &scene, meshes);
    }
    api_value *list = scene.single ? NULL : api_put_list(call->reply, "meshes");
    for (size_t i = 0; i < scene.count; i++) {
        put_mesh(scene.single ? call->reply : api_put_object(list, NULL), &meshes[i]);
    }
    return SPL_OK;
}
