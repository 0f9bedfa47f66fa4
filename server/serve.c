#include "server/serve.h"

#include "runtime/context.h"
#include "server/http.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    SWEEP_NANOSECONDS = 15 * 1000 * 1000, /* how long a departed client's job may go unnoticed */
    OTHER_DESCRIPTORS = 32,
    FAREWELL_SECONDS = 1, /* for the replies of jobs that outlasted the grace period */
};

static sigset_t handled_signals(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    return signals;
}

/* ---- Starting */

static bool load_secrets(service *self, config_error *error) {
    const config *settings = self->settings;
    self->tokens = settings->token_file ? tokens_load(settings->token_file, error) : NULL;
    return (self->tokens || !settings->token_file) && tls_identity_load(settings, &self->identity, error);
}

static bool start_parts(service *self, config_error *error) {
    /* Threads inherit the mask, so signals reach only the main thread, when it asks for them. */
    sigset_t signals = handled_signals();
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    if (getrandom(&self->id_prefix, sizeof self->id_prefix, GRND_NONBLOCK) < 0) {
        self->id_prefix = (uint32_t)getpid();
    }
    self->log = logger_create();
    self->metrics = metrics_create();
    self->jobs = jobs_create(self->settings);
    return (self->log && self->metrics && self->jobs) ||
           config_fail(error, "there is not enough memory to start %zu workers", self->settings->threads);
}

static void free_parts(service *self) {
    jobs_destroy(self->jobs);
    metrics_destroy(self->metrics);
    logger_destroy(self->log);
    tls_identity_free(&self->identity);
    tokens_free(self->tokens);
}

static bool claim_descriptors(const config *settings) {
    rlim_t wanted = settings->max_connections + SURPLUS_CONNECTIONS + 4 * settings->network_threads + OTHER_DESCRIPTORS;
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= wanted) {
        return true;
    }
    limit.rlim_cur = wanted < limit.rlim_max ? wanted : limit.rlim_max;
    return setrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur == wanted;
}

static void announce(const service *self) {
    log_line line;
    log_begin(&line, "info", "listening");
    log_text(&line, "url", self->listener.url);
    log_text(&line, "version", SPL_VERSION);
    log_count(&line, "threads", self->settings->threads);
    log_count(&line, "max_memory", self->settings->max_memory);
    log_end(&line, self->log);
    if (!self->listener.on_loopback && !self->tokens) {
        log_event(self->log, "warning", "listening beyond loopback without tokens; see --token-file", NULL, NULL);
    }
    if (!claim_descriptors(self->settings)) {
        log_event(self->log, "warning", "the limit on open files is too low for max-connections", NULL, NULL);
    }
    for (char **entry = environ; *entry; entry++) {
        if (config_is_stray_variable(*entry)) {
            log_event(self->log, "warning", "this variable names no setting and is ignored", "variable",
                      SPL_TEXT("%.*s", (int)strcspn(*entry, "="), *entry));
        }
    }
}

/* ---- Running and stopping */

static void reload_tokens(service *self) {
    config_error error;
    if (!self->tokens) {
        return;
    }
    if (tokens_reload(self->tokens, &error)) {
        log_event(self->log, "info", "tokens reloaded", NULL, NULL);
    } else {
        log_event(self->log, "error", "the old tokens stay in force", "error", error.text);
    }
}

/* Watches the connections for `seconds`, or until no accepted work is left. False if a signal to stop came first. */
static bool watch(service *self, double seconds, bool until_idle) {
    sigset_t signals = handled_signals();
    double end = spl_now() + seconds;
    while (spl_now() < end && !(until_idle && self->accepted == 0)) {
        int received = sigtimedwait(&signals, NULL, &(struct timespec){.tv_nsec = SWEEP_NANOSECONDS});
        if (received == SIGHUP) {
            reload_tokens(self);
        } else if (received > 0) {
            return false;
        }
        connections_sweep(&self->connections);
    }
    return true;
}

/* The port stays open to the end, so that late callers get a 503 and not a reset. A second signal ends the waiting. */
static void drain(service *self) {
    self->stage = SERVICE_LEAVING;
    log_event(self->log, "info", "stopping", NULL, NULL);
    bool patient = watch(self, self->settings->drain_delay, false);
    self->stage = SERVICE_DRAINING;
    log_event(self->log, "info", "draining", NULL, NULL);
    if (patient) {
        watch(self, self->settings->grace, true);
    }
    if (self->accepted > 0) {
        log_event(self->log, "warning", "cancelling unfinished requests", NULL, NULL);
    }
    connections_cancel_jobs(&self->connections);
    jobs_close(self->jobs);
    watch(self, FAREWELL_SECONDS, true);
}

static bool serve_until_stopped(service *self, config_error *error) {
    struct MHD_Daemon *daemon = http_start(self);
    if (!daemon) {
        return config_fail(error, "cannot start the network threads");
    }
    announce(self);
    watch(self, INFINITY, false);
    drain(self);
    http_stop(daemon);
    log_event(self->log, "info", "stopped", NULL, NULL);
    return true;
}

bool serve(const config *settings, config_error *error) {
    service self = {.settings = settings, .connections = {.lock = PTHREAD_MUTEX_INITIALIZER}};
    bool served = load_secrets(&self, error) && start_parts(&self, error) &&
                  listener_open(settings, &self.listener, error) && serve_until_stopped(&self, error);
    free_parts(&self);
    return served;
}

bool serve_check(const config *settings, config_error *error) {
    service self = {.settings = settings};
    bool sound = load_secrets(&self, error);
    free_parts(&self);
    return sound;
}
