/* PNG, by libpng, a row at a time so that a deadline can stop it. */
#include "api/files/files.h"
#include "runtime/list.h"

#include <png.h>

enum {
    COMPRESSION_LEVEL = 4,
    WORK_PER_BYTE = 64,
};

typedef struct sink {
    spl_context *ctx;
    spl_list bytes;
    spl_status status;
} sink;

static void take_bytes(png_structp png, png_bytep bytes, size_t count) {
    sink *self = png_get_io_ptr(png);
    self->status = self->status ? self->status : spl_list_append(self->ctx, &self->bytes, bytes, count);
}

static void flush_nothing(png_structp png) {
    (void)png;
}

/* In place of libpng's own handlers, which print. */
static void leave(png_structp png, png_const_charp message) {
    (void)message;
    png_longjmp(png, 1);
}

static void ignore(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void write_rows(png_structp png, png_infop info, const spl_picture *picture, sink *self) {
    size_t row_size = 3 * (size_t)picture->width;
    png_set_write_fn(png, self, take_bytes, flush_nothing);
    png_set_compression_level(png, COMPRESSION_LEVEL);
    png_set_IHDR(png, info, (png_uint_32)picture->width, (png_uint_32)picture->height, 8, PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_sRGB(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
    png_write_info(png, info);
    for (size_t row = 0; row < (size_t)picture->height && !self->status; row++) {
        png_write_row(png, picture->pixels + row * row_size);
        self->status = self->status ? self->status : spl_spend(self->ctx, WORK_PER_BYTE * (double)row_size);
    }
    if (!self->status) {
        png_write_end(png, info);
    }
}

/* With a valid picture, libpng fails only for want of memory. */
static bool try_writing(png_structp png, png_infop info, const spl_picture *picture, sink *self) {
    if (setjmp(png_jmpbuf(png))) {
        return false;
    }
    write_rows(png, info, picture, self);
    return true;
}

spl_status api_write_png(spl_context *ctx, const spl_picture *picture, api_bytes *out) {
    sink self = {ctx, SPL_LIST_OF(char), SPL_OK};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, leave, ignore);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    bool written = info && try_writing(png, info, picture, &self);
    png_destroy_write_struct(&png, &info);
    if (!written) {
        return SPL_FAIL(ctx, SPL_NO_MEMORY, "overloaded", "", "there is no memory left to compress the picture");
    }
    *out = (api_bytes){self.bytes.items, self.bytes.count};
    return self.status;
}
