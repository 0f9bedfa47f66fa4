/* The parts of spl_compose_simplices. A spline here is a clamped tensor or a Bézier simplex. */
#ifndef SPL_SIMPLEX_COMPOSITION_H
#define SPL_SIMPLEX_COMPOSITION_H

#include "simplex/polynomial.h"

static inline double spl_sum_of_products(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* The control points of either type, in a row. */
typedef struct spl_controls {
    size_t count;
    int dimension;
    const double *points, *weights;
} spl_controls;

spl_controls spl_controls_of(const spl_spline *spline);

/* The polynomial spline in the same basis with other points. */
spl_spline spl_with_points(const spl_spline *spline, int dimension, const double *points);

/* The barycentric coordinates, in a simplex of `variables`, of as many of a spline's coordinates from `first` on:
 * [point][variables + 1]. NULL means failure. */
double *spl_controls_in(spl_context *ctx, spl_controls controls, int first, int variables, const double *domain);

/* ---- Substitution. A polynomial is given by a net whose points are themselves functions of the inner parameters: one
 * spline, with all the net's numbers as its coordinates. */

/* The net of `size` constants over a spline's domain. */
spl_status spl_constant_net(spl_context *ctx, const spl_spline *like, const double *numbers, size_t size,
                            spl_spline *out);

/* The net is [point of a simplex of this degree][rest]. It becomes [rest]: the simplex's value at the barycentric
 * `coordinates`, which may be homogeneous. */
spl_status spl_horner(spl_context *ctx, const spl_spline *coordinates, int degree, spl_spline *net);

/* About how many multiply-adds that takes for a simplex around a simplex. */
double spl_horner_work(const spl_simplex *outer, const spl_simplex *inner);

/* The same function on the unit cube, which u ↦ (1 - u0, u0 · (1 - u1), …, u0 · u1 · …) maps onto barycentric
 * coordinates. It has the simplex's degree along each axis, and its points lie in the hull of the simplex's. */
spl_status spl_simplex_collapse(spl_context *ctx, const spl_simplex *spline, spl_tensor *out);

/* ---- Enumeration, for a polynomial outer simplex. If the inner one has weights, the outer one is homogeneous. */

/* An enumeration that takes more multiply-adds has exploded, and is refused. */
#define SPL_MOST_ENUMERATION_WORK 1e10

double spl_enumeration_work(const spl_simplex *outer, const spl_simplex *inner, spl_compose_algorithm algorithm);

/* `stats` brings the algorithm that is asked for, and gets the one that ran. The optimal one gives way to the
 * recursive one if it would magnify errors by more than `growth` times what that does. */
spl_status spl_compose_by_blossoms(spl_context *ctx, const spl_simplex *outer, const spl_simplex *inner, double growth,
                                   spl_compose_stats *stats, spl_simplex *out);

/* ---- Where the inner spline's values lie */

/* Refuses an inner spline whose values leave the outer one's domain. */
spl_status spl_confine(spl_context *ctx, const spl_spline *outer, const spl_spline *inner);

/* Like spl_outer_piece_around, for a simplex inside. */
spl_status spl_piece_around_simplex(spl_context *ctx, const spl_tensor *outer, const spl_simplex *inner,
                                    spl_tensor *out);

/* One polynomial simplex within `tolerance` of a composition that crosses knots. */
spl_status spl_approximate_by_simplex(spl_context *ctx, const spl_tensor *outer, const spl_simplex *inner,
                                      double tolerance, spl_simplex *out, double *max_error);

#endif
