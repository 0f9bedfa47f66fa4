/* Blocks from the shared store, which contexts divide into allocations. */
#ifndef SPL_RUNTIME_MEMORY_H
#define SPL_RUNTIME_MEMORY_H

#include "splined.h"

enum {
    SPL_ALIGNMENT = 64, /* a cache line, and the widest vector */
};

typedef struct spl_block {
    struct spl_block *next, *previous;
    size_t size; /* with this header */
    _Alignas(SPL_ALIGNMENT) char bytes[];
} spl_block;

/* A block with room for at least count · size bytes, or NULL with the reason recorded. */
spl_block *spl_block_acquire(spl_context *ctx, size_t count, size_t size);
void spl_block_return(spl_memory *memory, spl_block *block);

/* memcpy that heeds the deadline, since touching fresh pages takes long. A NULL source stands for zeros. */
spl_status spl_fill_pages(spl_context *ctx, void *to, const void *from, size_t size);

size_t spl_memory_chunk(const spl_memory *memory);

static inline size_t spl_block_room(const spl_block *block) {
    return block->size - sizeof *block;
}

#endif
