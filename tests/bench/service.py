"""Measures the daemon from outside, with its default settings and its request log on, and prints Markdown tables."""

import argparse
import json
import random
import re
import socket
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any, NamedTuple

from tests.support.daemon import Daemon, Reply, encode, long_job, send, wait_until

Json = dict[str, Any]
MEGABYTE = 2**20
REPEATS = 3
WRK_SCRIPT = """
if #[==[%s]==] > 0 then wrk.method, wrk.body = "POST", [==[%s]==] end
function done(summary, latency)
    local errors = summary.errors
    print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3, latency:percentile(99) / 1e3,
          errors.connect + errors.read + errors.write + errors.status + errors.timeout)
end
"""


def tensor(degrees: list[int], counts: list[int], dimension: int = 3, low: float = -1, high: float = 1) -> Json:
    """Random points over uneven knots."""
    def points(shape: list[int]) -> Any:
        return [points(shape[1:]) for _ in range(shape[0])] if shape else random.uniform(low, high)

    knots = [[0] * (p + 1) + [(i + random.uniform(-0.4, 0.4)) / (n - p) for i in range(1, n - p)] + [1] * (p + 1)
             for p, n in zip(degrees, counts)]
    return {"degrees": degrees, "knots": knots, "points": points([*counts, dimension])}


def curve(count: int, dimension: int = 3) -> Json:
    return tensor([3], [count], dimension)


def scattered(count: int, dimension: int) -> list[list[float]]:
    return [[random.random() for _ in range(dimension)] for _ in range(count)]


