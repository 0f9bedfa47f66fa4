// A user's project outside the checkout, with the packed client and three.js installed.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export function createProject() {
  const folder = mkdtempSync(join(tmpdir(), "splined-project-"));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "package.json"), '{"type": "module", "private": true}');
  // Offline, which also shows that the client has no dependencies.
  execFileSync("npm", ["install", "--offline", "--no-audit", resolve(process.env.TEST_CLIENT)], { cwd: folder });
  mkdirSync(join(folder, "node_modules/@types"));
  for (const name of ["three", "@types/three"]) {
    symlinkSync(resolve("server/web/node_modules", name), join(folder, "node_modules", name));
  }
  return folder;
}
