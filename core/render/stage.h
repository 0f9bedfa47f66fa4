/* Everything that a picture shows, with each default settled, in the world's units and in linear colours. */
#ifndef SPL_RENDER_STAGE_H
#define SPL_RENDER_STAGE_H

#include "render/world.h"

#define SPL_DEFAULT_FOV 30.0

typedef struct spl_view {
    spl_xyz position;
    spl_xyz forward, right, up;     /* of length 1 */
    double half_width, half_height; /* of the picture, at the distance 1 */
} spl_view;

typedef struct spl_finish {
    spl_xyz color;
    double ior;
    bool matte;
} spl_finish;

typedef struct spl_stage {
    spl_world world;
    double tolerance; /* of the meshes */
    spl_view view;
    spl_xyz zenith;
    double floor; /* its height toward the zenith; -INFINITY if there is none */
    spl_xyz background;
    spl_xyz light; /* a place or, if the light is far, a direction */
    bool light_is_far;
    spl_xyz light_color;
    const spl_finish *finishes; /* per mesh */
    bool has_glass;
} spl_stage;

/* Sets the view, the zenith and the floor, for a picture that is `aspect` times as wide as high. */
spl_status spl_stage_aim(spl_context *ctx, const spl_camera *camera, double aspect, spl_stage *stage);

/* The light that comes back along a ray. `spot` picks a point of the light's unit disc. Adds to `work` what that took.
 */
spl_xyz spl_stage_shade(const spl_stage *stage, const spl_ray *ray, spl_uv spot, double *work);

#endif
