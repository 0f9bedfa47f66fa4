/* What the tests of exact and approximate composition, and of slices, share. */
#ifndef TESTS_CORE_COMPOSING_H
#define TESTS_CORE_COMPOSING_H

#include "tests/support/invariants.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

typedef struct composition {
    spl_tensor outer, inner;
    double tolerance;
} composition;

spl_status compose_in(spl_context *own, const composition *input, spl_tensor *out, spl_compose_stats *stats);
test_operation compose_operation;

/* The largest distance from outer(inner(·)) over random parameters. It also checks the result as a spline. */
double composition_error(const composition *input, const spl_tensor *result, int samples);

/* The spline with each coordinate x replaced by offset + scale · x, or each knot. */
spl_tensor with_points_moved(spl_tensor spline, double offset, double scale);
spl_tensor with_knots_moved(spl_tensor spline, double offset, double scale);

/* A random spline whose control points lie in the unit box. */
spl_tensor random_inner(int axes, const int *degrees, size_t spans, int dimension, bool rational);

/* On [0, 1]. */
spl_tensor bezier_of(int axes, const int *degrees, int dimension, const double *points);
spl_axis axis_with_knot(int degree, double knot, int multiplicity);

int multiplicity_of(const spl_axis *axis, double knot);

#endif
