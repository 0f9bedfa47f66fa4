#include "server/body.h"

#include "runtime/context.h"
#include "runtime/memory.h"

#include <string.h>

/* Room grows with what has arrived, so a client cannot take the budget by announcing a body and not sending it. */
enum {
    FIRST_ROOM = 256 << 10,
    GROWTH_IF_ANNOUNCED = 16,
    GROWTH_OTHERWISE = 4,
};

static bool refuse_size(const char *what, size_t limit, api_reply *refusal) {
    api_problem(refusal, 413, "body_too_large", SPL_TEXT("the body does not fit the %s of %zu bytes", what, limit));
    return false;
}

static bool refuse_for_now(api_reply *refusal) {
    api_problem(refusal, 503, "overloaded", "the memory budget has no room for this body now");
    return false;
}

bool body_announce(body *self, size_t size, api_reply *refusal) {
    self->announced = size;
    if (size > self->limit) {
        return refuse_size("limit", self->limit, refusal);
    }
    if (size > self->budget) {
        return refuse_size("memory budget", self->budget, refusal);
    }
    return size <= FIRST_ROOM || spl_memory_used(self->ctx->memory) + size <= self->budget || refuse_for_now(refusal);
}

/* Sizes are counted down from the final one, so that the last copy is a small part of it. */
static size_t next_room(const body *self, size_t needed) {
    bool announced = self->announced >= needed;
    size_t room = announced ? self->announced : self->limit;
    size_t growth = announced ? GROWTH_IF_ANNOUNCED : GROWTH_OTHERWISE;
    while (room > FIRST_ROOM && room / growth >= needed) {
        room /= growth;
    }
    return room;
}

static bool grow(body *self, size_t needed, api_reply *refusal) {
    spl_block *block = spl_block_acquire(self->ctx, next_room(self, needed), 1);
    if (!block && self->announced < needed) {
        block = spl_block_acquire(self->ctx, needed + needed / 2, 1);
    }
    if (!block) {
        bool never_fits = spl_failure(self->ctx) == SPL_TOO_LARGE;
        return never_fits ? refuse_size("memory budget", self->budget, refusal) : refuse_for_now(refusal);
    }
    if (self->block) {
        memcpy(block->bytes, self->block->bytes, self->size);
        spl_block_return(self->ctx->memory, self->block);
    }
    self->block = block;
    return true;
}

bool body_append(body *self, const char *bytes, size_t count, api_reply *refusal) {
    size_t needed = self->size + count;
    if (needed > self->limit) {
        return refuse_size("limit", self->limit, refusal);
    }
    if ((!self->block || needed > spl_block_room(self->block)) && !grow(self, needed, refusal)) {
        return false;
    }
    memcpy(self->block->bytes + self->size, bytes, count);
    self->size = needed;
    return true;
}

const char *body_bytes(const body *self) {
    return self->block ? self->block->bytes : "";
}

void body_clear(body *self) {
    if (self->block) {
        spl_block_return(self->ctx->memory, self->block);
    }
    self->block = NULL;
    self->size = self->announced = 0;
}
