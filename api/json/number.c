/* Lays out a number's shortest digits as people write them: 1500, 1.5, 0.0015, 1.5e-9. */
#include "api/json/number.h"

#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "digits are put in order inside words");

enum {
    MOST_DIGITS = 17,
    MOST_WHOLE_DIGITS = 16, /* more would look like an exact integer, and some clients read it as one */
    MOST_LEADING_ZEROS = 4,
};

static int digit_count(uint64_t digits) {
    static const uint64_t powers[] = {1,   1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,
                                      1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17};
    int guess = (64 - __builtin_clzll(digits)) * 1233 >> 12; /* 1233 / 4096 is log10(2) */
    return guess + (digits >= powers[guess]);
}

/* Eight characters, by dividing all the lanes of a word at once: by 10000, by 100, by 10. */
static uint64_t eight_digits(uint64_t value) {
    uint64_t fours = value / 10000 | value % 10000 << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8 | 0x3030303030303030;
}

static char *print_word(char *out, uint64_t value, int count) {
    uint64_t word = eight_digits(value) >> 8 * (8 - count);
    memcpy(out, &word, sizeof word);
    return out + count;
}

/* The value has at most `count` digits, and gets leading zeros. */
static inline char *print_digits(char *out, uint64_t value, int count) {
    if (count <= 8) {
        return print_word(out, value, count);
    }
    uint64_t high = value / 100000000;
    *out = (char)('0' + high / 100000000);
    out += count == MOST_DIGITS;
    out = print_word(out, high % 100000000, count == MOST_DIGITS ? 8 : count - 8);
    return print_word(out, value % 100000000, 8);
}

/* With a point after the first `whole` digits, unless those are all. */
static inline char *print_with_point(char *out, uint64_t digits, int count, int whole) {
    print_digits(out + 1, digits, count);
    for (int i = 0; i < whole; i++) {
        char digit = out[i + 1];
        out[i + 1] = '.';
        out[i] = digit;
    }
    return out + count + (whole < count);
}

static char *print_exponent(char *out, int exponent) {
    *out++ = 'e';
    *out = '-';
    uint64_t size = (uint64_t)abs(exponent);
    return print_word(out + (exponent < 0), size, digit_count(size));
}

char *api_print_number(char *out, double value) {
    bool negative = signbit(value);
    *out = '-';
    out += negative;
    if (value == 0) {
        memcpy(out, "0.0", 4);
        return out + (negative ? 3 : 1); /* clients that read -0 as an integer would lose its sign */
    }
    api_decimal decimal = api_shortest_decimal(fabs(value));
    int count = digit_count(decimal.digits), whole = count + decimal.exponent;
    if (whole > MOST_WHOLE_DIGITS || whole < -MOST_LEADING_ZEROS) {
        return print_exponent(print_with_point(out, decimal.digits, count, 1), whole - 1);
    }
    if (whole <= 0) {
        memcpy(out, "0.00000", 8);
        return print_digits(out + 2 - whole, decimal.digits, count);
    }
    if (whole < count) {
        return print_with_point(out, decimal.digits, count, whole);
    }
    memset(print_digits(out, decimal.digits, count), '0', MOST_WHOLE_DIGITS);
    return out + whole;
}
