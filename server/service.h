/* What all requests share. */
#ifndef SERVER_SERVICE_H
#define SERVER_SERVICE_H

#include "server/connections.h"
#include "server/jobs.h"
#include "server/listener.h"
#include "server/log.h"
#include "server/metrics.h"
#include "server/tls.h"
#include "server/tokens.h"

typedef enum service_stage {
    SERVICE_READY,
    SERVICE_LEAVING,  /* /readyz fails, so that balancers turn away; work is still taken */
    SERVICE_DRAINING, /* new work is refused */
} service_stage;

typedef struct service {
    const config *settings;
    tokens *tokens; /* NULL: none are asked for */
    tls_identity identity;
    listener listener;
    logger *log;
    metrics *metrics;
    jobs *jobs;
    connections connections;

    _Atomic service_stage stage;
    atomic_size_t accepted; /* operations that were let in and are not yet delivered */
    uint32_t id_prefix;     /* random, to keep replicas' request ids apart */
    _Atomic uint64_t id_counter;
} service;

#endif
