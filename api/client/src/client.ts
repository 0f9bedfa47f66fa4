import { decode, encode } from "./arrays.js";
import { ConnectionError, refusalOf } from "./errors.js";
import { timingOf, type Timing } from "./timing.js";
import type {
  Encoding,
  Info,
  JsonOperation,
  Operation,
  PipelineReply,
  PipelineRequest,
  ReplyOf,
  RequestOf,
  Step,
} from "./types.js";

export interface ClientOptions {
  /** Where the daemon is; it may have a path. The default is http://127.0.0.1:8470. */
  url?: string | URL;
  /** A bearer token, or a function that gives the current one. */
  token?: string | (() => string | undefined);
  fetch?: typeof fetch;
}

export interface CallOptions {
  /** Aborting also stops the daemon's work on the request. */
  signal?: AbortSignal;
  /** Called with the daemon's timings, also if it refuses the request. */
  onTiming?: (timing: Timing) => void;
}

const MESH_TYPES = { glb: "model/gltf-binary", stl: "model/stl", obj: "model/obj" };
export type MeshFormat = keyof typeof MESH_TYPES;

export class Splined {
  readonly url: string;
  readonly #options: ClientOptions;

  constructor(options: ClientOptions = {}) {
    this.url = String(options.url ?? "http://127.0.0.1:8470").replace(/\/+$/, "");
    this.#options = options;
  }

  /** Runs an operation. With an `encoding`, the reply's bulk arrays are typed arrays. */
  async call<Name extends JsonOperation, E extends Encoding | undefined = undefined>(
    operation: Name,
    request: Omit<RequestOf<Name>, "encoding"> & { encoding?: E },
    options?: CallOptions,
  ): Promise<ReplyOf<Name, E>> {
    return (await this.#json(operation, request, options)) as ReplyOf<Name, E>;
  }

  /** Runs many steps in one round trip. Each result has the type of its step's operation. */
  async pipeline<const S extends Step, E extends Encoding | undefined = undefined>(
    request: PipelineRequest<S, E>,
    options?: CallOptions,
  ): Promise<PipelineReply<S, E>> {
    return (await this.#json("pipeline", request, options)) as PipelineReply<S, E>;
  }

  /** Tessellates to a file. */
  async meshFile(format: MeshFormat, request: RequestOf<"tessellate">, options?: CallOptions): Promise<Blob> {
    return this.send("tessellate", encode(request), { ...options, accept: MESH_TYPES[format] });
  }

  /** Renders to a PNG file. */
  async render(request: RequestOf<"render">, options?: CallOptions): Promise<Blob> {
    return this.send("render", encode(request), options);
  }

  async info(options: CallOptions = {}): Promise<Info> {
    return JSON.parse(await (await this.#fetch("info", undefined, options)).text()) as Info;
  }

  /** Sends a body as it is, and gives the reply as it came. */
  async send(operation: Operation, body: string, options: CallOptions & { accept?: string } = {}): Promise<Blob> {
    return this.#fetch(operation, body, options);
  }

  async #json(operation: Operation, request: unknown, options?: CallOptions): Promise<unknown> {
    return decode(await (await this.send(operation, encode(request), options)).text());
  }

  #headers(body: string | undefined, accept: string | undefined): Headers {
    const headers = new Headers();
    const { token } = this.#options;
    const secret = (typeof token === "function" ? token() : token)?.trim();
    // Checked here, because the error of Headers would quote the token.
    if (secret && /[^ -~]/.test(secret)) throw new TypeError("the token has characters outside printable ASCII");
    if (secret) headers.set("Authorization", `Bearer ${secret}`);
    if (body !== undefined) headers.set("Content-Type", "application/json");
    if (accept) headers.set("Accept", accept);
    return headers;
  }

  async #fetch(path: string, body: string | undefined, options: CallOptions & { accept?: string }): Promise<Blob> {
    const { signal, accept, onTiming } = options;
    const init = { method: body === undefined ? "GET" : "POST", headers: this.#headers(body, accept), body, signal };
    let response: Response, content: Blob;
    try {
      response = await (this.#options.fetch ?? fetch)(`${this.url}/v1/${path}`, init);
      content = await response.blob();
    } catch (cause) {
      signal?.throwIfAborted();
      throw new ConnectionError(this.url, cause);
    }
    const timing = timingOf(response.headers);
    if (timing) onTiming?.(timing);
    if (!response.ok) throw refusalOf(response, await content.text());
    return content;
  }
}
