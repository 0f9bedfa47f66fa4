/* The shared store: it counts blocks against the budget, and keeps returned ones by size class for reuse. */
#include "runtime/memory.h"

#include "runtime/context.h"

#include <stdlib.h>
#include <sys/mman.h>

enum {
    CLASS_STEPS = 8, /* size classes per doubling, so that rounding wastes an eighth at most */
    CLASS_COUNT = 64 * CLASS_STEPS,
    SMALLEST_CLASS = CLASS_STEPS * SPL_ALIGNMENT,
    MAPPED_FROM = 256 << 10, /* from here on blocks bypass malloc, which would not give them back to the system */
    HUGE_PAGE = 2 << 20,
    KEPT_ON_MISS = 32 << 20, /* a cache that cannot serve the present work must not add much to its peak */
};

struct spl_memory {
    spl_memory_options options;
    pthread_mutex_t lock; /* guards everything below */
    size_t used, cached;
    spl_block *free_blocks[CLASS_COUNT];
};

static void *system_allocate(void *user, size_t size) {
    (void)user;
    if (size < MAPPED_FROM) {
        return aligned_alloc(SPL_ALIGNMENT, size);
    }
    void *block = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED) { /* NOLINT(performance-no-int-to-ptr): the system's macro */
        return NULL;
    }
#ifdef MADV_HUGEPAGE
    if (size >= 2 * HUGE_PAGE) {
        madvise(block, size, MADV_HUGEPAGE);
    }
#endif
    return block;
}

static void system_release(void *user, void *block, size_t size) {
    (void)user;
    if (size < MAPPED_FROM) {
        free(block);
    } else {
        munmap(block, size);
    }
}

#if defined(__SANITIZE_ADDRESS__) || defined(SPL_EXACT_BLOCKS)
/* AddressSanitizer guards only what it allocates, so there every allocation is one malloc block. */
static void *guarded_allocate(void *user, size_t size) {
    (void)user;
    return aligned_alloc(SPL_ALIGNMENT, size);
}

static void guarded_release(void *user, void *block, size_t size) {
    (void)user;
    (void)size;
    free(block);
}
#endif

spl_memory_options spl_memory_defaults(void) {
    spl_memory_options options = {
        .budget = SIZE_MAX / 4,
        .cache = 256 << 20,
        .chunk = 64 << 10,
        .allocator = {system_allocate, system_release, NULL},
    };
#if defined(__SANITIZE_ADDRESS__) || defined(SPL_EXACT_BLOCKS)
    options.cache = options.chunk = 0;
    options.allocator = (spl_allocator){guarded_allocate, guarded_release, NULL};
#endif
    return options;
}

spl_memory *spl_memory_create(const spl_memory_options *options) {
    spl_memory *memory = calloc(1, sizeof *memory);
    if (memory) {
        memory->options = options ? *options : spl_memory_defaults();
        if (memory->options.budget > SIZE_MAX / 4) {
            memory->options.budget = SIZE_MAX / 4; /* so that sums of sizes cannot overflow */
        }
        pthread_mutex_init(&memory->lock, NULL);
    }
    return memory;
}

size_t spl_memory_used(spl_memory *memory) {
    pthread_mutex_lock(&memory->lock);
    size_t used = memory->used;
    pthread_mutex_unlock(&memory->lock);
    return used;
}

size_t spl_memory_chunk(const spl_memory *memory) {
    return memory->options.chunk;
}

static int floor_log2(size_t size) {
    return 63 - __builtin_clzll(size);
}

static size_t round_size(const spl_memory *memory, size_t size) {
    bool classed = memory->options.cache > 0 && size > SMALLEST_CLASS;
    size_t step = classed ? ((size_t)1 << floor_log2(size)) / CLASS_STEPS : SPL_ALIGNMENT;
    return (size + step - 1) / step * step;
}

static spl_block **class_of(spl_memory *memory, size_t size) {
    int doublings = floor_log2(size);
    size_t step = size / (((size_t)1 << doublings) / CLASS_STEPS) - CLASS_STEPS;
    return &memory->free_blocks[(size_t)doublings * CLASS_STEPS + step];
}

