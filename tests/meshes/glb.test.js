// Every GLB must pass Khronos's validator without a warning, and hold the points of the JSON reply.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import validator from "gltf-validator";

const program = process.argv[2];

function run(operation, request, accept = "application/json") {
  const options = { input: JSON.stringify(request), maxBuffer: 1 << 28 };
  return execFileSync(program, ["run", operation, "--accept", accept], options);
}

function sphere(radius, shift) {
  const square = [
    [1, 0],
    [1, 1],
    [0, 1],
    [-1, 1],
    [-1, 0],
    [-1, -1],
    [0, -1],
    [1, -1],
    [1, 0],
  ];
  const profile = [
    [0, -1],
    [1, -1],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const weight = (index) => (index % 2 ? Math.SQRT1_2 : 1);
  return {
    degrees: [2, 2],
    knots: [
      [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4],
      [0, 0, 0, 1, 1, 2, 2, 2],
    ],
    points: square.map(([x, y]) => profile.map(([r, z]) => [r * x, r * y, z].map((c) => radius * c + shift))),
    weights: square.map((_, i) => profile.map((_, j) => weight(i) * weight(j))),
  };
}

const steps = {
  degree: 1,
  knots: [0, 0, 1, 1, 2, 2],
  points: [
    [0, 0],
    [1, 0],
    [1, 1],
    [2, 1],
  ],
};
const flatTriangle = {
  type: "simplex",
  degree: 1,
  domain: [
    [0, 0],
    [1, 0],
    [0, 1],
  ],
  points: [
    [0, 0],
    [0, 1],
    [1, 0],
  ],
};

const cases = {
  "a sphere": [sphere(1, 0)],
  "a tiny sphere": [sphere(1e-6, 0)],
  "a sphere far from the origin": [sphere(1, 1e7)],
  "curves and flat surfaces among others": [steps, sphere(1, 2), flatTriangle],
  "a surface without area beside another": [sphere(0, 0), sphere(1, 0)],
  nothing: [],
};

function assertSamePoints(file, meshes, size) {
  const textSize = file.readUInt32LE(12);
  const { nodes = [], meshes: stored, accessors, bufferViews } = JSON.parse(file.subarray(20, 20 + textSize));
  const binary = file.subarray(28 + textSize);
  assert.equal(nodes.length, meshes.length);
  nodes.forEach(({ mesh, translation = [0, 0, 0] }, index) => {
    const { count, bufferView } = accessors[stored[mesh].primitives[0].attributes.POSITION];
    assert.equal(count, meshes[index].points.length);
    meshes[index].points.forEach((point, i) =>
      point.forEach((wanted, k) => {
        const got = binary.readFloatLE(bufferViews[bufferView].byteOffset + 12 * i + 4 * k) + translation[k];
        assert.ok(Math.abs(got - wanted) <= 1e-6 * size, `${got} is not ${wanted}`);
      }),
    );
  });
}

async function check(splines) {
  const file = run("tessellate", { splines }, "model/gltf-binary");
  const { issues, info } = await validator.validateBytes(new Uint8Array(file));
  assert.deepEqual(issues.messages, []);
  const meshes = JSON.parse(run("tessellate", { splines })).meshes.filter(({ points }) => points.length > 0);
  assert.equal(
    info.totalTriangleCount,
    meshes.reduce((sum, { triangles = [] }) => sum + triangles.length, 0),
  );
  const xs = meshes.flatMap(({ points }) => points.map(([x]) => x));
  assertSamePoints(file, meshes, Math.max(...xs) - Math.min(...xs));
}

let failed = 0;
for (const [name, splines] of Object.entries(cases)) {
  try {
    await check(splines);
  } catch (error) {
    failed++;
    console.error(`${name}: ${error.message}`);
  }
}
console.log(`${Object.keys(cases).length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
