/* `splined run`: one request, without a server. */
#ifndef SERVER_RUN_H
#define SERVER_RUN_H

#include "config/config.h"

/* A result goes to standard output. A problem goes to standard error, and leaves the error's text empty. */
bool run_one_request(const config *settings, const config_command *command, config_error *error);

#endif
