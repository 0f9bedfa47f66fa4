/* Checks the options, meshes the surfaces finer than a pixel, and sets the stage. */
#include "mesh/model.h"
#include "render/film.h"

/* How far meshes may stray, in pixels; and the least and most that this may be of the splines' size. */
#define TOLERANCE 0.15
#define FINEST 2e-5
#define COARSEST 5e-4

#define MOST_IOR 10.0

enum {
    DEFAULT_WIDTH = 800,
    DEFAULT_HEIGHT = 600,
};

static const double paint[3] = {0.36, 0.56, 0.82}, clear_glass[3] = {0.95, 0.98, 0.99};
static const double paper[3] = {0.96, 0.96, 0.97}, white[3] = {1, 1, 1};

/* ---- Checking */

static spl_status check_color(spl_context *ctx, const double *color, const char *pointer) {
    for (int k = 0; k < 3 && color; k++) {
        if (!(color[k] >= 0 && color[k] <= 1)) {
            return SPL_REFUSE(ctx, "out_of_range", pointer, "the parts of a colour lie between 0 and 1, unlike %s",
                              SPL_NUMBER(color[k]));
        }
    }
    return SPL_OK;
}

static spl_status check_materials(spl_context *ctx, const spl_render_options *options, size_t count) {
    if (options->material_count > 1 && options->material_count != count) {
        return SPL_REFUSE(ctx, "wrong_shape", "/materials",
                          "there are %zu materials for %zu splines; give one for all, or one for each",
                          options->material_count, count);
    }
    for (size_t i = 0; i < options->material_count; i++) {
        double ior = options->materials[i].ior;
        if (check_color(ctx, options->materials[i].color, SPL_TEXT("/materials/%zu/color", i))) {
            return spl_failure(ctx);
        }
        if (ior != 0 && !(ior >= 1 && ior <= MOST_IOR)) {
            return SPL_REFUSE(ctx, "out_of_range", SPL_TEXT("/materials/%zu/ior", i),
                              "an index of refraction lies between 1 and %g, unlike %s", MOST_IOR, SPL_NUMBER(ior));
        }
    }
    return SPL_OK;
}

static spl_status check_options(spl_context *ctx, const spl_render_options *options, size_t count) {
    const int sides[2] = {options->width, options->height};
    for (int k = 0; k < 2; k++) {
        if (sides[k] < 0 || sides[k] > SPL_MAX_PICTURE_SIDE) {
            return SPL_REFUSE(ctx, "out_of_range", k == 0 ? "/width" : "/height", "a side has 1 to %d pixels, not %d",
                              SPL_MAX_PICTURE_SIDE, sides[k]);
        }
    }
    double fov = options->camera.fov;
    if (fov != 0 && !(fov >= 0.01 && fov <= 170)) {
        return SPL_REFUSE(ctx, "out_of_range", "/camera/fov",
                          "the field of view lies between 0.01 and 170 degrees, unlike %s", SPL_NUMBER(fov));
    }
    bool camera_twice = options->camera.position && options->camera.direction;
    if (camera_twice || (options->light.position && options->light.direction)) {
        return SPL_REFUSE(ctx, "conflicting_fields", camera_twice ? "/camera/direction" : "/light/direction",
                          "give `position` or `direction`, not both");
    }
    if (check_color(ctx, options->light.color, "/light/color") ||
        check_color(ctx, options->background, "/background")) {
        return spl_failure(ctx);
    }
    return check_materials(ctx, options, count);
}

/* A side that is not given keeps the default proportions. */
static spl_picture sized_picture(const spl_render_options *options) {
    double aspect = (double)DEFAULT_WIDTH / DEFAULT_HEIGHT, width = options->width, height = options->height;
    width = width > 0 ? width : height > 0 ? fmin(ceil(height * aspect), SPL_MAX_PICTURE_SIDE) : DEFAULT_WIDTH;
    return (spl_picture){(int)width, (int)(height > 0 ? height : ceil(width / aspect)), NULL};
}

/* ---- Meshing */

