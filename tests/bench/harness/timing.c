/* Timing one side of a row. */
#include "tests/bench/harness/harness.h"

#include <math.h>
#include <time.h>

/* Runs go on until they have taken this long, and there are enough of them. */
static const double ENOUGH_SECONDS = 0.15, TOO_LONG_SECONDS = 2;
static const int ENOUGH_RUNS = 5;

/* Shorter runs are timed in batches, since reading the clock takes a system call. */
static const double BATCH_SECONDS = 1e-4;

double bench_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double bench_peer(void (*run)(void *data), void (*clean_up)(void *data), void *data) {
    double best = INFINITY, spent = 0;
    int batch = 1;
    for (int runs = 0; spent < (runs < ENOUGH_RUNS ? TOO_LONG_SECONDS : ENOUGH_SECONDS); runs++) {
        if (runs > 0 && clean_up) {
            clean_up(data);
        }
        double start = bench_clock();
        for (int i = 0; i < batch; i++) {
            run(data);
        }
        double seconds = bench_clock() - start;
        best = fmin(best, seconds / batch);
        spent += seconds;
        if (seconds < BATCH_SECONDS && !clean_up) {
            batch *= 2;
        }
    }
    return best;
}

typedef struct our_run {
    spl_context *ctx;
    bench_operation *operation;
    void *data;
} our_run;

static void run_ours(void *data) {
    const our_run *run = data;
    spl_context_reset(run->ctx);
    bench_require_ok(run->ctx, run->operation(run->ctx, run->data));
}

double bench_ours_on(spl_isa isa, bench_operation *operation, void *data) {
    static spl_context *ctx;
    if (ctx) {
        spl_context_destroy(ctx);
    }
    spl_context_options options = spl_context_defaults();
    options.isa = isa;
    ctx = spl_context_create(&options);
    bench_require(ctx, "creating a context");
    return bench_peer(run_ours, NULL, &(our_run){ctx, operation, data});
}

double bench_ours(bench_operation *operation, void *data) {
    return bench_ours_on(spl_best_isa(), operation, data);
}
