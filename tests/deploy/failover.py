"""Two replicas under load behind deploy/haproxy.cfg, stopped and killed in turn. No request may be lost."""

import argparse
import http.client
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from tests.support.daemon import Daemon, encode, long_job, wait_until

CLIENTS = 8
ANSWERED = 'splined_requests_total{operation="evaluate",status="200"}'
SMALL = encode({"spline": {"degree": 1, "points": [0, 2]}, "at": [0.25]})


def load(port: int, body: bytes, wanted: bytes, done: threading.Event) -> Counter[str]:
    """Keeps one connection busy, and never tries a request twice."""
    outcomes: Counter[str] = Counter()
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    while not done.is_set():
        try:
            connection.request("POST", "/v1/evaluate", body)
            reply = connection.getresponse()
            outcomes["answered" if reply.read() == wanted else f"status {reply.status}"] += 1
        except (OSError, http.client.HTTPException) as error:
            outcomes[type(error).__name__] += 1
            connection.close()
    connection.close()
    return outcomes


def start_balancer(stack: ExitStack, replicas: list[Daemon]) -> int:
    """HAProxy inherits a socket that already listens, so no port can be taken from under it."""
    listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    addresses = {f"REPLICA_{number}": f"127.0.0.1:{replica.port}" for number, replica in enumerate(replicas, 1)}
    program = shutil.which("haproxy") or "/usr/sbin/haproxy"
    balancer = subprocess.Popen([program, "-db", "-q", "-f", "deploy/haproxy.cfg"], pass_fds=[listener.fileno()],
                                env=os.environ | addresses | {"BALANCER_ADDRESS": f"fd@{listener.fileno()}"})
    stack.callback(balancer.wait)
    stack.callback(balancer.kill)
    return int(listener.getsockname()[1])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--seconds", type=float, default=1, help="of load between two events")
    options = parser.parse_args()

    with ExitStack() as stack:
        def start(port: int = 0) -> Daemon:
            return stack.enter_context(Daemon(options.program, "--drain-delay", "1", "--threads", "1", port=port))

        replicas = [start(), start()]
        port = start_balancer(stack, replicas)
        requests = [(body, replicas[0].send("/v1/evaluate", body).body) for body in (SMALL, long_job(200))]
        assert all(answer.startswith(b'{"points":') for _, answer in requests), requests[1][1]
        clients, done = stack.enter_context(ThreadPoolExecutor(CLIENTS)), threading.Event()
        stack.callback(done.set)
        loads = [clients.submit(load, port, *requests[i % 2], done) for i in range(CLIENTS)]

        for number, kill in (0, False), (1, True), (0, True), (1, False):
            wait_until(lambda: all(replica.metric(ANSWERED) > 20 for replica in replicas), "both replicas have work")
            time.sleep(options.seconds)
            victim = replicas[number]
            if kill:
                wait_until(lambda: victim.metric("splined_jobs_running"), "the replica is in the middle of a job")
                victim.process.kill()
                victim.process.wait()
            else:
                victim.stop()
            time.sleep(options.seconds)
            replicas[number] = start(victim.port)
        done.set()
        outcomes = sum((result.result() for result in loads), Counter())

    answered = outcomes.pop("answered")
    print(f"Failover: 2 stops, 2 kills, {answered} requests answered, {outcomes.total()} lost", dict(outcomes) or "")
    return 1 if outcomes else 0


if __name__ == "__main__":
    sys.exit(main())
