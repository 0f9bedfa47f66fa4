/* Smooth shading, shadows and refraction: applications 4, 5 and 9 of Cohen, Lyche and Riesenfeld (1980), by the
 * recursive rays of Whitted, An Improved Illumination Model for Shaded Display (1980). */
#include "render/stage.h"

/* How bright the light itself, the sky, the ground and a lamp at the camera make a white surface that faces them. */
#define KEY_LIGHT 0.85
#define SKY_LIGHT 0.26
#define GROUND_LIGHT 0.08
#define HEAD_LIGHT 0.2

#define LIGHT_RADIUS 0.02 /* in radians; it softens the shadows */
#define FLOOR_SHADOW 0.42 /* the share of the floor's light that comes from it */
#define GLASS_SHADOW 0.85 /* the share that passes a surface of clear glass */
#define PAINT_IOR 1.5     /* for the sheen of opaque surfaces */

/* Rays leave glass this far from it, and are dropped once they count for less than FAINT. */
#define CLEARANCE 1e-7
#define FAINT 0.008

enum {
    MOST_BOUNCES = 12,
};

/* What stays the same for all rays of one sample. */
typedef struct tracer {
    const spl_stage *stage;
    spl_uv spot;
    double *work;
} tracer;

/* Where a ray has got to. */
typedef struct path {
    spl_ray ray;
    double weight;
    const spl_finish *medium; /* NULL in air */
    int bounces;
} path;

/* Both normals face the ray. */
typedef struct site {
    spl_xyz point, normal, flat_normal;
    const spl_finish *finish;
} site;

static spl_xyz tinted(spl_xyz light, spl_xyz color) {
    return (spl_xyz){light.x * color.x, light.y * color.y, light.z * color.z};
}

static spl_xyz grey(double value) {
    return (spl_xyz){value, value, value};
}

static const spl_finish *finish_of(const spl_stage *stage, const spl_facet *facet) {
    return &stage->finishes[facet->mesh - stage->world.meshes];
}

static site site_of(const spl_stage *stage, const spl_ray *ray, const spl_ray_hit *hit) {
    const spl_facet *facet = hit->facet;
    double shares[3] = {1 - hit->second - hit->third, hit->second, hit->third};
    spl_xyz normal = {0, 0, 0}, point = {0, 0, 0};
    for (int k = 0; k < 3; k++) {
        normal = xyz_step(normal, shares[k], xyz_load(facet->mesh->normals + 3 * (size_t)facet->vertices[k]));
        point = xyz_step(point, shares[k], facet->corners[k]);
    }
    spl_xyz flat = xyz_unit(xyz_area(facet->corners[0], facet->corners[1], facet->corners[2]));
    double facing = xyz_dot(flat, ray->direction) < 0 ? 1 : -1;
    return (site){point, xyz_times(xyz_unit(normal), facing), xyz_times(flat, facing), finish_of(stage, facet)};
}

/* ---- Light and shadow */

static spl_ray ray_to_light(const spl_stage *stage, spl_xyz point) {
    spl_xyz way = stage->light_is_far ? stage->light : xyz_minus(stage->light, point);
    return (spl_ray){point, xyz_unit(way), stage->light_is_far ? INFINITY : xyz_length(way)};
}

/* The share of the light, by colour, that gets to the ray's origin. */
static spl_xyz unshadowed(const tracer *self, spl_ray ray) {
    const spl_stage *stage = self->stage;
    spl_xyz across = xyz_perpendicular(ray.direction), passed = grey(1);
    spl_xyz aside = xyz_step(xyz_times(across, self->spot.u), self->spot.v, xyz_cross(ray.direction, across));
    ray.direction = xyz_unit(xyz_step(ray.direction, LIGHT_RADIUS, aside));
    for (int crossed = 0; crossed < MOST_BOUNCES; crossed++) {
        spl_ray_hit hit = spl_world_trace(&stage->world, &ray, !stage->has_glass, self->work);
        if (!hit.facet) {
            return passed;
        }
        site glass = site_of(stage, &ray, &hit);
        if (glass.finish->ior == 0) {
            break;
        }
        double squareness = sqrt(fabs(xyz_dot(glass.normal, ray.direction)));
        passed = xyz_times(tinted(passed, glass.finish->color), GLASS_SHADOW * squareness);
        ray.origin = xyz_step(glass.point, -CLEARANCE, glass.flat_normal);
        ray.reach -= hit.distance;
    }
    return grey(0);
}

/* Schlick's approximation of the share that is reflected; the cosine is that in the thinner medium. */
static double reflectance(double ratio, double cosine) {
    double head_on = (ratio - 1) * (ratio - 1) / ((ratio + 1) * (ratio + 1)),
           rest = 1 - spl_clamp(cosine, (spl_interval){0, 1});
    return ratio == 1 ? 0 : head_on + (1 - head_on) * rest * rest * rest * rest * rest;
}

/* Blinn's, of a sharp and a broad lobe. */
static double highlight(const site *at, spl_xyz to_light, spl_xyz view) {
    double cosine = spl_greater(xyz_dot(at->normal, xyz_unit(xyz_minus(to_light, view))), 0);
    double broad = pow(cosine, 24), square = broad * broad;
    return at->finish->matte ? 0 : 0.08 * broad + 0.55 * square * square * square;
}

/* The light's colour at a site, less shadows. The ray starts clear of the mesh, so that facets cast none. */
static spl_xyz light_at(const tracer *self, const site *at, spl_xyz *to_light) {
    spl_ray ray = ray_to_light(self->stage, xyz_step(at->point, 2 * self->stage->tolerance, at->flat_normal));
    *to_light = ray.direction;
    return xyz_dot(at->normal, ray.direction) > 0 ? tinted(self->stage->light_color, unshadowed(self, ray)) : grey(0);
}

