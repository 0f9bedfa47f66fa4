/* Watches the open connections for what libmicrohttpd does not notice: clients that trickle, and clients that leave
 * while their job runs. */
#ifndef SERVER_CONNECTIONS_H
#define SERVER_CONNECTIONS_H

#include "server/jobs.h"

#include <pthread.h>
#include <stdatomic.h>

typedef enum connection_phase {
    CONNECTION_IDLE, /* until a request's headers are complete */
    CONNECTION_RECEIVING,
    CONNECTION_WORKING,
    CONNECTION_SENDING,
} connection_phase;

typedef struct connection {
    int socket;
    job *job;
    _Atomic connection_phase phase;
    _Atomic double deadline; /* of the phase */
    bool may_probe, probed;  /* with an interim response, to tell a half-close from a departure */
    atomic_bool departed;
    LIST_ENTRY(connection) link;
} connection;

typedef struct connections {
    pthread_mutex_t lock; /* guards the list and `probed`, and keeps sockets open and unwritten during a sweep */
    LIST_HEAD(, connection) all;
    atomic_size_t count;
} connections;

void connections_add(connections *self, connection *member);
void connections_remove(connections *self, connection *member);

/* Starts a phase that may last `seconds`. */
void connection_enter(connections *self, connection *member, connection_phase phase, double seconds);
bool connection_is_overdue(const connection *member);

/* Call every few milliseconds. */
void connections_sweep(connections *self);
void connections_cancel_jobs(connections *self);

#endif
