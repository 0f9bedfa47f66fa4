/* Changes that keep a request JSON, so that most inputs get past the parser and into the mathematics. */
#include "api/json/bytes.h"
#include "tests/fuzz/fuzz.h"

#include <ctype.h>
#include <math.h>

enum {
    MOST_BYTES = 1 << 13,
    MOST_SPANS = MOST_BYTES,
    MOST_DEPTH = 64,
};

/* A value's place in the text. `item` is where its key starts, if it has one. */
typedef struct span {
    size_t item, begin, end;
} span;

typedef struct document {
    char text[MOST_BYTES + 1];
    size_t size, span_count;
    span spans[MOST_SPANS]; /* outer values first */
    unsigned random;
} document;

static size_t pick(document *self, size_t count) {
    return count > 1 ? (size_t)rand_r(&self->random) % count : 0;
}

/* ---- Finding the values. Any text is taken, and JSON is understood. */

static size_t pass_token(const document *self, size_t at) {
    const char *text = self->text;
    size_t length = text[at] == '"' ? strcspn(text + at + 1, "\"") + 2 : strcspn(text + at, ",:[]{} \t\r\n");
    return at + length < self->size ? at + length : self->size;
}

static size_t pass_space(const document *self, size_t at) {
    return (size_t)(api_skip_space(self->text + at, self->text + self->size) - self->text);
}

static size_t scan_item(document *self, size_t at, int depth) {
    if (self->span_count == MOST_SPANS || depth == MOST_DEPTH) {
        return self->size;
    }
    span *found = &self->spans[self->span_count++];
    found->item = at = pass_space(self, at);
    size_t colon = pass_space(self, pass_token(self, at));
    found->begin = at = self->text[colon] == ':' ? pass_space(self, colon + 1) : at;
    if (self->text[at] != '[' && self->text[at] != '{') {
        return found->end = pass_token(self, at);
    }
    do {
        at = pass_space(self, scan_item(self, at + 1, depth + 1));
    } while (self->text[at] == ',');
    return found->end = at + (at < self->size);
}

static void scan(document *self) {
    self->text[self->size] = '\0';
    self->span_count = 0;
    scan_item(self, strcspn(self->text, "\n"), 0);
}

static void load(document *self, const uint8_t *data, size_t size, unsigned seed) {
    self->size = size < MOST_BYTES ? size : MOST_BYTES;
    self->random = seed;
    memcpy(self->text, data, self->size);
    scan(self);
}

static size_t store(const document *self, uint8_t *out, size_t room) {
    size_t size = self->size < room ? self->size : room;
    memcpy(out, self->text, size);
    return size;
}

static bool is_number(const document *self, span value) {
    return self->text[value.begin] == '-' || isdigit((unsigned char)self->text[value.begin]);
}

static bool is_member(const document *self, span value) {
    (void)self;
    return value.item != value.begin;
}

/* One of the kind, unless it is rare. */
static span pick_span(document *self, bool (*is_wanted)(const document *, span)) {
    span value = self->spans[pick(self, self->span_count)];
    for (int tries = 0; tries < 50 && is_wanted && !is_wanted(self, value); tries++) {
        value = self->spans[pick(self, self->span_count)];
    }
    return value;
}

/* ---- Changing them. Spans before a change stay true. */

static void splice(document *self, size_t begin, size_t end, const char *text, size_t length) {
    char copy[MOST_BYTES];
    if (self->size - (end - begin) + length <= MOST_BYTES) {
        memcpy(copy, text, length);
        memmove(self->text + begin + length, self->text + end, self->size - end + 1);
        memcpy(self->text + begin, copy, length);
        self->size += length - (end - begin);
    }
}

static void set_text(document *self, span value, const char *text) {
    splice(self, value.begin, value.end, text, strlen(text));
}

static double number_at(const document *self, span value) {
    return strtod(self->text + value.begin, NULL);
}

static void set_number(document *self, span value, double number) {
    set_text(self, value, SPL_NUMBER(isfinite(number) ? number : 1.7e308));
}

