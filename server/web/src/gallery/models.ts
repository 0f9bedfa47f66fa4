// The splines of the gallery.

const round = (value: number) => Math.round(value * 100) / 100 + 0;
const times = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));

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
  const corners = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ] as const;
  const points = corners.map(([x, y]) => rings.map(([r, z]) => [round(0.5 + r * x), round(0.5 + r * y), z]));
  return { degrees: [3, 3], periodic: [true, false], points };
}

/** A Bézier volume, given by where it takes the lattice of the unit cube. */
export function volume(degrees: [number, number, number], place: (u: number, v: number, w: number) => number[]) {
  const [l, m, n] = degrees;
  const points = times(l + 1, (i) => times(m + 1, (j) => times(n + 1, (k) => place(i / l, j / m, k / n).map(round))));
  return { degrees, points };
}

/** A hexagon of six triangles around a hill. */
export function hexagon() {
  const ring = times(6, (i) => [round(2 * Math.cos((i * Math.PI) / 3)), round(2 * Math.sin((i * Math.PI) / 3))]);
  const vertices = [[0, 0], ...ring];
  return {
    vertices,
    triangles: times(6, (i) => [0, i + 1, ((i + 1) % 6) + 1]),
    values: vertices.map((vertex, i) => [...vertex, i === 0 ? 2.9 : i % 2 ? 1.2 : 1.9]),
  };
}
