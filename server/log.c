#include "server/log.h"

#include "server/decimal.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    BUFFER_BYTES = 1 << 20,
    STACK_BYTES = 256 << 10,
    BATCH_MILLISECONDS = 5,
    LONGEST_VALUE = 256,
    LONGEST_FIELD = 6 * LONGEST_VALUE + 64,
};

struct logger {
    pthread_t writer;
    pthread_mutex_t lock; /* guards the rest, but for the buffer that is not being filled */
    pthread_cond_t changed;
    bool stopping;
    size_t dropped, length;
    int filling;
    char buffers[2][BUFFER_BYTES];
};

/* ---- Writing */

static void write_all(const char *text, size_t length) {
    while (length > 0) {
        ssize_t written = write(STDERR_FILENO, text, length);
        if (written >= 0) {
            text += written;
            length -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return;
        }
    }
}

static void *write_batches(void *argument) {
    logger *self = argument;
    pthread_mutex_lock(&self->lock);
    while (self->length > 0 || !self->stopping) {
        if (self->length == 0) {
            pthread_cond_wait(&self->changed, &self->lock);
            continue;
        }
        const char *batch = self->buffers[self->filling];
        size_t length = self->length;
        self->filling ^= 1;
        self->length = 0;
        pthread_mutex_unlock(&self->lock);
        write_all(batch, length);
        poll(NULL, 0, BATCH_MILLISECONDS); /* waking for every line would cost more than a small request */
        pthread_mutex_lock(&self->lock);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

logger *logger_create(void) {
    logger *self = calloc(1, sizeof *self);
    if (!self) {
        return NULL;
    }
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->changed, NULL);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    if (pthread_create(&self->writer, &attributes, write_batches, self) != 0) {
        free(self);
        self = NULL;
    }
    pthread_attr_destroy(&attributes);
    return self;
}

void logger_destroy(logger *self) {
    if (!self) {
        return;
    }
    pthread_mutex_lock(&self->lock);
    self->stopping = true;
    pthread_cond_signal(&self->changed);
    pthread_mutex_unlock(&self->lock);
    struct timespec patience;
    clock_gettime(CLOCK_REALTIME, &patience);
    patience.tv_sec++;
    if (pthread_timedjoin_np(self->writer, NULL, &patience) == 0) {
        free(self);
    } else {
        pthread_detach(self->writer);
    }
}

size_t logger_dropped(logger *self) {
    pthread_mutex_lock(&self->lock);
    size_t dropped = self->dropped;
    pthread_mutex_unlock(&self->lock);
    return dropped;
}

/* ---- Composing */

/* Where the value goes, or NULL if the line is full. */
static char *begin_field(log_line *line, const char *key) {
    if (line->length + LONGEST_FIELD > sizeof line->text) {
        return NULL;
    }
    return stpcpy(stpcpy(stpcpy(line->text + line->length, ",\""), key), "\":");
}

/* All but printable ASCII is escaped, so that no client can forge a line or drive a terminal. */
static char *put_quoted(char *out, const char *text) {
    static const char hex[] = "0123456789abcdef";
    *out++ = '"';
    for (size_t i = 0; text[i] && i < LONGEST_VALUE; i++) {
        unsigned char c = (unsigned char)text[i];
        if (c < ' ' || c > '~') {
            out = stpcpy(out, (char[]){'\\', 'u', '0', '0', hex[c >> 4], hex[c & 15], '\0'});
            continue;
        }
        if (c == '"' || c == '\\') {
            *out++ = '\\';
        }
        *out++ = (char)c;
    }
    *out++ = '"';
    return out;
}

void log_text(log_line *line, const char *key, const char *value) {
    char *out = begin_field(line, key);
    if (out) {
        line->length = (size_t)(put_quoted(out, value) - line->text);
    }
}

void log_count(log_line *line, const char *key, size_t value) {
    char *out = begin_field(line, key);
    if (out) {
        line->length = (size_t)(put_decimal(out, value, 1) - line->text);
    }
}

void log_milliseconds(log_line *line, const char *key, double seconds) {
    char *out = begin_field(line, key);
    if (out) {
        line->length = (size_t)(put_milliseconds(out, seconds) - line->text);
    }
}

static char *put_time(char *out) {
    static _Thread_local time_t known_second;
    static _Thread_local char known_text[32];
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (now.tv_sec != known_second) {
        struct tm parts;
        strftime(known_text, sizeof known_text, "%Y-%m-%dT%H:%M:%S.", gmtime_r(&now.tv_sec, &parts));
        known_second = now.tv_sec;
    }
    return put_decimal(stpcpy(out, known_text), (uint64_t)now.tv_nsec / 1000000, 3);
}

void log_begin(log_line *line, const char *level, const char *message) {
    line->length = (size_t)(stpcpy(put_time(stpcpy(line->text, "{\"time\":\"")), "Z\"") - line->text);
    log_text(line, "level", level);
    log_text(line, "message", message);
}

void log_end(log_line *line, logger *destination) {
    line->length = (size_t)(stpcpy(line->text + line->length, "}\n") - line->text);
    pthread_mutex_lock(&destination->lock);
    if (destination->length + line->length <= BUFFER_BYTES) {
        memcpy(destination->buffers[destination->filling] + destination->length, line->text, line->length);
        destination->length += line->length;
        pthread_cond_signal(&destination->changed);
    } else {
        destination->dropped++;
    }
    pthread_mutex_unlock(&destination->lock);
}

void log_event(logger *destination, const char *level, const char *message, const char *key, const char *value) {
    log_line line;
    log_begin(&line, level, message);
    if (key) {
        log_text(&line, key, value);
    }
    log_end(&line, destination);
}
