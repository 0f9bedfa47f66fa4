#include "tests/api/ask.h"

#include <string.h>

#define PARABOLA "{'degree': 2, 'points': [1, -1, 1]}" /* (2t - 1)² */
#define SEGMENT "{'degree': 1, 'points': [[0, 0], [3, 4]]}"
#define SQUARE "{'degrees': [1, 1], 'points': [[[0], [1]], [[1], [2]]]}"

TEST(roots_take_a_value_and_report_regions) {
    const api_value *reply = ask("roots", "{'spline': " PARABOLA ", 'value': 0.25}");
    assert_numbers(reply, "/roots", 1e-15, 0.25, 0.75);
    ck_assert_str_eq(json_at(reply, "/regions"), "[]");
    reply = ask("roots", "{'spline': {'degree': 1, 'knots': [0, 0, 1, 2, 3, 3], 'points': [1, 0, 0, 1]}}");
    ck_assert_str_eq(json_at(reply, "/roots"), "[]");
    ck_assert_str_eq(json_at(reply, "/regions"), "[{\"min\":[1],\"max\":[2]}]");
    assert_numbers(ask("roots", "{'spline': " PARABOLA ", 'value': [-1e-7], 'tolerance': 1e-6}"), "/roots", 1e-15, 0.5);
}

TEST(extrema_name_their_places_and_values) {
    const api_value *reply = ask("extrema", "{'spline': " PARABOLA "}");
    ck_assert_str_eq(json_at(reply, "/minimum"), "{\"at\":[0.5],\"value\":0}");
    ck_assert_str_eq(json_at(reply, "/critical"), "[{\"at\":[0.5],\"value\":0}]");
    ck_assert(number_at(reply, "/maximum/value") == 1);
    reply = ask("extrema", "{'spline': {'degree': 1, 'points': [3, 3]}}");
    ck_assert(number_at(reply, "/regions/0/value") == 3);
    assert_numbers(reply, "/regions/0/max", 0, 1);
}

TEST(closest_and_length_give_parameters_as_arrays) {
    const api_value *reply = ask("closest", "{'spline': " SEGMENT ", 'to': [[5.5, -1], [-3, -4]]}");
    assert_numbers(reply, "/points", 1e-15, 1.5, 2, 0, 0);
    assert_numbers(reply, "/distances", 1e-15, 5, 5);
    ck_assert_int_eq(array_at(reply, "/at").rank, 2);
    ck_assert_str_eq(json_at(ask("closest", "{'spline': " SEGMENT ", 'to': []}"), "/at"), "[]");
    reply = ask("length", "{'spline': " SEGMENT ", 'divide': 2}");
    assert_numbers(reply, "/at", 1e-15, 0, 0.5, 1);
    ck_assert_int_eq(array_at(reply, "/at").rank, 2);
    ck_assert(value_at(ask("length", "{'spline': " SEGMENT "}"), "/at") == NULL);
}

TEST(bad_queries_are_refused_at_their_field) {
    assert_problem("roots", "{'spline': " SEGMENT "}", "dimension_mismatch", "/spline");
    assert_problem("roots", "{'spline': " PARABOLA ", 'value': [1, 2]}", "wrong_shape", "/value");
    assert_problem("roots", "{'spline': " PARABOLA ", 'tolerance': 1e-18}", "tolerance_too_small", "/tolerance");
    assert_problem("roots", "{'spline': " PARABOLA ", 'tolerance': 0}", "out_of_range", "/tolerance");
    assert_problem("extrema", "{'spline': " SEGMENT "}", "dimension_mismatch", "/spline");
    assert_problem("closest", "{'spline': " SEGMENT ", 'to': [[1, 2, 3]]}", "wrong_shape", NULL);
    assert_problem("length", "{'spline': " SQUARE "}", "not_a_curve", "/spline");
    assert_problem("length", "{'spline': " SEGMENT ", 'divide': 0}", "out_of_range", "/divide");
    assert_problem("length", "{'spline': " SEGMENT ", 'divide': 1e15}", "result_too_large", NULL);
    const char *simplex = "{'spline': {'type': 'simplex', 'degree': 1, 'domain': [0, 1], 'points': [0, 1]}}";
    ck_assert_ptr_nonnull(strstr(assert_problem("length", simplex, "unsupported_type", NULL), "tensor"));
}

TEST(queries_survive_allocation_failure) {
    assert_request_survives_allocation_failure("roots", "{'spline': " PARABOLA "}");
    assert_request_survives_allocation_failure("extrema", "{'spline': " PARABOLA "}");
    assert_request_survives_allocation_failure("closest", "{'spline': " SEGMENT ", 'to': [[1, 1]]}");
    assert_request_survives_allocation_failure("length", "{'spline': " SEGMENT ", 'divide': 2}");
}
