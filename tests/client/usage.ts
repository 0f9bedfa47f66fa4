// Compiled against the installed package, and never run. Each @ts-expect-error fails if its mistake is let through.
import { Splined, SplinedError, toBufferGeometry, type NdArray, type Tensor } from "splined-client";
import * as THREE from "three";

const splined = new Splined();
const spline = { degree: 2, points: { data: new Float64Array(9), shape: [3, 3] } };

export const plain: number[][] | undefined = (await splined.call("tessellate", { spline })).points;
export const typed: NdArray = (await splined.call("evaluate", { spline, at: [0], encoding: "float32" })).points;
export const parts: Tensor[] = (await splined.call("split", { spline, at: new Float64Array([0.5]) })).splines;
export const knots: number[][] | undefined = (
  await splined.call("embed", { spline, axes: [0], domain: [[0, 1]], encoding: "float64" })
).spline.knots;
export const geometry: THREE.BufferGeometry = toBufferGeometry(THREE, await splined.call("tessellate", { spline }));
export const codeOf = (error: unknown): string => (error instanceof SplinedError ? error.code : "");

// A reply's spline is input again, packed or not.
await splined.call("inspect", await splined.call("refine", { spline, bezier: true, encoding: "float64" }));
await splined.call("inspect", await splined.call("refine", { spline, bezier: true }));

const { results } = await splined.pipeline({
  inputs: { curve: spline },
  steps: [
    { id: "speed", op: "derivative", spline: { from: "curve" }, orders: [1] },
    { id: "size", op: "length", spline: { from: "speed/spline" } },
  ],
});
export const length: number | undefined = results.size?.length;

// @ts-expect-error: there is no such operation
await splined.call("multiplie", { a: spline, b: spline });
// @ts-expect-error: b is missing
await splined.call("multiply", { a: spline });
// @ts-expect-error: there is no such product
await splined.call("multiply", { a: spline, b: spline, product: "outer" });
// @ts-expect-error: a field is misspelt
await splined.call("tessellate", { spline, tolerence: 1 });
// @ts-expect-error: render does not answer in JSON
await splined.call("render", { spline });
// @ts-expect-error: without an encoding the arrays are plain
export const untyped: NdArray = (await splined.call("evaluate", { spline, at: [0] })).points;
// @ts-expect-error: a step lacks a field
await splined.pipeline({ steps: [{ id: "speed", op: "derivative", spline }] });
// @ts-expect-error: no step has this id
export const missing = results.other;
