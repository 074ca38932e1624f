"""Tables that need no pandas: explanations and orders."""

import ctypes
import importlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._abi import function
from ._errors import counted
from ._handle import Handle, Owned, check, read
from ._saved import Saved
from ._text import Block, Columns, Printed, cell


def data_frame(columns: Columns, library: str | None) -> Any:
    """A frame of the library that the input came from, or else of pandas."""
    try:
        module = importlib.import_module(library or "pandas")
    except ImportError as error:
        raise ImportError(f"a data frame needs {library or 'pandas'}; install it") from error
    return module.DataFrame(
        {name: v.copy() if isinstance(v, np.ndarray) else list(v) for name, v in columns.items()}
    )


def read_table(handle: Handle, name: str, *arguments: object) -> dict[str, Any]:
    """Calls a function that makes a tbf_table. Numbers come as arrays, and texts as lists."""
    table = Owned("table_free")
    handle.call(name, *arguments, ctypes.byref(table.pointer))
    height, heading, is_text = ctypes.c_size_t(), ctypes.c_char_p(), ctypes.c_int32()
    width = read(ctypes.c_size_t, "table_size", table.pointer, ctypes.byref(height))
    columns: dict[str, Any] = {}
    for column in range(width):
        outputs = ctypes.byref(heading), ctypes.byref(is_text)
        check(function("table_column")(table.pointer, column, *outputs))
        key = heading.value or b""
        places = [(table.pointer, row, key) for row in range(height.value)]
        columns[key.decode()] = (
            [read(ctypes.c_char_p, "table_text", *place).decode() for place in places]
            if is_text.value
            else np.array([read(ctypes.c_double, "table_number", *place) for place in places])
        )
    return columns


class Table(Saved, Printed, Mapping[str, Any]):
    """A mapping from the name of each column to an array of numbers, or a list of labels.

    Later versions may add columns.
    """

    def __init__(self, columns: dict[str, Any], library: str | None) -> None:
        self._columns, self._library = columns, library

    def __getitem__(self, name: str) -> Any:
        return self._columns[name].copy()

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def to_frame(self) -> Any:
        """A polars DataFrame if the market came from polars, and otherwise a pandas one."""
        return data_frame(self._columns, self._library)

    def _blocks(self) -> list[Block]:
        return [self._columns]


class Orders(Table):
    """The trades that take an account to a portfolio, sales first.

    The columns are "asset", "side" ("buy" or "sell"), "shares", "price", "value", "cost", and
    "cash", which is the balance after the order.

    Attributes:
        cash_left: The balance after them all.
    """

    cash_left: float

    def _blocks(self) -> list[Block]:
        shown = dict(self._columns)
        for name in ("value", "cost", "cash"):
            shown[name] = list(map(money, shown[name]))
        for name in ("shares", "price"):
            shown[name] = [f"{number:,.10g}" for number in shown[name]]
        count, left = len(shown["asset"]), f"Cash left: {money(self.cash_left)}"
        return [counted(count, "order"), *([shown] if count else []), left]


def money(amount: float) -> str:
    # Adding 0 turns -0 into 0.
    return f"{round(amount, 2) + 0:,.2f}"


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(Saved, Printed):
    """Where a portfolio's risk comes from, and where it stands against each constraint.

    Attributes:
        assets: Each asset's "weight", "active_weight", "marginal_risk", "risk" and "risk_share".
        factors: Each factor's "exposure", "risk" and "risk_share"; None without a factor model.
        constraints: Each one's "kind", "value", "lower", "upper", "slack" and "shadow_price". Its
            "subject" is the name of the group, linear constraint, risk limit or asset, as text.
        goal: The goal that the shadow prices refer to.
        level: Its level.
        value_at_risk: The "confidence" quantile of the loss, against any benchmark; NaN without
            scenarios.
    """

    assets: Table
    factors: Table | None
    constraints: Table
    goal: str
    level: float
    value_at_risk: float = math.nan

    def _blocks(self) -> list[Block]:
        assets = dict(self.assets)
        if np.array_equal(assets["weight"], assets["active_weight"]):
            del assets["active_weight"]
        order = np.argsort(-assets["risk_share"], kind="stable")
        limits = {n: v for n, v in self.constraints.items() if n not in ("kind", "subject")}
        factors: list[Block] = ["Volatility by factor:", self.factors] if self.factors else []
        has_tail = not math.isnan(self.value_at_risk)
        tail: list[Block] = [f"Value at risk: {cell(self.value_at_risk)}"] if has_tail else []
        return [
            *tail,
            f"A risk of {cell(float(assets['risk'].sum()))}, by asset:",
            {name: [column[at] for at in order] for name, column in assets.items()},
            *factors,
            f"Constraints, with shadow prices for {self.goal} at {cell(self.level)}:",
            limits,
        ]
