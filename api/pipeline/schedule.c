/* Steps run in batches of the earliest that are ready. That finishes chains before it starts many more, so few
 * intermediate replies are alive at once; and the order does not depend on the threads. */
#include "api/pipeline/pipeline.h"
#include "runtime/parallel.h"

enum {
    BATCH = 32,
    LOOK_AHEAD = 512,
};

typedef struct batch {
    api_step *steps[BATCH];
    size_t count;
    bool keep_going;
    double max_work; /* what earlier batches have left */
} batch;

static bool is_ready(const api_step *step) {
    for (size_t i = 0; i < step->reference_count; i++) {
        if (step->references[i].step && !step->references[i].step->done) {
            return false;
        }
    }
    return !step->done;
}

static spl_status fill_batch(spl_context *ctx, const api_pipeline *pipeline, size_t first, batch *next) {
    next->count = 0;
    for (size_t i = first; i < pipeline->step_count && i - first < LOOK_AHEAD && next->count < BATCH; i++) {
        if (is_ready(&pipeline->steps[i])) {
            next->steps[next->count++] = &pipeline->steps[i];
        }
        if (spl_spend(ctx, 4 + (double)pipeline->steps[i].reference_count)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* Running out of memory or of the whole request's time is not the step's own fault. */
static spl_status keep_error(spl_context *ctx, api_step *step) {
    spl_list kept = SPL_LIST_OF(spl_error);
    if (ctx->error.status == SPL_NO_MEMORY || spl_poll(ctx) || spl_list_append(ctx, &kept, &ctx->error, 1)) {
        return spl_failure(ctx);
    }
    step->error = kept.items;
    return SPL_OK;
}

static spl_status run_batch(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const batch *self = data;
    for (size_t i = begin; i < end; i++) {
        if (api_run_step(ctx, self->max_work, self->steps[i]) &&
            (!self->keep_going || keep_error(ctx, self->steps[i]))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static void free_if_unused(spl_context *ctx, api_step *step) {
    if (step->uses == 0 && !step->returned) {
        spl_list_free(ctx, &step->reply.block);
    }
}

static void finish(spl_context *ctx, api_step *step) {
    step->done = true;
    free_if_unused(ctx, step);
    for (size_t i = 0; i < step->reference_count; i++) {
        api_step *source = step->references[i].step;
        if (source) {
            source->uses--;
            free_if_unused(ctx, source);
        }
    }
}

spl_status api_run_steps(spl_context *ctx, const api_pipeline *pipeline) {
    batch next = {.keep_going = pipeline->keep_going};
    size_t returned_numbers = 0;
    double work = 0;
    for (size_t first = 0; first < pipeline->step_count;) {
        next.max_work = ctx->limits.max_work - work;
        if (fill_batch(ctx, pipeline, first, &next) ||
            spl_parallel_for(ctx, next.count, SPL_TASK_WORK, run_batch, &next)) {
            return spl_failure(ctx);
        }
        for (size_t i = 0; i < next.count; i++) {
            work += next.steps[i]->work;
            returned_numbers += next.steps[i]->returned ? next.steps[i]->reply.numbers : 0;
            finish(ctx, next.steps[i]);
        }
        if (spl_admit(ctx, (double)returned_numbers, work)) {
            spl_prefix_error(ctx, "/steps");
            return spl_failure(ctx);
        }
        while (first < pipeline->step_count && pipeline->steps[first].done) {
            first++;
        }
    }
    return SPL_OK;
}
