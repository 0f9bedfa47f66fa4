/* A tree's structure and its small arrays are written in turn. Larger arrays leave gaps among the parts, which are then
 * filled in parallel. */
#include "api/json/base64.h"
#include "api/json/json.h"
#include "api/json/number.h"
#include "runtime/list.h"
#include "runtime/parallel.h"

#include <float.h>
#include <string.h>

enum {
    FIRST_BUFFER = 2 << 10,
    LARGEST_BUFFER = 128 << 10,
    SMALL_ARRAY = 512,
    STRETCH = 3 << 12, /* numbers; a multiple of three, so that stretches of base64 join */
    WORK_PER_NUMBER = 64,
};

/* Some of an array's numbers, with the punctuation that follows each. */
typedef struct stretch {
    const api_array *array;
    api_encoding encoding;
    size_t begin, end;
    size_t part;
} stretch;

typedef struct printer {
    spl_context *ctx;
    api_encoding encoding;
    char *start, *at, *end; /* the open part, and the end of its buffer */
    size_t buffer_size;
    spl_list parts, gaps;
    size_t gap_numbers;
} printer;

/* ---- Stretches */

static size_t packed_size(const stretch *self) {
    bool wide = self->encoding == API_AS_FLOAT64 && !self->array->indices;
    return (self->end - self->begin) * (wide ? sizeof(double) : sizeof(float));
}

static size_t room_for(const stretch *self) {
    if (self->encoding != API_AS_TEXT) {
        return api_base64_length(packed_size(self));
    }
    size_t punctuation = 2 * (size_t)self->array->rank + (self->array->named ? strlen("\"x\":") : 0);
    return (self->end - self->begin) * (API_NUMBER_LENGTH + punctuation) + API_NUMBER_ROOM;
}

static char *open_lists(char *out, const api_array *array, int depth) {
    for (; depth < array->rank; depth++) {
        *out++ = array->named && depth == array->rank - 1 ? '{' : '[';
    }
    return out;
}

static char *print_text(const stretch *self, char *out) {
    const api_array array = *self->array;
    size_t place[API_MAX_RANK] = {0};
    for (size_t depth = (size_t)array.rank, rest = self->begin; depth-- > 0; rest /= array.shape[depth]) {
        place[depth] = rest % array.shape[depth];
    }
    for (size_t i = self->begin; i < self->end; i++) {
        if (array.named) {
            out = mempcpy(out, (const char[]){'"', API_COORDINATES[place[array.rank - 1]], '"', ':'}, 4);
        }
        out = api_print_number(out, array.indices ? array.indices[i] : array.values[i]);
        int depth = array.rank;
        while (depth > 0 && ++place[depth - 1] == array.shape[depth - 1]) {
            *out++ = array.named && depth == array.rank ? '}' : ']';
            place[--depth] = 0;
        }
        if (depth > 0) {
            *out++ = ',';
            out = open_lists(out, &array, depth);
        }
    }
    return out;
}

static char *print_floats(spl_context *ctx, const double *values, size_t count, char *out) {
    float narrow[3 * 128];
    for (size_t done = 0; done < count;) {
        size_t length = 0;
        for (; length < sizeof narrow / sizeof *narrow && done < count; length++, done++) {
            if (fabs(values[done]) > FLT_MAX) {
                spl_record_error(ctx, SPL_INVALID, "result_overflow", "/encoding",
                                 "the result holds %s, which is too large for float32; use float64",
                                 SPL_NUMBER(values[done]));
                return NULL;
            }
            narrow[length] = (float)values[done];
        }
        out = api_base64_encode(out, narrow, length * sizeof *narrow);
    }
    return out;
}

/* Returns the end of the text, or NULL on failure. */
static char *print_stretch(spl_context *ctx, const stretch *self, char *out) {
    const api_array *array = self->array;
    size_t count = self->end - self->begin;
    if (!array->indices && spl_require_finite(ctx, array->values + self->begin, count)) {
        return NULL;
    }
    if (self->encoding == API_AS_TEXT) {
        return print_text(self, out);
    }
    if (array->indices) {
        return api_base64_encode(out, array->indices + self->begin, packed_size(self));
    }
    if (self->encoding == API_AS_FLOAT64) {
        return api_base64_encode(out, array->values + self->begin, packed_size(self));
    }
    return print_floats(ctx, array->values + self->begin, count, out);
}

