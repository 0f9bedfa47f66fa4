/* What a request gets, as far as its headers decide. */
#ifndef SERVER_ROUTES_H
#define SERVER_ROUTES_H

#include "server/exchange.h"

/* True if the request is an operation that may go ahead. Otherwise the reply is filled in. */
bool route_request(exchange *self, size_t announced_size);

#endif
