// What there is to draw, in the coordinates of the data.
import type { MeshLike, SplineArgument } from "splined-client";
import type { Path } from "../json/values.js";

export type Point = readonly number[];

/** A point of the request that can be moved. */
export interface Handle {
  name: string;
  position: Point;
  /** Where x, y and z are in the request. Points that coincide share a handle, and a fixed coordinate has no path. */
  paths: Path[][];
}

export interface Layer {
  name: string;
  color: string;
  /** Shapes are solid, guides are thin lines and small dots, and marks are drawn to stand out on a shape. */
  kind: "shape" | "guide" | "mark";
  shownAtFirst: boolean;
  /** Surfaces and polylines. */
  meshes: MeshLike[];
  /** Pairs of ends. */
  segments: Point[];
  dots: Point[];
  handles: Handle[];
  /** What a mesh file of this layer is made from. */
  splines: SplineArgument[];
  wireframe?: boolean;
}

export function emptyLayer(name: string, color: string, kind: Layer["kind"]): Layer {
  return { name, color, kind, shownAtFirst: true, meshes: [], segments: [], dots: [], handles: [], splines: [] };
}

export const isEmpty = (layer: Layer) => layer.meshes.length + layer.segments.length + layer.dots.length === 0;
