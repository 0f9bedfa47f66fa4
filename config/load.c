/* Gathers the settings from the defaults, the file, the environment and the command line. */
#include "config/settings.h"

#include <errno.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char variable_prefix[] = "SPLINED_";
static const char file_variable[] = "SPLINED_CONFIG";

typedef enum source {
    FROM_DEFAULTS,
    FROM_FILE,
    FROM_ENVIRONMENT,
    FROM_FLAGS,
} source;

typedef struct loader {
    config *settings;
    config_command *command;
    config_error *error;
    source sources[SETTING_COUNT]; /* the strongest that has spoken */
    const char *path;
    FILE *file;
    int line;
    bool failed;
} loader;

/* Sources are read strongest first. A weaker one's value is checked all the same, and then dropped. */
static bool assign(loader *self, const setting *row, const char *text, source from) {
    source *strongest = &self->sources[row - setting_table];
    if (from < *strongest) {
        config unused = {0};
        bool valid = setting_parse(row, text, &unused, self->error);
        setting_clear(row, &unused);
        return valid;
    }
    *strongest = from;
    return setting_parse(row, text, self->settings, self->error);
}

/* ---- The command line */

static bool take_word(loader *self, const char *word) {
    config_command *command = self->command;
    if (command->action == CONFIG_SERVE && strcmp(word, "run") == 0) {
        command->action = CONFIG_RUN;
    } else if (command->action == CONFIG_RUN && !command->input) {
        *(command->operation ? &command->input : &command->operation) = word;
    } else {
        return config_fail(self->error, "unexpected argument '%s'", word);
    }
    return true;
}

static bool is_named(const char *text, size_t length, const char *name) {
    return strlen(name) == length && strncmp(text, name, length) == 0;
}

/* Takes --name=value, or --name and the next argument. */
static bool take_option(loader *self, char ***cursor) {
    const char *flag = **cursor;
    size_t length = strcspn(flag, "=");
    const setting *row = flag[1] == '-' ? setting_find(flag + 2, length - 2) : NULL;
    bool is_file = is_named(flag, length, "--config"), is_accept = is_named(flag, length, "--accept");
    if (!row && !is_file && !is_accept) {
        return config_fail(self->error, "unknown option '%.*s'", (int)length, flag);
    }
    const char *value = flag[length] ? flag + length + 1 : *++*cursor;
    if (!value) {
        return config_fail(self->error, "%s needs a value", flag);
    }
    if (!row) {
        *(is_file ? &self->path : &self->command->accept) = value;
        return true;
    }
    return assign(self, row, value, FROM_FLAGS) || config_fail(self->error, "--%s: %s", row->name, self->error->text);
}

static bool read_arguments(loader *self, char **arguments) {
    config_command *command = self->command;
    for (char **cursor = arguments; *cursor; cursor++) {
        const char *argument = *cursor;
        if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0 || strcmp(argument, "--version") == 0) {
            command->action = strcmp(argument, "--version") == 0 ? CONFIG_VERSION : CONFIG_HELP;
            return true;
        }
        if (strcmp(argument, "--check-config") == 0) {
            command->action = CONFIG_CHECK;
        } else if (!(argument[0] == '-' && argument[1] ? take_option(self, &cursor) : take_word(self, argument))) {
            return false;
        }
    }
    if (command->action == CONFIG_RUN && !command->operation) {
        return config_fail(self->error, "run needs an operation: splined run OPERATION [FILE]");
    }
    return command->action == CONFIG_RUN || !command->accept || config_fail(self->error, "--accept belongs to run");
}

/* ---- The environment */

static const setting *setting_of_variable(const char *entry) {
    size_t prefix = strlen(variable_prefix);
    bool ours = strncmp(entry, variable_prefix, prefix) == 0 && strchr(entry, '=');
    return ours ? setting_find(entry + prefix, strcspn(entry + prefix, "=")) : NULL;
}

