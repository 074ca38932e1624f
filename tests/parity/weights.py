"""Solves the mandate on standard input through the Python package. README.md has the format."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray
from tabufolio import FactorModel, Group, Linear, Problem

# The arguments of a problem among which a line's numbers are shared evenly.
ARGUMENTS = {
    "cardinality": ("min_held", "max_held"),
    "trade_count_limit": ("trade_count_limit",),
    "returns": ("mean",),
    "bounds": ("min_weight", "max_weight"),
    "holdings": ("holdings",),
    "turnover_limit": ("turnover_limit",),
    "trading_costs": ("buy_cost", "sell_cost"),
    "short_bounds": ("min_short", "max_short"),
    "budget": ("min_budget", "max_budget"),
    "gross_limit": ("gross_limit",),
    "borrow_costs": ("borrow_cost",),
    "fixed_costs": ("fixed_cost",),
}


def factor_model(values: NDArray[np.float64], assets: int) -> FactorModel:
    factors = int(values[0])
    loadings, covariance, specific = np.split(values[1:], [assets * factors, -assets])
    return FactorModel(loadings.reshape(assets, -1), covariance.reshape(factors, -1), specific)


def main() -> None:
    arguments: dict[str, Any] = {"constraints": []}
    options: dict[str, Any] = {}
    assets = 0
    for key, *words in map(str.split, sys.stdin):
        values = np.array(words, float)
        whole = values.astype(int).tolist()
        if key == "assets":
            assets = whole[0]
        elif key == "factor_model":
            arguments["covariance"] = factor_model(values, assets)
        elif key in ("require", "exclude"):
            arguments[f"{key}d"] = whole
        elif key == "group":
            arguments["constraints"].append(Group(whole[4:], *values[:2], *whole[2:4]))
        elif key == "linear":
            arguments["constraints"].append(Linear(values[2:], *values[:2]))
        elif key == "seed":
            options["seed"] = whole[0]
        elif key == "frontier":
            np.savetxt(sys.stdout, Problem(**arguments).solve(values, **options).weights, "%.17f")
        else:
            names = ARGUMENTS[key]
            for name, part in zip(names, np.split(values, len(names)), strict=True):
                arguments[name] = part.item() if part.size == 1 else part


if __name__ == "__main__":
    main()
