/* The listening socket. It is opened here, not by libmicrohttpd, so that a failure can be explained. */
#ifndef SERVER_LISTENER_H
#define SERVER_LISTENER_H

#include "config/config.h"

#include <netinet/in.h>

typedef struct listener {
    int socket;
    bool on_loopback;
    char url[96]; /* with the port that was taken */
} listener;

bool listener_open(const config *settings, listener *out, config_error *error);

/* Writes an IPv4 or IPv6 address, and returns its port. */
int describe_address(const struct sockaddr *address, char text[INET6_ADDRSTRLEN]);

#endif
