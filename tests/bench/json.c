/* Reading and writing numbers, beside plain cJSON. */
#include "api/json/json.h"
#include "api/fields.h"
#include "api/operation.h"
#include "tests/bench/bench.h"

#include <cJSON.h>
#include <stdlib.h>
#include <string.h>

enum {
    NUMBERS = 1000000,
    NESTING = 64,
    SMALL_REQUESTS = 10000,
};

typedef struct document {
    api_value value;
    api_encoding encoding;
    api_bytes text;
    api_array read;
    const api_bytes *parts;
    size_t part_count;
    cJSON *tree, *parsed;
    char *printed;
} document;

static spl_status write_numbers(spl_context *ctx, void *data) {
    document *self = data;
    return api_print(ctx, &self->value, self->encoding, &self->parts, &self->part_count);
}

static spl_status read_numbers(spl_context *ctx, void *data) {
    document *self = data;
    const api_value *value = NULL;
    return api_parse(ctx, self->text, NESTING, &value) ? spl_failure(ctx) : api_read_array(ctx, value, &self->read);
}

static void write_with_cjson(void *data) {
    document *self = data;
    self->printed = cJSON_PrintUnformatted(self->tree);
}

static void read_with_cjson(void *data) {
    document *self = data;
    self->parsed = cJSON_ParseWithLength(self->text.data, self->text.size);
}

static void free_cjson_results(void *data) {
    document *self = data;
    cJSON_Delete(self->parsed);
    cJSON_free(self->printed);
    self->parsed = NULL;
    self->printed = NULL;
}

static api_bytes joined(const document *self) {
    size_t size = 0;
    for (size_t i = 0; i < self->part_count; i++) {
        size += self->parts[i].size;
    }
    char *text = (char *)bench_numbers(size / sizeof(double) + 1), *at = text;
    for (size_t i = 0; i < self->part_count; i++) {
        at = mempcpy(at, self->parts[i].data, self->parts[i].size);
    }
    return (api_bytes){text, size};
}

/* Ours is compared with the numbers that were written. cJSON's own writing is not exact. */
static void compare(const char *what, const double *values, size_t width, api_encoding encoding, bool is_target) {
    size_t shape[] = {NUMBERS / width, width};
    api_array array = {.rank = 1 + (width > 1), .bulk = true, .shape = shape, .count = NUMBERS, .values = values};
    document self = {.value = {.kind = API_ARRAY, .array = array}, .encoding = encoding};
    bench_row writing = {.ours = bench_ours(write_numbers, &self), .target = is_target ? 10 : 0};
    self.text = joined(&self);
    bench_row reading = {.ours = bench_ours(read_numbers, &self), .target = is_target ? 4 : 0};
    bench_require(self.read.count == NUMBERS, "reading every number back");
    reading.difference = writing.difference = bench_difference(self.read.values, values, NUMBERS);
    reading.tolerance = writing.tolerance = encoding == API_AS_FLOAT32 ? 1e-7 : 1e-300;
    if (encoding == API_AS_TEXT) {
        reading.peer = writing.peer = "cJSON";
        reading.theirs = bench_peer(read_with_cjson, free_cjson_results, &self);
        bench_require(self.parsed != NULL, "reading with cJSON");
        self.tree = self.parsed;
        self.parsed = NULL;
        writing.theirs = bench_peer(write_with_cjson, free_cjson_results, &self);
        bench_require(self.printed != NULL, "writing with cJSON");
        free_cjson_results(&self);
        cJSON_Delete(self.tree);
    }
    reading.workload = bench_text("read 10⁶ %s", what);
    bench_report(&reading);
    writing.workload = bench_text("write 10⁶ %s", what);
    bench_report(&writing);
}

BENCH(json_numbers) {
    double *values = random_numbers(bench_inputs, NUMBERS, -1, 1);
    compare("numbers", values, 1, API_AS_TEXT, true);
    compare("numbers, packed as float64", values, 4, API_AS_FLOAT64, false);
    compare("numbers, packed as float32", values, 4, API_AS_FLOAT32, false);
    for (size_t i = 0; i < NUMBERS; i++) {
        values[i] = (double)random_below(2000000) / 1000;
    }
    compare("numbers like 1234.567, in points", values, 4, API_AS_TEXT, false);
}

static spl_status answer_small_requests(spl_context *ctx, void *data) {
    api_reply reply = {0};
    for (int i = 0; i < SMALL_REQUESTS && reply.failure == SPL_OK; i++) {
        spl_context_reset(ctx);
        api_answer(ctx, data, &reply);
    }
    return reply.failure;
}

BENCH(json_small_request) {
    static const char body[] = "{\"spline\": {\"degrees\": [2], \"knots\": [[0, 0, 0, 1, 1, 1]], \"points\": [[1, 0], "
                               "[1, 1], [0, 1]], \"weights\": [1, 1, 2]}, \"at\": [0.5]}";
    api_request request = {api_find_operation("evaluate"), body, sizeof body - 1, NULL, sizeof body, NESTING};
    bench_report(&(bench_row){.workload = "a small evaluate, from bytes to bytes",
                              .ours = bench_ours(answer_small_requests, &request) / SMALL_REQUESTS});
}
