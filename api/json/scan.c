/* Checks a text against RFC 8259, and takes its leaves out. */
#include "api/json/scan.h"

#include "api/fields.h"
#include "api/json/bytes.h"
#include "api/json/json.h"
#include "api/json/lift.h"
#include "api/json/number.h"
#include "runtime/list.h"

enum {
    WORK_PER_VALUE = 200,
    LONG_LIST = 1 << 16, /* numbers */
    LONGEST_KEY = 64,    /* in a pointer */
    STRIDE = 1 << 20,    /* bytes between looks at the deadline */
};

typedef struct scanner {
    spl_context *ctx;
    api_bytes text;
    const char *at, *end;
    int max_nesting;
    double *room; /* for the numbers of the arrays still to come */
    spl_list skeleton;
    api_value **next_leaf;
} scanner;

static size_t stride_of(const char *at, const char *end) {
    return end - at < STRIDE ? (size_t)(end - at) : STRIDE;
}

static spl_status emit(scanner *self, const char *text, size_t length) {
    return spl_list_append(self->ctx, &self->skeleton, text, length);
}

static spl_status emit_leaf(scanner *self, api_value value) {
    api_value *leaf = spl_duplicate(self->ctx, &value, 1, sizeof value);
    if (!leaf) {
        return spl_failure(self->ctx);
    }
    *self->next_leaf = leaf;
    self->next_leaf = &leaf->next;
    return emit(self, "null", 4);
}

static bool comes(scanner *self, char c) {
    self->at = api_skip_space(self->at, self->end);
    return self->at < self->end && *self->at == c;
}

static spl_status unexpected(const scanner *self, const char *expected) {
    return api_unexpected(self->ctx, self->text, self->at, expected);
}

static spl_status pass(scanner *self, char c, const char *expected) {
    return comes(self, c) ? emit(self, self->at++, 1) : unexpected(self, expected);
}

/* ---- Strings */

/* The UTF-16 unit of an escape such as \u00e9, or -1. */
static long escaped_unit(const char *at, const char *end) {
    char digits[5] = {0};
    if (end - at < 6 || at[0] != '\\' || at[1] != 'u') {
        return -1;
    }
    memcpy(digits, at + 2, 4);
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? strtol(digits, NULL, 16) : -1;
}

static spl_status pass_escape(scanner *self) {
    const char *at = self->at;
    if (self->end - at > 1 && at[1] != '\0' && strchr("\"\\/bfnrt", at[1])) {
        self->at += 2;
        return SPL_OK;
    }
    long unit = escaped_unit(at, self->end);
    if (unit < 0) {
        return api_malformed(self->ctx, self->text, at, "this is no escape; write a backslash itself as \\\\");
    }
    if (unit == 0) {
        return api_malformed(self->ctx, self->text, at, "a string cannot hold \\u0000");
    }
    bool surrogate = (unit & 0xF800) == 0xD800;
    if (surrogate && (unit >= 0xDC00 || (escaped_unit(at + 6, self->end) & 0xFC00) != 0xDC00)) {
        return api_malformed(self->ctx, self->text, at, "this escape is half of a surrogate pair");
    }
    self->at += surrogate ? 12 : 6;
    return SPL_OK;
}

static const char *skip_plain(const char *at, const char *end) {
    for (; end - at >= (ptrdiff_t)sizeof(api_chars); at += sizeof(api_chars)) {
        api_chars chars = api_load_chars(at);
        if (api_any((chars < ' ') | (chars == '"') | (chars == '\\'))) {
            break;
        }
    }
    while (at < end && (int8_t)*at >= ' ' && *at != '"' && *at != '\\') {
        at++;
    }
    return at;
}

