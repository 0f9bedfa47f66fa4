"""Products by interpolation: evaluate both factors at the product's Greville points, multiply, and solve by axis.

Reads two splines as JSON from the file named, and writes raw doubles: the best time, then the product's points.
"""
import json
import sys
import time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline, make_interp_spline

Array = NDArray[np.float64]


class Spline(NamedTuple):
    degrees: list[int]
    knots: list[Array]
    points: Array


def product_knots(a: Array, a_degree: int, b: Array, b_degree: int) -> Array:
    breaks = np.union1d(a, b)
    in_a, in_b = (np.searchsorted(t, breaks, "right") - np.searchsorted(t, breaks) for t in (a, b))
    return np.repeat(breaks, np.maximum((in_a + b_degree) * (in_a > 0), (in_b + a_degree) * (in_b > 0)))


def on_grid(spline: Spline, sites: list[Array]) -> Array:
    values = spline.points
    for axis, at in enumerate(sites):
        values = BSpline(spline.knots[axis], values, spline.degrees[axis], axis=axis)(at)
    return values


def multiply(a: Spline, b: Spline) -> Array:
    degrees = [p + q for p, q in zip(a.degrees, b.degrees)]
    knots = [product_knots(*axis) for axis in zip(a.knots, a.degrees, b.knots, b.degrees)]
    sites = [np.convolve(t[1:-1], np.ones(n) / n, "valid").clip(t[0], t[-1]) for t, n in zip(knots, degrees)]
    points = on_grid(a, sites) * on_grid(b, sites)
    for axis, at in enumerate(sites):
        solved = make_interp_spline(at, points, degrees[axis], knots[axis], axis=axis, check_finite=False)
        points = np.moveaxis(solved.c, 0, axis)
    return points


def from_json(fields: dict[str, Any]) -> Spline:
    knots = [np.array(t, float) for t in fields["knots"]]
    counts = [len(t) - n - 1 for t, n in zip(knots, fields["degrees"])]
    return Spline(fields["degrees"], knots, np.array(fields["points"], float).reshape(*counts, -1))


def main() -> None:
    with open(sys.argv[1], encoding="ascii") as file:
        a, b = map(from_json, json.load(file))
    times: list[float] = []
    while len(times) < 5 or sum(times) < 0.3:
        start = time.thread_time()
        points = multiply(a, b)
        times.append(time.thread_time() - start)
    sys.stdout.buffer.write(np.float64(min(times)).tobytes() + points.tobytes())


if __name__ == "__main__":
    main()
