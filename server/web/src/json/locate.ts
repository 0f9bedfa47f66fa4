// From places in a value to places in its text.
import { parseTree, type Node } from "jsonc-parser";
import type { SplinedError } from "splined-client";
import type { Path } from "./values.js";

export interface Range {
  from: number;
  to: number;
}

export interface Edit {
  path: Path;
  value: number;
}

const rangeOf = ({ offset, length }: Node): Range => ({ from: offset, to: offset + length });

// Of repeated keys the last, which is the one that the daemon objects to.
function childOf(node: Node, key: string | number): Node | undefined {
  if (node.type === "array") return node.children?.[Number(key)];
  return node.children?.filter((member) => member.children?.[0]?.value === key).at(-1)?.children?.[1];
}

/** Changes to the text that replace single numbers, and leave the rest as it was typed. */
export function changesFor(text: string, edits: readonly Edit[]): (Range & { insert: string })[] {
  const root = parseTree(text);
  return edits.flatMap(({ path, value }) => {
    const node = path.reduce<Node | undefined>((parent, key) => parent && childOf(parent, key), root);
    return node?.type === "number" ? [{ ...rangeOf(node), insert: String(value) }] : [];
  });
}

function atPointer(text: string, pointer: string, blamesKey: boolean): Range | undefined {
  let node = parseTree(text);
  for (const step of pointer.split("/").slice(1)) {
    const child = node && childOf(node, step.replaceAll("~1", "/").replaceAll("~0", "~"));
    if (!child) break;
    node = child;
  }
  if (!node) return undefined;
  const key = node.parent?.type === "property" ? node.parent.children?.[0] : undefined;
  const { from, to } = rangeOf(node);
  if (!blamesKey && !text.slice(from, to).includes("\n")) return { from, to };
  return key ? rangeOf(key) : { from, to: from + 1 };
}

// The daemon counts characters, and JavaScript counts UTF-16 units.
function atColumn(text: string, line: number, column: number): Range {
  const lines = text.split("\n", line);
  const before = Array.from(lines.pop() ?? "").slice(0, column - 1);
  const from = Math.min([...lines, before.join("")].join("\n").length, Math.max(text.length - 1, 0));
  return { from, to: Math.min(from + 1, text.length) };
}

/** The part of a request's text that an error is about. */
export function placeOf(text: string, { code, detail, pointer }: SplinedError): Range | undefined {
  const place = code === "malformed_json" ? /line (\d+), column (\d+)/.exec(detail) : null;
  if (place) return atColumn(text, Number(place[1]), Number(place[2]));
  return pointer ? atPointer(text, pointer, code === "unknown_field") : undefined;
}
