/* Saying where a text is not JSON, and which habit from elsewhere is the likely cause. */
#include "api/json/bytes.h"
#include "api/json/json.h"
#include "api/json/number.h"
#include "api/json/scan.h"

#include <ctype.h>
#include <strings.h>

enum {
    LONGEST_QUOTED = 24,
    SUSPECTED_BYTES = 1 << 20, /* longer texts are not typed */
};

#define COMMENT "JSON has no comments; remove this one"
#define CURLY_QUOTES "curly quotes, as word processors make them, must be straight ones: \""
#define NOT_FINITE "JSON has no NaN or Infinity; every number must be finite"
#define LITERALS "JSON spells them true, false and null"
#define DECIMAL_COMMA "this looks like a decimal comma; write 0.5, not 0,5"

/* By the text at the fault, in either case. */
static const struct {
    const char *start, *cause;
} slips[] = {
    {"//", COMMENT},
    {"/*", COMMENT},
    {"#", COMMENT},
    {"'", "single quotes must be double ones; Windows' cmd.exe needs the request in a file: curl -d @file"},
    {"```", "this is a Markdown code fence; send only the JSON inside it"},
    {"`", "backticks must be double quotes"},
    {"\\\"", "the quotes are escaped once too often"},
    {"“", CURLY_QUOTES},
    {"”", CURLY_QUOTES},
    {"„", CURLY_QUOTES},
    {"‘", CURLY_QUOTES},
    {"’", CURLY_QUOTES},
    {"\x93", CURLY_QUOTES}, /* in Windows-1252 */
    {"−", "a typographic minus sign must be a plain one: -"},
    {"–", "a dash must be a plain minus sign: -"},
    {"\xC2\xA0", "a no-break space must be a plain one"},
    {"\xE2\x80\xAF", "a no-break space must be a plain one"},
    {"\xE2\x80\x8B", "an invisible zero-width space is in the way"},
    {"\xEF\xBB\xBF", "an invisible byte-order mark is in the way"},
    {";", "items are separated by commas, not semicolons, and decimals by a point, not a comma"},
    {"(", "lists go in square brackets"},
    {"...", "the text was shortened with '...'; print all of the array"},
    {"…", "the text was shortened with '…'; print all of the array"},
};

/* Where a value should be, and then only as a whole word. */
static const struct {
    const char *word, *cause;
} words[] = {
    {"nan", NOT_FINITE},      {"-nan", NOT_FINITE},      {"inf", NOT_FINITE},     {"-inf", NOT_FINITE},
    {"infinity", NOT_FINITE}, {"-infinity", NOT_FINITE}, {"true", LITERALS},      {"false", LITERALS},
    {"null", LITERALS},       {"none", LITERALS},        {"undefined", LITERALS},
};

typedef struct fault {
    const char *start, *at, *end;
    const char *before; /* the last character before it that is no space, or "" */
    size_t word;        /* the length of the word or number there */
} fault;

/* Lines end with LF, CR LF or CR, and columns count characters. */
static spl_text place_of(api_bytes text, const char *at) {
    size_t line = 1, column = 1;
    for (const char *c = text.data; c < at; c++) {
        bool ends_line = *c == '\n' || (*c == '\r' && (c + 1 == text.data + text.size || c[1] != '\n'));
        line += ends_line;
        column = ends_line ? 1 : column + ((*c & 0xC0) != 0x80);
    }
    return spl_format("line %zu, column %zu", line, column);
}

spl_status api_malformed(spl_context *ctx, api_bytes text, const char *at, const char *cause) {
    return SPL_REFUSE(ctx, "malformed_json", "", "%s: %s", place_of(text, at).text, cause);
}

static bool in_word(char c) {
    return isalnum((unsigned char)c) || c == '_' || c == '-' || c == '+' || c == '.';
}

static fault fault_at(api_bytes text, const char *at) {
    fault self = {text.data, at, text.data + text.size, at, 0};
    while (self.before > self.start && api_is_space(self.before[-1])) {
        self.before--;
    }
    self.before = self.before > self.start ? self.before - 1 : "";
    while (at + self.word < self.end && self.word < LONGEST_QUOTED && in_word(at[self.word])) {
        self.word++;
    }
    return self;
}

static bool starts_with(const fault *self, const char *start) {
    size_t length = strlen(start);
    return (size_t)(self->end - self->at) >= length && strncasecmp(self->at, start, length) == 0;
}

