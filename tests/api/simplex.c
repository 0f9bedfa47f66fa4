/* The simplex type and `convert`, as JSON. */
#include "tests/api/ask.h"

#define TRIANGLE "{'type': 'simplex', 'degree': 2, 'domain': [[0, 0], [1, 0], [0, 1]], 'points': [0, 1, 2, 3, 4, 5]}"
#define CUBE "{'type': 'simplex', 'degree': 3, 'domain': [0, 1], 'points': [0, 0, 0, 1]}"

/* The blossom of t³ is the product of its arguments. */
TEST(convert_names_what_ran_and_counts) {
    const char *const names[] = {"sablonniere", "recursive", "goldman"};
    for (int i = 0; i < 3; i++) {
        const api_value *reply = ask(
            "convert", text_of("{'spline': " CUBE ", 'knots': [[2, 1, -1], [3, 4, 5]], 'algorithm': '%s'}", names[i]));
        assert_numbers(reply, "/spline/points", 1e-15, -2, 6, 24, 60);
        ck_assert_str_eq(json_at(reply, "/spline/knots"), "[[[2],[1],[-1]],[[3],[4],[5]]]");
        ck_assert_ptr_null(value_at(reply, "/spline/domain"));
        ck_assert_str_eq(string_at(reply, "/stats/algorithm"), names[i]);
        assert_numbers(reply, "/stats/affine_combinations", 0, 16 - 2 * i);
    }
}

TEST(a_packed_rational_b_patch_is_valid_input_again) {
    const char *request =
        "{'spline': {'type': 'simplex', 'degree': 2, 'domain': [0, 1], 'weights': [1, 1, 2], 'points': "
        "[[1, 0], [1, 1], [0, 1]]}, 'knots': [[0, -0.25], [1, 1.25]], 'encoding': 'float64'}";
    const api_value *reply = ask("convert", request);
    ck_assert_str_eq(string_at(reply, "/spline/weights/dtype"), "float64");
    reply = ask("evaluate", text_of("{'spline': %s, 'at': [0.5]}", json_at(reply, "/spline")));
    assert_numbers(reply, "/points", 1e-15, 0.6, 0.8);
    assert_request_survives_allocation_failure("convert", request);
}

TEST(a_bad_simplex_is_refused_at_its_field) {
    const char *const cases[][3] = {
        {"'degree': 1, 'points': [0, 1]", "missing_field", NULL},
        {"'degree': 1, 'points': [0, 1], 'domain': [0, 1], 'knots': [[0], [1]]", "conflicting_fields", NULL},
        {"'degree': 1, 'points': [0, 1], 'domain': [0, 1], 'weight': [1, 1]", "unknown_field", "/spline/weight"},
        {"'degree': 1, 'points': [0, 1], 'domain': [[0, 1]]", "axes_out_of_range", "/spline/domain"},
        {"'degree': 1, 'points': [0, 1], 'domain': [[0, 0], [1, 1]]", "wrong_shape", "/spline/domain"},
        {"'degree': 1, 'points': [0, 1], 'domain': [1, 1]", "empty_domain", "/spline/domain"},
        {"'degree': 2, 'points': [0, 1], 'domain': [0, 1]", "wrong_shape", "/spline/points"},
        {"'degree': 1, 'points': [0, 1], 'domain': [0, 1], 'weights': [1]", "wrong_shape", "/spline/weights"},
        {"'degree': 1, 'points': [0, 1], 'domain': [0, 1], 'weights': [1, -1]", "weight_not_positive",
         "/spline/weights/1"},
        {"'degree': 2, 'points': [0, 1, 2], 'knots': [[0], [1]]", "wrong_shape", "/spline/knots"},
        {"'degree': 2, 'points': [0, 1, 2], 'knots': [[0, 1], [1, 2]]", "degenerate_knots", "/spline/knots"},
        {"'degree': 0, 'points': [0], 'knots': [[], []]", "wrong_shape", "/spline/knots"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_problem("convert", text_of("{'spline': {'type': 'simplex', %s}, 'domain': [0, 1]}", cases[i][0]),
                       cases[i][1], cases[i][2]);
    }
}

TEST(a_bad_conversion_is_refused_at_its_field) {
    assert_problem("convert", "{'spline': " TRIANGLE "}", "missing_field", NULL);
    assert_problem("convert", "{'spline': " TRIANGLE ", 'domain': [0, 1]}", "wrong_shape", "/domain");
    assert_problem("convert", "{'spline': " TRIANGLE ", 'domain': [[0, 0], [1, 1], [2, 2]]}", "empty_domain",
                   "/domain");
    assert_problem("convert", "{'spline': " CUBE ", 'knots': [[0, 0], [1, 1]]}", "wrong_shape", "/knots");
    assert_problem("convert", "{'spline': " CUBE ", 'knots': [[0, 0, 1], [1, 1, 1]]}", "degenerate_knots", "/knots");
    assert_problem("convert", "{'spline': " CUBE ", 'domain': [0, 1e200]}", "result_overflow", NULL);
    assert_problem("convert", "{'spline': " CUBE ", 'domain': [0, 1], 'algorithm': 'oslo'}", "unknown_value",
                   "/algorithm");
    assert_problem("convert", "{'spline': {'degree': 1, 'points': [0, 1]}, 'domain': [0, 1]}", "unsupported_type",
                   NULL);
}
