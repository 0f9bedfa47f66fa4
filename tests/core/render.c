#include "tests/support/formula.h"
#include "tests/support/invariants.h"
#include "tests/support/quadrics.h"
#include "tests/support/test.h"

#include <math.h>
#include <stdlib.h>

enum {
    SIDE = 65, /* so that one pixel is in the middle */
    MIDDLE = SIDE / 2,
};

static const double black[] = {0, 0, 0}, white[] = {1, 1, 1}, red[] = {1, 0, 0}, blue[] = {0, 0, 1};
static const double above[] = {0, 0, 10};

/* Looks down on the origin from the height 10, with x to the right; there the picture spans [-2, 2]². */
static spl_render_options from_above(void) {
    spl_camera camera = {.position = above, .target = black, .fov = 2 * atan(0.2) * 180 / M_PI};
    return (spl_render_options){.width = SIDE, .height = SIDE, .camera = camera, .background = black, .no_floor = true};
}

static int column_of(double x) {
    return (int)((x + 2) / 4 * SIDE);
}

/* Level, and from x = `left` to `right`. */
static spl_tensor plate(double left, double right, double z) {
    static const double knots[] = {0, 0, 1, 1};
    const double points[] = {left, -3, z, left, 3, z, right, -3, z, right, 3, z};
    spl_axis axis = {1, 2, knots, false};
    return (spl_tensor){2, 3, {axis, axis}, spl_duplicate(ctx, points, 12, sizeof *points), NULL};
}

static spl_status try_picture(spl_context *own, const spl_tensor *surfaces, size_t count,
                              const spl_render_options *options, spl_picture *out) {
    spl_spline splines[3];
    for (size_t i = 0; i < count; i++) {
        splines[i] = (spl_spline){SPL_TENSOR, .tensor = surfaces[i]};
    }
    return spl_render(own, splines, count, options, out);
}

static spl_picture picture_of(const spl_tensor *surfaces, size_t count, spl_render_options options) {
    spl_picture picture;
    assert_ok(try_picture(ctx, surfaces, count, &options, &picture));
    return picture;
}

static const uint8_t *pixel_at(spl_picture picture, int column, int row) {
    return picture.pixels + 3 * (size_t)(row * picture.width + column);
}

static double linear(int byte) {
    return byte <= 10 ? byte / 255.0 / 12.92 : pow((byte / 255.0 + 0.055) / 1.055, 2.4);
}

/* A black ball on white: the darkness adds up to the area of its outline, and edge pixels are shared. */
TEST(a_sphere_has_the_outline_that_perspective_gives_it) {
    spl_render_options options = from_above();
    options.background = white;
    options.materials = &(spl_material){.color = black, .matte = true};
    options.material_count = 1;
    spl_picture picture = picture_of((spl_tensor[]){unit_sphere()}, 1, options);
    double area = 0, radius = tan(asin(0.1)) / 0.4 * SIDE;
    int shared = 0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        double covered = 1 - linear(*pixel_at(picture, i % SIDE, i / SIDE));
        area += covered;
        shared += covered > 0.1 && covered < 0.9;
    }
    ck_assert_double_eq_tol(area, M_PI * radius * radius, 0.01 * area);
    ck_assert_int_gt(shared, 3 * radius);
}

/* Seen and lit along the zenith, all the light that is not constant follows Lambert's cosine. */
TEST(shading_is_smooth_and_follows_the_normal) {
    spl_render_options options = from_above();
    options.light.direction = above;
    options.materials = &(spl_material){.color = (double[]){0.8, 0.8, 0.8}, .matte = true};
    options.material_count = 1;
    spl_picture picture = picture_of((spl_tensor[]){unit_sphere()}, 1, options);
    double top = linear(*pixel_at(picture, MIDDLE, MIDDLE));
    for (int step = 1; step < 14; step++) {
        double angle = atan(0.4 * step / SIDE), cosine = cos(asin(10 * sin(angle)) - angle);
        ck_assert_double_eq_tol(linear(*pixel_at(picture, MIDDLE + step, MIDDLE)) / top, 0.13 + 0.87 * cosine, 0.02);
    }
}

