#include "api/pointer.h"

#include <stdlib.h>
#include <string.h>

static bool names_key(const char *step, const char *end, const char *key) {
    for (; step < end; step++, key++) {
        char c = *step;
        if (c == '~' && step + 1 < end && (step[1] == '0' || step[1] == '1')) {
            c = *++step == '0' ? '~' : '/';
        }
        if (c != *key) {
            return false;
        }
    }
    return *key == '\0';
}

/* SIZE_MAX if the step is no index. */
static size_t index_of(const char *step, const char *end) {
    bool digits = end > step && step + strspn(step, "0123456789") == end;
    return digits ? strtoull(step, NULL, 10) : SIZE_MAX;
}

const char *api_follow_step(const api_value **value, const char *pointer, api_value *room) {
    const api_value *whole = *value;
    const char *step = pointer + 1, *end = step + strcspn(step, "/");
    size_t index = index_of(step, end);
    if (whole->kind == API_ARRAY && whole->array.named && whole->array.rank == 1) {
        index = end == step + 1 ? (size_t)api_coordinate_index(*step) : SIZE_MAX;
    }
    if (whole->kind == API_ARRAY && index < whole->array.shape[0]) {
        *room = api_array_item(whole, index);
        room->parent = NULL;
        *value = room;
        return end;
    }
    for (const api_value *member = api_first_member(whole); member; member = member->next) {
        if (member->key ? names_key(step, end, member->key) : member->index == index) {
            *value = member;
            return end;
        }
    }
    return NULL;
}

const api_value *api_follow(const api_value *value, const char *pointer, api_value *room) {
    while (pointer && *pointer) {
        pointer = api_follow_step(&value, pointer, room);
    }
    return pointer ? value : NULL;
}

void api_point_as_typed(spl_context *ctx, const api_value *request) {
    const api_value *value = request;
    api_value room;
    for (char *at = ctx->error.pointer; *at;) {
        if (value->kind == API_ARRAY && value->array.rank == 1 && strncmp(at, "/0/", 3) == 0) {
            memmove(at, at + 2, strlen(at + 2) + 1);
        }
        const char *rest = api_follow_step(&value, at, &room);
        if (!rest) {
            bool names_missing_field =
                value->kind == API_OBJECT && !strchr(at + 1, '/') && index_of(at + 1, at + strlen(at)) == SIZE_MAX;
            if (!names_missing_field) {
                *at = '\0';
            }
            return;
        }
        at += rest - at;
    }
}
