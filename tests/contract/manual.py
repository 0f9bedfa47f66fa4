"""Runs each curl example of the manual as written, compares the reply printed below it, and follows the links."""
import json
import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.contract.checks import alike, run_checks
from tests.support.daemon import Daemon

EXAMPLE = re.compile(r"```sh\n([^`]*localhost:8470[^`]*)```\n+```json\n([^`]*)```")
LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)")


def check_example(address, script, printed):
    with tempfile.TemporaryDirectory() as folder:
        command = ["bash", "-euo", "pipefail", "-c", script.replace("localhost:8470", address)]
        reply = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True, timeout=60).stdout
    assert alike(json.loads(reply), json.loads(printed)), f"the reply is {reply.decode()}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def check_links(page):
    for path, anchor in LINK.findall(re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor} leads nowhere"


def checks(address):
    for page in [Path("README.md"), *sorted(Path("docs").glob("*.md"))]:
        text = page.read_text()
        yield f"the links of {page.name}", partial(check_links, page)
        for example in EXAMPLE.finditer(text):
            line = text.count("\n", 0, example.start()) + 1
            yield f"{page.name}:{line}", partial(check_example, address, *example.groups())


with Daemon(sys.argv[1]) as running:
    run_checks("manual", checks(f"127.0.0.1:{running.port}"))
