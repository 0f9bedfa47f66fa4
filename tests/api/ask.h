/* Sending JSON text through api_answer, and looking at the reply. In requests, ' stands for ". */
#ifndef TESTS_API_ASK_H
#define TESTS_API_ASK_H

#include "api/operation.h"
#include "tests/support/test.h"

/* Text of any length in `ctx`, as by printf. */
__attribute__((format(printf, 1, 2))) const char *text_of(const char *format, ...);

/* The parts as one terminated text in `ctx`. */
api_bytes joined(const api_bytes *parts, size_t count);

/* The reply, which must have status 200. */
const api_value *ask(const char *operation, const char *request);

/* The problem, which must have this code and, unless NULL, this pointer. Returns its detail. */
const char *assert_problem(const char *operation, const char *request, const char *code, const char *pointer);

typedef struct answer {
    int status;
    const char *content_type;
    const char *body; /* terminated */
    size_t size;
} answer;

/* Any answer. `accept` may be NULL. */
answer ask_accepting(const char *operation, const char *request, const char *accept);

/* The same for bytes that are sent as they are, in a context of the caller's. */
answer ask_bytes(spl_context *own, const char *operation, api_bytes body, const char *accept);

const api_value *parsed(answer reply);

/* Parts of a reply by JSON Pointer, such as "/hits/0/point". All but the first fail the test if there is none. */
const api_value *value_at(const api_value *reply, const char *pointer);
double number_at(const api_value *reply, const char *pointer);
const char *string_at(const api_value *reply, const char *pointer);
size_t length_at(const api_value *reply, const char *pointer);
api_array array_at(const api_value *reply, const char *pointer); /* packed or not */
spl_spline spline_at(const api_value *reply, const char *pointer);

/* As JSON text, to compare or to put in a request. */
const char *json_at(const api_value *reply, const char *pointer);
const char *spline_json(const spl_spline *spline);
const char *tensor_json(const spl_tensor *spline);

/* The numbers there, however nested, are these: assert_numbers(reply, "/points", 1e-15, 0.6, 0.8). */
#define assert_numbers(reply, pointer, tolerance, ...)                                                                 \
    assert_numbers_at(__FILE__, __LINE__, array_at(reply, pointer), (const double[]){__VA_ARGS__},                     \
                      sizeof((const double[]){__VA_ARGS__}) / sizeof(double), tolerance)
void assert_numbers_at(const char *file, int line, api_array got, const double *wanted, size_t count, double tolerance);

/* Fails each allocation of a valid request in turn. */
void assert_request_survives_allocation_failure(const char *operation, const char *request);
void assert_bytes_survive_allocation_failure(const char *operation, api_bytes body);

#endif
