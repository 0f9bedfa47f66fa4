/* Sixteen characters at a time, which every processor can do. */
#ifndef API_JSON_BYTES_H
#define API_JSON_BYTES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef int8_t api_chars __attribute__((vector_size(16))); /* those beyond ASCII are negative */
typedef uint64_t api_words __attribute__((vector_size(16)));

static inline api_chars api_load_chars(const char *from) {
    api_chars chars;
    memcpy(&chars, from, sizeof chars);
    return chars;
}

static inline bool api_any(api_chars mask) {
    return (((api_words)mask)[0] | ((api_words)mask)[1]) != 0;
}

static inline bool api_is_space(char c) {
    return (unsigned char)c <= ' ' && (c == ' ' || c == '\n' || c == '\r' || c == '\t');
}

static inline const char *api_skip_space(const char *at, const char *end) {
    while (at < end && api_is_space(*at)) {
        at++;
    }
    return at;
}

#endif
