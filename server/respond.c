#include "server/respond.h"

#include "server/decimal.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

enum {
    MOST_HEADERS = 20,
    JOINED_UP_TO = 32 << 10, /* such a body leaves in one packet with its headers */
    SEND_BLOCK = 256 << 10,
};

static const char content_security_policy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob: data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/* ---- Headers */

typedef struct header_list {
    size_t count;
    const char *names[MOST_HEADERS], *values[MOST_HEADERS];
    char timing[4 * (DECIMAL_ROOM + 16)];
} header_list;

static void add(header_list *headers, const char *name, const char *value) {
    if (value) {
        headers->names[headers->count] = name;
        headers->values[headers->count++] = value;
    }
}

static void add_timing(header_list *headers, const job *work) {
    char *out = put_milliseconds(stpcpy(headers->timing, "parse;dur="), work->reply.parse_seconds);
    out = put_milliseconds(stpcpy(out, ", queue;dur="), work->queue_seconds);
    out = put_milliseconds(stpcpy(out, ", compute;dur="), work->reply.compute_seconds);
    *put_milliseconds(stpcpy(out, ", write;dur="), work->reply.write_seconds) = '\0';
    add(headers, "Server-Timing", headers->timing);
}

static void add_cors(header_list *headers, const request_facts *request) {
    add(headers, "Access-Control-Allow-Origin", request->origin);
    if (request->is_preflight) {
        add(headers, "Access-Control-Allow-Methods", "GET, HEAD, POST, OPTIONS");
        add(headers, "Access-Control-Allow-Headers",
            "Authorization, Content-Type, Content-Encoding, Accept, X-Request-Id, *");
        add(headers, "Access-Control-Allow-Private-Network", "true");
        add(headers, "Access-Control-Max-Age", "7200");
    } else {
        add(headers, "Access-Control-Expose-Headers", "Server-Timing, Retry-After, X-Request-Id");
        add(headers, "Timing-Allow-Origin", request->origin);
    }
}

static void list_headers(const exchange *self, header_list *headers) {
    const api_reply *reply = &self->job.reply;
    const request_facts *request = &self->request;
    headers->count = 0;
    add(headers, "Content-Type", reply->content_type);
    add(headers, "X-Content-Type-Options", "nosniff");
    add(headers, "X-Request-Id", request->id);
    add(headers, "Vary", "Origin");
    add(headers, "Allow", request->allow);
    add(headers, "Retry-After", reply->status == 503 ? "1" : NULL);
    add(headers, "WWW-Authenticate", reply->status == 401 ? "Bearer realm=\"splined\"" : NULL);
    add(headers, "Accept-Encoding", reply->status == 415 ? "gzip" : NULL);
    add_timing(headers, &self->job);
    if (*request->origin) {
        add_cors(headers, request);
    }
    if (strcmp(request->label, "playground") == 0) {
        add(headers, "Content-Security-Policy", content_security_policy);
        add(headers, "Referrer-Policy", "no-referrer");
        add(headers, "Cache-Control", "no-cache");
    }
    if (request->state == EXCHANGE_SENT_EARLY || self->is_surplus || self->service->stage != SERVICE_READY) {
        add(headers, "Connection", "close");
    }
}

/* ---- Bodies. The reply's memory lasts until the request is completed, after which nothing reads it. */

typedef struct part_reader {
    const api_bytes *part, *end;
    size_t offset;
} part_reader;

static ssize_t read_parts(void *user, uint64_t position, char *out, size_t room) {
    (void)position; /* a response that is not shared is read in order */
    part_reader *reader = user;
    size_t filled = 0;
    while (filled < room && reader->part < reader->end) {
        size_t left = reader->part->size - reader->offset, count = left < room - filled ? left : room - filled;
        if (count > 0) {
            memcpy(out + filled, reader->part->data + reader->offset, count);
        }
        filled += count;
        reader->offset = count == left ? 0 : reader->offset + count;
        reader->part += count == left;
    }
    return (ssize_t)filled;
}

static struct MHD_Response *response_with_body(const api_reply *reply) {
    if (reply->part_count == 1) {
        return MHD_create_response_from_buffer(reply->size, (void *)reply->parts->data, MHD_RESPMEM_PERSISTENT);
    }
    part_reader start = {reply->parts, reply->parts + reply->part_count, 0};
    if (reply->size <= JOINED_UP_TO) {
        char joined[JOINED_UP_TO];
        read_parts(&start, 0, joined, reply->size);
        return MHD_create_response_from_buffer(reply->size, joined, MHD_RESPMEM_MUST_COPY);
    }
    part_reader *reader = malloc(sizeof *reader);
    if (!reader) {
        return NULL;
    }
    *reader = start;
    struct MHD_Response *response =
        MHD_create_response_from_callback(reply->size, SEND_BLOCK, read_parts, reader, free);
    if (!response) {
        free(reader);
    }
    return response;
}

enum MHD_Result respond(exchange *self) {
    service *shared = self->service;
    self->request.state = EXCHANGE_QUEUED;
    connection_enter(&shared->connections, &self->connection, CONNECTION_SENDING, shared->settings->transfer_timeout);
    struct MHD_Response *response = response_with_body(&self->job.reply);
    if (!response) {
        return MHD_NO;
    }
    header_list headers;
    list_headers(self, &headers);
    for (size_t i = 0; i < headers.count; i++) {
        MHD_add_response_header(response, headers.names[i], headers.values[i]);
    }
    enum MHD_Result result = MHD_queue_response(self->http, (unsigned)self->job.reply.status, response);
    MHD_destroy_response(response);
    return result;
}

/* ---- Ahead of libmicrohttpd */

/* A problem fits any socket's buffer, unless the client has stopped reading. */
static void send_and_shut(const exchange *self, const char *bytes, size_t size) {
    const union MHD_ConnectionInfo *tls = self->service->settings->tls_cert
                                              ? MHD_get_connection_info(self->http, MHD_CONNECTION_INFO_GNUTLS_SESSION)
                                              : NULL;
    if (tls) {
        gnutls_record_send(tls->tls_session, bytes, size);
    } else {
        send(self->connection.socket, bytes, size, MSG_NOSIGNAL | MSG_DONTWAIT);
    }
    shutdown(self->connection.socket, SHUT_WR);
}

void respond_early(exchange *self) {
    const api_reply *reply = &self->job.reply;
    self->request.state = EXCHANGE_SENT_EARLY;
    header_list headers;
    list_headers(self, &headers);
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out) {
        return;
    }
    fprintf(out, "HTTP/1.1 %d %s\r\n", reply->status, MHD_get_reason_phrase_for((unsigned)reply->status));
    for (size_t i = 0; i < headers.count; i++) {
        fprintf(out, "%s: %s\r\n", headers.names[i], headers.values[i]);
    }
    fprintf(out, "Content-Length: %zu\r\n\r\n", reply->size);
    for (size_t i = 0; i < reply->part_count; i++) {
        fwrite(reply->parts[i].data, 1, reply->parts[i].size, out);
    }
    if (fclose(out) == 0 && text) {
        send_and_shut(self, text, size);
    }
    free(text);
}
