#include "runtime/finite.h"

/* Zero times a finite number is zero, and times anything else NaN, which a sum keeps. */
bool SPL_KERNEL(spl_all_finite)(const double *values, size_t count) {
    spl_vector sums[4] = {0};
    size_t i = 0;
    for (; i + 4 * SPL_LANES <= count; i += 4 * SPL_LANES) {
        SPL_UNROLL
        for (int k = 0; k < 4; k++) {
            sums[k] += 0.0 * spl_load(values + i + k * SPL_LANES);
        }
    }
    double sum = 0;
    for (; i < count; i++) {
        sum += 0.0 * values[i];
    }
    spl_vector total = sums[0] + sums[1] + sums[2] + sums[3];
    for (int lane = 0; lane < SPL_LANES; lane++) {
        sum += total[lane];
    }
    return sum == 0;
}
