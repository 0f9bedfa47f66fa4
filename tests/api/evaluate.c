#include "tests/api/ask.h"

#define ARC "{'degree': 2, 'points': [[1, 0], [1, 1], [0, 1]], 'weights': [1, 1, 2]}"
#define SADDLE "{'degrees': [1, 1], 'points': [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]]}"

static void assert_shape(const api_value *reply, const char *pointer, int rank, const size_t *shape) {
    api_array array = array_at(reply, pointer);
    ck_assert_int_eq(array.rank, rank);
    for (int k = 0; k < rank; k++) {
        ck_assert_uint_eq(array.shape[k], shape[k]);
    }
}

TEST(a_curve_takes_bare_parameters_and_orders) {
    const api_value *reply = ask(
        "evaluate", "{'spline': " ARC ", 'at': [0.5], 'derivatives': [1, [2]], 'tangents': true, 'curvature': true}");
    assert_numbers(reply, "/points", 1e-15, 0.6, 0.8);
    assert_numbers(reply, "/derivatives", 1e-15, -1.28, 0.96, -0.512, -2.816);
    assert_numbers(reply, "/tangents", 1e-15, -0.8, 0.6);
    assert_numbers(reply, "/curvature", 1e-15, 1);
    assert_shape(reply, "/derivatives", API_SHAPE(2, 1, 2));
    assert_shape(reply, "/tangents", API_SHAPE(1, 2));
    assert_shape(reply, "/curvature", API_SHAPE(1));
}

TEST(a_grid_nests_every_array_by_axis) {
    const api_value *reply =
        ask("evaluate", "{'spline': " SADDLE ", 'grid': [4, [0, 1, 0.5, 0, 0]], 'derivatives': [[1, 1]], "
                        "'normals': true, 'tangents': true, 'curvature': true}");
    assert_shape(reply, "/points", API_SHAPE(4, 5, 3));
    assert_shape(reply, "/derivatives", API_SHAPE(1, 4, 5, 3));
    assert_shape(reply, "/normals", API_SHAPE(4, 5, 3));
    assert_shape(reply, "/tangents", API_SHAPE(4, 5, 2, 3));
    assert_shape(reply, "/curvature/mean", API_SHAPE(4, 5));
    assert_numbers(reply, "/points/3/2", 0, 1, 0.5, 0.5);
    assert_numbers(reply, "/curvature/gaussian/0/0", 1e-15, -1);
    assert_numbers(reply, "/curvature/principal/0/0", 1e-15, 1, -1);
}

TEST(a_curves_grid_is_a_count_or_a_list) {
    const char *grids[] = {"3", "[3]", "[[0, 0.5, 1]]", "[0, 0.5, 1]"};
    for (size_t k = 0; k < COUNT_OF(grids); k++) {
        const api_value *reply = ask("evaluate", text_of("{'spline': " ARC ", 'grid': %s}", grids[k]));
        assert_numbers(reply, "/points", 1e-15, 1, 0, 0.6, 0.8, 0, 1);
    }
}

TEST(nothing_asked_gives_empty_lists) {
    const api_value *reply = ask("evaluate", "{'spline': " SADDLE ", 'at': [], 'derivatives': [], 'normals': true}");
    ck_assert_str_eq(json_at(reply, "/points"), "[]");
    ck_assert_str_eq(json_at(reply, "/derivatives"), "[]");
    ck_assert_str_eq(json_at(reply, "/normals"), "[]");
}

TEST(evaluate_points_at_what_is_wrong) {
    static const char *const cases[][3] = {
        {"'at': [[0, 0], [0.5, 1.5]]", "outside_domain", "/at/1"},
        {"'grid': [2, [0, -1]]", "outside_domain", "/grid/1/1"},
        {"'grid': [2, 0]", "out_of_range", "/grid/1"},
        {"'grid': [2, 2, 2]", "wrong_shape", "/grid"},
        {"'grid': [1e9, 1e9]", "result_too_large", NULL},
        {"'at': [[0, 0, 0]]", "wrong_shape", NULL},
        {"'at': [[0, 0]], 'grid': [2, 2]", "conflicting_fields", NULL},
        {"'normals': true", "missing_field", NULL},
        {"'at': [[0, 0]], 'derivatives': [[1, -1]]", "out_of_range", "/derivatives/0/1"},
        {"'at': [[0, 0]], 'derivatives': [[1]]", "wrong_shape", "/derivatives/0"},
    };
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        assert_problem("evaluate", text_of("{'spline': " SADDLE ", %s}", cases[k][0]), cases[k][1], cases[k][2]);
    }
}

TEST(evaluate_survives_allocation_failure) {
    assert_request_survives_allocation_failure(
        "evaluate", "{'spline': {'degrees': [1, 1], 'points': [[[0, 0, 0], [0, 0, 0]], [[1, 0, 0], [0, 1, 0]]]}, "
                    "'grid': [2, 2], 'derivatives': [[0, 1]], 'normals': true, 'curvature': true}");
}
