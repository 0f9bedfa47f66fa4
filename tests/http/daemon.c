#include "tests/http/daemon.h"

#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

daemon_process server;
size_t address_space_limit;

const char *text_of(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    ck_assert_int_ge(length, 0);
    const char *kept = spl_duplicate(ctx, text, (size_t)length + 1, 1);
    free(text);
    return kept;
}

void assert_contains_at(const char *file, int line, const char *text, const char *part) {
    if (!text || !strstr(text, part)) {
        ck_abort_msg("%s:%d: no \"%s\" in \"%.1000s\"", file, line, part, text ? text : "(nothing)");
    }
}

static int descriptor_with(const char *text) {
    int fd = memfd_create("test", MFD_CLOEXEC);
    ck_assert_int_eq(pwrite(fd, text, strlen(text), 0), strlen(text));
    return fd;
}

const char *file_with(const char *text) {
    return text_of("/proc/%d/fd/%d", getpid(), descriptor_with(text));
}

void rewrite_file(const char *path, const char *text) {
    FILE *file = fopen(path, "we");
    ck_assert_ptr_nonnull(file);
    fputs(text, file);
    fclose(file);
}

static const char *take_contents(int fd) {
    off_t size = lseek(fd, 0, SEEK_END);
    char *text = SPL_NEW_ZEROED(ctx, char, (size_t)size + 1);
    ck_assert_int_eq(pread(fd, text, (size_t)size, 0), size);
    close(fd);
    return text;
}

static const char *daemon_path(void) {
    const char *path = getenv("TEST_DAEMON");
    return path ? path : "build/splined";
}

static pid_t spawn(const char *const *command, const char *const *more, const int streams[3]) {
    const char *words[32] = {command[0]};
    size_t count = 1;
    while (command[count]) {
        words[count] = command[count];
        count++;
    }
    while (more && *more) {
        words[count++] = *more++;
    }
    pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        for (int i = 0; i < 3; i++) {
            dup2(streams[i], i);
        }
        if (address_space_limit > 0) {
            setrlimit(RLIMIT_AS, &(struct rlimit){address_space_limit, address_space_limit});
        }
        execvp(command[0], (char *const *)words);
        _exit(127);
    }
    ck_assert_int_gt(child, 0);
    return child;
}

static int exit_status(pid_t child) {
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_msg(WIFEXITED(status), "killed by signal %d", WTERMSIG(status));
    return WEXITSTATUS(status);
}

outcome run_program(const char *program, const char *const *arguments, const char *input) {
    int streams[3] = {descriptor_with(input), descriptor_with(""), descriptor_with("")};
    int status = exit_status(spawn(WORDS(program ? program : daemon_path()), arguments, streams));
    close(streams[0]);
    return (outcome){status, take_contents(streams[1]), take_contents(streams[2])};
}

void start_daemon(const char *const *flags) {
    int log[2];
    ck_assert_int_eq(pipe2(log, O_CLOEXEC), 0);
    server.pid = spawn(WORDS(daemon_path(), "--listen", "127.0.0.1:0"), flags, (int[]){0, 1, log[1]});
    close(log[1]);
    server.log = fdopen(log[0], "r");
    const char *url = strstr(await_log("\"message\":\"listening\""), "http");
    server.url = text_of("%.*s", (int)strcspn(url, "\""), url);
    server.port = (int)strtol(strrchr(server.url, ':') + 1, NULL, 10);
}

/* Whatever is not JSON is a failure to start, or a sanitizer's report. */
static const char *find_in_log(const char *text) {
    char line[8192];
    while (fgets(line, sizeof line, server.log)) {
        if (line[0] != '{') {
            fputs(line, stderr);
        } else if (text && strstr(line, text)) {
            return text_of("%s", line);
        }
    }
    return NULL;
}

const char *await_log(const char *text) {
    const char *line = find_in_log(text);
    ck_assert_msg(line, "the log ended without %s", text);
    return line;
}

void await_exit(void) {
    find_in_log(NULL);
    fclose(server.log);
    ck_assert_int_eq(exit_status(server.pid), 0);
}

void stop_daemon(void) {
    kill(server.pid, SIGTERM);
    await_exit();
}
