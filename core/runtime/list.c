#include "runtime/list.h"

#include "runtime/memory.h"

enum {
    FIRST_BYTES = 448,
};

static void adopt(spl_context *owner, spl_block *block) {
    pthread_mutex_lock(&owner->list_lock);
    block->previous = NULL;
    block->next = owner->list_blocks;
    if (block->next) {
        block->next->previous = block;
    }
    owner->list_blocks = block;
    pthread_mutex_unlock(&owner->list_lock);
}

static void discard(spl_context *owner, void *items) {
    spl_block *block = (spl_block *)items - 1;
    pthread_mutex_lock(&owner->list_lock);
    *(block->previous ? &block->previous->next : &owner->list_blocks) = block->next;
    if (block->next) {
        block->next->previous = block->previous;
    }
    pthread_mutex_unlock(&owner->list_lock);
    spl_block_return(owner->memory, block);
}

spl_status spl_list_reserve(spl_context *ctx, spl_list *list, size_t more) {
    if (list->items && more <= list->capacity - list->count) {
        return SPL_OK;
    }
    size_t needed = more > SIZE_MAX - list->count ? SIZE_MAX : list->count + more;
    size_t grown = list->items ? 2 * list->capacity : FIRST_BYTES / list->item_size;
    spl_block *block = spl_block_acquire(ctx, needed > grown ? needed : grown, list->item_size);
    if (!block) {
        return spl_failure(ctx);
    }
    adopt(ctx->list_owner, block);
    if (list->items) {
        if (spl_fill_pages(ctx, block->bytes, list->items, list->count * list->item_size)) {
            return spl_failure(ctx);
        }
        discard(ctx->list_owner, list->items);
    }
    list->items = block->bytes;
    list->capacity = spl_block_room(block) / list->item_size;
    return SPL_OK;
}

spl_status spl_list_append(spl_context *ctx, spl_list *list, const void *items, size_t count) {
    void *room = spl_list_extend(ctx, list, count);
    return room ? spl_fill_pages(ctx, room, items, count * list->item_size) : spl_failure(ctx);
}

void spl_list_free(spl_context *ctx, spl_list *list) {
    if (list->items) {
        discard(ctx->list_owner, list->items);
    }
    *list = (spl_list){.item_size = list->item_size};
}

void spl_free_all_lists(spl_context *ctx) {
    while (ctx->list_blocks) {
        discard(ctx, ctx->list_blocks->bytes);
    }
}
