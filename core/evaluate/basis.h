/* The B-splines of one axis, at one parameter per lane. */
#ifndef SPL_EVALUATE_BASIS_H
#define SPL_EVALUATE_BASIS_H

#include "evaluate/lanes.h"
#include "evaluate/tensor.h"

enum {
    SPL_STRIP = 8
};

/* A few vectors of parameters. Each step takes all of them before the next, because one vector alone would keep the
 * processor waiting for its loads and divisions. */
typedef struct spl_strip {
    size_t count;
    spl_vector at[SPL_STRIP];
    size_t first[SPL_STRIP * SPL_LANES]; /* the first control point that acts */
    spl_vector *rows;                    /* per vector, spl_basis_room apart: [order][degree + 1] */
} spl_strip;

typedef int32_t spl_indices __attribute__((vector_size(SPL_LANES * sizeof(int32_t))));

SPL_INLINE spl_vector spl_wrap_lanes(const spl_axis *axis, spl_vector at) {
    if (axis->periodic && !spl_every_lane((at >= axis->knots[0]) & (at < axis->knots[axis->count]))) {
        for (int lane = 0; lane < SPL_LANES; lane++) {
            at[lane] = spl_axis_wrap(axis, at[lane]);
        }
    }
    return at;
}

SPL_INLINE void spl_locate_strip(const spl_net *net, int axis, spl_strip *strip) {
    spl_locator locator = net->locator[axis];
    spl_indices buckets[SPL_STRIP];
    for (size_t k = 0; k < strip->count; k++) {
        spl_vector place = (strip->at[k] - locator.low) * locator.scale;
        place = spl_select(place < locator.last, place, spl_splat(locator.last));
        buckets[k] = __builtin_convertvector(spl_select(place > 0, place, spl_splat(0)), spl_indices);
    }
    for (size_t k = 0; k < strip->count; k++) {
        size_t *first = strip->first + k * SPL_LANES;
        SPL_UNROLL
        for (int lane = 0; lane < SPL_LANES; lane++) {
            const spl_bucket *bucket = &locator.buckets[buckets[k][lane]];
            first[lane] = bucket->first[strip->at[k][lane] >= bucket->knot];
            if (__builtin_expect(first[lane] == SPL_CROWDED, 0)) {
                const spl_axis *unrolled = &net->spline.axis[axis];
                first[lane] = spl_axis_span(unrolled, strip->at[k][lane]) - (size_t)unrolled->degree;
            }
        }
    }
}

/* Cox and de Boor's step from `count` B-splines to those of the next degree. Dividing keeps the ends exact. */
SPL_INLINE void spl_raise_values(const spl_vector *above, int count, spl_vector at, spl_vector *row) {
    spl_vector carried = {0};
    SPL_UNROLL
    for (int r = 0; r < count; r++) {
        spl_vector low = above[r - count], share = (at - low) / (above[r] - low), value = row[r];
        row[r] = carried + (value - share * value);
        carried = share * value;
    }
    row[count] = carried;
}

/* The same step for a derivative, whose order rises with the degree. */
SPL_INLINE void spl_raise_derivative(const spl_vector *above, int count, spl_vector *row) {
    spl_vector carried = {0};
    for (int r = 0; r < count; r++) {
        spl_vector slope = row[r] * (double)count / (above[r] - above[r - count]);
        row[r] = carried - slope;
        carried = slope;
    }
    row[count] = carried;
}

/* `rows` is [highest + 1][degree + 1], and `knots` has room for 2 · degree vectors. */
SPL_INLINE void spl_basis_of_degree(const spl_axis *axis, int degree, int highest, spl_vector at, const size_t *first,
                                    spl_vector *restrict knots, spl_vector *restrict rows) {
    spl_gather_run(axis->knots + 1, first, 2 * (size_t)degree, knots);
    rows[0] = spl_splat(1);
    SPL_UNROLL
    for (int count = 1; count <= degree; count++) {
        int order = degree - count + 1;
        if (order <= highest) {
            memcpy(rows + order * (degree + 1), rows, (size_t)count * sizeof *rows);
        }
        spl_raise_values(knots + degree, count, at, rows);
    }
    for (int order = 1; order <= highest && order <= degree; order++) {
        for (int count = degree - order + 1; count <= degree; count++) {
            spl_raise_derivative(knots + degree, count, rows + order * (degree + 1));
        }
    }
    if (highest > degree) {
        memset(rows + highest * (degree + 1), 0, (size_t)(degree + 1) * sizeof *rows);
    }
}

/* Vectors that one vector of parameters needs for its rows, and behind them for its knots. */
static inline size_t spl_basis_room(const spl_axis *axis, int highest) {
    return (size_t)(highest + 3) * (size_t)(axis->degree + 1);
}

static inline double spl_basis_work(const spl_axis *axis, int highest) {
    return (double)(axis->degree + 1) * (axis->degree + 1 + highest * highest);
}

SPL_INLINE void spl_strip_of_degree(const spl_axis *axis, int degree, int highest, const spl_strip *strip) {
    size_t room = spl_basis_room(axis, highest);
    for (size_t k = 0; k < strip->count; k++) {
        spl_vector few[2 * 3], *rows = strip->rows + k * room;
        spl_vector *knots = degree <= 3 ? few : rows + (highest + 1) * (degree + 1);
        spl_basis_of_degree(axis, degree, highest, strip->at[k], strip->first + k * SPL_LANES, knots, rows);
    }
}

/* Takes up to `most` vectors from `count` parameters that lie `stride` apart. Spare lanes repeat the first. */
SPL_INLINE void spl_strip_load(const double *from, size_t stride, size_t count, size_t most, spl_strip *strip) {
    size_t whole = count / SPL_LANES < most ? count / SPL_LANES : most;
    for (size_t k = 0; k < whole; k++) {
        const double *first = from + k * SPL_LANES * stride;
        strip->at[k] = stride == 1 ? spl_load(first) : spl_load_strided(first, stride, SPL_LANES);
    }
    strip->count = whole;
    if (whole < most && count % SPL_LANES > 0) {
        strip->at[strip->count++] = spl_load_strided(from + whole * SPL_LANES * stride, stride, count % SPL_LANES);
    }
}

/* Fills in `first` and `rows`, for each order up to `highest`, which is at most degree + 1. */
static inline void spl_strip_basis(const spl_net *net, int axis, int highest, spl_strip *strip) {
    const spl_axis *unrolled = &net->spline.axis[axis];
    for (size_t k = 0; k < strip->count; k++) {
        strip->at[k] = spl_wrap_lanes(&net->given[axis], strip->at[k]);
    }
    spl_locate_strip(net, axis, strip);
    switch (unrolled->degree) {
    case 1:
        spl_strip_of_degree(unrolled, 1, highest, strip);
        break;
    case 2:
        spl_strip_of_degree(unrolled, 2, highest, strip);
        break;
    case 3:
        spl_strip_of_degree(unrolled, 3, highest, strip);
        break;
    default:
        spl_strip_of_degree(unrolled, unrolled->degree, highest, strip);
    }
}

#endif
