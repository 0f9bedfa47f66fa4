/* The bearer tokens. Only their digests are kept. */
#ifndef SERVER_TOKENS_H
#define SERVER_TOKENS_H

#include "config/config.h"

typedef struct tokens tokens;

/* Refuses a file without tokens. `path` must last. */
tokens *tokens_load(const char *path, config_error *error);

/* A file that cannot be read changes nothing. One without tokens locks everybody out. */
bool tokens_reload(tokens *self, config_error *error);
void tokens_free(tokens *self);

/* Takes the Authorization header, or NULL. The time taken says nothing about the tokens. */
bool tokens_admit(tokens *self, const char *authorization);

#endif
