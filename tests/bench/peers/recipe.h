/* The SciPy recipe for products, run from the top of the checkout. */
#ifndef TESTS_BENCH_PEERS_RECIPE_H
#define TESTS_BENCH_PEERS_RECIPE_H

#include "tests/bench/bench.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Fills in the `count` numbers of the componentwise product of two polynomial splines, and returns its time. */
double recipe_multiply(const spl_tensor *a, const spl_tensor *b, double *points, size_t count);

#ifdef __cplusplus
}
#endif

#endif
