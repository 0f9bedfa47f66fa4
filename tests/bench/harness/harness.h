/* What the harness's own files share. */
#ifndef TESTS_BENCH_HARNESS_HARNESS_H
#define TESTS_BENCH_HARNESS_HARNESS_H

#include "tests/bench/bench.h"

#include "runtime/simd.h"

void bench_name_part_files(char *const *paths); /* they end with NULL, and are read on first use */
void bench_start_table(const char *topic);
bool bench_all_agreed(void);

/* Runs about `count` independent multiply-adds in registers, and returns their sum. */
SPL_DECLARE_KERNEL(double, bench_multiply_adds, (size_t count, double factor));

#endif
