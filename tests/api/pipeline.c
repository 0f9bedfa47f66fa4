#include "tests/api/ask.h"
#include "tests/support/random.h"

#include <string.h>

/* f(u) = 2u */
#define INPUTS                                                                                                         \
    "'inputs': {'f': {'degree': 1, 'points': [0, 2]}, 'bad': {'degree': 1, 'points': [0, 2], 'weights': [1, 0]}}"
#define SQUARE "{'id': 'g', 'op': 'multiply', 'a': {'from': 'f'}, 'b': {'from': 'f'}}"

static const char *pipeline_of(const char *steps, const char *more) {
    return text_of("{" INPUTS ", 'steps': [%s]%s}", steps, more);
}

static answer ask_with(const spl_context_options *options, const char *request) {
    spl_context *outer = ctx;
    ctx = spl_context_create(options);
    answer reply = ask_accepting("pipeline", request, NULL);
    reply.body = spl_duplicate(outer, reply.body, reply.size + 1, 1);
    spl_context_destroy(ctx);
    ctx = outer;
    return reply;
}

TEST(parts_of_replies_are_passed_on) {
    const char *request = pipeline_of(
        SQUARE ", {'id': 'halves', 'op': 'split', 'spline': {'from': 'g/spline'}, 'axis': 0, 'at': [0.5]},"
               "{'id': 'low', 'op': 'evaluate', 'spline': {'from': 'halves/splines/0'}, 'at': [0.25, 0.5]},"
               "{'id': 'again', 'op': 'evaluate', 'spline': {'from': 'f'}, 'at': [{'from': 'low/points/0/0'}, 1]},"
               "{'id': 'all', 'op': 'evaluate', 'spline': {'from': 'f'}, 'at': {'from': 'low/points'}}",
        ", 'return': ['again', 'all']");
    ck_assert_str_eq(json_at(ask("pipeline", request), ""),
                     "{\"results\":{\"again\":{\"points\":[[0.5],[2]]},\"all\":{\"points\":[[0.5],[2]]}}}");
    assert_request_survives_allocation_failure("pipeline", request);
}

TEST(a_step_answers_as_a_request_of_its_own) {
    const char *spline = "{'degree': 2, 'points': [0.1, 0.7, 0.3]}";
    const char *fields = text_of("'a': %s, 'b': %s, 'encoding': 'float32'", spline, spline);
    const api_value *reply = ask("pipeline", text_of("{'steps': [{'id': 'p', 'op': 'multiply', %s}]}", fields));
    ck_assert_str_eq(json_at(reply, "/results/p"), json_at(ask("multiply", text_of("{%s}", fields)), ""));
    reply = ask("pipeline", pipeline_of(SQUARE, ", 'encoding': 'float64'"));
    ck_assert_str_eq(string_at(reply, "/results/g/spline/points/dtype"), "float64");
}

