/* Reading and writing one setting's value. */
#include "config/settings.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct unit {
    const char *suffix;
    double factor;
} unit;

/* Both end with the bare number. */
static const unit size_units[] = {{"G", 0x1p30}, {"M", 0x1p20}, {"K", 0x1p10}, {"", 1}};
static const unit time_units[] = {{"ms", 1e-3}, {"s", 1}, {"", 1}};

bool config_fail(config_error *error, const char *format, ...) {
    config_error fresh;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    va_end(arguments);
    *error = fresh;
    return false;
}

/* NaN if the text is no decimal number with one of the units. */
static double quantity(const char *text, const unit *units) {
    char *end = NULL;
    double value = strtod(text, &end);
    if (!isdigit((unsigned char)text[0]) || strpbrk(text, "xX")) {
        return NAN;
    }
    while (strcasecmp(end, units->suffix) != 0) {
        if (!*units++->suffix) {
            return NAN;
        }
    }
    return value * units->factor;
}

typedef struct size_text {
    char text[32];
} size_text;

static size_text format_size(double size) {
    const unit *best = size_units;
    while (*best->suffix && (size < 10 * 0x1p10 || fmod(size, best->factor) != 0)) {
        best++;
    }
    size_text result;
    snprintf(result.text, sizeof result.text, "%.0f%s", size / best->factor, best->suffix);
    return result;
}

static bool parse_size(const setting *row, const char *text, size_t *size, config_error *error) {
    if (row->automatic && strcmp(text, "auto") == 0) {
        *size = (size_t)fmax(row->least, fmin((double)row->automatic(), row->most));
        return true;
    }
    double value = quantity(text, size_units);
    if (!(value >= row->least && value <= row->most) || value != floor(value) || value > (double)(size_t)-1) {
        return config_fail(error, "'%s' is not a whole number from %s to %s", text, format_size(row->least).text,
                           format_size(row->most).text);
    }
    *size = (size_t)value;
    return true;
}

static bool parse_seconds(const setting *row, const char *text, double *seconds, config_error *error) {
    *seconds = quantity(text, time_units);
    return (*seconds >= row->least && *seconds <= row->most) ||
           config_fail(error, "'%s' is not a time from %g to %.0f seconds, such as 30, 2.5s or 100ms", text, row->least,
                       row->most);
}

static bool parse_switch(const char *text, bool *on, config_error *error) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *on = i % 2 == 1;
            return true;
        }
    }
    return config_fail(error, "'%s' is neither true nor false", text);
}

/* An empty text is refused: an unset shell variable must not switch tokens or TLS off. */
static bool parse_text(const setting *row, const char *text, size_t length, char **copy, config_error *error) {
    *copy = strndup(text, length);
    if (!*copy || length == 0) {
        return config_fail(error, *copy ? "the value is empty" : "out of memory");
    }
    const char *wanted = row->objection ? row->objection(*copy) : NULL;
    return !wanted || config_fail(error, "'%s' is not %s", *copy, wanted);
}

static bool parse_list(const setting *row, const char *text, config_list *list, config_error *error) {
    static const char separators[] = ", ";
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        char **items = realloc(list->items, (list->count + 1) * sizeof *items);
        if (!items) {
            return config_fail(error, "out of memory");
        }
        list->items = items;
        size_t length = strcspn(text, separators);
        if (!parse_text(row, text, length, &items[list->count++], error)) {
            return false;
        }
        text += length;
    }
    return true;
}

bool setting_parse(const setting *row, const char *text, config *settings, config_error *error) {
    void *field = (char *)settings + row->offset;
    switch (row->kind) {
    case SETTING_SIZE:
        return parse_size(row, text, field, error);
    case SETTING_SECONDS:
        return parse_seconds(row, text, field, error);
    case SETTING_SWITCH:
        return parse_switch(text, field, error);
    case SETTING_TEXT:
        setting_clear(row, settings);
        return parse_text(row, text, strlen(text), field, error);
    case SETTING_LIST:
        return parse_list(row, text, field, error);
    }
    return false;
}

void setting_clear(const setting *row, config *settings) {
    void *field = (char *)settings + row->offset;
    if (row->kind == SETTING_TEXT) {
        char **text = field;
        free(*text);
        *text = NULL;
    } else if (row->kind == SETTING_LIST) {
        config_list *list = field;
        for (size_t i = 0; i < list->count; i++) {
            free(list->items[i]);
        }
        free(list->items);
        *list = (config_list){0};
    }
}

static void print_texts(const char *name, char *const *texts, size_t count, FILE *out) {
    if (count == 0 || !texts[0]) {
        fprintf(out, "# %s is not set\n", name);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        fprintf(out, "%s = %s\n", name, texts[i]);
    }
}

void setting_print(const setting *row, const config *settings, FILE *out) {
    const void *field = (const char *)settings + row->offset;
    const config_list *list = field;
    switch (row->kind) {
    case SETTING_SIZE:
        fprintf(out, "%s = %s\n", row->name, format_size((double)*(const size_t *)field).text);
        break;
    case SETTING_SECONDS:
        fprintf(out, "%s = %.15g\n", row->name, *(const double *)field);
        break;
    case SETTING_SWITCH:
        fprintf(out, "%s = %s\n", row->name, *(const bool *)field ? "true" : "false");
        break;
    case SETTING_TEXT:
        print_texts(row->name, field, 1, out);
        break;
    case SETTING_LIST:
        print_texts(row->name, list->items, list->count, out);
        break;
    }
}
