// The tools' own objects go in, ours load in the tools, and both sides give the same points.
//
//     node exchange.test.js build/splined /usr/bin/python3
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import rhino3dm from "rhino3dm";
import { Vector3, Vector4 } from "three";
import { NURBSCurve } from "three/addons/curves/NURBSCurve.js";
import { NURBSSurface } from "three/addons/curves/NURBSSurface.js";
import { NURBSVolume } from "three/addons/curves/NURBSVolume.js";
import verb from "verb-nurbs/build/js/verb.es.js";

const [splined, python] = process.argv.slice(2);
const rhino = await rhino3dm();
const tally = { passed: 0, failed: 0 };

function test(name, body) {
  try {
    body();
    tally.passed++;
  } catch (error) {
    tally.failed++;
    console.log(`FAIL ${name}: ${error.message} ${error.stdout ?? ""}`);
  }
}

const run = (program, args, input) => JSON.parse(execFileSync(program, args, { input: JSON.stringify(input ?? null) }));
const ask = (operation, request) => run(splined, ["run", operation], request);
const exported = (spline, format) => ask("export", { spline, format }).data;
const scipy = (command, input) =>
  run(python, [fileURLToPath(new URL("scipy_side.py", import.meta.url)), command], input);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

// Shares of each axis: both ends, and others spread by irrational steps.
const shares = (axes) => [
  times(axes, () => 0),
  times(axes, () => 1),
  ...times(12, (i) => times(axes, (axis) => ((i + 1) * Math.sqrt([2, 3, 5][axis])) % 1)),
];

function assertSamePoints(ours, theirs) {
  const [a, b] = [ours.flat(), theirs.flat()];
  assert.equal(a.length, b.length);
  a.forEach((x, i) => assert(Math.abs(x - b[i]) <= 1e-12 * Math.max(1, Math.abs(x)), `${x} differs from ${b[i]}`));
}

function sample(spline) {
  const { domain } = ask("inspect", { spline });
  const parts = shares(domain.length);
  const at = parts.map((part) => part.map((share, i) => domain[i][0] * (1 - share) + domain[i][1] * share));
  return { parts, at, points: ask("evaluate", { spline, at }).points };
}

// `theirs` gets a parameter, and the same as shares of the domain.
function assertAgree(spline, theirs) {
  const { parts, at, points } = sample(spline);
  assertSamePoints(
    points,
    at.map((parameter, i) => theirs(parameter, parts[i])),
  );
}

let drawn = 0;
const draw = () => Math.sin(++drawn * drawn);
const net = ([count, ...rest], leaf) => (count ? times(count, () => net(rest, leaf)) : leaf());

function splineOn(degrees, knots, periodic = degrees.map(() => false)) {
  const counts = knots.map((list, i) => list.length - 1 - (periodic[i] ? 0 : degrees[i]));
  return {
    degrees,
    knots,
    periodic,
    points: net(counts, () => times(3, draw)),
    weights: net(counts, () => 1.5 + draw()),
  };
}

const clamped = [2, 2, 2, 2, 2.5, 4, 4, 7, 7, 7, 7];
const floating = [0, 1, 1.5, 3, 4, 6, 7, 9];
const ours = {
  curve: splineOn([3], [clamped]),
  "unclamped curve": splineOn([2], [floating]),
  "periodic curve": splineOn([3], [floating], [true]),
  surface: splineOn([3, 1], [clamped, [-1, -1, 0, 3, 3]]),
  "periodic, unclamped surface": splineOn([2, 2], [floating, floating], [true, false]),
  volume: splineOn([1, 3, 2], [[0, 0, 1, 1], clamped, floating]),
};
const oursUpTo = (axes) => Object.entries(ours).filter(([, spline]) => spline.degrees.length <= axes);

// ---- verb

const { geom } = verb;
const arc = new geom.Arc([1, 2, 3], [1, 0, 0], [0, 1, 0], 2, 0.3, 4);
const verbShapes = {
  arc,
  "interpolating curve": geom.NurbsCurve.byPoints(
    net([6], () => times(3, draw)),
    3,
  ),
  sphere: new geom.SphericalSurface([1, 0, -1], 2),
  "extruded surface": new geom.ExtrudedSurface(arc, [0, 1, 5]),
};
for (const [name, shape] of Object.entries(verbShapes)) {
  test(`verb's ${name}`, () => assertAgree({ format: "verb", data: shape.asNurbs() }, (at) => shape.point(...at)));
  test(`verb's ${name}, stringified`, () => assertAgree({ format: "verb", data: shape }, (at) => shape.point(...at)));
}
for (const [name, spline] of oursUpTo(2)) {
  test(`our ${name} in verb`, () => {
    const shape = new (spline.degrees.length === 1 ? geom.NurbsCurve : geom.NurbsSurface)(exported(spline, "verb"));
    assertAgree(spline, (at) => shape.point(...at));
  });
}

