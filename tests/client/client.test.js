import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { after, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import { startDaemon } from "../support/daemon.js";
import { codeBlocks } from "../support/manual.js";
import { assertNear } from "../support/near.js";
import { createProject } from "../support/project.js";
import { saddle } from "../support/saddle.js";

const project = createProject();
const entry = join(project, "entry.js");
writeFileSync(entry, 'export * from "splined-client"; export * as THREE from "three";');
const { ConnectionError, Splined, SplinedError, THREE, toBufferGeometry, toNdArray } = await import(
  pathToFileURL(entry)
);

const daemon = await startDaemon();
const splined = new Splined({ url: daemon.url });
const line = { degree: 1, points: [0, 1] };
const arc = {
  degree: 2,
  points: [
    [1, 0],
    [1, 1],
    [0, 1],
  ],
  weights: [1, 1, 2],
};

describe("the installed client", () => {
  after(daemon.stop);

  it("has types that take good calls and refuse bad ones", () => {
    copyFileSync("tests/client/usage.ts", join(project, "usage.ts"));
    const flags = "--strict --noEmit --skipLibCheck --target es2022 --module nodenext usage.ts".split(" ");
    const { status, stdout } = spawnSync(resolve("tests/node_modules/.bin/tsc"), flags, { cwd: project });
    assert.equal(status, 0, String(stdout));
  });

  for (const heading of ["Calls", "Pipelines"]) {
    it(`runs the manual's example of ${heading.toLowerCase()}`, () => {
      const { js, text } = codeBlocks("docs/client.md", heading, daemon.url);
      assert.equal(String(execFileSync(process.execPath, ["--input-type=module"], { cwd: project, input: js })), text);
    });
  }

  it("gives plain arrays and timings", async () => {
    let timing;
    const { spline } = await splined.call("multiply", { a: line, b: line }, { onTiming: (given) => (timing = given) });
    assert.deepEqual(spline.points, [[0], [0], [1]]);
    assert.deepEqual(Object.keys(timing), ["parse", "queue", "compute", "write"]);
    assert.deepEqual(toNdArray(spline.points), { data: Float64Array.of(0, 0, 1), shape: [3, 1] });
  });

  it("carries typed arrays both ways bit for bit, also views into a larger buffer", async () => {
    const data = Float64Array.from({ length: 30_005 }, (_, i) => Math.sin(i) * 10 ** ((i % 200) - 100)).subarray(5);
    const points = { data, shape: [10_000, 3] };
    const reply = await splined.call("inspect", { spline: { degree: 3, points }, encoding: "float64" });
    assert.deepEqual(reply.spline.points, points);
    assert.deepEqual((await splined.call("inspect", { spline: reply.spline })).spline.points.flat(), [...data]);
  });

  it("takes every kind of typed array", async () => {
    for (const Kind of [Float32Array, Uint32Array, Int32Array, Uint16Array, Int8Array]) {
      const request = { spline: { degree: 1, points: Kind.of(2, 6) }, at: [0.25], encoding: "float32" };
      assert.deepEqual((await splined.call("evaluate", request)).points, { data: Float32Array.of(3), shape: [1, 1] });
    }
  });

  it("does not let NaN pass as a field left out", async () => {
    await assert.rejects(splined.call("tessellate", { spline: arc, tolerance: NaN }), /NaN at the key "tolerance"/);
  });

  it("throws refusals with their code and place", async () => {
    const error = await splined.call("evaluate", { spline: line, at: [0, 2] }).catch((thrown) => thrown);
    assert.ok(error instanceof SplinedError && error.requestId);
    assert.deepEqual([error.status, error.code, error.pointer], [422, "outside_domain", "/at/1"]);
  });

  it("copes with a proxy's error page", async () => {
    const fetch = async () => new Response("<h1>Busy</h1>", { status: 503, headers: { "Retry-After": "7" } });
    await assert.rejects(new Splined({ fetch }).info(), { name: "SplinedError", code: "http_error", retryAfter: 7 });
  });

  it("aborts a request under way", async () => {
    const controller = new AbortController();
    const reason = new Error("no longer wanted");
    const reply = splined.call("tessellate", { spline: saddle, tolerance: 1e-6 }, { signal: controller.signal });
    controller.abort(reason);
    await assert.rejects(reply, reason);
  });

  it("sends a token, and tells a refusal from no answer", async (test) => {
    writeFileSync(join(project, "tokens"), "a-token-for-this-test\n");
    const { url, stop } = await startDaemon("--token-file", join(project, "tokens"));
    test.after(stop);
    await assert.rejects(new Splined({ url }).info(), { status: 401, code: "unauthorized" });
    const admitted = new Splined({ url: `${url}/`, token: () => "a-token-for-this-test\n" });
    assert.ok((await admitted.info()).operations.includes("multiply"));
    const fetch = () => Promise.reject(new TypeError("fetch failed"));
    await assert.rejects(new Splined({ url, fetch }).info(), ConnectionError);
  });

  it("fetches files", async () => {
    const head = async (file) => [file.type, Buffer.from(await file.arrayBuffer()).toString("latin1", 0, 4)];
    const { triangles } = await splined.call("tessellate", { spline: saddle });
    assert.deepEqual(await head(await splined.meshFile("glb", { spline: saddle })), ["model/gltf-binary", "glTF"]);
    assert.equal((await splined.meshFile("stl", { spline: saddle })).size, 84 + 50 * triangles.length);
    const obj = await (await splined.meshFile("obj", { spline: saddle })).text();
    assert.equal(obj.match(/^f /gm).length, triangles.length);
    assert.deepEqual(await head(await splined.render({ spline: saddle, width: 8, height: 8 })), [
      "image/png",
      "\x89PNG",
    ]);
  });

  it("makes a geometry that three.js can hit with a ray, under any encoding", async () => {
    for (const encoding of [undefined, "float32", "float64"]) {
      const mesh = await splined.call("tessellate", { spline: saddle, tolerance: 1e-3, encoding });
      const ray = new THREE.Raycaster(new THREE.Vector3(0.3, 0.6, 5), new THREE.Vector3(0, 0, -1));
      const [hit] = ray.intersectObject(new THREE.Mesh(toBufferGeometry(THREE, mesh)));
      assertNear(hit.point.z, 0.18, 2e-3);
      assertNear(hit.normal.toArray(), new THREE.Vector3(-0.6, -0.3, 1).normalize().toArray(), 1e-2);
    }
  });

  it("makes segments of curves, across no jump, and keeps precision far from the origin", async () => {
    const points = [0, 1, 2, 3].map((i) => [1e9 + i / 4, i % 2]);
    const mesh = await splined.call("tessellate", { spline: { degree: 1, knots: [0, 0, 1, 1, 2, 2], points } });
    const geometry = toBufferGeometry(THREE, mesh, { origin: [1e9, 0, 0] });
    assert.deepEqual([...geometry.index.array], [0, 1, 2, 3]);
    assert.deepEqual([...geometry.attributes.position.array], [0, 0, 0, 0.25, 1, 0, 0.5, 0, 0, 0.75, 1, 0]);
    const loop = toBufferGeometry(THREE, { points: arc.points, closed: true });
    assert.deepEqual([...loop.index.array], [0, 1, 1, 2, 2, 0]);
  });
});
