// Finds what can be drawn in any request and reply, by its form.
import type { MeshLike, SplineArgument } from "splined-client";
import { isList, isRecord, isSpline, isVector, valueAt, type Path } from "../json/values.js";

export interface Found<T> {
  /** Things with one name share a layer. */
  name: string;
  path: Path;
  value: T;
}

type Fields = Record<string, unknown>;

/** A mesh or polyline, or loose `points`. */
export type Samples = MeshLike & { at?: MeshLike["points"]; joined: boolean };

function search(value: unknown, matches: (value: Fields) => boolean, path: Path = []): { path: Path; value: Fields }[] {
  if (isRecord(value) && matches(value)) return [{ path, value }];
  const members = isRecord(value)
    ? Object.entries(value)
    : isList(value) && !isVector(value)
      ? [...value.entries()]
      : [];
  return members.flatMap(([key, member]) => search(member, matches, [...path, key]));
}

function nameOf(path: Path): string {
  const keys = path.filter((key) => typeof key === "string");
  return (keys[0] === "inputs" || keys[0] === "results" ? keys[1] : keys[0]) ?? "";
}

const resultName = (path: Path) => (["", "spline", "splines"].includes(nameOf(path)) ? "result" : nameOf(path));
const hasReferences = (value: Fields) => search(value, (part) => "from" in part).length > 0;
const isCut = (value: Fields) => "constraints" in value && "domain" in value;

export function requestSplines(request: unknown): Found<SplineArgument>[] {
  return search(request, isSpline)
    .filter(({ path, value }) => !path.includes("constraints") && !hasReferences(value))
    .map(({ path, value }) => ({ name: nameOf(path), path, value: value as SplineArgument }));
}

/** The `spline` of a slice's reply reaches past its domain, so the slice itself is drawn in its place. */
function cutSplines({ constraints, boundary }: Fields, path: Path, request: unknown): Found<SplineArgument>[] {
  const steps = valueAt(request, ["steps"]);
  const asked = isList(steps) ? steps.find((step) => valueAt(step, ["id"]) === path[1]) : request;
  const given = valueAt(asked, ["spline"]);
  const spline = isSpline(given) ? given : valueAt(request, ["inputs", String(valueAt(given, ["from"]))]);
  const edges = (isList(boundary) ? boundary : []).map((value) => ({ name: "boundary", value }));
  const slice = isSpline(spline) ? [{ name: resultName(path), value: { type: "slice", spline, constraints } }] : [];
  return [...slice, ...edges].map(({ name, value }) => ({ name, path, value: value as SplineArgument }));
}

export function replySplines(reply: unknown, request: unknown): Found<SplineArgument>[] {
  return search(reply, (value) => isSpline(value) || isCut(value)).flatMap(({ path, value }) =>
    isCut(value) ? cutSplines(value, path, request) : { name: resultName(path), path, value: value as SplineArgument },
  );
}

export function replySamples(reply: unknown): Found<Samples>[] {
  return search(reply, (value) => "points" in value || "point" in value)
    .filter(({ value }) => !isSpline(value))
    .map(({ path, value }) => {
      const joined = "closed" in value || ("at" in value && !("distances" in value));
      const samples = { ...value, points: value.points ?? [value.point], joined } as Samples;
      return { name: resultName(path), path, value: samples };
    });
}
