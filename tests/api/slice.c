#include "tests/api/ask.h"

#include <string.h>

/* u + 10 v + 100 w */
static const char cube[] = "{'degrees': [1, 1, 1], 'points': [0, 100, 10, 110, 1, 101, 11, 111]}";
static const char hexagon[] = "[{'axis': 2, 'offset': 1.5, 'slopes': [-1, -1]}]";
static const char bent[] = "[{'axis': 0, 'function': {'degrees': [1, 1], 'points': [0, 0, 0, 1]}}]";

static const char *cutting(const char *constraints) {
    return text_of("{'spline': %s, 'constraints': %s}", cube, constraints);
}

static const char *slice_of(const char *constraints) {
    return text_of("{'type': 'slice', 'spline': %s, 'constraints': %s}", cube, constraints);
}

TEST(a_reply_has_the_domain_the_spline_and_its_boundary) {
    const api_value *reply = ask("slice", text_of("{'spline': %s, 'sides': 3}", cube));
    assert_numbers(reply, "/constraints/0/slopes", 0, -1, -1);
    assert_numbers(reply, "/domain/vertices", 0, 0, 0, 1, 0, 0, 1);
    assert_numbers(reply, "/domain/halfspaces/0", 0, 0, -1, 0);
    assert_numbers(reply, "/boundary/0/points", 1e-15, 100, 50.5, 1);
    ck_assert(length_at(reply, "/boundary") == 3 && value_at(reply, "/spline") && !value_at(reply, "/pieces"));
}

TEST(pieces_take_the_place_of_the_spline) {
    const api_value *reply = ask("slice", text_of("{'spline': %s, 'pieces': true}", slice_of(hexagon)));
    ck_assert(length_at(reply, "/pieces/0/domain/vertices") == 6 && !value_at(reply, "/spline"));
    ck_assert_int_eq(spline_at(reply, "/pieces/0/spline").tensor.axis[1].degree, 2);
}

TEST(a_curve_has_two_vertices_and_no_boundary) {
    const api_value *reply = ask("slice", cutting("[{'axis': 0, 'offset': 1}, {'axis': 2, 'slopes': [2]}]"));
    assert_numbers(reply, "/domain/vertices", 0, 0, 0.5);
    assert_numbers(reply, "/spline/points", 1e-15, 1, 53.5, 106);
    ck_assert_ptr_null(value_at(reply, "/boundary"));
}

TEST(the_slice_type_is_evaluated_refined_and_elevated) {
    const char *requests[][2] = {{"refine", "'subdivide': [2, 1, 3]"}, {"elevate", "'by': [0, 1, 2]"}};
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        const api_value *reply = ask(requests[i][0], text_of("{'spline': %s, %s}", slice_of(bent), requests[i][1]));
        ck_assert_str_eq(string_at(reply, "/spline/type"), "slice");
        reply = ask("evaluate",
                    text_of("{'spline': %s, 'at': [[0.5, 0.25]], 'derivatives': [[1, 0]]}", json_at(reply, "/spline")));
        assert_numbers(reply, "/points", 1e-15, 30.125);
        assert_numbers(reply, "/derivatives", 1e-14, 10.25);
    }
}

TEST(a_plane_is_sent_to_contour) {
    const char *request = text_of("{'spline': %s, 'normal': [0, 0, 1], 'levels': [0.5]}", cube);
    ck_assert_ptr_nonnull(strstr(assert_problem("slice", request, "unknown_field", "/normal"), "contour"));
}

TEST(bad_constraints_are_named) {
    const char *cases[][3] = {
        {"[{'axis': 3, 'offset': 0}]", "out_of_range", "/constraints/0/axis"},
        {"[{'axis': 1}]", "missing_field", "/constraints/0"},
        {"[{'axis': 1, 'slopes': [1]}]", "wrong_shape", "/constraints/0/slopes"},
        {"[{'axis': 1, 'offset': 2}]", "empty_slice", "/constraints/0/offset"},
        {"[{'axis': 1, 'offset': 0}, {'axis': 1, 'offset': 0}]", "repeated_axis", "/constraints/1/axis"},
        {"[{'axis': 0, 'offset': 0}, {'axis': 1, 'offset': 0}, {'axis': 2, 'offset': 0}]", "no_free_axis",
         "/constraints"},
        {"[{'axis': 1, 'offset': 0, 'function': {}}]", "conflicting_fields", "/constraints/0/offset"},
        {"[{'axis': 1, 'function': {'degree': 1, 'points': [0, 1]}}]", "domain_mismatch", "/constraints/0/function"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_problem("slice", cutting(cases[i][0]), cases[i][1], cases[i][2]);
        assert_problem("slice", text_of("{'spline': %s}", slice_of(cases[i][0])), cases[i][1],
                       text_of("/spline%s", cases[i][2]));
    }
    assert_problem("slice", text_of("{'spline': %s, 'sides': 2}", cube), "out_of_range", "/sides");
    assert_problem("slice", text_of("{'spline': %s, 'sides': 3}", slice_of(hexagon)), "conflicting_fields", "/sides");
}

TEST(a_slice_request_survives_allocation_failure) {
    assert_request_survives_allocation_failure("slice", cutting(bent));
}
