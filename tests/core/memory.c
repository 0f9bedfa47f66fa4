#include "tests/support/test.h"

#include <stdlib.h>

static const size_t MEGABYTE = 1 << 20;

typedef struct ledger {
    size_t held, most_held, calls;
} ledger;

static void *recorded_allocate(void *user, size_t size) {
    ledger *books = user;
    books->calls++;
    books->held += size;
    books->most_held = books->held > books->most_held ? books->held : books->most_held;
    return aligned_alloc(64, size);
}

static void recorded_release(void *user, void *block, size_t size) {
    ((ledger *)user)->held -= size;
    free(block);
}

static spl_memory *memory_of_ten_megabytes(ledger *books) {
    return spl_memory_create(
        &(spl_memory_options){10 * MEGABYTE, 10 * MEGABYTE, 4096, {recorded_allocate, recorded_release, books}});
}

static spl_context *context_in(spl_memory *memory) {
    spl_context_options options = spl_context_defaults();
    options.memory = memory;
    return spl_context_create(&options);
}

TEST(contexts_share_one_budget_and_recover) {
    ledger books = {0};
    spl_memory *memory = memory_of_ten_megabytes(&books);
    spl_context *first = context_in(memory), *second = context_in(memory);
    ck_assert_ptr_nonnull(spl_allocate(first, 6, MEGABYTE));
    ck_assert_ptr_null(spl_allocate(second, 5, MEGABYTE));
    ck_assert_int_eq(second->error.status, SPL_NO_MEMORY);

    spl_context_destroy(first);
    ck_assert_ptr_nonnull(spl_allocate(second, 5, MEGABYTE));
    spl_context_destroy(second);
    spl_memory_destroy(memory);
    ck_assert_uint_le(books.most_held, 10 * MEGABYTE);
    ck_assert_uint_eq(books.held, 0);
}

TEST(what_could_never_fit_is_too_large_and_takes_nothing) {
    ledger books = {0};
    spl_memory *memory = memory_of_ten_megabytes(&books);
    spl_context *own = context_in(memory);
    const size_t counts[] = {11, SIZE_MAX / MEGABYTE + 2, SIZE_MAX};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        ck_assert_ptr_null(spl_allocate(own, counts[i], MEGABYTE));
        ck_assert_int_eq(own->error.status, SPL_TOO_LARGE);
    }
    ck_assert_uint_eq(books.calls, 0);
    spl_context_destroy(own);
    spl_memory_destroy(memory);
}

TEST(released_blocks_are_used_again) {
    ledger books = {0};
    spl_memory *memory = memory_of_ten_megabytes(&books);
    spl_context *own = context_in(memory);
    for (size_t round = 0; round < 20; round++) {
        spl_mark mark = spl_take_mark(own);
        ck_assert_ptr_nonnull(spl_allocate(own, MEGABYTE + round, 1));
        ck_assert_ptr_nonnull(spl_allocate(own, 10, 1));
        spl_release(own, mark);
        ck_assert_uint_eq(spl_memory_used(memory), 0);
    }
    ck_assert_uint_eq(books.calls, 2);
    spl_context_destroy(own);
    spl_memory_destroy(memory);
}

TEST(allocations_are_aligned_for_the_vectors_that_fit_them) {
    for (size_t count = 1; count < 40; count++) {
        uintptr_t address = (uintptr_t)SPL_NEW(ctx, double, count);
        ck_assert_uint_eq(address % (count >= 8 ? 64 : sizeof(double)), 0);
    }
}