TEST(a_shadow_falls_away_from_the_light) {
    spl_tensor scene[] = {plate(-3, 3, 0), moved(scaled(unit_sphere(), 0.4), 0, 0, 1.2)};
    spl_render_options options = from_above();
    for (int kind = 0; kind < 2; kind++) {
        options.light =
            kind ? (spl_light){.position = (double[]){-6, 0, 7.2}} : (spl_light){.direction = (double[]){-1, 0, 1}};
        spl_picture picture = picture_of(scene, 2, options);
        double lit = linear(pixel_at(picture, column_of(1.2), 4)[2]);
        ck_assert_double_lt(linear(pixel_at(picture, column_of(1.2), MIDDLE)[2]), 0.6 * lit);
        ck_assert_double_gt(linear(pixel_at(picture, column_of(-1.2), MIDDLE)[2]), 0.95 * lit);
    }
}

/* Red meets blue at the depth 4 under water, where Snell's law sends the ray that enters at x = 1.5. */
TEST(refraction_follows_snells_law) {
    for (int step = 0; step < 3; step++) {
        double ior = 1 + 0.5 * step, border = 1.5 + 4 * tan(asin(sin(atan(0.15)) / ior));
        spl_tensor scene[] = {plate(-3, 3, 0), plate(-3, border, -4), plate(border, 4, -4)};
        spl_render_options options = from_above();
        options.materials = (spl_material[]){{.ior = ior, .matte = true}, {red, 0, true}, {blue, 0, true}};
        options.material_count = 3;
        spl_picture picture = picture_of(scene, 3, options);
        const uint8_t *before = pixel_at(picture, column_of(1.5) - 1, MIDDLE), *after = before + 6;
        ck_assert(before[0] > 100 && before[2] == 0 && after[0] == 0 && after[2] > 100);
    }
}

TEST(a_glass_ball_turns_the_scene_over) {
    spl_tensor scene[] = {unit_sphere(), plate(-9, 0, -6), plate(0, 9, -6)};
    spl_render_options options = from_above();
    options.materials = (spl_material[]){{.ior = 1.5}, {red, 0, true}, {blue, 0, true}};
    options.material_count = 3;
    spl_picture picture = picture_of(scene, 3, options);
    const uint8_t *beside = pixel_at(picture, column_of(-1.5), MIDDLE),
                  *within = pixel_at(picture, column_of(-0.5), MIDDLE);
    ck_assert_int_gt(beside[0], beside[2] + 50);
    ck_assert_int_gt(within[2], within[0] + 50);
}

TEST(the_picture_frames_itself_alike_in_every_frame) {
    spl_render_options options = {.width = SIDE, .height = 41, .background = black};
    spl_picture first = picture_of((spl_tensor[]){ring_torus()}, 1, options);
    int left = SIDE, right = 0;
    for (int i = 0; i < SIDE * 41; i++) {
        if (pixel_at(first, i % SIDE, i / SIDE)[2] > 0) {
            ck_assert(i / SIDE > 0 && i / SIDE < 40);
            left = i % SIDE < left ? i % SIDE : left;
            right = i % SIDE > right ? i % SIDE : right;
        }
    }
    ck_assert(left > 0 && abs(left + right - (SIDE - 1)) <= 1 && right - left > 0.7 * SIDE);
    for (int k = 1; k < FRAME_COUNT; k++) {
        spl_picture other = picture_of((spl_tensor[]){in_frame(ring_torus(), FRAMES[k])}, 1, options);
        int difference = 0;
        for (int i = 0; i < 3 * SIDE * 41; i++) {
            difference += abs(other.pixels[i] - first.pixels[i]);
        }
        ck_assert_int_lt(difference, SIDE * 41);
    }
}

static spl_status render_tube(spl_context *own, const void *input, spl_numbers *result) {
    spl_render_options options = {
        .width = 16, .height = 40, .materials = &(spl_material){.ior = 1.5}, .material_count = 1};
    spl_picture picture;
    if (try_picture(own, input, 1, &options, &picture)) {
        return spl_failure(own);
    }
    size_t count = 3 * (size_t)(picture.width * picture.height);
    double *numbers = SPL_NEW(own, double, count);
    for (size_t i = 0; numbers && i < count; i++) {
        numbers[i] = picture.pixels[i];
    }
    *result = (spl_numbers){numbers, count};
    return numbers ? SPL_OK : spl_failure(own);
}

TEST(rendering_keeps_the_invariants) {
    spl_tensor tube = unit_cylinder(2), flat = plate(0, 1, 0);
    assert_threads_change_nothing(render_tube, &tube);
    assert_stops_when_cancelled(render_tube, &tube);
    assert_survives_allocation_failure(render_tube, &flat);
}
