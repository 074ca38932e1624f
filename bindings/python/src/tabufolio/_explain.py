"""Asks the library for explanations and orders, and puts the user's labels on them."""

import ctypes
import math
from typing import Any

from ._errors import InvalidArgumentError, check_choice, quoted, relabel
from ._handle import Handle
from ._input import Floats, Names, as_number
from ._labels import Labels
from ._limits import Limits
from ._result import Result
from ._tables import Orders, Table, read_table

# The level of each goal where none is given. A target has none.
DEFAULT_LEVELS = {
    "lambda": 1.0,
    "target_return": None,
    "target_risk": None,
    "max_sharpe": 0.0,
    "max_information_ratio": 0.0,
}


def goal_and_level(portfolio: object, goal: str | None, level: float | None) -> tuple[str, float]:
    """What the shadow prices refer to. A result knows its own goal and level."""
    if isinstance(portfolio, Result):
        own = portfolio.goal.replace("unconstrained", "target_return")
        goal = own if goal is None else goal
        level = portfolio.level if level is None and goal == own else level
    goal = "lambda" if goal is None else goal
    check_choice(goal, list(DEFAULT_LEVELS), "goal")
    level = DEFAULT_LEVELS[goal] if level is None else level
    if level is None:
        raise InvalidArgumentError(f"the goal {quoted(goal)} needs its target as level")
    return goal, as_number(level, "level")


def name_risk_limits(message: str, limits: Limits) -> str:
    names = list(limits.get("risk_limits", ()))
    return relabel(message, "risk limit", Labels(names).label) if names else message


def by_asset(columns: dict[str, Any], assets: Labels) -> dict[str, Any]:
    """Puts each asset's label in place of its name and index."""
    del columns["name"]
    return {"asset": [assets.names[int(at)] for at in columns.pop("asset")], **columns}


def explain_assets(handle: Handle, weights: Floats, assets: Labels) -> Table:
    columns = read_table(handle, "explain_assets", weights, weights.size)
    return Table(by_asset(columns, assets), assets.library)


def explain_factors(handle: Handle, weights: Floats, assets: Labels, factors: Names) -> Table:
    columns = read_table(handle, "explain_factors", weights, weights.size)
    del columns["name"], columns["factor"]
    return Table({"factor": [*map(str, factors), "specific"], **columns}, assets.library)


def explain_constraints(
    handle: Handle, weights: Floats, assets: Labels, limits: Limits, goal: str, level: float
) -> Table:
    columns = read_table(handle, "explain_constraints", weights, weights.size, goal, level)
    # The library counts groups and linear constraints apart, where a problem has them together.
    given = limits.get("constraints", {})
    groups = [name for name, (kind, *_) in given.items() if kind == "group"]
    subjects: dict[str, Names] = {
        "group_weight": groups,
        "group_held": groups,
        "linear": [name for name, (kind, *_) in given.items() if kind == "linear"],
        "risk_limit": list(limits.get("risk_limits", ())),
    }
    kinds = columns.pop("kind")
    first = {
        "constraint": [name_risk_limits(name, limits) for name in columns.pop("name")],
        "kind": kinds,
        "subject": [
            "" if math.isnan(at) else str(subjects.get(kind, assets.names)[int(at)])
            for kind, at in zip(kinds, columns.pop("index"), strict=True)
        ],
    }
    return Table(first | columns, assets.library)


def make_orders(handle: Handle, weights: Floats, assets: Labels) -> Orders:
    cash_left = ctypes.c_double()
    columns = read_table(handle, "orders", weights, weights.size, ctypes.byref(cash_left))
    orders = Orders(by_asset(columns, assets), assets.library)
    orders.cash_left = cash_left.value
    return orders
