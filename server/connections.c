#include "server/connections.h"

#include "runtime/context.h"

#include <poll.h>
#include <sys/socket.h>

void connections_add(connections *self, connection *member) {
    pthread_mutex_lock(&self->lock);
    LIST_INSERT_HEAD(&self->all, member, link);
    self->count++;
    pthread_mutex_unlock(&self->lock);
}

void connections_remove(connections *self, connection *member) {
    pthread_mutex_lock(&self->lock);
    LIST_REMOVE(member, link);
    self->count--;
    pthread_mutex_unlock(&self->lock);
}

void connection_enter(connections *self, connection *member, connection_phase phase, double seconds) {
    atomic_store_explicit(&member->deadline, spl_now() + seconds, memory_order_relaxed);
    if (member->phase != CONNECTION_WORKING) {
        atomic_store_explicit(&member->phase, phase, memory_order_release);
        return;
    }
    pthread_mutex_lock(&self->lock); /* a probe must not land inside the reply */
    member->phase = phase;
    member->probed = false;
    pthread_mutex_unlock(&self->lock);
}

bool connection_is_overdue(const connection *member) {
    return spl_now() > member->deadline;
}

static int hangups(const connection *member) {
    struct pollfd question = {.fd = member->socket, .events = POLLRDHUP};
    return poll(&question, 1, 0) == 1 ? question.revents : 0;
}

/* A client that has only finished sending looks like one that has left, until it is sent something: the first skips
 * an interim response, and the second resets the connection. */
static bool has_departed(connection *member) {
    static const char probe[] = "HTTP/1.1 100 Continue\r\n\r\n";
    int events = hangups(member);
    if (events == POLLRDHUP && member->may_probe && !member->probed) {
        member->probed = true;
        send(member->socket, probe, sizeof probe - 1, MSG_NOSIGNAL | MSG_DONTWAIT);
        events = hangups(member);
    }
    return member->may_probe ? (events & (POLLHUP | POLLERR)) != 0 : events != 0;
}

/* Shutting a socket down wakes its network thread, which then closes the connection in the usual way. */
static void inspect(connection *member, double now) {
    connection_phase phase = member->phase;
    if (phase == CONNECTION_WORKING) {
        if (!member->departed && has_departed(member)) {
            member->departed = true;
            job_cancel(member->job);
        }
    } else if (phase == CONNECTION_RECEIVING) {
        if (now > member->deadline || hangups(member)) {
            shutdown(member->socket, SHUT_RD); /* what has arrived is still read, and a 408 can be sent */
        }
    } else if (now > member->deadline) {
        shutdown(member->socket, SHUT_RDWR);
    }
}

void connections_sweep(connections *self) {
    double now = spl_now();
    pthread_mutex_lock(&self->lock);
    for (connection *member = LIST_FIRST(&self->all); member; member = LIST_NEXT(member, link)) {
        inspect(member, now);
    }
    pthread_mutex_unlock(&self->lock);
}

void connections_cancel_jobs(connections *self) {
    pthread_mutex_lock(&self->lock);
    for (connection *member = LIST_FIRST(&self->all); member; member = LIST_NEXT(member, link)) {
        job_cancel(member->job);
    }
    pthread_mutex_unlock(&self->lock);
}
