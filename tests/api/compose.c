#include "tests/api/ask.h"

#include <string.h>

static const char square[] = "{'degree': 2, 'points': [0, 0, 1]}";
static const char bent[] = "{'degree': 2, 'knots': [0, 0, 0, 0.5, 1, 1, 1], 'points': [0, 0, 0, 1]}";
static const char ramp[] = "{'degrees': [1, 1], 'points': [[[0], [0.6]], [[0.3], [1]]]}";

static const char *request_of(const char *outer, const char *inner, const char *more) {
    return text_of("{'outer': %s, 'inner': %s%s}", outer, inner, more);
}

TEST(an_exact_result_has_no_max_error) {
    const api_value *reply = ask("compose", request_of(square, square, ", 'tolerance': 0.1"));
    assert_numbers(reply, "/spline/points", 0, 0, 0, 0, 0, 1);
    ck_assert_ptr_null(value_at(reply, "/max_error"));
    ck_assert_str_eq(string_at(reply, "/stats/algorithm"), "products");
    ck_assert_double_eq(number_at(ask("compose", request_of(bent, square, "")), "/stats/pieces"), 2);
}

TEST(a_blossoming_algorithm_counts_its_steps) {
    const char *cubic = "{'degree': 3, 'points': [0, 3, 1, 2]}", *inner = "{'degree': 2, 'points': [0.1, 0.7, 0.9]}";
    const api_value *reply = ask("compose", request_of(cubic, inner, ", 'algorithm': 'recursive'"));
    ck_assert_str_eq(string_at(reply, "/stats/algorithm"), "recursive");
    ck_assert_double_eq(number_at(reply, "/stats/affine_combinations"), 27);
}

TEST(an_askew_crossing_asks_for_a_tolerance) {
    const char *detail = assert_problem("compose", request_of(bent, ramp, ""), "crosses_knots", "/inner");
    ck_assert_ptr_nonnull(strstr(detail, "tolerance"));
    double bound = number_at(ask("compose", request_of(bent, ramp, ", 'tolerance': 1e-3")), "/max_error");
    ck_assert(bound > 0 && bound <= 1e-3);
    assert_problem("compose", request_of(bent, ramp, ", 'tolerance': 1e-17"), "tolerance_unreachable", "/tolerance");
}

TEST(bad_compositions_are_named) {
    const char *detail = assert_problem("compose", request_of(square, "{'degree': 1, 'points': [0, 1.5]}", ""),
                                        "outside_domain", "/inner");
    ck_assert_ptr_nonnull(strstr(detail, "1.5"));
    assert_problem("compose", request_of(ramp, square, ""), "dimension_mismatch", "/inner/points");
    assert_problem("compose", request_of(square, square, ", 'tolerance': 0"), "out_of_range", "/tolerance");
    assert_problem("compose", request_of(square, square, ", 'algorithm': 'fast'"), "unknown_value", "/algorithm");
}

TEST(a_compose_request_survives_allocation_failure) {
    assert_request_survives_allocation_failure("compose", request_of(bent, square, ""));
}
