#include "tests/api/ask.h"

#define PARABOLA "{'degree': 2, 'points': [[-1, 1], [0, -1], [1, 1]]}"
#define RAMP "{'degrees': [1, 1], 'points': [[[0, 0, 0], [0, 2, 0]], [[2, 0, 2], [2, 2, 2]]]}"
#define FLOOR "{'degrees': [1, 1], 'points': [[[-1, -1, 1], [-1, 3, 1]], [[3, -1, 1], [3, 3, 1]]]}"
#define TRIANGLE "{'type': 'simplex', 'degree': 1, 'domain': [[0, 0], [1, 0], [0, 1]], 'points': [[0], [1], [2]]}"

TEST(hits_carry_each_splines_own_parameters) {
    const api_value *reply =
        ask("intersect", "{'a': " RAMP ", 'b': {'degree': 1, 'points': [[1, 0.5, 0], [1, 0.5, 8]]}}");
    ck_assert(length_at(reply, "/hits") == 1 && length_at(reply, "/curves") == 0);
    assert_numbers(reply, "/hits/0/a", 1e-15, 0.5, 0.25);
    assert_numbers(reply, "/hits/0/b", 1e-15, 0.125);
    assert_numbers(reply, "/hits/0/point", 1e-15, 1, 0.5, 1);
}

TEST(curves_carry_them_too) {
    const char *request = "{'a': " RAMP ", 'b': " FLOOR ", 'tolerance': 0.1, 'gap': 1e-8}";
    const api_value *reply = ask("intersect", request);
    ck_assert_str_eq(json_at(reply, "/curves/0/closed"), "false");
    assert_numbers(reply, "/curves/0/a", 1e-15, 0.5, 0, 0.5, 1);
    assert_numbers(reply, "/curves/0/b", 1e-15, 0.5, 0.25, 0.5, 0.75);
    assert_numbers(reply, "/curves/0/points", 1e-15, 1, 0, 1, 1, 2, 1);
    assert_request_survives_allocation_failure("intersect", request);
}

TEST(contours_come_in_the_order_of_their_levels_with_the_normal_as_given) {
    const char *request = "{'spline': " RAMP ", 'normal': [0, 0, 2], 'levels': [9, 1]}";
    const api_value *reply = ask("contour", request);
    ck_assert(number_at(reply, "/contours/0/level") == 9 && length_at(reply, "/contours/0/curves") == 0);
    assert_numbers(reply, "/contours/1/curves/0/at", 1e-15, 0.25, 1, 0.25, 0);
    assert_numbers(reply, "/contours/1/curves/0/points", 1e-15, 0.5, 2, 0.5, 0.5, 0, 0.5);
    assert_request_survives_allocation_failure("contour", request);
    reply = ask("contour", "{'spline': " FLOOR ", 'normal': [0, 0, 1], 'levels': 1}");
    ck_assert_str_eq(json_at(reply, "/contours/0/flat"), "true");
}

TEST(errors_point_at_the_field) {
    assert_problem("intersect", "{'a': " RAMP ", 'b': " RAMP "}", "coincident_surfaces", "/b");
    assert_problem("intersect", "{'a': " RAMP ", 'b': " PARABOLA "}", "dimension_mismatch", "/b");
    assert_problem("intersect", "{'a': " RAMP ", 'b': " FLOOR ", 'gap': 0}", "out_of_range", "/gap");
    assert_problem("intersect", "{'a': " TRIANGLE ", 'b': " FLOOR "}", "unsupported_type", NULL);
    assert_problem("contour", "{'spline': " PARABOLA ", 'normal': [0, 1], 'levels': [0]}", "unsupported_shape",
                   "/spline");
    assert_problem("contour", "{'spline': " RAMP ", 'normal': [0, 1], 'levels': [0]}", "wrong_shape", "/normal");
    assert_problem("contour", "{'spline': " RAMP ", 'levels': [0]}", "missing_field", NULL);
}
