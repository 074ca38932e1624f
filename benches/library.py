"""The few calls of the C ABI that the benchmarks need."""

import ctypes as c
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
PATH = Path(__file__).resolve().parent.parent / "target/release/libtabufolio.so"


def _argument(value: object) -> object:
    """Integers become size_t, and arrays pointers."""
    if isinstance(value, np.ndarray):
        return value.ctypes.data_as(c.c_void_p)
    if isinstance(value, str):
        return value.encode()
    if isinstance(value, float):
        return c.c_double(value)
    return c.c_size_t(value) if isinstance(value, int) else value


class Problem:
    """A handle. `call("set_bounds", 0.01, 1.0)` calls tbf_problem_set_bounds."""

    def __init__(self, assets: int, **options: float | str) -> None:
        self.library, self.assets, self.handle = c.CDLL(str(PATH)), assets, c.c_void_p()
        self.library.tbf_problem_error.restype = c.c_char_p
        self._check(self.library.tbf_problem_new(c.c_size_t(assets), c.byref(self.handle)))
        for name, value in options.items():
            if isinstance(value, str):
                self.call("set_option_string", name, value)
            else:
                self.call("set_option_double", name, float(value))

    def __del__(self) -> None:
        self.library.tbf_problem_free(self.handle)

    def _check(self, status: int) -> None:
        if status:
            raise RuntimeError(self.library.tbf_problem_error(self.handle).decode())

    def call(self, name: str, *arguments: object) -> None:
        function = getattr(self.library, f"tbf_problem_{name}")
        self._check(function(self.handle, *map(_argument, arguments)))

    def set(self, name: str, values: ArrayLike, *more: object) -> None:
        """Calls a function that takes an array of doubles and its length."""
        array = np.ascontiguousarray(values, float)
        self.call(name, array, array.size, *more)

    def solve(self, lambdas: ArrayLike) -> "Result":
        levels, result = np.ascontiguousarray(lambdas, float), c.c_void_p()
        arguments = map(_argument, (levels, levels.size))
        self._check(self.library.tbf_solve_frontier(self.handle, *arguments, c.byref(result)))
        return Result(self.library, result, levels, self.assets)


class Result:
    def __init__(self, library: c.CDLL, handle: c.c_void_p, levels: Floats, assets: int) -> None:
        self.library, self.handle, self.levels, self.assets = library, handle, levels, assets

    def __del__(self) -> None:
        self.library.tbf_result_free(self.handle)

    def values(self, name: str) -> Floats:
        """One figure at every point; NaN where there is no portfolio."""
        values = np.full(self.levels.size, np.nan)
        for point in range(values.size):
            self.library.tbf_result_value(
                self.handle, *map(_argument, (point, name, values[point:]))
            )
        return values

    def weights(self, point: int) -> Floats:
        weights = np.zeros(self.assets)
        self.library.tbf_result_weights(self.handle, *map(_argument, (point, weights, self.assets)))
        return weights

    def excess_over(self, objectives: ArrayLike) -> Floats:
        """The relative excess of each point's objective."""
        risk, reward = self.values("variance"), np.abs(self.values("return"))
        scale = self.levels * risk + (1 - self.levels) * reward
        excess: Floats = (self.values("objective") - np.asarray(objectives, float)) / scale
        return excess
