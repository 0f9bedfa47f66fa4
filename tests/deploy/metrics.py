"""Passes the metrics of a daemon that has answered some requests to `promtool check metrics`."""

import subprocess
import sys

from tests.support.daemon import Daemon, long_job

with Daemon(sys.argv[1]) as daemon:
    for path, body in ("/v1/evaluate", long_job(1)), ("/v1/refine", b"{"), ('/"\\', None):
        daemon.send(path, body)
    subprocess.run(["promtool", "check", "metrics"], input=daemon.send("/metrics").body, check=True)
