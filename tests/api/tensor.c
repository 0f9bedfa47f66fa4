/* Tensor splines in every form, and inspect. */
#include "tests/api/ask.h"
#include "tests/support/random.h"

#include <string.h>

static const api_value *inspected(const char *spline) {
    return ask("inspect", text_of("{'spline': %s}", spline));
}

static void assert_part(const api_value *reply, const char *pointer, const char *wanted) {
    ck_assert_str_eq(json_at(reply, pointer), wanted);
}

static void assert_same_spline(const char *typed, const char *full) {
    assert_part(inspected(typed), "/spline", json_at(inspected(full), "/spline"));
}

TEST(replies_are_requests_bit_for_bit) {
    for (int trial = 0; trial < 200; trial++) {
        spl_axis axes[3];
        for (int i = 0; i < 3; i++) {
            axes[i] = random_awkward_axis(ctx, random_below(4));
        }
        spl_tensor spline = random_tensor_on(ctx, 1 + random_below(3), axes, 1 + random_below(4), random_below(2));
        const char *text = tensor_json(&spline);
        const api_value *reply = ask("inspect", text_of("{'spline': %s, 'encoding': 'float64'}", text));
        spl_spline back = spline_at(reply, "/spline");
        assert_ok(spl_tensor_check(ctx, &back.tensor));
        ck_assert(strcmp(spline_json(&back), text) == 0);
    }
}

TEST(curves_as_people_type_them) {
    const char *full =
        "{'degrees': [2], 'knots': [[0, 0, 0, 0.5, 1, 1, 1]], 'points': [[0, 1], [2, 3], [4, 5], [6, 7]]}";
    const char *const forms[] = {
        "'degree': 2.0",
        "'degree': [2], 'type': 'tensor', 'weights': null, 'periodic': false",
        "'degree': 2, 'knots': [0, 0, 0, 0.5, 1, 1, 1]",
        "'degrees': [2], 'knots': [0, 0, 0.5, 1, 1]",
        "'degree': 2, 'knots': [0, 0.5, 1], 'multiplicities': [3, 1, 3]",
        "'degree': 2, 'knots': [[0, 0.5, 1]], 'multiplicities': [[3, 1, 3]]",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_same_spline(text_of("{%s, 'points': [[0, 1], [2, 3], {'y': 5, 'x': 4}, [6, 7]]}", forms[i]), full);
    }
    assert_part(inspected("{'degree': 1, 'points': [3, 4], 'weights': [[1], [2]]}"), "/spline",
                "{\"degrees\":[1],\"knots\":[[0,0,1,1]],\"points\":[[3],[4]],\"weights\":[1,2]}");
    assert_part(inspected("{'degree': 3, 'points': [3, 4], 'periodic': true}"), "/spline/knots", "[[0,0.5,1]]");
    assert_part(inspected("{'degree': 2, 'points': [3, 4, 5], 'knots': [1, 2, 3, 4]}"), "/spline/knots",
                "[[1,1,2,3,4,4]]");
}

TEST(surfaces_as_people_type_them) {
    const char *full = "{'degrees': [1, 1], 'knots': [[0, 0, 1, 1], [0, 0, 0.5, 1, 1]], "
                       "'points': [[[1], [2], [3]], [[4], [5], [6]]], 'weights': [[1, 2, 3], [4, 5, 6]]}";
    const char *const axes[] = {
        "'degrees': [1, 1], 'knots': [[0, 0, 1, 1], [0, 0, 0.5, 1, 1]]", "'degree': 1, 'knots': [[0, 1], [0, 0.5, 1]]",
        "'degrees': [1, 1], 'knots': [[0, 1], [0, 0.5, 1]], 'multiplicities': [[2, 2], [2, 1, 2]]"};
    const char *const nets[] = {"[[1, 2, 3], [4, 5, 6]]", "[1, 2, 3, 4, 5, 6]", "[[1], [2], [3], [4], [5], [6]]",
                                "[[[1], [2], [3]], [[4], [5], [6]]]"};
    for (size_t i = 0; i < COUNT_OF(axes) * 16; i++) {
        assert_same_spline(text_of("{%s, 'points': %s, 'weights': %s}", axes[i / 16], nets[i % 4], nets[i / 4 % 4]),
                           full);
    }
    assert_part(inspected("{'degrees': [1, 1], 'points': [[1, 2, 3], [4, 5, 6]]}"), "/dimension", "1");
    assert_part(inspected("{'degrees': [0, 2], 'points': [[1, 2], [3, 4], [5, 6]]}"), "/spline/points",
                "[[[1,2],[3,4],[5,6]]]");
}

/* Forty points, the last of them as given. */
static const char *curve_of(const char *point, const char *last) {
    const char *points = "";
    for (int i = 0; i < 39; i++) {
        points = text_of("%s%s, ", points, point);
    }
    return text_of("{'degree': 1, 'points': [%s%s]}", points, last);
}