static spl_block *pop_cached(spl_memory *memory, spl_block **list) {
    spl_block *block = *list;
    *list = block->next;
    memory->cached -= block->size;
    return block;
}

/* Unlinks the largest cached blocks until `keep` bytes remain. The caller frees them outside the lock. */
static spl_block *evict(spl_memory *memory, size_t keep) {
    spl_block *evicted = NULL;
    for (int i = CLASS_COUNT - 1; i >= 0 && memory->cached > keep; i--) {
        while (memory->free_blocks[i] && memory->cached > keep) {
            spl_block *block = pop_cached(memory, &memory->free_blocks[i]);
            block->next = evicted;
            evicted = block;
        }
    }
    return evicted;
}

static void release_chain(const spl_memory *memory, spl_block *block) {
    while (block) {
        spl_block *next = block->next;
        memory->options.allocator.release(memory->options.allocator.user, block, block->size);
        block = next;
    }
}

void spl_memory_destroy(spl_memory *memory) {
    if (memory) {
        release_chain(memory, evict(memory, 0));
        pthread_mutex_destroy(&memory->lock);
        free(memory);
    }
}

/* The size is already counted as used. Where the system refuses, the cache goes first. */
static spl_block *fresh_block(spl_memory *memory, size_t size) {
    const spl_allocator *allocator = &memory->options.allocator;
    spl_block *block = allocator->allocate(allocator->user, size);
    if (!block) {
        pthread_mutex_lock(&memory->lock);
        spl_block *evicted = evict(memory, 0);
        pthread_mutex_unlock(&memory->lock);
        release_chain(memory, evicted);
        block = evicted ? allocator->allocate(allocator->user, size) : NULL;
    }
    if (!block) {
        pthread_mutex_lock(&memory->lock);
        memory->used -= size;
        pthread_mutex_unlock(&memory->lock);
        return NULL;
    }
    block->size = size;
    return block;
}

static spl_block *take_block(spl_memory *memory, size_t size) {
    pthread_mutex_lock(&memory->lock);
    if (memory->used + size > memory->options.budget) {
        pthread_mutex_unlock(&memory->lock);
        return NULL;
    }
    memory->used += size;
    spl_block **list = class_of(memory, size);
    if (*list) {
        spl_block *block = pop_cached(memory, list);
        pthread_mutex_unlock(&memory->lock);
        return block;
    }
    size_t keep = memory->options.budget - memory->used;
    spl_block *evicted = evict(memory, size >= HUGE_PAGE && keep > KEPT_ON_MISS ? KEPT_ON_MISS : keep);
    pthread_mutex_unlock(&memory->lock);
    release_chain(memory, evicted);
    return fresh_block(memory, size);
}

spl_block *spl_block_acquire(spl_context *ctx, size_t count, size_t size) {
    spl_memory *memory = ctx->memory;
    size_t budget = memory->options.budget, bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > budget ||
        round_size(memory, sizeof(spl_block) + bytes) > budget) {
        spl_record_error(ctx, SPL_TOO_LARGE, "result_too_large", "",
                         "this needs %.3g bytes in one piece; the memory budget is %zu", (double)count * (double)size,
                         budget);
        return NULL;
    }
    spl_block *block = take_block(memory, round_size(memory, sizeof(spl_block) + bytes));
    if (!block) {
        spl_record_error(ctx, SPL_NO_MEMORY, "overloaded", "", "no memory is left for another %zu bytes", bytes);
    }
    return block;
}

void spl_block_return(spl_memory *memory, spl_block *block) {
    pthread_mutex_lock(&memory->lock);
    memory->used -= block->size;
    bool kept = memory->cached + block->size <= memory->options.cache;
    if (kept) {
        spl_block **list = class_of(memory, block->size);
        block->next = *list;
        *list = block;
        memory->cached += block->size;
    }
    pthread_mutex_unlock(&memory->lock);
    if (!kept) {
        block->next = NULL;
        release_chain(memory, block);
    }
}
