"""Matches input to the assets: by label where it has labels, and otherwise by position."""

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InvalidArgumentError, counted, listing, quoted
from ._input import Floats, Matrix, Names, Vector, as_vector, frame_library, is_frame, is_missing

Positions = NDArray[np.uintp]


def check_labels(labels: Names, what: str) -> None:
    """Refuses labels that are missing or repeated."""
    if not set(map(type, labels)) <= {str, int}:
        for position, label in enumerate(labels):
            if not isinstance(label, Hashable) or is_missing(label):
                raise InvalidArgumentError(f"label {position} of {what} is {label}")
    if len(set(labels)) < len(labels):
        repeated = (label for label, count in Counter(labels).items() if count > 1)
        raise InvalidArgumentError(f"{what} names {listing(repeated)} more than once")


class Labels:
    """The labels of the assets, or of factors or scenarios. Without any, positions serve.

    `library` is "pandas" or "polars" if they came from a frame, and decides what goes back out.
    """

    def __init__(self, names: Names, library: str | None = None, noun: str = "asset") -> None:
        self.given = not isinstance(names, range)
        self.names: Names = tuple(names) if self.given else names
        self.library, self.noun = library, noun

    @classmethod
    def of(
        cls, labels: Names | None, count: int, what: str, library: str | None, noun: str = "asset"
    ) -> "Labels":
        if labels is None:
            return cls(range(count), library, noun)
        check_labels(labels, what)
        return cls(labels, library, noun)

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def positions(self) -> dict[Hashable, int]:
        return {name: position for position, name in enumerate(self.names)}

    @cached_property
    def has_integers(self) -> bool:
        return self.given and any(isinstance(name, numbers.Integral) for name in self.names)

    def find(self, labels: Names, what: str) -> list[int]:
        """The position of each label."""
        check_labels(labels, what)
        if unknown := [label for label in labels if label not in self.positions]:
            noun = f"an unknown {self.noun}" if len(unknown) == 1 else f"unknown {self.noun}s"
            raise InvalidArgumentError(f"{what} names {noun}: {listing(unknown)}")
        return [self.positions[label] for label in labels]

    def order(self, labels: Names | None, count: int, what: str) -> NDArray[np.intp] | None:
        """Where each of ours is among `count` entries; None if they are in our order already."""
        if labels is None:
            if count != len(self):
                raise InvalidArgumentError(
                    f"{what} is for {counted(count, self.noun)}, not {len(self):,}"
                )
            return None
        if tuple(labels) == tuple(self.names):
            return None
        found = self.find(labels, what)
        if len(found) < len(self):
            given = set(labels)
            absent = (name for name in self.names if name not in given)
            raise InvalidArgumentError(f"{what} has no value for {listing(absent)}")
        return np.argsort(found)

    def align(self, vector: Vector, what: str, default: float | None = None) -> Floats:
        """A new array with a number for each. Those left out get `default`, if there is one."""
        values, labels = vector
        if default is not None and labels is not None and len(labels) < len(self):
            aligned = np.full(len(self), default, dtype=np.float64)
            aligned[self.find(labels, what)] = values
        else:
            order = self.order(labels, len(values), what)
            aligned = values.copy() if order is None else values[order]
        missing = np.isnan(aligned)
        if missing.any():
            names = listing(self.names[at] for at in np.flatnonzero(missing).tolist())
            raise InvalidArgumentError(f"{what} is NaN for {self.noun} {names}")
        return aligned

    def vector(self, data: object, what: str, default: float | None = None) -> Floats:
        return self.align(as_vector(data, what), what, default)

    def square(self, matrix: Matrix, what: str) -> Floats:
        """A symmetric matrix in our order. One that is contiguous and in order is not copied."""
        values = matrix.values
        rows = self.order(matrix.rows, len(values), what)
        columns = self.order(matrix.columns, len(values), what)
        if rows is not None or columns is not None:
            same = np.arange(len(values))
            values = values[np.ix_(*(same if at is None else at for at in (rows, columns)))]
        # The library takes the mean of each pair of entries, so the transpose gives the same bits.
        return values.T if values.flags.f_contiguous else np.ascontiguousarray(values)

    def select(self, chosen: Any, what: str) -> Positions:
        """The positions of those that are given by label, by position, or by a mask."""
        if is_frame(chosen):
            raise InvalidArgumentError(f"{what} is a data frame; give one of its columns")
        is_unordered = isinstance(chosen, set | frozenset)
        if isinstance(chosen, Mapping) or frame_library(chosen) == "pandas":
            items = list(chosen.values() if isinstance(chosen, Mapping) else chosen)
        elif isinstance(chosen, str) or not isinstance(chosen, Iterable):
            chosen = items = [chosen]
        else:
            chosen = items = (
                chosen.ravel().tolist() if isinstance(chosen, np.ndarray) else list(chosen)
            )
        if items and all(isinstance(item, bool | np.bool_) for item in items):
            return np.flatnonzero(self.vector(chosen, what, 0)).astype(np.uintp)
        if isinstance(chosen, Mapping):
            raise InvalidArgumentError(f"{what} is a mapping, so its values must be True or False")
        if not self.has_integers and all(isinstance(item, numbers.Integral) for item in items):
            if outside := [item for item in items if not 0 <= item < len(self)]:
                raise InvalidArgumentError(
                    f"{what} has position {outside[0]}; positions run from 0 to {len(self) - 1}"
                )
            items = [self.names[item] for item in items]
        found = self.find(items, what)
        # The order of a set changes from run to run.
        return np.array(sorted(found) if is_unordered else found, dtype=np.uintp)

    def label(self, position: int) -> str:
        return quoted(self.names[position])

    def reuse_index(self, data: Any) -> None:
        """Takes the pandas index that these labels were read from, so that none need be built."""
        if frame_library(data) == "pandas":
            index = data.columns if data.ndim == 2 else data.index
            if tuple(index.tolist()) == self.names:
                self._index = index.view()

    @cached_property
    def _index(self) -> Any:
        import pandas

        return pandas.Index(self.names)

    def labelled(self, values: Floats, rows: object = None) -> Any:
        """A value for each, as pandas if the labels came from it. A matrix has a column for each.

        Its rows are labelled by `rows`, or else as its columns are.
        """
        if self.library != "pandas":
            return values
        import pandas

        # Each gets a view of the index, whose name its holder may change.
        if values.ndim == 1:
            return pandas.Series(values, self._index.view(), copy=False)
        index: Any = self._index.view() if rows is None else rows
        return pandas.DataFrame(values, index, self._index.view(), copy=False)
