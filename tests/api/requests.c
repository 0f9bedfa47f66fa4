/* What holds for every operation: fields, packing, problems, and bodies as they are saved. */
#define ZLIB_CONST
#include "tests/api/ask.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define LINE "{'degree': 1, 'points': [0, 2]}"

static const char request[] = "{\"spline\": {\"degrees\": [1], \"knots\": [[0, 0, 1, 1e0]], \"weights\": null,\r\n"
                              "  \"points\": [{\"x\": 0, \"y\": -1.5}, [2, 2.5]], \"type\": \"t\\u0065nsor\"},\r\n"
                              " \"at\": {\"dtype\": \"float32\", \"shape\": [1], \"base64\": \"AACAPg==\"}, "
                              "\"normals\": false}";
static const char reply[] = "{\"points\":[[0.5,-0.5]]}\n";
static const api_bytes plain = {request, sizeof request - 1};

static void assert_says(const char *detail, const char *part) {
    ck_assert_msg(strstr(detail, part), "\"%s\" does not say \"%s\"", detail, part);
}

static const char *refusal(const char *fields, const char *code, const char *pointer) {
    return assert_problem("evaluate", text_of("{'spline': " LINE ", %s}", fields), code, pointer);
}

static const char *points_for(const char *fields) {
    return json_at(ask("evaluate", text_of("{'spline': " LINE ", %s}", fields)), "/points");
}

TEST(keys_are_checked) {
    assert_says(refusal("'at': [0], 'Tangnets': true", "unknown_field", "/Tangnets"), "is \"tangents\"");
    assert_says(refusal("'at': [0], 'timeout': 5", "unknown_field", "/timeout"), "is \"timeout_ms\"");
    refusal("'at': [0], 'tangnets': null", "unknown_field", "/tangnets");
    refusal("'at': [0], 'at': [1]", "duplicate_field", "/at");
    refusal("'at': [0], 'grid': [2]", "conflicting_fields", "/grid");
    refusal("'at': null", "missing_field", "");
    assert_problem("inspect", "{'spline': null}", "missing_field", "/spline");
    assert_problem("inspect", "[1]", "wrong_type", "");
    ck_assert_str_eq(points_for("'at': null, 'grid': [2.0], 'encoding': null"), "[[0],[2]]");
}

TEST(wrong_values_are_explained) {
    assert_says(refusal("'at': [0, '0.5']", "wrong_type", "/at/1"), "without quotes");
    assert_says(refusal("'at': ['0,5']", "wrong_type", "/at/0"), "decimal comma");
    assert_says(refusal("'at': [0,25]", "outside_domain", "/at/1"), "line 1, column 53 is a decimal comma");
    ck_assert_ptr_null(strstr(refusal("'at': [0, 25]", "outside_domain", "/at/1"), "comma"));
    assert_says(refusal("'at': [0, null]", "wrong_type", "/at/1"), "NaN");
    assert_says(refusal("'at': [0], 'tangents': 'true'", "wrong_type", "/tangents"), "without quotes");
    assert_says(refusal("'at': [0], 'encoding': 'float16'", "unknown_value", "/encoding"),
                "\"float64\" or \"float32\"");
    refusal("'at': [[0], [0, 1]]", "wrong_shape", "/at/1");
    refusal("'at': [[0], 1]", "wrong_shape", "/at/1");
    refusal("'at': [[0, 1]]", "wrong_shape", "/at");
    refusal("'grid': [2.5]", "wrong_type", "/grid/0");
    refusal("'grid': [1e300]", "out_of_range", "/grid/0");
    refusal("'at': [0], 'timeout_ms': 0", "out_of_range", "/timeout_ms");
    assert_problem("refine", "{'spline': " LINE ", 'insert': [0.5, 7]}", "outside_domain", "/insert/1");
}

static const char *packed(const char *dtype, const char *shape, const char *base64) {
    return text_of("'at': {'dtype': '%s', 'shape': %s, 'base64': '%s'}", dtype, shape, base64);
}

