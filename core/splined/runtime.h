/* Errors, memory, threads and the context that ties them to a call. */
#ifndef SPLINED_RUNTIME_H
#define SPLINED_RUNTIME_H

typedef enum spl_status {
    SPL_OK = 0,
    SPL_INVALID,       /* the arguments ask for something that has no answer */
    SPL_TOO_LARGE,     /* the result would pass `max_result`, or could never fit the memory budget */
    SPL_TOO_MUCH_WORK, /* the estimate passes `max_work` */
    SPL_NO_MEMORY,     /* the memory budget is taken for now */
    SPL_DEADLINE,
    SPL_CANCELLED,
} spl_status;

typedef struct spl_error {
    spl_status status;
    const char *code;  /* a stable name, such as "knots_decreasing" */
    char pointer[256]; /* the argument at fault, as a JSON Pointer with the HTTP API's field names */
    char detail[512];  /* one sentence for people */
} spl_error;

/* ---- Memory: one budget and one cache of blocks, shared by any number of contexts and threads. */

typedef struct spl_memory spl_memory;

typedef struct spl_allocator {
    void *(*allocate)(void *user, size_t size); /* aligned to 64 bytes, of which `size` is a multiple; or NULL */
    void (*release)(void *user, void *block, size_t size);
    void *user;
} spl_allocator;

typedef struct spl_memory_options {
    size_t budget; /* most bytes held at once, the cache included */
    size_t cache;  /* most bytes kept for reuse, because fresh pages cost more than most kernels */
    size_t chunk;  /* small allocations share blocks of this size; with 0 each has its own */
    spl_allocator allocator;
} spl_memory_options;

spl_memory_options spl_memory_defaults(void);
spl_memory *spl_memory_create(const spl_memory_options *options); /* NULL options mean the defaults */
void spl_memory_destroy(spl_memory *memory);                      /* after its contexts */
size_t spl_memory_used(spl_memory *memory);                       /* bytes that contexts hold now */

/* ---- A fixed pool of threads. It runs whole jobs, and idle threads help with the loops of running ones. */

typedef struct spl_pool spl_pool;

typedef struct spl_job {
    void (*run)(struct spl_job *job); /* may free the job */
    struct spl_job *next;             /* the pool's own */
} spl_job;

spl_pool *spl_pool_create(int threads); /* NULL if they cannot be started */
void spl_pool_submit(spl_pool *pool, spl_job *job);
void spl_pool_destroy(spl_pool *pool); /* finishes the submitted jobs first */

/* ---- Contexts. One thread uses a context at a time; only spl_context_cancel may come from another. */

typedef struct spl_context spl_context;

typedef enum spl_isa {
    SPL_ISA_BASELINE,
    SPL_ISA_AVX2,
    SPL_ISA_AVX512,
} spl_isa;

spl_isa spl_best_isa(void);
const char *spl_isa_name(spl_isa isa);

enum {
    SPL_MAX_AXES = 16,
    SPL_MAX_DEGREE = 512, /* binomial coefficients stay far from overflow */
    SPL_MAX_DIMENSION = 1 << 16,
};

typedef struct spl_limits {
    size_t max_result; /* numbers in one result */
    double max_work;   /* estimated multiply-adds in one operation */
    int max_degree;    /* of arguments and results; at most SPL_MAX_DEGREE */
    int max_axes;      /* at most SPL_MAX_AXES */
} spl_limits;

typedef struct spl_context_options {
    spl_memory *memory;        /* NULL: the context gets its own, without a budget */
    spl_pool *pool;            /* NULL: everything runs on the calling thread. Results are the same either way. */
    const spl_context *parent; /* if set, its cancellation and deadline apply here too */
    spl_limits limits;
    spl_isa isa; /* lowered to what the processor has */
} spl_context_options;

spl_context_options spl_context_defaults(void);
spl_context *spl_context_create(const spl_context_options *options); /* NULL options mean the defaults */
void spl_context_reset(spl_context *ctx);                            /* frees every result, and clears the error */
void spl_context_destroy(spl_context *ctx);

/* From now on, calls fail with SPL_DEADLINE once `seconds` have passed. INFINITY lifts the deadline. */
void spl_context_set_timeout(spl_context *ctx, double seconds);
void spl_context_cancel(spl_context *ctx);
const spl_error *spl_context_error(const spl_context *ctx);

#endif
