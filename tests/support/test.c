/* The runner, and the assertions. */
#include "tests/support/test.h"

#include "tests/support/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_TESTS = 2048,
    HANG_SECONDS = 120,
};

spl_context *ctx;

static const TTest *tests[MOST_TESTS];
static size_t test_count;

void register_test(const TTest *test) {
    if (test_count == MOST_TESTS) {
        abort();
    }
    tests[test_count++] = test;
}

void assert_ok_at(const char *file, int line, spl_status status) {
    if (status != SPL_OK) {
        ck_abort_msg("%s:%d: status %d at \"%s\": %s", file, line, status, ctx->error.pointer, ctx->error.detail);
    }
}

void assert_refused_at(const char *file, int line, spl_status status, const char *code, const char *pointer) {
    const spl_error *error = &ctx->error;
    if (status == SPL_OK) {
        ck_abort_msg("%s:%d: succeeded, but should fail with %s", file, line, code);
    }
    if (status != error->status || strcmp(error->code, code) != 0 ||
        (pointer && strcmp(error->pointer, pointer) != 0)) {
        ck_abort_msg("%s:%d: wanted %s, got %s at \"%s\": %s", file, line, code, error->code, error->pointer,
                     error->detail);
    }
}

void assert_close_at(const char *file, int line, const double *got, const double *wanted, size_t count,
                     double tolerance) {
    double scale = 1;
    for (size_t i = 0; i < count; i++) {
        scale = fmax(scale, fabs(wanted[i]));
    }
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(got[i] - wanted[i]) <= tolerance * scale)) {
            ck_abort_msg("%s:%d: number %zu is %.17g, not %.17g within %.2g", file, line, i, got[i], wanted[i],
                         tolerance * scale);
        }
    }
}

double *test_numbers(size_t count) {
    double *numbers = SPL_NEW_ZEROED(ctx, double, count);
    if (!numbers) {
        ck_abort_msg("out of memory");
    }
    return numbers;
}

static void set_up(void) {
    const char *seed = getenv("TEST_SEED");
    random_seed(seed ? strtoull(seed, NULL, 10) : 1);
    ctx = spl_context_create(NULL);
}

static void tear_down(void) {
    spl_context_destroy(ctx);
}

/* Check keeps the pointers to names, so they live here. */
static const char *stem(size_t slot, const char *text, const char *ending) {
    static char names[2 * MOST_TESTS][96];
    const char *start = strrchr(text, '/') ? strrchr(text, '/') + 1 : text;
    size_t length = strlen(start) - strlen(ending);
    return memcpy(names[slot], start, length < sizeof *names ? length : sizeof *names - 1);
}

int main(void) {
    SRunner *runner = srunner_create(NULL);
    Suite *suite = NULL;
    for (size_t i = 0; i < test_count; i++) {
        if (i == 0 || strcmp(tests[i]->file, tests[i - 1]->file) != 0) {
            suite = suite_create(stem(2 * i, tests[i]->file, ".c"));
            srunner_add_suite(runner, suite);
        }
        TCase *test_case = tcase_create(stem(2 * i + 1, tests[i]->name, "_case"));
        tcase_add_checked_fixture(test_case, set_up, tear_down);
        tcase_set_timeout(test_case, HANG_SECONDS);
        tcase_add_test(test_case, tests[i]);
        suite_add_tcase(suite, test_case);
    }
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
