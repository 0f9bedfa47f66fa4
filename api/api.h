/* The API as its hosts see it: bytes in, bytes out. It knows nothing of sockets or headers. */
#ifndef API_H
#define API_H

#include "splined.h"

typedef struct api_operation api_operation;

size_t api_operation_count(void);
const api_operation *api_operation_at(size_t index);
const api_operation *api_find_operation(const char *name); /* NULL if there is none */
const char *api_operation_name(const api_operation *operation);

typedef struct api_request {
    const api_operation *operation;
    const char *body; /* not changed, and not terminated */
    size_t size;
    const char *accept; /* the media types that the caller takes, as in HTTP; NULL for any */
    size_t max_body;    /* bytes, once inflated */
    int max_nesting;
} api_request;

typedef struct api_bytes {
    const char *data;
    size_t size;
} api_bytes;

/* Its memory is the context's or static, and parts of it may be in the reply itself: do not move it. */
typedef struct api_reply {
    int status;         /* as in HTTP */
    spl_status failure; /* why the core stopped, so that a host can try again with more room */
    const char *code;   /* of a problem, or NULL */
    const char *content_type;
    const api_bytes *parts; /* the body, in order */
    size_t part_count;
    size_t size;
    double parse_seconds, compute_seconds, write_seconds;
    api_bytes problem_part;
    char problem_text[4096]; /* so that running out of memory can be reported */
} api_reply;

/* Always fills in the reply: a result, or a problem. A request's `timeout_ms` shortens the context's deadline. */
void api_answer(spl_context *ctx, const api_request *request, api_reply *reply);

/* An RFC 9457 problem for what a host itself refuses. `detail` may hold any bytes. */
void api_problem(api_reply *reply, int status, const char *code, const char *detail);

/* The text of openapi.json. */
api_bytes api_description(void);

#endif
