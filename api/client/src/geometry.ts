// Meshes for three.js, which the caller hands in, so that this package does not depend on it.
import { toNdArray, type NdArray, type Nested } from "./arrays.js";

/** A reply of `tessellate`, one of its `meshes`, or a curve of `contour` or `intersect`. */
export interface MeshLike {
  points?: Nested | NdArray;
  normals?: Nested | NdArray;
  triangles?: Nested | NdArray;
  jumps?: Nested | NdArray;
  closed?: boolean;
}

interface Geometry {
  setAttribute(name: string, attribute: never): unknown;
  setIndex(index: never): unknown;
}

export interface Three<G extends Geometry> {
  // G is taken from a method, since the generic constructor would give a type too wide for THREE.Mesh.
  BufferGeometry: { new (): unknown; prototype: { toNonIndexed(): G } };
  BufferAttribute: new (array: Float32Array | Uint32Array, itemSize: number) => unknown;
}

export interface GeometryOptions {
  /** Subtracted from each point before it is rounded to 32 bits, for models far from the origin. */
  origin?: readonly number[];
}

function toVectors({ data, shape: [count = 0, dimension = 3] }: NdArray, origin?: readonly number[]): Float32Array {
  if (dimension > 3) throw new RangeError(`these points have ${dimension} coordinates; three.js takes at most 3`);
  if (data instanceof Float32Array && dimension === 3 && !origin) return data;
  return new Float32Array(3 * count).map((_, i) => {
    const c = i % 3;
    return (c < dimension ? (data[((i - c) / 3) * dimension + c] ?? 0) : 0) - (origin?.[c] ?? 0);
  });
}

function segmentsOf({ jumps = [], closed }: MeshLike, count: number): Uint32Array {
  const starts = new Set(toNdArray(jumps).data);
  const ends: number[] = [];
  for (let i = 1; i < count; i++) {
    if (!starts.has(i)) ends.push(i - 1, i);
  }
  if (closed && count > 1) ends.push(count - 1, 0);
  return Uint32Array.from(ends);
}

/** An indexed geometry: of triangles for a `THREE.Mesh`, or of a curve's segments for `THREE.LineSegments`. */
export function toBufferGeometry<G extends Geometry>(three: Three<G>, mesh: MeshLike, options?: GeometryOptions): G {
  if (!mesh.points) throw new TypeError('this has no "points"; of a reply with "meshes", pass each in turn');
  const attribute = (array: Float32Array | Uint32Array, size: number) =>
    new three.BufferAttribute(array, size) as never;
  const positions = toVectors(toNdArray(mesh.points), options?.origin);
  const indices = mesh.triangles ? toNdArray(mesh.triangles).data : segmentsOf(mesh, positions.length / 3);
  const geometry = new three.BufferGeometry() as G;
  geometry.setAttribute("position", attribute(positions, 3));
  if (mesh.normals) geometry.setAttribute("normal", attribute(toVectors(toNdArray(mesh.normals)), 3));
  geometry.setIndex(attribute(indices instanceof Uint32Array ? indices : Uint32Array.from(indices), 1));
  return geometry;
}
