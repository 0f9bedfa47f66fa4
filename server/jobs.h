/* Where and when a request is computed.
 *
 * Nobody knows a request's cost before it is decoded, so cheap places try first, under limits that make them give up
 * early: the network thread itself, then, if every worker is busy, an express lane. Workers have the real limits. */
#ifndef SERVER_JOBS_H
#define SERVER_JOBS_H

#include "config/config.h"
#include "server/body.h"

#include <sys/queue.h>

typedef struct jobs jobs;

/* A slot for one request after another. */
typedef struct job {
    spl_job pool_entry; /* first, so that a worker finds the rest */

    const api_operation *operation;
    const char *accept;
    body body;
    void (*finished)(struct job *job); /* called once for each job_submit, on any thread */

    api_reply reply;
    double queue_seconds;

    jobs *owner;
    spl_context *lifeline; /* cancelling it stops the attempts, which are its children */
    spl_context *attempt;  /* holds the reply */
    double submitted;
    struct lane *lane;
    bool waiting;
    TAILQ_ENTRY(job) link;
} job;

typedef struct jobs_load {
    size_t running, waiting, memory;
} jobs_load;

jobs *jobs_create(const config *settings);
void jobs_close(jobs *self); /* refuses new jobs, and waits for the others */
void jobs_destroy(jobs *self);
jobs_load jobs_current_load(jobs *self);

/* False, with a problem in `refusal`, if a body of this size would find the queue full. */
bool jobs_have_room(jobs *self, size_t body_size, api_reply *refusal);

bool job_init(job *self, jobs *owner, const config *settings);
void job_clear(job *self); /* frees the body and the reply */
void job_destroy(job *self);

/* Answers on this thread if that takes no more than a moment. */
bool job_try_in_place(job *self);
void job_submit(job *self);

/* From any thread. The slot is spent: later jobs in it are cancelled too. */
void job_cancel(job *self);

#endif
