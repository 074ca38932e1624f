"""The parts of a mandate that have several fields. A `Problem` checks them when it takes them."""

import math
from dataclasses import dataclass
from typing import Any

from ._saved import Saved


@dataclass(frozen=True, eq=False)
class Group(Saved):
    """Limits the net weight of some assets, and how many of them are held. Groups may overlap.

    `assets` are labels, positions or a mask.
    """

    assets: Any
    min_weight: float = -math.inf
    max_weight: float = math.inf
    min_held: int = 0
    max_held: int | None = None


@dataclass(frozen=True, eq=False)
class Linear(Saved):
    """Keeps `coefficients @ weights` from `lower` to `upper`. Assets that are left out count 0."""

    coefficients: Any
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(frozen=True, eq=False)
class Side(Saved):
    """Limits the total size of the long or the short side, and its count. Sizes are positive."""

    min_weight: float = 0.0
    max_weight: float = math.inf
    min_held: int = 0
    max_held: int | None = None


@dataclass(frozen=True, eq=False)
class RiskLimit(Saved):
    """Limits volatility, beside any goal.

    `benchmark` is False for total risk, True for tracking error against the problem's benchmark,
    or the weights of another.
    """

    volatility: float
    benchmark: Any = False


@dataclass(frozen=True, eq=False)
class Account(Saved):
    """Holdings in shares and money, so that a portfolio can become orders.

    Give the `cash`, or the `value` of the whole account. A negative `deposit` is a withdrawal.
    Each trade is a whole number of `lot_size` shares; 0 allows fractions. Trades and their costs
    are paid from the cash. Unless the problem has a budget, 99 % to 100 % is invested.
    """

    prices: Any
    shares: Any = 0
    cash: float | None = None
    value: float | None = None
    deposit: float = 0.0
    lot_size: Any = 1
