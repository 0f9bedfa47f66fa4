/* Runs the registered benchmarks:  bench [--only TOPIC-OR-NAME] [PART-FILE...] */
#include "tests/bench/harness/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MOST_BENCHES = 256,
};

typedef struct bench {
    char topic[64];
    const char *name;
    void (*run)(void);
} bench;

spl_context *bench_inputs;

static bench benches[MOST_BENCHES];
static size_t bench_count;

void bench_register(const char *file, const char *name, void (*run)(void)) {
    bench_require(bench_count < MOST_BENCHES, "registering a benchmark");
    bench *added = &benches[bench_count++];
    const char *base = strrchr(file, '/') + 1;
    snprintf(added->topic, sizeof added->topic, "%.*s", (int)strcspn(base, "."), base);
    added->name = name;
    added->run = run;
}

void bench_require(bool condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "bench: failed at %s\n", what);
        exit(EXIT_FAILURE);
    }
}

void bench_require_ok(const spl_context *ctx, spl_status status) {
    bench_require(status == SPL_OK, ctx->error.detail);
}

double *bench_numbers(size_t count) {
    double *numbers = SPL_NEW_ZEROED(bench_inputs, double, count);
    bench_require(numbers, "allocating an input");
    return numbers;
}

/* In a process of its own, since what earlier runs leave in malloc changes a peer's time severalfold. */
static bool run_alone(const bench *chosen) {
    fflush(stdout);
    pid_t child = fork();
    bench_require(child >= 0, "starting a process");
    if (child == 0) {
        bench_inputs = spl_context_create(NULL);
        bench_require(bench_inputs, "creating a context");
        random_seed(1);
        chosen->run();
        bench_require(bench_all_agreed(), "comparing results: see the rows marked DISAGREES");
        exit(EXIT_SUCCESS);
    }
    int status = 0;
    if (waitpid(child, &status, 0) != child || status != 0) {
        fprintf(stderr, "bench: %s failed\n", chosen->name);
        return false;
    }
    return true;
}

int main(int argc, char **argv) {
    bool picks = argc > 2 && strcmp(argv[1], "--only") == 0, passed = true;
    const char *topic = "";
    bench_name_part_files(argv + (picks ? 3 : 1));
    printf("Instruction set: %s. One thread; processor time, the best of several runs.\n",
           spl_isa_name(spl_best_isa()));
    for (const bench *next = benches; next < benches + bench_count; next++) {
        if (picks && strcmp(argv[2], next->topic) != 0 && strcmp(argv[2], next->name) != 0) {
            continue;
        }
        if (strcmp(topic, next->topic) != 0) {
            topic = next->topic;
            bench_start_table(topic);
        }
        passed &= run_alone(next);
    }
    bench_require(*topic, "finding a benchmark of that name");
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
