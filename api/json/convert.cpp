#include "api/json/convert.h"

#include <charconv>
#include <dragonbox/dragonbox.h>

const char *api_from_chars(const char *text, const char *end, double *out) {
    return std::from_chars(text, end, *out).ptr;
}

api_decimal api_shortest_decimal(double value) {
    auto decimal = jkj::dragonbox::to_decimal(value, jkj::dragonbox::policy::sign::ignore);
    return {decimal.significand, decimal.exponent};
}