/* About how large a pixel is on the nearest surface. */
static double pixel_size(const spl_camera *camera, const spl_picture *picture, const spl_model *models, size_t count,
                         double size) {
    if (!camera->position) {
        return size / fmin(picture->width, picture->height);
    }
    double nearest = INFINITY;
    for (const spl_model *model = models; model < models + count; model++) {
        double distance = 0;
        for (int k = 0; k < 3; k++) {
            spl_interval range = k < model->dimension ? model->bounds[k] : (spl_interval){0, 0};
            distance = hypot(distance, camera->position[k] - spl_clamp(camera->position[k], range));
        }
        nearest = fmin(nearest, distance);
    }
    return nearest * 2 * tan((camera->fov > 0 ? camera->fov : SPL_DEFAULT_FOV) * M_PI / 360) / picture->height;
}

static spl_status make_world(spl_context *ctx, const spl_spline *splines, size_t count, const spl_camera *camera,
                             const spl_picture *picture, spl_stage *stage) {
    spl_model *models = NULL;
    spl_mesh *meshes = SPL_NEW(ctx, spl_mesh, count);
    double size = 0;
    if (!meshes || spl_models_prepare(ctx, splines, count, &models, &size)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        if (models[i].variables != 2) {
            return SPL_REFUSE(ctx, "not_a_surface", SPL_TEXT("/splines/%zu", i),
                              "this is a curve; only surfaces can be rendered");
        }
    }
    double tolerance = TOLERANCE * pixel_size(camera, picture, models, count, size);
    tolerance = spl_clamp(tolerance, (spl_interval){FINEST * size, COARSEST * size});
    if (spl_models_mesh(ctx, models, count, (spl_precision){tolerance, 0}, meshes) ||
        spl_world_make(ctx, meshes, count, &stage->world)) {
        return spl_failure(ctx);
    }
    stage->tolerance = tolerance / stage->world.radius;
    return SPL_OK;
}

/* ---- Setting the stage */

static spl_status set_light(spl_context *ctx, const spl_light *light, spl_stage *stage) {
    const spl_view *view = &stage->view;
    stage->light_color = spl_linear_color(light->color ? light->color : white);
    stage->light_is_far = !light->position;
    stage->light = xyz_step(xyz_step(xyz_times(view->right, -0.75), 0.85, view->up), -0.6, view->forward);
    if (light->position || light->direction) {
        stage->light =
            light->position ? spl_world_point(&stage->world, xyz_load(light->position)) : xyz_load(light->direction);
    }
    double length = xyz_length(stage->light);
    if (!(length < INFINITY) || (stage->light_is_far && length == 0)) {
        return SPL_REFUSE(ctx, "invalid_light", light->position ? "/light/position" : "/light/direction",
                          "this vector is too %s to give a direction", length == 0 ? "short" : "long");
    }
    return SPL_OK;
}

static spl_status set_finishes(spl_context *ctx, const spl_render_options *options, size_t count, spl_stage *stage) {
    spl_finish *finishes = SPL_NEW(ctx, spl_finish, count);
    if (!finishes) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        spl_material given =
            options->material_count ? options->materials[i % options->material_count] : (spl_material){0};
        const double *color = given.color ? given.color : given.ior > 0 ? clear_glass : paint;
        finishes[i] = (spl_finish){spl_linear_color(color), given.ior, given.matte};
        stage->has_glass |= given.ior > 0;
    }
    stage->finishes = finishes;
    return SPL_OK;
}

spl_status spl_render(spl_context *ctx, const spl_spline *splines, size_t count, const spl_render_options *options,
                      spl_picture *out) {
    spl_render_options chosen = options ? *options : (spl_render_options){0};
    if (check_options(ctx, &chosen, count)) {
        return spl_failure(ctx);
    }
    *out = sized_picture(&chosen);
    double pixels = (double)out->width * out->height;
    spl_stage stage = {.background = spl_linear_color(chosen.background ? chosen.background : paper)};
    if (spl_admit(ctx, pixels, pixels * SPL_PIXEL_WORK) ||
        make_world(ctx, splines, count, &chosen.camera, out, &stage) ||
        spl_stage_aim(ctx, &chosen.camera, (double)out->width / out->height, &stage) ||
        set_light(ctx, &chosen.light, &stage) || set_finishes(ctx, &chosen, count, &stage)) {
        return spl_failure(ctx);
    }
    stage.floor = chosen.no_floor ? -INFINITY : stage.floor;
    return spl_film_expose(ctx, &stage, out);
}
