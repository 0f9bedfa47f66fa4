/* Each pixel is sampled at its middle and at the corners that it shares, and more where those differ: at edges, and in
 * the penumbra. Samples depend on nothing but their place, so any number of threads gives the same picture. */
#include "render/film.h"

#include "runtime/parallel.h"

/* The first samples of a pixel agree if they differ by less than this share of their brightness. */
#define CONTRAST 0.1

#define GOLDEN_ANGLE 2.399963229728653

enum {
    BAND_ROWS = 16, /* of one task */
    FIRST_SAMPLES = 5,
    MORE_SAMPLES = 21, /* a Fibonacci lattice, */
    LATTICE_STEP = 13, /* with this generator */
    SPOT_STEP = 5,     /* keeps a sample's place on the light from following its place in the pixel */
};

typedef struct sample {
    spl_uv in_pixel, on_light;
} sample;

typedef struct film {
    const spl_stage *stage;
    int width, height;
    uint8_t *pixels;
    sample samples[MORE_SAMPLES];
} film;

static void place_samples(sample *samples) {
    for (int i = 0; i < MORE_SAMPLES; i++) {
        int spot = i * SPOT_STEP % MORE_SAMPLES;
        double radius = sqrt((spot + 0.5) / MORE_SAMPLES), angle = GOLDEN_ANGLE * spot;
        samples[i] = (sample){{(i + 0.5) / MORE_SAMPLES, (i * LATTICE_STEP % MORE_SAMPLES + 0.5) / MORE_SAMPLES},
                              {radius * cos(angle), radius * sin(angle)}};
    }
}

static double to_linear(double value) {
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

static uint8_t to_byte(double linear) {
    return (uint8_t)lrint(255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055));
}

spl_xyz spl_linear_color(const double *color) {
    return (spl_xyz){to_linear(color[0]), to_linear(color[1]), to_linear(color[2])};
}

/* Clipped before averaging, or a highlight would have a jagged edge. */
static spl_status take_sample(spl_context *ctx, const film *self, int column, int row, sample place, spl_xyz *out) {
    const spl_view *view = &self->stage->view;
    double x = (2 * (column + place.in_pixel.u) / self->width - 1) * view->half_width;
    double y = (1 - 2 * (row + place.in_pixel.v) / self->height) * view->half_height, work = 100;
    spl_ray ray = {view->position, xyz_unit(xyz_step(xyz_step(view->forward, x, view->right), y, view->up)), INFINITY};
    spl_xyz color = spl_stage_shade(self->stage, &ray, place.on_light, &work);
    *out = (spl_xyz){spl_clamp(color.x, (spl_interval){0, 1}), spl_clamp(color.y, (spl_interval){0, 1}),
                     spl_clamp(color.z, (spl_interval){0, 1})};
    return spl_spend(ctx, work);
}

/* The upper corners of a row. A pixel's four look at four sides of the light's rim, so they notice any penumbra. */
static spl_status sample_corners(spl_context *ctx, const film *self, int row, spl_xyz *corners) {
    for (int column = 0; column <= self->width; column++) {
        sample place = {{0, 0}, {column % 2 ? M_SQRT1_2 : -M_SQRT1_2, row % 2 ? M_SQRT1_2 : -M_SQRT1_2}};
        if (take_sample(ctx, self, column, row, place, &corners[column])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static bool agree(const spl_xyz *colors, int count) {
    spl_box range = SPL_EMPTY_BOX;
    for (int i = 0; i < count; i++) {
        spl_box_include(&range, colors[i]);
    }
    spl_xyz low = xyz_load(range.low), high = xyz_load(range.high);
    return xyz_distance(low, high) <= CONTRAST * (xyz_length(high) + 0.05);
}

static spl_status expose_pixel(spl_context *ctx, const film *self, int column, int row, const spl_xyz *above,
                               const spl_xyz *below) {
    spl_xyz first[FIRST_SAMPLES] = {above[column], above[column + 1], below[column], below[column + 1]};
    if (take_sample(ctx, self, column, row, (sample){{0.5, 0.5}, {0, 0}}, &first[4])) {
        return spl_failure(ctx);
    }
    spl_xyz sum = xyz_step(first[4], 0.25, xyz_plus(xyz_plus(first[0], first[1]), xyz_plus(first[2], first[3])));
    int more = agree(first, FIRST_SAMPLES) ? 0 : MORE_SAMPLES;
    for (int i = 0; i < more; i++) {
        spl_xyz color;
        if (take_sample(ctx, self, column, row, self->samples[i], &color)) {
            return spl_failure(ctx);
        }
        sum = xyz_plus(sum, color);
    }
    uint8_t *pixel = self->pixels + 3 * ((size_t)row * (size_t)self->width + (size_t)column);
    pixel[0] = to_byte(sum.x / (2 + more));
    pixel[1] = to_byte(sum.y / (2 + more));
    pixel[2] = to_byte(sum.z / (2 + more));
    return SPL_OK;
}

static spl_status expose_bands(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const film *self = data;
    spl_xyz *corners[2] = {SPL_NEW(ctx, spl_xyz, (size_t)self->width + 1),
                           SPL_NEW(ctx, spl_xyz, (size_t)self->width + 1)};
    int row = (int)begin * BAND_ROWS;
    if (!corners[0] || !corners[1] || sample_corners(ctx, self, row, corners[row % 2])) {
        return spl_failure(ctx);
    }
    for (; row < (int)end * BAND_ROWS && row < self->height; row++) {
        spl_xyz *above = corners[row % 2], *below = corners[1 - row % 2];
        if (sample_corners(ctx, self, row + 1, below)) {
            return spl_failure(ctx);
        }
        for (int column = 0; column < self->width; column++) {
            if (expose_pixel(ctx, self, column, row, above, below)) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}

spl_status spl_film_expose(spl_context *ctx, const spl_stage *stage, spl_picture *picture) {
    film self = {.stage = stage, .width = picture->width, .height = picture->height};
    self.pixels = spl_allocate(ctx, (size_t)self.width * (size_t)self.height, 3);
    if (!self.pixels) {
        return spl_failure(ctx);
    }
    place_samples(self.samples);
    picture->pixels = self.pixels;
    size_t bands = ((size_t)self.height + BAND_ROWS - 1) / BAND_ROWS;
    return spl_parallel_for(ctx, bands, (double)self.width * BAND_ROWS * SPL_PIXEL_WORK, expose_bands, &self);
}
