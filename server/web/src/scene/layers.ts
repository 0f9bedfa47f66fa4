// Turns a request and its reply into layers.
import { toNdArray, type MeshLike, type Operation, type SplineArgument, type Splined } from "splined-client";
import { valueAt } from "../json/values.js";
import { replySamples, replySplines, requestSplines, type Found, type Samples } from "./find.js";
import { emptyLayer, isEmpty, type Layer, type Point } from "./model.js";
import { cloudsOf, netOf, type Net } from "./nets.js";
import { handlesOf, onGraph, pointsOf, typedPoints } from "./points.js";
import { fetchShapes, type Shape } from "./shapes.js";

export interface Exchange {
  operation: Operation;
  request: unknown;
  /** Undefined if the request failed, or the answer is no JSON. */
  reply: unknown;
}

const INPUT_COLORS = ["#2b7fa6", "#3b8a63", "#7a68b8", "#8c7a45"];
const RESULT_COLORS = ["#d2601a", "#a83a28", "#c9579a", "#c9a227"];
const CROWDED = 400; // a net with more points would hide its shape

/** The result of these lies where their input does, and is drawn in its place. */
const KEEP_THE_SHAPE: Operation[] = ["refine", "elevate", "split", "inspect", "export", "tessellate"];

/** Lists of points in requests that are not part of a spline. */
const LOOSE_POINTS = ["values", "to"];

class Layers {
  readonly all = new Map<string, Layer>();
  readonly #groups = new Map<string, string>();
  readonly #colors: string[];

  constructor(colors: string[]) {
    this.#colors = colors;
  }

  /** The layers of a group share a colour. */
  get(group: string, suffix: string, kind: Layer["kind"]): Layer {
    const color = this.#groups.get(group) ?? this.#colors[this.#groups.size % this.#colors.length] ?? "";
    const layer = this.all.get(group + suffix) ?? emptyLayer(group + suffix, color, kind);
    this.#groups.set(group, color);
    this.all.set(layer.name, layer);
    return layer;
  }
}

const isDrawable = (points: Point[]) => points[0]?.length === 2 || points[0]?.length === 3;

function addNet(layer: Layer, { points, edges }: Net): void {
  for (const point of points) layer.dots.push(point);
  for (const i of edges) layer.segments.push(points[i] ?? []);
}

function inSpace(mesh: MeshLike & Pick<Samples, "at">): MeshLike {
  if (!mesh.points || !mesh.at || toNdArray(mesh.points).shape.at(-1) !== 1) return mesh;
  return { ...mesh, points: onGraph(pointsOf(mesh.points), pointsOf(mesh.at)) as number[][] };
}

function addShape(layers: Layers, { name, value }: Found<SplineArgument>, { mesh }: Shape): void {
  if (!mesh) return;
  const layer = layers.get(name, "", "shape");
  layer.meshes.push(mesh);
  layer.splines.push(value);
}

function addGuides(layers: Layers, { name, path }: Found<SplineArgument>, shape: Shape, request?: unknown): void {
  const net = netOf(shape.spline);
  if (isDrawable(net.points)) {
    const layer = layers.get(name, " net", "guide");
    const place = "constraints" in shape.spline ? [...path, "spline", "points"] : [...path, "points"];
    addNet(layer, net);
    if (request)
      layer.handles = layer.handles.concat(handlesOf(valueAt(request, place), place, net.points, shape.dimension));
    layer.shownAtFirst = request !== undefined && layer.dots.length <= CROWDED;
  }
  const clouds = cloudsOf(shape.spline);
  if (clouds) addNet(layers.get(`${name} knots`, "", "guide"), clouds);
}

function addSamples(layers: Layers, { name, value }: Found<Samples>): void {
  const mesh = inSpace(value);
  const points = pointsOf(mesh.points ?? []);
  if (!isDrawable(points)) return;
  const layer = layers.get(name, "", "mark");
  if (value.joined) layer.meshes.push(mesh);
  else layer.dots = layer.dots.concat(points);
  layer.wireframe = true;
}

function addLoosePoints(layers: Layers, request: unknown, key: string): void {
  const typed = valueAt(request, [key]);
  const points = typedPoints(typed);
  if (points.length === 0) return;
  const layer = layers.get(key, "", "guide");
  layer.dots = points;
  layer.handles = handlesOf(typed, [key], points, points[0]?.length ?? 0);
}

export async function buildLayers(splined: Splined, exchange: Exchange, signal: AbortSignal): Promise<Layer[]> {
  const { operation, request, reply } = exchange;
  const inputs = new Layers(INPUT_COLORS);
  const results = new Layers(RESULT_COLORS);
  const meshed = reply === undefined || !KEEP_THE_SHAPE.includes(operation);
  const splines = [
    ...requestSplines(request).map((found) => ({ ...found, meshed, layers: inputs })),
    ...replySplines(reply, request).map((found) => ({ ...found, meshed: true, layers: results })),
  ];
  const shapes = await fetchShapes(splined, splines, signal);
  splines.forEach((found, i) => {
    const shape = shapes[i];
    if (!shape) return;
    addShape(found.layers, found, shape);
    if (found.layers === inputs) addGuides(inputs, found, shape, request);
    else if (!("constraints" in shape.spline) && found.name !== "boundary") addGuides(results, found, shape);
  });
  for (const key of LOOSE_POINTS) addLoosePoints(inputs, request, key);
  for (const found of replySamples(reply)) addSamples(results, found);
  return [...inputs.all.values(), ...results.all.values()].filter((layer) => !isEmpty(layer));
}
