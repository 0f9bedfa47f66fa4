/* The network threads: libmicrohttpd's callbacks, which take a request from its headers to its log line. */
#ifndef SERVER_HTTP_H
#define SERVER_HTTP_H

#include "server/service.h"

enum {
    SURPLUS_CONNECTIONS = 128, /* taken past the limit, to be told so; any further ones wait in the kernel */
};

/* Takes over the listening socket. NULL on failure. */
struct MHD_Daemon *http_start(service *shared);

/* No job may be left: libmicrohttpd aborts if it finds a suspended connection. */
void http_stop(struct MHD_Daemon *daemon);

#endif
