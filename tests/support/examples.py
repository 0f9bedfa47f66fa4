"""The example requests of api/openapi.json and of the manual."""

import json
import re
from collections.abc import Iterator
from pathlib import Path


def example_requests() -> Iterator[tuple[str, str]]:
    """Pairs of an operation and a body."""
    for path, route in json.loads(Path("api/openapi.json").read_text())["paths"].items():
        for media in route.get("post", {}).get("requestBody", {}).get("content", {}).values():
            values = [example.get("value") for example in media.get("examples", {}).values()] + [media.get("example")]
            yield from ((path.removeprefix("/v1/"), json.dumps(value)) for value in values if value)
    for page in sorted(Path("docs").glob("**/*.md")):
        yield from re.findall(r"localhost:8470/v1/(\w+)(?:[^'`]|'[^{']*')*?-d\s+'(\{[^']*)'", page.read_text())
