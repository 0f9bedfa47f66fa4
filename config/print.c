/* The table as text. deploy/manual-page.awk reads the layout of the help. */
#include "config/settings.h"

#include <string.h>

enum {
    HELP_COLUMN = 30,
};

static void print_option(FILE *out, const setting *row) {
    if (row->heading) {
        fprintf(out, "\n%s:\n", row->heading);
    }
    int width = fprintf(out, "  --%s %s", row->name, row->placeholder);
    fprintf(out, "%*s%s", HELP_COLUMN - width, "", row->help);
    if (row->initial) {
        fprintf(out, " [%s]", row->initial);
    }
    fputc('\n', out);
}

void config_print_help(FILE *out) {
    static const setting commands[] = {
        {"config", "FILE", .help = "read settings from an INI file", .heading = "General"},
        {"check-config", "", .help = "check the settings and the files that they name, print them, and exit"},
        {"accept", "TYPE", .help = "with run: the media type of the reply, such as model/stl"},
        {"help", "", .help = "print this text"},
        {"version", "", .help = "print the version"},
    };
    fputs("Usage: splined [OPTION]...                        serve exact spline algebra over HTTP\n"
          "       splined run OPERATION [FILE] [OPTION]...   answer one request, from FILE or standard input\n",
          out);
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        print_option(out, &commands[i]);
    }
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        print_option(out, &setting_table[i]);
    }
    fputs("\nSizes take K, M and G. The flag --max-body beats the variable SPLINED_MAX_BODY, which beats the file's\n"
          "key max-body; and so for every setting.\n",
          out);
}

void config_print(const config *settings, FILE *out) {
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        setting_print(&setting_table[i], settings, out);
    }
}

void config_print_limits(const config *settings, FILE *out) {
    const setting *first = setting_table;
    while (!first->heading || strcmp(first->heading, "Limits") != 0) {
        first++;
    }
    for (const setting *row = first; row == first || !row->heading; row++) {
        const void *field = (const char *)settings + row->offset;
        fputs(row == first ? "{\"" : ",\"", out);
        for (const char *c = row->name; *c; c++) {
            fputc(*c == '-' ? '_' : *c, out);
        }
        if (row->kind == SETTING_SIZE) {
            fprintf(out, "\":%zu", *(const size_t *)field);
        } else {
            fprintf(out, "\":%.15g", *(const double *)field);
        }
    }
    fputc('}', out);
}
