/* The real program, which TEST_DAEMON names, as a child process. Texts live in the test's context. */
#ifndef TESTS_HTTP_DAEMON_H
#define TESTS_HTTP_DAEMON_H

#include "tests/support/test.h"

#include <stdio.h>
#include <sys/types.h>

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef struct daemon_process {
    pid_t pid;
    FILE *log;
    const char *url;
    int port;
} daemon_process;

/* The one that requests go to. It dies with the test. */
extern daemon_process server;

extern size_t address_space_limit; /* of the processes started from now on; 0 for none */

/* Listens on a free port of loopback, and returns once it does. `flags` may be NULL. */
void start_daemon(const char *const *flags);

/* The next line of the log that holds this text. */
const char *await_log(const char *text);

/* Both assert a clean exit, which under the sanitizers also means that nothing leaked. */
void await_exit(void);
void stop_daemon(void);

typedef struct outcome {
    int status;
    const char *out, *err;
} outcome;

/* Runs to the end. A NULL program is splined. */
outcome run_program(const char *program, const char *const *arguments, const char *input);

/* The path of a file that disappears with the test. */
const char *file_with(const char *text);
void rewrite_file(const char *path, const char *text);

__attribute__((format(printf, 1, 2))) const char *text_of(const char *format, ...);

void assert_contains_at(const char *file, int line, const char *text, const char *part);
#define assert_contains(text, part) assert_contains_at(__FILE__, __LINE__, text, part)

#endif
