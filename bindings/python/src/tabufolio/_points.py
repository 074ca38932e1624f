"""The points of a solve, read from the library's result as they are first asked for."""

import ctypes
from collections.abc import Callable, Sequence
from itertools import repeat
from typing import Any

import numpy as np

from ._abi import function
from ._handle import Owned, check, read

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
        codes = np.empty(read(ctypes.c_size_t, "result_count", result.pointer), np.int32)
        self.fill(codes, "result_outcome")
        super().__init__({"outcome": tuple(map(OUTCOMES.get, codes.tolist(), repeat("unknown")))})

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
        if name == "weights":
            assets = read(ctypes.c_size_t, "result_assets", self.result.pointer)
            return self.fill(np.empty((len(self), assets)), "result_weights", after=[assets])
        key = LIBRARY_NAMES.get(name, name).encode()
        return self.fill(np.empty(len(self)), "result_value", before=[key])

    def fill(
        self, rows: Any, name: str, before: Sequence[object] = (), after: Sequence[object] = ()
    ) -> Any:
        """Calls `name`(result, point, *before, row, *after) for each point and its row.

        The row of a point that has no portfolio becomes NaN.
        """
        first = rows.ctypes.data
        addresses = range(first, first + rows.nbytes, rows.strides[0] or 1)
        arguments = (range(len(rows)), *map(repeat, before), addresses, *map(repeat, after))
        for point, status in enumerate(
            map(function(name), repeat(self.result.pointer), *arguments)
        ):
            if status == NO_SOLUTION:
                rows[point] = np.nan
            elif status:
                check(status)
        return rows
