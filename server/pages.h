/* The routes that are read with GET. None needs a worker or the memory budget. */
#ifndef SERVER_PAGES_H
#define SERVER_PAGES_H

#include "server/exchange.h"

typedef struct page {
    const char *path;
    const char *label;
    bool is_public; /* needs no token */
    void (*answer)(exchange *self);
} page;

const page *page_at(const char *path);

/* Makes bytes that outlast the request its reply. */
void page_reply(exchange *self, int status, const char *content_type, api_bytes bytes);

#endif
