"""The calls that hand checked limits to the library."""

import numpy as np

from ._abi import SIZE_MAX
from ._errors import InvalidArgumentError
from ._handle import Handle
from ._input import Floats
from ._limits import Limits, within

DEFAULT_IMPACT_EXPONENT = 1.5

# The limits that are one number, or one for each asset, and have a setter to themselves.
NUMBERS = ("cash_return", "gross_limit", "turnover_limit", "trade_count_limit")
ARRAYS = {
    "benchmark": "benchmark",
    "holdings": "holdings",
    "borrow_cost": "borrow_costs",
    "min_trade": "min_trades",
    "fixed_cost": "fixed_costs",
    "lot": "lots",
}


def send_mandate(handle: Handle, limits: Limits, count: int) -> None:
    """Replaces the handle's whole mandate. `count` is the number of assets."""
    handle.call("problem_clear", "constraints")
    for name in NUMBERS:
        if name in limits:
            handle.call(f"problem_set_{name}", limits[name])
    for name, setter in ARRAYS.items():
        if name in limits and (name in ("benchmark", "holdings") or is_given(limits, name)):
            handle.call(f"problem_set_{setter}", np.full(count, limits[name]), count)
    send_positions(handle, limits, count)
    send_exposure(handle, limits, count)
    send_trading(handle, limits, count)


def is_given(limits: Limits, name: str) -> bool:
    """Whether a limit whose default is 0 differs from that for some asset."""
    return name in limits and bool(np.any(limits[name]))


def paired_bounds(buy_in: float | Floats, cap: float | Floats, count: int) -> tuple[Floats, Floats]:
    """A buy-in that is common to all spares the assets whose cap of 0 rules them out."""
    buy_ins, caps = np.full(count, buy_in), np.full(count, cap)
    if isinstance(buy_in, float) and caps.any():
        buy_ins[caps == 0] = 0
    return buy_ins, caps


def send_positions(handle: Handle, limits: Limits, count: int) -> None:
    least, most = limits.get("min_held", 1), limits.get("max_held", SIZE_MAX)
    handle.call("problem_set_cardinality", least, most)
    buy_in, cap = limits.get("min_weight", 0.0), limits.get("max_weight", 1.0)
    if isinstance(buy_in, float) and isinstance(cap, float):
        handle.call("problem_set_bounds", buy_in, cap)
    else:
        handle.call("problem_set_asset_bounds", *paired_bounds(buy_in, cap, count), count)
    for name, verb in (("required", "require"), ("excluded", "exclude")):
        if name in limits:
            handle.call(f"problem_{verb}", limits[name], limits[name].size)
    for name, (kind, array, *ranges) in limits.get("constraints", {}).items():
        with within("constraint", name):
            handle.call(f"problem_add_{kind}", array, array.size, *ranges)
            handle.call("problem_name_constraint", name)


def send_exposure(handle: Handle, limits: Limits, count: int) -> None:
    if is_given(limits, "max_short"):
        bounds = paired_bounds(limits.get("min_short", 0.0), limits["max_short"], count)
        handle.call("problem_set_short_bounds", *bounds, count)
    elif is_given(limits, "min_short"):
        raise InvalidArgumentError("min_short is given, but max_short is 0, which allows no short")
    if "min_budget" in limits or "max_budget" in limits:
        # An end that is not given is 1, or equals the other end if 1 is on the wrong side of that.
        least = limits["min_budget"] if "min_budget" in limits else min(limits["max_budget"], 1.0)
        handle.call("problem_set_budget", least, limits.get("max_budget", max(least, 1.0)))
    for name in ("long", "short"):
        if name in limits:
            handle.call("problem_set_side", name, *limits[name])
    pair = [limits[n] for n in ("concentration_threshold", "concentration_limit") if n in limits]
    if len(pair) == 1:
        raise InvalidArgumentError("give concentration_threshold and concentration_limit together")
    if pair:
        handle.call("problem_set_concentration_limit", *pair)
    for name, (volatility, benchmark) in limits.get("risk_limits", {}).items():
        with within("risk limit", name):
            weights = risk_benchmark(benchmark, limits, count)
            handle.call("problem_add_risk_limit", weights, weights.size, volatility)


def risk_benchmark(benchmark: bool | Floats, limits: Limits, count: int) -> Floats:
    if not isinstance(benchmark, bool):
        return benchmark
    if benchmark and "benchmark" not in limits:
        raise InvalidArgumentError("benchmark is True, but the problem has no benchmark")
    return np.full(count, limits["benchmark"] if benchmark else 0.0)


def send_trading(handle: Handle, limits: Limits, count: int) -> None:
    def each(name: str) -> Floats:
        return np.full(count, limits.get(name, 0.0))

    if "account" in limits:
        if "holdings" in limits or is_given(limits, "lot"):
            raise InvalidArgumentError(
                "an account gives the holdings and the lots in shares, so leave out holdings and lot"
            )
        prices, shares, lot_sizes, cash = limits["account"]
        handle.call("problem_set_account", prices, shares, lot_sizes, count, cash)
    if is_given(limits, "buy_cost") or is_given(limits, "sell_cost"):
        handle.call("problem_set_trading_costs", each("buy_cost"), each("sell_cost"), count)
    if "impact" in limits or "impact_exponent" in limits:
        exponent = limits.get("impact_exponent", DEFAULT_IMPACT_EXPONENT)
        handle.call("problem_set_market_impact", each("impact"), count, exponent)
