#include "server/tls.h"

#include <errno.h>
#include <string.h>

static bool load(const char *path, gnutls_datum_t *contents, config_error *error) {
    return gnutls_load_file(path, contents) == 0 || config_fail(error, "cannot read %s: %s", path, strerror(errno));
}

bool tls_identity_load(const config *settings, tls_identity *identity, config_error *error) {
    *identity = (tls_identity){0};
    if (!settings->tls_cert) {
        return true;
    }
    if (!load(settings->tls_cert, &identity->certificate, error) || !load(settings->tls_key, &identity->key, error)) {
        return false;
    }
    gnutls_certificate_credentials_t trial = NULL;
    int status = gnutls_certificate_allocate_credentials(&trial);
    if (status == 0) {
        status =
            gnutls_certificate_set_x509_key_mem(trial, &identity->certificate, &identity->key, GNUTLS_X509_FMT_PEM);
        gnutls_certificate_free_credentials(trial);
    }
    return status >= 0 || config_fail(error, "cannot use the certificate %s with the key %s: %s", settings->tls_cert,
                                      settings->tls_key, gnutls_strerror(status));
}

void tls_identity_free(tls_identity *identity) {
    gnutls_free(identity->certificate.data);
    gnutls_free(identity->key.data);
}
