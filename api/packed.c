#include "api/packed.h"

#include "api/api.h"
#include "api/fields.h"
#include "api/json/base64.h"
#include "api/json/bytes.h"
#include "runtime/finite.h"
#include "runtime/parallel.h"

typedef enum dtype {
    FLOAT64,
    FLOAT32,
    UINT32,
} dtype;

enum {
    GROUP = 3 * 256, /* numbers decoded at a time; three end on a whole character */
    WORK_PER_NUMBER = 8,
};

typedef struct unpacking {
    const api_value *base64;
    api_bytes text; /* without padding */
    dtype type;
    size_t count;
    double *values;
} unpacking;

bool api_is_packed(const api_value *value) {
    return api_field(value, "base64") || api_field(value, "dtype") || api_field(value, "shape");
}

static size_t width_of(dtype type) {
    return type == FLOAT64 ? sizeof(double) : sizeof(float);
}

static spl_status read_shape(spl_context *ctx, const api_value *value, api_array *out, double *count) {
    api_list sizes = {0};
    size_t *shape = SPL_NEW(ctx, size_t, API_MAX_RANK);
    if (value->kind == API_OBJECT) {
        return api_refuse_type(ctx, value, "a list of sizes");
    }
    if (!shape || api_read_list(ctx, value, &sizes)) {
        return spl_failure(ctx);
    }
    if (sizes.count > API_MAX_RANK) {
        return API_REFUSE(ctx, "wrong_shape", value, "a shape has at most %d sizes, not %zu", API_MAX_RANK,
                          sizes.count);
    }
    *out = (api_array){.rank = (int)sizes.count, .shape = shape};
    *count = 1;
    for (size_t i = 0; i < sizes.count; i++) {
        if (api_read_size(ctx, &sizes.items[i], 0, &shape[i])) {
            return spl_failure(ctx);
        }
        if (i > 0 && shape[i] == 0 && *count > GROUP) { /* nothing in the request would bound a loop over its rows */
            return API_REFUSE(ctx, "wrong_shape", &sizes.items[i], "these rows are empty");
        }
        *count *= (double)shape[i];
    }
    return SPL_OK;
}

static api_bytes without_padding(api_bytes text) {
    for (int i = 0; i < 2 && text.size > 0 && text.data[text.size - 1] == '='; i++) {
        text.size--;
    }
    return text;
}

/* Tools wrap their lines, and some use the alphabet for URLs. */
static spl_status tidy(spl_context *ctx, api_bytes *text) {
    char *plain = spl_allocate(ctx, text->size, 1);
    size_t size = 0;
    for (size_t i = 0; plain && i < text->size; i++) {
        char c = text->data[i];
        plain[size] = (char)(c == '-' ? '+' : c);
        plain[size] = (char)(c == '_' ? '/' : plain[size]);
        size += !api_is_space(c);
        if (spl_spend(ctx, 1)) {
            return spl_failure(ctx);
        }
    }
    *text = (api_bytes){plain, size};
    return plain ? SPL_OK : spl_failure(ctx);
}

static spl_status unpack_groups(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const unpacking *self = data;
    size_t width = width_of(self->type);
    for (size_t first = begin * GROUP; first < end * GROUP; first += GROUP) {
        size_t count = self->count - first < GROUP ? self->count - first : GROUP;
        double *values = self->values + first;
        union {
            float real[GROUP];
            uint32_t whole[GROUP];
        } narrow;
        if (!api_base64_decode(self->type == FLOAT64 ? (void *)values : &narrow,
                               self->text.data + first * width / 3 * 4, (count * width * 4 + 2) / 3)) {
            return API_REFUSE(ctx, "invalid_base64", self->base64, "this string has characters that are not base64");
        }
        for (size_t i = 0; self->type != FLOAT64 && i < count; i++) {
            values[i] = self->type == FLOAT32 ? (double)narrow.real[i] : (double)narrow.whole[i];
        }
        size_t bad = spl_first_non_finite(ctx, values, count);
        if (bad < count) {
            return API_REFUSE(ctx, "not_finite", self->base64,
                              "number %zu is NaN or infinite; the bytes must be little-endian", first + bad);
        }
    }
    return SPL_OK;
}

spl_status api_unpack(spl_context *ctx, const api_value *object, api_array *out) {
    unpacking self = {.base64 = api_field(object, "base64")};
    int type = FLOAT64;
    double count = 0;
    const char *string = "";
    if (api_check_keys(ctx, object, "dtype shape base64", "") ||
        api_read_choice(ctx, api_field(object, "dtype"), "float64 float32 uint32", &type) ||
        read_shape(ctx, api_field(object, "shape"), out, &count) || api_read_string(ctx, self.base64, &string)) {
        return spl_failure(ctx);
    }
    self.type = (dtype)type;
    self.text = (api_bytes){string, strlen(string)};
    if (string[strcspn(string, "-_ \n\r\t")] != '\0' && tidy(ctx, &self.text)) {
        return spl_failure(ctx);
    }
    self.text = without_padding(self.text);
    size_t bytes = self.text.size * 3 / 4;
    double wanted = count * (double)width_of(self.type);
    if ((double)bytes != wanted || self.text.size % 4 == 1) {
        return API_REFUSE(ctx, "wrong_shape", self.base64,
                          "shape %s in %s takes %.15g bytes, but these %zu characters hold %zu",
                          api_shape_text(out->rank, out->shape).text, api_field(object, "dtype")->string, wanted,
                          self.text.size, bytes);
    }
    out->count = self.count = (size_t)count;
    out->values = self.values = SPL_NEW(ctx, double, self.count);
    if (!self.values) {
        return spl_failure(ctx);
    }
    return spl_parallel_for(ctx, (self.count + GROUP - 1) / GROUP, GROUP * WORK_PER_NUMBER, unpack_groups, &self);
}