static bool follows_digit_and_comma(const char *start, const char *at) {
    return at - start >= 2 && at[-1] == ',' && api_is_digit(at[-2]);
}

static const char *value_slip(const fault *self) {
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (self->word == strlen(words[i].word) && starts_with(self, words[i].word)) {
            return words[i].cause;
        }
    }
    if (self->at == self->start && *self->at == '@') {
        return "this is the name of a file, not its text; with curl, use --data-binary @file";
    }
    if (*self->at == '+') {
        return "a number cannot start with +";
    }
    const char *digits = self->at + (*self->at == '-');
    if (self->end - digits >= 2 && digits[0] == '0' && api_is_digit(digits[1])) {
        return "a number cannot have leading zeros";
    }
    bool numeric = digits < self->end && (api_is_digit(*digits) || *digits == '.');
    return numeric ? "a decimal point needs a digit on each side, as in 0.5 and 1.0" : NULL;
}

static const char *likely_cause(const fault *self, const char *expected) {
    for (size_t i = 0; i < sizeof slips / sizeof *slips; i++) {
        if (starts_with(self, slips[i].start)) {
            return slips[i].cause;
        }
    }
    char c = *self->at;
    if (api_is_digit(c) && follows_digit_and_comma(self->start, self->at) &&
        (strstr(expected, "key") || (c == '0' && self->word > 1 && api_is_digit(self->at[1])))) {
        return DECIMAL_COMMA;
    }
    if (strstr(expected, "value")) {
        return value_slip(self);
    }
    if (strstr(expected, "key")) {
        return isalpha((unsigned char)c) ? "a key needs double quotes; has a shell removed them?" : NULL;
    }
    if (strstr(expected, "end")) {
        return c == '{' ? "a second document follows the first; send one request at a time, or a pipeline" : NULL;
    }
    bool starts_value = c == '"' || c == '[' || c == '{' || c == '-' || api_is_digit(c);
    return starts_value && strchr(expected, ',') ? "a comma is missing before this" : NULL;
}

static spl_text found_at(const fault *self) {
    size_t length = self->word > 0 ? self->word : api_utf8_length(self->at, self->end);
    if (length == 0 || (unsigned char)*self->at < ' ') {
        return spl_format("the byte 0x%02X", (unsigned char)*self->at);
    }
    return spl_format("'%.*s'", (int)length, self->at);
}

spl_status api_unexpected(spl_context *ctx, api_bytes text, const char *at, const char *expected) {
    fault self = fault_at(text, at);
    if (at == self.end) {
        return api_malformed(ctx, text, at,
                             *self.before ? SPL_TEXT("the text ends where %s should follow", expected)
                                          : "the body is empty; it should be a JSON object");
    }
    if (*self.before == ',' && (*at == ']' || *at == '}')) {
        return api_malformed(ctx, text, self.before, "JSON allows no trailing comma; remove this one");
    }
    const char *cause = likely_cause(&self, expected);
    return api_malformed(ctx, text, at,
                         cause ? cause : SPL_TEXT("expected %s, not %s", expected, found_at(&self).text));
}

/* A comma between digits, in a text that has no decimal point and puts a space after its other commas. */
static const char *first_decimal_comma(api_bytes text) {
    const char *end = text.data + text.size, *first = NULL;
    bool spaced = false, in_fraction = false;
    for (const char *at = text.data + 1; at + 1 < end; at++) {
        bool between_digits = api_is_digit(at[-1]) && api_is_digit(at[1]);
        if (between_digits && (*at == '.' || (*at == ',' && in_fraction))) {
            return NULL;
        }
        if (*at == ',') {
            first = !first && between_digits ? at : first;
            spaced |= api_is_space(at[1]);
        }
        in_fraction = *at == ',' ? between_digits : in_fraction && api_is_digit(*at);
    }
    return spaced ? first : NULL;
}

void api_suspect_decimal_commas(spl_context *ctx, api_bytes text) {
    const char *comma = text.size <= SUSPECTED_BYTES ? first_decimal_comma(text) : NULL;
    if (comma) {
        spl_record_error(ctx, ctx->error.status, ctx->error.code, ctx->error.pointer,
                         "%s (if the comma at %s is a decimal comma, write a point)", ctx->error.detail,
                         place_of(text, comma).text);
    }
}
