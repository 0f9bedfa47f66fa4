/* The reader and the writer. */
#include "api/json/json.h"
#include "api/json/base64.h"
#include "api/json/number.h"
#include "tests/api/ask.h"
#include "tests/support/invariants.h"
#include "tests/support/random.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

enum {
    NESTING = 8,
};

/* From a block of the text's own size, so that the sanitizer sees any reading past it. */
static spl_status parse(const char *text, const api_value **out) {
    size_t size = strlen(text);
    char *exact = malloc(size + (size == 0));
    for (size_t i = 0; i < size; i++) {
        exact[i] = text[i];
    }
    spl_status status = api_parse(ctx, (api_bytes){exact, size}, NESTING, out);
    free(exact);
    return status;
}

static const char *rewritten(const char *text) {
    const api_value *value = NULL;
    assert_ok(parse(text, &value));
    return json_at(value, "");
}

static double random_double(void) {
    for (;;) {
        uint64_t bits = random_bits();
        double value = 0;
        memcpy(&value, &bits, sizeof value);
        if (isfinite(value)) {
            return value;
        }
    }
}

static void assert_same_bits(const double *got, const double *wanted, size_t count) {
    if (memcmp((const void *)got, (const void *)wanted, count * sizeof *got) != 0) {
        ck_abort_msg("the bits differ, in numbers that start with %a and %a", *got, *wanted);
    }
}

TEST(numbers_are_written_as_people_write_them) {
    ck_assert_str_eq(
        rewritten("[0,-0,1.0,-1.50,1E5,0.30000000000000004,1e-5,1e-6,123456.789,1e15,1e16,1.5e300,4.9e-324]"),
        "[0,-0.0,1,-1.5,100000,0.30000000000000004,0.00001,1e-6,123456.789,1000000000000000,1e16,1.5e300,"
        "5e-324]");
}

static void assert_survives(double value) {
    char text[API_NUMBER_ROOM + 1], *end = api_print_number(text, value);
    *end = '\0';
    double by_libc = strtod(text, NULL), by_us = 0;
    if (end - text > API_NUMBER_LENGTH || api_parse_number(text, end, &by_us) != end) {
        ck_abort_msg("%a is written as %s", value, text);
    }
    assert_same_bits(&by_libc, &value, 1);
    assert_same_bits(&by_us, &value, 1);
}

TEST(every_double_survives_and_agrees_with_strtod) {
    const double edges[] = {0,      -0.0,       DBL_MAX,     -DBL_MIN,        DBL_TRUE_MIN,
                            0x1p53, 0x1p53 + 2, 1 - 0x1p-53, 9999999999999998};
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        assert_survives(edges[i]);
    }
    for (int i = 0; i < 100000; i++) {
        assert_survives(random_double());
        char decimal[64]; /* any number of digits, around the exponents where the layout changes */
        snprintf(decimal, sizeof decimal, "%.*e", random_below(17),
                 random_between(-1, 1) * pow(10, random_below(30) - 9));
        assert_survives(strtod(decimal, NULL));
    }
}

TEST(numbers_beyond_doubles) {
    const api_value *value = NULL;
    ck_assert_str_eq(rewritten("[1e-999,-1e-999,0e999,123456789012345678901234567890]"),
                     "[0,-0.0,0,1.2345678901234568e29]");
    assert_refused(parse("{\"a\": [[1, 2], [3, -1e999]]}", &value), "not_finite", "/a/1/1");
    assert_refused(parse("1e999", &value), "not_finite", "");
}

TEST(structure_survives) {
    const char *const texts[] = {
        "[]",
        "{}",
        "[[],[]]",
        "[[1,2],[3]]",
        "[[1],2]",
        "[1,[2]]",
        "[[[1,2],[3,4]],[[5,6]]]",
        "[[1,2],[3,4],null]",
        "7",
        "{\"a\":[true,false,null,\"null\",1.5,{\"\":[[0]]}],\"A\":\"é\\\"\\\\\\u000a\"}",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        ck_assert_str_eq(rewritten(texts[i]), texts[i]);
    }
    ck_assert_str_eq(rewritten(" [ [ 1 ,\r\n\t2 ] , [ 3 , 4 ] ] "), "[[1,2],[3,4]]");
    ck_assert_str_eq(rewritten("{\"\\u0061\": \"\\ud83d\\ude00\\/\"}"), "{\"a\":\"😀/\"}");
}

