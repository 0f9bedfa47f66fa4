// Control nets and knot clouds.
import { toNdArray, type Spline, type Tensor } from "splined-client";
import type { Point } from "./model.js";
import { onGraph, pointsOf } from "./points.js";

export interface Net {
  points: Point[];
  /** Pairs of indices. */
  edges: number[];
}

type Decoded = Spline<"float64">;

/** The mean of each point's knots. A periodic axis has its knots continued before the first. */
function grevilleAbscissae(knots: number[], degree: number, count: number, periodic: boolean): number[] {
  const period = (knots.at(-1) ?? 0) - (knots[0] ?? 0);
  const knot = (i: number): number => (i < 0 ? knot(i + count) - period : (knots[i] ?? 0));
  return Array.from({ length: count }, (_, i) => {
    const first = periodic ? i - degree : i;
    const own =
      degree === 0 ? [knot(first), knot(first + 1)] : Array.from({ length: degree }, (_, k) => knot(first + k + 1));
    return own.reduce((sum, value) => sum + value) / own.length;
  });
}

function tensorNet({ points, degrees, knots, periodic }: Tensor<"float64">): Net {
  const values = pointsOf(points);
  const isScalar = points.shape.at(-1) === 1;
  const parameters = values.map((): number[] => []);
  const edges: number[] = [];
  let stride = values.length;
  degrees.forEach((degree, axis) => {
    const count = points.shape[axis] ?? 1;
    const wraps = periodic?.[axis] ?? false;
    const abscissae = grevilleAbscissae(knots[axis] ?? [], degree, count, wraps);
    stride /= count;
    parameters.forEach((parameter, i) => {
      const place = Math.floor(i / stride) % count;
      parameter.push(abscissae[place] ?? 0);
      if (place + 1 < count) edges.push(i, i + stride);
      else if (wraps && !isScalar) edges.push(i, i - place * stride);
    });
  });
  return { points: isScalar ? onGraph(values, parameters) : values, edges };
}

function multiIndices(degree: number, corners: number): number[][] {
  if (corners === 1) return [[degree]];
  const firsts = Array.from({ length: degree + 1 }, (_, i) => degree - i);
  return firsts.flatMap((first) => multiIndices(degree - first, corners - 1).map((rest) => [first, ...rest]));
}

/** Each multi-index of one degree less stands for a small simplex of the net. */
function simplexEdges(degree: number, corners: number): number[] {
  const places = new Map(multiIndices(degree, corners).map((index, place) => [String(index), place]));
  return multiIndices(degree - 1, corners).flatMap((index) => {
    const around = index.map((_, raised) => places.get(String(index.map((n, k) => n + Number(k === raised)))) ?? 0);
    return around.flatMap((a, k) => around.slice(k + 1).flatMap((b) => [a, b]));
  });
}

export function netOf(spline: Decoded): Net {
  if ("degrees" in spline) return tensorNet(spline);
  if (spline.type === "slice") return tensorNet(spline.spline);
  const points = pointsOf(spline.points);
  if (spline.type === "simplex") {
    return { points, edges: simplexEdges(spline.degree, (spline.domain ?? spline.knots ?? []).length) };
  }
  const [triangles = 0, each = 0] = spline.points.shape;
  const edges = simplexEdges(spline.degree, 3);
  return { points, edges: Array.from({ length: triangles }, (_, t) => edges.map((i) => i + t * each)).flat() };
}

/** A DMS spline's triangulation, with each knot tied to its vertex. */
export function cloudsOf(spline: Decoded): Net | undefined {
  if ("degrees" in spline || spline.type !== "dms") return undefined;
  const size = spline.degree + 1;
  const points = spline.knots.flat();
  const corners = [...toNdArray(spline.triangles).data];
  const sides = corners.flatMap((vertex, i) => [vertex * size, (corners[i % 3 === 2 ? i - 2 : i + 1] ?? 0) * size]);
  return { points, edges: [...sides, ...points.flatMap((_, i) => [i - (i % size), i])] };
}
