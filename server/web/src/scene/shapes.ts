// Asks the daemon what splines look like.
import type { MeshLike, ReplyOf, Spline, SplineArgument, Splined } from "splined-client";
import { graphGrid, graphOf } from "./graphs.js";

export interface Shape {
  /** In the form of a reply, however it was written. */
  spline: Spline<"float64">;
  dimension: number;
  mesh?: MeshLike;
}

type Summary = ReplyOf<"inspect", "float64">;

const TOLERANCE = 4e-4; // of the whole scene's size

function sceneSize(summaries: Summary[]): number {
  const extent = (c: number) =>
    summaries.reduce((most, { bounds }) => Math.max(most, bounds.max[c] ?? 0), -Infinity) -
    summaries.reduce((least, { bounds }) => Math.min(least, bounds.min[c] ?? 0), Infinity);
  return Math.hypot(extent(0), extent(1), extent(2));
}

function meshingStep(id: string, spline: SplineArgument, { dimension, domain }: Summary, size: number) {
  if (dimension === 1) return { id, op: "evaluate" as const, spline, grid: graphGrid(domain.length) };
  const tolerance = size * TOLERANCE * (domain.length === 1 ? 0.2 : 1);
  return { id, op: "tessellate" as const, spline, tolerance: tolerance || undefined };
}

/** One shape for each valid spline, with a mesh if it is wanted and can have one. */
export async function fetchShapes(
  splined: Splined,
  wanted: { value: SplineArgument; meshed: boolean }[],
  signal: AbortSignal,
): Promise<(Shape | undefined)[]> {
  if (wanted.length === 0) return [];
  const batch = <S extends { id: string }>(steps: S[]) =>
    ({ steps, return: steps.map(({ id }) => id), keep_going: true, encoding: "float64" }) as const;
  const inspections = wanted.map(({ value }, i) => ({ id: String(i), op: "inspect" as const, spline: value }));
  const summaries = (await splined.pipeline(batch(inspections), { signal })).results;

  const size = sceneSize(Object.values(summaries).filter((summary) => summary !== undefined));
  const steps = wanted.flatMap(({ value, meshed }, i) => {
    const summary = summaries[i];
    const drawable = summary && summary.domain.length <= 2 && summary.dimension <= 3;
    return meshed && drawable ? meshingStep(String(i), value, summary, size) : [];
  });
  const meshes = steps.length > 0 ? (await splined.pipeline(batch(steps), { signal })).results : {};

  return wanted.map((_, i) => {
    const summary = summaries[i];
    const reply = meshes[i];
    if (!summary) return undefined;
    const { spline, dimension, domain } = summary;
    return { spline, dimension, mesh: dimension === 1 && reply?.points ? graphOf(reply.points, domain) : reply };
  });
}
