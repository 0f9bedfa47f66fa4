/* Seeded random numbers and splines, for tests and benchmarks. Running out of memory aborts. */
#ifndef TESTS_SUPPORT_RANDOM_H
#define TESTS_SUPPORT_RANDOM_H

#include "splined.h"

void random_seed(uint64_t seed);
uint64_t random_bits(void);
int random_below(int bound);
double random_between(double low, double high);
double *random_numbers(spl_context *owner, size_t count, double low, double high);

/* Clamped on [0, 1], with uneven simple knots. */
spl_axis random_axis(spl_context *owner, int degree, size_t spans);

/* On [0, 1], with knots of any multiplicity at some of the sixths; clamped, unclamped or periodic. */
spl_axis random_awkward_axis(spl_context *owner, int degree);

/* Coordinates in [-1, 1], and weights in [0.5, 2]. */
spl_tensor random_tensor_on(spl_context *owner, int axes, const spl_axis *axis, int dimension, bool rational);
spl_tensor random_tensor(spl_context *owner, int axes, const int *degrees, size_t spans, int dimension, bool rational);

/* A parameter in the spline's domain. */
void random_parameter(const spl_tensor *spline, double *at);

#endif
