// The real daemon on a free port of loopback, for the tests that run in Node.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

export async function startDaemon(...flags) {
  const program = process.env.TEST_DAEMON ?? "build/splined";
  const child = spawn(program, ["--listen", "127.0.0.1:0", ...flags], { stdio: ["ignore", "ignore", "pipe"] });
  const exit = once(child, "exit");
  process.once("exit", () => child.kill());
  const [line] = await Promise.race([once(createInterface(child.stderr), "line"), exit]);
  if (!String(line).includes('"listening"')) throw new Error(`the daemon did not start: ${line}`);
  return {
    url: JSON.parse(line).url.replace(/\/$/, ""),
    async stop() {
      child.kill();
      await exit;
    },
  };
}
