/* Objects and single values. */
#include "api/fields.h"

#include "api/words.h"

#include <math.h>
#include <string.h>

#define COMMON_KEYS "encoding timeout_ms"

/* What to do about a string where a number belongs. */
static const char *advice_on(const char *string) {
    bool numeric = strpbrk(string, "0123456789") && string[strspn(string, "0123456789+-.,eE ")] == '\0';
    if (numeric) {
        return strchr(string, ',') ? "; write numbers without quotes, and with a decimal point, not a decimal comma"
                                   : "; write numbers without quotes";
    }
    if (strcmp(string, "true") == 0 || strcmp(string, "false") == 0) {
        return "; write true and false without quotes";
    }
    if (*string == '{' || *string == '[') {
        return "; this JSON was turned into a string once too often";
    }
    bool flattened = *string == '@' || strncmp(string, "System.", 7) == 0;
    return flattened ? "; give PowerShell's ConvertTo-Json a larger -Depth" : "";
}

spl_status api_refuse_type(spl_context *ctx, const api_value *value, const char *wanted) {
    const char *advice = value->kind == API_STRING ? advice_on(value->string) : "";
    if (value->kind == API_NULL && strstr(wanted, "number")) {
        advice = "; JSON.stringify writes null for NaN and Infinity";
    }
    return API_REFUSE(ctx, "wrong_type", value, "expected %s, not %s%s", wanted, api_describe(value).text, advice);
}

static bool has_word(const api_value *object, api_bytes word) {
    for (const api_value *member = object->first; member; member = member->next) {
        if (api_word_is(word, member->key)) {
            return member->kind != API_NULL;
        }
    }
    return false;
}

spl_status api_require_keys(spl_context *ctx, const api_value *object, const char *required) {
    if (object->kind != API_OBJECT) {
        return api_refuse_type(ctx, object, "an object");
    }
    api_bytes key;
    while (api_next_word(&required, &key)) {
        if (!has_word(object, key)) {
            return SPL_REFUSE(ctx, "missing_field",
                              SPL_TEXT("%s/%.*s", api_pointer(object).text, (int)key.size, key.data),
                              "the field \"%.*s\" is missing", (int)key.size, key.data);
        }
    }
    return SPL_OK;
}

static spl_status refuse_unknown(spl_context *ctx, const api_value *member, const char *const lists[3]) {
    spl_text known = {{0}};
    for (int i = 0; i < 3; i++) {
        known = spl_format("%s%s%s", known.text, *known.text && *lists[i] ? " " : "", lists[i]);
    }
    return API_REFUSE(ctx, "unknown_field", member, "unknown field \"%.64s\"; the nearest known one is \"%s\" (of %s)",
                      member->key, api_nearest_word(known.text, member->key).text,
                      api_list_words(known.text, "and").text);
}

spl_status api_check_keys(spl_context *ctx, const api_value *object, const char *required, const char *optional) {
    if (!object) {
        return SPL_OK;
    }
    const char *lists[] = {required ? required : "", optional ? optional : "", object->parent ? "" : COMMON_KEYS};
    for (const api_value *member = object->kind == API_OBJECT ? object->first : NULL; member; member = member->next) {
        if (api_word_index(lists[0], member->key) < 0 && api_word_index(lists[1], member->key) < 0 &&
            api_word_index(lists[2], member->key) < 0) {
            return refuse_unknown(ctx, member, lists);
        }
    }
    return api_require_keys(ctx, object, lists[0]);
}

spl_status api_one_of(spl_context *ctx, const api_value *object, const char *keys, int *which) {
    const api_value *found = NULL;
    for (const api_value *member = object->first; member; member = member->next) {
        int index = member->kind == API_NULL ? -1 : api_word_index(keys, member->key);
        if (index >= 0 && found) {
            return API_REFUSE(ctx, "conflicting_fields", member, "give \"%s\" or \"%s\", not both", found->key,
                              member->key);
        }
        if (index >= 0) {
            found = member;
            *which = index;
        }
    }
    return found ? SPL_OK : API_REFUSE(ctx, "missing_field", object, "give %s", api_list_words(keys, "or").text);
}

spl_status api_read_bool(spl_context *ctx, const api_value *value, bool *out) {
    if (value && value->kind != API_BOOL) {
        return api_refuse_type(ctx, value, "true or false");
    }
    if (value) {
        *out = value->boolean;
    }
    return SPL_OK;
}

spl_status api_read_number(spl_context *ctx, const api_value *value, double *out) {
    if (value && value->kind != API_NUMBER) {
        return api_refuse_type(ctx, value, "a number");
    }
    if (value) {
        *out = value->number;
    }
    return SPL_OK;
}

spl_status api_read_positive(spl_context *ctx, const api_value *value, double *out) {
    if (value && value->kind == API_NUMBER && !(value->number > 0)) {
        return API_REFUSE(ctx, "out_of_range", value, "expected a positive number, not %s", SPL_NUMBER(value->number));
    }
    return api_read_number(ctx, value, out);
}

static spl_status check_whole(spl_context *ctx, const api_value *value, double least, double most) {
    if (value->kind != API_NUMBER || value->number != floor(value->number)) {
        return api_refuse_type(ctx, value, "a whole number");
    }
    if (value->number < least || value->number > most) {
        bool low = value->number < least;
        return API_REFUSE(ctx, "out_of_range", value, "expected at %s %.0f, not %s", low ? "least" : "most",
                          low ? least : most, SPL_NUMBER(value->number));
    }
    return SPL_OK;
}

spl_status api_read_int(spl_context *ctx, const api_value *value, int least, int most, int *out) {
    if (value && check_whole(ctx, value, least, most)) {
        return spl_failure(ctx);
    }
    if (value) {
        *out = (int)value->number;
    }
    return SPL_OK;
}

spl_status api_read_size(spl_context *ctx, const api_value *value, size_t least, size_t *out) {
    if (value && check_whole(ctx, value, (double)least, fmin(0x1p53, (double)SIZE_MAX))) {
        return spl_failure(ctx);
    }
    if (value) {
        *out = (size_t)value->number;
    }
    return SPL_OK;
}

spl_status api_read_string(spl_context *ctx, const api_value *value, const char **out) {
    if (value && value->kind != API_STRING) {
        return api_refuse_type(ctx, value, "a string");
    }
    if (value) {
        *out = value->string;
    }
    return SPL_OK;
}

spl_status api_read_choice(spl_context *ctx, const api_value *value, const char *names, int *out) {
    if (!value) {
        return SPL_OK;
    }
    if (value->kind != API_STRING) {
        return api_refuse_type(ctx, value, api_list_words(names, "or").text);
    }
    int index = api_word_index(names, value->string);
    if (index < 0) {
        return API_REFUSE(ctx, "unknown_value", value, "expected %s, not \"%.64s\"", api_list_words(names, "or").text,
                          value->string);
    }
    *out = index;
    return SPL_OK;
}
