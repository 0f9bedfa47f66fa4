/* What libFuzzer calls. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "api/json/json.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second, size_t second_size,
                                 uint8_t *out, size_t room, unsigned seed);

static inline void require(bool holds, const char *promise) {
    if (!holds) {
        fprintf(stderr, "broken promise: %s\n", promise);
        abort();
    }
}

/* The parts as one text, with a NUL beyond its end. */
static inline api_bytes joined(spl_context *ctx, const api_bytes *parts, size_t count) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        size += parts[i].size;
    }
    char *text = SPL_NEW_ZEROED(ctx, char, size + 1), *end = text;
    require(text != NULL, "the harness has memory");
    for (size_t i = 0; i < count; i++) {
        end = parts[i].size > 0 ? mempcpy(end, parts[i].data, parts[i].size) : end;
    }
    return (api_bytes){text, size};
}

#endif
