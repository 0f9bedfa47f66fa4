/* Tests on top of Check. Each file is a suite, and each TEST in it registers itself:
 *
 *     TEST(refinement_keeps_the_function) { ... }
 *
 * Every test starts with a fresh `ctx` and the same random seed; TEST_SEED picks another. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include "runtime/context.h"

#include <check.h>

extern spl_context *ctx;

void register_test(const TTest *test);

#define TEST(name)                                                                                                     \
    static void name(void);                                                                                            \
    START_TEST(name##_case) {                                                                                          \
        name();                                                                                                        \
    }                                                                                                                  \
    END_TEST                                                                                                           \
    __attribute__((constructor)) static void name##_register(void) {                                                   \
        register_test(name##_case);                                                                                    \
    }                                                                                                                  \
    static void name(void)

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* These are functions behind their macros: Check writes to a file for each ck_assert, which slows long loops. */
void assert_ok_at(const char *file, int line, spl_status status);
void assert_refused_at(const char *file, int line, spl_status status, const char *code, const char *pointer);
void assert_close_at(const char *file, int line, const double *got, const double *wanted, size_t count,
                     double tolerance);

#define assert_ok(call) assert_ok_at(__FILE__, __LINE__, call)

/* The call on `ctx` fails with this code and, unless NULL, this pointer. */
#define assert_refused(call, code, pointer) assert_refused_at(__FILE__, __LINE__, call, code, pointer)

/* Equal within `tolerance` times the larger of 1 and the largest wanted value. */
#define assert_close(got, wanted, count, tolerance) assert_close_at(__FILE__, __LINE__, got, wanted, count, tolerance)

/* Room in `ctx`, zeroed. */
double *test_numbers(size_t count);

#endif
