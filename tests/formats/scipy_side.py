"""SciPy's side of exchange.test.js: `make` prints its splines with samples, and `load` samples one of ours."""

import json
import sys
from typing import Any

import numpy as np
from scipy import interpolate


def make() -> dict[str, Any]:
    x, y = np.linspace(2, 5, 9), np.linspace(-1, 1, 7)
    path, heights = np.column_stack([np.cos(x), np.sin(x), x * x]), np.sin(np.outer(x, y))
    at = np.linspace(2, 5, 14)
    pairs = np.column_stack([at, np.cos(at)])
    spline = interpolate.make_interp_spline(x, path, 3)
    scalar, periodic = interpolate.splrep(x, path[:, 0]), interpolate.splrep(x, np.cos(x * np.pi / 1.5), per=True)
    parametric, _ = interpolate.splprep(path.T, u=x, k=2, s=0)
    grid = interpolate.RectBivariateSpline(x, y, heights, kx=3, ky=2)
    cases = {
        "BSpline": ({"t": spline.t, "c": spline.c, "k": spline.k}, at, spline(at)),
        "BSpline.tck": (spline.tck, at, spline(at)),
        "splrep": (scalar, at, interpolate.splev(at, scalar)),
        "periodic splrep": (periodic, at, interpolate.splev(at, periodic)),
        "splprep": (parametric, at, np.transpose(interpolate.splev(at, parametric))),
        "RectBivariateSpline": (grid.tck + grid.degrees, pairs, grid.ev(*pairs.T)),
    }
    return {name: dict(zip(("data", "at", "points"), case)) for name, case in cases.items()}


def load(data: Any, at: list[list[float]]) -> Any:
    if isinstance(data, list):
        return [interpolate.bisplev(u, v, data) for u, v in at]
    return interpolate.BSpline(**data)(np.ravel(at))


result = make() if sys.argv[1] == "make" else load(**json.load(sys.stdin))
print(json.dumps(result, default=lambda array: array.tolist()))
