/* Polynomials written as formulas, turned into Bézier splines on the unit box in the test's context. */
#ifndef TESTS_SUPPORT_FORMULA_H
#define TESTS_SUPPORT_FORMULA_H

#include "splined.h"

typedef void formula(const long double *x, long double *values);

/* By interpolation, so `degree` must be at least the formula's in each variable, and at most 8. */
spl_tensor from_formula(int axes, int dimension, int degree, formula *function);

/* The same function with one more knot on every axis. */
spl_tensor with_knot(spl_tensor spline, double knot);

/* Every coordinate becomes scale · (coordinate + offset), and every knot grows by `shift`. */
typedef struct frame {
    double scale, offset, shift;
} frame;

enum {
    FRAME_COUNT = 4,
};

/* As it is, tiny, huge, and far from the origin in space and in the parameters. */
extern const frame FRAMES[FRAME_COUNT];

spl_tensor in_frame(spl_tensor spline, frame to);

#endif
