"""The points of a solve, read from the library's result as they are first asked for."""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np

from ._abi import function
from ._handle import Owned, check, read
from ._input import Floats

OUTCOMES = {1: "optimal", 2: "feasible", 3: "infeasible", 4: "not_found"}
STOP_REASONS = {0: "completed", 1: "time_limit", 2: "cancelled", 3: "node_limit"}
NO_SOLUTION = 4
# `return` is a keyword.
LIBRARY_NAMES = {"expected_return": "return"}


class Points:
    """A column for each figure, and for "weights", "outcome" and "message".

    Reading them all would take a fifth as long as a small frontier takes to solve.
    """

    def __init__(self, columns: dict[str, Any]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns["outcome"])

    def __getitem__(self, name: str) -> Any:
        if name not in self.columns:
            self.columns[name] = self.read_column(name)
        return self.columns[name]

    def read_column(self, name: str) -> Any:
        """A figure that an earlier version did not save."""
        return np.full(len(self), np.nan)


class LibraryPoints(Points):
    """The points of a tbf_result. `reword` is applied to its messages."""

    def __init__(self, result: Owned, reword: Callable[[str], str]) -> None:
        self.result, self.reword = result, reword
        pointer, code, outcome = result.pointer, ctypes.c_int32(), function("result_outcome")
        out, outcomes = ctypes.byref(code), []
        for point in range(read(ctypes.c_size_t, "result_count", pointer)):
            check(outcome(pointer, point, out))
            outcomes.append(OUTCOMES.get(code.value, "unknown"))
        super().__init__({"outcome": tuple(outcomes)})

    def stop_reason(self) -> str:
        code = read(ctypes.c_int32, "result_stop_reason", self.result.pointer)
        return STOP_REASONS.get(code, "unknown")

    def warnings(self) -> tuple[str, ...]:
        count = read(ctypes.c_size_t, "result_warning_count", self.result.pointer)
        return self.texts("result_warning", count)

    def texts(self, name: str, count: int) -> tuple[str, ...]:
        texts = (read(ctypes.c_char_p, name, self.result.pointer, at) for at in range(count))
        return tuple(self.reword(text.decode()) for text in texts)

    def read_column(self, name: str) -> Any:
        if name == "message":
            return self.texts("result_message", len(self))
        pointer = self.result.pointer
        if name == "weights":
            assets, weights = (
                read(ctypes.c_size_t, "result_assets", pointer),
                function("result_weights"),
            )
            return self.rows((len(self), assets), lambda at, out: weights(pointer, at, out, assets))
        key, value = LIBRARY_NAMES.get(name, name).encode(), function("result_value")
        return self.rows((len(self),), lambda at, out: value(pointer, at, key, out))

    def rows(self, shape: tuple[int, ...], fill: Callable[[int, int], int]) -> Floats:
        """Has `fill` write each point's row at an address. One with no portfolio gets NaN."""
        values = np.empty(shape)
        address, stride = values.ctypes.data, values.strides[0]
        for point in range(len(values)):
            status = fill(point, address + point * stride)
            if status == NO_SOLUTION:
                values[point] = np.nan
            elif status:
                check(status)
        return values