static spl_xyz shade_opaque(const tracer *self, const site *at, spl_xyz view) {
    spl_xyz to_light, light = light_at(self, at, &to_light);
    double facing = spl_greater(-xyz_dot(at->normal, view), 0), lit = xyz_dot(at->normal, to_light);
    double skyward = (1 + xyz_dot(at->normal, self->stage->zenith)) / 2;
    double ambient = GROUND_LIGHT + (SKY_LIGHT - GROUND_LIGHT) * skyward + HEAD_LIGHT * facing;
    spl_xyz color = tinted(at->finish->color, xyz_step(grey(ambient), KEY_LIGHT * lit, light));
    double sheen = at->finish->matte ? 0 : reflectance(PAINT_IOR, facing) * skyward / 2;
    color = xyz_between(color, self->stage->background, sheen);
    return xyz_step(color, highlight(at, to_light, view) * spl_lesser(4 * lit, 1), light);
}

/* ---- The surroundings */

/* The floor has the background's colour, so only its shadows show. Under glass it has squares, which fade with
 * distance, for there to be something to refract. */
static spl_xyz shade_floor(const tracer *self, spl_xyz point) {
    const spl_stage *stage = self->stage;
    spl_ray ray = ray_to_light(stage, point);
    spl_xyz light = xyz_dot(ray.direction, stage->zenith) > 0 ? unshadowed(self, ray) : grey(1);
    spl_xyz color = tinted(stage->background, xyz_between(grey(1), light, FLOOR_SHADOW));
    if (!stage->has_glass) {
        return color;
    }
    spl_xyz across = xyz_perpendicular(stage->zenith);
    double x = xyz_dot(point, across), y = xyz_dot(point, xyz_cross(stage->zenith, across));
    bool dark = fmod(floor(5 * x) + floor(5 * y), 2) != 0;
    return xyz_times(color, dark ? 1 - 0.5 * exp(-(x * x + y * y) / 2) : 1);
}

/* Glass mirrors a sky that darkens toward the horizon, which outlines it. */
static spl_xyz shade_sky(const spl_stage *stage, const path *way) {
    double height = fabs(xyz_dot(way->ray.direction, stage->zenith));
    return xyz_times(stage->background, way->bounces == 0 || stage->floor == -INFINITY ? 1 : 0.25 + 1.25 * height);
}

/* ---- Following rays */

static spl_xyz follow(const tracer *self, path way);

static spl_xyz branch(const tracer *self, const path *way, spl_ray ray, double share, const spl_finish *medium) {
    if (way->weight * share < FAINT || way->bounces == MOST_BOUNCES) {
        return xyz_times(self->stage->background, share / 2);
    }
    return xyz_times(follow(self, (path){ray, way->weight * share, medium, way->bounces + 1}), share);
}

/* Snell's law. A ray in air enters the glass that it meets, and one in glass leaves, whichever way the normals point.
 */
static spl_xyz shade_glass(const tracer *self, const site *at, const path *way) {
    spl_xyz view = way->ray.direction, normal = xyz_dot(at->normal, view) < 0 ? at->normal : at->flat_normal;
    double ratio = way->medium ? way->medium->ior : 1 / at->finish->ior, cosine = -xyz_dot(normal, view);
    double square = 1 - ratio * ratio * (1 - cosine * cosine), bent_cosine = sqrt(spl_greater(square, 0));
    double mirrored = square > 0 ? reflectance(ratio, spl_lesser(cosine, bent_cosine)) : 1;
    spl_ray back = {xyz_step(at->point, CLEARANCE, at->flat_normal), xyz_step(view, 2 * cosine, normal), INFINITY};
    spl_ray on = {xyz_step(at->point, -CLEARANCE, at->flat_normal),
                  xyz_unit(xyz_step(xyz_times(view, ratio), ratio * cosine - bent_cosine, normal)), INFINITY};
    spl_xyz passed = branch(self, way, on, 1 - mirrored, way->medium ? NULL : at->finish);
    spl_xyz color = xyz_plus(tinted(passed, at->finish->color), branch(self, way, back, mirrored, way->medium));
    if (way->medium || at->finish->matte) {
        return color;
    }
    spl_xyz to_light, light = light_at(self, at, &to_light);
    return xyz_step(color, highlight(at, to_light, view), light);
}

static spl_xyz follow(const tracer *self, path way) {
    const spl_stage *stage = self->stage;
    spl_ray *ray = &way.ray;
    double height = xyz_dot(ray->origin, stage->zenith) - stage->floor,
           descent = -xyz_dot(ray->direction, stage->zenith);
    ray->reach = height > 0 && descent > 1e-9 ? height / descent : INFINITY;
    spl_ray_hit hit = spl_world_trace(&stage->world, ray, false, self->work);
    if (!hit.facet) {
        return ray->reach < INFINITY ? shade_floor(self, xyz_step(ray->origin, ray->reach, ray->direction))
                                     : shade_sky(stage, &way);
    }
    site at = site_of(stage, ray, &hit);
    return at.finish->ior > 0 ? shade_glass(self, &at, &way) : shade_opaque(self, &at, ray->direction);
}

spl_xyz spl_stage_shade(const spl_stage *stage, const spl_ray *ray, spl_uv spot, double *work) {
    tracer self = {.stage = stage, .spot = spot};
    self.work = work;
    return follow(&self, (path){*ray, 1, NULL, 0});
}
