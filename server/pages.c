#include "server/pages.h"

#include "server/assets.h"

#include <string.h>

static const char json_type[] = "application/json";

void page_reply(exchange *self, int status, const char *content_type, api_bytes bytes) {
    api_reply *reply = &self->job.reply;
    self->request.part = bytes;
    reply->status = status;
    reply->code = NULL;
    reply->content_type = content_type;
    reply->parts = &self->request.part;
    reply->part_count = 1;
    reply->size = bytes.size;
}

static void reply_with_printed(exchange *self, const char *content_type, void (*print)(service *, FILE *)) {
    size_t size = 0;
    FILE *out = open_memstream(&self->request.text, &size);
    if (out) {
        print(self->service, out);
    }
    if (out && fclose(out) == 0 && self->request.text) {
        page_reply(self, 200, content_type, (api_bytes){self->request.text, size});
    } else {
        api_problem(&self->job.reply, 503, "overloaded", "no memory is left");
    }
}

static void answer_health(exchange *self) {
    static const char text[] = "{\"status\":\"ok\"}\n";
    page_reply(self, 200, json_type, (api_bytes){text, sizeof text - 1});
}

static void answer_readiness(exchange *self) {
    if (self->service->stage == SERVICE_READY) {
        answer_health(self);
    } else {
        api_problem(&self->job.reply, 503, "overloaded", "the service is stopping");
    }
}

static void print_info(service *shared, FILE *out) {
    const config *settings = shared->settings;
    fprintf(out, "{\"name\":\"splined\",\"version\":\"%s\",\"instruction_set\":\"%s\",\"threads\":%zu,\"operations\":[",
            SPL_VERSION, spl_isa_name(spl_best_isa()), settings->threads);
    for (size_t i = 0; i < api_operation_count(); i++) {
        fprintf(out, "%s\"%s\"", i > 0 ? "," : "", api_operation_name(api_operation_at(i)));
    }
    fputs("],\"limits\":", out);
    config_print_limits(settings, out);
    fputs("}\n", out);
}

static void answer_info(exchange *self) {
    reply_with_printed(self, json_type, print_info);
}

static void print_metrics(service *shared, FILE *out) {
    const config *settings = shared->settings;
    jobs_load load = jobs_current_load(shared->jobs);
    const struct {
        const char *name, *help;
        size_t value;
    } gauges[] = {
        {"splined_workers", "Worker threads.", settings->threads},
        {"splined_jobs_running", "Jobs being computed.", load.running},
        {"splined_queue_length", "Jobs that wait for a worker.", load.waiting},
        {"splined_queue_limit", "Jobs that may wait for a worker.", settings->max_queue},
        {"splined_requests_in_flight", "Operations being received, computed or sent.", shared->accepted},
        {"splined_connections", "Open connections.", shared->connections.count},
        {"splined_memory_used_bytes", "Memory held by bodies, jobs and replies.", load.memory},
        {"splined_memory_budget_bytes", "Memory that bodies, jobs and replies may hold.", settings->max_memory},
        {"splined_ready", "1 until the service is told to stop.", shared->stage == SERVICE_READY},
    };
    metrics_print(shared->metrics, out);
    for (size_t i = 0; i < sizeof gauges / sizeof *gauges; i++) {
        metrics_print_value(out, gauges[i].name, "gauge", gauges[i].help, (double)gauges[i].value);
    }
    metrics_print_value(out, "splined_log_lines_dropped_total", "counter",
                        "Log lines that their reader was too slow for.", (double)logger_dropped(shared->log));
}

static void answer_metrics(exchange *self) {
    reply_with_printed(self, "text/plain; version=0.0.4; charset=utf-8", print_metrics);
}

static void answer_description(exchange *self) {
    page_reply(self, 200, json_type, api_description());
}

static const asset *asset_at(const char *path) {
    for (const asset *file = asset_table; file < asset_table + asset_count; file++) {
        if (strcmp(file->path, path) == 0) {
            return file;
        }
    }
    return NULL;
}

static void answer_asset(exchange *self) {
    const asset *file = asset_at(self->request.path);
    page_reply(self, 200, file->content_type, (api_bytes){(const char *)file->data, file->size});
}

const page *page_at(const char *path) {
    static const page playground = {NULL, "playground", true, answer_asset};
    static const page pages[] = {
        {"/healthz", "healthz", true, answer_health},           {"/readyz", "readyz", true, answer_readiness},
        {"/openapi.json", "openapi", true, answer_description}, {"/v1/info", "info", false, answer_info},
        {"/metrics", "metrics", false, answer_metrics},
    };
    for (size_t i = 0; i < sizeof pages / sizeof *pages; i++) {
        if (strcmp(pages[i].path, path) == 0) {
            return &pages[i];
        }
    }
    return asset_at(path) ? &playground : NULL;
}
