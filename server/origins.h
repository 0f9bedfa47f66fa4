/* Keeps foreign web pages from setting the daemon to work, directly (Origin) or by DNS rebinding (Host). */
#ifndef SERVER_ORIGINS_H
#define SERVER_ORIGINS_H

#include "config/config.h"

/* `host` is the Host header, or NULL. */
bool host_is_allowed(const config *settings, bool on_loopback, const char *host);
bool origin_is_allowed(const config *settings, const char *origin, const char *host);

#endif
