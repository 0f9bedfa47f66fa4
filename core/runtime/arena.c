/* A context's stack of allocations. Small ones share a chunk; large ones get a block each. */
#include "runtime/context.h"
#include "runtime/memory.h"

#include <string.h>

enum {
    UNPOLLED_BYTES = 2 << 20,
};

static spl_block *push_block(spl_context *ctx, size_t count, size_t size) {
    spl_block *block = spl_block_acquire(ctx, count, size);
    if (block) {
        block->next = ctx->top.blocks;
        ctx->top.blocks = block;
    }
    return block;
}

void *spl_allocate(spl_context *ctx, size_t count, size_t size) {
    size_t chunk = spl_memory_chunk(ctx->memory), bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes >= chunk / 4 || chunk < 16 * SPL_ALIGNMENT) {
        spl_block *block = push_block(ctx, count, size);
        return block ? block->bytes : NULL;
    }
    size_t alignment = bytes > 16 ? SPL_ALIGNMENT : 16;
    size_t padding = -(uintptr_t)ctx->top.next & (alignment - 1);
    if (!ctx->top.next || padding + bytes > (size_t)(ctx->top.end - ctx->top.next)) {
        spl_block *block = push_block(ctx, 1, chunk - sizeof(spl_block));
        if (!block) {
            return NULL;
        }
        ctx->top.next = block->bytes;
        ctx->top.end = block->bytes + spl_block_room(block);
        padding = 0;
    }
    char *start = ctx->top.next + padding;
    ctx->top.next = start + bytes;
    return start;
}

spl_status spl_fill_pages(spl_context *ctx, void *to, const void *from, size_t size) {
    for (size_t done = 0; done < size; done += UNPOLLED_BYTES) {
        size_t length = size - done < UNPOLLED_BYTES ? size - done : UNPOLLED_BYTES;
        if (done > 0 && spl_poll(ctx)) {
            return spl_failure(ctx);
        }
        if (from) {
            memcpy((char *)to + done, (const char *)from + done, length);
        } else {
            memset((char *)to + done, 0, length);
        }
    }
    return SPL_OK;
}

void *spl_allocate_zeroed(spl_context *ctx, size_t count, size_t size) {
    return spl_duplicate(ctx, NULL, count, size);
}

void *spl_duplicate(spl_context *ctx, const void *items, size_t count, size_t size) {
    void *copy = spl_allocate(ctx, count, size);
    return copy && !spl_fill_pages(ctx, copy, items, count * size) ? copy : NULL;
}

void spl_release(spl_context *ctx, spl_mark mark) {
    while (ctx->top.blocks != mark.blocks) {
        spl_block *block = ctx->top.blocks;
        ctx->top.blocks = block->next;
        spl_block_return(ctx->memory, block);
    }
    ctx->top = mark;
}
