#include "runtime/parallel.h"

#include "runtime/pool.h"

#include <math.h>

enum {
    RANGE_MULTIPLE = 16, /* long ranges end on whole vectors and cache lines */
};

typedef struct loop {
    spl_shared_work work; /* first, so that a step finds its loop */
    spl_context *ctx;
    spl_task *task;
    const void *data;
    size_t count, range;
    atomic_size_t next;
    pthread_mutex_t lock; /* guards the two below */
    size_t first_failure;
    spl_error error;
} loop;

static size_t range_length(double work) {
    size_t length = (size_t)ceil(SPL_TASK_WORK / fmin(fmax(work, 1), SPL_TASK_WORK));
    return length > 4 * RANGE_MULTIPLE ? length / RANGE_MULTIPLE * RANGE_MULTIPLE : length;
}

static spl_status run_range(spl_context *ctx, const loop *self, size_t begin) {
    size_t end = self->count - begin > self->range ? begin + self->range : self->count;
    spl_mark mark = spl_take_mark(ctx);
    spl_status status = self->task(ctx, self->data, begin, end);
    spl_release(ctx, mark);
    return status;
}

static bool run_next_range(spl_shared_work *work) {
    loop *self = (loop *)work;
    size_t begin = atomic_fetch_add(&self->next, self->range);
    if (begin >= self->count) {
        return false;
    }
    const spl_context *parent = self->ctx;
    spl_context ctx = {.memory = parent->memory,
                       .pool = parent->pool,
                       .parent = parent,
                       .limits = parent->limits,
                       .isa = parent->isa,
                       .deadline = INFINITY,
                       .list_owner = parent->list_owner};
    if (spl_poll(&ctx) || run_range(&ctx, self, begin)) {
        atomic_store(&self->next, self->count);
        pthread_mutex_lock(&self->lock);
        if (begin < self->first_failure) {
            self->first_failure = begin;
            self->error = ctx.error;
        }
        pthread_mutex_unlock(&self->lock);
    }
    return true;
}

static spl_status run_alone(const loop *self, double work) {
    spl_context *ctx = self->ctx;
    for (size_t begin = 0; begin < self->count; begin += self->range) {
        size_t length = self->count < self->range ? self->count : self->range;
        if (spl_spend(ctx, work * (double)length) || run_range(ctx, self, begin)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_parallel_for(spl_context *ctx, size_t count, double work, spl_task *task, const void *data) {
    loop self; /* the error is large, and set only on failure */
    self.ctx = ctx;
    self.task = task;
    self.data = data;
    self.count = count;
    self.range = range_length(work);
    if (!ctx->pool || count <= self.range) {
        return run_alone(&self, work);
    }
    self.work.step = run_next_range;
    self.first_failure = count;
    atomic_init(&self.next, 0);
    pthread_mutex_init(&self.lock, NULL);
    spl_pool_share(ctx->pool, &self.work);
    pthread_mutex_destroy(&self.lock);
    if (self.first_failure < count) {
        ctx->error = self.error;
        return spl_failure(ctx);
    }
    return SPL_OK;
}
