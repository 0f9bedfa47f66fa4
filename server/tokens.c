#include "server/tokens.h"

#include <errno.h>
#include <gnutls/crypto.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct digest {
    unsigned char bytes[32];
} digest;

typedef struct digest_list {
    digest *items;
    size_t count;
} digest_list;

struct tokens {
    const char *path;
    pthread_mutex_t lock; /* guards `known` */
    digest_list known;
};

static const char blanks[] = " \t\r\n";

static bool digest_of(const char *text, digest *out) {
    text += strspn(text, blanks);
    size_t length = strlen(text);
    while (length > 0 && strchr(blanks, text[length - 1])) {
        length--;
    }
    return gnutls_hash_fast(GNUTLS_DIG_SHA256, text, length, out->bytes) == 0;
}

static bool add_line(digest_list *list, const char *line) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    line += strncmp(line, byte_order_mark, 3) == 0 ? 3 : 0;
    line += strspn(line, blanks);
    if (*line == '\0' || *line == '#') {
        return true;
    }
    digest *items = realloc(list->items, (list->count + 1) * sizeof *items);
    if (!items) {
        return false;
    }
    list->items = items;
    return digest_of(line, &items[list->count++]);
}

static bool read_digests(const char *path, digest_list *list, config_error *error) {
    FILE *file = fopen(path, "re");
    char *line = NULL;
    size_t room = 0;
    bool sound = file != NULL;
    while (sound && getline(&line, &room, file) >= 0) {
        sound = add_line(list, line);
    }
    sound = (sound && feof(file)) || config_fail(error, "cannot read the token file %s: %s", path, strerror(errno));
    if (line) {
        explicit_bzero(line, room);
        free(line);
    }
    if (file) {
        fclose(file);
    }
    return sound;
}

bool tokens_reload(tokens *self, config_error *error) {
    digest_list fresh = {0};
    if (!read_digests(self->path, &fresh, error)) {
        free(fresh.items);
        return false;
    }
    pthread_mutex_lock(&self->lock);
    free(self->known.items);
    self->known = fresh;
    pthread_mutex_unlock(&self->lock);
    return true;
}

tokens *tokens_load(const char *path, config_error *error) {
    tokens *self = calloc(1, sizeof *self);
    if (!self) {
        config_fail(error, "out of memory");
        return NULL;
    }
    self->path = path;
    pthread_mutex_init(&self->lock, NULL);
    if (tokens_reload(self, error) &&
        (self->known.count > 0 || config_fail(error, "the token file %s holds no token", path))) {
        return self;
    }
    tokens_free(self);
    return NULL;
}

void tokens_free(tokens *self) {
    if (self) {
        pthread_mutex_destroy(&self->lock);
        free(self->known.items);
        free(self);
    }
}

bool tokens_admit(tokens *self, const char *authorization) {
    static const char scheme[] = "Bearer ";
    digest offered;
    if (!authorization || strncasecmp(authorization, scheme, strlen(scheme)) != 0 ||
        !digest_of(authorization + strlen(scheme), &offered)) {
        return false;
    }
    bool found = false;
    pthread_mutex_lock(&self->lock);
    for (size_t i = 0; i < self->known.count; i++) {
        found |= gnutls_memcmp(&offered, &self->known.items[i], sizeof offered) == 0;
    }
    pthread_mutex_unlock(&self->lock);
    return found;
}
