"""Holds the served openapi.json against the daemon: the same operations, the same fields, and valid replies."""
import json
import sys
from functools import partial
from pathlib import Path

from jsonschema import Draft202012Validator

from tests.contract.checks import run_checks
from tests.support.daemon import Daemon, encode


def closed(node):
    """Clients must ignore fields that they do not know, but here every field must be described."""
    if isinstance(node, list):
        return [closed(item) for item in node]
    if not isinstance(node, dict):
        return node
    extra = {"additionalProperties": False} if node.get("type") == "object" and "properties" in node else {}
    return {**extra, **{key: closed(value) for key, value in node.items()}}


class Contract:
    def __init__(self, daemon):
        self.daemon = daemon
        self.document = json.loads(self.send("/openapi.json")[2])
        self.components = closed(self.document["components"])

    def send(self, path, request=None, accept="*/*"):
        reply = self.daemon.send(path, None if request is None else encode(request), {"Accept": accept})
        return reply.status, reply.headers.get_content_type(), reply.body

    def resolve(self, node):
        if "$ref" not in node:
            return node
        _, _, kind, name = node["$ref"].split("/")
        return self.document["components"][kind][name]

    def validate(self, value, schema):
        Draft202012Validator({**closed(schema), "components": self.components}).validate(value)

    def check_reply(self, route, reply, wanted_status):
        status, media, body = reply
        assert status == wanted_status, body
        responses = route["responses"]
        described = self.resolve(responses.get(str(status)) or responses["default"])["content"][media]
        if media.endswith("json"):
            self.validate(json.loads(body), described["schema"])

    def check_document(self):
        assert self.document == json.loads(Path("api/openapi.json").read_text())
        for schema in self.document["components"]["schemas"].values():
            Draft202012Validator.check_schema(schema)
        info = json.loads(self.send("/v1/info")[2])
        assert self.document["info"]["version"] == info["version"]
        posted = {path for path, methods in self.document["paths"].items() if "post" in methods}
        assert posted == {f"/v1/{name}" for name in info["operations"]}

    def check_page(self, path, route):
        self.check_reply(route, self.send(path), 200)

    def check_example(self, path, route, schema, example):
        self.validate(example, schema)
        for media in route["responses"]["200"]["content"]:
            reply = self.send(path, example, media)
            self.check_reply(route, reply, 200)
            assert reply[1] == media
        self.check_reply(route, self.send(path, {**example, "encoding": "float32"}), 200)

    def check_fields(self, path, route, schema, example):
        """The daemon knows each described field, needs the required ones, and refuses any other."""
        fields = self.resolve(schema)
        for key in [*fields["properties"], "undescribed"]:
            reply = self.send(path, {**example, key: "wrong"})
            self.check_reply(route, reply, 422)
            assert (json.loads(reply[2])["code"] == "unknown_field") == (key == "undescribed"), reply
        for key in fields.get("required", []):
            reply = self.send(path, {name: value for name, value in example.items() if name != key})
            assert json.loads(reply[2]).get("code") == "missing_field", reply

    def checks(self):
        yield "the document", self.check_document
        for path, methods in self.document["paths"].items():
            if "get" in methods:
                yield path, partial(self.check_page, path, methods["get"])
                continue
            route = methods["post"]
            body = route["requestBody"]["content"]["application/json"]
            examples = {name: example["value"] for name, example in body["examples"].items()}
            yield f"{path} fields", partial(self.check_fields, path, route, body["schema"], [*examples.values()][0])
            for name, example in examples.items():
                yield f"{path} {name}", partial(self.check_example, path, route, body["schema"], example)


with Daemon(sys.argv[1]) as running:
    run_checks("openapi", Contract(running).checks())
