/* splined: exact spline algebra over HTTP. */
#include "server/run.h"
#include "server/serve.h"
#include "splined.h"

#include <malloc.h>
#include <stdlib.h>
#include <sys/resource.h>

enum {
    EXIT_USAGE = 2,
};

/* glibc reserves 64 MB of addresses for each thread's heap, which would eat a limit such as `ulimit -v`. */
static void spare_address_space(void) {
#ifdef M_ARENA_MAX
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        mallopt(M_ARENA_MAX, 1);
    }
#endif
}

static bool perform(const config *settings, const config_command *command, config_error *error) {
    switch (command->action) {
    case CONFIG_SERVE:
        return serve(settings, error);
    case CONFIG_RUN:
        return run_one_request(settings, command, error);
    case CONFIG_CHECK:
        if (!serve_check(settings, error)) {
            return false;
        }
        config_print(settings, stdout);
        break;
    case CONFIG_HELP:
        config_print_help(stdout);
        break;
    case CONFIG_VERSION:
        puts("splined " SPL_VERSION);
        break;
    }
    return true;
}

int main(int argc, char **argv) {
    config settings;
    config_command command;
    config_error error;
    int status = EXIT_USAGE;
    spare_address_space();
    if (config_load(argc, argv, &settings, &command, &error)) {
        status = perform(&settings, &command, &error) ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    if (status != EXIT_SUCCESS && *error.text) {
        fprintf(stderr, "splined: %s\n", error.text);
    }
    config_free(&settings);
    return status;
}
