import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import { launch } from "../support/browser.js";
import { startDaemon } from "../support/daemon.js";
import { assertNear } from "../support/near.js";
import { saddle } from "../support/saddle.js";
import { Playground } from "./playground.js";

const GALLERY = {
  "Curve on a surface": ["inner", "inner net", "outer", "outer net", "result", "result net"],
  Product: ["a", "a net", "b", "b net", "result", "result net"],
  Refinement: ["spline net", "result", "result net"],
  Deformation: ["outer net", "inner", "inner net", "result", "result net"],
  Hexagon: ["spline net", "result", "boundary"],
  "Five sides": ["spline net", "result", "boundary"],
  "Triangular B-spline": ["spline net", "spline knots", "result"],
  Waterlines: ["spline", "spline net", "contours"],
  Intersection: ["a", "a net", "b", "b net", "curves"],
};

// Its middle point is in the middle of its box, and so of the view.
const zigzag = {
  degree: 1,
  points: [
    [-2, -1],
    [-1, 1],
    [0, 0],
    [1, -1],
    [2, 1],
  ],
};

const folder = mkdtempSync(join(tmpdir(), "splined-browser-"));
const daemon = await startDaemon();
const browser = await launch();
const user = await Playground.open(browser, daemon.url);
const { page } = user;
const shell = (command, env) => execFileSync("sh", { input: command, cwd: folder, env: { ...process.env, ...env } });

async function dragFromMiddle(right, down) {
  const { x, y, width, height } = await page.locator("canvas").boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + right, y + height / 2 + down, { steps: 3 });
  await page.mouse.up();
  await user.settle();
}

async function pressInView(...keys) {
  await page.locator("canvas").focus();
  for (const key of keys) await page.keyboard.press(key);
  await user.settle();
}

async function load(name, content) {
  await user.drop(name, content);
  await user.loaded(name);
}

