/* Placing the camera. */
#include "render/stage.h"

/* The share of the picture that its contents fill, if the camera places itself. */
#define FILL 0.86

/* Beyond this many radii, rays cannot be told apart. */
#define FARTHEST 1e7

/* The direction of a vector of any size. */
static spl_xyz direction_of(spl_xyz vector) {
    double largest = spl_greater(fabs(vector.x), spl_greater(fabs(vector.y), fabs(vector.z)));
    return largest > 0 ? xyz_unit((spl_xyz){vector.x / largest, vector.y / largest, vector.z / largest}) : vector;
}

static spl_status require_direction(spl_context *ctx, spl_xyz vector, const char *pointer, const char *complaint,
                                    spl_xyz *out) {
    *out = direction_of(vector);
    return xyz_length(*out) > 0.5 ? SPL_OK : SPL_REFUSE(ctx, "invalid_camera", pointer, "%s", complaint);
}

/* From the front, the right and above. */
static spl_xyz usual_direction(spl_xyz zenith) {
    spl_xyz axis = fabs(zenith.x) < 0.9 ? (spl_xyz){1, 0, 0} : (spl_xyz){0, 1, 0};
    spl_xyz back = xyz_unit(xyz_cross(zenith, axis)), right = xyz_cross(back, zenith);
    return xyz_step(xyz_step(xyz_times(right, 0.7), -1, back), 0.7, zenith);
}

static spl_status orient(spl_context *ctx, const spl_camera *camera, spl_xyz target, spl_stage *stage) {
    spl_view *view = &stage->view;
    if (require_direction(ctx, camera->up ? xyz_load(camera->up) : (spl_xyz){0, 0, 1}, "/camera/up",
                          "`up` must not be zero", &stage->zenith)) {
        return spl_failure(ctx);
    }
    spl_xyz backward = camera->position    ? xyz_minus(view->position, target)
                       : camera->direction ? xyz_load(camera->direction)
                                           : usual_direction(stage->zenith);
    if (require_direction(ctx, xyz_times(backward, -1), camera->position ? "/camera/position" : "/camera/direction",
                          camera->position ? "the camera stands on its target" : "`direction` must not be zero",
                          &view->forward)) {
        return spl_failure(ctx);
    }
    spl_xyz right = xyz_cross(view->forward, stage->zenith);
    if (xyz_length(right) < 1e-9) {
        if (camera->up) {
            return SPL_REFUSE(ctx, "invalid_camera", "/camera/up", "the camera looks along `up`");
        }
        right = (spl_xyz){1, 0, 0};
    }
    view->right = xyz_unit(right);
    view->up = xyz_cross(view->right, view->forward);
    return SPL_OK;
}

/* The largest value of direction · corner. */
static double support(const spl_world *world, spl_xyz direction) {
    double most = world->count > 0 ? -INFINITY : 1;
    for (size_t n = 0; n < world->count; n++) {
        const spl_facet *facet = &world->facets[n];
        for (int k = 0; k < 3; k++) {
            most = spl_greater(most, xyz_dot(direction, facet->corners[k]));
        }
    }
    return most;
}

/* Pushes the two sides of the view along one axis against the world. The camera is at `target`, or else where they
 * meet, along that axis; returns how far forward it may then be. */
static double close_in(const spl_stage *stage, spl_xyz axis, double half, const spl_xyz *target, double *place) {
    double slope = FILL * half;
    double high = support(&stage->world, xyz_step(axis, -slope, stage->view.forward));
    double low = -support(&stage->world, xyz_step(xyz_times(axis, -1), -slope, stage->view.forward));
    *place = target ? xyz_dot(*target, axis) : (low + high) / 2;
    return -spl_greater(high - *place, *place - low) / slope;
}

static void frame(const spl_xyz *target, spl_stage *stage) {
    spl_view *view = &stage->view;
    double x = 0, y = 0;
    double depth = spl_lesser(close_in(stage, view->right, view->half_width, target, &x),
                              close_in(stage, view->up, view->half_height, target, &y));
    depth = spl_lesser(depth, -support(&stage->world, xyz_times(view->forward, -1)) - 0.01);
    view->position = xyz_step(xyz_step(xyz_times(view->right, x), y, view->up), depth, view->forward);
}

spl_status spl_stage_aim(spl_context *ctx, const spl_camera *camera, double aspect, spl_stage *stage) {
    spl_view *view = &stage->view;
    view->half_height = tan((camera->fov > 0 ? camera->fov : SPL_DEFAULT_FOV) * M_PI / 360);
    view->half_width = aspect * view->half_height;
    spl_xyz target = {0, 0, 0};
    if (camera->target) {
        target = spl_world_point(&stage->world, xyz_load(camera->target));
    }
    if (camera->position) {
        view->position = spl_world_point(&stage->world, xyz_load(camera->position));
    }
    if (orient(ctx, camera, target, stage) || spl_spend(ctx, 64 * (double)stage->world.count)) {
        return spl_failure(ctx);
    }
    if (!camera->position) {
        frame(camera->target ? &target : NULL, stage);
    }
    if (!(xyz_length(view->position) < FARTHEST)) {
        return SPL_REFUSE(ctx, "invalid_camera", "/camera", "the camera is too far from the surfaces to see them");
    }
    stage->floor = -support(&stage->world, xyz_times(stage->zenith, -1)) - 4 * stage->tolerance;
    return SPL_OK;
}
