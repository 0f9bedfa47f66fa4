// Scalar splines are drawn as graphs over their domain, from a grid of values: `tessellate` meshes only their image.
import type { MeshLike, NdArray, Nested } from "splined-client";
import { onGraph, pointsOf } from "./points.js";

const CURVE_SAMPLES = 801;
const SURFACE_SAMPLES = 81;

export const graphGrid = (axes: number) => (axes === 1 ? [CURVE_SAMPLES] : [SURFACE_SAMPLES, SURFACE_SAMPLES]);

export function graphOf(grid: Nested | NdArray, domain: number[][]): MeshLike {
  const values = pointsOf(grid);
  const [n = 0] = graphGrid(domain.length);
  const parameters = values.map((_, i) => {
    const places = domain.length === 1 ? [i] : [Math.floor(i / n), i % n];
    return domain.map(([low = 0, high = 1], axis) => low + ((high - low) * (places[axis] ?? 0)) / (n - 1));
  });
  const points = onGraph(values, parameters) as number[][];
  if (domain.length === 1) return { points };
  const cells = values.map((_, i) => i).filter((i) => i % n < n - 1 && i < n * (n - 1));
  return { points, triangles: cells.map((i) => [i, i + n, i + n + 1, i, i + n + 1, i + 1]) };
}
