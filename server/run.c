#include "server/run.h"

#include "server/body.h"
#include "server/jobs.h"

#include <errno.h>
#include <semaphore.h>
#include <string.h>
#include <sys/stat.h>

typedef struct single_job {
    job job; /* first, so that the callback finds the rest */
    sem_t finished;
} single_job;

static void wake_caller(job *finished) {
    sem_post(&((single_job *)finished)->finished);
}

/* A body that is refused leaves a problem in the reply. */
static bool read_body(const char *path, body *input, api_reply *reply, config_error *error) {
    bool named = path && strcmp(path, "-") != 0;
    FILE *file = named ? fopen(path, "re") : stdin;
    if (!file) {
        return config_fail(error, "cannot read %s: %s", path, strerror(errno));
    }
    struct stat facts;
    bool fits = fstat(fileno(file), &facts) != 0 || body_announce(input, (size_t)facts.st_size, reply);
    char piece[1 << 16];
    for (size_t size = sizeof piece; fits && size == sizeof piece;) {
        size = fread(piece, 1, sizeof piece, file);
        fits = body_append(input, piece, size, reply);
    }
    bool complete =
        !ferror(file) || config_fail(error, "cannot read %s: %s", named ? path : "standard input", strerror(errno));
    if (named) {
        fclose(file);
    }
    return complete;
}

static bool print_reply(const api_reply *reply, config_error *error) {
    FILE *out = reply->status == 200 ? stdout : stderr;
    char last = '\n';
    for (const api_bytes *part = reply->parts; part < reply->parts + reply->part_count; part++) {
        if (part->size > 0) {
            fwrite(part->data, 1, part->size, out);
            last = part->data[part->size - 1];
        }
    }
    if (last != '\n' && strstr(reply->content_type, "json")) {
        fputc('\n', out);
    }
    if (fflush(out) != 0 || ferror(out)) {
        return config_fail(error, "cannot write the reply: %s", strerror(errno));
    }
    *error->text = '\0';
    return reply->status == 200;
}

static bool answer(jobs *workers, const config *settings, const config_command *command, config_error *error) {
    single_job single = {.job = {.operation = api_find_operation(command->operation),
                                 .accept = command->accept,
                                 .finished = wake_caller}};
    job *work = &single.job;
    if (!job_init(work, workers, settings)) {
        return config_fail(error, "out of memory");
    }
    bool was_read = read_body(command->input, &work->body, &work->reply, error);
    if (was_read && work->reply.status == 0) {
        sem_init(&single.finished, 0, 0);
        job_submit(work);
        while (sem_wait(&single.finished) != 0) {
        }
        sem_destroy(&single.finished);
    }
    bool succeeded = was_read && print_reply(&work->reply, error);
    job_destroy(work);
    return succeeded;
}

static bool refuse_operation(const char *name, config_error *error) {
    config_fail(error, "no operation is called '%s'. There are:", name);
    for (size_t i = 0; i < api_operation_count(); i++) {
        config_fail(error, "%s %s", error->text, api_operation_name(api_operation_at(i)));
    }
    return false;
}

bool run_one_request(const config *settings, const config_command *command, config_error *error) {
    if (!api_find_operation(command->operation)) {
        return refuse_operation(command->operation, error);
    }
    jobs *workers = jobs_create(settings);
    if (!workers) {
        return config_fail(error, "cannot start %zu threads", settings->threads);
    }
    bool succeeded = answer(workers, settings, command, error);
    jobs_destroy(workers);
    return succeeded;
}
