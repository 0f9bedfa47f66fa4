/* The certificate and its key. */
#ifndef SERVER_TLS_H
#define SERVER_TLS_H

#include "config/config.h"

#include <gnutls/gnutls.h>

typedef struct tls_identity {
    gnutls_datum_t certificate, key; /* PEM, terminated; without TLS the data is NULL */
} tls_identity;

/* Checks that the two belong together, since libmicrohttpd would fail without saying why. Free also after failure. */
bool tls_identity_load(const config *settings, tls_identity *identity, config_error *error);
void tls_identity_free(tls_identity *identity);

#endif
