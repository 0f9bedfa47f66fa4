#include "tests/api/ask.h"

#define SQUARE "'vertices': [[0, 0], [1, 0], [1, 1], [0, 1]], 'triangles': [[0, 1, 2], [0, 3, 2]]"
#define CORNERS "[[[0, 0], [0, 0]], [[1, 0], [1, 0]], [[0, 1], [0, 1]]]"

TEST(a_built_spline_is_valid_input_in_any_encoding) {
    const char *encodings[] = {"", ", 'encoding': 'float64'", ", 'encoding': 'float32'"};
    for (size_t k = 0; k < COUNT_OF(encodings); k++) {
        const api_value *built =
            ask("dms", text_of("{" SQUARE ", 'degree': 3, 'values': [1, 3, 6, 4]%s}", encodings[k]));
        const api_value *reply = ask(
            "evaluate", text_of("{'spline': %s, 'grid': [2, 3], 'derivatives': [[0, 1]]}", json_at(built, "/spline")));
        double tolerance = k == 2 ? 1e-5 : 1e-13;
        assert_numbers(reply, "/points", tolerance, 1, 2.5, 4, 3, 4.5, 6);
        assert_numbers(reply, "/derivatives", tolerance, 3, 3, 3, 3, 3, 3);
    }
}

TEST(scalar_points_may_be_bare) {
    const api_value *reply =
        ask("evaluate", "{'spline': {'type': 'dms', 'degree': 1, 'knots': " CORNERS
                        ", 'triangles': [[0, 1, 2]], 'points': [[0, 4, 8]]}, 'at': [[0.25, 0.5]]}");
    assert_numbers(reply, "/points", 1e-15, 5);
}

TEST(a_faulty_dms_spline_is_refused_where_it_is_wrong) {
    static const char *const cases[][5] = {
        /* knots, triangles, points, code, pointer */
        {CORNERS, "[[0, 1, 3]]", "[[0, 4, 8]]", "out_of_range", "/spline/triangles/0/2"},
        {CORNERS, "[[0, 1, 1]]", "[[0, 4, 8]]", "degenerate_triangle", "/spline/triangles/0"},
        {CORNERS, "[[0, 1, 2]]", "[[0, 4]]", "wrong_shape", NULL},
        {"[[[0, 0]], [[1, 0]], [[0, 1]]]", "[[0, 1, 2]]", "[[0, 4, 8]]", "wrong_shape", NULL},
        {"[[[0, 0], [0.1, 0.1]], [[1, 0], [1, 0]], [[0, 1], [0, 1]]]", "[[0, 1, 2]]", "[[0, 4, 8]]", "invalid_clouds",
         "/spline/triangles/0"},
    };
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        const char *request = text_of(
            "{'spline': {'type': 'dms', 'degree': 1, 'knots': %s, 'triangles': %s, 'points': %s}, 'at': [[0, 0]]}",
            cases[k][0], cases[k][1], cases[k][2]);
        assert_problem("evaluate", request, cases[k][3], cases[k][4]);
    }
}

TEST(dms_points_at_what_is_wrong) {
    assert_problem("dms", "{" SQUARE ", 'degree': 9}", "out_of_range", "/degree");
    assert_problem("dms", "{" SQUARE ", 'degree': 2, 'values': [1, 2, 3]}", "wrong_shape", "/values");
    assert_problem("dms", "{'vertices': [[0, 0]], 'triangles': [], 'degree': 2}", "out_of_range", "/triangles");
    assert_problem("dms", "{'vertices': [[0, 0], [1, 0], [1, 1]], 'triangles': [[0, 1, 2], [1, 0, 2]], 'degree': 2}",
                   "triangles_overlap", "/triangles/1");
}

TEST(dms_survives_allocation_failure) {
    assert_request_survives_allocation_failure("dms", "{" SQUARE ", 'degree': 2}");
}
