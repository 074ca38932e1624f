"""Turns what users have (lists, dicts, numpy, pandas and polars) into doubles and their labels.

`what` is the argument, as a message should call it. Neither pandas nor polars is imported here: an
object of theirs can only come from a program that has done so.
"""

import math
import numbers
import re
import sys
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._abi import SIZE_MAX
from ._errors import InvalidArgumentError, quoted

Floats = NDArray[np.float64]
Names = Sequence[Hashable]

DECIMAL = re.compile(r"\s*-?\d+\.\d+\s*")


class Vector(NamedTuple):
    values: Floats
    labels: Names | None


class Matrix(NamedTuple):
    values: Floats
    rows: Names | None
    columns: Names | None


def frame_library(data: object) -> str | None:
    """The name of the library, for a series or a data frame of pandas or polars."""
    for name in ("pandas", "polars"):
        module = sys.modules.get(name)
        if module and isinstance(data, (module.Series, module.DataFrame)):
            return name
    return None


def is_number(value: object) -> bool:
    return isinstance(value, float | int | numbers.Real | Decimal)


def is_scalar(value: object) -> bool:
    return is_number(value) or (isinstance(value, np.ndarray) and value.ndim == 0)


def as_number(value: Any, what: str) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not is_number(value) or isinstance(value, bool):
        raise InvalidArgumentError(f"{what} must be a number, not {type(value).__name__}")
    try:
        number = float(value)
    except OverflowError:
        raise InvalidArgumentError(f"{what} is too large") from None
    if math.isnan(number):
        raise InvalidArgumentError(f"{what} is NaN")
    return number


def as_count(value: object, what: str) -> int:
    """A whole number. Infinity becomes the library's mark for no limit."""
    number = as_number(value, what)
    if number >= SIZE_MAX:
        return SIZE_MAX
    if number < 0 or not number.is_integer():
        raise InvalidArgumentError(f"{what} is {value}; it must be a whole number, 0 or more")
    return int(number)


def as_flag(value: object, what: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InvalidArgumentError(f"{what} must be True or False")
    return bool(value)


def is_missing(value: Any) -> bool:
    """Whether this is None, NaN, NaT or pandas' NA."""
    try:
        return value is None or bool(value != value)  # noqa: PLR0124
    except TypeError:
        return True
    except ValueError:
        return False


def as_floats(data: Any, what: str, *axes: Names | None) -> Floats:
    """Doubles, with NaN for what is missing. An array of doubles is not copied.

    `axes` label the cell that is not a number, if there is one.
    """
    if isinstance(data, np.ndarray) and hasattr(data, "mask") and data.dtype.kind in "fiub":
        data = np.ma.filled(data.astype(np.float64, copy=False), np.nan)
    try:
        array = np.asarray(data)
    except ValueError:
        raise InvalidArgumentError(f"the rows of {what} differ in length") from None
    if array.dtype.kind in "fiub":
        return array.astype(np.float64, copy=not array.flags.aligned)
    if array.ndim == 0 or array.dtype.kind in "mM":
        kind = array.dtype if array.ndim else type(data).__name__
        raise InvalidArgumentError(f"{what} must hold numbers, not {kind}")
    values = np.full(array.shape, np.nan)
    for index, cell in np.ndenumerate(np.asarray(data, dtype=object)):
        if is_missing(cell):
            continue
        if is_number(cell):
            values[index] = as_number(+cell, what)
        else:
            labels = [*axes, *[None] * array.ndim]
            place = (quoted(on[at] if on else at) for at, on in zip(index, labels, strict=False))
            raise InvalidArgumentError(
                f"{what} must hold numbers, but has {cell!r} at [{', '.join(place)}]"
            )
    return values


def begins_with_labels(frame: Any, name: object) -> bool:
    """Whether a frame's first column names its rows: it is text or dates, or is called "date"."""
    if str(name).lower() == "date":
        return True
    is_pandas = frame_library(frame) == "pandas"
    first = None if len(frame) == 0 else frame.iat[0, 0] if is_pandas else frame[0, 0]
    if is_number(first) and not is_missing(first):
        return False
    cells = (frame.iloc if is_pandas else frame)[:, 0].to_numpy()
    if cells.dtype.kind != "O":
        return cells.dtype.kind in "MUS"
    given = [cell for cell in cells if not is_missing(cell)]
    # One stray word makes a reader take a whole column of prices for text.
    return bool(given) and not any(
        is_number(cell) or (isinstance(cell, str) and DECIMAL.fullmatch(cell)) for cell in given
    )


def frame_as_matrix(frame: Any, what: str) -> Matrix:
    """The rows are named by a first column of labels, or else by a pandas index."""
    is_pandas = frame_library(frame) == "pandas"
    columns = frame.columns.tolist() if is_pandas else frame.columns
    rows = frame.index.tolist() if is_pandas else None
    if columns and begins_with_labels(frame, columns[0]):
        cells = frame.iloc if is_pandas else frame
        rows, columns, frame = cells[:, 0].to_list(), columns[1:], cells[:, 1:]
    if not is_pandas and not all(kind.is_numeric() for kind in frame.dtypes):
        # Polars would make numbers of dates, and text of numbers.
        return Matrix(as_floats(frame.rows(), what, rows, columns), rows, columns)
    return Matrix(as_floats(frame.to_numpy(), what, rows, columns), rows, columns)


def is_frame(data: object) -> bool:
    return frame_library(data) is not None and len(getattr(data, "shape", ())) == 2


def as_matrix(data: Any, what: str) -> Matrix:
    matrix = (
        frame_as_matrix(data, what) if is_frame(data) else Matrix(as_floats(data, what), None, None)
    )
    if matrix.values.ndim != 2:
        raise InvalidArgumentError(f"{what} must have 2 dimensions, not {matrix.values.ndim}")
    return matrix


def as_vector(data: Any, what: str) -> Vector:
    """One row or one column of a matrix or data frame serves as a vector."""
    labels: Names | None = None
    if isinstance(data, Mapping):
        labels, data = list(data), list(data.values())
    elif is_frame(data):
        return matrix_as_vector(frame_as_matrix(data, what), what)
    elif library := frame_library(data):
        labels, data = data.index.tolist() if library == "pandas" else None, data.to_numpy()
    values = as_floats(data, what, labels)
    if values.ndim == 2 and labels is None:
        return matrix_as_vector(Matrix(values, None, None), what)
    if values.ndim != 1:
        raise InvalidArgumentError(f"{what} must have 1 dimension, not {values.ndim}")
    return Vector(values, labels)


def matrix_as_vector(matrix: Matrix, what: str) -> Vector:
    height, width = matrix.values.shape
    if width == 1 and (height != 1 or matrix.rows is not None):
        return Vector(matrix.values[:, 0], matrix.rows)
    if height == 1:
        return Vector(matrix.values[0], matrix.columns)
    raise InvalidArgumentError(
        f"{what} must have one row or one column of numbers, not {height} x {width}"
    )


def as_square(data: Any, what: str) -> Matrix:
    """A square matrix with labels on both sides, or on neither."""
    values, rows, columns = as_matrix(data, what)
    if values.shape[0] != values.shape[1]:
        raise InvalidArgumentError(f"{what} must be square, not {len(values)} x {values.shape[1]}")
    # What pandas calls the rows or columns that were given no names.
    numbered = list(range(len(values)))
    if rows is None or (rows == numbered and set(rows) != set(columns or ())):
        rows = columns
    elif columns == numbered and set(rows) != set(numbered):
        columns = rows
    return Matrix(values, rows, columns)