static spl_status pass_special(scanner *self) {
    if (*self->at == '\\') {
        return pass_escape(self);
    }
    if ((unsigned char)*self->at < ' ') {
        return api_malformed(self->ctx, self->text, self->at,
                             "a string holds a line break or another control character; is its closing \" missing?");
    }
    size_t length = api_utf8_length(self->at, self->end);
    self->at += length;
    return length > 0 ? SPL_OK : api_malformed(self->ctx, self->text, self->at, "this is not UTF-8; save the text so");
}

static spl_status emit_string(scanner *self, const char *start, const char *end) {
    char *string = SPL_NEW(self->ctx, char, (size_t)(end - start) + 1), *to = string;
    for (size_t size = 0; string && start < end; start += size) {
        size = stride_of(start, end);
        to = mempcpy(to, start, size);
        if (spl_spend(self->ctx, (double)size)) {
            return spl_failure(self->ctx);
        }
    }
    if (!string) {
        return spl_failure(self->ctx);
    }
    *to = '\0';
    return emit_leaf(self, (api_value){.kind = API_STRING, .string = string});
}

/* Keys and strings with escapes are left to cJSON. */
static spl_status scan_string(scanner *self, bool is_key) {
    const char *start = self->at++;
    bool for_cjson = is_key;
    while (self->at < self->end && *self->at != '"') {
        const char *from = self->at;
        for_cjson |= *from == '\\';
        self->at = skip_plain(from, from + stride_of(from, self->end));
        if ((self->at == from && pass_special(self)) || spl_spend(self->ctx, 8 * (double)(self->at - from))) {
            return spl_failure(self->ctx);
        }
    }
    if (self->at == self->end) {
        return api_malformed(self->ctx, self->text, start, "the text ends inside this string");
    }
    self->at++;
    return for_cjson ? emit(self, start, (size_t)(self->at - start)) : emit_string(self, start + 1, self->at - 1);
}

/* ---- Values */

static bool passes_word(scanner *self, const char *word) {
    size_t length = strlen(word);
    bool found = (size_t)(self->end - self->at) >= length && memcmp(self->at, word, length) == 0;
    self->at += found ? length : 0;
    return found;
}

static spl_status scan_scalar(scanner *self) {
    api_value leaf = {.kind = API_NUMBER};
    const char *after = api_parse_number(self->at, self->end, &leaf.number);
    if (after) {
        self->at = after;
    } else if (passes_word(self, "true")) {
        leaf = (api_value){.kind = API_BOOL, .boolean = true};
    } else if (passes_word(self, "false")) {
        leaf = (api_value){.kind = API_BOOL, .boolean = false};
    } else if (passes_word(self, "null")) {
        leaf.kind = API_NULL;
    } else {
        return unexpected(self, "a value");
    }
    return emit_leaf(self, leaf);
}

static spl_status scan_value(scanner *self, int depth);

/* A fault that is no matter of syntax gets its pointer on the way out. */
static spl_status blame(spl_context *ctx, const char *step) {
    if (ctx->error.status == SPL_INVALID && strcmp(ctx->error.code, "malformed_json") != 0) {
        spl_prefix_error(ctx, step);
    }
    return spl_failure(ctx);
}

static spl_status scan_member(scanner *self, int depth) {
    if (!comes(self, '"')) {
        return unexpected(self, "a key in double quotes");
    }
    const char *key = self->at + 1;
    if (scan_string(self, true)) {
        return spl_failure(self->ctx);
    }
    int length = self->at - key > LONGEST_KEY ? LONGEST_KEY : (int)(self->at - key - 1);
    if (pass(self, ':', "':'") || scan_value(self, depth)) {
        return blame(self->ctx, SPL_TEXT("/%.*s", length, key));
    }
    return SPL_OK;
}

