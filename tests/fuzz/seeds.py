"""Writes the fuzzers' seeds and dictionary into a directory: the examples, the API tests' requests, past findings."""

import gzip
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from tests.support.examples import example_requests

FILE_TYPES = ["model/gltf-binary", "model/stl", "model/obj"]
TOKENS = ["[[", "]]", "],[", "1e308", "e-324", "E+", "-0.0", "null", "true", r"\\u0000", r"\\ud800", r"\xef\xbb\xbf"]
NUMBERS = ["[0]", " [ [1.5, -2e-3] ,\n[0.1, 1E+300] ]", "[[[5e-324],[-0.0]],[[9007199254740993],[1e-999]]]",
           "[1.7976931348623157e308,2.2250738585072011e-308]", json.dumps([[i / 7, -i] for i in range(200)])]


def test_requests() -> Iterator[tuple[str, str]]:
    """Calls such as ask("evaluate", "{'spline': " LINE "}"), with the file's plain macros filled in."""
    literal = r'"(?:[^"\\]|\\.)*"'
    text_of = rf"(?:[\s\\]*(?:{literal}|[A-Z][A-Z_0-9]*\b))+"

    def expand(expression: str, macros: dict[str, str]) -> str:
        words = re.findall(rf"{literal}|\w+", expression)
        return "".join(word[1:-1] if word[0] == '"' else macros.get(word, "") for word in words)

    for source in sorted(Path("tests/api").glob("*.c")):
        macros: dict[str, str] = {}
        for name, expression in re.findall(rf"#define (\w+)({text_of})", source.read_text()):
            macros[name] = expand(expression, macros)
        for operation, expression in re.findall(rf'\("(\w+)",({text_of})', source.read_text()):
            yield operation, expand(expression, macros).replace("'", '"')


def requests() -> Iterator[bytes]:
    for operation, body in [*example_requests(), *test_requests()]:
        try:
            body = json.dumps(json.loads(body), separators=(",", ":"))
        except ValueError:
            pass
        for accept in ["", *FILE_TYPES] if operation == "tessellate" else [""]:
            yield f"{operation} {accept}".strip().encode() + b"\n" + body.encode()
    body = '{"spline":{"degree":1,"points":[0,2]},"at":[0.25]}'
    for saved in gzip.compress(body.encode(), mtime=0), body.encode("utf-16"), body.encode("utf-32"):
        yield b"evaluate\n" + saved


def main(directory: Path) -> None:
    findings = [path.read_bytes() for path in sorted(Path("tests/fuzz/findings").glob("*"))]
    request_seeds = sorted(set(requests()))
    for target, seeds in ("requests", request_seeds), ("numbers", [text.encode() for text in NUMBERS]):
        (directory / target).mkdir(parents=True)
        for number, seed in enumerate(seeds + findings):
            (directory / target / f"{number:04}").write_bytes(seed)
    words = {word.decode() for seed in request_seeds for word in re.findall(rb'"([a-zA-Z_0-9]+)"', seed)}
    (directory / "dictionary").write_text("".join(f'"{word}"\n' for word in sorted(words) + TOKENS))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
