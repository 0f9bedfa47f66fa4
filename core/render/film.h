/* Turning a stage into pixels. */
#ifndef SPL_RENDER_FILM_H
#define SPL_RENDER_FILM_H

#include "render/stage.h"

enum {
    SPL_PIXEL_WORK = 4000, /* multiply-adds, roughly */
};

/* Sets the pixels of a picture that has its size. */
spl_status spl_film_expose(spl_context *ctx, const spl_stage *stage, spl_picture *picture);

/* From sRGB. */
spl_xyz spl_linear_color(const double *color);

#endif