TEST(long_lists_of_named_points_mean_the_same) {
    const char *point = "{'z': 3, 'x': 1, 'y': -2}";
    assert_same_spline(curve_of(point, "{ 'x' : 4 , 'y' : 5 , 'z' : 6 }"), curve_of("[1, -2, 3]", "[4, 5, 6]"));
    static const char *const faults[][3] = {
        {"{'x': 1, 'y': 2}", "wrong_shape", ""},
        {"{'x': 1, 'y': 2, 'y': 3}", "duplicate_field", "/y"},
        {"{'x': 1, 'y': 2, 'Z': 3}", "unknown_field", "/Z"},
        {"{'x': 1, 'y': 2, 'z': 1e999}", "not_finite", "/z"},
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        assert_problem("inspect", text_of("{'spline': %s}", curve_of(point, faults[i][0])), faults[i][1],
                       text_of("/spline/points/39%s", faults[i][2]));
    }
    point = "{'x': 1, 'y': 2, 'z': 3, 'w': 4}";
    assert_problem("inspect", text_of("{'spline': %s}", curve_of(point, point)), "unknown_field", "/spline/points/0/w");
    assert_problem("inspect", text_of("{'spline': %s}", curve_of(point, "{'x': 1,}")), "malformed_json", "");
}

TEST(faults_are_pointed_at_as_typed) {
    static const char *const cases[][3] = {
        {"'degree': 1, 'points': [1, 2], 'wieghts': [1, 2]", "unknown_field", "/wieghts"},
        {"'points': [1, 2]", "missing_field", ""},
        {"'degree': 1, 'degrees': [1], 'points': [1, 2]", "conflicting_fields", "/degrees"},
        {"'degree': -1, 'points': [1, 2]", "degree_out_of_range", "/degree"},
        {"'degrees': [1, 2147483648], 'points': [1, 2]", "degree_out_of_range", "/degrees/1"},
        {"'degrees': [0.5], 'points': [1, 2]", "wrong_type", "/degrees/0"},
        {"'degrees': [], 'points': [1, 2]", "axes_out_of_range", "/degrees"},
        {"'degree': 2, 'points': [1, 2]", "too_few_points", "/points"},
        {"'degree': 0, 'points': [[]]", "too_few_points", "/points"},
        {"'degree': 1, 'points': [[1, 2], [3]]", "wrong_shape", "/points/1"},
        {"'degree': 1, 'points': [[1, 2], [3, null]]", "wrong_type", "/points/1/1"},
        {"'degree': 1, 'points': [[[1], [2]], [[3], [4]]]", "wrong_shape", "/points"},
        {"'degree': 0, 'points': [{'x': 1, 'z': 2}]", "missing_field", "/points/0/y"},
        {"'degree': 0, 'points': [{'x': 1, 'y': 2, 'z': 3, 'w': 2}]", "unknown_field", "/points/0/w"},
        {"'degrees': [1, 1], 'points': [[0, 0], [0, 1], [1, 0], [1, 1]]", "ambiguous_shape", "/points"},
        {"'degrees': [1, 1], 'points': [1, 2, 3, 4, 5, 6]", "wrong_shape", "/points"},
        {"'degrees': [1, 1], 'points': [1, 2, 3, 4], 'knots': [0, 0, 1, 1]", "wrong_shape", "/knots"},
        {"'degree': 1, 'points': [1, 2], 'knots': [0, 1, 0.5, 1]", "knots_decreasing", "/knots/2"},
        {"'degree': 1, 'points': [1, 2], 'knots': [[0, 1, 0.5, 1]]", "knots_decreasing", "/knots/0/2"},
        {"'degree': 1, 'points': [1, 2], 'knots': [1, 0]", "knots_decreasing", "/knots/1"},
        {"'degree': 1, 'points': [1, 2], 'knots': [1, 0], 'multiplicities': [2, 2]", "knots_decreasing", "/knots/1"},
        {"'degree': 1, 'points': [1, 2], 'knots': [0, 1], 'multiplicities': [2, 3]", "out_of_range",
         "/multiplicities/1"},
        {"'degree': 1, 'points': [1, 2], 'multiplicities': [2, 2]", "wrong_shape", "/multiplicities"},
        {"'degree': 1, 'points': [1, 2], 'knots': [0, 0, 1]", "knot_count_mismatch", "/knots"},
        {"'degree': 1, 'points': [1, 2, 3, 4], 'knots': [0, 0, 1, 1]", "knot_count_mismatch", "/knots"},
        {"'degree': 1, 'points': [1, 2], 'knots': []", "knot_count_mismatch", "/knots"},
        {"'degree': 1, 'points': [1, 2], 'knots': [0, 0, 0, 0]", "empty_domain", "/knots"},
        {"'degree': 0, 'points': [1, 2, 3], 'knots': [0, 1, 1, 2]", "multiplicity_too_high", "/knots/1"},
        {"'degree': 1, 'points': [1, 2], 'weights': [1]", "wrong_shape", "/weights"},
        {"'degrees': [1, 1], 'points': [[1, 2], [3, 4]], 'weights': [1, 1, 0, 1]", "weight_not_positive", "/weights/2"},
        {"'degrees': [1, 1], 'points': [1, 2, 3, 4], 'weights': [[1, 1], [-1, 1]]", "weight_not_positive",
         "/weights/1/0"},
        {"'degrees': [0, 0], 'points': [[1, 2, 3], [4, 5, 6]], 'weights': [[1, 1], [1, 1], [1, 1]]", "wrong_shape",
         "/weights"},
        {"'degree': 1, 'points': [1, 2], 'periodic': [1]", "wrong_type", "/periodic/0"},
        {"'type': 'nurbs'", "unknown_value", "/type"},
        {"'spline': {}", "unknown_field", "/spline"},
        {"'splines': [{}, {}]", "several_splines", "/splines"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_problem("inspect", text_of("{'spline': {%s}}", cases[i][0]), cases[i][1],
                       text_of("/spline%s", cases[i][2]));
    }
    assert_problem("export", "{'spline': {'type': 'dms'}, 'format': 'verb'}", "unsupported_type", "/spline/type");
}

/* ---- inspect */

#define TUBE                                                                                                           \
    "{'degrees': [2, 1], 'knots': [[2, 2, 2, 3, 4, 4, 4], [0, 0, 5, 5]], "                                             \
    "'points': [[[0, 0, 0], [0, 0, 1]], [[3, 0, 0], [3, 0, 1]], [[0, -2, 0], [0, -2, 1]], [[0, 0, 0], [0, 0, 1]]]}"

static void assert_summary(const char *spline, const char *domain, const char *continuity, const char *closed) {
    const api_value *reply = inspected(spline);
    assert_part(reply, "/domain", domain);
    assert_part(reply, "/continuity", continuity);
    assert_part(reply, "/closed", closed);
    assert_request_survives_allocation_failure("inspect", text_of("{'spline': %s}", spline));
}

TEST(inspecting_tensors) {
    assert_summary(TUBE, "[[2,4],[0,5]]", "[1,null]", "[true,false]");
    assert_part(inspected(TUBE), "/bounds", "{\"min\":[0,-2,0],\"max\":[3,0,1]}");
    assert_summary("{'degree': 0, 'points': [1, 2]}", "[[0,1]]", "[-1]", "[false]");
    assert_summary("{'degree': 2, 'knots': [0, 1, 2, 3, 4, 5, 6], 'points': [1, 2, 1, 2]}", "[[2,4]]", "[1]", "[true]");
    assert_summary("{'degree': 3, 'periodic': true, 'knots': [0, 0, 1, 2, 2], 'points': [1, 2, 3, 4]}", "[[0,2]]",
                   "[0]", "[true]");
}

TEST(inspecting_simplices) {
    assert_summary("{'type': 'simplex', 'degree': 2, 'domain': [[3], [1]], 'points': [0, 1, 0]}", "[[1,3]]", "[null]",
                   "[true]");

    /* The line from 0 to 1, whose blossom at these knots reaches only 0.75. */
    const api_value *reply =
        inspected("{'type': 'simplex', 'degree': 2, 'knots': [[[0], [0]], [[1], [0.5]]], 'points': [0, 0.5, 0.75]}");
    assert_numbers(reply, "/bounds/max", 1e-15, 1);
}

TEST(inspecting_slices) {
    assert_summary("{'type': 'slice', 'spline': " TUBE ", 'constraints': [{'axis': 1, 'offset': 1}]}", "[[2,4]]", "[1]",
                   "[true]");
    assert_summary("{'type': 'slice', 'spline': " TUBE ", 'constraints': [{'axis': 0, 'offset': 2, 'slopes': [1]}]}",
                   "[[0,2]]", "[1]", "[false]");
}

TEST(inspecting_dms_splines) {
    const char *generic =
        json_at(ask("dms", "{'vertices': [[0, 0], [2, 0], [0, 1]], 'triangles': [[0, 1, 2]], 'degree': 3}"), "/spline");
    assert_summary(generic, "[[0,2],[0,1]]", "[2,2]", "[false,false]");
    assert_summary("{'type': 'dms', 'degree': 1, 'knots': [[[0, 0], [0, 0]], [[1, 0], [1, 0]], [[0, 1], [0, 1]]], "
                   "'triangles': [[0, 1, 2]], 'points': [[[1], [2], [3]]]}",
                   "[[0,1],[0,1]]", "[-1,-1]", "[false,false]");
}
