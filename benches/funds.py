"""The tables on portfolios of a fund's size: hundreds of holdings, and rugged index tracking."""

import argparse
import multiprocessing
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from markets import FactorMarket
from measures import (
    LIBRARY,
    ROOT,
    Case,
    cases,
    duration,
    fastest,
    least_seconds,
    peak_megabytes,
    reference,
    table,
)
from public import solve, timer
from tabufolio import Result

TIME_LIMITS = (0.01, 0.03, 0.1, 0.3, 1.0)


def excess(case: Case, points: Any) -> float:
    """Over the case's reference, in percent."""
    return 100 * float(reference("check").excess(case, 0, points[0][1]))


def piqp_seconds(case: Case) -> float:
    convex = reference("convex")
    return float(convex.solve(case, *convex.relaxed_bounds(case))[1])


def many_holdings(_: argparse.Namespace) -> str:
    rows = []
    for kind in ("convex", "wide", "desk"):
        seconds, ratios, excesses, reached = [], [], [], 0
        for case in cases(kind):
            points = solve(case)[0]
            reached += next(reference("check").judge(case, points))[0] == "reached"
            ours, theirs = least_seconds(timer(case), partial(piqp_seconds, case), budget=1)
            seconds.append(ours)
            ratios.append(theirs / ours)
            excesses.append(excess(case, points))
        rows.append(
            [
                kind,
                f"{reached} of {len(ratios)}",
                f"{round(max(excesses), 3) + 0:.3f} %",
                duration(statistics.median(seconds)),
                duration(max(seconds)),
                f"{statistics.geometric_mean(ratios):.2f}",
                f"{min(ratios):.2f}",
            ]
        )
    return table("Kind|Reached|Worst excess|Median|Worst|Speed beside PIQP|Least", rows)


def solve_with(path: Path, case: Case, *options: str) -> Any:
    check = reference("check")
    return check.solve(check.load(str(path)), case, options)


def rugged(arguments: argparse.Namespace) -> str:
    rows = []
    runs = [("This build", LIBRARY, seed) for seed in range(3)]
    runs += [(arguments.rival_name, arguments.rival, 0)] if arguments.rival else []
    for name, path, seed in runs:
        excesses, seconds = [], []
        for case in cases("rugged"):
            points, taken = solve_with(path, case, f"seed={seed}")
            excesses.append(excess(case, points))
            seconds.append(taken)
        rows.append(
            [
                name,
                seed,
                sum(value <= 0.5 for value in excesses),
                f"{statistics.mean(excesses):+.2f} %",
                f"{max(excesses):+.2f} %",
                duration(statistics.median(seconds)),
                duration(sum(seconds)),
            ]
        )
    return table("Build|Seed|Within 0.5 %, of 30|Mean excess|Worst|Median time|Total time", rows)


def mean_excess_within(path: Path, limit: float) -> float:
    options = ("effort=100000", f"time_limit={limit}")
    return statistics.mean(
        excess(case, solve_with(path, case, *options)[0]) for case in cases("rugged")
    )


def excess_against_time(arguments: argparse.Namespace) -> str:
    """Draws the plot, and gives the line that shows it."""
    from matplotlib import figure, rc_context, ticker

    plot = figure.Figure(figsize=(6, 3.4), layout="constrained")
    axes = plot.subplots()
    builds = {"This build": LIBRARY}
    builds |= {arguments.rival_name: arguments.rival} if arguments.rival else {}
    for name, path in builds.items():
        excesses = [mean_excess_within(path, limit) for limit in TIME_LIMITS]
        print(name, *(f"{value:.2f}" for value in excesses))
        axes.semilogx(TIME_LIMITS, excesses, "o-", label=name)
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.set_xticks(TIME_LIMITS, [f"{limit:g}" for limit in TIME_LIMITS])
    axes.xaxis.set_minor_locator(ticker.NullLocator())
    axes.set(xlabel="Time limit, in seconds", ylabel="Mean excess over the reference, %")
    axes.legend()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "rugged"}):
        plot.savefig(ROOT / "docs/rugged.svg", metadata={"Date": None, "Creator": None})
    return "![The mean excess on the rugged cases, against the time limit](rugged.svg)"


def rugged_threads(_: argparse.Namespace) -> str:
    rows = []
    for case in cases("rugged")[3:6]:
        one, two = least_seconds(*(timer(case, f"threads={count}") for count in (1, 2)))
        rows.append([case["name"], duration(one), duration(two), f"{one / two:.2f}"])
    return table("Case|1 thread|2 threads|Speed-up", rows)


def tracker(market: FactorMarket, held: int) -> Result:
    benchmark = np.random.default_rng(1).lognormal(0, 1, market.mean.size)
    return market.problem(held, benchmark=benchmark / benchmark.sum()).min_risk()


def peak_of_tracker(held: int) -> float:
    tracker(FactorMarket.seeded(10_000, 1), held)
    return peak_megabytes()


def growth_with_holdings(_: argparse.Namespace) -> str:
    rows, market, counts = [], FactorMarket.seeded(10_000, 1), (300, 1000, 3000)
    times = fastest(*(partial(tracker, market, held) for held in counts))
    for held, seconds in zip(counts, times, strict=True):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            peak = process.submit(peak_of_tracker, held).result()
        gap = f"{100 * tracker(market, held).gap:.2f} %"
        rows.append([held, duration(seconds), f"{seconds / times[0]:.1f}", f"{peak:.0f} MB", gap])
    return table("K|Time|Ratio to the first|Peak memory|Gap to the bound", rows)
