/* The fields of the algebra's operations. Their mathematics is tested in tests/core. */
#include "tests/api/ask.h"

#define LINE "{'degree': 1, 'points': [0, 1]}"
#define ARC "{'degree': 2, 'points': [[1, 0], [1, 1], [0, 1]], 'weights': [1, 1, 2]}"
#define SQUARE "{'degrees': [1, 1], 'points': [[[0], [1]], [[2], [5]]]}"
#define TRIANGLE "{'type': 'simplex', 'degree': 1, 'domain': [[0, 0], [1, 0], [0, 1]], 'points': [[1], [2], [4]]}"

TEST(multiply_takes_each_product_and_domain_rule) {
    assert_numbers(ask("multiply", "{'a': " LINE ", 'b': " LINE "}"), "/spline/points", 0, 0, 0, 1);
    const api_value *norm = ask("multiply", "{'a': " ARC ", 'b': " ARC ", 'product': 'dot'}");
    assert_numbers(norm, "/spline/points", 1e-15, 1, 1, 1, 1, 1);
    const api_value *area = ask("multiply", "{'a': " ARC ", 'b': " ARC ", 'product': 'cross'}");
    assert_numbers(area, "/spline/points", 1e-15, 0, 0, 0, 0, 0);

    const char *longer = "{'a': " LINE ", 'b': {'degree': 1, 'knots': [0, 0, 2, 2], 'points': [0, 1]}";
    assert_problem("multiply", text_of("%s}", longer), "domain_mismatch", NULL);
    assert_numbers(ask("multiply", text_of("%s, 'domain': 'rescale'}", longer)), "/spline/points", 0, 0, 0, 1);
    assert_numbers(ask("multiply", text_of("%s, 'domain': 'intersect'}", longer)), "/spline/points", 0, 0, 0, 0.5);
}

TEST(simplices_go_through_the_algebra) {
    const api_value *square = ask("multiply", "{'a': " TRIANGLE ", 'b': " TRIANGLE "}");
    assert_numbers(square, "/spline/points", 1e-15, 1, 2, 4, 4, 8, 16);
    assert_numbers(ask("add", "{'a': " TRIANGLE ", 'b': " TRIANGLE "}"), "/spline/points", 1e-15, 2, 4, 8);
    assert_numbers(ask("derivative", "{'spline': " TRIANGLE ", 'orders': [0, 1]}"), "/spline/points", 1e-15, 3);
    assert_numbers(ask("elevate", "{'spline': " TRIANGLE ", 'by': 1}"), "/spline/points", 1e-15, 1, 1.5, 2.5, 2, 3, 4);
    assert_numbers(ask("blossom", "{'spline': " TRIANGLE ", 'arguments': [[1, 1]]}"), "/point", 1e-15, 5);
    assert_problem("add", "{'a': " TRIANGLE ", 'b': " SQUARE "}", "unsupported_type", "/b");
    assert_problem("refine", "{'spline': " TRIANGLE ", 'bezier': true}", "unsupported_type", NULL);
}

TEST(refine_takes_exactly_one_form) {
    const char *const forms[] = {"'insert': [0.5]", "'knots': [[0, 0, 0.5, 1, 1]]", "'subdivide': 2"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_numbers(ask("refine", text_of("{'spline': " LINE ", %s}", forms[i])), "/spline/points", 0, 0, 0.5, 1);
    }
    const api_value *pieces = ask("refine", "{'spline': {'degree': 2, 'points': [0, 2, 4, 0]}, 'bezier': true}");
    assert_numbers(pieces, "/spline/points", 0, 0, 2, 3, 4, 0);
    assert_problem("refine", "{'spline': " LINE "}", "missing_field", NULL);
    assert_problem("refine", "{'spline': " LINE ", 'bezier': false}", "out_of_range", "/bezier");
    assert_problem("refine", "{'spline': " LINE ", 'insert': [[0.5, 2]]}", "outside_domain", "/insert/0/1");
    assert_problem("refine", "{'spline': " SQUARE ", 'subdivide': [1e9, 1e9]}", "result_too_large", NULL);
}

TEST(add_scales_its_terms) {
    const char *request = "{'a': " LINE ", 'b': {'degree': 2, 'points': [1, 0, 0]}, 'scales': [2, -1]}";
    assert_numbers(ask("add", request), "/spline/points", 1e-15, -1, 1, 2);
}

TEST(derivative_and_elevate_take_a_number_per_axis) {
    assert_numbers(ask("derivative", "{'spline': " SQUARE ", 'orders': [1, 1]}"), "/spline/points", 0, 2);
    assert_numbers(ask("elevate", "{'spline': " SQUARE ", 'by': [0, 1]}"), "/spline/points", 0, 0, 0.5, 1, 2, 3.5, 5);
    assert_problem("derivative", "{'spline': " SQUARE ", 'orders': [1, -1]}", "out_of_range", "/orders/1");
}

TEST(split_needs_an_axis_only_where_there_is_a_choice) {
    const api_value *parts = ask("split", "{'spline': " LINE ", 'at': [0.75, 0.25]}");
    ck_assert_uint_eq(length_at(parts, "/splines"), 3);
    assert_numbers(parts, "/splines/1/points", 0, 0.25, 0.75);
    assert_numbers(ask("split", "{'spline': " SQUARE ", 'axis': 1, 'at': 0.5}"), "/splines/1/points", 0, 0.5, 1, 3.5,
                   5);
    assert_problem("split", "{'spline': " SQUARE ", 'at': [0.5]}", "missing_field", "/axis");
}

TEST(embed_places_the_axes) {
    const api_value *wider = ask("embed", "{'spline': " LINE ", 'axes': [1], 'domain': [[5, 7], [0, 1]]}");
    assert_numbers(wider, "/spline/degrees", 0, 0, 1);
    assert_numbers(wider, "/spline/knots/0", 0, 5, 7);
    assert_problem("embed", "{'spline': " LINE ", 'axes': [2], 'domain': [[5, 7], [0, 1]]}", "out_of_range", "/axes/0");
}

TEST(blossom_asks_for_the_piece_where_there_are_several) {
    assert_numbers(ask("blossom", "{'spline': " ARC ", 'arguments': [0, 1]}"), "/point", 0, 1, 1);
    const char *request = "{'spline': {'degree': 2, 'points': [0, 2, 4, 0]}, 'arguments': [0.5, 1]";
    assert_problem("blossom", text_of("%s}", request), "missing_field", "/at");
    assert_numbers(ask("blossom", text_of("%s, 'at': 0.7}", request)), "/point", 0, 4);
}

TEST(the_algebra_survives_allocation_failure) {
    assert_request_survives_allocation_failure("multiply", "{'a': " ARC ", 'b': " LINE "}");
    assert_request_survives_allocation_failure("add", "{'a': " ARC ", 'b': " ARC "}");
    assert_request_survives_allocation_failure("refine", "{'spline': " SQUARE ", 'subdivide': [2, 3]}");
    assert_request_survives_allocation_failure("derivative", "{'spline': " ARC ", 'orders': [2]}");
    assert_request_survives_allocation_failure("elevate", "{'spline': " ARC ", 'by': [2]}");
    assert_request_survives_allocation_failure("split", "{'spline': " ARC ", 'at': [0.5]}");
    assert_request_survives_allocation_failure("embed",
                                               "{'spline': " LINE ", 'axes': [1], 'domain': [[5, 7], [0, 1]]}");
    assert_request_survives_allocation_failure("blossom", "{'spline': " ARC ", 'arguments': [0, 1]}");
}
