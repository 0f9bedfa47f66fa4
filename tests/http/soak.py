"""Rounds of good, bad, huge, slow and abandoned requests. No answer may be wrong, and nothing may pile up."""

import argparse
import gzip
import json
import os
import random
import socket
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from tests.support.daemon import Daemon, Reply, encode, long_job, wait_until
from tests.support.examples import example_requests

MEGABYTE = 2**20
TRANSFER_SECONDS = 3
FLAGS = ["--max-memory", "64M", "--max-body", "60M", "--max-queue", "3", "--transfer-timeout", str(TRANSFER_SECONDS)]
CLIENTS, ROUNDS = 8, 6
ALLOWED_GROWTH = 8 * MEGABYTE  # the heap's high-water mark wanders by a few
EVALUATE = "/v1/evaluate"
LONG_JOB = long_job(50_000)
SMALL = encode({"spline": {"degree": 1, "points": [0, 2]}, "at": [0.25]})


class Shed(Exception):
    """The daemon answered 503, as it may."""


def expect(reply: Reply, *statuses: int) -> Reply:
    if reply.status == 503 and reply.headers["Retry-After"]:
        raise Shed
    if reply.status == 408:
        raise ConnectionError("the upload timed out")
    assert reply.status in statuses, f"status {reply.status}, not {statuses}: {reply.body[:300]!r}"
    assert reply.status == 200 or json.loads(reply.body)["detail"]
    return reply


class Client:
    """One method for each kind of request."""

    def __init__(self, daemon: Daemon, examples: list[tuple[str, bytes, Reply]], seed: int) -> None:
        self.daemon, self.examples, self.random = daemon, examples, random.Random(seed)

    def example(self) -> None:
        path, body, first = self.random.choice(self.examples)
        body = self.random.choice([body, gzip.compress(body), body + b" " * self.random.randrange(2 * MEGABYTE)])
        assert expect(self.daemon.send(path, body), first.status).body == first.body, f"{path} changed its answer"

    def large(self) -> None:
        slope, at = self.random.randrange(1, 1000), [i / 2**17 for i in range(self.random.randrange(1, 2**16))]
        body = encode({"spline": {"degree": 1, "points": [0, slope]}, "at": at})
        reply = expect(self.daemon.send(EVALUATE, self.random.choice([body, iter([body])])), 200)
        assert json.loads(reply.body)["points"] == [[slope * u] for u in at], "wrong points"

    def malformed(self) -> None:
        path, body, _ = self.random.choice(self.examples)
        expect(self.daemon.send(path, body[:self.random.randrange(len(body.rstrip()))]), 400)

    def misdirected(self) -> None:
        expect(self.daemon.send(f"/v1/{self.random.random()}", SMALL), 404)
        expect(self.daemon.send(EVALUATE, SMALL, {"Origin": "https://foreign.example"}), 403)

    def huge_body(self) -> None:
        pieces = [b" " * MEGABYTE] * 61
        headers = self.random.choice([{}, {"Content-Length": str(61 * MEGABYTE)}])
        expect(self.daemon.send(EVALUATE, iter(pieces), headers), 413)

    def huge_result(self) -> None:
        count = self.random.choice([7 * 10**6, 10**9])
        expect(self.daemon.send(EVALUATE, encode({"spline": {"degree": 1, "points": [0, 1]}, "grid": [count]})), 422)

    def past_deadline(self) -> None:
        expect(self.daemon.send(EVALUATE, b'{"timeout_ms":20,' + LONG_JOB[1:]), 504)

    def begin(self, size: int, start: bytes) -> socket.socket:
        connection = socket.create_connection(("127.0.0.1", self.daemon.port), timeout=60)
        connection.sendall(f"POST {EVALUATE} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {size}\r\n\r\n".encode())
        connection.sendall(start)
        return connection

    def stalled(self) -> None:
        with self.begin(len(SMALL), SMALL[:9]) as connection:
            assert connection.recv(12) in (b"HTTP/1.1 408", b"HTTP/1.1 503")

    def abandoned(self) -> None:
        unread = encode({"spline": {"degree": 1, "points": [0, 1]}, "grid": [400_000]})
        body = self.random.choice([LONG_JOB, unread])
        with self.begin(len(body), self.random.choice([body, body, body[:len(body) // 2]])):
            time.sleep(self.random.uniform(0, 0.1))

    def run(self, seconds: float) -> Counter[str]:
        weights = {self.example: 200, self.malformed: 50, self.misdirected: 10, self.large: 5, self.huge_body: 2,
                   self.huge_result: 3, self.past_deadline: 5, self.stalled: 1, self.abandoned: 10}
        counts: Counter[str] = Counter()
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            kind = self.random.choices(list(weights), list(weights.values()))[0]
            start = time.monotonic()
            try:
                kind()
                counts[kind.__name__] += 1
            except Shed:
                counts["shed"] += 1
            except ConnectionError:
                assert time.monotonic() - start > TRANSFER_SECONDS, "a connection was cut before its deadline"
                counts["too_slow"] += 1
        return counts


def at_rest(daemon: Daemon) -> tuple[int, int]:
    """Resident bytes and descriptors. A body that takes the whole budget first empties the cache of blocks."""
    def fill_budget() -> bool:
        try:
            return daemon.send(EVALUATE, SMALL.ljust(59 * MEGABYTE)).status in (200, 422)
        except ConnectionError:
            return False

    wait_until(lambda: daemon.metric("splined_memory_used_bytes") == 0, "the budget is free")
    wait_until(fill_budget, "a body has taken the whole budget")
    wait_until(lambda: daemon.metric("splined_connections") == 1, "the connections are closed")
    time.sleep(0.1)
    return daemon.memory("RssAnon"), len(os.listdir(f"/proc/{daemon.process.pid}/fd"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--seconds", type=float, default=60)
    options = parser.parse_args()
    os.environ.setdefault("ASAN_OPTIONS", "quarantine_size_mb=1")  # it would look like growth

    counts: Counter[str] = Counter()
    states = []
    with Daemon(options.program, *FLAGS) as daemon, ThreadPoolExecutor(CLIENTS) as threads:
        requests = [(f"/v1/{operation}", body.encode()) for operation, body in example_requests()]
        examples = [(path, body, daemon.send(path, body)) for path, body in requests]
        examples = [example for example in examples if example[2].status == 200]
        clients = [Client(daemon, examples, seed) for seed in range(CLIENTS)]
        for number in range(1, ROUNDS + 1):
            counts = sum(threads.map(lambda client: client.run(options.seconds / ROUNDS), clients), counts)
            states.append(at_rest(daemon))
            print(f"round {number}: {counts.total()} requests, {states[-1][0] / MEGABYTE:.1f} MB resident, "
                  f"{states[-1][1]} descriptors", flush=True)
        daemon.stop()

    print(", ".join(f"{count} {kind.replace('_', ' ')}" for kind, count in counts.most_common()))
    memory, descriptors = zip(*states)
    grew = min(memory[-2:]) > max(memory[:2]) + ALLOWED_GROWTH or descriptors[-1] > descriptors[0]
    print("Memory or descriptors grew." if grew else "No wrong answer, and no growth.")
    return int(grew)


if __name__ == "__main__":
    sys.exit(main())