TEST(packed_arrays_are_read) {
    ck_assert_str_eq(points_for(packed("float64", "[2, 1]", "AAAAAAAA4D8AAAAAAADwPw==")), "[[1],[2]]");
    ck_assert_str_eq(points_for(packed("float32", "[2]", "AAAA\\nPwAAgD8")), "[[1],[2]]");
    ck_assert_str_eq(points_for(packed("uint32", "[2]", "AQAAAAAAAAA=")), "[[2],[0]]");
    ck_assert_str_eq(points_for(packed("float32", "[1]", "__9_Pw")),
                     points_for(packed("float32", "[1]", "//9\\/Pw==")));
    ck_assert_str_eq(points_for(packed("float64", "[0]", "")), "[]");
    refusal(packed("float64", "[2]", "AAAAAAAA4D8="), "wrong_shape", "/at/base64");
    refusal(packed("float64", "[2147483648, 2147483648]", ""), "wrong_shape", "/at/base64");
    refusal(packed("float64", "[9007199254740992, 0]", ""), "wrong_shape", "/at/shape/1");
    refusal(packed("float64", "[-1]", ""), "out_of_range", "/at/shape/0");
    refusal(packed("float64", "[1]", "AAAA*AAA4D8="), "invalid_base64", "/at/base64");
    refusal(packed("float32", "[1]", "AADAfw=="), "not_finite", "/at/base64");
    refusal(packed("float32", "[1]", "AAAAQA=="), "outside_domain", "/at");
    refusal(packed("int8", "[1]", "AA=="), "unknown_value", "/at/dtype");
}

TEST(encoding_packs_points_and_leaves_knots) {
    const api_value *result = ask("inspect", "{'spline': " LINE ", 'encoding': 'float32'}");
    ck_assert_str_eq(json_at(result, "/spline"), "{\"degrees\":[1],\"knots\":[[0,0,1,1]],\"points\":{\"dtype\":"
                                                 "\"float32\",\"shape\":[2,1],\"base64\":\"AAAAAAAAAEA=\"}}");
}

TEST(a_timeout_only_shortens_the_deadline) {
    ck_assert_int_eq(ask_accepting("inspect", "{'spline': " LINE ", 'timeout_ms': 1e-9}", NULL).status, 504);
    ck_assert_int_eq(ask_accepting("inspect", "{'spline': " LINE ", 'timeout_ms': 1e300}", NULL).status, 200);
    spl_context_set_timeout(ctx, -1);
    ck_assert_int_eq(ask_accepting("inspect", "{'spline': " LINE ", 'timeout_ms': 1e9}", NULL).status, 504);
}

TEST(a_problem_is_json_whatever_its_detail) {
    char detail[5000];
    for (size_t i = 0; i < sizeof detail; i++) {
        detail[i] = (char)(i + 1 < sizeof detail ? i % 255 + 1 : 0);
    }
    api_reply problem;
    api_problem(&problem, 404, "not_found", detail);
    const api_value *value = parsed((answer){.body = problem.parts->data, .size = problem.size});
    ck_assert(number_at(value, "/status") == 404 && strncmp(string_at(value, "/detail"), detail, 127) == 0);
}

static int media_for(const char *accept) {
    int choice = -1;
    assert_ok(api_choose_media(ctx, &(api_call){.accept = accept}, "application/json model/stl model/obj", &choice));
    return choice;
}

TEST(accept_chooses_by_quality_then_by_specificity) {
    ck_assert_int_eq(media_for(NULL), 0);
    ck_assert_int_eq(media_for("text/html, */*;q=0.8"), 0);
    ck_assert_int_eq(media_for("text/html"), 0);
    ck_assert_int_eq(media_for("*/*, MODEL/OBJ"), 2);
    ck_assert_int_eq(media_for("model/*"), 1);
    ck_assert_int_eq(media_for("model/*, model/stl ; q=0"), 2);
    ck_assert_int_eq(media_for("application/json;q=0.5,model/stl;x=y;q=0.6"), 1);
}

