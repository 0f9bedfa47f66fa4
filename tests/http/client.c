#include "runtime/list.h" /* before the tests' global ctx, which its parameters would shadow */

#include "tests/http/client.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *trusted_certificate;

/* ---- Through libcurl */

static size_t collect(char *bytes, size_t size, size_t count, void *list) {
    return spl_list_append(ctx, list, bytes, size * count) ? 0 : size * count;
}

static const char *terminated(spl_list *list) {
    assert_ok(spl_list_append(ctx, list, "", 1));
    return list->items;
}

response send_bytes(const char *method, const char *path, const char *body, size_t size, const char *const *headers) {
    spl_list head = SPL_LIST_OF(char), content = SPL_LIST_OF(char);
    struct curl_slist *extra = NULL;
    for (; headers && *headers; headers++) {
        extra = curl_slist_append(extra, *headers);
    }
    CURL *curl = curl_easy_init();
    curl_easy_setopt(curl, CURLOPT_URL, text_of("%s%s", server.url, path));
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_CAINFO, trusted_certificate);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, method);
    curl_easy_setopt(curl, CURLOPT_NOBODY, (long)(strcmp(method, "HEAD") == 0));
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, extra);
    if (body) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE, (long)size);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
    }
    curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, &head);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &content);
    CURLcode result = curl_easy_perform(curl);
    long status = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    curl_easy_cleanup(curl);
    curl_slist_free_all(extra);
    ck_assert_msg(result == CURLE_OK, "%s %s: %s", method, path, curl_easy_strerror(result));
    response reply = {.status = (int)status, .size = content.count};
    reply.headers = terminated(&head);
    reply.body = terminated(&content);
    return reply;
}

response get(const char *path, const char *const *headers) {
    return send_bytes("GET", path, NULL, 0, headers);
}

response post(const char *path, const char *body, const char *const *headers) {
    return send_bytes("POST", path, body, strlen(body), headers);
}

const char *header_of(response reply, const char *name) {
    const char *line = strcasestr(reply.headers, text_of("\r\n%s: ", name));
    const char *value = line ? line + strlen(name) + 4 : NULL;
    return value ? text_of("%.*s", (int)strcspn(value, "\r"), value) : NULL;
}

void assert_problem_at(const char *file, int line, response reply, int status, const char *code) {
    if (reply.status != status) {
        ck_abort_msg("%s:%d: status %d, not %d: %.300s", file, line, reply.status, status, reply.body);
    }
    assert_contains_at(file, line, header_of(reply, "Content-Type"), "application/problem+json");
    assert_contains_at(file, line, reply.body, text_of("\"code\":\"%s\"", code));
    if (status == 503) {
        assert_contains_at(file, line, reply.headers, "Retry-After: ");
    }
}

void assert_still_answers(void) {
    assert_contains(post("/v1/evaluate", SMALL_REQUEST, NULL).body, SMALL_ANSWER);
}

void await_metric(const char *line) {
    const char *wanted = text_of("\n%s\n", line);
    while (!strstr(get("/metrics", NULL).body, wanted)) {
    }
}

/* ---- Bodies */

const char *padded_request(size_t size) {
    return text_of("%-*s", (int)size, SMALL_REQUEST);
}

const char *grid_request(size_t count) {
    return text_of("{\"spline\":{\"degree\":1,\"knots\":[0,0,%zu,%zu],\"points\":[0,%zu]},\"grid\":[%zu]}", count - 1,
                   count - 1, count - 1, count);
}

static const char *repeated(const char *item, size_t count) {
    char *text = SPL_NEW(ctx, char, (strlen(item) + 1) * count), *end = text;
    for (size_t i = 0; i < count; i++) {
        end = stpcpy(i > 0 ? stpcpy(end, ",") : end, item);
    }
    return text;
}

const char *endless_request(const char *more_fields) {
    return text_of("{%s\"spline\":{\"degrees\":[9,9,9,9,9,9],\"points\":[%s]},\"at\":[%s]}", more_fields,
                   repeated("1", 1000000), repeated("[0.5,0.5,0.5,0.5,0.5,0.5]", 200000));
}

/* ---- Through a bare socket */

int open_socket(void) {
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons((uint16_t)server.port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    ck_assert_int_eq(connect(fd, (struct sockaddr *)&address, sizeof address), 0);
    return fd;
}

void write_text(int fd, const char *text) {
    ck_assert_int_eq(send(fd, text, strlen(text), MSG_NOSIGNAL), strlen(text));
}

response read_response(int fd) {
    enum {
        ROOM = 4096
    };
    char *head = SPL_NEW_ZEROED(ctx, char, ROOM);
    response reply = {.headers = head, .body = ""};
    for (size_t length = 0; !strstr(head, "\r\n\r\n"); length++) {
        if (length == ROOM - 1 || recv(fd, head + length, 1, 0) != 1) {
            return reply;
        }
    }
    reply.status = (int)strtol(head + strlen("HTTP/1.1 "), NULL, 10);
    const char *length = header_of(reply, "Content-Length");
    reply.size = length ? strtoul(length, NULL, 10) : 0;
    char *body = SPL_NEW_ZEROED(ctx, char, reply.size + 1);
    ck_assert(reply.size == 0 || recv(fd, body, reply.size, MSG_WAITALL) == (ssize_t)reply.size);
    reply.body = body;
    return reply;
}

size_t read_to_end(int fd) {
    char piece[1 << 16];
    size_t total = 0;
    for (ssize_t count = 0; (count = recv(fd, piece, sizeof piece, 0)) > 0;) {
        total += (size_t)count;
    }
    close(fd);
    return total;
}

int begin_upload(size_t size, const char *more_headers) {
    int fd = open_socket();
    write_text(fd, text_of("POST /v1/evaluate HTTP/1.1\r\nHost: localhost\r\nContent-Length: %zu\r\n%s\r\n", size,
                           more_headers));
    return fd;
}

int send_without_waiting(const char *body) {
    int fd = begin_upload(strlen(body), "");
    write_text(fd, body);
    return fd;
}