describe("the playground", () => {
  afterEach(() => assert.deepEqual(user.faults.splice(0), []));
  after(async () => {
    await browser.close();
    await daemon.stop();
    rmSync(folder, { recursive: true });
  });

  for (const [label, layers] of Object.entries(GALLERY)) {
    it(`draws the example "${label}"`, async () => {
      await user.visit(label);
      assert.match(await user.text("#status"), /^200/);
      assert.match(await user.text("#timing"), /compute [\d.]+/);
      assert.deepEqual(await user.layers(), layers);
      assert.ok((await user.warmPixels()).count > 500);
      if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${label}.png`) });
    });
  }

  it("follows the slider and the legend", async () => {
    await user.visit("Refinement");
    await page.getByRole("slider").press("Home");
    await user.settle();
    assert.deepEqual((await user.json("reply")).spline.knots[0], [0, 0, 0, 0, 3, 3, 3, 3]);
    for (const name of ["result", "result net"]) await page.getByLabel(name, { exact: true }).uncheck();
    assert.equal((await user.warmPixels()).count, 0);
  });

  it("has a working example of every operation", async () => {
    await user.visit("Product");
    const { operations } = await (await fetch(`${daemon.url}/v1/info`)).json();
    for (const operation of operations) {
      await page.getByLabel("Operation").selectOption(operation);
      await user.settle();
      assert.match(await user.text("#status"), /^200/, operation);
      assert.equal(await user.text("#notice"), "", operation);
      assert.equal(await page.getByAltText("rendered picture").isVisible(), operation === "render");
    }
  });

  it("drags a control point, which edits the request and can be undone", async () => {
    await load("zigzag.json", JSON.stringify(zigzag));
    await dragFromMiddle(60, -30);
    const { points } = (await user.json("request")).spline;
    const [x, y] = points[2];
    assert.ok(x > 0.1);
    assertNear(y, x / 2, 0.02);
    assert.deepEqual(
      points.filter((_, i) => i !== 2),
      zigzag.points.filter((_, i) => i !== 2),
    );
    assertNear((await user.json("reply")).points, points, 1e-12);
    await pressInView("Control+Z");
    assert.notDeepEqual((await user.json("request")).spline.points, points);
  });

  it("moves control points by keyboard, and leaves the rest of the text alone", async () => {
    await user.type("inspect", '{"spline":{"degree":1, "points":[{"x":0,"y":0.50,"z":0},{"z":2,"x":2,"y":2}]}}');
    await pressInView("n", "n", "ArrowRight", "PageUp", "Shift+PageUp");
    assert.match(await user.text("#request .cm-content"), /"y":0\.50,"z":0\},\{"z":2\.11,"x":2\.1,"y":2\}/);
    assert.match(await user.text("#hint"), /^\/spline\/points\/1: 2.1, 2, 2.11/);
  });

  it("moves points that coincide together, and only the value of a scalar", async () => {
    await user.type("inspect", {
      spline: {
        degree: 1,
        points: [
          [0, 0],
          [3, 0],
          [0, 3],
          [0, 0],
        ],
      },
    });
    await pressInView("n", "ArrowUp");
    assert.deepEqual((await user.json("request")).spline.points.flat(), [0, 0.1, 3, 0, 0, 3, 0, 0.1]);
    await user.type("inspect", { spline: { degree: 1, knots: [0, 0, 3, 3], points: [0, 3] } });
    await pressInView("p", "ArrowLeft", "ArrowDown");
    assert.deepEqual((await user.json("request")).spline.points, [0, 2.9]);
  });

  it("orbits by mouse and by keyboard", async () => {
    await load("saddle.json", JSON.stringify(saddle));
    const first = await user.warmPixels();
    await dragFromMiddle(60, 0);
    const second = await user.warmPixels();
    await pressInView("ArrowUp");
    assert.equal(new Set([first, second, await user.warmPixels()].map(({ place }) => place)).size, 3);
    await user.press("Fit view");
    assertNear((await user.warmPixels()).count, first.count, 20);
  });

  it("marks errors at their place", async () => {
    for (const [request, marked] of [
      ['{"spline": {"degree": 1, "knots": [0, 0, 0.7, 0.25, 1, 1], "points": [0, 1, 2, 3]}}', "0.25"],
      ['{"spline": {"degree": 1, "points": [0, 1], "a/b~": [1, 1]}}', '"a/b~"'],
      ['{\n"😀": 1, ?}', "?"],
    ]) {
      await user.type("inspect", request);
      assert.equal(await user.text(".cm-lintRange-error"), marked);
      await page.getByRole("button", { name: "Go to" }).click();
      await page.keyboard.insertText("HERE");
      assert.match(await user.text("#request .cm-content"), /HERE/);
      assert.ok(!(await user.text("#request .cm-content")).includes(marked));
    }
    await user.type("inspect", { spline: zigzag });
    assert.equal(await page.locator(".cm-lintRange-error, #problem:visible").count(), 0);
  });

  it("keeps the user's text as text, in the page and in the shell", async () => {
    const odd = "<b>it's</b> $(touch made) `touch made` \\ !";
    await load("<b>odd.json", JSON.stringify(zigzag));
    await user.type("inspect", { spline: zigzag, [odd]: 1 });
    assert.ok((await user.text("#problem")).includes("<b>it's</b>"));
    assert.equal(await page.locator("b").count(), 0);
    assert.deepEqual(JSON.parse(shell(await user.copyAsCurl())), await user.json("reply"));
    assert.deepEqual(readdirSync(folder), []);
  });

  it("copies a request that is too long for one argument", async () => {
    const points = Array.from({ length: 9000 }, (_, i) => Math.sin(i));
    await load("long.json", JSON.stringify({ spline: { degree: 1, points }, at: [1], extrapolate: false }));
    assertNear(JSON.parse(shell(await user.copyAsCurl())).points, points.at(-1), 1e-12);
  });

  it("loads requests, records and lines, however they were saved", async () => {
    const record = JSON.stringify({ spline: saddle, samples: [] });
    const request = { spline: zigzag, orders: [1] };
    for (const [name, content, operation, expected] of [
      ["request.json", Buffer.from(`\ufeff${JSON.stringify(request)}`, "utf16le"), "derivative", request],
      ["line.json", `\ufeff${record}\n`, "tessellate", { spline: saddle }],
      ["part.jsonl.gz", gzipSync(`${record}\r\n${record}\r\n`), "tessellate", { splines: [saddle, saddle] }],
    ]) {
      await load(name, content);
      assert.equal(await page.getByLabel("Operation").inputValue(), operation);
      assert.deepEqual(await user.json("request"), expected);
      assert.match(await user.text("#status"), /^200/);
    }
    await load("broken.json", '{"spline": oops}');
    assert.match(await user.text("#problem"), /line 1, column 12/);
    assert.deepEqual(await user.layers(), []);
  });

  it("asks which tool wrote a file that two could have written", async () => {
    const controlPoints = [
      [0, 0, 0, 1],
      [2, 4, 6, 2],
    ];
    for (const [tool, point] of [
      ["verb", [1, 2, 3]],
      ["three", [2, 4, 6]],
    ]) {
      await user.drop(`${tool}.json`, JSON.stringify({ degree: 1, knots: [0, 0, 1, 1], controlPoints }));
      await user.press(tool);
      await user.loaded(`${tool}.json`);
      assert.deepEqual((await user.json("request")).spline.points[1], point);
    }
  });

  it("downloads the mesh", async () => {
    await user.visit("Hexagon");
    await page.getByLabel("Mesh format").selectOption("stl");
    const [download] = await Promise.all([page.waitForEvent("download"), user.press("Download mesh")]);
    const file = readFileSync(await download.path());
    assert.equal(download.suggestedFilename(), "slice.stl");
    assert.ok(file.length > 1000 && file.length === 84 + 50 * file.readUInt32LE(80));
  });

  it("fits a narrow window", async () => {
    await page.setViewportSize({ width: 340, height: 700 });
    await user.visit("Refinement");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
    assert.ok((await user.warmPixels()).count > 500);
  });

  it("asks for a token, uses it, and keeps it out of the command", async (test) => {
    const token = "a-token-for-this-test";
    writeFileSync(join(folder, "tokens"), token);
    const guarded = await startDaemon("--token-file", join(folder, "tokens"));
    test.after(guarded.stop);
    const guest = await Playground.open(browser, guarded.url);
    assert.match(await guest.text("#problem"), /Enter a token/);
    await guest.page.getByLabel("Token").fill(token);
    await guest.settle();
    assert.ok((await guest.layers()).includes("result"));
    const command = await guest.copyAsCurl();
    assert.ok(!command.includes(token));
    assert.ok(JSON.parse(shell(command, { SPLINED_TOKEN: token })).spline);
    assert.deepEqual(guest.faults, []);
    await guest.page.close();
  });
});
