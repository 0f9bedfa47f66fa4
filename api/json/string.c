/* Strings that are valid JSON and UTF-8, whatever bytes they are made from. */
#include "api/json/json.h"

#include <stdio.h>
#include <string.h>

size_t api_utf8_length(const char *text, const char *end) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000}; /* anything less has a shorter form */
    unsigned char lead = (unsigned char)*text;
    if (lead < 0x80) {
        return 1;
    }
    size_t length = (size_t)(lead >= 0xC0) * (2 + (lead >= 0xE0) + (lead >= 0xF0));
    if (length == 0 || lead >= 0xF8 || (size_t)(end - text) < length) {
        return 0;
    }
    uint32_t character = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80) {
            return 0;
        }
        character = character << 6 | (text[i] & 0x3F);
    }
    bool surrogate = character >= 0xD800 && character <= 0xDFFF;
    return character >= least[length] && character <= 0x10FFFF && !surrogate ? length : 0;
}

char *api_print_string(char *out, const char *end, const char *string) {
    const char *string_end = string + strlen(string);
    *out++ = '"';
    while (string < string_end && end - out > (ptrdiff_t)sizeof "\\u0000") {
        unsigned char c = (unsigned char)*string;
        size_t length = api_utf8_length(string, string_end);
        if (length == 0 || c < ' ') {
            out += snprintf(out, sizeof "\\u0000", "\\u%04x", length == 0 ? 0xFFFD : c);
            string++;
            continue;
        }
        if (c == '"' || c == '\\') {
            *out++ = '\\';
        }
        while (length-- > 0) {
            *out++ = *string++;
        }
    }
    *out++ = '"';
    return out;
}
