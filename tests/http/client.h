/* Requests to the running daemon: through libcurl, or through a bare socket for what libcurl will not do. */
#ifndef TESTS_HTTP_CLIENT_H
#define TESTS_HTTP_CLIENT_H

#include "tests/http/daemon.h"

#define SMALL_REQUEST "{\"spline\":{\"degree\":1,\"points\":[0,2]},\"at\":[0.25]}"
#define SMALL_ANSWER "{\"points\":[[0.5]]}"

typedef struct response {
    int status;
    const char *headers, *body;
    size_t size;
} response;

extern const char *trusted_certificate; /* the path of one, for HTTPS */

/* `body` and `headers` may be NULL. */
response send_bytes(const char *method, const char *path, const char *body, size_t size, const char *const *headers);
response get(const char *path, const char *const *headers);
response post(const char *path, const char *body, const char *const *headers);

const char *header_of(response reply, const char *name); /* NULL if there is none */

void assert_problem_at(const char *file, int line, response reply, int status, const char *code);
#define assert_problem(reply, status, code) assert_problem_at(__FILE__, __LINE__, reply, status, code)

void assert_still_answers(void);

/* Asks until /metrics has this line. */
void await_metric(const char *line);

/* Bodies for /v1/evaluate. */
const char *padded_request(size_t size);              /* SMALL_REQUEST, and blanks */
const char *grid_request(size_t count);               /* of the points 0, 1, … count - 1 */
const char *endless_request(const char *more_fields); /* takes far longer than any test waits */

int open_socket(void);
void write_text(int fd, const char *text);
response read_response(int fd); /* status 0 if the connection ends first */
size_t read_to_end(int fd);

/* Both open a socket and send to /v1/evaluate. */
int begin_upload(size_t size, const char *more_headers);
int send_without_waiting(const char *body);

#endif
