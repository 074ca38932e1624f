"""Seeded markets for the tests."""

from typing import Any

import numpy as np
import pandas as pd
import tabufolio

NAMES = list("ABCDEFGH")
# The library meets each limit to within this weight.
TOLERANCE = 1e-9


def daily_returns() -> pd.DataFrame:
    random, days = np.random.default_rng(3), 400
    market = random.normal(0, 0.008, (days, 1)) * np.linspace(0.5, 1.5, len(NAMES))
    moves = market + 0.008 * random.standard_t(5, (days, len(NAMES)))
    drifts = np.linspace(0.0002, 0.0009, len(NAMES))
    dates = pd.bdate_range("2020-01-01", periods=days)
    return pd.DataFrame(moves - moves.mean(axis=0) + drifts, dates, NAMES)


def factor_parts() -> tuple[pd.DataFrame, pd.DataFrame, "pd.Series[float]"]:
    random, factors = np.random.default_rng(4), ["market", "value"]
    return (
        pd.DataFrame(random.normal([1, 0], 0.4, (len(NAMES), 2)), NAMES, factors),
        pd.DataFrame([[0.03, 0.002], [0.002, 0.01]], factors, factors),
        pd.Series(random.uniform(0.02, 0.06, len(NAMES)), NAMES),
    )


def endless_solve(search_time: float = 600, **options: Any) -> tabufolio.Result:
    """Tracks an index with a search that goes on for ten minutes unless it is stopped."""
    random, assets = np.random.default_rng(5), 200
    model = tabufolio.FactorModel(
        random.normal(size=(assets, 10)), 0.01 * np.eye(10), np.full(assets, 0.02)
    )
    benchmark = np.full(assets, 1 / assets)
    problem = tabufolio.Problem(np.zeros(assets), model, benchmark=benchmark, max_held=10)
    return problem.min_risk(search_time=search_time, **options)
