#include "server/http.h"

#include "runtime/context.h"
#include "server/decimal.h"
#include "server/respond.h"
#include "server/routes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    CONNECTION_BYTES = 64 << 10, /* for headers and reading; zeroed after each request, so more is slower */
    STACK_BYTES = 2 << 20,       /* as for workers, since small jobs run here */
    SKIPPED_QUIETLY = 64 << 10,  /* a refused body up to this size is read first, to keep the connection */
    SURPLUS_SECONDS = 2,
    CLIENT_LEFT = 499,
};

/* ---- Connections */

static void resume(job *finished) {
    MHD_resume_connection(((exchange *)finished)->http);
}

static void await_request(exchange *self) {
    service *shared = self->service;
    double patience = self->is_surplus ? SURPLUS_SECONDS : shared->settings->idle_timeout;
    connection_enter(&shared->connections, &self->connection, CONNECTION_IDLE, patience);
}

static exchange *open_exchange(service *shared, struct MHD_Connection *http) {
    exchange *self = calloc(1, sizeof *self);
    if (!self || !job_init(&self->job, shared->jobs, shared->settings)) {
        free(self);
        return NULL;
    }
    self->job.finished = resume;
    self->service = shared;
    self->http = http;
    self->connection.socket = MHD_get_connection_info(http, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    self->connection.job = &self->job;
    self->is_surplus = shared->connections.count >= shared->settings->max_connections;
    describe_address(MHD_get_connection_info(http, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr, self->client);
    await_request(self);
    connections_add(&shared->connections, &self->connection);
    return self;
}

static void on_connection(void *user, struct MHD_Connection *http, void **slot,
                          enum MHD_ConnectionNotificationCode event) {
    service *shared = user;
    exchange *self = *slot;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *slot = open_exchange(shared, http);
    } else if (self) {
        connections_remove(&shared->connections, &self->connection);
        job_destroy(&self->job);
        free(self);
    }
}

/* ---- Headers */

static void copy_text(char *out, size_t room, const char *text) {
    *(char *)mempcpy(out, text, strnlen(text, room - 1)) = '\0';
}

static void choose_id(exchange *self) {
    const char *offered = exchange_header(self, "X-Request-Id");
    char *id = self->request.id;
    if (offered && *offered && strlen(offered) <= LONGEST_ID && is_visible_ascii(offered)) {
        copy_text(id, sizeof self->request.id, offered);
        return;
    }
    id = put_decimal(id, self->service->id_prefix, 10);
    *id++ = '-';
    *put_decimal(id, ++self->service->id_counter, 1) = '\0';
}

static void note_request(exchange *self, const char *path, const char *method, const char *version) {
    request_facts *request = &self->request;
    api_reply *reply = &self->job.reply;
    *request = (request_facts){.started = spl_now(), .label = "other"};
    copy_text(request->method, sizeof request->method, method);
    copy_text(request->path, sizeof request->path, path);
    choose_id(self);
    reply->parse_seconds = reply->compute_seconds = reply->write_seconds = self->job.queue_seconds = 0;
    self->connection.may_probe = !self->service->settings->tls_cert && strcmp(version, MHD_HTTP_VERSION_1_1) == 0;
}

typedef struct framing {
    size_t size;
    int declarations;
    bool is_chunked, is_unknown;
} framing;

static enum MHD_Result note_framing(void *user, enum MHD_ValueKind kind, const char *name, const char *value) {
    (void)kind;
    framing *found = user;
    if (strcasecmp(name, "Content-Length") == 0) {
        found->declarations++;
        found->size = strtoull(value, NULL, 10);
    } else if (strcasecmp(name, "Transfer-Encoding") == 0) {
        found->declarations++;
        found->is_chunked = true;
        found->is_unknown |= strcasecmp(value, "chunked") != 0;
    }
    return MHD_YES;
}

/* A reply that is queued in this first call closes the connection, so most wait for the last call. */
static enum MHD_Result on_headers(exchange *self) {
    service *shared = self->service;
    framing frame = {0};
    MHD_get_connection_values(self->http, MHD_HEADER_KIND, note_framing, &frame);
    if (frame.is_unknown || frame.declarations > 1) {
        api_problem(&self->job.reply, 400, "bad_framing",
                    "send either one Content-Length or 'Transfer-Encoding: chunked'; gzip is a Content-Encoding");
        return respond(self);
    }
    bool has_body = frame.is_chunked || frame.size > 0;
    if (has_body) {
        double patience = self->is_surplus ? SURPLUS_SECONDS : shared->settings->transfer_timeout;
        connection_enter(&shared->connections, &self->connection, CONNECTION_RECEIVING, patience);
    }
    if (route_request(self, frame.size)) {
        return MHD_YES;
    }
    self->request.state = EXCHANGE_DECIDED;
    if (has_body && exchange_header(self, "Expect")) {
        return respond(self);
    }
    if (self->job.reply.code && (frame.is_chunked || frame.size > SKIPPED_QUIETLY)) {
        respond_early(self);
    }
    return MHD_YES;
}

/* ---- The body */

/* After a refusal the rest is still read, or a client that sends before it listens would see a broken pipe. */
static enum MHD_Result on_piece(exchange *self, const char *bytes, size_t size) {
    self->request.received += size;
    if (self->request.state == EXCHANGE_COLLECTING && !body_append(&self->job.body, bytes, size, &self->job.reply)) {
        body_clear(&self->job.body);
        respond_early(self);
    }
    return connection_is_overdue(&self->connection) ? MHD_NO : MHD_YES;
}

/* Called when the body is complete, and again when its job is. */
static enum MHD_Result on_ready(exchange *self) {
    if (self->request.state == EXCHANGE_SENT_EARLY || self->connection.departed) {
        return MHD_NO;
    }
    if (self->request.state == EXCHANGE_DECIDED || job_try_in_place(&self->job)) {
        return respond(self);
    }
    self->request.state = EXCHANGE_DECIDED;
    MHD_suspend_connection(self->http);
    connection_enter(&self->service->connections, &self->connection, CONNECTION_WORKING, INFINITY);
    job_submit(&self->job);
    return MHD_YES;
}

static enum MHD_Result on_request(void *user, struct MHD_Connection *http, const char *path, const char *method,
                                  const char *version, const char *piece, size_t *piece_size, void **slot) {
    (void)user;
    exchange *self = *slot;
    if (!self) {
        self = *slot = MHD_get_connection_info(http, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
        if (!self) {
            return MHD_NO;
        }
        note_request(self, path, method, version);
        return on_headers(self);
    }
    size_t size = *piece_size;
    *piece_size = 0;
    return size > 0 ? on_piece(self, piece, size) : on_ready(self);
}

/* ---- The end of a request */

static void record(const exchange *self, bool delivered) {
    service *shared = self->service;
    const request_facts *request = &self->request;
    const api_reply *reply = &self->job.reply;
    int status = delivered ? reply->status : CLIENT_LEFT;
    size_t sent = delivered ? reply->size : 0;
    double seconds = spl_now() - request->started;
    metrics_record(shared->metrics, request->label, status, seconds, request->received, sent);
    if (!shared->settings->log_requests) {
        return;
    }
    log_line line;
    log_begin(&line, status >= 500 ? "warning" : "info", "request");
    log_text(&line, "request_id", request->id);
    log_text(&line, "client", self->client);
    log_text(&line, "method", request->method);
    log_count(&line, "status", (size_t)status);
    if (delivered && reply->code) {
        log_text(&line, "code", reply->code);
    }
    log_count(&line, "bytes_in", request->received);
    log_count(&line, "bytes_out", sent);
    log_milliseconds(&line, "duration_ms", seconds);
    log_text(&line, "path", request->path);
    log_end(&line, shared->log);
}

static void on_completed(void *user, struct MHD_Connection *http, void **slot, enum MHD_RequestTerminationCode why) {
    (void)http;
    service *shared = user;
    exchange *self = *slot;
    if (!self) {
        return;
    }
    request_facts *request = &self->request;
    if (self->connection.phase == CONNECTION_RECEIVING && request->state != EXCHANGE_SENT_EARLY &&
        connection_is_overdue(&self->connection)) {
        api_problem(&self->job.reply, 408, "request_timeout",
                    SPL_TEXT("the body did not arrive within %g seconds", shared->settings->transfer_timeout));
        respond_early(self);
    }
    record(self, request->state == EXCHANGE_SENT_EARLY ||
                     (request->state == EXCHANGE_QUEUED && why == MHD_REQUEST_TERMINATED_COMPLETED_OK));
    await_request(self);
    job_clear(&self->job);
    free(request->text);
    shared->accepted -= request->accepted;
    *slot = NULL;
}

/* ---- The daemon */

/* No route needs escapes, and a decoded %00 would cut a path short. */
static size_t leave_escaped(void *user, struct MHD_Connection *http, char *text) {
    (void)user;
    (void)http;
    return strlen(text);
}

struct MHD_Daemon *http_start(service *shared) {
    const config *settings = shared->settings;
    const tls_identity *identity = &shared->identity;
    unsigned threads = (unsigned)settings->network_threads;
    struct MHD_OptionItem options[8] = {
        {MHD_OPTION_LISTEN_SOCKET, shared->listener.socket, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, (intptr_t)(settings->max_connections + SURPLUS_CONNECTIONS + threads), NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_BYTES, NULL},
        {MHD_OPTION_THREAD_STACK_SIZE, STACK_BYTES, NULL},
        {settings->tls_cert ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, identity->certificate.data},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, identity->key.data},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
    };
    unsigned flags = MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME | (settings->tls_cert ? MHD_USE_TLS : 0);
    /* clang-format off */
    return MHD_start_daemon(flags, 0, NULL, NULL, on_request, shared,
                            MHD_OPTION_ARRAY, options,
                            MHD_OPTION_NOTIFY_CONNECTION, on_connection, shared,
                            MHD_OPTION_NOTIFY_COMPLETED, on_completed, shared,
                            MHD_OPTION_UNESCAPE_CALLBACK, leave_escaped, NULL,
                            MHD_OPTION_THREAD_POOL_SIZE, threads > 1 ? threads : 0,
                            MHD_OPTION_END);
    /* clang-format on */
}

void http_stop(struct MHD_Daemon *daemon) {
    MHD_stop_daemon(daemon);
}
