/* The thread pool. Waiting jobs come before helping, so splitting one request never delays the next. */
#include "runtime/pool.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum {
    STACK_BYTES = 2 << 20, /* recursion is shallow, and stacks count against an address-space limit */
};

struct spl_pool {
    pthread_mutex_t lock; /* guards the queue, the shared work with its counters, and `stopping` */
    pthread_cond_t work_arrived, helper_left;
    spl_job *first_job, **last_link;
    spl_shared_work *shared;
    bool stopping;
    atomic_int waiting_jobs; /* helpers read it between steps, without the lock */
    int thread_count;
    pthread_t threads[];
};

/* These two are entered and left with the lock held. */
static void run_first_job(spl_pool *pool) {
    spl_job *job = pool->first_job;
    pool->first_job = job->next;
    if (!pool->first_job) {
        pool->last_link = &pool->first_job;
    }
    atomic_fetch_sub(&pool->waiting_jobs, 1);
    pthread_mutex_unlock(&pool->lock);
    job->run(job);
    pthread_mutex_lock(&pool->lock);
}

static void help(spl_pool *pool, spl_shared_work *work) {
    work->helpers++;
    pthread_mutex_unlock(&pool->lock);
    bool more = true;
    while (more && atomic_load_explicit(&pool->waiting_jobs, memory_order_relaxed) == 0) {
        more = work->step(work);
    }
    pthread_mutex_lock(&pool->lock);
    work->exhausted |= !more;
    if (--work->helpers == 0) {
        pthread_cond_broadcast(&pool->helper_left);
    }
}

static void *serve(void *argument) {
    spl_pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    for (;;) {
        spl_shared_work *work = pool->shared;
        while (work && work->exhausted) {
            work = work->next;
        }
        if (pool->first_job) {
            run_first_job(pool);
        } else if (work) {
            help(pool, work);
        } else if (pool->stopping) {
            break;
        } else {
            pthread_cond_wait(&pool->work_arrived, &pool->lock);
        }
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

spl_pool *spl_pool_create(int threads) {
    spl_pool *pool = threads > 0 ? calloc(1, sizeof *pool + (size_t)threads * sizeof(pthread_t)) : NULL;
    if (!pool) {
        return NULL;
    }
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->work_arrived, NULL);
    pthread_cond_init(&pool->helper_left, NULL);
    pool->last_link = &pool->first_job;

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    while (pool->thread_count < threads &&
           pthread_create(&pool->threads[pool->thread_count], &attributes, serve, pool) == 0) {
        pool->thread_count++;
    }
    pthread_attr_destroy(&attributes);
    if (pool->thread_count < threads) {
        spl_pool_destroy(pool);
        return NULL;
    }
    return pool;
}

void spl_pool_destroy(spl_pool *pool) {
    if (!pool) {
        return;
    }
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    pthread_cond_broadcast(&pool->work_arrived);
    pthread_mutex_unlock(&pool->lock);
    for (int i = 0; i < pool->thread_count; i++) {
        pthread_join(pool->threads[i], NULL);
    }
    pthread_cond_destroy(&pool->helper_left);
    pthread_cond_destroy(&pool->work_arrived);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

void spl_pool_submit(spl_pool *pool, spl_job *job) {
    job->next = NULL;
    pthread_mutex_lock(&pool->lock);
    *pool->last_link = job;
    pool->last_link = &job->next;
    atomic_fetch_add(&pool->waiting_jobs, 1);
    pthread_cond_signal(&pool->work_arrived);
    pthread_mutex_unlock(&pool->lock);
}

void spl_pool_share(spl_pool *pool, spl_shared_work *work) {
    pthread_mutex_lock(&pool->lock);
    *work = (spl_shared_work){.step = work->step, .next = pool->shared};
    pool->shared = work;
    pthread_cond_broadcast(&pool->work_arrived);
    pthread_mutex_unlock(&pool->lock);

    while (work->step(work)) {
    }

    pthread_mutex_lock(&pool->lock);
    spl_shared_work **link = &pool->shared;
    while (*link != work) {
        link = &(*link)->next;
    }
    *link = work->next;
    while (work->helpers > 0) {
        pthread_cond_wait(&pool->helper_left, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
}
