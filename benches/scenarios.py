"""The tables on scenario risk: beside CPLEX and HiGHS, and its growth with the scenarios."""

import argparse
import multiprocessing
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from measures import (
    Floats,
    cases,
    duration,
    fastest,
    least_seconds,
    peak_megabytes,
    reference,
    table,
    timed,
)
from public import solve, timer
from tabufolio import Problem, Result

HELD, BUY_IN, CAP, CONFIDENCE = 20, 0.01, 0.2, 0.95
SEEDS = 5
CPLEX_SECONDS = 10
# HiGHS gets this many times our time, up to the second number of seconds.
HIGHS_FACTOR, MOST_HIGHS_SECONDS = 100, 600
SIMULATED_ASSETS, FACTORS, DEGREES_OF_FREEDOM = 200, 5, 5
# Scenarios are drawn so many at a time, so that drawing them adds nothing to the peak of memory.
BATCH = 1000


def scenario_cases(_: argparse.Namespace) -> str:
    check, all_cases = reference("check"), cases("scenarios")
    rows = []
    for method, seeds in (("hybrid", SEEDS), ("exact", 1)):
        options = (f"method={method}", "time_limit=20")
        reached, proved, seconds = [0] * seeds, 0, []
        for case in all_cases:
            for seed in reversed(range(seeds)):
                points = solve(case, *options, f"seed={seed}")[0]
                reached[seed] += next(check.judge(case, points))[0] == "reached"
            proved += points[0][0] in (check.OUTCOME_OPTIMAL, check.OUTCOME_INFEASIBLE)
            seconds.append(least_seconds(timer(case, *options), budget=0.1, rounds=3)[0])
        median, worst = duration(statistics.median(seconds)), duration(max(seconds))
        rows.append((f"`{method}`", ", ".join(map(str, reached)), proved, median, worst, seconds))
    theirs = [reference("peer").solve(case, CPLEX_SECONDS).seconds for case in all_cases]

    def speed(ours: list[float]) -> list[str]:
        ratios = [max(other, 1e-3) / own for own, other in zip(ours, theirs, strict=True)]
        return [f"{statistics.geometric_mean(ratios):.0f}", f"{min(ratios):.2g}"]

    header = "Method|Reached, of 60, by seed|Proved|Median|Worst|Speed beside CPLEX|Least"
    return table(header, ([*row[:-1], *speed(row[-1])] for row in rows))


def simulated(count: int) -> Floats:
    """Daily returns on a market factor and four others, with Student's tails."""
    random, assets = np.random.default_rng(1), SIMULATED_ASSETS
    loadings = random.normal(0, 0.005, (FACTORS, assets))
    loadings[0] = random.uniform(0.005, 0.015, assets)
    specific, mean = random.uniform(0.008, 0.025, assets), random.normal(4e-4, 3e-4, assets)
    returns = np.empty((count, assets))
    for batch in np.split(returns, count // BATCH):
        normal = random.normal(size=(BATCH, FACTORS)) @ loadings
        normal += random.normal(size=batch.shape) * specific
        mixing = random.chisquare(DEGREES_OF_FREEDOM, (BATCH, 1)) / (DEGREES_OF_FREEDOM - 2)
        batch[:] = mean + normal / np.sqrt(mixing)
    return returns


def least_risk(returns: Floats, risk: str = "cvar") -> Result:
    problem = Problem(scenarios=returns, max_held=HELD, min_weight=BUY_IN, max_weight=CAP)
    return problem.min_risk(risk=risk, confidence=CONFIDENCE)


def cvar(returns: Floats, weights: Floats) -> float:
    tail = (1 - CONFIDENCE) * len(returns)
    shares = (tail - np.arange(len(returns))).clip(0, 1)
    return float(shares @ np.sort(-returns @ weights)[::-1] / tail)


def highs(returns: Floats, seconds: float) -> Floats | None:
    """Rockafellar and Uryasev's programme in the weights, their binaries, the excesses and VaR."""
    from scipy import optimize, sparse

    (count, n), one = returns.shape, sparse.identity(returns.shape[1])
    total = np.ones((1, n))
    # Losses are in percent, which lifts them clear of the solver's tolerances.
    matrix = sparse.bmat(
        [
            [100 * returns, None, sparse.identity(count), np.ones((count, 1))],
            [one, -BUY_IN * one, None, None],
            [-one, CAP * one, None, None],
            [total, None, None, None],
            [None, total, None, None],
        ]
    )
    lower = np.concatenate([np.zeros(count + 2 * n), [1, 1]])
    upper = np.concatenate([np.full(count + 2 * n, np.inf), [1, HELD]])
    sizes = [n, n, count, 1]
    found = optimize.milp(
        np.repeat([0, 0, 1 / ((1 - CONFIDENCE) * count), 1], sizes),
        constraints=optimize.LinearConstraint(matrix, lower, upper),
        integrality=np.repeat([0, 1, 0, 0], sizes),
        bounds=optimize.Bounds(
            np.repeat([0, 0, 0, -np.inf], sizes), np.repeat([CAP, 1, np.inf, np.inf], sizes)
        ),
        options={"time_limit": seconds, "mip_rel_gap": 1e-7},
    )
    return None if found.x is None else np.asarray(found.x[:n])


def scenarios_beside_highs(_: argparse.Namespace) -> str:
    daily = reference("datasets").scenarios({"data": "us-daily/prices.csv.gz"})
    markets = {"`us-daily`": np.ascontiguousarray(daily[:, :500]), "Simulated": simulated(10_000)}
    rows = []
    for name, returns in markets.items():
        seconds, result = timed(partial(least_risk, returns))
        ours = cvar(returns, np.asarray(result.weights))
        limit = min(HIGHS_FACTOR * seconds, MOST_HIGHS_SECONDS)
        taken, weights = timed(partial(highs, returns, limit))
        excess = (
            "None" if weights is None else f"{100 * (cvar(returns, weights) / ours - 1):+.3f} %"
        )
        size, gap = f"{len(returns):,} × {returns.shape[1]}", f"{100 * result.gap:.2f} %"
        rows.append([name, size, duration(seconds), gap, duration(taken), excess])
    return table("Market|Scenarios × assets|Time|Gap to the bound|HiGHS's time|Its CVaR", rows)


def memory_share(count: int, risk: str) -> float:
    """What a solve adds to the peak, as a multiple of the scenarios' size."""
    returns = simulated(count)
    before = peak_megabytes()
    least_risk(returns, risk)
    return (peak_megabytes() - before) * 2**20 / returns.nbytes


def growth_with_scenarios(_: argparse.Namespace) -> str:
    rows, counts = [], (10_000, 100_000)
    markets = [simulated(count) for count in counts]
    for risk in ("cvar", "mad"):
        times = fastest(*(partial(least_risk, returns, risk) for returns in markets))
        for count, seconds in zip(counts, times, strict=True):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                share = process.submit(memory_share, count, risk).result()
            ratio = f"{seconds / times[0]:.1f}"
            rows.append([f"`{risk}`", f"{count:,}", duration(seconds), ratio, f"{share:.2f}"])
    return table("Risk|Scenarios|Time|Ratio to the first|Memory, in the scenarios' size", rows)
