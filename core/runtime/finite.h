/* Finding overflow in bulk. */
#ifndef SPL_RUNTIME_FINITE_H
#define SPL_RUNTIME_FINITE_H

#include "runtime/simd.h"

SPL_DECLARE_KERNEL(bool, spl_all_finite, (const double *values, size_t count));

/* The index of the first infinity or NaN, or `count` if there is none. */
size_t spl_first_non_finite(const spl_context *ctx, const double *values, size_t count);

#endif
