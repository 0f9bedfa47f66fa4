#include "server/routes.h"

#include "runtime/context.h"
#include "server/origins.h"
#include "server/pages.h"

#include <string.h>
#include <strings.h>

static bool refuse(exchange *self, int status, const char *code, const char *detail) {
    api_problem(&self->job.reply, status, code, detail);
    return false;
}

static bool is_method(const exchange *self, const char *method) {
    return strcmp(self->request.method, method) == 0;
}

static bool check_host_and_origin(exchange *self) {
    const service *shared = self->service;
    const char *host = exchange_header(self, "Host"), *origin = exchange_header(self, "Origin");
    if (!host_is_allowed(shared->settings, shared->listener.on_loopback, host)) {
        return refuse(self, 403, "forbidden_host",
                      SPL_TEXT("this service does not answer to the host '%.100s'; see --allow-host", host));
    }
    if (!origin) {
        return true;
    }
    if (strlen(origin) > LONGEST_ORIGIN || !is_visible_ascii(origin) ||
        !origin_is_allowed(shared->settings, origin, host)) {
        return refuse(self, 403, "forbidden_origin",
                      SPL_TEXT("pages from '%.100s' may not call this service; see --cors-origin", origin));
    }
    memcpy(self->request.origin, origin, strlen(origin) + 1);
    return true;
}

static bool check_token(exchange *self) {
    tokens *known = self->service->tokens;
    return !known || tokens_admit(known, exchange_header(self, "Authorization")) ||
           refuse(self, 401, "unauthorized", "send a valid token in the header 'Authorization: Bearer TOKEN'");
}

static bool check_method(exchange *self, bool allowed, const char *allow) {
    if (allowed) {
        return true;
    }
    self->request.allow = allow;
    return refuse(self, 405, "method_not_allowed", SPL_TEXT("%s takes %s", self->request.path, allow));
}

/* The API knows gzip by its first bytes. */
static bool check_encoding(exchange *self) {
    const char *encoding = exchange_header(self, "Content-Encoding");
    return !encoding || !*encoding || strcasecmp(encoding, "gzip") == 0 || strcasecmp(encoding, "x-gzip") == 0 ||
           strcasecmp(encoding, "identity") == 0 ||
           refuse(self, 415, "unsupported_encoding",
                  SPL_TEXT("the Content-Encoding '%.40s' is not supported; send gzip or none", encoding));
}

/* The request is counted before the stage is read, so a drain either waits for it or is seen by it. */
static bool accept_work(exchange *self, size_t announced_size) {
    service *shared = self->service;
    if (self->is_surplus) {
        return refuse(self, 503, "overloaded",
                      SPL_TEXT("the limit of %zu connections is reached", shared->settings->max_connections));
    }
    shared->accepted++;
    self->request.accepted =
        (shared->stage != SERVICE_DRAINING || refuse(self, 503, "overloaded", "the service is stopping")) &&
        body_announce(&self->job.body, announced_size, &self->job.reply) &&
        jobs_have_room(shared->jobs, announced_size, &self->job.reply);
    if (!self->request.accepted) {
        shared->accepted--;
    }
    return self->request.accepted;
}

static const api_operation *operation_at(const char *path) {
    static const char prefix[] = "/v1/";
    return strncmp(path, prefix, strlen(prefix)) == 0 ? api_find_operation(path + strlen(prefix)) : NULL;
}

bool route_request(exchange *self, size_t announced_size) {
    request_facts *request = &self->request;
    const page *found = page_at(request->path);
    const api_operation *operation = found ? NULL : operation_at(request->path);
    const char *allow = found ? "GET, HEAD, OPTIONS" : "POST, OPTIONS";
    if (found || operation) {
        request->label = found ? found->label : api_operation_name(operation);
    }
    if (!check_host_and_origin(self)) {
        return false;
    }
    /* Also for unknown paths, or a browser would hide their 404 behind a failed preflight. */
    if (is_method(self, "OPTIONS")) {
        request->allow = allow;
        request->is_preflight = true;
        page_reply(self, 204, NULL, (api_bytes){"", 0});
        return false;
    }
    if (found) {
        if (check_method(self, is_method(self, "GET") || is_method(self, "HEAD"), allow) &&
            (found->is_public || check_token(self))) {
            found->answer(self);
        }
        return false;
    }
    if (!operation) {
        return refuse(self, 404, "not_found",
                      SPL_TEXT("nothing is at %.100s; GET /v1/info lists the operations", request->path));
    }
    self->job.operation = operation;
    self->job.accept = exchange_header(self, "Accept");
    return check_method(self, is_method(self, "POST"), allow) && check_token(self) && check_encoding(self) &&
           accept_work(self, announced_size);
}
