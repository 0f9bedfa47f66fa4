// z = xy over the unit square.
// prettier-ignore
export const saddle = { degrees: [1, 1], points: [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]] };