def print_table(title: str, columns: str, rows: Iterable[list[str]]) -> None:
    print(f"\n### {title}\n\n| {columns} |\n|---|" + "--:|" * columns.count("|"), flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def ask(daemon: Daemon, operation: str, body: bytes) -> Reply:
    reply = daemon.send(f"/v1/{operation}", body)
    assert reply.status == 200, f"{operation}: {reply.body[:300]!r}"
    return reply


def phases(reply: Reply) -> dict[str, float]:
    times = {name: float(value) for name, value in re.findall(r"(\w+);dur=([\d.]+)", reply.headers["Server-Timing"])}
    return times | {"total": sum(times.values())}


# ---- Small requests


class Load(NamedTuple):
    rate: float
    median: float
    slow: float

    def cells(self) -> list[str]:
        return [f"{self.rate:,.0f}", f"{self.median:.2f}", f"{self.slow:.2f}"]


def wrk(daemon: Daemon, path: str, body: bytes, connections: int, seconds: int) -> Load:
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        print(WRK_SCRIPT % (body.decode(), body.decode()), file=script, flush=True)
        output = subprocess.check_output(["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "-s", script.name,
                                          f"http://127.0.0.1:{daemon.port}{path}"], text=True)
    *figures, errors = map(float, output.splitlines()[-1].split())
    assert errors == 0, f"{path}: {errors:.0f} requests failed"
    return Load(*figures)


def small_requests() -> dict[str, bytes]:
    requests: dict[str, Json] = {
        "evaluate": {"spline": curve(4), "at": [0.3]},
        "multiply": {"a": curve(6), "b": curve(6, 1)},
        "refine": {"spline": curve(6), "subdivide": [2]},
        "compose": {"outer": tensor([3, 3], [4, 4]), "inner": tensor([2], [3], 2, 0, 1)},
        "slice": {"spline": tensor([3, 3], [4, 4]), "constraints": [{"axis": 1, "offset": 0.25}]},
    }
    return {name: encode(request) for name, request in requests.items()}


def rates(program: str) -> None:
    targets = {"/healthz": b""} | {f"/v1/{name}": body for name, body in small_requests().items()}
    with Daemon(program) as daemon:
        rounds = [[wrk(daemon, path, body, 16, 2) for path, body in targets.items()] for _ in range(REPEATS)]
    best = [max(loads) for loads in zip(*rounds)]
    print_table("Small requests (wrk, 16 connections, best of 3 × 2 s)",
                "Route | Body, bytes | Requests/s | Median, ms | 99th percentile, ms | Of /healthz",
                ([f"`{path}`", str(len(body)), *load.cells(), f"{load.rate / best[0].rate:.0%}"]
                 for (path, body), load in zip(targets.items(), best)))


def contention(program: str) -> None:
    requests = [(name, name, body) for name, body in small_requests().items()]
    requests.append(("evaluate, 2,000 points", "evaluate", encode({"spline": curve(100), "grid": [2000]})))
    job = encode({"spline": {"degrees": [9] * 6, "points": [1] * 10**6}, "at": [[0.5] * 6] * 10**6})
    with Daemon(program, "--timeout", "600") as daemon, ExitStack() as jobs:
        workers = daemon.metric("splined_workers")
        for _ in range(int(workers) + 1):
            client = jobs.enter_context(socket.create_connection(("127.0.0.1", daemon.port)))
            client.sendall(b"POST /v1/evaluate HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n" % len(job))
            client.sendall(job)
        wait_until(lambda: daemon.metric("splined_queue_length") == 1, "every worker is busy")
        print_table("While long jobs fill every worker (wrk, 4 connections, 3 s)",
                    "Request | Requests/s | Median, ms | 99th percentile, ms",
                    ([label, *wrk(daemon, f"/v1/{name}", body, 4, 3).cells()] for label, name, body in requests))
        assert daemon.metric("splined_queue_length") == 1, "a long job ended during the measurement"


# ---- Large requests


def threads(program: str) -> None:
    surface, field = tensor([3, 3], [30, 30]), tensor([2] * 7, [4] * 7, 1)
    requests = [
        ("evaluate, degree 9⁵, 20,000 points", "evaluate", long_job(20_000)),
        ("evaluate, 1000² grid", "evaluate", encode({"spline": surface, "grid": [1000, 1000]})),
        ("evaluate, 500,000 scattered", "evaluate", encode({"spline": surface, "at": scattered(500_000, 2)})),
        ("multiply, quadratic 4⁷ squared", "multiply", encode({"a": field, "b": field})),
        ("refine, 100² to 1000²", "refine", encode({"spline": tensor([3, 3], [100, 100]), "subdivide": [10, 10]})),
        ("compose, triquadratic in tricubic", "compose",
         encode({"outer": tensor([3] * 3, [4] * 3), "inner": tensor([2] * 3, [3] * 3, 3, 0, 1)})),
    ]
    with Daemon(program, "--threads", "1") as one, Daemon(program, "--threads", "2") as two:
        def row(label: str, operation: str, body: bytes) -> list[str]:
            runs = [[phases(ask(daemon, operation, body)) for daemon in (one, two)] for _ in range(2 * REPEATS)]
            best = {phase: [min(run[i][phase] for run in runs) for i in (0, 1)]
                    for phase in ("parse", "compute", "write", "total")}
            return [label] + [f"{a:.1f} / {b:.1f}" + (f" = {a / b:.2f}×" if b > 1 else "") for a, b in best.values()]

        print_table("One thread / two threads (Server-Timing, ms, best of 6)",
                    "Request | Parse | Compute | Write | Total", (row(*request) for request in requests))


GROWING: list[tuple[str, int, Callable[[int], Json]]] = [
    ("multiply", 10_000, lambda n: {"a": curve(n), "b": curve(n, 1)}),
    ("refine", 30_000, lambda n: {"spline": curve(n), "subdivide": [2]}),
    ("compose", 2_000, lambda n: {"outer": tensor([3, 3], [6, 6]), "inner": tensor([3], [n], 2, 0, 1)}),
    ("evaluate", 50_000, lambda n: {"spline": tensor([3, 3], [30, 30]), "at": scattered(n, 2)}),
    ("slice", 3_000, lambda n: {"spline": tensor([3, 3], [n, 10]), "constraints": [{"axis": 1, "offset": 0.3}]}),
    ("add", 10_000, lambda n: {"a": curve(n), "b": curve(n)}),
    ("derivative", 30_000, lambda n: {"spline": curve(n), "orders": [1]}),
    ("elevate", 20_000, lambda n: {"spline": curve(n), "by": [1]}),
    ("split", 20_000, lambda n: {"spline": curve(n), "axis": 0, "at": [i * 10 / n for i in range(1, n // 10)]}),
    ("inspect", 30_000, lambda n: {"spline": curve(n)}),
    ("roots", 10_000, lambda n: {"spline": curve(n, 1)}),
    ("extrema", 10_000, lambda n: {"spline": curve(n, 1)}),
    ("closest", 5_000, lambda n: {"spline": curve(100), "to": scattered(n, 3)}),
    ("length", 5_000, lambda n: {"spline": curve(n)}),
    ("tessellate", 2_000, lambda n: {"spline": curve(n)}),
]


def count_numbers(text: bytes) -> int:
    return text.count(b",") + 1


def scaling(program: str) -> None:
    def measure(operation: str, request: Json) -> tuple[float, int, int]:
        """Milliseconds; what one request adds to a fresh daemon's peak; and the bytes that it has to hold."""
        body = encode(request)
        with Daemon(program) as daemon:
            idle, reply = daemon.memory("VmHWM"), ask(daemon, operation, body)
            peak = daemon.memory("VmHWM") - idle
            milliseconds = min(phases(ask(daemon, operation, body))["total"] for _ in range(REPEATS))
        return milliseconds, peak, sum(len(text) + 8 * count_numbers(text) for text in (body, reply.body))

    def row(operation: str, size: int, request: Callable[[int], Json]) -> list[str]:
        (time_1, peak_1, _), (time_10, peak_10, data) = (measure(operation, request(n)) for n in (size, 10 * size))
        return [operation, f"{size:,}", f"{time_1:.1f} → {time_10:.1f}", f"{time_10 / time_1:.1f}×",
                f"{peak_1 / MEGABYTE:.1f} → {peak_10 / MEGABYTE:.1f}", f"{peak_10 / peak_1:.1f}×",
                f"{peak_10 / data:.2f}"]

    print_table("From n points to 10 n (data is the body, the reply and their numbers as doubles)",
                "Operation | n | Time, ms | Growth | Peak, MB | Growth | Peak ÷ data",
                (row(*workload) for workload in GROWING))


# ---- Starting


def startup(program: str) -> None:
    def is_ready(port: int) -> bool:
        try:
            return send(port, "/readyz").status == 200
        except ConnectionError:
            return False

    with Daemon(program) as daemon:
        port, idle = daemon.port, daemon.memory("VmRSS")
        version = json.loads(daemon.send("/v1/info").body)["version"]
    times = []
    for _ in range(20):
        start = time.perf_counter()
        with subprocess.Popen([program, "--listen", f"127.0.0.1:{port}"], stderr=subprocess.DEVNULL) as process:
            try:
                wait_until(lambda: is_ready(port), "it is ready", 0.0002)
                times.append(1000 * (time.perf_counter() - start))
            finally:
                process.kill()
    print_table("From exec to a 200 from /readyz (20 starts)", "Version | Median, ms | Slowest, ms | Resident, MB",
                [[version, f"{statistics.median(times):.1f}", f"{max(times):.1f}", f"{idle / MEGABYTE:.1f}"]])


def main() -> None:
    tables = {table.__name__: table for table in (rates, contention, threads, scaling, startup)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("table", nargs="?", choices=tables)
    options = parser.parse_args()
    for name in [options.table] if options.table else tables:
        random.seed(1)
        tables[name](options.program)


if __name__ == "__main__":
    main()
