import { readFileSync } from "node:fs";

/** The code blocks of one section of a page, by language, with the daemon's address in place of the default. */
export function codeBlocks(page, heading, daemonUrl) {
  const text = readFileSync(page, "utf8").replace(/(localhost|127\.0\.0\.1):8470/g, new URL(daemonUrl).host);
  const section = text.split(/^## /m).find((part) => part.startsWith(`${heading}\n`));
  if (!section) throw new Error(`${page} has no section "${heading}"`);
  return Object.fromEntries(
    [...section.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, code]) => [language, code]),
  );
}
