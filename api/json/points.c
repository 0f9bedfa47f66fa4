/* Lists of {"x": …, "y": …} points, which would cost some hundreds of bytes each as nodes. */
#include "api/json/bytes.h"
#include "api/json/lift.h"
#include "api/json/number.h"

enum {
    FEWEST_POINTS = 16,
    WORK_PER_POINT = 300,
};

static bool passes(const char **at, const char *end, char c) {
    *at = api_skip_space(*at, end);
    bool found = *at < end && **at == c;
    *at += found;
    return found;
}

/* Returns which coordinate the key names, or -1. */
static int read_coordinate(const char **at, const char *end, double *value) {
    if (!passes(at, end, '"') || end - *at < 2 || (*at)[1] != '"') {
        return -1;
    }
    int index = api_coordinate_index(**at);
    *at += 2;
    if (!passes(at, end, ':')) {
        return -1;
    }
    *at = api_parse_number(api_skip_space(*at, end), end, value);
    return *at && !isinf(*value) ? index : -1;
}

/* Returns the number of coordinates, or 0 if this is no such point. */
static size_t read_point(const char **at, const char *end, double *out) {
    double point[4] = {0}, value = 0;
    unsigned seen = 0;
    size_t count = 0;
    for (char before = '{'; passes(at, end, before); before = ',', count++) {
        int index = read_coordinate(at, end, &value);
        if (index < 0 || seen >> index & 1) {
            return 0;
        }
        point[index] = value;
        seen |= 1U << index;
    }
    if (count < 2 || seen != (1U << count) - 1 || !passes(at, end, '}')) {
        return 0;
    }
    memcpy(out, point, count * sizeof *out);
    return count;
}

spl_status api_lift_points(spl_context *ctx, api_bytes text, double *room, api_array *out, const char **after) {
    const char *at = text.data, *end = text.data + text.size;
    size_t count = 0, width = 0;
    *after = NULL;
    for (char before = '['; passes(&at, end, before); before = ',', count++) {
        size_t found = read_point(&at, end, room + count * width);
        if (found == 0 || (count > 0 && found != width)) {
            return SPL_OK;
        }
        width = found;
        if (spl_spend(ctx, WORK_PER_POINT)) {
            return spl_failure(ctx);
        }
    }
    if (count < FEWEST_POINTS || !passes(&at, end, ']')) {
        return SPL_OK;
    }
    *out = (api_array){.rank = 2, .named = true, .count = count * width, .values = room};
    out->shape = spl_duplicate(ctx, (size_t[]){count, width}, 2, sizeof(size_t));
    *after = at;
    return out->shape ? SPL_OK : spl_failure(ctx);
}
