#include "api/problem.h"

#include "api/json/json.h"

#include <stdio.h>
#include <string.h>

enum {
    FIELD_ROOM = 256,
    POINTER_ROOM = 1024,
};

static const char *title_of(int status) {
    static const struct {
        int status;
        const char *title;
    } titles[] = {
        {400, "Bad request"},         {401, "Unauthorized"},           {403, "Forbidden"},
        {404, "Not found"},           {405, "Method not allowed"},     {408, "Request timeout"},
        {413, "Content too large"},   {415, "Unsupported media type"}, {422, "Invalid request"},
        {503, "Service unavailable"}, {504, "Deadline exceeded"},
    };
    for (size_t i = 0; i < sizeof titles / sizeof *titles; i++) {
        if (titles[i].status == status) {
            return titles[i].title;
        }
    }
    return "Error";
}

static int status_of(const spl_error *error) {
    switch (error->status) {
    case SPL_NO_MEMORY:
    case SPL_CANCELLED:
        return 503;
    case SPL_DEADLINE:
        return 504;
    default:
        if (strcmp(error->code, "malformed_json") == 0) {
            return 400;
        }
        return strcmp(error->code, "body_too_large") == 0 ? 413 : 422;
    }
}

static void write_problem(api_reply *reply, int status, const char *code, const char *pointer, const char *detail) {
    char *start = reply->problem_text, *end = start + sizeof reply->problem_text - sizeof "}\n";
    char *at =
        start + snprintf(start, FIELD_ROOM, "{\"title\":\"%s\",\"status\":%d,\"code\":", title_of(status), status);
    at = api_print_string(at, at + FIELD_ROOM, code);
    if (pointer) {
        at = stpcpy(at, ",\"pointer\":");
        at = api_print_string(at, at + POINTER_ROOM, pointer);
    }
    at = stpcpy(api_print_string(stpcpy(at, ",\"detail\":"), end, detail), "}\n");

    reply->status = status;
    reply->code = code;
    reply->content_type = "application/problem+json";
    reply->problem_part = (api_bytes){start, (size_t)(at - start)};
    reply->parts = &reply->problem_part;
    reply->part_count = 1;
    reply->size = reply->problem_part.size;
}

void api_problem(api_reply *reply, int status, const char *code, const char *detail) {
    write_problem(reply, status, code, NULL, detail);
    reply->failure = SPL_OK;
    reply->parse_seconds = reply->compute_seconds = reply->write_seconds = 0;
}

void api_report(api_reply *reply, const spl_error *error) {
    write_problem(reply, status_of(error), error->code, error->pointer, error->detail);
    reply->failure = error->status;
}

void api_put_problem(api_value *parent, const char *key, const spl_error *error) {
    api_value *problem = api_put_object(parent, key);
    api_put_string(problem, "title", title_of(status_of(error)));
    api_put_number(problem, "status", status_of(error));
    api_put_string(problem, "code", error->code);
    api_put_string(problem, "pointer", error->pointer);
    api_put_string(problem, "detail", error->detail);
}
