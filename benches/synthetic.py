"""The tables on seeded factor markets, which need no data."""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from markets import FRONTIER, FactorMarket
from measures import duration, excess_over, fastest, peak_megabytes, table, timed
from tabufolio import Frontier, Problem


def frontier(market: FactorMarket, held: int, dense: bool = False, **options: float) -> Frontier:
    return market.problem(held, dense).solve(FRONTIER, **options)


def peak_of_frontier(assets: int, held: int) -> float:
    frontier(FactorMarket.seeded(assets, 1), held)
    return peak_megabytes()


def growth(_: argparse.Namespace) -> str:
    rows, base = [], 0.0
    sizes = [(2000, 50), (5000, 50), (10000, 50), (20000, 50), (2000, 10), (2000, 100), (2000, 200)]
    for assets, held in sizes:
        market = FactorMarket.seeded(assets, 1)
        one, two = fastest(*(partial(frontier, market, held, threads=count) for count in (1, 2)))
        result = frontier(market, held)
        thorough = frontier(market, held, effort=10, seed=1).objective
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            peak = process.submit(peak_of_frontier, assets, held).result()
        base = base or one
        excess = f"{max(0.0, round(excess_over(result, thorough).max(), 12)):.1g}"
        rows.append(
            [
                assets,
                held,
                duration(one),
                f"{one / base:.1f}",
                f"{one / two:.2f}",
                f"{peak:.0f} MB",
                excess,
            ]
        )
    header = "Assets|K|Time|Ratio to the first|Speed-up on 2 threads|Peak memory|Worst excess over effort 10"
    return table(header, rows)


def forms(_: argparse.Namespace) -> str:
    rows = []
    for seed in (1, 2):
        market = FactorMarket.seeded(2000, seed)
        dense = frontier(market, 50, dense=True).objective
        rows.append([seed, f"{abs(excess_over(frontier(market, 50), dense)).max():.1g}"])
    return table("Market|Greatest relative difference in the objective", rows)


def timed_point(problem: Problem, level: float, effort: float) -> tuple[float, Frontier]:
    return timed(lambda: problem.solve([level], effort=effort))


def rebalance(_: argparse.Namespace) -> str:
    rows = []
    for seed, level in [(1, 0.9), (1, 1.0), (2, 0.9), (2, 1.0)]:
        market = FactorMarket.seeded(3000, seed)
        solve = partial(timed_point, market.rebalance(100, seed), level)
        (usual, result), (long, better) = solve(effort=1), solve(effort=10)
        gain = 100 * round(excess_over(result, better.objective)[0], 12) + 0
        rows.append([seed, level, duration(usual), duration(long), f"{gain:.4f} %"])
    return table("Market|λ|Effort 1|Effort 10|Gain from effort 10", rows)