// ---- three.js, whose parameters are shares of the domain

const threePoints = (...counts) => net(counts, () => new Vector4(draw(), draw(), draw(), 1.5 + draw()));
const threePoint = (shape) => (_, part) => {
  const point = new Vector3();
  shape.getPoint(...part, point);
  return point.toArray();
};
const threeShapes = {
  curve: new NURBSCurve(3, clamped, threePoints(7)),
  "unclamped curve": new NURBSCurve(2, floating, threePoints(5), 2, 5),
  "part of a curve": new NURBSCurve(3, clamped, threePoints(7), 4, 6),
  surface: new NURBSSurface(3, 1, clamped, [0, 0, 2, 2], threePoints(7, 2)),
  volume: new NURBSVolume(1, 3, 2, [0, 0, 2, 2], clamped, [1, 1, 1, 3, 3, 3], threePoints(2, 7, 3)),
};
for (const [name, shape] of Object.entries(threeShapes)) {
  test(`three's ${name}`, () => assertAgree({ format: "three", data: shape }, threePoint(shape)));
}
const threeLoaders = [
  (d) => new NURBSCurve().fromJSON(d),
  (d) => new NURBSSurface(d.degree1, d.degree2, d.knots1, d.knots2, d.controlPoints),
  (d) => new NURBSVolume(d.degree1, d.degree2, d.degree3, d.knots1, d.knots2, d.knots3, d.controlPoints),
];
for (const [name, spline] of oursUpTo(3)) {
  const load = threeLoaders[spline.degrees.length - 1];
  test(`our ${name} in three`, () => assertAgree(spline, threePoint(load(exported(spline, "three")))));
}
test("our curve has a length in three", () => assert(threeLoaders[0](exported(ours.curve, "three")).getLength() > 0));

// ---- rhino3dm: short knot vectors, and points multiplied by their weights

const rhinoKnots = (list) => times(list.count, (i) => list.get(i));
const divided = ([x, y, z, w]) => [x / w, y / w, z / w];

function fromRhinoCurve(curve) {
  const points = times(curve.points().count, (i) => curve.points().get(i));
  const weights = points.map((point) => point[3]);
  return { degree: curve.degree, knots: rhinoKnots(curve.knots()), points: points.map(divided), weights };
}

function rhinoCurve(periodic, degree) {
  const points = new rhino.Point3dList();
  times(6, () => points.add(draw(), draw(), draw()));
  return rhino.NurbsCurve.create(periodic, degree, points);
}

const rhinoCurves = {
  circle: new rhino.Circle(2).toNurbsCurve(),
  polyline: rhinoCurve(false, 1),
  cubic: rhinoCurve(false, 3),
  "periodic cubic": rhinoCurve(true, 3),
};
for (const [name, curve] of Object.entries(rhinoCurves)) {
  test(`Rhino's ${name}`, () => assertAgree(fromRhinoCurve(curve), ([t]) => curve.pointAt(t)));
}
test("Rhino's sphere, with its points in one list", () => {
  const sphere = new rhino.Sphere([1, 2, 3], 2).toNurbsSurface();
  const list = sphere.points();
  const points = times(list.countU, (u) => times(list.countV, (v) => list.get(u, v))).flat();
  const spline = {
    degrees: [sphere.orderU - 1, sphere.orderV - 1],
    knots: [rhinoKnots(sphere.knotsU()), rhinoKnots(sphere.knotsV())],
    points: points.map(divided),
    weights: points.map((point) => point[3]),
  };
  assertAgree(spline, (at) => sphere.pointAt(...at));
});
test("our curve in Rhino", () => {
  const { degree, knots, controlPoints } = exported(ours.curve, "verb");
  const curve = new rhino.NurbsCurve(3, true, degree + 1, controlPoints.length);
  controlPoints.forEach((point, i) => curve.points().set(i, point));
  knots.slice(1, -1).forEach((knot, i) => curve.knots().set(i, knot));
  assertAgree(ours.curve, ([t]) => curve.pointAt(t));
});

// ---- SciPy

for (const [name, { data, at, points }] of Object.entries(scipy("make"))) {
  test(`SciPy's ${name}`, () =>
    assertSamePoints(ask("evaluate", { spline: { format: "scipy", data }, at }).points, points));
}
for (const [name, rational] of oursUpTo(2)) {
  const points = rational.degrees.length === 1 ? rational.points : rational.weights;
  const spline = { ...rational, points, weights: null };
  test(`our ${name} in SciPy`, () => {
    const samples = sample(spline);
    assertSamePoints(samples.points, scipy("load", { data: exported(spline, "scipy"), at: samples.at }));
  });
}

console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exit(tally.failed > 0 ? 1 : 0);
