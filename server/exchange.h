/* A client's connection, and the request that it is making. */
#ifndef SERVER_EXCHANGE_H
#define SERVER_EXCHANGE_H

#include "server/service.h"

#include <microhttpd.h>

enum {
    LONGEST_ID = 128,
    LONGEST_ORIGIN = 300,
};

typedef enum exchange_state {
    EXCHANGE_COLLECTING, /* the body of an operation */
    EXCHANGE_DECIDED,    /* the reply is known; any body is skipped */
    EXCHANGE_SENT_EARLY, /* the reply has gone out ahead of the body's end */
    EXCHANGE_QUEUED,     /* libmicrohttpd has the reply */
} exchange_state;

/* Texts are copies, because libmicrohttpd drops its own when it meets a malformed body. */
typedef struct request_facts {
    exchange_state state;
    double started;
    char method[16], path[256], id[LONGEST_ID + 1];
    char origin[LONGEST_ORIGIN + 1]; /* empty unless it is allowed */
    const char *label;               /* of the metrics */
    const char *allow;               /* the route's methods, where the reply names them */
    bool accepted, is_preflight;
    size_t received;
    char *text;     /* a reply's own copy, to be freed */
    api_bytes part; /* the body of a reply that the API did not make */
} request_facts;

typedef struct exchange {
    job job; /* first, so that a finished job finds the rest. Its reply is the exchange's, whoever made it. */
    service *service;
    struct MHD_Connection *http;
    connection connection;
    bool is_surplus; /* past the connection limit: it gets one reply, and no work done */
    char client[INET6_ADDRSTRLEN];
    request_facts request;
} exchange;

static inline const char *exchange_header(const exchange *self, const char *name) {
    return MHD_lookup_connection_value(self->http, MHD_HEADER_KIND, name);
}

/* Only such text is sent back in a header. */
static inline bool is_visible_ascii(const char *text) {
    while (*text > ' ' && *text <= '~') {
        text++;
    }
    return *text == '\0';
}

#endif
