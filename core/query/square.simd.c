/* With its binomial coefficients multiplied in, a square in Bernstein form is a convolution. */
#include "query/square.h"

static void load_terms(const spl_squarer *self, const spl_patch *patch, const double *target) {
    size_t dimension = (size_t)patch->dimension, plane = self->rows * self->pitch;
    const double *point = patch->points, *binomial = self->binomials;
    for (size_t row = 0; row < self->rows; row++) {
        for (size_t i = 0; i < self->length; i++, point += spl_patch_width(patch), binomial++) {
            double *term = self->terms + row * self->pitch + i, weight = patch->rational ? point[dimension] : 1;
            for (size_t k = 0; k < dimension; k++) {
                term[k * plane] = (point[k] - weight * target[k]) * *binomial;
            }
            if (patch->rational) {
                term[dimension * plane] = weight * *binomial;
            }
        }
    }
}

/* sum += factor · the product of two rows, summed over some coordinates. */
SPL_INLINE void add_rows(const spl_squarer *self, const double *a, const double *b, size_t coordinates, double factor,
                         double *sum) {
    size_t length = self->length, plane = self->rows * self->pitch;
    for (size_t start = 0; start < 2 * length - 1; start += SPL_LANES) {
        size_t begin = start < length ? 0 : start - length + 1;
        size_t end = start + SPL_LANES < length ? start + SPL_LANES : length;
        spl_vector total = {0};
        for (size_t k = 0; k < coordinates * plane; k += plane) {
            spl_vector part = {0};
            for (size_t i = begin; i < end; i++) {
                part += a[k + i] * spl_load(b + k + start - i);
            }
            total += part;
        }
        spl_store(sum + start, spl_load(sum + start) + factor * total);
    }
}

static spl_status sum_squares(spl_context *ctx, const spl_squarer *self, const double *terms, size_t coordinates,
                              double *out) {
    memset(out, 0, (self->count + SPL_MAX_LANES) * sizeof *out);
    for (size_t a = 0; a < self->rows; a++) {
        for (size_t b = a; b < self->rows; b++) {
            add_rows(self, terms + a * self->pitch, terms + b * self->pitch, coordinates, a == b ? 1 : 2,
                     out + self->places[a] + self->places[b]);
        }
        if (spl_spend(ctx, self->work / (double)self->rows)) {
            return spl_failure(ctx);
        }
    }
    for (size_t i = 0; i < self->count; i += SPL_LANES) {
        spl_store(out + i, spl_load(out + i) * spl_load(self->inverses + i));
    }
    return SPL_OK;
}

spl_status SPL_KERNEL(spl_square_distance)(spl_context *ctx, const spl_squarer *squarer, const spl_patch *patch,
                                           const double *target, double *numerator, double *denominator) {
    size_t dimension = (size_t)patch->dimension;
    const double *weights = squarer->terms + dimension * squarer->rows * squarer->pitch;
    load_terms(squarer, patch, target);
    if (sum_squares(ctx, squarer, squarer->terms, dimension, numerator)) {
        return spl_failure(ctx);
    }
    return patch->rational ? sum_squares(ctx, squarer, weights, 1, denominator) : SPL_OK;
}
