/* Base64, as in RFC 4648. */
#ifndef API_JSON_BASE64_H
#define API_JSON_BASE64_H

#include <stdbool.h>
#include <stddef.h>

static inline size_t api_base64_length(size_t size) {
    return (size + 2) / 3 * 4;
}

/* With padding. Returns the end of the text. */
char *api_base64_encode(char *out, const void *bytes, size_t size);

/* Reads text without padding into length · 3 / 4 bytes. False if a character is not in the alphabet. */
bool api_base64_decode(void *out, const char *text, size_t length);

#endif
