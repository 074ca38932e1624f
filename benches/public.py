"""The tables on public data. The independent checker times each solve and judges its weights."""

import argparse
import statistics
from dataclasses import dataclass

import library
import numpy as np
import peers
from measures import Case, cases, duration, reference, table, timed

METHODS = ("hybrid", "exact", "token-ring")


@dataclass
class Score:
    seconds: float
    reached: int
    proved: int
    points: int


def score(case: Case, *options: str, repeats: int = 5) -> Score:
    """Time from a new handle to the last weights read, so validation is included."""
    check = reference("check")
    loaded = check.load(str(library.PATH))
    runs = [check.solve(loaded, case, options)]
    runs += [check.solve(loaded, case, options) for _ in range(repeats - 1) if runs[0][1] < 0.5]
    points = runs[0][0]
    reached = sum(verdict == "reached" for verdict, _ in check.judge(case, points))
    proved = sum(outcome in (1, 3) for outcome, _ in points)
    return Score(statistics.median(seconds for _, seconds in runs), reached, proved, len(points))


def problem_of(case: Case, **options: float | str) -> library.Problem:
    mean, covariance = reference("model").market(case)
    problem = library.Problem(mean.size, **options)
    problem.set("set_returns", mean)
    problem.set("set_covariance", covariance)
    problem.call("set_cardinality", *case["cardinality"])
    problem.call("set_bounds", *map(float, case["bounds"]))
    return problem


def frontiers(_: argparse.Namespace) -> str:
    rows = []
    for case in cases("orlib"):
        for method in METHODS:
            result = score(case, f"method={method}", repeats=21)
            excess = problem_of(case, method=method).solve(case["levels"]).excess_over(case["best"])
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
            result = problem_of(case).solve([level])
            scale = level * result.values("variance")[0] + (1 - level) * abs(
                result.values("return")[0]
            )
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
    for name in ("plain", "mandates", "buy-in"):
        for method in METHODS[:2]:
            scores = [score(case, f"method={method}") for case in cases(name)]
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
        whole, nikkei = score(case, repeats=11), score(cases("orlib")[-1], repeats=21)
        one, two = (solve_seconds(problem_of(case, threads=threads), case) for threads in (1, 2))
        ratio = f"{whole.seconds / nikkei.seconds:.1f}"
        rows.append(
            [
                case["name"],
                whole.reached,
                duration(whole.seconds),
                ratio,
                duration(one),
                f"{one / two:.2f}",
            ]
        )
    return table(
        "Case|Reached of 51|With validation|In Nikkei frontiers|Solve alone|Speed-up on 2 threads",
        rows,
    )


def solve_seconds(problem: library.Problem, case: Case) -> float:
    return timed(lambda: problem.solve(case["levels"]), 15)[0]


def solving_again(_: argparse.Namespace) -> str:
    return table("Case|Cold|Again|Ratio|Excess over cold", map(solve_again, cases("large")))


def solve_again(case: Case) -> list[object]:
    mean, covariance = reference("model").market(case)
    moved = mean * np.random.default_rng(1).normal(1, 0.01, mean.size)
    level, problem = [0.9], problem_of(case)
    start = problem.solve(level).weights(0)

    def cold() -> library.Result:
        fresh = library.Problem(mean.size)
        fresh.set("set_returns", moved)
        fresh.set("set_covariance", covariance)
        fresh.call("set_cardinality", *case["cardinality"])
        fresh.call("set_bounds", *map(float, case["bounds"]))
        return fresh.solve(level)

    def again() -> library.Result:
        problem.set("set_returns", moved)
        problem.set("set_start", start)
        return problem.solve(level)

    (slow, first), (quick, second) = timed(cold, 11), timed(again, 11)
    excess = second.excess_over(first.values("objective"))[0]
    return [
        case["name"],
        duration(slow),
        duration(quick),
        f"{slow / quick:.1f}",
        f"{round(excess, 12) + 0:g}",
    ]
