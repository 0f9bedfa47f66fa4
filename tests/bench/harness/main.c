/* Runs the registered benchmarks:  bench [--only TOPIC-OR-NAME] [PART-FILE...] */
#include "tests/bench/harness/harness.h"

#include <stdio.h>
#include <stdlib.h>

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

int main(int argc, char **argv) {
    const char *only = NULL, *topic = "";
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--only") == 0 && i + 1 < argc) {
            only = argv[++i];
        } else {
            bench_add_part_file(argv[i]);
        }
    }
    bench_inputs = spl_context_create(NULL);
    bench_require(bench_inputs, "creating a context");
    printf("Instruction set: %s. One thread; processor time, the best of several runs.\n",
           spl_isa_name(spl_best_isa()));
    for (const bench *next = benches; next < benches + bench_count; next++) {
        if (only && strcmp(only, next->topic) != 0 && strcmp(only, next->name) != 0) {
            continue;
        }
        if (strcmp(topic, next->topic) != 0) {
            topic = next->topic;
            bench_start_table(topic);
        }
        random_seed(1);
        next->run();
        spl_context_reset(bench_inputs);
    }
    bench_require(*topic, "finding a benchmark of that name");
    bench_require(bench_all_agreed(), "comparing results: see the rows marked DISAGREES");
    return EXIT_SUCCESS;
}
