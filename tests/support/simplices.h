/* Random simplices, and their values straight from the definition, in long double, sharing no code with the library. */
#ifndef TESTS_SUPPORT_SIMPLICES_H
#define TESTS_SUPPORT_SIMPLICES_H

#include "splined.h"

enum {
    SIMPLEX_VARIABLES = 6, /* the most that these functions take */
};

/* Coordinates in [-1, 1] and weights in [0.5, 2], over the origin and the unit vectors. */
spl_simplex random_simplex(spl_context *owner, int variables, int degree, int dimension, bool rational);

/* The corners of a simplex, each moved by up to `spread`; and clouds that start at them and stray as far. */
double *random_corners(spl_context *owner, const spl_simplex *spline, double spread);
double *random_clouds(spl_context *owner, const spl_simplex *spline, double spread);

void random_simplex_parameter(const spl_simplex *spline, double *at);

/* `stride` numbers lie between the blossom's arguments, so with 0 it is the point at one parameter. */
void reference_blossom(const spl_simplex *spline, const double *arguments, size_t stride, double *point);

/* Of a tensor or a simplex. */
void reference_value(const spl_spline *spline, const double *at, double *point);

/* The largest difference of a coordinate, over random parameters of the first one's domain. */
double reference_simplex_distance(const spl_simplex *spline, const spl_simplex *other);

/* The same for outer(inner(·)). */
double reference_composition_distance(const spl_spline *result, const spl_spline *outer, const spl_spline *inner,
                                      int samples);

#endif
