/* JSON lines on standard error. A thread of their own writes them, so a stalled reader costs lines, not requests. */
#ifndef SERVER_LOG_H
#define SERVER_LOG_H

#include <stddef.h>

typedef struct logger logger;

logger *logger_create(void);
void logger_destroy(logger *self); /* writes what is left, unless the reader has stalled */
size_t logger_dropped(logger *self);

typedef struct log_line {
    size_t length;
    char text[4096];
} log_line;

/* Keys are plain words. Values may hold any bytes; long ones are cut. */
void log_begin(log_line *line, const char *level, const char *message);
void log_text(log_line *line, const char *key, const char *value);
void log_count(log_line *line, const char *key, size_t value);
void log_milliseconds(log_line *line, const char *key, double seconds);
void log_end(log_line *line, logger *destination);

/* A whole line. `key` may be NULL. */
void log_event(logger *destination, const char *level, const char *message, const char *key, const char *value);

#endif
