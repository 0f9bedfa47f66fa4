/* Other tools' conventions, from examples small enough to work out. tests/formats runs the tools themselves. */
#include "tests/api/ask.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

#include <string.h>

static const char *wrapped(const char *format, const char *data) {
    return text_of("{'spline': {'format': '%s', 'data': %s}}", format, data);
}

static void assert_imports(const char *format, const char *data, const char *pointer, const char *wanted) {
    ck_assert_str_eq(json_at(ask("inspect", wrapped(format, data)), text_of("/spline%s", pointer)), wanted);
    assert_request_survives_allocation_failure("inspect", wrapped(format, data));
}

#define SEGMENT "{'degree': 1, 'knots': [0, 0, 1, 1], 'controlPoints': [[2, 4, 6, 2], [1, 1, 1, 1]]}"

TEST(the_same_keys_mean_different_points) {
    assert_imports("verb", SEGMENT, "/points", "[[1,2,3],[1,1,1]]");
    assert_imports("verb", "{'_data': " SEGMENT ", '_radius': 1}", "/weights", "[2,1]");
    assert_imports("three", SEGMENT, "/points", "[[2,4,6],[1,1,1]]");
    const char *tiny = "{'degree': 1, 'dimension': 2, 'knots': [0, 0, 1, 1], 'control_points': [6, 2, 1, 1]}";
    assert_imports("tinyspline", tiny, "/points", "[[6,2],[1,1]]");
    assert_imports("tinyspline", text_of("%s, 'rational': true", tiny), "/points", "[[3],[1]]");
}

TEST(points_are_put_in_our_order) {
    assert_imports("splinepy", "{'degrees': [2, 1], 'control_points': [[0], [10], [20], [1], [11], [21]]}", "/points",
                   "[[[0],[1]],[[10],[11]],[[20],[21]]]");
    assert_imports("splinepy",
                   "{'SplineList': [{'degrees': [1, 1], 'control_points': [[0], [0], [0], [0]], "
                   "'weights': [[1], [2], [3], [4]]}]}",
                   "/weights", "[[1,3],[2,4]]");
    assert_imports(
        "geomdl",
        "{'degree_u': 1, 'degree_v': 1, 'degree_w': 1, 'knotvector_u': [0, 0, 1, 1], 'knotvector_v': [0, 0, 1, 1], "
        "'knotvector_w': [0, 0, 1, 1], 'control_points': {'points': [[111], [121], [211], [221], [112], [122], [212], "
        "[222]]}}",
        "/points", "[[[[111],[112]],[[121],[122]]],[[[211],[212]],[[221],[222]]]]");
    assert_imports("scipy", "[[0, 0, 1, 1], [[1, 2], [3, 4]], 1]", "/points", "[[1,3],[2,4]]");
    assert_imports("scipy", "{'t': [0, 0, 1, 1], 'c': [[1, 2], [3, 4]], 'k': 1}", "/points", "[[1,2],[3,4]]");
    assert_imports("scipy", "[[0, 0, 1, 1], [1, 2, 0, 0], 1]", "/points", "[[1],[2]]");
}

TEST(a_three_curve_runs_between_its_two_knots) {
    assert_imports("three",
                   "{'degree': 1, 'knots': [0, 0, 1, 2, 2], 'startKnot': 2, 'endKnot': 4, "
                   "'controlPoints': [[0, 0, 0, 1], [1, 0, 0, 1], [1, 1, 0, 1]]}",
                   "", "{\"degrees\":[1],\"knots\":[[1,1,2,2]],\"points\":[[1,0,0],[1,1,0]]}");
}

