#include "server/jobs.h"

#include "runtime/context.h"

#include <math.h>
#include <stdlib.h>

/* What an attempt may cost before it makes way. */
typedef struct allowance {
    size_t body, result;
    double work, seconds;
} allowance;

static const allowance in_place_allowance = {.body = 16 << 10, .result = 1 << 12, .work = 5e5, .seconds = 1e-3};
static const allowance express_allowance = {.body = 1 << 20, .result = 1 << 17, .work = 5e7, .seconds = 20e-3};

/* The queue is kept here, not in the pool, so that a cancelled job can leave it at once. */
typedef struct lane {
    spl_pool *pool;
    size_t threads, running, waiting;
    TAILQ_HEAD(, job) queue;
} lane;

struct jobs {
    const config *settings;
    spl_memory *memory;
    pthread_mutex_t lock; /* guards the rest, and each job's lane, link and `waiting` */
    pthread_cond_t job_left;
    lane workers, express;
    size_t admissions; /* to the workers, ever */
    bool closed;
};

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* ---- Attempts */

static void discard_attempt(job *self) {
    spl_context_destroy(self->attempt);
    self->attempt = NULL;
}

static void attempt(job *self, const allowance *most, spl_pool *helpers) {
    const config *settings = self->owner->settings;
    spl_context_options options = spl_child_options(self->lifeline);
    options.pool = helpers;
    options.limits = (spl_limits){.max_result = smaller(most->result, settings->max_result),
                                  .max_work = fmin(most->work, (double)settings->max_work),
                                  .max_degree = (int)settings->max_degree,
                                  .max_axes = (int)settings->max_axes};
    self->attempt = spl_context_create(&options);
    if (!self->attempt) {
        api_problem(&self->reply, 503, "overloaded", "no memory is left");
        return;
    }
    api_request request = {.operation = self->operation,
                           .body = body_bytes(&self->body),
                           .size = self->body.size,
                           .accept = self->accept,
                           .max_body = smaller(most->body, settings->max_body),
                           .max_nesting = (int)settings->max_nesting};
    spl_context_set_timeout(self->attempt, fmin(most->seconds, settings->timeout));
    api_answer(self->attempt, &request, &self->reply);
}

/* True if the reply is the one that the real limits would give. */
static bool attempt_within(job *self, const allowance *most) {
    attempt(self, most, NULL);
    spl_status failure = self->reply.failure;
    if (failure == SPL_TOO_LARGE || failure == SPL_TOO_MUCH_WORK || failure == SPL_DEADLINE ||
        self->reply.status == 413) {
        discard_attempt(self);
        return false;
    }
    return true;
}

bool job_try_in_place(job *self) {
    self->queue_seconds = 0;
    return self->body.size <= in_place_allowance.body && attempt_within(self, &in_place_allowance);
}

/* A number that stays the same only while one job has the workers to itself; 0 if it has not. */
static size_t solitude(jobs *self) {
    pthread_mutex_lock(&self->lock);
    size_t mark = self->workers.running == 1 ? self->admissions : 0;
    pthread_mutex_unlock(&self->lock);
    return mark;
}

/* A job that runs out of memory with nobody else to blame must not be told to try again. */
static void attempt_in_full(job *self) {
    static const allowance everything = {SIZE_MAX, SIZE_MAX, INFINITY, INFINITY};
    jobs *owner = self->owner;
    size_t before = solitude(owner), budget = owner->settings->max_memory;
    attempt(self, &everything, owner->workers.pool);
    if (self->reply.failure != SPL_NO_MEMORY || self->reply.status != 503) {
        return;
    }
    api_problem(&self->reply, 503, "overloaded", "the memory budget has no room for this job now");
    discard_attempt(self);
    body_clear(&self->body);
    if (before != 0 && solitude(owner) == before && spl_memory_used(owner->memory) < budget / 16) {
        api_problem(&self->reply, 422, "result_too_large",
                    SPL_TEXT("this request needs more than the memory budget of %zu bytes", budget));
    }
}

/* ---- Lanes. The caller holds the lock. */

static bool lane_has_room(const jobs *self, const lane *way) {
    return way->running < way->threads || way->waiting < self->settings->max_queue;
}

static bool lane_admit(jobs *self, lane *way, job *entrant) {
    if (self->closed || !lane_has_room(self, way)) {
        return false;
    }
    entrant->lane = way;
    self->admissions += way == &self->workers;
    if (way->running < way->threads) {
        way->running++;
        spl_pool_submit(way->pool, &entrant->pool_entry);
    } else {
        way->waiting++;
        entrant->waiting = true;
        TAILQ_INSERT_TAIL(&way->queue, entrant, link);
    }
    return true;
}

static void lane_unqueue(lane *way, job *leaver) {
    TAILQ_REMOVE(&way->queue, leaver, link);
    leaver->waiting = false;
    way->waiting--;
}

static void lane_advance(lane *way) {
    job *next = TAILQ_FIRST(&way->queue);
    if (next) {
        lane_unqueue(way, next);
        spl_pool_submit(way->pool, &next->pool_entry);
    } else {
        way->running--;
    }
}

