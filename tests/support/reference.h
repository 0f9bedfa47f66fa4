/* Tensor splines straight from the definition, in long double, sharing no code with the library. */
#ifndef TESTS_SUPPORT_REFERENCE_H
#define TESTS_SUPPORT_REFERENCE_H

#include "splined.h"

enum {
    REFERENCE_DIMENSIONS = 16, /* the most that these functions take */
};

/* Outside the domain it wraps a periodic axis, and extrapolates any other. */
void reference_point(const spl_tensor *spline, const double *at, double *point);

/* The largest difference of a coordinate over random parameters and two corners of the first spline's domain. */
double reference_distance(const spl_tensor *spline, const spl_tensor *other);

#endif