TEST(bare_foreign_json_is_shown_the_wrapper) {
    static const char *const cases[][2] = {
        {SEGMENT, "\"verb\" or \"three\""},
        {"{'type': 'Curve', 'startKnot': 0}", "\"three\""},
        {"{'shape': {}}", "\"geomdl\""},
        {"{'degrees': [1], 'control_points': []}", "\"splinepy\""},
        {"{'degree': 1, 'control_points': []}", "\"tinyspline\""},
        {"[[0, 1], [1], 0]", "\"scipy\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *detail =
            assert_problem("inspect", text_of("{'spline': %s}", cases[i][0]), "missing_format", "/spline");
        ck_assert_msg(strstr(detail, text_of("{\"format\": %s, \"data\"", cases[i][1])), "%s", detail);
    }
    assert_problem("inspect", "{'spline': {'data': " SEGMENT "}}", "missing_field", "/spline/format");
}

TEST(one_of_several_is_picked_by_index) {
    const char *item = "{'degree': 0, 'knotvector': [0, 1], 'control_points': {'points': [[7]]}}";
    const char *file = text_of("{'shape': {'data': [{}, %s]}}", item);
    ck_assert(strstr(assert_problem("inspect", wrapped("geomdl", file), "several_splines", "/spline/data/shape/data"),
                     "index"));
    assert_imports("geomdl", text_of("%s, 'index': 1", file), "/points", "[[7]]");
    assert_problem("inspect", wrapped("geomdl", text_of("%s, 'index': 2", file)), "out_of_range", "/spline/index");
    assert_problem("inspect", wrapped("geomdl", text_of("%s, 'index': 1", item)), "out_of_range", "/spline/index");
    assert_imports("verb", "[{}, " SEGMENT "], 'index': 1", "/weights", "[2,1]");
}

TEST(faults_point_into_the_data) {
    static const char *const cases[][4] = {
        {"verb", "{'degree': 1, 'knots': [0, 1, 0, 1], 'controlPoints': []}", "knots_decreasing", "/data/knots/2"},
        {"verb", "{'degreeU': 0, 'knotsU': [0, 1], 'controlPoints': []}", "missing_field", "/data/degreeV"},
        {"verb", "{'degree': 0, 'knots': [0, 1], 'controlPoints': [[1, 0]]}", "weight_not_positive",
         "/data/controlPoints/0/1"},
        {"verb", "{'degree': 0, 'knots': [0, 1], 'controlPoints': [[1e300, 1e-300]]}", "result_overflow",
         "/data/controlPoints"},
        {"verb", "{'degree': 0, 'knots': [0, 1], 'controlPoints': [[1]]}", "dimension_out_of_range",
         "/data/controlPoints"},
        {"verb", SEGMENT ", 'rational': true", "unknown_field", "/rational"},
        {"three", "{'degree': 0, 'knots': [0, 1, 2], 'controlPoints': [[1, 1, 1, 1]]}", "wrong_shape",
         "/data/controlPoints"},
        {"splinepy", "{'degrees': [0], 'control_points': [[1]], 'weigths': [[1]]}", "unknown_field", "/data/weigths"},
        {"geomdl", "{'trims': {}}", "unsupported_trims", "/data/trims"},
        {"scipy", "[[0, 0, 1, 1], [1], 1]", "wrong_shape", "/data/1"},
        {"scipy", "[[0, 1], [1], 1]", "knot_count_mismatch", "/data/0"},
        {"rhino", "{}", "unknown_value", "/format"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_problem("inspect", wrapped(cases[i][0], cases[i][1]), cases[i][2], text_of("/spline%s", cases[i][3]));
    }
}

TEST(exports_come_back_as_the_same_function) {
    static const struct {
        const char *name;
        int most_axes;
    } formats[] = {{"verb", 3}, {"three", 3}, {"geomdl", 3}, {"tinyspline", 1}, {"splinepy", 4}, {"scipy", 3}};
    for (size_t trial = 0; trial < 10 * COUNT_OF(formats); trial++) {
        const char *format = formats[trial % COUNT_OF(formats)].name;
        bool scipy = strcmp(format, "scipy") == 0;
        spl_axis axes[4];
        for (int i = 0; i < 4; i++) {
            axes[i] = i < 2 ? random_awkward_axis(ctx, 1 + random_below(3)) : random_axis(ctx, 1, (size_t)i);
        }
        spl_tensor spline = random_tensor_on(ctx, 1 + random_below(formats[trial % COUNT_OF(formats)].most_axes), axes,
                                             scipy ? 1 + random_below(2) : 3, !scipy && random_below(2));
        const api_value *reply = ask("export", text_of("{'spline': %s, 'format': '%s'}", tensor_json(&spline), format));
        spl_tensor back = spline_at(reply, "").tensor;
        ck_assert(back.dimension == spline.dimension && !back.weights == !spline.weights);
        ck_assert_double_le(reference_distance(&back, &spline), 1e-14);
        if (trial < COUNT_OF(formats)) {
            assert_request_survives_allocation_failure(
                "export",
                text_of("{'spline': {'degree': 1, 'periodic': true, 'points': [1, 2]}, 'format': '%s'}", format));
        }
    }
}

TEST(what_a_tool_cannot_hold_is_refused) {
    static const char *const cases[][2] = {
        {"scipy", "'degree': 1, 'points': [1, 2], 'weights': [1, 2]"},
        {"tinyspline", "'degrees': [1, 1], 'points': [1, 2, 3, 4]"},
        {"three", "'degree': 1, 'points': [[1, 2, 3, 4], [5, 6, 7, 8]]"},
        {"verb", "'degree': 0, 'points': [1]"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_problem("export", text_of("{'format': '%s', 'spline': {%s}}", cases[i][0], cases[i][1]),
                       "not_exportable", "/spline");
    }
}
