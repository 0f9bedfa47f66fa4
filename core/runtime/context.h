/* What every part of the core uses from its context: failing, allocating, admitting work and stopping in time.
 *
 * A function that fails has recorded why in the context. SPL_OK is zero, so steps chain:
 *
 *     if (first_step(ctx, ...) || second_step(ctx, ...)) {
 *         return spl_failure(ctx);
 *     }
 */
#ifndef SPL_RUNTIME_CONTEXT_H
#define SPL_RUNTIME_CONTEXT_H

#include "splined.h"

#include <pthread.h>
#include <stdatomic.h>

/* A position in a context's memory, which grows and shrinks like a stack. */
typedef struct spl_mark {
    struct spl_block *blocks;
    char *next, *end;
} spl_mark;

struct spl_context {
    spl_memory *memory;
    spl_pool *pool;
    const spl_context *parent;
    spl_limits limits;
    spl_isa isa;
    bool owns_memory;

    atomic_bool cancelled;
    double deadline;      /* on the clock of spl_now */
    double unpolled_work; /* spent since the last look at the clock */
    double admitted_work; /* the largest estimate that spl_admit has let through */

    spl_mark top;
    spl_context *list_owner;   /* this context or, in a parallel loop, the one that started it */
    pthread_mutex_t list_lock; /* guards list_blocks */
    struct spl_block *list_blocks;

    spl_error error;
};

/* ---- Failing */

__attribute__((format(printf, 5, 6))) void spl_record_error(spl_context *ctx, spl_status status, const char *code,
                                                            const char *pointer, const char *format, ...);

/* Record an error and yield its status. They are macros so that the static analyser sees which. */
#define SPL_FAIL(ctx, status, code, pointer, ...) (spl_record_error(ctx, status, code, pointer, __VA_ARGS__), status)
#define SPL_REFUSE(ctx, code, pointer, ...) SPL_FAIL(ctx, SPL_INVALID, code, pointer, __VA_ARGS__)

/* The status of the error that a callee has just recorded. */
static inline spl_status spl_failure(const spl_context *ctx) {
    return ctx->error.status != SPL_OK ? ctx->error.status : SPL_INVALID;
}

/* Puts a prefix before the recorded error's pointer, where a callee saw only a part of the request. */
void spl_prefix_error(spl_context *ctx, const char *prefix);

/* Text for messages, alive until the end of the statement: SPL_TEXT("/knots/%d", axis), SPL_NUMBER(knot). */
typedef struct spl_text {
    char text[256];
} spl_text;

__attribute__((format(printf, 1, 2))) spl_text spl_format(const char *format, ...);
spl_text spl_format_number(double value); /* with the digits that tell it from its neighbours */

#define SPL_TEXT(...) (spl_format(__VA_ARGS__).text)
#define SPL_NUMBER(value) (spl_format_number(value).text)

/* ---- Allocating. Memory lasts as long as the context, or until a mark taken before it is released. */

/* Uninitialised, and aligned for any vector that fits in it. NULL means failure, also when count · size overflows. */
__attribute__((malloc)) void *spl_allocate(spl_context *ctx, size_t count, size_t size);
__attribute__((malloc)) void *spl_allocate_zeroed(spl_context *ctx, size_t count, size_t size);
void *spl_duplicate(spl_context *ctx, const void *items, size_t count, size_t size);

#define SPL_NEW(ctx, type, count) ((type *)spl_allocate(ctx, count, sizeof(type)))
#define SPL_NEW_ZEROED(ctx, type, count) ((type *)spl_allocate_zeroed(ctx, count, sizeof(type)))

static inline spl_mark spl_take_mark(const spl_context *ctx) {
    return ctx->top;
}

/* Frees what was allocated since the mark. Error paths need not: the context frees everything in the end. */
void spl_release(spl_context *ctx, spl_mark mark);

/* ---- Admitting work and stopping in time */

/* Call before allocating a result: how many numbers it has, and about how many multiply-adds it takes. Estimates are
 * doubles, so that they cannot overflow. */
spl_status spl_admit(spl_context *ctx, double numbers, double work);

/* Refuses a result's degree that passes the limit. */
spl_status spl_admit_degree(spl_context *ctx, double degree);

/* Refuses a result that has overflowed. */
spl_status spl_require_finite(spl_context *ctx, const double *values, size_t count);

/* Fails once the context is cancelled or past its deadline. */
spl_status spl_poll(spl_context *ctx);

/* Like spl_poll, but cheap enough for inner loops: it looks at the clock only after enough multiply-adds. */
static inline spl_status spl_spend(spl_context *ctx, double work) {
    ctx->unpolled_work += work;
    return ctx->unpolled_work < 1e5 ? SPL_OK : spl_poll(ctx);
}

/* Seconds on a monotonic clock. */
double spl_now(void);

/* Options for a context that shares this one's memory, threads, limits and fate, but is freed on its own. */
spl_context_options spl_child_options(const spl_context *ctx);

#endif
