// Looking into JSON of unknown form.

export type Path = readonly (string | number)[];

export const isList = (value: unknown): value is unknown[] => Array.isArray(value);
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !isList(value);
export const isVector = (value: unknown): value is number[] =>
  isList(value) && value.every((item) => typeof item === "number");

/** Undefined if the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce(
    (value, key) => (isList(value) ? value[Number(key)] : isRecord(value) ? value[key] : undefined),
    root,
  );
}

/** Whether a value is written as a spline: a whole one in our form, or another tool's in its wrapper. */
export function isSpline(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false;
  const has = (key: string) => key in value;
  return value.type === "slice" || (has("format") && has("data")) || (has("points") && ["degree", "degrees"].some(has));
}
