/* The parallel loop. */
#ifndef SPL_RUNTIME_PARALLEL_H
#define SPL_RUNTIME_PARALLEL_H

#include "runtime/context.h"

/* Handles items begin to end - 1. What it allocates from `ctx` is freed when it returns, except lists. */
typedef spl_status spl_task(spl_context *ctx, const void *data, size_t begin, size_t end);

/* Work per item that makes every item a task of its own. */
#define SPL_TASK_WORK 262144.0

/* Runs `task` over `count` items of about `work` multiply-adds each, and polls the deadline between tasks. The ranges
 * depend on `count` and `work` alone, and the error is that of the first range that failed, so the number of threads
 * changes nothing. */
spl_status spl_parallel_for(spl_context *ctx, size_t count, double work, spl_task *task, const void *data);

#endif
