#include "runtime/list.h"
#include "runtime/parallel.h"
#include "tests/support/test.h"

#include <math.h>

enum {
    THREADS = 4,
    ITEMS = 300,
};

static spl_context *context_on(spl_pool *pool) {
    spl_context_options options = spl_context_defaults();
    options.pool = pool;
    return spl_context_create(&options);
}

static spl_status count_visits(spl_context *own, const void *data, size_t begin, size_t end) {
    int *visits = (int *)data;
    for (size_t i = begin; i < end; i++) {
        visits[i]++;
    }
    return SPL_NEW(own, double, 100) ? SPL_OK : spl_failure(own);
}

static spl_status visit_rows(spl_context *own, const void *data, size_t begin, size_t end) {
    for (size_t row = begin; row < end; row++) {
        if (spl_parallel_for(own, ITEMS / 10, SPL_TASK_WORK, count_visits, (const int *)data + row * (ITEMS / 10))) {
            return spl_failure(own);
        }
    }
    return SPL_OK;
}

typedef struct nested_job {
    spl_job job;
    spl_pool *pool;
    spl_status status;
    int visits[ITEMS];
} nested_job;

static void run_nested_loops(spl_job *job) {
    nested_job *self = (nested_job *)job;
    spl_context *own = context_on(self->pool);
    self->status = spl_parallel_for(own, 10, SPL_TASK_WORK, visit_rows, self->visits);
    spl_context_destroy(own);
}

TEST(nested_loops_of_many_jobs_visit_each_item_once) {
    enum {
        JOBS = 40
    };
    nested_job *jobs = SPL_NEW_ZEROED(ctx, nested_job, JOBS);
    spl_pool *pool = spl_pool_create(THREADS);
    for (int j = 0; j < JOBS; j++) {
        jobs[j] = (nested_job){.job.run = run_nested_loops, .pool = pool};
        spl_pool_submit(pool, &jobs[j].job);
    }
    spl_pool_destroy(pool);
    int wrong = 0;
    for (int j = 0; j < JOBS; j++) {
        assert_ok(jobs[j].status);
        for (int i = 0; i < ITEMS; i++) {
            wrong += jobs[j].visits[i] != 1;
        }
    }
    ck_assert_int_eq(wrong, 0);
}

static spl_status meet(spl_context *own, const void *barrier, size_t begin, size_t end) {
    (void)own;
    pthread_barrier_wait((pthread_barrier_t *)barrier);
    return end == begin + 1 ? SPL_OK : SPL_INVALID;
}

/* It would hang if any thread stayed away. */
TEST(every_idle_thread_joins_a_loop) {
    spl_pool *pool = spl_pool_create(THREADS);
    spl_context *own = context_on(pool);
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, THREADS + 1);
    assert_ok(spl_parallel_for(own, THREADS + 1, SPL_TASK_WORK, meet, &barrier));
    pthread_barrier_destroy(&barrier);
    spl_context_destroy(own);
    spl_pool_destroy(pool);
}

static spl_status fail_from_item_70(spl_context *own, const void *data, size_t begin, size_t end) {
    (void)data;
    return end > 70 ? SPL_REFUSE(own, "late", SPL_TEXT("/%zu", begin), "too late") : SPL_OK;
}

TEST(the_error_is_that_of_the_first_item) {
    spl_pool *pool = spl_pool_create(THREADS);
    spl_context *own = context_on(pool);
    for (int trial = 0; trial < 50; trial++) {
        ck_assert_int_eq(spl_parallel_for(own, ITEMS, SPL_TASK_WORK, fail_from_item_70, NULL), SPL_INVALID);
        ck_assert_str_eq(own->error.pointer, "/70");
    }
    spl_context_destroy(own);
    spl_pool_destroy(pool);
}

static spl_status cancel_and_spin(spl_context *own, const void *owner, size_t begin, size_t end) {
    if (begin < 2 && end >= 2) {
        spl_context_cancel((spl_context *)owner);
    }
    while (!spl_spend(own, 1000)) {
    }
    return spl_failure(own);
}

TEST(cancelling_reaches_every_thread) {
    spl_pool *pool = spl_pool_create(THREADS);
    spl_context *own = context_on(pool);
    ck_assert_int_eq(spl_parallel_for(own, ITEMS, SPL_TASK_WORK, cancel_and_spin, own), SPL_CANCELLED);
    spl_context_destroy(own);
    spl_pool_destroy(pool);
}

TEST(a_deadline_binds_children_until_it_is_lifted) {
    spl_context_options options = spl_child_options(ctx);
    spl_context *child = spl_context_create(&options);
    spl_context_set_timeout(ctx, -1);
    ck_assert_int_eq(spl_poll(child), SPL_DEADLINE);
    spl_context_set_timeout(ctx, INFINITY);
    ck_assert_int_eq(spl_poll(child), SPL_OK);
    spl_context_destroy(child);
}

static spl_status fill_lists(spl_context *own, const void *data, size_t begin, size_t end) {
    spl_list *lists = (spl_list *)data;
    for (size_t i = begin; i < end; i++) {
        lists[i] = SPL_LIST_OF(size_t);
        for (size_t item = 0; item <= i; item++) {
            if (spl_list_append(own, &lists[i], &item, 1)) {
                return spl_failure(own);
            }
        }
    }
    return SPL_OK;
}

TEST(lists_outlive_their_tasks_and_end_with_the_context) {
    spl_pool *pool = spl_pool_create(THREADS);
    spl_context *own = context_on(pool);
    spl_list lists[ITEMS];
    assert_ok(spl_parallel_for(own, ITEMS, SPL_TASK_WORK, fill_lists, lists));
    size_t wrong = 0;
    for (size_t i = 0; i < ITEMS; i++) {
        for (size_t item = 0; item <= i; item++) {
            wrong += ((const size_t *)lists[i].items)[item] != item;
        }
    }
    ck_assert_uint_eq(wrong, 0);
    spl_context_reset(own);
    ck_assert_uint_eq(spl_memory_used(own->memory), 0);
    spl_context_destroy(own);
    spl_pool_destroy(pool);
}
