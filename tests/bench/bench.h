/* The benchmark's harness, for C and C++. Each file beside this one is a topic, and each BENCH in it registers itself:
 *
 *     BENCH(long_curve) {
 *         ...
 *         bench_report(&(bench_row){.workload = "refine a long curve", .ours = bench_ours(refine, &job), ...});
 *     }
 *
 * Times are processor seconds of one thread, the best of several runs. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include "splined.h"

#ifdef __cplusplus
extern "C" {
#endif

#include "tests/support/random.h"
#include "tests/support/reference.h"

void bench_register(const char *file, const char *name, void (*run)(void));

#define BENCH(name)                                                                                                    \
    static void name(void);                                                                                            \
    __attribute__((constructor)) static void name##_register(void) {                                                   \
        bench_register(__FILE__, #name, name);                                                                         \
    }                                                                                                                  \
    static void name(void)

/* Owns the inputs of the running BENCH. Each one starts with the same random seed. */
extern spl_context *bench_inputs;

/* Zeroed room that lasts as long as the inputs. */
double *bench_numbers(size_t count);

/* These two end the program, unless all is well. */
void bench_require(bool condition, const char *what);
void bench_require_ok(const spl_context *ctx, spl_status status);

/* ---- Timing */

typedef spl_status bench_operation(spl_context *ctx, void *data);

/* Each run starts from an empty context, so planning and allocation count. The last run's results stay valid until the
 * next call. A failure ends the program. */
double bench_ours(bench_operation *operation, void *data);
double bench_ours_on(spl_isa isa, bench_operation *operation, void *data);

/* `clean_up` may be NULL. It runs before every run but the first, off the clock, so the last results stay. */
double bench_peer(void (*run)(void *data), void (*clean_up)(void *data), void *data);

/* The processor time that this thread has used. */
double bench_clock(void);

/* ---- Reporting. Fields that do not apply stay zero. */

typedef struct bench_row {
    const char *workload;
    double ours;
    const char *peer;
    double theirs;
    double target;     /* how many times faster we mean to be */
    double difference; /* between the two results, or from a reference */
    double tolerance;  /* a larger difference fails the benchmark; 0 if nothing was compared */
    const char *note;
} bench_row;

void bench_report(const bench_row *row);

/* Text for a row, valid for the next few calls. */
__attribute__((format(printf, 1, 2))) const char *bench_text(const char *format, ...);

/* The largest difference between two arrays; infinite if either holds a NaN. */
double bench_difference(const double *a, const double *b, size_t count);

/* A note on how near a run came to this machine's limits, measured once: its share of the peak multiply-add rate, and
 * of the rate at which memory can be filled. */
const char *bench_limits(double seconds, double multiply_adds, double bytes_written);

/* ---- Parts: the files named on the command line, each line a spline or {"spline": …}; without any, a built-in set. */

typedef struct bench_part {
    const char *name;
    const spl_tensor *curves, *surfaces; /* in space, not periodic, and maybe unclamped */
    size_t curve_count, surface_count;
} bench_part;

const bench_part *bench_parts(size_t *count);

#ifdef __cplusplus
}

template <typename Operation>
double bench_ours(Operation operation) {
    return bench_ours([](spl_context *ctx, void *data) { return (*static_cast<Operation *>(data))(ctx); }, &operation);
}

template <typename Run>
double bench_peer(Run run) {
    return bench_peer([](void *data) { (*static_cast<Run *>(data))(); }, nullptr, &run);
}
#endif

#endif
