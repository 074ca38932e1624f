"""Checks each limit of a problem, and puts it in the order of the assets.

A checked limit is made of numbers, arrays, tuples and dicts that nobody else holds. That is also
the form in which it is pickled.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ._abi import SIZE_MAX
from ._constraints import Account, Group, Linear, RiskLimit, Side
from ._errors import InvalidArgumentError, Reworded, quoted
from ._input import Floats, as_count, as_flag, as_number, is_scalar
from ._labels import Labels
from ._result import as_weights

Limits = dict[str, Any]
Check = Callable[[Any, str, Labels], Any]


def number(value: object, what: str, _: Labels) -> float:
    return as_number(value, what)


def count(value: object, what: str, _: Labels) -> int:
    return as_count(value, what)


def selection(value: object, what: str, assets: Labels) -> Any:
    return assets.select(value, what)


def one_or_each(value: object, what: str, assets: Labels, default: float = 0) -> float | Floats:
    """A single number stands for every asset, and is kept single."""
    if is_scalar(value) or isinstance(value, str):
        return as_number(value, what)
    return assets.vector(value, what, default)


def expect(value: object, kind: type, what: str) -> None:
    if not isinstance(value, kind):
        raise InvalidArgumentError(
            f"{what} must be a tabufolio.{kind.__name__}, not {type(value).__name__}"
        )


def ranges(part: Group | Side) -> tuple[float, float, int, int]:
    return (
        as_number(part.min_weight, "min_weight"),
        as_number(part.max_weight, "max_weight"),
        as_count(part.min_held, "min_held"),
        SIZE_MAX if part.max_held is None else as_count(part.max_held, "max_held"),
    )


def side(value: Side, what: str, _: Labels) -> tuple[float, float, int, int]:
    expect(value, Side, what)
    with Reworded(lambda message: f"in {what}: {message}"):
        return ranges(value)


def constraint(value: object, assets: Labels) -> tuple[Any, ...]:
    """The kind, an array, and the limits that follow the array in the C function."""
    if isinstance(value, Group):
        return ("group", assets.select(value.assets, "assets"), *ranges(value))
    if isinstance(value, Linear):
        row = assets.vector(value.coefficients, "coefficients", 0)
        return ("linear", row, as_number(value.lower, "lower"), as_number(value.upper, "upper"))
    raise InvalidArgumentError(f"expected a tabufolio.Group or Linear, not {type(value).__name__}")


def risk_limit(value: RiskLimit, assets: Labels) -> tuple[float, bool | Floats]:
    expect(value, RiskLimit, "it")
    volatility = as_number(value.volatility, "volatility")
    if value.benchmark is None or isinstance(value.benchmark, bool | np.bool_):
        return volatility, bool(value.benchmark)
    return volatility, as_weights(value.benchmark, "benchmark", assets)


def within(noun: str, name: str) -> Reworded:
    """Has an error say which constraint it is about."""
    return Reworded(lambda message: f"in {noun} {quoted(name)}: {message}")


def named(
    items: Any, what: str, assets: Labels, *, check: Callable[[Any, Labels], Any], noun: str
) -> dict[str, Any]:
    """One item, a list or a dict of them. Each is named by its key, or else by its position."""
    if not isinstance(items, Mapping):
        items = dict(enumerate(items if isinstance(items, list | tuple) else [items]))
    checked = {}
    for key, item in items.items():
        name = str(key)
        if name in checked:
            raise InvalidArgumentError(f"{what} names {quoted(name)} more than once")
        with within(noun, name):
            checked[name] = check(item, assets)
    return checked


def account(value: Account, what: str, assets: Labels) -> tuple[Floats, Floats, Floats, float]:
    """The prices, the shares, the lot sizes, and the cash with the deposit."""
    expect(value, Account, what)
    prices = assets.vector(value.prices, "prices")
    shares = np.full(len(assets), one_or_each(value.shares, "shares", assets))
    lot_sizes = np.full(len(assets), one_or_each(value.lot_size, "lot_size", assets, 1))
    if value.value is None:
        cash = 0.0 if value.cash is None else as_number(value.cash, "cash")
    elif value.cash is not None:
        raise InvalidArgumentError("give an account cash or value, but not both")
    else:
        # The library names an infinite price or holding.
        is_finite = np.isfinite(prices).all() and np.isfinite(shares).all()
        cash = as_number(value.value, "value") - (math.fsum(prices * shares) if is_finite else 0)
    return prices, shares, lot_sizes, cash + as_number(value.deposit, "deposit")


CHECKS: dict[str, Check] = {
    "min_held": count,
    "max_held": count,
    "min_weight": one_or_each,
    "max_weight": partial(one_or_each, default=1),
    "required": selection,
    "excluded": selection,
    "constraints": partial(named, check=constraint, noun="constraint"),
    "benchmark": as_weights,
    "min_short": one_or_each,
    "max_short": one_or_each,
    "borrow_cost": one_or_each,
    "min_budget": number,
    "max_budget": number,
    "cash_return": number,
    "gross_limit": number,
    "long": side,
    "short": side,
    "concentration_threshold": number,
    "concentration_limit": number,
    "risk_limits": partial(named, check=risk_limit, noun="risk limit"),
    "holdings": as_weights,
    "account": account,
    "turnover_limit": number,
    "trade_count_limit": count,
    "min_trade": one_or_each,
    "lot": one_or_each,
    "buy_cost": one_or_each,
    "sell_cost": one_or_each,
    "fixed_cost": one_or_each,
    "impact": one_or_each,
    "impact_exponent": number,
    "check_definiteness": lambda value, what, _: as_flag(value, what),
}


def changed_limits(limits: Limits, changes: Mapping[str, object], assets: Labels) -> Limits:
    """`limits` with the changes checked and made. None takes a limit away."""
    changes = dict(changes)
    if "budget" in changes:
        # `budget` is short for both of its ends, and a problem keeps only those.
        budget, ends = changes.pop("budget"), ("min_budget", "max_budget")
        if budget is not None:
            if any(changes.get(end) is not None for end in ends):
                raise InvalidArgumentError("give budget, or min_budget and max_budget, not both")
            budget = as_number(budget, "budget")
        changes.update({end: budget for end in ends if changes.get(end) is None})
    checked = {name: value for name, value in limits.items() if name not in changes}
    for name, value in changes.items():
        if value is not None:
            checked[name] = CHECKS[name](value, name, assets)
    return checked
