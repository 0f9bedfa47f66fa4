// Requests and replies by operation, derived from the types that generate.js writes.
import type { NdArray, Nested, Numbers, Packed } from "./arrays.js";
import type { components, operations } from "./openapi.js";

export type Schemas = components["schemas"];
export type Encoding = Schemas["Encoding"];
export type Problem = Schemas["Problem"];
export type Info = Schemas["Info"];
export type SplineArgument = Schemas["SplineArgument"];

type JsonOf<Message> = Message extends { content: { "application/json": infer Body } } ? Body : never;
type WireReply<Name extends keyof operations> = JsonOf<operations[Name]["responses"][200]>;

export type Operation = {
  [Name in keyof operations]: operations[Name] extends { requestBody: object } ? Name : never;
}[keyof operations];

/** The operations that answer in JSON. */
export type JsonOperation = { [Name in Operation]: [WireReply<Name>] extends [never] ? never : Name }[Operation];

export type RequestOf<Name extends Operation> = JsonOf<operations[Name]["requestBody"]>;

type WithTypedArrays<T> = T extends Packed
  ? NdArray
  : T extends Nested
    ? T
    : { [Key in keyof T]: Decoded<T[Key], Encoding> };
type WithPlainArrays<T> = T extends Packed ? never : T extends Nested ? T : { [Key in keyof T]: Decoded<T[Key]> };

/** A part of a reply, whose bulk arrays are typed arrays with an encoding, and plain arrays without. */
export type Decoded<T, E extends Encoding | undefined = undefined> = unknown extends T
  ? T
  : E extends Encoding
    ? WithTypedArrays<Packed extends T ? Exclude<T, Nested> : T>
    : WithPlainArrays<T>;

export type ReplyOf<Name extends JsonOperation, E extends Encoding | undefined = undefined> = Decoded<
  WireReply<Name>,
  E
>;

export type Tensor<E extends Encoding | undefined = undefined> = Decoded<Schemas["Tensor"], E>;
export type Spline<E extends Encoding | undefined = undefined> = Decoded<Schemas["Spline"], E>;

/** Stands for an input, or for part of an earlier step's reply: `{from: "ID/spline"}`. */
export interface Reference {
  from: string;
}

type Referring<T> = unknown extends T ? T : Reference | ReferringWithin<T>;
type ReferringWithin<T> = T extends Numbers ? T : { [Key in keyof T]: Referring<T[Key]> };
type StepOperation = Exclude<JsonOperation, "pipeline">;
type Fields<Request> = { [Key in keyof Request as Exclude<Key, "encoding">]: Referring<Request[Key]> };

export type Step = { [Name in StepOperation]: { id: string; op: Name } & Fields<RequestOf<Name>> }[StepOperation];

export interface PipelineRequest<S extends Step, E> extends Omit<RequestOf<"pipeline">, "steps" | "encoding"> {
  steps: readonly S[];
  encoding?: E;
}

export interface PipelineReply<S extends Step, E extends Encoding | undefined> {
  results: { [Each in S as Each["id"]]?: ReplyOf<Each["op"], E> };
  errors?: Partial<Record<S["id"], Problem>>;
}
