import { isList, isRecord } from "./values.js";

function members(value: unknown): [label: string, value: unknown][] {
  if (isList(value)) return value.map((item) => ["", item]);
  return Object.entries(value as object).map(([key, item]) => [`${JSON.stringify(key)}: `, item]);
}

const enclose = (value: unknown, text: string) => (isList(value) ? `[${text}]` : `{${text}}`);
const isLeaf = (value: unknown) => !isList(value) && !isRecord(value);

/** Undefined if it takes more room. */
function onOneLine(value: unknown, room: number): string | undefined {
  if (isLeaf(value)) return JSON.stringify(value);
  let text = "";
  for (const [label, item] of members(value)) {
    const part = onOneLine(item, room - text.length);
    text += `${text && ", "}${label}${part ?? ""}`;
    if (part === undefined || text.length + 2 > room) return undefined;
  }
  return enclose(value, text);
}

/** JSON for reading: what fits in the width stays on one line, and a list of points fills its lines. */
export function formatJson(value: unknown, width: number, indent = "", taken = 0): string {
  const short = onOneLine(value, width - indent.length - taken);
  if (short !== undefined) return short;
  const inner = `${indent}  `;
  const lines: string[] = [];
  for (const [label, item] of members(value)) {
    const isPoint = isList(item) && item.every(isLeaf);
    const text =
      label +
      ((isPoint && item.length <= 4 && onOneLine(item, Infinity)) || formatJson(item, width, inner, label.length + 1));
    const last = lines.at(-1);
    const fills = !label && (isLeaf(item) || isPoint) && last && last.length + text.length + 3 <= width;
    if (fills) lines[lines.length - 1] = `${last}, ${text}`;
    else lines.push(inner + text);
  }
  return enclose(value, lines.length > 0 ? `\n${lines.join(",\n")}\n${indent}` : "");
}
