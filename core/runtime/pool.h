/* How a running job borrows the pool's idle threads. */
#ifndef SPL_RUNTIME_POOL_H
#define SPL_RUNTIME_POOL_H

#include "splined.h"

/* Work in steps that any number of threads may take at once. */
typedef struct spl_shared_work {
    bool (*step)(struct spl_shared_work *work); /* false when none was left */
    struct spl_shared_work *next;               /* the pool's own, like the rest */
    int helpers;
    bool exhausted;
} spl_shared_work;

/* Takes steps on the calling thread, joined by idle threads, and returns when every step has ended. */
void spl_pool_share(spl_pool *pool, spl_shared_work *work);

#endif
