"""Ownership of the library's problems, and calls that turn a status into an exception."""

import ctypes
import numbers
import threading
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._abi import function
from ._errors import (
    InfeasibleError,
    InvalidArgumentError,
    NoSolutionError,
    TabufolioError,
    quoted,
)
from ._input import Floats
from ._labels import Labels

MAX_ASSETS = 1_000_000
MAX_DENSE_ASSETS = 20_000
INT64 = range(-(2**63), 2**63)

EXCEPTIONS: dict[str, type[Exception]] = {
    "TBF_INVALID_ARGUMENT": InvalidArgumentError,
    "TBF_INFEASIBLE": InfeasibleError,
    "TBF_NO_SOLUTION": NoSolutionError,
    "TBF_OUT_OF_MEMORY": MemoryError,
}


def check(status: int, problem: ctypes.c_void_p | None = None) -> None:
    """Raises the exception for a status, with the problem's text of the failure."""
    if status:
        name = function("status_name")(status).decode()
        text = function("problem_error")(problem).decode() if problem else ""
        raise EXCEPTIONS.get(name, TabufolioError)(text or f"the library reported {name}")


def read(kind: Any, name: str, *arguments: object) -> Any:
    """Calls a function whose last parameter receives a value of the C type `kind`."""
    out = kind()
    check(function(name)(*arguments, ctypes.byref(out)))
    return out.value


def encoded(text: str) -> bytes:
    if "\0" in text:
        raise InvalidArgumentError(f"{text!r} holds a NUL character")
    return text.encode(errors="replace")


class Owned:
    """A pointer that is freed with its owner. It is NULL until a call fills it in."""

    def __init__(self, free: str) -> None:
        self.pointer = ctypes.c_void_p()
        self._free = function(free)

    def __del__(self) -> None:
        # The library may have failed to load.
        if self.pointer:
            self._free(self.pointer)


class Handle(Owned):
    """A tbf_problem."""

    def __init__(self) -> None:
        super().__init__("problem_free")
        self._cloning = threading.Lock()

    @classmethod
    def new(cls, assets: Labels) -> "Handle":
        count, handle = len(assets), cls()
        if not 1 <= count <= MAX_ASSETS:
            raise InvalidArgumentError(f"there must be 1 to {MAX_ASSETS:,} assets, not {count:,}")
        check(function("problem_new")(count, ctypes.byref(handle.pointer)))
        if assets.given:
            handle.set_names(list(map(str, assets.names)))
        return handle

    def set_names(self, names: list[str]) -> None:
        """Points into one buffer, which is several times as quick as an array of c_char_p."""
        text = np.frombuffer("\0".join(["", *names, ""]).encode(errors="replace"), np.uint8)
        starts = np.flatnonzero(text == 0)[:-1] + 1
        if len(starts) != len(names):
            faulty = next(name for name in names if "\0" in name)
            raise InvalidArgumentError(f"the label {faulty!r} holds a NUL character")
        self.call("problem_set_asset_names", starts.astype(np.uintp) + text.ctypes.data, len(names))

    def clone(self) -> "Handle":
        """A copy that shares the market data. Any thread may ask for one."""
        copy = Handle()
        with self._cloning:
            self.call("problem_clone", ctypes.byref(copy.pointer))
        return copy

    def call(self, name: str, *arguments: object) -> None:
        """Calls tbf_`name` on this problem. Arrays must be contiguous, and of the C type."""
        passed = [
            value.ctypes.data
            if isinstance(value, np.ndarray)
            else encoded(value)
            if isinstance(value, str)
            else value
            for value in arguments
        ]
        check(function(name)(self.pointer, *passed), self.pointer)

    def number(self, name: str, *arguments: object) -> float:
        """Calls a function whose last parameter receives a double."""
        out = ctypes.c_double()
        self.call(name, *arguments, ctypes.byref(out))
        return out.value

    def set_options(self, options: Mapping[str, object]) -> None:
        """The library knows the names and ranges, so an option that it gains needs no change here."""
        for name, value in options.items():
            if isinstance(value, str):
                self.call("problem_set_option_string", name, value)
            elif isinstance(value, numbers.Integral | np.bool_):
                if int(value) not in INT64:
                    raise InvalidArgumentError(f"option {name} is {value}, which is past 64 bits")
                self.call("problem_set_option_int", name, int(value))
            elif isinstance(value, numbers.Real):
                self.call("problem_set_option_double", name, float(value))
            elif value is not None:
                raise InvalidArgumentError(
                    f"option {name} must be a number, a string or a bool, not {quoted(value)}"
                )

    def returns(self) -> Floats:
        mean = np.empty(read(ctypes.c_size_t, "problem_assets", self.pointer))
        self.call("problem_returns", mean, mean.size)
        return mean

    def covariance(self) -> Floats:
        count = read(ctypes.c_size_t, "problem_assets", self.pointer)
        if count > MAX_DENSE_ASSETS:
            raise InvalidArgumentError(
                f"a covariance matrix takes at most {MAX_DENSE_ASSETS:,} assets, not {count:,}"
            )
        matrix = np.empty((count, count))
        self.call("problem_covariance", matrix, matrix.size)
        return matrix