bool config_is_stray_variable(const char *entry) {
    return strncmp(entry, variable_prefix, strlen(variable_prefix)) == 0 && !setting_of_variable(entry) &&
           !is_named(entry, strcspn(entry, "="), file_variable);
}

static bool read_environment(loader *self) {
    for (char **entry = environ; *entry; entry++) {
        const setting *row = setting_of_variable(*entry);
        size_t length = strcspn(*entry, "=");
        if (row && !assign(self, row, *entry + length + 1, FROM_ENVIRONMENT)) {
            return config_fail(self->error, "%.*s: %s", (int)length, *entry, self->error->text);
        }
    }
    if (!self->path) {
        self->path = getenv(file_variable);
    }
    return true;
}

/* ---- The file */

/* Counts lines for inih, and drops their indentation, which it would take for a continued value. */
static char *next_line(char *line, int room, void *user) {
    loader *self = user;
    if (self->failed || !fgets(line, room, self->file)) {
        return NULL;
    }
    self->line++;
    size_t indentation = strspn(line, " \t");
    memmove(line, line + indentation, strlen(line + indentation) + 1);
    if (strchr(line, '\n') || feof(self->file)) {
        return line;
    }
    if (line[0] != '#' && line[0] != ';') {
        self->failed = true;
        config_fail(self->error, "the line is longer than %d characters", room - 2);
        return NULL;
    }
    for (int c = 0; c != '\n' && c != EOF;) {
        c = fgetc(self->file);
    }
    return line;
}

static bool assign_key(loader *self, const char *section, const char *key, const char *value) {
    if (*section && strcmp(section, "splined") != 0) {
        return config_fail(self->error, "'%s' is in the unknown section [%s]", key, section);
    }
    const setting *row = setting_find(key, strlen(key));
    if (!row) {
        return config_fail(self->error, "unknown key '%s'", key);
    }
    return assign(self, row, value, FROM_FILE) || config_fail(self->error, "%s: %s", key, self->error->text);
}

static int take_key(void *user, const char *section, const char *key, const char *value) {
    loader *self = user;
    self->failed = !assign_key(self, section, key, value ? value : "");
    return !self->failed;
}

static bool read_file(loader *self) {
    self->file = fopen(self->path, "re");
    int bad_line = self->file ? ini_parse_stream(next_line, self, take_key, self) : -1;
    bool unreadable = bad_line < 0 || ferror(self->file);
    int reason = errno;
    if (self->file) {
        fclose(self->file);
    }
    if (unreadable) {
        return config_fail(self->error, "cannot read %s: %s", self->path, strerror(reason));
    }
    if (bad_line > 0 && (!self->failed || bad_line < self->line)) {
        return config_fail(self->error, "%s:%d: expected 'key = value'", self->path, bad_line);
    }
    return !self->failed || config_fail(self->error, "%s:%d: %s", self->path, self->line, self->error->text);
}

/* ---- All together */

static bool fill_in_defaults(loader *self) {
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        const setting *row = &setting_table[i];
        if (self->sources[i] == FROM_DEFAULTS && row->initial && !assign(self, row, row->initial, FROM_DEFAULTS)) {
            return false;
        }
    }
    return true;
}

bool config_load(int argc, char **argv, config *settings, config_command *command, config_error *error) {
    *settings = (config){0};
    *command = (config_command){.action = CONFIG_SERVE};
    loader self = {.settings = settings, .command = command, .error = error};
    if (!read_arguments(&self, argc > 0 ? argv + 1 : argv)) {
        return config_fail(error, "%s\nTry 'splined --help'.", error->text);
    }
    if (command->action == CONFIG_HELP || command->action == CONFIG_VERSION) {
        return true;
    }
    if (!read_environment(&self) || (self.path && !read_file(&self)) || !fill_in_defaults(&self)) {
        return false;
    }
    return !settings->tls_cert == !settings->tls_key || config_fail(error, "tls-cert and tls-key need each other");
}

void config_free(config *settings) {
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        setting_clear(&setting_table[i], settings);
    }
}
