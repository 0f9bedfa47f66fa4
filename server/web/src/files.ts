// Makes a request of whatever file the user has.
import type { Operation, SplineArgument, Splined } from "splined-client";
import type { Entry } from "./catalog.js";
import { isList, isRecord, isSpline, parseJson, valueAt } from "./json/values.js";

export interface Loaded {
  operation: Operation;
  /** A value, or text to show as it is. */
  request: object | string;
  caption: string;
}

export interface Surroundings {
  splined: Splined;
  catalog: readonly Entry[];
  current: Operation;
  choose: (question: string, answers: string[]) => Promise<string | undefined>;
}

const LARGEST_FILE = 64 << 20;
const READINGS = {
  verb: { format: "verb" },
  three: { format: "three" },
  geomdl: { format: "geomdl" },
  tinyspline: { format: "tinyspline" },
  "tinyspline, rational": { format: "tinyspline", rational: true },
  splinepy: { format: "splinepy" },
  scipy: { format: "scipy" },
} as const;

async function readText(file: Blob): Promise<string> {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const isGzip = first === 0x1f && second === 0x8b;
  const encoding = first === 0xff && second === 0xfe ? "utf-16le" : first === 0xfe ? "utf-16be" : "utf-8";
  const bytes = isGzip ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file.stream();
  const reader = bytes.pipeThrough(new TextDecoderStream(encoding)).getReader();
  let text = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    text += part.value;
    if (text.length > LARGEST_FILE) throw new Error("it holds more than 64 MB of text");
  }
  return text;
}

function parseLines(text: string): unknown[] | undefined {
  const values = text
    .trim()
    .split(/\s*\n\s*/)
    .map(parseJson);
  return values.includes(undefined) ? undefined : values;
}

/** The operation whose fields these are. Where several fit, the one on screen, or else the one that meshes. */
function operationOf(request: object, { catalog, current }: Surroundings): Operation | undefined {
  const keys = Object.keys(request);
  const fitting = catalog
    .filter(
      ({ required, fields }) => required.every((key) => key in request) && keys.every((key) => fields.includes(key)),
    )
    .map(({ operation }) => operation);
  return (["tessellate", current] as const).find((operation) => fitting.includes(operation)) ?? fitting[0];
}

/** A spline, a record with a `spline`, or a list of either. */
function splinesIn(value: unknown): unknown[] {
  const splines = (isList(value) ? value : [value]).map((item) => valueAt(item, ["spline"]) ?? item);
  return splines.every(isSpline) ? splines : [];
}

/** A spline that has no mesh, such as a volume or a scalar one, is inspected instead. */
async function showing(splines: unknown[], caption: string, splined: Splined): Promise<Loaded> {
  if (splines.length > 1) return { operation: "tessellate", request: { splines }, caption };
  const request = { spline: splines[0] as SplineArgument };
  const summary = await splined.call("inspect", { ...request, encoding: "float32" }).catch(() => undefined);
  const hasMesh = summary && summary.dimension > 1 && summary.domain.length <= 2;
  return { operation: hasMesh ? "tessellate" : "inspect", request, caption };
}

/** The daemon never guesses a format, so each is tried, and the user settles it if they disagree. */
async function readForeign(data: unknown, { splined, choose }: Surroundings): Promise<Loaded | undefined> {
  const steps = Object.entries(READINGS).map(([id, reading]) => {
    return { id, op: "inspect" as const, spline: { ...reading, data: { from: "data" } } };
  });
  const ids = steps.map(({ id }) => id);
  const { results } = await splined.pipeline({ inputs: { data }, steps, return: ids, keep_going: true });
  const names = ids.filter((id) => results[id]);
  if (names.length === 0) return undefined;
  const agree = new Set(names.map((id) => JSON.stringify(results[id]?.spline))).size === 1;
  const name = agree
    ? names[0]
    : await choose("Which tool wrote this file? They differ in what its numbers mean.", names);
  if (!name) throw new Error("no format was chosen");
  const caption = `Read as ${agree ? names.join(" or ") : name}, and converted so that its points can be dragged.`;
  return showing([results[name]?.spline], caption, splined);
}

export async function loadFile(file: Blob, surroundings: Surroundings): Promise<Loaded> {
  const text = await readText(file);
  const value = parseJson(text) ?? parseLines(text);
  const operation = isRecord(value) && Object.keys(value).join() !== "spline" && operationOf(value, surroundings);
  if (operation) return { operation, request: text, caption: `A request for ${operation}, going by its fields.` };
  const splines = splinesIn(value);
  const count = splines.length > 1 ? `${splines.length} splines.` : "One spline.";
  if (splines.length > 0) return showing(splines, count, surroundings.splined);
  const foreign = value === undefined ? undefined : await readForeign(value, surroundings);
  if (foreign) return foreign;
  const caption = "No spline or request was recognised, so the file is sent as it is.";
  return { operation: surroundings.current, request: text, caption };
}
