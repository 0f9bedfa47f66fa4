// Runs docs/recipes.md, and compares with closed forms.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, describe, it } from "node:test";
import { launch, watchedPage } from "../support/browser.js";
import { startDaemon } from "../support/daemon.js";
import { codeBlocks } from "../support/manual.js";
import { assertNear } from "../support/near.js";
import { createProject } from "../support/project.js";

const project = createProject();
const daemon = await startDaemon();
const recipe = (heading) => codeBlocks("docs/recipes.md", heading, daemon.url);
const readJson = (name) => JSON.parse(readFileSync(join(project, name), "utf8"));

function run(heading) {
  const output = execFileSync("sh", ["-c", recipe(heading).sh], { cwd: project, encoding: "utf8" });
  return output
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

function deCasteljau(points, t) {
  const between = (a, b) => (Array.isArray(a) ? a.map((each, i) => between(each, b[i])) : a + t * (b - a));
  return points.length === 1 ? points[0] : deCasteljau(between(points.slice(0, -1), points.slice(1)), t);
}

async function serveProject() {
  const server = createServer(({ url }, response) => {
    response.setHeader("Content-Type", url.endsWith(".js") ? "text/javascript" : "text/html");
    readFile(join(project, url)).then(
      (file) => response.end(file),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

function pixelAt(canvas, [x, y]) {
  const pen = new OffscreenCanvas(1, 1).getContext("2d");
  pen.drawImage(canvas, -x, -y);
  return [...pen.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}

describe("the recipes", () => {
  after(daemon.stop);

  it("measure a bent arc", () => {
    const [length, point] = run("A script with curl and jq");
    // The curve is (cos a, sin a, sin 2a / 2). Its speed is periodic, so the midpoint rule is exact to rounding.
    const speeds = Array.from({ length: 64 }, (_, i) => Math.hypot(1, Math.cos((Math.PI * (i + 0.5)) / 64)));
    assertNear(length, (speeds.reduce((sum, speed) => sum + speed) * Math.PI) / 128, 1e-11);
    assertNear(point, [0.6, 0.8, 0.48], 1e-15);
  });

  it("draw a dome with three.js", async (test) => {
    writeFileSync(join(project, "index.html"), recipe("A three.js page").html);
    const server = await serveProject();
    test.after(() => server.close());
    const browser = await launch();
    test.after(() => browser.close());
    const origin = `http://127.0.0.1:${server.address().port}`;
    const { page, faults } = await watchedPage(browser, [origin, daemon.url]);
    await page.goto(`${origin}/index.html`);

    // The middle pixel's ray meets z = 0.75 (1 - y²) where z = -y. Its colour is the normal there, as the camera sees it.
    const y = (1 - Math.sqrt(3.25)) / 1.5;
    const normal = [0, 1 + 1.5 * y, 1 - 1.5 * y].map((c) => c / Math.SQRT2 / Math.hypot(1, 1.5 * y));
    assertNear(
      await page.locator("canvas").evaluate(pixelAt, [320, 240]),
      normal.map((c) => 127.5 * (1 + c)),
      3,
    );
    assert.deepEqual(await page.locator("canvas").evaluate(pixelAt, [5, 5]), [0, 0, 0]);
    assert.deepEqual(faults, []);
  });

  it("find the normal field and silhouette of z = (1 - x²)(1 - y²)", () => {
    run("The normal field and a silhouette");
    const normalAt = (x, y) => [8 * x * (1 - y * y), 8 * y * (1 - x * x), 4];
    const { points } = readJson("field.json").results.normals.spline;
    for (const u of [0, 0.3, 0.6, 1]) {
      for (const v of [0, 0.2, 0.7, 1]) {
        assertNear(deCasteljau(deCasteljau(points, u), v), normalAt(2 * u - 1, 2 * v - 1), 1e-13);
      }
    }
    const [curve, ...others] = readJson("silhouette.json");
    assert.ok(curve.length > 8 && others.length === 0);
    for (const [x, y, z] of curve) {
      assertNear([z, y * (1 - x * x)], [(1 - x * x) * (1 - y * y), 0.25], 1e-12);
    }
    assertNear([curve[0][1], curve.at(-1)[1], curve[0][0] + curve.at(-1)[0]], [1, 1, 0], 1e-12);
  });

  it("find the inflections of (4t, 8t - 42t² + 72t³ - 38t⁴)", () => {
    const [{ at, points }] = run("Inflection points");
    const roots = [-1, 1].map((sign) => (18 + sign * Math.sqrt(58)) / 38); // of 38t² - 36t + 7
    assertNear(at, roots, 1e-14);
    assertNear(
      points,
      roots.map((t) => [4 * t, 8 * t - 42 * t ** 2 + 72 * t ** 3 - 38 * t ** 4]),
      1e-13,
    );
  });
});
