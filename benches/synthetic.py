"""The tables on seeded factor markets, which need no data."""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import library
from markets import FRONTIER, FactorMarket
from measures import duration, fastest, peak_megabytes, table, timed


def frontier(
    market: FactorMarket, held: int, dense: bool = False, **options: float
) -> library.Result:
    return market.problem(held, dense, **options).solve(FRONTIER)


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
        thorough = frontier(market, held, effort=10, seed=1).values("objective")
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            peak = process.submit(peak_of_frontier, assets, held).result()
        base = base or one
        excess = f"{max(0.0, round(result.excess_over(thorough).max(), 12)):.1g}"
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
        dense = frontier(market, 50, dense=True).values("objective")
        rows.append([seed, f"{abs(frontier(market, 50).excess_over(dense)).max():.1g}"])
    return table("Market|Greatest relative difference in the objective", rows)


def rebalance(_: argparse.Namespace) -> str:
    rows = []
    for seed, level in [(1, 0.9), (1, 1.0), (2, 0.9), (2, 1.0)]:
        market = FactorMarket.seeded(3000, seed)
        problems = [market.rebalance(100, seed, effort=effort) for effort in (1, 10)]
        (usual, result), (long, better) = (timed(partial(p.solve, [level])) for p in problems)
        gain = 100 * round(result.excess_over(better.values("objective"))[0], 12) + 0
        rows.append([seed, level, duration(usual), duration(long), f"{gain:.4f} %"])
    return table("Market|λ|Effort 1|Effort 10|Gain from effort 10", rows)
