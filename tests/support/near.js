import assert from "node:assert/strict";

/** Compares numbers, or lists of them however nested. */
export function assertNear(actual, expected, tolerance) {
  const [got, wanted] = [actual, expected].map((value) => [value].flat(Infinity));
  assert.equal(got.length, wanted.length, `${got} and ${wanted} differ in length`);
  got.forEach((value, i) => assert.ok(Math.abs(value - wanted[i]) <= tolerance, `${value} is not near ${wanted[i]}`));
}
