#include "tests/api/ask.h"

#include "api/json/json.h"
#include "api/pointer.h"
#include "tests/support/invariants.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    NESTING = 64,
};

const char *text_of(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = SPL_NEW(ctx, char, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

api_bytes joined(const api_bytes *parts, size_t count) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        size += parts[i].size;
    }
    char *text = SPL_NEW(ctx, char, size + 1), *at = text;
    for (size_t i = 0; i < count; i++) {
        at = parts[i].size > 0 ? mempcpy(at, parts[i].data, parts[i].size) : at;
    }
    *at = '\0';
    return (api_bytes){text, size};
}

static api_bytes with_double_quotes(const char *request) {
    size_t size = strlen(request);
    char *body = spl_duplicate(ctx, request, size, 1);
    for (size_t i = 0; i < size; i++) {
        body[i] = (char)(body[i] == '\'' ? '"' : body[i]);
    }
    return (api_bytes){body, size};
}

answer ask_bytes(spl_context *own, const char *operation, api_bytes body, const char *accept) {
    api_request request = {api_find_operation(operation), body.data, body.size, accept, 64 << 20, NESTING};
    if (!request.operation) {
        ck_abort_msg("there is no operation %s", operation);
    }
    api_reply reply;
    api_answer(own, &request, &reply);
    api_bytes text = joined(reply.parts, reply.part_count);
    if (text.size != reply.size) {
        ck_abort_msg("the reply has %zu bytes, but says %zu", text.size, reply.size);
    }
    return (answer){reply.status, reply.content_type, text.data, text.size};
}

answer ask_accepting(const char *operation, const char *request, const char *accept) {
    spl_context_options options = spl_child_options(ctx);
    spl_context *own = spl_context_create(&options);
    answer reply = ask_bytes(own, operation, with_double_quotes(request), accept);
    spl_context_destroy(own);
    return reply;
}

const api_value *parsed(answer reply) {
    const api_value *value = NULL;
    assert_ok(api_parse(ctx, (api_bytes){reply.body, reply.size}, NESTING, &value));
    return value;
}

const api_value *ask(const char *operation, const char *request) {
    answer reply = ask_accepting(operation, request, NULL);
    ck_assert_msg(reply.status == 200, "%.300s: %.900s", request, reply.body);
    return parsed(reply);
}

const char *assert_problem(const char *operation, const char *request, const char *code, const char *pointer) {
    answer reply = ask_accepting(operation, request, NULL);
    ck_assert_msg(reply.status != 200, "%.300s: not refused with %s", request, code);
    const api_value *problem = parsed(reply);
    ck_assert_msg(strcmp(string_at(problem, "/code"), code) == 0 &&
                      (!pointer || strcmp(string_at(problem, "/pointer"), pointer) == 0),
                  "%.300s: wanted %s at %s, got %.900s", request, code, pointer ? pointer : "any place", reply.body);
    return string_at(problem, "/detail");
}

const api_value *value_at(const api_value *reply, const char *pointer) {
    return api_follow(reply, pointer, SPL_NEW(ctx, api_value, 1));
}

static const api_value *existing(const api_value *reply, const char *pointer) {
    const api_value *value = value_at(reply, pointer);
    if (!value) {
        ck_abort_msg("the reply has no %s", pointer);
    }
    return value;
}

double number_at(const api_value *reply, const char *pointer) {
    double number = 0;
    assert_ok(api_read_number(ctx, existing(reply, pointer), &number));
    return number;
}

const char *string_at(const api_value *reply, const char *pointer) {
    const char *string = "";
    assert_ok(api_read_string(ctx, existing(reply, pointer), &string));
    return string;
}

size_t length_at(const api_value *reply, const char *pointer) {
    api_list list = {0};
    assert_ok(api_read_list(ctx, existing(reply, pointer), &list));
    return list.count;
}

api_array array_at(const api_value *reply, const char *pointer) {
    api_array array = {0};
    assert_ok(api_read_array(ctx, existing(reply, pointer), &array));
    return array;
}

spl_spline spline_at(const api_value *reply, const char *pointer) {
    spl_spline spline = {0};
    assert_ok(api_read_spline(ctx, existing(reply, pointer), API_ANY_TYPE, &spline));
    return spline;
}

const char *json_at(const api_value *reply, const char *pointer) {
    const api_bytes *parts = NULL;
    size_t count = 0;
    assert_ok(api_print(ctx, existing(reply, pointer), API_AS_TEXT, &parts, &count));
    api_bytes line = joined(parts, count);
    return text_of("%.*s", (int)line.size - 1, line.data);
}

const char *spline_json(const spl_spline *spline) {
    api_builder builder = {ctx, false};
    api_value list = api_root(&builder, API_LIST);
    api_put_spline(&list, NULL, spline);
    return json_at(&list, "/0");
}

const char *tensor_json(const spl_tensor *spline) {
    return spline_json(&(spl_spline){.type = SPL_TENSOR, .tensor = *spline});
}

void assert_numbers_at(const char *file, int line, api_array got, const double *wanted, size_t count,
                       double tolerance) {
    ck_assert_msg(got.count == count, "%s:%d: %zu numbers, not %zu", file, line, got.count, count);
    assert_close_at(file, line, got.values, wanted, count, tolerance);
}

static spl_status answer_in(spl_context *own, const void *input, spl_numbers *result) {
    (void)result;
    api_reply reply;
    api_answer(own, input, &reply);
    return reply.failure;
}

void assert_bytes_survive_allocation_failure(const char *operation, api_bytes body) {
    api_request request = {api_find_operation(operation), body.data, body.size, NULL, SIZE_MAX, NESTING};
    assert_survives_allocation_failure(answer_in, &request);
}

void assert_request_survives_allocation_failure(const char *operation, const char *request) {
    assert_bytes_survive_allocation_failure(operation, with_double_quotes(request));
}