/* Text is mostly shorter than its room, so it is copied to a block of its own size. */
static spl_status fill_gap(spl_context *ctx, const stretch *gap, api_bytes *part) {
    spl_list kept = SPL_LIST_OF(char);
    bool as_text = gap->encoding == API_AS_TEXT;
    spl_mark mark = spl_take_mark(ctx);
    char *start = as_text ? spl_allocate(ctx, room_for(gap), 1) : spl_list_extend(ctx, &kept, room_for(gap));
    char *end = start ? print_stretch(ctx, gap, start) : NULL;
    if (!end || (as_text && spl_list_append(ctx, &kept, start, (size_t)(end - start)))) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    *part = (api_bytes){kept.items, kept.count};
    return SPL_OK;
}

static spl_status fill_gaps(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const printer *self = data;
    for (size_t i = begin; i < end; i++) {
        const stretch *gap = (const stretch *)self->gaps.items + i;
        if (fill_gap(ctx, gap, (api_bytes *)self->parts.items + gap->part)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* ---- Structure */

static spl_status close_part(printer *self) {
    api_bytes part = {self->start, (size_t)(self->at - self->start)};
    self->start = self->at;
    return part.size > 0 ? spl_list_append(self->ctx, &self->parts, &part, 1) : SPL_OK;
}

static spl_status reserve(printer *self, size_t size) {
    if (size <= (size_t)(self->end - self->at)) {
        return SPL_OK;
    }
    self->buffer_size *= self->buffer_size < LARGEST_BUFFER ? 2 : 1;
    size += self->buffer_size;
    char *buffer = close_part(self) ? NULL : spl_allocate(self->ctx, size, 1);
    if (!buffer) {
        return spl_failure(self->ctx);
    }
    self->start = self->at = buffer;
    self->end = buffer + size;
    return SPL_OK;
}

static spl_status put_text(printer *self, const char *text) {
    size_t length = strlen(text);
    if (reserve(self, length)) {
        return spl_failure(self->ctx);
    }
    self->at = mempcpy(self->at, text, length);
    return SPL_OK;
}

static spl_status put_string(printer *self, const char *string) {
    if (reserve(self, (strlen(string) + 2) * sizeof "\\u0000")) {
        return spl_failure(self->ctx);
    }
    self->at = api_print_string(self->at, self->end, string);
    return SPL_OK;
}

static spl_status put_number(printer *self, double number) {
    if (spl_require_finite(self->ctx, &number, 1) || reserve(self, API_NUMBER_ROOM)) {
        return spl_failure(self->ctx);
    }
    self->at = api_print_number(self->at, number);
    return SPL_OK;
}

static spl_status leave_gaps(printer *self, stretch gap) {
    size_t count = gap.end;
    if (close_part(self)) {
        return spl_failure(self->ctx);
    }
    for (; gap.begin < count; gap.begin = gap.end) {
        gap.end = count - gap.begin > STRETCH ? gap.begin + STRETCH : count;
        gap.part = self->parts.count;
        if (!spl_list_extend(self->ctx, &self->parts, 1) || spl_list_append(self->ctx, &self->gaps, &gap, 1)) {
            return spl_failure(self->ctx);
        }
    }
    self->gap_numbers += count;
    return SPL_OK;
}

static spl_status put_numbers(printer *self, const api_array *array, api_encoding encoding) {
    stretch whole = {array, encoding, 0, array->count, 0};
    if (array->count > SMALL_ARRAY) {
        return leave_gaps(self, whole);
    }
    if (spl_spend(self->ctx, WORK_PER_NUMBER * (double)array->count) || reserve(self, room_for(&whole))) {
        return spl_failure(self->ctx);
    }
    self->at = print_stretch(self->ctx, &whole, self->at);
    return self->at ? SPL_OK : spl_failure(self->ctx);
}

static spl_status put_packed(printer *self, const api_array *array, api_encoding encoding) {
    const char *real = encoding == API_AS_FLOAT64 ? "float64" : "float32";
    if (put_text(self, "{\"dtype\":") || put_string(self, array->indices ? "uint32" : real)) {
        return spl_failure(self->ctx);
    }
    for (int i = 0; i < array->rank; i++) {
        if (put_text(self, i == 0 ? ",\"shape\":[" : ",") || put_number(self, (double)array->shape[i])) {
            return spl_failure(self->ctx);
        }
    }
    if (put_text(self, "],\"base64\":\"") || (array->count > 0 && put_numbers(self, array, encoding))) {
        return spl_failure(self->ctx);
    }
    return put_text(self, "\"}");
}

/* An array without numbers still has lists, down to the first size that is 0. */
static spl_status put_hollow(printer *self, const size_t *shape) {
    if (spl_spend(self->ctx, WORK_PER_NUMBER) || put_text(self, "[")) {
        return spl_failure(self->ctx);
    }
    for (size_t i = 0; i < shape[0]; i++) {
        if ((i > 0 && put_text(self, ",")) || put_hollow(self, shape + 1)) {
            return spl_failure(self->ctx);
        }
    }
    return put_text(self, "]");
}

static spl_status put_array(printer *self, const api_array *array) {
    api_encoding encoding = array->encoding != API_AS_TEXT ? array->encoding : self->encoding;
    if (array->bulk && array->rank > 0 && encoding != API_AS_TEXT) {
        return put_packed(self, array, encoding);
    }
    if (array->count == 0) {
        return put_hollow(self, array->shape);
    }
    if (reserve(self, API_MAX_RANK)) {
        return spl_failure(self->ctx);
    }
    self->at = open_lists(self->at, array, 0);
    return put_numbers(self, array, API_AS_TEXT);
}

static spl_status put_value(printer *self, const api_value *value);

static spl_status put_members(printer *self, const api_value *value) {
    bool keyed = value->kind == API_OBJECT;
    if (put_text(self, keyed ? "{" : "[")) {
        return spl_failure(self->ctx);
    }
    for (const api_value *member = value->first; member; member = member->next) {
        if (spl_spend(self->ctx, WORK_PER_NUMBER) ||
            (keyed && (put_string(self, member->key) || put_text(self, ":"))) || put_value(self, member) ||
            (member->next && put_text(self, ","))) {
            return spl_failure(self->ctx);
        }
    }
    return put_text(self, keyed ? "}" : "]");
}

static spl_status put_value(printer *self, const api_value *value) {
    switch (value->kind) {
    case API_NULL:
        return put_text(self, "null");
    case API_BOOL:
        return put_text(self, value->boolean ? "true" : "false");
    case API_NUMBER:
        return put_number(self, value->number);
    case API_STRING:
        return put_string(self, value->string);
    case API_ARRAY:
        return put_array(self, &value->array);
    default:
        return put_members(self, value);
    }
}

spl_status api_print(spl_context *ctx, const api_value *value, api_encoding encoding, const api_bytes **parts,
                     size_t *part_count) {
    char *buffer = spl_allocate(ctx, FIRST_BUFFER, 1);
    if (!buffer) {
        return spl_failure(ctx);
    }
    printer self = {ctx,
                    encoding,
                    buffer,
                    buffer,
                    buffer + FIRST_BUFFER,
                    FIRST_BUFFER,
                    SPL_LIST_OF(api_bytes),
                    SPL_LIST_OF(stretch),
                    0};
    if (put_value(&self, value) || put_text(&self, "\n") || close_part(&self)) {
        return spl_failure(ctx);
    }
    size_t gaps = self.gaps.count;
    if (gaps > 0 &&
        spl_parallel_for(ctx, gaps, WORK_PER_NUMBER * (double)self.gap_numbers / (double)gaps, fill_gaps, &self)) {
        return spl_failure(ctx);
    }
    *parts = self.parts.items;
    *part_count = self.parts.count;
    return SPL_OK;
}
