#include "tests/support/invariants.h"

#include "tests/support/test.h"

#include <stdlib.h>
#include <string.h>

spl_status tensor_result(spl_status status, const spl_tensor *spline, spl_numbers *result) {
    if (status == SPL_OK) {
        *result = (spl_numbers){spline->points, spl_tensor_point_count(spline) * (size_t)spline->dimension};
    }
    return status;
}

/* The result, copied into the test's context. */
static spl_numbers run_with(const spl_context_options *options, test_operation *operation, const void *input) {
    spl_context *own = spl_context_create(options);
    spl_numbers result = {0};
    spl_status status = operation(own, input, &result);
    ck_assert_msg(status == SPL_OK, "%s", own->error.detail);
    ck_assert_uint_gt(result.count, 0);
    result.values = spl_duplicate(ctx, result.values, result.count, sizeof(double));
    spl_context_destroy(own);
    return result;
}

void assert_threads_change_nothing(test_operation *operation, const void *input) {
    spl_context_options options = spl_context_defaults();
    spl_numbers alone = run_with(&options, operation, input);
    for (int helpers = 1; helpers <= 4; helpers += 3) {
        options.pool = spl_pool_create(helpers);
        spl_numbers shared = run_with(&options, operation, input);
        spl_pool_destroy(options.pool);
        ck_assert_uint_eq(shared.count, alone.count);
        ck_assert(memcmp((const void *)shared.values, (const void *)alone.values, alone.count * sizeof(double)) == 0);
    }
}

void assert_instruction_sets_agree(test_operation *operation, const void *input, double tolerance) {
    spl_context_options options = spl_context_defaults();
    options.isa = SPL_ISA_BASELINE;
    spl_numbers baseline = run_with(&options, operation, input);
    while (options.isa < spl_best_isa()) {
        options.isa++;
        spl_numbers vectorised = run_with(&options, operation, input);
        ck_assert_uint_eq(vectorised.count, baseline.count);
        assert_close(vectorised.values, baseline.values, baseline.count, tolerance);
    }
}

typedef struct failing_allocator {
    long until_failure;
    long outstanding;
} failing_allocator;

static void *allocate_or_fail(void *user, size_t size) {
    failing_allocator *self = user;
    if (self->until_failure-- == 0) {
        return NULL;
    }
    self->outstanding++;
    return aligned_alloc(64, size);
}

static void release_counted(void *user, void *block, size_t size) {
    (void)size;
    ((failing_allocator *)user)->outstanding--;
    free(block);
}

void assert_survives_allocation_failure(test_operation *operation, const void *input) {
    for (long failing = 0;; failing++) {
        failing_allocator allocator = {.until_failure = failing};
        spl_memory_options unshared = {.budget = SIZE_MAX,
                                       .allocator = {allocate_or_fail, release_counted, &allocator}};
        spl_context_options options = spl_context_defaults();
        options.memory = spl_memory_create(&unshared);
        spl_context *own = spl_context_create(&options);
        spl_numbers result = {0};
        spl_status status = operation(own, input, &result);
        spl_context_destroy(own);
        spl_memory_destroy(options.memory);

        bool reached = allocator.until_failure < 0;
        if (allocator.outstanding != 0 || status != (reached ? SPL_NO_MEMORY : SPL_OK)) {
            ck_abort_msg("failing allocation %ld: status %d, %ld blocks left", failing, status, allocator.outstanding);
        }
        if (!reached) {
            ck_assert_int_gt(failing, 0);
            return;
        }
    }
}

void assert_stops_when_cancelled(test_operation *operation, const void *input) {
    spl_context *own = spl_context_create(NULL);
    spl_context_cancel(own);
    spl_numbers result = {0};
    ck_assert_int_eq(operation(own, input, &result), SPL_CANCELLED);
    spl_context_destroy(own);
}
