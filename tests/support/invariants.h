/* What every operation of the core must do, whatever it computes. */
#ifndef TESTS_SUPPORT_INVARIANTS_H
#define TESTS_SUPPORT_INVARIANTS_H

#include "splined.h"

/* Runs an operation in `own` and points at the numbers of its result. */
typedef spl_status test_operation(spl_context *own, const void *input, spl_numbers *result);

/* For an operation that makes a tensor spline: passes its status on, and points at its points if it succeeded. */
spl_status tensor_result(spl_status status, const spl_tensor *spline, spl_numbers *result);

/* The same bits on 1, 2 and 5 threads. Give it enough work to be split. */
void assert_threads_change_nothing(test_operation *operation, const void *input);

/* Each instruction set that the processor has agrees with the baseline. */
void assert_instruction_sets_agree(test_operation *operation, const void *input, double tolerance);

/* Fails each allocation in turn: the operation must report it, and leave nothing behind. Keep the input small. */
void assert_survives_allocation_failure(test_operation *operation, const void *input);

/* A cancelled context stops it. Give it enough work to look. */
void assert_stops_when_cancelled(test_operation *operation, const void *input);

#endif
