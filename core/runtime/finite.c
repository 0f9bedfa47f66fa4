#include "runtime/finite.h"

#include <math.h>

size_t spl_first_non_finite(const spl_context *ctx, const double *values, size_t count) {
    if (SPL_DISPATCH(ctx, spl_all_finite)(values, count)) {
        return count;
    }
    size_t i = 0;
    while (isfinite(values[i])) {
        i++;
    }
    return i;
}

spl_status spl_require_finite(spl_context *ctx, const double *values, size_t count) {
    if (spl_first_non_finite(ctx, values, count) < count) {
        return SPL_REFUSE(ctx, "result_overflow", "", "the result overflows: it has values beyond about 1.8e308");
    }
    return SPL_OK;
}
