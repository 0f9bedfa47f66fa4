/* The command line and the settings. */
#include "config/machine.h"
#include "tests/http/client.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

TEST(help_and_version) {
    ck_assert_str_eq(run_program(NULL, WORDS("--version"), "").out, "splined " SPL_VERSION "\n");
    outcome help = run_program(NULL, WORDS("--help"), "");
    ck_assert_int_eq(help.status, 0);
    assert_contains(help.out, "--max-body SIZE");
}

TEST(run_answers_as_the_daemon_does) {
    const char *body = grid_request(100000);
    start_daemon(NULL);
    const char *served = post("/v1/evaluate", body, NULL).body;
    stop_daemon();
    outcome runs[] = {run_program(NULL, WORDS("run", "evaluate"), body),
                      run_program(NULL, WORDS("run", "evaluate", "-", "--threads=3"), body),
                      run_program(NULL, WORDS("run", "evaluate", file_with(body)), "")};
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        ck_assert_int_eq(runs[i].status, 0);
        ck_assert(strncmp(runs[i].out, served, strlen(served)) == 0 && strlen(runs[i].out) <= strlen(served) + 1);
    }
}

static void assert_fails(const char *const *arguments, const char *input, int status, const char *message) {
    outcome result = run_program(NULL, arguments, input);
    assert_contains(result.err, message);
    ck_assert_int_eq(result.status, status);
    ck_assert_str_eq(result.out, "");
}

TEST(run_fails_with_the_reason) {
    assert_fails(WORDS("run", "evaluate"), "{", 1, "malformed_json");
    assert_fails(WORDS("run", "evaluate", "--max-body", "10"), SMALL_REQUEST, 1, "body_too_large");
    assert_fails(WORDS("run", "evaluate", "--timeout", "5ms"), endless_request(""), 1, "deadline_exceeded");
    assert_fails(WORDS("run", "evaluate", "/nonexistent"), "", 1, "cannot read /nonexistent");
    assert_fails(WORDS("run", "evaluate", "/"), "", 1, "cannot read /");
    assert_fails(WORDS("run", "evalute"), "", 1, " evaluate");
    assert_fails(WORDS("run"), "", 2, "needs an operation");
}

TEST(flags_beat_variables_which_beat_the_file) {
    const char *file = file_with("# limits\n[splined]\nmax-body = 1M\n  max_queue = 1\nthreads = 1 ; one\n"
                                 "cors-origin = https://a.example\ncors-origin = https://b.example\n");
    setenv("SPLINED_MAX_QUEUE", "2", 1);
    setenv("SPLINED_THREADS", "2", 1);
    const char *printed = run_program(NULL, WORDS("--config", file, "--threads", "3", "--check-config"), "").out;
    unsetenv("SPLINED_MAX_QUEUE");
    unsetenv("SPLINED_THREADS");
    const char *lines[] = {"max-body = 1M\n", "max-queue = 2\n", "\nthreads = 3\n", "\ntimeout = 30\n",
                           "cors-origin = https://a.example\ncors-origin = https://b.example\n"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        assert_contains(printed, lines[i]);
    }
    ck_assert_str_eq(run_program(NULL, WORDS("--config", file_with(printed), "--check-config"), "").out, printed);
}

TEST(a_bad_file_names_its_line) {
    const char *faults[][2] = {
        {"threads = 1\n\nmax-bodi = 1M\n", ":3: unknown key 'max-bodi'"},
        {"# comment\nmax-body = 1T\n", ":2: max-body: '1T' is not"},
        {"threads = 1\nthreads\n", ":2: "},
        {"[other]\nthreads = 1\n", ":2: 'threads' is in the unknown section"},
        {"token-file =\n", ":1: token-file: the value is empty"},
        {text_of("# %0500d\ntoken-file = %0500d\n", 0, 0), ":2: the line is longer"},
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        assert_fails(WORDS("--check-config", "--config", file_with(faults[i][0])), "", 2, faults[i][1]);
    }
    assert_fails(WORDS("--config", "/nonexistent"), "", 2, "cannot read /nonexistent");
}

TEST(a_bad_flag_is_named) {
    const char *flags[] = {"--threads=0",       "--threads=1.5",
                           "--max-body=-1",     "--max-body=0x10",
                           "--timeout=nan",     "--timeout=1h",
                           "--listen=8470",     "--listen=[::1]:65536",
                           "--max-degree=1K",   "--cors-origin=a.example",
                           "--allow-host=a:80", "--log-requests=maybe",
                           "--colour=red",      "--grace"};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        assert_fails(WORDS("--check-config", flags[i]), "", 2, text_of("%.*s", (int)strcspn(flags[i], "="), flags[i]));
    }
    assert_fails(WORDS("--check-config", "--tls-cert", "a.pem"), "", 2, "tls-key");
    assert_fails(WORDS("--check-config", "--token-file", "/nonexistent"), "", 1, "/nonexistent");
    assert_fails(WORDS("--check-config", "--token-file", file_with("# none\n")), "", 1, "holds no token");
}

TEST(the_default_file_states_the_defaults) {
    const char *uncomment = "s/^#\\([a-z-]* = \\)/\\1/";
    const char *file = file_with(run_program("sed", WORDS(uncomment, "config/splined.conf"), "").out);
    const char *defaults = run_program(NULL, WORDS("--check-config"), "").out;
    ck_assert_str_eq(run_program(NULL, WORDS("--check-config", "--config", file), "").out, defaults);
    const char *text = run_program("cat", WORDS("config/splined.conf"), "").out;
    const char *manual = run_program("cat", WORDS("docs/configuration.md"), "").out;
    for (const char *line = defaults; *line; line = strchr(line, '\n') + 1) {
        line += strspn(line, "# ");
        assert_contains(text, text_of("%.*s = ", (int)strcspn(line, " "), line));
        assert_contains(manual, text_of("| `%.*s` |", (int)strcspn(line, " "), line));
    }
}

TEST(the_tightest_control_group_counts) {
    char mount[] = "/tmp/splined-groups-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(mount));
    const char *files[][2] = {
        {"pod/memory.max", "1000\n"},
        {"pod/app/memory.max", "max\n"},
        {"pod/cpu.max", "max 100000\n"},
        {"pod/app/cpu.max", "150000 100000\n"},
        {"memory/memory.limit_in_bytes", "2000\n"},
        {"cpu,cpuacct/cpu.cfs_quota_us", "-1\n"},
        {"cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        run_program("install", WORDS("-D", file_with(files[i][1]), text_of("%s/%s", mount, files[i][0])), "");
    }
    machine_share v2 = machine_group_share(file_with("0::/pod/app\n"), mount);
    machine_share v1 = machine_group_share(file_with("4:memory:/hidden/path\n3:cpu,cpuacct:/\n"), mount);
    run_program("rm", WORDS("-r", mount), "");
    ck_assert(v2.memory == 1000 && v2.cores == 1.5);
    ck_assert(v1.memory == 2000 && isinf(v1.cores));
}
