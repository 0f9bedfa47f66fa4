/* Numbers as JSON spells them. Every finite double survives writing and reading bit for bit. */
#ifndef API_JSON_NUMBER_H
#define API_JSON_NUMBER_H

#include "api/json/convert.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

enum {
    API_NUMBER_LENGTH = 24, /* the longest that is written */
    API_NUMBER_ROOM = 48,   /* what writing one may overwrite */
};

static inline bool api_is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Returns the end of the number, or NULL if none starts here. One that is too large gives an infinity. */
static inline const char *api_parse_number(const char *text, const char *end, double *out) {
    static const double signs[] = {1, -1}; /* a branch would be mispredicted half the time */
    if (text == end) {
        return NULL;
    }
    bool negative = *text == '-';

    /* from_chars would also take nan, inf, .5, 01 and 1. */
    const char *whole = text + negative, *at = whole;
    while (at < end && api_is_digit(*at)) {
        at++;
    }
    if (at == whole || (at > whole + 1 && *whole == '0') ||
        (at < end && *at == '.' && (at + 1 == end || !api_is_digit(at[1])))) {
        return NULL;
    }
    double size = INFINITY;
    at = api_from_chars(whole, end, &size);
    if (size == INFINITY && at < end) {
        size = strtod(whole, NULL); /* it tells too small from too large, and stops at the same place */
    }
    *out = signs[negative] * size;
    return at;
}

/* Writes a finite number and returns its end. */
char *api_print_number(char *out, double value);

#endif
