// The splines of the gallery.

const round = (value: number) => Math.round(value * 100) / 100 + 0;
const times = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));

// prettier-ignore
const AROUND = [[1, 0], [0, 1], [-1, 0], [0, -1]] as const;

/** A surface over the square [0, 3]², given by the heights of its control points. */
export function landscape(degree: number, heights: number[][]) {
  const count = heights.length;
  const knots = times(count + degree + 1, (i) => round(3 * Math.min(Math.max((i - degree) / (count - degree), 0), 1)));
  const place = (i: number) => round(knots.slice(i + 1, i + degree + 1).reduce((sum, knot) => sum + knot) / degree);
  const points = heights.map((row, i) => row.map((height, j) => [place(i), place(j), height]));
  return { degrees: [degree, degree], knots: [knots, knots], points };
}

/** A surface around the z axis, given by the radius and height of each ring of control points. */
export function vase(rings: [number, number][]) {
  const points = AROUND.map(([x, y]) => rings.map(([r, z]) => [round(0.5 + r * x), round(0.5 + r * y), z]));
  return { degrees: [3, 3], periodic: [true, false], points };
}

/** A Bézier volume, given by where it takes the lattice of the unit cube. */
export function volume(degrees: [number, number, number], place: (u: number, v: number, w: number) => number[]) {
  const [l, m, n] = degrees;
  const points = times(l + 1, (i) => times(m + 1, (j) => times(n + 1, (k) => place(i / l, j / m, k / n).map(round))));
  return { degrees, points };
}

/** A ring around a vertical axis through the middle of a landscape. */
export function ring(height: number) {
  const section = ([x, y]: readonly [number, number]) =>
    AROUND.map(([r, z]) => [1.5 + x * (1.3 + 0.5 * r), 1.5 + y * (1.3 + 0.5 * r), height + 0.5 * z].map(round));
  return { degrees: [3, 3], periodic: [true, true], points: AROUND.map(section) };
}

// As the operation dms chooses them for this hexagon, rounded.
// prettier-ignore
const CLOUDS = [
  [[0, 0], [-0.11, 0.41], [0.44, -0.28]],
  [[2, 0], [2.4, -0.14], [2.4, 0.33]],
  [[1, 1.73], [1.32, 2], [0.92, 2.24]],
  [[-1, 1.73], [-1.07, 2.15], [-1.49, 1.91]],
  [[-2, 0], [-2.4, 0.14], [-2.4, -0.33]],
  [[-1, -1.73], [-1.32, -2], [-0.92, -2.24]],
  [[1, -1.73], [1.07, -2.15], [1.49, -1.91]],
];

/** A quadratic DMS surface on six triangles. Each control point stands over the mean of its two knots. */
export function hexagonalTent(height: (x: number, y: number) => number) {
  const over = (...knots: (number[] | undefined)[]) => {
    const [x = 0, y = 0] = [0, 1].map((c) => knots.reduce((sum, knot) => sum + (knot?.[c] ?? 0), 0) / 2);
    return [x, y, height(x, y)].map(round);
  };
  const triangles = times(6, (i) => [0, i + 1, ((i + 1) % 6) + 1]);
  const points = triangles.map((corners) =>
    corners.flatMap((a, i) => corners.slice(i).map((b) => over(CLOUDS[a]?.[0], CLOUDS[b]?.[a === b ? 1 : 0]))),
  );
  return { type: "dms" as const, degree: 2, knots: CLOUDS, triangles, points };
}
