"""The real daemon on a free port of loopback, for the soak, failover and service benchmarks."""

from __future__ import annotations

import http.client
import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes


def encode(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def send(port: int, path: str, body: Any = None, headers: dict[str, str] | None = None) -> Reply:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
    try:
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        reply = connection.getresponse()
        return Reply(reply.status, reply.headers, reply.read())
    finally:
        connection.close()


def wait_until(condition: Callable[[], object], what: str, pause: float = 0.005) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain until {what}")
        time.sleep(pause)


def long_job(count: int) -> bytes:
    """An evaluation that is all arithmetic: 10^5 multiply-adds for each of `count` points, which all come out as 1."""
    return encode({"spline": {"degrees": [9] * 5, "points": [1] * 10**5}, "at": [[0.5] * 5] * count})


class Daemon:
    def __init__(self, program: str, *flags: str, port: int = 0) -> None:
        self.log = tempfile.NamedTemporaryFile()
        self.process = subprocess.Popen([program, "--listen", f"127.0.0.1:{port}", *flags], stderr=self.log)
        with open(self.log.name) as log:
            wait_until(lambda: Path(log.name).stat().st_size or self.process.poll() is not None, "it logs", 0.0002)
            line = log.readline()
        if '"listening"' not in line:
            raise RuntimeError(f"the daemon did not start: {line}")
        self.port = int(json.loads(line)["url"].rpartition(":")[2])

    def __enter__(self) -> Daemon:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self.log.close()

    def stop(self) -> None:
        self.process.terminate()
        if self.process.wait(60) != 0:
            with open(self.log.name) as log:
                raise RuntimeError("the daemon failed:\n" + "".join(line for line in log if not line.startswith("{")))

    def send(self, path: str, body: Any = None, headers: dict[str, str] | None = None) -> Reply:
        return send(self.port, path, body, headers)

    def metric(self, name: str) -> float:
        """The sum of the series that start with this text."""
        lines = self.send("/metrics").body.decode().splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(name))

    def memory(self, field: str) -> int:
        """Bytes of a field of /proc/PID/status, such as VmRSS."""
        return 1024 * int(Path(f"/proc/{self.process.pid}/status").read_text().split(f"{field}:")[1].split()[0])
