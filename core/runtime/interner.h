/* Gives each distinct string of integers a number, counting from 0. */
#ifndef SPL_RUNTIME_INTERNER_H
#define SPL_RUNTIME_INTERNER_H

#include "runtime/list.h"

typedef struct spl_interner {
    spl_list text;  /* of int: the strings, end to end */
    spl_list ends;  /* of size_t: where each one ends */
    spl_list slots; /* of uint32_t: a hash table of numbers plus one */
} spl_interner;

#define SPL_INTERNER ((spl_interner){SPL_LIST_OF(int), SPL_LIST_OF(size_t), SPL_LIST_OF(uint32_t)})

/* A string is new if its number is the count before the call. */
spl_status spl_intern(spl_context *ctx, spl_interner *interner, const int *string, size_t length, uint32_t *number);

static inline size_t spl_interned_count(const spl_interner *interner) {
    return interner->ends.count;
}

void spl_interner_free(spl_context *ctx, spl_interner *interner);

#endif
