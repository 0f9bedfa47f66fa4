#include "tests/bench/harness/harness.h"

/* Enough independent sums to hide the latency of two multiply-add units. */
enum {
    CHAINS = 12,
};

double SPL_KERNEL(bench_multiply_adds)(size_t count, double factor) {
    spl_vector sums[CHAINS];
    for (int chain = 0; chain < CHAINS; chain++) {
        sums[chain] = spl_splat(chain);
    }
    for (size_t done = 0; done < count; done += (size_t)CHAINS * SPL_LANES) {
        _Pragma("GCC unroll 12") for (int chain = 0; chain < CHAINS; chain++) {
            sums[chain] = sums[chain] * factor + factor;
        }
    }
    double total = 0;
    for (int chain = 0; chain < CHAINS; chain++) {
        total += sums[chain][0];
    }
    return total;
}
