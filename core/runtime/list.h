/* Arrays that grow, for results whose size is not known beforehand.
 *
 * A list's memory is not on the context's stack: it survives spl_release and the end of a parallel task, and lasts
 * until spl_list_free or the end of the context that started the work. Growing moves the items. */
#ifndef SPL_RUNTIME_LIST_H
#define SPL_RUNTIME_LIST_H

#include "runtime/context.h"

typedef struct spl_list {
    void *items;
    size_t count, capacity;
    size_t item_size;
} spl_list;

#define SPL_LIST_OF(type) ((spl_list){.item_size = sizeof(type)})

/* Makes room for `more` items beyond the count. */
spl_status spl_list_reserve(spl_context *ctx, spl_list *list, size_t more);

/* Adds `more` uninitialised items and returns the first, or NULL on failure. */
static inline void *spl_list_extend(spl_context *ctx, spl_list *list, size_t more) {
    if ((!list->items || more > list->capacity - list->count) && spl_list_reserve(ctx, list, more)) {
        return NULL;
    }
    list->count += more;
    return (char *)list->items + (list->count - more) * list->item_size;
}

spl_status spl_list_append(spl_context *ctx, spl_list *list, const void *items, size_t count);

/* Leaves the list empty and usable. */
void spl_list_free(spl_context *ctx, spl_list *list);
void spl_free_all_lists(spl_context *ctx);

#endif
