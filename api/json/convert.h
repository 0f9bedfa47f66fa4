/* Between doubles and decimals, by libraries that C lacks. */
#ifndef API_JSON_CONVERT_H
#define API_JSON_CONVERT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reads the nearest double and returns the end of its text. It leaves `out` alone if the number is out of range. */
const char *api_from_chars(const char *text, const char *end, double *out);

typedef struct api_decimal {
    uint64_t digits;
    int exponent;
} api_decimal;

/* The fewest digits that read back as this finite, positive value, which is digits · 10^exponent. */
api_decimal api_shortest_decimal(double value);

#ifdef __cplusplus
}
#endif

#endif