static double notable_number(document *self) {
    static const double notable[] = {0,     1,      2,      3,      -1,     0.5,    17,      256,
                                     513,   65536,  0x1p31, 0x1p32, 0x1p53, 0x1p64, 1e-6,    1e6,
                                     1e-13, 1e-160, 1e160,  1e-300, 1e300,  5e-324, 1.7e308, -1.7e308};
    return notable[pick(self, sizeof notable / sizeof *notable)];
}

static void change_number(document *self) {
    span value = pick_span(self, is_number);
    double old = number_at(self, value), other = number_at(self, pick_span(self, is_number));
    double choices[] = {old + 1,
                        old - 1,
                        -old,
                        other,
                        (old + other) / 2,
                        nextafter(other, old),
                        old + 1e-12,
                        (double)pick(self, 1000) / 1000,
                        notable_number(self),
                        notable_number(self)};
    set_number(self, value, choices[pick(self, sizeof choices / sizeof *choices)]);
}

/* Scales, shifts or collapses all numbers of a field, which keeps knots in order. */
static void transform_field(document *self) {
    span field = pick_span(self, is_member);
    double scale = pick(self, 3) ? notable_number(self) : 1, shift = pick(self, 3) ? 0 : notable_number(self);
    for (size_t i = self->span_count; i-- > 0;) {
        span value = self->spans[i];
        if (value.begin >= field.begin && value.end <= field.end && is_number(self, value)) {
            set_number(self, value, number_at(self, value) * scale + shift);
        }
    }
}

static void drop_item(document *self) {
    span value = pick_span(self, pick(self, 2) ? is_member : NULL);
    bool has_next = self->text[value.end] == ',', has_previous = value.item > 0 && self->text[value.item - 1] == ',';
    splice(self, value.item - (!has_next && has_previous), value.end + has_next, "", 0);
}

static void repeat_item(document *self) {
    span value = pick_span(self, NULL);
    splice(self, value.end, value.end, self->text + value.item, value.end - value.item);
    splice(self, value.end, value.end, ",", 1);
}

static void copy_value(document *self) {
    span target = pick_span(self, NULL), source = pick_span(self, NULL);
    splice(self, target.begin, target.end, self->text + source.begin, source.end - source.begin);
}

static void change_type(document *self) {
    static const char *const values[] = {"null", "true", "false", "[]", "[[]]", "{}", "\"\"", "[0]", "[1,1]"};
    set_text(self, pick_span(self, is_member), values[pick(self, sizeof values / sizeof *values)]);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    static void (*const changes[])(document *) = {change_number,   change_number,   change_number, change_number,
                                                  transform_field, transform_field, drop_item,     repeat_item,
                                                  copy_value,      change_type};
    static document self;
    load(&self, data, size, seed);
    if (pick(&self, 8) == 0) {
        return LLVMFuzzerMutate(data, size, room);
    }
    changes[pick(&self, sizeof changes / sizeof *changes)](&self);
    return store(&self, data, room);
}

/* ---- Taking a field from another request */

static bool has_key(const document *self, span member, const char *key) {
    return strncmp(self->text + member.item, key, strcspn(key, ":") + 1) == 0;
}

static bool holds_spline(const document *self, span member) {
    return has_key(self, member, "\"spline\":") || has_key(self, member, "\"a\":") || has_key(self, member, "\"b\":") ||
           has_key(self, member, "\"outer\":") || has_key(self, member, "\"inner\":");
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second, size_t second_size,
                                 uint8_t *out, size_t room, unsigned seed) {
    static document self, donor;
    load(&self, first, first_size, seed);
    load(&donor, second, second_size, seed + 1);
    span gift = pick_span(&donor, pick(&donor, 2) ? holds_spline : is_member), place = pick_span(&self, holds_spline);
    bool replaces = holds_spline(&donor, gift);
    for (size_t i = 0; i < self.span_count && !replaces; i++) {
        place = self.spans[i];
        replaces = is_member(&self, place) && has_key(&self, place, donor.text + gift.item);
    }
    if (replaces) {
        splice(&self, place.begin, place.end, donor.text + gift.begin, gift.end - gift.begin);
    } else {
        place = pick_span(&self, is_member);
        splice(&self, place.item, place.item, ",", 1);
        splice(&self, place.item, place.item, donor.text + gift.item, gift.end - gift.item);
    }
    return store(&self, out, room);
}