/* ---- Bodies */

static api_bytes gzipped(api_bytes text) {
    z_stream stream = {.next_in = (const Bytef *)text.data, .avail_in = (uInt)text.size};
    ck_assert_int_eq(deflateInit2(&stream, 9, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY), Z_OK);
    stream.avail_out = (uInt)deflateBound(&stream, text.size);
    Bytef *out = stream.next_out = SPL_NEW(ctx, Bytef, stream.avail_out);
    ck_assert_int_eq(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    return (api_bytes){(const char *)out, stream.total_out};
}

static api_bytes widened(size_t width, bool big_endian, bool marked) {
    size_t count = plain.size + marked;
    char *wide = SPL_NEW(ctx, char, width *count);
    for (size_t i = 0; i < count * width; i++) {
        unsigned unit = marked && i < width ? 0xFEFF : (unsigned char)request[i / width - marked];
        wide[i] = (char)(unit >> 8 * (big_endian ? width - 1 - i % width : i % width));
    }
    return (api_bytes){wide, count * width};
}

static const char *reply_to(api_bytes body) {
    return ask_bytes(ctx, "evaluate", body, NULL).body;
}

TEST(saved_forms_give_the_same_reply) {
    ck_assert_str_eq(reply_to(plain), reply);
    ck_assert_str_eq(reply_to(joined((api_bytes[]){{"\xEF\xBB\xBF", 3}, plain}, 2)), reply);
    ck_assert_str_eq(reply_to(gzipped(plain)), reply);
    api_bytes members[] = {gzipped((api_bytes){request, 9}), gzipped((api_bytes){request + 9, plain.size - 9})};
    ck_assert_str_eq(reply_to(joined(members, 2)), reply);
    for (int form = 0; form < 8; form++) {
        api_bytes wide = widened(form & 1 ? 4 : 2, form & 2, form & 4);
        ck_assert_str_eq(reply_to(wide), reply);
        ck_assert_str_eq(reply_to(gzipped(wide)), reply);
    }
}

TEST(utf16_beyond_ascii) {
    static const uint16_t text[] = u"{\"é€😀\": 1}", broken[] = {'{', '"', 0xD83D, '"'};
    assert_says(reply_to((api_bytes){(const char *)text, sizeof text - 2}), "\"pointer\":\"/é€😀\"");
    assert_says(reply_to((api_bytes){(const char *)broken, sizeof broken}), "UTF-16, but is damaged at byte 4");
}

TEST(the_limit_applies_to_the_inflated_size) {
    api_bytes text = {text_of("%s%300000s", request, ""), plain.size + 300000}, body = gzipped(text);
    api_request limited = {api_find_operation("evaluate"), body.data, body.size, NULL, text.size, 8};
    api_reply answered;
    api_answer(ctx, &limited, &answered);
    ck_assert_int_eq(answered.status, 200);
    limited.max_body--;
    api_answer(ctx, &limited, &answered);
    ck_assert_int_eq(answered.status, 413);
    ck_assert_str_eq(answered.code, "body_too_large");
}

TEST(every_truncation_is_malformed) {
    const api_bytes bodies[] = {plain, gzipped(plain), widened(2, false, true)};
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        for (size_t size = 0; size < bodies[i].size; size++) {
            char *start = memcpy(malloc(size + (size == 0)), bodies[i].data, size);
            answer refused = ask_bytes(ctx, "evaluate", (api_bytes){start, size}, NULL);
            free(start);
            ck_assert_int_eq(refused.status, 400);
            ck_assert_str_eq(string_at(parsed(refused), "/code"), "malformed_json");
        }
    }
}

TEST(every_allocation_may_fail) {
    assert_bytes_survive_allocation_failure("evaluate", gzipped(widened(2, true, false)));
}
