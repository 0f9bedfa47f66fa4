import type { Operation, RequestOf } from "splined-client";
import type { Path } from "../json/values.js";
import { hexagonalTent, landscape, ring, vase, volume } from "./models.js";

/** A slider that sets the numbers at `paths`. */
export interface Dial {
  name: string;
  paths: Path[];
  min: number;
  max: number;
  step: number;
}

export interface Scene {
  title: string;
  caption: string;
  operation: Operation;
  /** A value, or text to show as it is. */
  request: unknown;
  /** Layers that are shown or hidden against the rule. */
  layers?: Record<string, boolean>;
  dial?: Dial;
}

export interface Example extends Scene {
  id: string;
  label: string;
}

const ask = <Name extends Operation>(operation: Name, request: RequestOf<Name>) => ({ operation, request });

export const EXAMPLES: [Example, ...Example[]] = [
  {
    id: "compose",
    label: "Curve on a surface",
    title: "A curve composed onto a surface",
    caption:
      "The flat curve is drawn in the surface's parameters. The result is one exact spline that lies on the surface.",
    ...ask("compose", {
      inner: {
        degree: 3,
        periodic: true,
        points: [
          [0.2, 0.2],
          [1.5, 1],
          [2.8, 0.2],
          [2.9, 2],
          [1.6, 1.6],
          [1.4, 3],
          [0.1, 2.2],
        ],
      },
      outer: landscape(3, [
        [1.5, 2, 1.8, 2.2],
        [1.6, 2.9, 2, 2.9],
        [2.2, 2.4, 1.5, 2.1],
        [1.5, 1.6, 2.2, 2.5],
      ]),
    }),
  },
  {
    id: "product",
    label: "Product",
    title: "A product and its factors",
    caption: "A cubic times a quadratic with other knots is a spline of degree 5. Nothing is sampled or fitted.",
    ...ask("multiply", {
      a: { degree: 3, knots: [0, 0, 0, 0, 1.5, 3, 4.5, 6, 6, 6, 6], points: [0.2, 1.9, -1.9, 2, -1.9, 1.6, 0.3] },
      b: { degree: 2, knots: [0, 0, 0, 2, 4, 6, 6, 6], points: [1.4, 1.5, 2.8, 2.2, 1.5] },
    }),
  },
  {
    id: "refine",
    label: "Refinement",
    title: "A control net, refined",
    caption: "Each new knot brings the net nearer to the surface, which does not change at all.",
    ...ask("refine", {
      subdivide: [4, 4],
      spline: landscape(3, [
        [0, 0.5, 0.5, 0.2],
        [0.4, 2, 1.6, 0.9],
        [0.5, 1.5, 2, 0.5],
        [0, 0.8, 0.1, 0.6],
      ]),
    }),
    layers: { "result net": true },
    dial: {
      name: "Spans",
      paths: [
        ["subdivide", 0],
        ["subdivide", 1],
      ],
      min: 1,
      max: 16,
      step: 1,
    },
  },
  {
    id: "cage",
    label: "Deformation",
    title: "A deformation cage",
    caption: "A vase composed with a volume. The bent vase is still a spline, to be meshed, cut or bent again.",
    ...ask("compose", {
      outer: volume([1, 1, 2], (u, v, w) => [2 * u + (w === 0.5 ? -0.7 : w * 0.9), 2 * v, 3 * w + w * w * (0.5 - u)]),
      inner: vase([
        [0.3, 0],
        [0.74, 0.15],
        [0.72, 0.5],
        [0.1, 0.7],
        [0.25, 0.92],
        [0.5, 1],
      ]),
    }),
    layers: { inner: false, "inner net": false },
  },
  {
    id: "hexagon",
    label: "Hexagon",
    title: "A cube sliced into a hexagon",
    caption: "Binding one parameter of a volume to the other two leaves a single smooth patch with up to six sides.",
    ...ask("slice", {
      constraints: [{ axis: 2, offset: 1.5, slopes: [-1, -1] }],
      spline: volume([1, 1, 1], (u, v, w) => [
        2 * u + 0.5 * v * w,
        2 - 2 * v + 0.4 * u * w,
        2 * w + 0.6 * u * v * (1 - w),
      ]),
    }),
    dial: { name: "Offset", paths: [["constraints", 0, "offset"]], min: 0.1, max: 2.9, step: 0.05 },
  },
  {
    id: "pentagon",
    label: "Five sides",
    title: "A five-sided patch",
    caption: "Name the number of sides, and the daemon chooses the cut. The patch has no inner seam.",
    ...ask("slice", {
      sides: 5,
      spline: volume([2, 2, 1], (u, v, w) => [3 * u, 3 - 3 * v, 0.7 * w + 2 * (u * (1 - u) + v * (1 - v))]),
    }),
    dial: { name: "Sides", paths: [["sides"]], min: 3, max: 6, step: 1 },
  },
  {
    id: "dms",
    label: "Triangular B-spline",
    title: "A DMS surface with its knot clouds",
    caption:
      "A smooth surface over any triangulation. Below it, each vertex has the cloud of knots that makes it smooth.",
    ...ask("tessellate", {
      spline: hexagonalTent((x, y) => 2.5 - 0.22 * (x * x + y * y) + 0.035 * x * (x * x - 3 * y * y)),
    }),
  },
  {
    id: "waterlines",
    label: "Waterlines",
    title: "Waterlines",
    caption: "Every curve at every height, small loops included, with each vertex on the true surface.",
    ...ask("contour", {
      normal: [0, 0, 1],
      levels: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1],
      spline: landscape(3, [
        [0, 0.05, 0.15, 0.05, 0],
        [0.05, 1.5, 0.3, 0.9, 0.15],
        [0.15, 0.2, -0.3, 1.1, 0.25],
        [0.05, 0.7, 0.5, 2.1, 0.15],
        [0, 0.05, 0.05, 0.15, 0],
      ]),
    }),
  },
  {
    id: "intersect",
    label: "Intersection",
    title: "Two surfaces intersecting",
    caption: "All branches and closed loops are found, with their parameters on both surfaces.",
    ...ask("intersect", {
      a: ring(0.8),
      b: landscape(2, [
        [1.1, 1, 0.9],
        [0.4, 0.5, 1.3],
        [1.2, 1, 0.6],
      ]),
    }),
    layers: { "a net": false },
  },
];
