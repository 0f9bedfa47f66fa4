/* How fast this machine can multiply and add, and fill memory. */
#include "tests/bench/harness/harness.h"

#include <stdlib.h>

static const size_t PROBE_MULTIPLY_ADDS = 12000000;

static void multiply_and_add(void *sum) {
    *(double *)sum = SPL_DISPATCH(bench_inputs, bench_multiply_adds)(PROBE_MULTIPLY_ADDS, 0.5);
}

typedef struct region {
    void *start;
    size_t size;
} region;

static void fill(void *data) {
    const region *memory = data;
    memset(memory->start, 1, memory->size);
}

const char *bench_limits(double seconds, double multiply_adds, double bytes_written) {
    static double peak;
    if (peak == 0) {
        double sum = 0;
        peak = (double)PROBE_MULTIPLY_ADDS / bench_peer(multiply_and_add, NULL, &sum);
    }
    /* As many bytes as the run wrote, so that they meet the same level of cache. */
    region memory = {malloc((size_t)bytes_written), (size_t)bytes_written};
    bench_require(memory.start, "allocating memory to fill");
    double filling = bench_peer(fill, NULL, &memory);
    free(memory.start);
    return bench_text("%.0f%% of peak multiply-add, %.0f%% of fill rate", 100 * multiply_adds / peak / seconds,
                      100 * filling / seconds);
}
