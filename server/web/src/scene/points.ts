import { toNdArray, type NdArray, type Nested } from "splined-client";
import { isList, isRecord, isVector, type Path } from "../json/values.js";
import type { Handle, Point } from "./model.js";

/** The innermost lists of an array. */
export function pointsOf(array: Nested | NdArray): Point[] {
  const { data, shape } = toNdArray(array);
  const dimension = shape.at(-1) || 1;
  return Array.from({ length: data.length / dimension }, (_, i) => [
    ...data.subarray(i * dimension, (i + 1) * dimension),
  ]);
}

/** A scalar is drawn as a graph over its parameters. */
export const onGraph = (values: Point[], parameters: Point[]): Point[] =>
  values.map((value, i) => [...(parameters[i] ?? []), ...value]);

function numberPaths(value: unknown, path: Path): Path[] {
  if (typeof value === "number") return [path];
  if (isList(value)) return value.flatMap((item, i) => numberPaths(item, [...path, i]));
  return isRecord(value) ? ["x", "y", "z"].flatMap((key) => numberPaths(value[key], [...path, key])) : [];
}

/**
 * Handles for the points typed at `path`, whose last `dimension` coordinates are in the request. However they are
 * nested, they come in the order of the reply. Packed points have none. Points that coincide move together, which
 * keeps seams, poles and the edges of triangles closed.
 */
export function handlesOf(typed: unknown, path: Path, positions: Point[], dimension: number): Handle[] {
  const paths = numberPaths(typed, path);
  if (paths.length !== positions.length * dimension) return [];
  const handles = new Map<string, Handle>();
  positions.forEach((position, i) => {
    const own = paths.slice(i * dimension, (i + 1) * dimension);
    const name = `/${(own[0] ?? []).slice(0, dimension > 1 ? -1 : undefined).join("/")}`;
    const handle = handles.get(String(position)) ?? { name, position, paths: position.map((): Path[] => []) };
    own.forEach((path, c) => handle.paths.at(c - dimension)?.push(path));
    handles.set(String(position), handle);
  });
  return [...handles.values()];
}

export function typedPoints(value: unknown): Point[] {
  return isList(value) && value.every(isVector) && value.every(({ length }) => length === 2 || length === 3)
    ? value
    : [];
}
