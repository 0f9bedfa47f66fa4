#include "server/listener.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

int describe_address(const struct sockaddr *address, char text[INET6_ADDRSTRLEN]) {
    if (address->sa_family == AF_INET6) {
        const struct sockaddr_in6 *v6 = (const void *)address;
        inet_ntop(AF_INET6, &v6->sin6_addr, text, INET6_ADDRSTRLEN);
        return ntohs(v6->sin6_port);
    }
    const struct sockaddr_in *v4 = (const void *)address;
    inet_ntop(AF_INET, &v4->sin_addr, text, INET6_ADDRSTRLEN);
    return ntohs(v4->sin_port);
}

/* -1 with errno set, on failure. */
static int listen_at(const struct addrinfo *address) {
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), yes = 1;
    if (fd >= 0 && (setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
                    bind(fd, address->ai_addr, address->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0)) {
        int reason = errno;
        close(fd);
        errno = reason;
        return -1;
    }
    return fd;
}

static void describe(listener *self, const char *scheme) {
    struct sockaddr_in6 address; /* the larger kind */
    memset(&address, 0, sizeof address);
    getsockname(self->socket, (struct sockaddr *)&address, &(socklen_t){sizeof address});
    char host[INET6_ADDRSTRLEN];
    int port = describe_address((struct sockaddr *)&address, host);
    bool v6 = address.sin6_family == AF_INET6;
    self->on_loopback =
        strncmp(host, "127.", 4) == 0 || strcmp(host, "::1") == 0 || strstr(host, "::ffff:127.") == host;
    snprintf(self->url, sizeof self->url, "%s://%s%s%s:%d", scheme, v6 ? "[" : "", host, v6 ? "]" : "", port);
}

bool listener_open(const config *settings, listener *out, config_error *error) {
    config_address wanted;
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found = NULL;
    int failure = config_split_address(settings->listen, &wanted)
                      ? getaddrinfo(wanted.host, wanted.port, &hints, &found)
                      : EAI_NONAME;
    if (failure) {
        return config_fail(error, "cannot listen on %s: %s", settings->listen, gai_strerror(failure));
    }
    int reason = 0;
    out->socket = -1;
    for (const struct addrinfo *next = found; next && out->socket < 0 && reason != EADDRINUSE; next = next->ai_next) {
        out->socket = listen_at(next);
        reason = errno;
    }
    freeaddrinfo(found);
    if (out->socket < 0) {
        return config_fail(error, "cannot listen on %s: %s", settings->listen,
                           reason == EADDRINUSE ? "the port is already in use; stop the program that has it, or choose "
                                                  "another with --listen HOST:PORT"
                                                : strerror(reason));
    }
    describe(out, settings->tls_cert ? "https" : "http");
    return true;
}
