#include "server/origins.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

typedef struct host_name {
    char text[256]; /* without brackets or port; empty if the authority was malformed */
} host_name;

static host_name name_of(const char *authority) {
    static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_";
    bool bracketed = *authority == '[';
    const char *start = authority + bracketed;
    size_t length = strspn(start, bracketed ? "0123456789abcdefABCDEF:." : allowed);
    const char *rest = start + length;
    host_name name;
    name.text[0] = '\0';
    if (length >= sizeof name.text || (bracketed && *rest++ != ']')) {
        return name;
    }
    rest += *rest == ':' ? 1 + strspn(rest + 1, "0123456789") : 0;
    if (*rest == '\0') {
        *(char *)mempcpy(name.text, start, length) = '\0';
    }
    return name;
}

static bool is_loopback(const char *name) {
    const char *last_label = strrchr(name, '.') ? strrchr(name, '.') + 1 : name;
    struct in_addr v4;
    struct in6_addr v6;
    return strcasecmp(last_label, "localhost") == 0 ||
           (inet_pton(AF_INET, name, &v4) == 1 && ntohl(v4.s_addr) >> 24 == IN_LOOPBACKNET) ||
           (inet_pton(AF_INET6, name, &v6) == 1 && IN6_IS_ADDR_LOOPBACK(&v6));
}

static bool is_address(const char *name) {
    struct in6_addr any;
    return inet_pton(AF_INET, name, &any) == 1 || inet_pton(AF_INET6, name, &any) == 1;
}

static bool names(const char *authority, const char *name) {
    return *name && strcasecmp(name_of(authority).text, name) == 0;
}

bool host_is_allowed(const config *settings, bool on_loopback, const char *host) {
    const config_list *listed = &settings->allowed_hosts;
    if (!host || (!on_loopback && listed->count == 0)) {
        return true;
    }
    host_name name = name_of(host);
    bool allowed = is_loopback(name.text) || names(settings->listen, name.text) ||
                   (!on_loopback && is_address(name.text)); /* as health probes send; an address cannot be rebound */
    for (size_t i = 0; i < listed->count && !allowed; i++) {
        allowed = strcmp(listed->items[i], "*") == 0 || names(listed->items[i], name.text);
    }
    return allowed;
}

bool origin_is_allowed(const config *settings, const char *origin, const char *host) {
    const config_list *listed = &settings->cors_origins;
    for (size_t i = 0; i < listed->count; i++) {
        if (strcmp(listed->items[i], "*") == 0 || strcasecmp(listed->items[i], origin) == 0) {
            return true;
        }
    }
    if (strncmp(origin, "http://", 7) != 0 && strncmp(origin, "https://", 8) != 0) {
        return false;
    }
    const char *authority = strchr(origin, '/') + 2;
    return (host && strcasecmp(authority, host) == 0) || is_loopback(name_of(authority).text);
}