TEST(errors_point_into_their_step) {
    static const char *const cases[][3] = {
        {"'id': 'f', 'op': 'inspect'", "duplicate_name", "/id"},
        {"'id': 'g', 'op': 'inspect'", "duplicate_name", "/id"},
        {"'id': 'a/b', 'op': 'inspect'", "invalid_name", "/id"},
        {"'op': 'inspect'", "missing_field", "/id"},
        {"'id': 's', 'op': 'inspcet'", "unknown_operation", "/op"},
        {"'id': 's', 'op': 'pipeline'", "unknown_operation", "/op"},
        {"'id': 's', 'op': 'inspect', 'spline': {'from': 'h/spline'}", "unknown_name", "/spline/from"},
        {"'id': 's', 'op': 'inspect', 'spline': {'from': 's/spline'}", "forward_reference", "/spline/from"},
        {"'id': 's', 'op': 'inspect', 'spline': {'from': 't'}}, {'id': 't', 'op': 'inspect'", "forward_reference",
         "/spline/from"},
        {"'id': 's', 'op': 'inspect', 'spline': {'from': 'g/splines/0'}", "unknown_part", "/spline/from"},
        {"'id': 's', 'op': 'inspect', 'spline': {'from': 'g'}", "unknown_field", "/spline"},
        {"'id': 's', 'op': 'inspect', 'spline': {'from': 'f'}, 'spine': 1", "unknown_field", "/spine"},
        {"'id': 's', 'op': 'evaluate', 'spline': {'from': 'f'}, 'at': [0, 2]", "outside_domain", "/at/1"},
        {"'id': 's', 'op': 'inspect', 'spline': {'from': 'f'}, 'timeout_ms': 1e-9", "deadline_exceeded", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_problem("pipeline", pipeline_of(text_of(SQUARE ", {%s}", cases[i][0]), ""), cases[i][1],
                       text_of("/steps/1%s", cases[i][2]));
    }
    const char *detail =
        assert_problem("pipeline", pipeline_of("{'id': 's', 'op': 'inspect', 'spline': {'from': 'bad'}}", ""),
                       "weight_not_positive", "/steps/0/spline");
    ck_assert_msg(strstr(detail, "(at bad/weights/1)"), "%s", detail);
    assert_problem("pipeline", pipeline_of("", ""), "wrong_shape", "/steps");
    assert_problem("pipeline", pipeline_of(SQUARE, ", 'return': ['g', 'f']"), "unknown_name", "/return/1");
}

TEST(keep_going_fails_only_what_depends_on_a_failure) {
    const char *request = pipeline_of("{'id': 'a', 'op': 'inspect', 'spline': {'from': 'bad'}}, "
                                      "{'id': 'b', 'op': 'inspect', 'spline': {'from': 'a/spline'}}, " SQUARE,
                                      ", 'keep_going': true, 'return': ['b', 'g']");
    const api_value *reply = ask("pipeline", request);
    ck_assert_str_eq(string_at(reply, "/errors/a/code"), "weight_not_positive");
    ck_assert_str_eq(string_at(reply, "/errors/b/code"), "dependency_failed");
    ck_assert_str_eq(string_at(reply, "/errors/b/pointer"), "/steps/1/spline/from");
    ck_assert(!value_at(reply, "/results/b") && !value_at(reply, "/errors/g"));
    assert_numbers(reply, "/results/g/spline/points", 0, 0, 0, 4);
    assert_request_survives_allocation_failure("pipeline", request);
}

/* Chains of two steps: a grid of `size` parameters, then the values at those. */
static const char *chains(int count, int size, const char *returned) {
    const char *steps = "";
    for (int i = 0; i < count; i++) {
        steps = text_of("%s{'id': 'a%d', 'op': 'evaluate', 'spline': {'degree': 1, 'points': [0, %g]}, 'grid': %d},"
                        "{'id': 'b%d', 'op': 'evaluate', 'spline': {'from': 'f'}, 'at': {'from': 'a%d/points'}},",
                        steps, i, random_between(0, 1), size, i, i);
    }
    return pipeline_of(text_of("%s" SQUARE, steps), text_of(", 'return': [%s]", returned));
}

TEST(threads_change_nothing) {
    const char *request = chains(50, 3000, "'b0', 'a17', 'b49'");
    spl_context_options options = spl_context_defaults();
    answer alone = ask_with(&options, request);
    options.pool = spl_pool_create(3);
    answer shared = ask_with(&options, request);
    spl_pool_destroy(options.pool);
    ck_assert(alone.status == 200 && strcmp(shared.body, alone.body) == 0);
}

TEST(intermediate_replies_are_freed) {
    spl_memory_options memory = spl_memory_defaults();
    memory.budget = 8 << 20; /* a quarter of all the replies */
    spl_context_options options = spl_context_defaults();
    options.memory = spl_memory_create(&memory);
    ck_assert_int_eq(ask_with(&options, chains(200, 10000, "'g'")).status, 200);
    spl_memory_destroy(options.memory);
}

TEST(limits_cover_the_whole) {
    spl_context_options options = spl_context_defaults();
    options.limits.max_result = 2500;
    ck_assert_int_eq(ask_with(&options, chains(3, 1000, "'b0', 'b1'")).status, 200);
    ck_assert_str_eq(string_at(parsed(ask_with(&options, chains(3, 1000, "'b0', 'b1', 'b2'"))), "/code"),
                     "result_too_large");
    options.limits.max_work = 2e5;
    ck_assert_int_eq(ask_with(&options, chains(1, 1000, "'g'")).status, 200);
    ck_assert_str_eq(string_at(parsed(ask_with(&options, chains(150, 1000, "'g'"))), "/code"), "work_too_large");
    spl_context_cancel(ctx);
    ck_assert_int_eq(ask_accepting("pipeline", pipeline_of(SQUARE, ", 'keep_going': true"), NULL).status, 503);
}
