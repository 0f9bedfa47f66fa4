/* The life of a context, its limits and its deadline. */
#include "runtime/context.h"

#include "runtime/list.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

spl_context_options spl_context_defaults(void) {
    return (spl_context_options){
        .limits = {.max_result = (size_t)1 << 26, .max_work = 1e12, .max_degree = 256, .max_axes = SPL_MAX_AXES},
        .isa = SPL_ISA_AVX512,
    };
}

spl_context_options spl_child_options(const spl_context *ctx) {
    return (spl_context_options){
        .memory = ctx->memory, .pool = ctx->pool, .parent = ctx, .limits = ctx->limits, .isa = ctx->isa};
}

spl_context *spl_context_create(const spl_context_options *options) {
    spl_context_options chosen = options ? *options : spl_context_defaults();
    spl_context *ctx = malloc(sizeof *ctx);
    if (!ctx) {
        return NULL;
    }
    spl_isa best = spl_best_isa();
    *ctx = (spl_context){
        .memory = chosen.memory ? chosen.memory : spl_memory_create(NULL),
        .owns_memory = !chosen.memory,
        .pool = chosen.pool,
        .parent = chosen.parent,
        .limits = chosen.limits,
        .isa = chosen.isa < best ? chosen.isa : best,
        .deadline = INFINITY,
        .list_owner = ctx,
    };
    if (!ctx->memory) {
        free(ctx);
        return NULL;
    }
    ctx->limits.max_degree = (int)fmin(ctx->limits.max_degree, SPL_MAX_DEGREE);
    ctx->limits.max_axes = (int)fmin(ctx->limits.max_axes, SPL_MAX_AXES);
    pthread_mutex_init(&ctx->list_lock, NULL);
    return ctx;
}

void spl_context_reset(spl_context *ctx) {
    spl_release(ctx, (spl_mark){0});
    spl_free_all_lists(ctx);
    ctx->error = (spl_error){0};
}

void spl_context_destroy(spl_context *ctx) {
    if (!ctx) {
        return;
    }
    spl_context_reset(ctx);
    pthread_mutex_destroy(&ctx->list_lock);
    if (ctx->owns_memory) {
        spl_memory_destroy(ctx->memory);
    }
    free(ctx);
}

double spl_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void spl_context_set_timeout(spl_context *ctx, double seconds) {
    ctx->deadline = spl_now() + seconds;
}

void spl_context_cancel(spl_context *ctx) {
    atomic_store(&ctx->cancelled, true);
}

spl_status spl_poll(spl_context *ctx) {
    ctx->unpolled_work = 0;
    double deadline = INFINITY;
    const spl_context *link = ctx;
    do {
        if (atomic_load_explicit(&link->cancelled, memory_order_relaxed)) {
            return SPL_FAIL(ctx, SPL_CANCELLED, "cancelled", "", "the computation was cancelled");
        }
        deadline = link->deadline < deadline ? link->deadline : deadline;
        link = link->parent;
    } while (link);
    if (deadline < INFINITY && spl_now() > deadline) {
        return SPL_FAIL(ctx, SPL_DEADLINE, "deadline_exceeded", "", "the computation did not finish by its deadline");
    }
    return SPL_OK;
}

spl_status spl_admit(spl_context *ctx, double numbers, double work) {
    if (!(numbers <= (double)ctx->limits.max_result)) {
        return SPL_FAIL(ctx, SPL_TOO_LARGE, "result_too_large", "",
                        "the result would have %.15g numbers; the limit is %zu", numbers, ctx->limits.max_result);
    }
    if (!(work <= ctx->limits.max_work)) {
        return SPL_FAIL(ctx, SPL_TOO_MUCH_WORK, "work_too_large", "",
                        "this would take about %.2g multiply-adds; the limit is %.2g", work, ctx->limits.max_work);
    }
    ctx->admitted_work = fmax(ctx->admitted_work, work);
    return SPL_OK;
}

spl_status spl_admit_degree(spl_context *ctx, double degree) {
    if (degree > ctx->limits.max_degree) {
        return SPL_FAIL(ctx, SPL_TOO_LARGE, "result_too_large", "",
                        "the result would have degree %.15g; the limit is %d", degree, ctx->limits.max_degree);
    }
    return SPL_OK;
}
