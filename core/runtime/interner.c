#include "runtime/interner.h"

#include <string.h>

static const int *string_at(const spl_interner *interner, size_t number, size_t *length) {
    const size_t *ends = interner->ends.items;
    size_t start = number > 0 ? ends[number - 1] : 0;
    *length = ends[number] - start;
    return (const int *)interner->text.items + start;
}

static bool holds(const spl_interner *interner, size_t number, const int *string, size_t length) {
    size_t own_length = 0, same = 0;
    const int *own = string_at(interner, number, &own_length);
    while (own_length == length && same < length && own[same] == string[same]) {
        same++;
    }
    return own_length == length && same == length;
}

/* The slot that holds the string, or the empty one where it belongs. */
static uint32_t *find_slot(const spl_interner *interner, const int *string, size_t length) {
    uint64_t hash = length;
    for (size_t i = 0; i < length; i++) {
        hash = (hash + (uint32_t)string[i]) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    uint32_t *slots = interner->slots.items;
    size_t mask = interner->slots.count - 1, slot = hash & mask;
    while (slots[slot] && !holds(interner, slots[slot] - 1, string, length)) {
        slot = (slot + 1) & mask;
    }
    return &slots[slot];
}

static spl_status grow_table(spl_context *ctx, spl_interner *interner) {
    if (!spl_list_extend(ctx, &interner->slots, interner->slots.count ? interner->slots.count : 64)) {
        return spl_failure(ctx);
    }
    memset(interner->slots.items, 0, interner->slots.count * sizeof(uint32_t));
    for (size_t number = 0; number < interner->ends.count; number++) {
        size_t length = 0;
        const int *string = string_at(interner, number, &length);
        *find_slot(interner, string, length) = (uint32_t)number + 1;
    }
    return SPL_OK;
}

spl_status spl_intern(spl_context *ctx, spl_interner *interner, const int *string, size_t length, uint32_t *number) {
    if (2 * interner->ends.count >= interner->slots.count && grow_table(ctx, interner)) {
        return spl_failure(ctx);
    }
    uint32_t *slot = find_slot(interner, string, length);
    if (!*slot) {
        if (spl_list_append(ctx, &interner->text, string, length) ||
            spl_list_append(ctx, &interner->ends, &interner->text.count, 1)) {
            return spl_failure(ctx);
        }
        *slot = (uint32_t)interner->ends.count;
    }
    *number = *slot - 1;
    return SPL_OK;
}

void spl_interner_free(spl_context *ctx, spl_interner *interner) {
    spl_list_free(ctx, &interner->text);
    spl_list_free(ctx, &interner->ends);
    spl_list_free(ctx, &interner->slots);
}
