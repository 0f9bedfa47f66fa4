/* The kernel under spl_project. */
#ifndef SPL_SPLINE_PROJECT_H
#define SPL_SPLINE_PROJECT_H

#include "runtime/simd.h"

/* False if a weight is not a positive number with all its digits. */
SPL_DECLARE_KERNEL(bool, spl_divide_by_weights,
                   (const double *homogeneous, size_t count, size_t dimension, double *points, double *weights));

#endif
