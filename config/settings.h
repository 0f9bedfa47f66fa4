/* The table of settings, and how their values are read and written. */
#ifndef CONFIG_SETTINGS_H
#define CONFIG_SETTINGS_H

#include "config/config.h"

typedef enum setting_kind {
    SETTING_SIZE,    /* size_t */
    SETTING_SECONDS, /* double */
    SETTING_SWITCH,  /* bool */
    SETTING_TEXT,    /* char * */
    SETTING_LIST,    /* config_list */
} setting_kind;

typedef struct setting {
    const char *name;
    const char *placeholder;
    const char *initial; /* NULL: not set; "auto": found by `automatic` */
    const char *help;
    const char *heading; /* of the group that this row starts */
    size_t offset;
    setting_kind kind;
    double least, most;
    size_t (*automatic)(void);
    const char *(*objection)(const char *text); /* why a text is no good, or NULL */
} setting;

enum {
    SETTING_COUNT = 23,
};

extern const setting setting_table[SETTING_COUNT];

/* Ignores case, and takes '_' for '-'. */
const setting *setting_find(const char *name, size_t length);

/* Lists grow by the comma-separated items of `text`. */
bool setting_parse(const setting *row, const char *text, config *settings, config_error *error);
void setting_clear(const setting *row, config *settings);
void setting_print(const setting *row, const config *settings, FILE *out);

#endif
