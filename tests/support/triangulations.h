/* Seeded triangulations, for tests and benchmarks of DMS splines. */
#ifndef TESTS_SUPPORT_TRIANGULATIONS_H
#define TESTS_SUPPORT_TRIANGULATIONS_H

#include "splined.h"

/* Unit squares from the origin, cut along random diagonals into triangles of either orientation. Each inner vertex
 * moves by up to `jitter`, which is below 0.25. `squares` has a character per square, row by row, with '.' for a gap;
 * NULL means none. */
spl_triangulation random_triangulation(spl_context *owner, size_t columns, size_t rows, const char *squares,
                                       double jitter);

#endif
