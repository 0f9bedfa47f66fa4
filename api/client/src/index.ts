export { decode, encode, toNdArray, type NdArray, type Nested, type NumberArray, type Numbers } from "./arrays.js";
export { Splined, type CallOptions, type ClientOptions, type MeshFormat } from "./client.js";
export { ConnectionError, SplinedError } from "./errors.js";
export { toBufferGeometry, type GeometryOptions, type MeshLike } from "./geometry.js";
export type { Timing } from "./timing.js";
export type * from "./types.js";
