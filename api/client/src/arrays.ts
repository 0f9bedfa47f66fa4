// Typed arrays on this side, packed arrays on the wire.

/** Numbers in row-major order: a list of n points in space has the shape [n, 3]. */
export interface NdArray<Data extends NumberArray = Float64Array | Float32Array | Uint32Array> {
  data: Data;
  shape: readonly number[];
}

export type NumberArray =
  Float64Array | Float32Array | Uint32Array | Int32Array | Uint16Array | Int16Array | Uint8Array | Int8Array;

export interface Packed {
  dtype: keyof typeof ARRAY_TYPES;
  shape: number[];
  base64: string;
}

export type Nested = (number | Nested)[];

/** Whatever a request may hold in place of numbers. A typed array without a shape is a flat list. */
export type Numbers =
  number | readonly Numbers[] | { x: number; y: number; z?: number } | NumberArray | NdArray<NumberArray> | Packed;

const ARRAY_TYPES = { float64: Float64Array, float32: Float32Array, uint32: Uint32Array };
const CHUNK = 3 * 4096; // a multiple of three, so that no chunk but the last is padded

function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let i = 0; i < bytes.length; i += CHUNK) {
    text += btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(i, i + CHUNK)) as string);
  }
  return text;
}

function fromBase64(text: string): ArrayBuffer {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes.buffer;
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;
const isNumberArray = (value: unknown): value is NumberArray => ArrayBuffer.isView(value) && "length" in value;
const isNdArray = (value: unknown): value is NdArray<NumberArray> =>
  isObject(value) && isNumberArray(value.data) && Array.isArray(value.shape);
const isPacked = (value: unknown): value is Packed =>
  isObject(value) && typeof value.base64 === "string" && Object.hasOwn(ARRAY_TYPES, String(value.dtype));

function pack({ data, shape }: NdArray<NumberArray>): Packed {
  const dtype = data instanceof Float32Array ? "float32" : data instanceof Uint32Array ? "uint32" : "float64";
  const sent = dtype !== "float64" || data instanceof Float64Array ? data : Float64Array.from(data);
  return { dtype, shape: [...shape], base64: toBase64(new Uint8Array(sent.buffer, sent.byteOffset, sent.byteLength)) };
}

/** A request as JSON, with its typed arrays packed. */
export function encode(request: unknown): string {
  return JSON.stringify(request, (key, value: unknown) => {
    // JSON.stringify would write null, which the daemon reads as a field left out.
    if (typeof value === "number" && !Number.isFinite(value)) {
      throw new RangeError(`the request has ${value} at the key "${key}"; numbers must be finite`);
    }
    if (isNumberArray(value)) return pack({ data: value, shape: [value.length] });
    return isNdArray(value) ? pack(value) : value;
  });
}

function unpack(value: unknown): unknown {
  if (isPacked(value)) return { data: new ARRAY_TYPES[value.dtype](fromBase64(value.base64)), shape: value.shape };
  if (isObject(value) && !(Array.isArray(value) && typeof value[0] === "number")) {
    for (const key of Object.keys(value)) value[key] = unpack(value[key]);
  }
  return value;
}

/** A reply's JSON, with its packed arrays as typed arrays. */
export function decode(text: string): unknown {
  const reply: unknown = JSON.parse(text);
  return text.includes('"base64"') ? unpack(reply) : reply;
}

/** An array of a reply as a typed array, whether or not the request had an `encoding`. */
export function toNdArray(array: Nested | NdArray): NdArray {
  if (!Array.isArray(array)) return array;
  const shape: number[] = [];
  for (let level: Nested[number] | undefined = array; Array.isArray(level); level = level[0]) shape.push(level.length);
  return { data: Float64Array.from((array as unknown[]).flat(shape.length) as number[]), shape };
}
