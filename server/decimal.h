/* Numbers for headers and log lines. printf would be a tenth of a small request's cost. */
#ifndef SERVER_DECIMAL_H
#define SERVER_DECIMAL_H

#include <stdint.h>

enum {
    DECIMAL_ROOM = 24,
};

/* Both write at most DECIMAL_ROOM characters, without a NUL, and return their end. */
static inline char *put_decimal(char *out, uint64_t value, int least_digits) {
    int digits = 1;
    for (uint64_t rest = value / 10; rest > 0 || digits < least_digits; rest /= 10) {
        digits++;
    }
    for (int i = digits - 1; i >= 0; i--, value /= 10) {
        out[i] = (char)('0' + value % 10);
    }
    return out + digits;
}

static inline char *put_milliseconds(char *out, double seconds) {
    uint64_t microseconds = seconds > 0 ? (uint64_t)(seconds * 2e6 + 1) / 2 : 0;
    out = put_decimal(out, microseconds / 1000, 1);
    *out++ = '.';
    return put_decimal(out, microseconds % 1000, 3);
}

#endif
