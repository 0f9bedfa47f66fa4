#include "server/metrics.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static const double bucket_ends[] = {1e-4, 2.5e-4, 1e-3, 2.5e-3, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 30};

enum {
    BUCKET_COUNT = sizeof bucket_ends / sizeof *bucket_ends,
    STATUS_END = 600,
};

typedef struct series {
    struct series *next;
    const char *operation;
    double seconds;
    size_t buckets[BUCKET_COUNT + 1]; /* not cumulative; the last has no end */
    size_t by_status[STATUS_END];
} series;

struct metrics {
    pthread_mutex_t lock; /* guards the rest */
    series *first;
    size_t received, sent;
};

metrics *metrics_create(void) {
    metrics *self = calloc(1, sizeof *self);
    if (self) {
        pthread_mutex_init(&self->lock, NULL);
    }
    return self;
}

void metrics_destroy(metrics *self) {
    if (!self) {
        return;
    }
    while (self->first) {
        series *next = self->first->next;
        free(self->first);
        self->first = next;
    }
    pthread_mutex_destroy(&self->lock);
    free(self);
}

static series *series_of(metrics *self, const char *operation) {
    series **link = &self->first;
    while (*link && strcmp((*link)->operation, operation) != 0) {
        link = &(*link)->next;
    }
    if (!*link) {
        *link = calloc(1, sizeof **link);
        if (*link) {
            (*link)->operation = operation;
        }
    }
    return *link;
}

void metrics_record(metrics *self, const char *operation, int status, double seconds, size_t received, size_t sent) {
    size_t bucket = 0;
    while (bucket < BUCKET_COUNT && seconds > bucket_ends[bucket]) {
        bucket++;
    }
    pthread_mutex_lock(&self->lock);
    series *row = series_of(self, operation);
    if (row && status >= 0 && status < STATUS_END) {
        row->by_status[status]++;
        row->buckets[bucket]++;
        row->seconds += seconds;
    }
    self->received += received;
    self->sent += sent;
    pthread_mutex_unlock(&self->lock);
}

static void print_heading(FILE *out, const char *name, const char *type, const char *help) {
    fprintf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

void metrics_print_value(FILE *out, const char *name, const char *type, const char *help, double value) {
    print_heading(out, name, type, help);
    fprintf(out, "%s %.17g\n", name, value);
}

static void print_counts(const metrics *self, FILE *out) {
    static const char name[] = "splined_requests_total";
    print_heading(out, name, "counter", "Finished requests. Status 499 means that the client left.");
    for (const series *row = self->first; row; row = row->next) {
        for (int status = 0; status < STATUS_END; status++) {
            if (row->by_status[status] > 0) {
                fprintf(out, "%s{operation=\"%s\",status=\"%d\"} %zu\n", name, row->operation, status,
                        row->by_status[status]);
            }
        }
    }
}

static void print_durations(const metrics *self, FILE *out) {
    static const char name[] = "splined_request_duration_seconds";
    print_heading(out, name, "histogram", "Time from a request's headers to its reply's last byte.");
    for (const series *row = self->first; row; row = row->next) {
        size_t count = 0;
        for (size_t i = 0; i < BUCKET_COUNT; i++) {
            count += row->buckets[i];
            fprintf(out, "%s_bucket{operation=\"%s\",le=\"%g\"} %zu\n", name, row->operation, bucket_ends[i], count);
        }
        count += row->buckets[BUCKET_COUNT];
        fprintf(out, "%s_bucket{operation=\"%s\",le=\"+Inf\"} %zu\n", name, row->operation, count);
        fprintf(out, "%s_sum{operation=\"%s\"} %.6f\n", name, row->operation, row->seconds);
        fprintf(out, "%s_count{operation=\"%s\"} %zu\n", name, row->operation, count);
    }
}

void metrics_print(metrics *self, FILE *out) {
    pthread_mutex_lock(&self->lock);
    print_counts(self, out);
    print_durations(self, out);
    metrics_print_value(out, "splined_request_bytes_total", "counter", "Bytes of request bodies.",
                        (double)self->received);
    metrics_print_value(out, "splined_reply_bytes_total", "counter", "Bytes of reply bodies.", (double)self->sent);
    pthread_mutex_unlock(&self->lock);
}
