/* Every setting, once. Flags, variables, the file, --help, --check-config and the manual page all come from here. */
#include "config/settings.h"

#include "config/machine.h"
#include "splined.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool config_split_address(const char *text, config_address *address) {
    const char *colon = strrchr(text, ':');
    if (!colon) {
        return false;
    }
    size_t length = (size_t)(colon - text), digits = strlen(colon + 1);
    bool bracketed = length >= 2 && text[0] == '[' && colon[-1] == ']';
    if (bracketed) {
        text++;
        length -= 2;
    }
    if (length == 0 || length >= sizeof address->host || (!bracketed && memchr(text, ':', length)) || digits == 0 ||
        digits >= sizeof address->port || strspn(colon + 1, "0123456789") != digits) {
        return false;
    }
    snprintf(address->host, sizeof address->host, "%.*s", (int)length, text);
    memcpy(address->port, colon + 1, digits + 1);
    return strtol(address->port, NULL, 10) <= UINT16_MAX;
}

static const char *address_objection(const char *text) {
    config_address address;
    return config_split_address(text, &address) ? NULL : "HOST:PORT, such as 127.0.0.1:8470, 0.0.0.0:80 or [::1]:8470";
}

static const char *origin_objection(const char *text) {
    const char *scheme_end = strstr(text, "://");
    bool valid = scheme_end && scheme_end > text && scheme_end[3] && !strpbrk(scheme_end + 3, "/*?# ");
    return valid || strcmp(text, "*") == 0 ? NULL : "* or an origin without a path, such as https://cad.example";
}

static const char *host_objection(const char *text) {
    bool valid = !strpbrk(text, text[0] == '[' ? "/* " : "/* :");
    return valid || strcmp(text, "*") == 0 ? NULL : "* or a host name without scheme or port, such as cad.example";
}

static size_t half_the_cores(void) {
    return (machine_cores() + 1) / 2;
}

/* The rest is for stacks, connections' buffers, the kernel's socket buffers and the machine's other tenants. */
static size_t half_the_memory(void) {
    return machine_memory() / 2;
}

#define SIZE(field, low, high) .offset = offsetof(config, field), .kind = SETTING_SIZE, .least = (low), .most = (high)
#define SECONDS(field, low) .offset = offsetof(config, field), .kind = SETTING_SECONDS, .least = (low), .most = 1e6
#define SWITCH(field) .offset = offsetof(config, field), .kind = SETTING_SWITCH
#define TEXT(field) .offset = offsetof(config, field), .kind = SETTING_TEXT
#define LIST(field) .offset = offsetof(config, field), .kind = SETTING_LIST

const setting setting_table[] = {
    {"listen", "HOST:PORT", "127.0.0.1:8470", "where to serve; port 0 takes a free one", TEXT(listen),
     .objection = address_objection, .heading = "Serving"},
    {"threads", "N", "auto", "workers; auto is the cores that the process may use", SIZE(threads, 1, 4096),
     .automatic = machine_cores},
    {"network-threads", "N", "auto", "threads for sockets; auto is half of the cores", SIZE(network_threads, 1, 2048),
     .automatic = half_the_cores},

    {"max-body", "SIZE", "256M", "bytes in a request", SIZE(max_body, 1, 0x1p40), .heading = "Limits"},
    {"max-result", "SIZE", "64M", "numbers in a result", SIZE(max_result, 1, 0x1p40)},
    {"max-work", "SIZE", "1024G", "estimated multiply-adds in an operation", SIZE(max_work, 1, 0x1p60)},
    {"max-degree", "N", "256", "degree of an argument or a result", SIZE(max_degree, 1, SPL_MAX_DEGREE)},
    {"max-axes", "N", "16", "variables of a spline", SIZE(max_axes, 1, SPL_MAX_AXES)},
    {"max-nesting", "N", "64", "depth of arrays and objects in a request", SIZE(max_nesting, 4, 256)},
    {"max-queue", "N", "256", "jobs that wait for a worker", SIZE(max_queue, 0, 0x1p20)},
    {"max-connections", "N", "1024", "open connections", SIZE(max_connections, 1, 0x1p20)},
    {"max-memory", "SIZE", "auto", "bytes of all bodies, jobs and replies; auto is half of what the process may use",
     SIZE(max_memory, 0x1p20, 0x1p50), .automatic = half_the_memory},
    {"timeout", "SECONDS", "30", "time to compute an answer", SECONDS(timeout, 1e-3)},
    {"transfer-timeout", "SECONDS", "120", "time to send a body, and again to read the reply",
     SECONDS(transfer_timeout, 1e-3)},
    {"idle-timeout", "SECONDS", "75", "time to send the next request's headers", SECONDS(idle_timeout, 1e-3)},

    {"token-file", "FILE", NULL, "bearer tokens, one a line; read again on SIGHUP", TEXT(token_file),
     .heading = "Access"},
    {"tls-cert", "FILE", NULL, "serve HTTPS with this PEM certificate chain", TEXT(tls_cert)},
    {"tls-key", "FILE", NULL, "the certificate's PEM private key", TEXT(tls_key)},
    {"cors-origin", "ORIGIN", NULL, "a web origin that may call, besides loopback ones; repeatable", LIST(cors_origins),
     .objection = origin_objection},
    {"allow-host", "NAME", NULL, "a Host to answer to, besides loopback ones; repeatable", LIST(allowed_hosts),
     .objection = host_objection},

    {"drain-delay", "SECONDS", "0", "after SIGTERM, time to go on taking work while /readyz fails",
     SECONDS(drain_delay, 0), .heading = "Operations"},
    {"grace", "SECONDS", "30", "after that, time to finish accepted work", SECONDS(grace, 0)},
    {"log-requests", "BOOL", "true", "log a line for each request", SWITCH(log_requests)},
};

static bool spells(const char *name, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (name[i] != (text[i] == '_' ? '-' : tolower((unsigned char)text[i]))) {
            return false;
        }
    }
    return name[length] == '\0';
}

const setting *setting_find(const char *name, size_t length) {
    for (const setting *row = setting_table; row < setting_table + SETTING_COUNT; row++) {
        if (spells(row->name, name, length)) {
            return row;
        }
    }
    return NULL;
}
