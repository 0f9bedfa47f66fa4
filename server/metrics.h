/* Counts of requests, and Prometheus's text format. */
#ifndef SERVER_METRICS_H
#define SERVER_METRICS_H

#include <stdio.h>

typedef struct metrics metrics;

metrics *metrics_create(void);
void metrics_destroy(metrics *self);

/* `operation` is a name that lasts and that no client chose, so that the number of series is bounded. */
void metrics_record(metrics *self, const char *operation, int status, double seconds, size_t received, size_t sent);

void metrics_print(metrics *self, FILE *out);
void metrics_print_value(FILE *out, const char *name, const char *type, const char *help, double value);

#endif
