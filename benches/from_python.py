"""The tables on the Python package: its cost beside C, a backtest beside skfolio, and Dask."""

import argparse
import ctypes
import subprocess
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from measures import (
    ACCEPTANCE,
    LIBRARY,
    ROOT,
    Case,
    Floats,
    cases,
    duration,
    least_seconds,
    reference,
    seconds_of,
    table,
    timed,
)
from public import new_problem

HELD = 10
UNIVERSES = (30, 50)
TRAINING_DAYS, TEST_DAYS = 252, 63
# Lifts daily variances clear of SCIP's absolute tolerances. The weights do not depend on it.
PERCENT = 100
# A relative difference in variance that is only rounding.
SAME = 1e-9
ACCOUNTS, WORKERS, ROUNDS = 1000, 2, 3


def frontier_in_c(case: Case, mean: Floats, covariance: Floats) -> Callable[[], Floats]:
    """Compiles frontier.c, so that it can take turns with Python in one process."""
    with tempfile.NamedTemporaryFile(suffix=".so") as compiled:
        sources = [f"-I{ROOT}/include", f"{ROOT}/benches/frontier.c", str(LIBRARY.resolve())]
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-o", compiled.name, *sources], check=True)
        function = ctypes.CDLL(compiled.name).frontier
    size, array = ctypes.c_size_t, ctypes.c_void_p
    function.argtypes = [size, array, array, size, ctypes.c_double, array, size, array]
    levels = np.array(case["levels"], float)
    weights = np.empty((levels.size, mean.size))
    market = (mean.size, mean.ctypes.data, covariance.ctypes.data)
    limits = (case["cardinality"][0], case["bounds"][0])

    def frontier() -> Floats:
        assert not function(*market, *limits, levels.ctypes.data, levels.size, weights.ctypes.data)
        return weights

    return frontier


def allocated(work: Callable[[], object]) -> int:
    """The most bytes that Python and numpy hold for `work`. The library's are not counted."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def binding_cost(_: argparse.Namespace) -> str:
    import pandas as pd

    case = cases("orlib")[-1]
    mean, covariance = map(np.ascontiguousarray, reference("model").market(case))
    names, levels = [f"S{asset}" for asset in range(mean.size)], np.array(case["levels"], float)
    markets = {
        "numpy": (mean, covariance),
        "pandas": (pd.Series(mean, names), pd.DataFrame(covariance, names, names)),
    }

    def frontier(market: tuple[Any, Any]) -> Any:
        return new_problem(case, *market).solve(levels).weights

    callers = [frontier_in_c(case, mean, covariance)]
    callers += [partial(frontier, market) for market in markets.values()]
    assert all(np.array_equal(caller(), callers[0]()) for caller in callers)
    in_c, *times = least_seconds(*(partial(seconds_of, caller) for caller in callers), rounds=300)
    rows = [["C", duration(in_c), "", ""]]
    for (name, market), seconds in zip(markets.items(), times, strict=True):
        share = allocated(partial(new_problem, case, *market)) / covariance.nbytes
        added = f"{100 * (seconds / in_c - 1):.0f} %"
        rows.append([f"Python, with {name}", duration(seconds), added, f"{share:.2f}"])
    return table("Caller|Time|Added|Python's memory for the problem, in covariances", rows)


def variances(backtest: Any, windows: list[Floats]) -> Floats:
    """In each training window, after mending what a solver's tolerances leave of the limits."""
    found = []
    for portfolio, window in zip(backtest, windows, strict=True):
        weights = portfolio.weights.clip(min=0)
        weights[np.argsort(weights)[:-HELD]] = 0
        found.append(np.var(window @ weights / weights.sum(), ddof=1))
    return np.array(found)


def walk_forward(_: argparse.Namespace) -> str:
    import pandas as pd
    from skfolio.model_selection import WalkForward, cross_val_predict
    from skfolio.optimization import MeanRisk
    from tabufolio.skfolio import Optimizer

    path = ACCEPTANCE.parent / "data/us-daily/prices.csv.gz"
    prices = pd.read_csv(path, index_col=0, parse_dates=True)
    dates, rows = WalkForward(train_size=TRAINING_DAYS, test_size=TEST_DAYS), []
    for stocks in UNIVERSES:
        returns = PERCENT * prices.sample(stocks, axis=1, random_state=1).pct_change().iloc[1:]
        windows = [returns.to_numpy()[training] for training, _ in dates.split(returns)]
        backtest = partial(cross_val_predict, X=returns, cv=dates)
        slow, theirs = timed(partial(backtest, MeanRisk(cardinality=HELD, solver="SCIP")))
        ours = partial(backtest, Optimizer(max_held=HELD))
        [quick] = least_seconds(partial(seconds_of, ours))
        excess = variances(theirs, windows) / variances(ours(), windows) - 1
        counts = [len(windows), (excess >= -SAME).sum(), f"{100 * excess.max():.2g} %"]
        rows.append([stocks, *counts, duration(slow), duration(quick), f"{slow / quick:.0f}"])
    return table(
        "Stocks|Dates|The same or better|SCIP's worst excess|skfolio and SCIP|Tabufolio|Ratio", rows
    )


def many_accounts(_: argparse.Namespace) -> str:
    import accounts as example
    from distributed import Client

    model = example.make_model()
    accounts = example.make_accounts(model, ACCOUNTS)
    loop, dask = [], []
    with example.local_cluster(WORKERS) as cluster, Client(cluster) as client:
        for _round in range(ROUNDS):
            seconds, plain = timed(lambda: [example.rebalance(model, one) for one in accounts])
            loop.append(seconds)
            seconds, shared = timed(partial(example.rebalance_all, client, model, accounts))
            dask.append(seconds)
    pairs = zip(plain, shared, strict=True)
    same = sum(one.weights.tobytes() == other.weights.tobytes() for one, other in pairs)
    times = [duration(min(loop)), duration(min(dask)), f"{min(loop) / min(dask):.2f}"]
    return table(
        f"Accounts|With the same bits|Plain loop|{WORKERS} workers|Speed-up",
        [[ACCOUNTS, same, *times]],
    )
