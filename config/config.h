/* Settings. Flags beat SPLINED_* variables, which beat the file, which beats the defaults. */
#ifndef CONFIG_CONFIG_H
#define CONFIG_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef struct config_list {
    char **items;
    size_t count;
} config_list;

/* One field for each row of the table in settings.c, which describes them. Texts that are not set are NULL. */
typedef struct config {
    char *listen;
    size_t threads, network_threads;

    size_t max_body, max_result, max_work, max_degree, max_axes, max_nesting;
    size_t max_queue, max_connections, max_memory;
    double timeout, transfer_timeout, idle_timeout;

    char *token_file, *tls_cert, *tls_key;
    config_list cors_origins, allowed_hosts;

    double drain_delay, grace;
    bool log_requests;
} config;

typedef enum config_action {
    CONFIG_SERVE,
    CONFIG_RUN,
    CONFIG_CHECK,
    CONFIG_HELP,
    CONFIG_VERSION,
} config_action;

/* What the command line asks for besides settings. Texts point into argv. */
typedef struct config_command {
    config_action action;
    const char *operation, *input, *accept; /* of `run` */
} config_command;

typedef struct config_error {
    char text[1024];
} config_error;

/* Always false, so that a failing function can return it. The arguments may quote the error's present text. */
__attribute__((format(printf, 2, 3))) bool config_fail(config_error *error, const char *format, ...);

/* Call config_free afterwards, also when this fails. */
bool config_load(int argc, char **argv, config *settings, config_command *command, config_error *error);
void config_free(config *settings);

/* Whether an environment entry starts with SPLINED_ and names no setting. That is worth a warning but no refusal,
 * since Kubernetes makes such variables for a service called splined. */
bool config_is_stray_variable(const char *entry);

void config_print_help(FILE *out);

/* In the form of the configuration file. */
void config_print(const config *settings, FILE *out);

/* As a JSON object, in bytes, counts and seconds. */
void config_print_limits(const config *settings, FILE *out);

typedef struct config_address {
    char host[256]; /* without the brackets of IPv6 */
    char port[6];
} config_address;

bool config_split_address(const char *text, config_address *address);

#endif
