"""How a problem prints: a line for its market, and one for each limit that is set."""

import math
from typing import Any

import numpy as np

from ._abi import SIZE_MAX
from ._errors import counted, listing
from ._labels import Labels
from ._limits import CHECKS, Limits
from ._market import Market
from ._tables import money
from ._text import fields, span


def describe(assets: Labels, market: Market, limits: Limits) -> str:
    model, scenarios = market.factor_model, market.scenarios
    lines = {
        "assets": listing(assets.names),
        "covariance": counted(len(model._factors), "factor")
        if model
        else "dense" * market.is_dense,
        "scenarios": f"{len(scenarios.returns):,}" if scenarios else "",
        **{name: describe_limit(name, limits[name], assets) for name in CHECKS if name in limits},
    }
    return fields(f"A portfolio problem with {counted(len(assets), 'asset')}", lines)


def describe_limit(name: str, value: Any, assets: Labels) -> str:
    match name:
        case "required" | "excluded":
            return listing(assets.names[at] for at in value.tolist())
        case "constraints" | "risk_limits":
            return listing(value)
        case "benchmark" | "holdings":
            return counted(int(np.count_nonzero(value)), "asset")
        case "long" | "short":
            return f"weight {span(value[:2])}, held {span([unbounded(n) for n in value[2:]])}"
        case "account":
            _, shares, _, cash = value
            return f"{describe_limit('holdings', shares, assets)} and cash of {money(cash)}"
        case "check_definiteness":
            return str(value)
    return span(unbounded(value) if isinstance(value, int) else value)


def unbounded(count: int) -> float:
    return math.inf if count == SIZE_MAX else count