/* ---- A job's course */

static void refuse_as_busy(api_reply *refusal) {
    api_problem(refusal, 503, "overloaded", "every worker is busy and the queue is full");
}

static void finish(job *self) {
    if (atomic_load(&self->lifeline->cancelled) && (!self->attempt || self->reply.status != 200)) {
        api_problem(&self->reply, 503, "overloaded", "the job was cancelled because the service is stopping");
    }
    body_clear(&self->body);
    self->finished(self);
}

static void run(spl_job *pool_entry) {
    job *self = (job *)pool_entry;
    jobs *owner = self->owner;
    lane *way = self->lane;
    bool answered = true;
    self->queue_seconds = spl_now() - self->submitted;
    if (way == &owner->express) {
        answered = attempt_within(self, &express_allowance);
    } else {
        attempt_in_full(self);
    }

    pthread_mutex_lock(&owner->lock);
    lane_advance(way);
    bool passed_on = !answered && lane_admit(owner, &owner->workers, self);
    pthread_cond_broadcast(&owner->job_left);
    pthread_mutex_unlock(&owner->lock);
    if (!passed_on) {
        if (!answered) {
            refuse_as_busy(&self->reply);
        }
        finish(self);
    }
}

void job_submit(job *self) {
    jobs *owner = self->owner;
    self->submitted = spl_now();
    self->queue_seconds = 0;
    pthread_mutex_lock(&owner->lock);
    bool overtakes = owner->workers.running == owner->workers.threads && self->body.size <= express_allowance.body;
    bool admitted = (overtakes && lane_admit(owner, &owner->express, self)) || lane_admit(owner, &owner->workers, self);
    pthread_mutex_unlock(&owner->lock);
    if (!admitted) {
        refuse_as_busy(&self->reply);
        finish(self);
    }
}

void job_cancel(job *self) {
    spl_context_cancel(self->lifeline);
    pthread_mutex_lock(&self->owner->lock);
    bool was_waiting = self->waiting;
    if (was_waiting) {
        lane_unqueue(self->lane, self);
    }
    pthread_mutex_unlock(&self->owner->lock);
    if (was_waiting) {
        finish(self);
    }
}

bool job_init(job *self, jobs *owner, const config *settings) {
    spl_context_options options = spl_context_defaults();
    options.memory = owner->memory;
    self->pool_entry.run = run;
    self->owner = owner;
    self->lifeline = spl_context_create(&options);
    self->body = (body){.ctx = self->lifeline, .limit = settings->max_body, .budget = settings->max_memory};
    return self->lifeline != NULL;
}

void job_clear(job *self) {
    body_clear(&self->body);
    discard_attempt(self);
}

void job_destroy(job *self) {
    job_clear(self);
    spl_context_destroy(self->lifeline);
}

/* ---- The whole */

static bool lane_start(lane *way, size_t threads) {
    TAILQ_INIT(&way->queue);
    way->threads = threads;
    way->pool = spl_pool_create((int)threads);
    return way->pool != NULL;
}

jobs *jobs_create(const config *settings) {
    jobs *self = calloc(1, sizeof *self);
    if (!self) {
        return NULL;
    }
    self->settings = settings;
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->job_left, NULL);
    spl_memory_options options = spl_memory_defaults();
    options.budget = settings->max_memory;
    self->memory = spl_memory_create(&options);
    if (!self->memory || !lane_start(&self->workers, settings->threads) ||
        !lane_start(&self->express, (settings->threads + 3) / 4)) {
        jobs_destroy(self);
        return NULL;
    }
    return self;
}

void jobs_close(jobs *self) {
    pthread_mutex_lock(&self->lock);
    self->closed = true;
    while (self->workers.running + self->express.running > 0) {
        pthread_cond_wait(&self->job_left, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
    spl_pool_destroy(self->express.pool);
    spl_pool_destroy(self->workers.pool);
    self->express.pool = self->workers.pool = NULL;
}

void jobs_destroy(jobs *self) {
    if (self) {
        jobs_close(self);
        spl_memory_destroy(self->memory);
        pthread_cond_destroy(&self->job_left);
        pthread_mutex_destroy(&self->lock);
        free(self);
    }
}

jobs_load jobs_current_load(jobs *self) {
    pthread_mutex_lock(&self->lock);
    jobs_load load = {.running = self->workers.running + self->express.running,
                      .waiting = self->workers.waiting + self->express.waiting};
    pthread_mutex_unlock(&self->lock);
    load.memory = spl_memory_used(self->memory);
    return load;
}

bool jobs_have_room(jobs *self, size_t body_size, api_reply *refusal) {
    if (body_size <= express_allowance.body) {
        return true;
    }
    pthread_mutex_lock(&self->lock);
    bool room = lane_has_room(self, &self->workers);
    pthread_mutex_unlock(&self->lock);
    if (!room) {
        refuse_as_busy(refusal);
    }
    return room;
}
