/* The daemon's life, from opening its port to draining. */
#ifndef SERVER_SERVE_H
#define SERVER_SERVE_H

#include "config/config.h"

/* Returns after SIGTERM or SIGINT, or at once if it cannot start. */
bool serve(const config *settings, config_error *error);

/* Reads the files that the settings name, as a start would. */
bool serve_check(const config *settings, config_error *error);

#endif
