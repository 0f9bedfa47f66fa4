/* What the kernels for scattered parameters and for grids share: reading a row of control points for each lane, and
 * turning the finished sums into results. They take up to four coordinates at a time. */
#ifndef SPL_EVALUATE_SUMS_H
#define SPL_EVALUATE_SUMS_H

#include "evaluate/lanes.h"
#include "evaluate/terms.h"

enum {
    SPL_BLOCK = 4,
    SPL_STORES_AHEAD = 192 /* numbers */
};

typedef struct spl_sum {
    spl_vector point[SPL_BLOCK], weight;
} spl_sum;

/* What a copy of a kernel is compiled for. */
typedef struct spl_form {
    int width; /* of a block: the dimension, or SPL_BLOCK if that is less */
    bool rational;
    bool plain; /* the point is all that is asked for, so its sums stay in registers */
} spl_form;

SPL_INLINE size_t spl_dimension_of(spl_form form, const spl_tensor *spline) {
    return (size_t)(form.width < SPL_BLOCK ? form.width : spline->dimension);
}

/* The first coordinate of the block after the one at `start`. The last block overlaps the one before it. */
SPL_INLINE size_t spl_next_block(spl_form form, size_t start, size_t dimension) {
    if (form.width < SPL_BLOCK || start + SPL_BLOCK == dimension) {
        return dimension;
    }
    return start + 2 * SPL_BLOCK <= dimension ? start + SPL_BLOCK : dimension - SPL_BLOCK;
}

SPL_SHARED void spl_gather_blocks(const double *points, size_t dimension, const size_t *offsets, size_t count,
                                  spl_vector *restrict row) {
    for (size_t j = 0; j < count; j++) {
        spl_gather_four(points + j * dimension, offsets, row + j * SPL_BLOCK);
    }
}

/* A block of `count` consecutive points from each lane's offset on, as row[count][width]. */
SPL_INLINE void spl_gather_points(spl_form form, const double *points, size_t dimension, const size_t *offsets,
                                  size_t count, spl_vector *row) {
    if (form.width < SPL_BLOCK) {
        spl_gather_run(points, offsets, count * (size_t)form.width, row);
    } else {
        spl_gather_blocks(points, dimension, offsets, count, row);
    }
}

SPL_INLINE void spl_keep_sum(spl_form form, const spl_vector *point, spl_vector weight, spl_sum *out) {
    SPL_UNROLL
    for (int c = 0; c < form.width; c++) {
        out->point[c] = point[c];
    }
    if (form.rational) {
        out->weight = weight;
    }
}

/* Leibniz's rule makes the derivatives of the quotient from those of its numerator and denominator. */
SPL_INLINE void spl_divide_sums(int width, const spl_terms *terms, spl_sum *sums) {
    spl_vector inverse = 1 / sums[0].weight;
    for (size_t term = 0, k = 0; term < terms->count; term++) {
        spl_vector point[SPL_BLOCK];
        SPL_UNROLL
        for (int c = 0; c < width; c++) {
            point[c] = sums[term].point[c];
        }
        for (; k < terms->corrections_end[term]; k++) {
            const spl_correction *step = &terms->corrections[k];
            spl_vector factor = step->factor * sums[step->weight].weight;
            SPL_UNROLL
            for (int c = 0; c < width; c++) {
                point[c] -= factor * sums[step->result].point[c];
            }
        }
        SPL_UNROLL
        for (int c = 0; c < width; c++) {
            sums[term].point[c] = point[c] * inverse;
        }
    }
}

SPL_SHARED void spl_spread_points(const double *points, size_t width, size_t dimension, size_t count, double *to) {
    for (size_t i = 0; i < count; i++) {
        if (width == SPL_BLOCK) {
            memcpy(to + i * dimension, points + i * width, SPL_BLOCK * sizeof *to);
        } else {
            memcpy(to + i * dimension, points + i * width, width * sizeof *to);
        }
    }
}

/* Writes a block of `lanes` points. */
SPL_INLINE void spl_store_block(int width, const spl_vector *point, size_t dimension, size_t lanes, double *to) {
    double points[SPL_LANES * SPL_BLOCK];
    bool is_whole = lanes == SPL_LANES && dimension == (size_t)width;
    spl_store_points(is_whole ? to : points, width, point);
    SPL_UNROLL
    for (int k = 0; k < width * SPL_LANES; k += 8) { /* a store that waits for memory holds up all behind it */
        __builtin_prefetch(to + SPL_STORES_AHEAD + k, 1);
    }
    if (!is_whole) {
        spl_spread_points(points, (size_t)width, dimension, lanes, to);
    }
}

/* The sums are of points less `origin`. Each requested order goes to its array of `out`, from `offset` on. */
SPL_INLINE void spl_finish_sums(spl_form form, const spl_terms *terms, spl_sum *sums, const spl_vector *origin,
                                size_t dimension, size_t lanes, double *const *out, size_t offset) {
    if (form.plain) {
        spl_vector point[SPL_BLOCK], inverse = form.rational ? 1 / sums->weight : spl_splat(1);
        SPL_UNROLL
        for (int c = 0; c < form.width; c++) {
            point[c] = sums->point[c] * inverse + origin[c];
        }
        spl_store_block(form.width, point, dimension, lanes, out[0] + offset);
        return;
    }
    if (form.rational) {
        spl_divide_sums(form.width, terms, sums);
    }
    SPL_UNROLL
    for (int c = 0; c < form.width; c++) {
        sums[0].point[c] += terms->starts_with_point ? origin[c] : spl_splat(0);
    }
    for (size_t k = 0; k < terms->requested; k++) {
        spl_store_block(form.width, sums[terms->answers[k]].point, dimension, lanes, out[k] + offset);
    }
}

/* Calls the copy of an inlined kernel that is compiled for a spline's form. */
typedef spl_status spl_form_kernel(spl_form form, void *job);

SPL_INLINE spl_status spl_run_for_width(spl_form_kernel *kernel, int dimension, bool rational, bool plain, void *job) {
    switch (dimension) {
    case 1:
        return kernel((spl_form){1, rational, plain}, job);
    case 2:
        return kernel((spl_form){2, rational, plain}, job);
    case 3:
        return kernel((spl_form){3, rational, plain}, job);
    default:
        return kernel((spl_form){SPL_BLOCK, rational, plain}, job);
    }
}

SPL_INLINE spl_status spl_run_for_form(spl_form_kernel *kernel, const spl_tensor *spline, void *job) {
    return spline->weights ? spl_run_for_width(kernel, spline->dimension, true, false, job)
                           : spl_run_for_width(kernel, spline->dimension, false, false, job);
}

/* The same for a kernel that has plain copies too. */
SPL_INLINE spl_status spl_run_for_terms(spl_form_kernel *kernel, const spl_tensor *spline, const spl_terms *terms,
                                        void *job) {
    if (terms->requested > 1 || terms->count > 1 || !terms->starts_with_point) {
        return spl_run_for_form(kernel, spline, job);
    }
    return spline->weights ? spl_run_for_width(kernel, spline->dimension, true, true, job)
                           : spl_run_for_width(kernel, spline->dimension, false, true, job);
}

#endif
