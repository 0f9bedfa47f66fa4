/* The B-splines of one axis, at one parameter per lane. */
#ifndef SPL_EVALUATE_BASIS_H
#define SPL_EVALUATE_BASIS_H

#include "evaluate/lanes.h"
#include "evaluate/tensor.h"

typedef int32_t spl_indices __attribute__((vector_size(SPL_LANES * sizeof(int32_t))));

SPL_INLINE spl_vector spl_wrap_lanes(const spl_axis *axis, spl_vector at) {
    if (axis->periodic && !spl_every_lane((at >= axis->knots[0]) & (at < axis->knots[axis->count]))) {
        for (int lane = 0; lane < SPL_LANES; lane++) {
            at[lane] = spl_axis_wrap(axis, at[lane]);
        }
    }
    return at;
}

/* Per lane, the first control point that acts. */
SPL_INLINE void spl_locate_lanes(const spl_net *net, int axis, spl_vector at, size_t *first) {
    const spl_locator *locator = &net->locator[axis];
    spl_vector place = (at - locator->low) * locator->scale;
    place = spl_select(place < locator->last, place, spl_splat(locator->last));
    spl_indices buckets = __builtin_convertvector(spl_select(place > 0, place, spl_splat(0)), spl_indices);
    size_t greatest = 0;
    SPL_UNROLL
    for (int lane = 0; lane < SPL_LANES; lane++) {
        const spl_bucket *bucket = &locator->buckets[buckets[lane]];
        first[lane] = bucket->first[at[lane] >= bucket->knot];
        greatest |= first[lane];
    }
    for (int lane = 0; greatest == SPL_CROWDED && lane < SPL_LANES; lane++) {
        if (first[lane] == SPL_CROWDED) {
            first[lane] = spl_axis_span(&net->spline.axis[axis], at[lane]) - (size_t)net->spline.axis[axis].degree;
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

/* Vectors that spl_basis_lanes needs for its rows, and behind them for its own use. */
static inline size_t spl_basis_room(const spl_axis *axis, int highest) {
    return (size_t)(highest + 3) * (size_t)(axis->degree + 1);
}

static inline double spl_basis_work(const spl_axis *axis, int highest) {
    return (double)(axis->degree + 1) * (axis->degree + 1 + highest * highest);
}

/* Fills `first`, and rows[order][degree + 1] for each order up to `highest`, which is at most degree + 1. */
SPL_INLINE void spl_basis_lanes(const spl_net *net, int axis, int highest, spl_vector at, size_t *first,
                                spl_vector *rows) {
    const spl_axis *unrolled = &net->spline.axis[axis];
    spl_vector knots[6];
    at = spl_wrap_lanes(&net->given[axis], at);
    spl_locate_lanes(net, axis, at, first);
    switch (unrolled->degree) {
    case 1:
        spl_basis_of_degree(unrolled, 1, highest, at, first, knots, rows);
        break;
    case 2:
        spl_basis_of_degree(unrolled, 2, highest, at, first, knots, rows);
        break;
    case 3:
        spl_basis_of_degree(unrolled, 3, highest, at, first, knots, rows);
        break;
    default:
        spl_basis_of_degree(unrolled, unrolled->degree, highest, at, first,
                            rows + (highest + 1) * (unrolled->degree + 1), rows);
    }
}

#endif