static spl_status scan_members(scanner *self, char closing, int depth) {
    if (depth > self->max_nesting) {
        return api_malformed(self->ctx, self->text, self->at,
                             SPL_TEXT("lists and objects are nested more than %d deep", self->max_nesting));
    }
    if (emit(self, self->at++, 1)) {
        return spl_failure(self->ctx);
    }
    for (size_t index = 0; !comes(self, closing); index++) {
        if ((index > 0 && pass(self, ',', closing == '}' ? "',' or '}'" : "',' or ']'")) ||
            (closing == '}' && scan_member(self, depth))) {
            return spl_failure(self->ctx);
        }
        if (closing == ']' && scan_value(self, depth)) {
            return blame(self->ctx, SPL_TEXT("/%zu", index));
        }
    }
    return emit(self, self->at++, 1);
}

/* One null in a long list of numbers would make a node of each, only for the list to be refused. */
static spl_status refuse_if_spoilt(scanner *self, int depth) {
    scanner ahead = *self;
    size_t count = 0;
    for (ahead.at++;; ahead.at++, count++) {
        double number = 0;
        const char *after = api_parse_number(api_skip_space(ahead.at, ahead.end), ahead.end, &number);
        if (!after) {
            break;
        }
        ahead.at = after;
        if (!comes(&ahead, ',')) {
            return count < LONG_LIST || comes(&ahead, ']') ? SPL_OK : unexpected(&ahead, "',' or ']'");
        }
        if (spl_spend(self->ctx, WORK_PER_VALUE)) {
            return spl_failure(self->ctx);
        }
    }
    if (count < LONG_LIST || comes(&ahead, '{') || comes(&ahead, '[')) {
        return SPL_OK;
    }
    api_value *item = NULL;
    ahead.next_leaf = &item;
    if (scan_value(&ahead, depth + 1)) {
        return spl_failure(self->ctx);
    }
    api_refuse_type(self->ctx, item ? item : &(api_value){.kind = API_STRING, .string = "…"}, "a number");
    return blame(self->ctx, SPL_TEXT("/%zu", count));
}

static spl_status scan_array(scanner *self, int depth) {
    api_value leaf = {.kind = API_ARRAY};
    api_bytes rest = {self->at, (size_t)(self->end - self->at)};
    const char *after = NULL;
    if (api_lift_array(self->ctx, rest, self->max_nesting - depth, self->room, &leaf.array, &after) ||
        (!after && depth + 2 <= self->max_nesting &&
         api_lift_points(self->ctx, rest, self->room, &leaf.array, &after))) {
        return spl_failure(self->ctx);
    }
    if (!after) {
        return refuse_if_spoilt(self, depth) ? spl_failure(self->ctx) : scan_members(self, ']', depth + 1);
    }
    self->at = after;
    self->room += leaf.array.count;
    return emit_leaf(self, leaf);
}

static spl_status scan_value(scanner *self, int depth) {
    if (spl_spend(self->ctx, WORK_PER_VALUE)) {
        return spl_failure(self->ctx);
    }
    if (comes(self, '[')) {
        return scan_array(self, depth);
    }
    if (comes(self, '{')) {
        return scan_members(self, '}', depth + 1);
    }
    return comes(self, '"') ? scan_string(self, false) : scan_scalar(self);
}

spl_status api_scan(spl_context *ctx, api_bytes text, int max_nesting, api_skeleton *out) {
    scanner self = {ctx, text, text.data, text.data + text.size, max_nesting, NULL, SPL_LIST_OF(char), &out->leaves};
    out->leaves = NULL;
    size_t commas = 0;
    for (const char *at = self.at; at < self.end; at += stride_of(at, self.end)) {
        commas += api_count_commas(at, at + stride_of(at, self.end));
        if (spl_spend(ctx, (double)stride_of(at, self.end))) {
            return spl_failure(ctx);
        }
    }
    self.room = SPL_NEW(ctx, double, commas + 1);
    if (!self.room || scan_value(&self, 0)) {
        return spl_failure(ctx);
    }
    self.at = api_skip_space(self.at, self.end);
    if (self.at < self.end) {
        return unexpected(&self, "the end of the text");
    }
    out->text = (api_bytes){self.skeleton.items, self.skeleton.count};
    return SPL_OK;
}
