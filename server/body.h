/* A request's bytes as they arrive, within the body limit and the memory budget. */
#ifndef SERVER_BODY_H
#define SERVER_BODY_H

#include "api/api.h"

typedef struct body {
    spl_context *ctx; /* whose budget pays */
    size_t limit, budget;
    size_t announced; /* 0 if the size is not known */
    size_t size;
    struct spl_block *block;
} body;

/* Both write a problem into `refusal` when they fail. */
bool body_announce(body *self, size_t size, api_reply *refusal);
bool body_append(body *self, const char *bytes, size_t count, api_reply *refusal);

const char *body_bytes(const body *self);
void body_clear(body *self);

#endif