TEST(faults_are_named_and_placed) {
    static const char *const cases[][2] = {
        {"", "line 1, column 1: the body is empty"},
        {"{\"a\": [1,\r\n 2", "line 2, column 3: the text ends"},
        {"{\"é\": 1, // why\n}", "column 10: JSON has no comments"},
        {"{\r\r/* c */}", "line 3, column 1: JSON has no comments"},
        {"[1, 2,\n]", "line 1, column 6: JSON allows no trailing comma"},
        {"{\"a\": 1, }", "column 8: JSON allows no trailing comma"},
        {"{\"a\": 0,5}", "decimal comma"},
        {"[1,05]", "decimal comma"},
        {"[0,5; 1,5]", "semicolons"},
        {"{'a': 1}", "single quotes"},
        {"{“a”: 1}", "curly quotes"},
        {"```json\n{}\n```", "Markdown"},
        {"{a: 1}", "a key needs double quotes"},
        {"[NaN]", "no NaN"},
        {"[1, -Infinity]", "column 5: JSON has no NaN"},
        {"[nan]", "no NaN"},
        {"[True]", "spells them"},
        {"[.5]", "digit on each side"},
        {"[1.]", "digit on each side"},
        {"[1.e3]", "digit on each side"},
        {"[01]", "leading zeros"},
        {"[+1]", "cannot start with +"},
        {"[−1]", "minus sign"},
        {"[1e]", "not 'e'"},
        {"[0x10]", "not 'x10'"},
        {"[-]", "not '-'"},
        {"[1 2]", "column 4: a comma is missing"},
        {"[[1] [2]]", "a comma is missing"},
        {"[1,,2]", "expected a value"},
        {"[[1],2]]", "expected the end"},
        {"[1}", "expected ',' or ']'"},
        {"{\"a\" 1}", "expected ':'"},
        {"{}\n{}", "line 2, column 1: a second document"},
        {"[\f1]", "the byte 0x0C"},
        {"[1,\xC2\xA0 2]", "no-break space"},
        {"@request.json", "name of a file"},
        {"[\"a\nb\"]", "line break"},
        {"[\"a", "column 2: the text ends inside"},
        {"[\"C:\\dir\"]", "no escape"},
        {"{\"a\\u0000b\": 1}", "\\u0000"},
        {"[\"\\ud83d\"]", "surrogate"},
        {"[\"\\ude00\\ude00\"]", "surrogate"},
        {"[\"caf\xE9\"]", "not UTF-8"},
        {"[\"\xC0\xAF\"]", "not UTF-8"},
        {"[\"\xED\xA0\x80\"]", "not UTF-8"},
        {"[[[[[[[[[1]]]]]]]]]", "column 9: lists and objects are nested more than 8"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const api_value *value = NULL;
        assert_refused(parse(cases[i][0], &value), "malformed_json", "");
        ck_assert_msg(strstr(ctx->error.detail, cases[i][1]), "%s: %s", cases[i][0], ctx->error.detail);
    }
}

TEST(repeated_keys_are_refused) {
    const api_value *value = NULL;
    assert_refused(parse("{\"x\": [{\"a/b\": 1, \"a\\/b\": null}]}", &value), "duplicate_field", "/x/0/a~1b");
    const char *members = "";
    for (int i = 0; i < 100; i++) {
        members = text_of("%s\"key%d\": 0, ", members, i);
    }
    assert_ok(parse(text_of("{%s\"key100\": 0}", members), &value));
    assert_refused(parse(text_of("{%s\"key37\": 0}", members), &value), "duplicate_field", "/key37");
}

TEST(base64_matches_the_rfc_and_inverts) {
    const char *const vectors[] = {"", "Zg==", "Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"};
    char text[200], bytes[100], back[100];
    for (size_t size = 0; size < COUNT_OF(vectors); size++) {
        *api_base64_encode(text, "foobar", size) = '\0';
        ck_assert_str_eq(text, vectors[size]);
    }
    for (size_t size = 1; size <= sizeof bytes; size++) {
        bytes[size - 1] = (char)random_bits();
        api_base64_encode(text, bytes, size);
        ck_assert(api_base64_decode(back, text, (size * 4 + 2) / 3) && memcmp(back, bytes, size) == 0);
    }
    const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (int c = 1; c < 256; c++) {
        const char *digit = strchr(alphabet, c);
        ck_assert(api_base64_decode(back, (const char[]){(char)c, 'A'}, 2) == (digit != NULL));
        ck_assert(!digit || (unsigned char)back[0] >> 2 == digit - alphabet);
    }
}

/* ---- Arrays that are long enough to be split between threads */

static const size_t long_shape[] = {7, 3001, 3};

static api_value long_array(void) {
    size_t count = long_shape[0] * long_shape[1] * long_shape[2];
    double *values = test_numbers(count);
    for (size_t i = 0; i < count; i++) {
        values[i] = random_below(4) > 0 ? random_between(-1, 1) : random_below(10);
    }
    return (api_value){.kind = API_ARRAY,
                       .array = {.rank = 3, .bulk = true, .shape = long_shape, .count = count, .values = values}};
}

static spl_status write_text(spl_context *own, const void *value, spl_numbers *result) {
    const api_bytes *parts = NULL;
    size_t count = 0;
    if (api_print(own, value, API_AS_TEXT, &parts, &count)) {
        return spl_failure(own);
    }
    api_bytes text = joined(parts, count);
    *result = (spl_numbers){(const double *)text.data, text.size / sizeof(double)};
    return SPL_OK;
}

static spl_status read_first(spl_context *own, const void *text, spl_numbers *result) {
    const api_value *value = NULL;
    api_array array = {0};
    if (api_parse(own, (api_bytes){text, strlen(text)}, NESTING, &value) || api_read_array(own, value->first, &array)) {
        return spl_failure(own);
    }
    *result = (spl_numbers){array.values, array.count};
    return SPL_OK;
}

TEST(long_arrays_survive_in_every_encoding) {
    api_value value = long_array();
    for (api_encoding encoding = API_AS_TEXT; encoding <= API_AS_FLOAT32; encoding++) {
        const api_bytes *parts = NULL;
        size_t count = 0;
        const api_value *back = NULL;
        assert_ok(api_print(ctx, &value, encoding, &parts, &count));
        assert_ok(api_parse(ctx, joined(parts, count), NESTING, &back));
        api_array array = array_at(back, "");
        ck_assert(array.rank == 3 && memcmp(array.shape, long_shape, sizeof long_shape) == 0);
        assert_close(array.values, value.array.values, array.count, encoding == API_AS_FLOAT32 ? 1e-8 : 0);
    }
}

TEST(threads_and_cancellation) {
    api_value value = long_array();
    const char *array = json_at(&value, ""), *text = text_of("[%s, \"1,2,3\", %s]", array, array);
    assert_threads_change_nothing(write_text, &value);
    assert_threads_change_nothing(read_first, text);
    assert_stops_when_cancelled(write_text, &value);
    assert_stops_when_cancelled(read_first, text);
    assert_survives_allocation_failure(write_text, &value);
}

TEST(faults_deep_in_long_arrays_do_not_depend_on_threads) {
    api_value value = long_array();
    char *text = (char *)text_of("[%s, null]", json_at(&value, ""));
    size_t size = strlen(text);
    spl_context_options options = spl_context_defaults();
    options.pool = spl_pool_create(2);
    for (int trial = 0; trial < 12; trial++) {
        char *at =
            trial % 2 ? strchr(text + random_below((int)size - 100), ',') : text + 2 + random_below((int)size - 9);
        char original = *at;
        *at = "],[x e"[random_below(6)];
        spl_context *alone = spl_context_create(NULL), *shared = spl_context_create(&options);
        spl_numbers one = {0}, many = {0};
        ck_assert_int_eq(read_first(shared, text, &many), read_first(alone, text, &one));
        ck_assert_str_eq(shared->error.detail, alone->error.detail);
        ck_assert_str_eq(shared->error.pointer, alone->error.pointer);
        ck_assert_uint_eq(many.count, one.count);
        spl_context_destroy(alone);
        spl_context_destroy(shared);
        *at = original;
    }
    spl_pool_destroy(options.pool);
}

TEST(a_fault_in_a_long_list_is_found_in_little_memory) {
    size_t count = 100000;
    char *numbers = SPL_NEW_ZEROED(ctx, char, 2 * count + 1);
    for (size_t i = 0; i < 2 * count; i++) {
        numbers[i] = "7,"[i % 2];
    }
    static const char *const cases[][3] = {
        {"null, 1]]}", "wrong_type", "/a/1/100000"},
        {"\"1\"]]}", "wrong_type", "/a/1/100000"},
        {"NaN]]}", "malformed_json", ""},
        {"]]}", "malformed_json", ""},
        {"7", "malformed_json", ""},
    };
    spl_memory_options memory = spl_memory_defaults();
    memory.budget = 2 << 20;
    spl_context_options options = spl_context_defaults();
    options.memory = spl_memory_create(&memory);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        spl_context *own = spl_context_create(&options);
        ck_assert(read_first(own, text_of("{\"a\": [[], [%s%s", numbers, cases[i][0]), &(spl_numbers){0}));
        ck_assert_str_eq(own->error.code, cases[i][1]);
        ck_assert_str_eq(own->error.pointer, cases[i][2]);
        spl_context_destroy(own);
    }
    spl_memory_destroy(options.memory);
}

TEST(numbers_that_are_not_finite_are_never_written) {
    api_value value = long_array();
    const api_bytes *parts = NULL;
    size_t count = 0;
    double *last = (double *)value.array.values + value.array.count - 1;
    *last = 1e39;
    assert_refused(api_print(ctx, &value, API_AS_FLOAT32, &parts, &count), "result_overflow", "/encoding");
    *last = NAN;
    for (api_encoding encoding = API_AS_TEXT; encoding <= API_AS_FLOAT32; encoding++) {
        assert_refused(api_print(ctx, &value, encoding, &parts, &count), "result_overflow", "");
    }
    value = (api_value){.kind = API_NUMBER, .number = INFINITY};
    assert_refused(api_print(ctx, &value, API_AS_TEXT, &parts, &count), "result_overflow", "");
}
