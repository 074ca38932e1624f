"""The tables on public data. The independent checker times each solve and judges its weights."""

import argparse
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import peers
from measures import (
    LIBRARY,
    Case,
    cases,
    duration,
    excess_over,
    fastest,
    least_seconds,
    reference,
    table,
)
from tabufolio import Frontier, Problem

METHODS = ("hybrid", "exact", "token-ring")


@dataclass
class Score:
    seconds: float
    reached: int
    proved: int


def solve(case: Case, *options: str) -> Any:
    """The points, and the seconds from a new handle to the last weights read."""
    check = reference("check")
    return check.solve(check.load(str(LIBRARY)), case, options)


def timer(case: Case, *options: str) -> Callable[[], float]:
    return lambda: float(solve(case, *options)[1])


def score(case: Case, *options: str) -> Score:
    points = solve(case, *options)[0]
    reached = sum(verdict == "reached" for verdict, _ in reference("check").judge(case, points))
    proved = sum(outcome in (1, 3) for outcome, _ in points)
    return Score(least_seconds(timer(case, *options))[0], reached, proved)


def problem_of(case: Case) -> Problem:
    return new_problem(case, *reference("model").market(case))


def new_problem(case: Case, mean: object, covariance: object) -> Problem:
    (least, most), (buy_in, cap) = case["cardinality"], case["bounds"]
    return Problem(
        mean, covariance, min_held=least, max_held=most, min_weight=buy_in, max_weight=cap
    )


def frontiers(_: argparse.Namespace) -> str:
    rows = []
    for case in cases("orlib"):
        for method in METHODS:
            result = score(case, f"method={method}")
            frontier = problem_of(case).solve(list(case["levels"]), method=method)
            excess = excess_over(frontier, case["best"])
            mean_excess = f"{100 * excess.clip(min=0).mean():.3f} %"
            rows.append(
                [
                    case["name"],
                    method,
                    duration(result.seconds),
                    result.reached,
                    result.proved,
                    mean_excess,
                ]
            )
    return table("Market|Method|Time|Optima of 51|Proved|Mean excess", rows)


def against_peers(arguments: argparse.Namespace) -> str:
    rows = []
    for case in cases("orlib"):
        mean, covariance = reference("model").market(case)
        instance = peers.Instance(mean, covariance, case["cardinality"][0], case["bounds"][0])
        for level in (0.9, 1.0):
            best = case["best"][case["levels"].index(level)]
            point = {**case, "levels": [level], "best": [best]}
            hybrid, exact = (score(point, f"method={method}") for method in METHODS[:2])
            assert hybrid.reached and exact.reached and exact.proved
            result = problem_of(case).solve(level)
            scale = level * result.variance + (1 - level) * abs(result.expected_return)
            row: list[object] = [
                case["name"],
                level,
                duration(hybrid.seconds),
                duration(exact.seconds),
            ]
            for run in peers.installed().values():
                full, short = (
                    run(instance, level, limit) for limit in (arguments.limit, 100 * hybrid.seconds)
                )
                row.append(duration(full.seconds) if full.proved else f"over {arguments.limit:g} s")
                if short.weights is None:
                    row.append("none")
                else:
                    row.append(
                        f"{100 * max(0.0, instance.objective(level, short.weights) - best) / scale:.2f} %"
                    )
            rows.append(row)
    columns = "".join(f"|{name}'s proof|{name}'s excess at 100×" for name in peers.installed())
    return table(f"Market|λ|`hybrid`|`exact`{columns}", rows)


def single_solves(_: argparse.Namespace) -> str:
    rows = []
    for name in ("plain", "mandates", "buy-in", "long-short", "trading", "lots"):
        for method in METHODS[:2]:
            scores = [score(case, f"method={method}", "time_limit=20") for case in cases(name)]
            seconds = [result.seconds for result in scores]
            counts = [len(scores), sum(s.reached for s in scores), sum(s.proved for s in scores)]
            rows.append(
                [
                    name,
                    method,
                    *counts,
                    duration(statistics.median(seconds)),
                    duration(max(seconds)),
                ]
            )
    return table("Kind|Method|Cases|Reached|Proved|Median|Worst", rows)


def large_frontiers(_: argparse.Namespace) -> str:
    rows = []
    for case in cases("large"):
        whole, nikkei = least_seconds(timer(case), timer(cases("orlib")[-1]))
        frontier_of = partial(problem_of(case).solve, case["levels"])
        one, two = fastest(*(partial(frontier_of, threads=count) for count in (1, 2)))
        figures = [duration(whole), f"{whole / nikkei:.1f}", duration(one), f"{one / two:.2f}"]
        rows.append([case["name"], score(case).reached, *figures])
    return table(
        "Case|Reached of 51|With validation|In Nikkei frontiers|Solve alone|Speed-up on 2 threads",
        rows,
    )


def solving_again(_: argparse.Namespace) -> str:
    return table("Case|Cold|Again|Ratio|Excess over cold", map(solve_again, cases("large")))


def solve_again(case: Case) -> list[object]:
    mean, covariance = reference("model").market(case)
    moved = mean * np.random.default_rng(1).normal(1, 0.01, mean.size)
    level, problem = [0.9], problem_of(case)
    start = problem.solve(level).weights[0]

    def cold() -> Frontier:
        return new_problem(case, moved, covariance).solve(level)

    def again() -> Frontier:
        return problem.replace(mean=moved).solve(level, start=start)

    slow, quick = fastest(cold, again)
    excess = excess_over(again(), cold().objective)[0]
    return [
        case["name"],
        duration(slow),
        duration(quick),
        f"{slow / quick:.1f}",
        f"{round(excess, 12) + 0:g}",
    ]
