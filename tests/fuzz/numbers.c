/* The reader of number arrays, against a plain recursive one built on strtod; and writing what was read. */
#include "api/json/lift.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

typedef struct plain_reader {
    const char *at; /* in a text that ends with a NUL */
    int rank;       /* 0 until the first number */
    size_t shape[API_MAX_RANK], count;
    double *values;
} plain_reader;

static bool take(plain_reader *self, char wanted) {
    self->at += strspn(self->at, " \t\r\n");
    bool found = *self->at == wanted;
    self->at += found;
    return found;
}

static bool pass_digits(const char **at) {
    size_t count = strspn(*at, "0123456789");
    *at += count;
    return count > 0;
}

static bool read_number(plain_reader *self, int depth) {
    const char *at = self->at + (*self->at == '-'), *whole = at;
    bool valid = pass_digits(&at) && (*whole != '0' || at == whole + 1);
    if (valid && *at == '.') {
        at++;
        valid = pass_digits(&at);
    }
    if (valid && (*at == 'e' || *at == 'E')) {
        at += at[1] == '+' || at[1] == '-' ? 2 : 1;
        valid = pass_digits(&at);
    }
    if (!valid || (self->rank != 0 && self->rank != depth)) {
        return false;
    }
    double value = strtod(self->at, NULL);
    self->values[self->count++] = value;
    self->rank = depth;
    self->at = at;
    return isfinite(value);
}

static bool read_value(plain_reader *self, int depth) {
    if (!take(self, '[')) {
        return depth > 0 && read_number(self, depth);
    }
    size_t length = 0;
    do {
        if (depth == API_MAX_RANK || !read_value(self, depth + 1)) {
            return false;
        }
        length++;
    } while (take(self, ','));
    bool even = self->shape[depth] == 0 || self->shape[depth] == length;
    self->shape[depth] = length;
    return even && take(self, ']');
}

static void compare(spl_context *ctx, api_bytes text, api_array *lifted) {
    size_t most = api_count_commas(text.data, text.data + text.size) + 1;
    plain_reader plain = {.at = joined(ctx, &text, 1).data, .values = SPL_NEW(ctx, double, most)};
    const char *after = NULL;
    require(api_lift_array(ctx, text, API_MAX_RANK, SPL_NEW(ctx, double, most), lifted, &after) == SPL_OK,
            "lifting does not fail");
    require(read_value(&plain, 0) == (after != NULL), "both readers take the same texts");
    if (!after) {
        lifted->count = 0;
        return;
    }
    require(lifted->rank == plain.rank && lifted->count == plain.count &&
                memcmp(lifted->shape, plain.shape, (size_t)plain.rank * sizeof(size_t)) == 0,
            "both readers find the same shape");
    require(memcmp(lifted->values, plain.values, plain.count * sizeof(double)) == 0, "both read the same bits");
}

static void write_and_read_again(spl_context *ctx, const api_array *array) {
    const api_bytes *parts = NULL;
    size_t part_count = 0;
    api_array again = {0};
    require(api_print(ctx, &(api_value){.kind = API_ARRAY, .array = *array}, API_AS_TEXT, &parts, &part_count) ==
                SPL_OK,
            "what was read can be written");
    compare(ctx, joined(ctx, parts, part_count), &again);
    require(again.count == array->count && again.rank == array->rank &&
                memcmp(again.values, array->values, array->count * sizeof(double)) == 0,
            "every number survives a round trip");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    spl_context *ctx = spl_context_create(NULL);
    api_bytes text = {(const char *)data, size};
    api_array array = {0};
    compare(ctx, text, &array);
    if (array.count > 0) {
        write_and_read_again(ctx, &array);
    }
    const api_value *tree = NULL;
    require(api_parse(ctx, text, 64, &tree) == SPL_OK || *ctx->error.detail, "a refusal has a cause");
    spl_context_destroy(ctx);
    return 0;
}
