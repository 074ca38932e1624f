"""Whole shares: the optimum in lots, against rounding the continuous optimum."""

import argparse
import csv
import statistics
import warnings
from dataclasses import dataclass
from functools import partial

import numpy as np
from measures import ACCEPTANCE, Floats, duration, reference, table, timed
from tabufolio import Problem, TabufolioWarning

STOCKS, MOST_HELD, DRAWS = 30, 20, 100
ACCOUNTS = (10_000, 100_000, 1_000_000)
BUY_IN, CAP = 0.02, 0.1
LEAST_INVESTED = 0.99
RISK_AVERSION = 0.9
FACTORS = 20
TOLERANCE = 1e-9


@dataclass
class Market:
    mean: Floats
    covariance: Floats
    prices: Floats

    def problem(self) -> Problem:
        return Problem(
            self.mean,
            self.covariance,
            max_held=MOST_HELD,
            min_weight=BUY_IN,
            max_weight=CAP,
            min_budget=LEAST_INVESTED,
        )

    def loss(self, weights: Floats, ideal: Floats) -> float:
        """The excess of the objective over that of the `ideal` weights."""
        risks = [RISK_AVERSION * float(x @ self.covariance @ x) for x in (weights, ideal)]
        rewards = [(1 - RISK_AVERSION) * float(self.mean @ x) for x in (weights, ideal)]
        return (risks[0] - rewards[0] - risks[1] + rewards[1]) / (risks[1] + abs(rewards[1]))


def markets() -> list[Market]:
    with (ACCEPTANCE.parent / "data/us-daily/assets.csv").open() as file:
        prices = np.array([float(row["last_price"]) for row in csv.DictReader(file)])
    random, drawn = np.random.default_rng(1), []
    for _ in range(DRAWS):
        assets = random.choice(prices.size, STOCKS, replace=False)
        case = {"data": "us-daily/prices.csv.gz", "factors": FACTORS, "assets": assets}
        mean, covariance = reference("datasets").market(case)
        drawn.append(Market(mean, covariance, prices[assets]))
    return drawn


def keeps_limits(weights: Floats) -> bool:
    held = weights[weights != 0]
    is_invested = LEAST_INVESTED - TOLERANCE <= held.sum() <= 1 + TOLERANCE
    is_bounded = held.min() >= BUY_IN - TOLERANCE and held.max() <= CAP + TOLERANCE
    return bool(is_invested and is_bounded and held.size <= MOST_HELD)


def rounded(ideal: Floats, lots: Floats) -> Floats:
    weights: Floats = np.round(ideal / lots) * lots
    return weights


def mended(ideal: Floats, lots: Floats) -> Floats:
    """Rounds within the bounds, then moves the furthest weight by a share until the budget holds."""
    least = np.where(ideal > 0, np.ceil(BUY_IN / lots - TOLERANCE), 0)
    most = np.where(ideal > 0, np.floor(CAP / lots + TOLERANCE), 0)
    shares = np.minimum(np.maximum(np.round(ideal / lots), least), most)
    while shares @ lots > 1 and (shares > least).any():
        shares[np.argmax(np.where(shares > least, shares * lots - ideal, -np.inf))] -= 1
    while shares @ lots < LEAST_INVESTED:
        fits = (shares < most) & (shares @ lots + lots <= 1)
        if not fits.any():
            break
        shares[np.argmax(np.where(fits, ideal - shares * lots, -np.inf))] += 1
    weights: Floats = shares * lots
    return weights


def compare(drawn: list[Market], account: int) -> list[object]:
    broken, still_broken, losses, seconds = 0, 0, [], []
    for market in drawn:
        problem, lots = market.problem(), market.prices / account
        ideal = problem.solve(RISK_AVERSION).weights
        time, result = timed(partial(problem.replace(lot=lots).solve, RISK_AVERSION))
        best, by_hand = result.weights, mended(ideal, lots)
        assert keeps_limits(best)
        seconds.append(time)
        broken += not keeps_limits(rounded(ideal, lots))
        if keeps_limits(by_hand):
            losses.append([market.loss(weights, ideal) for weights in (by_hand, best)])
        else:
            still_broken += 1
    of_rounding, of_optimum = 100 * np.mean(losses, axis=0)
    figures = [f"{loss:.4f} %" for loss in (of_rounding, of_optimum, of_rounding - of_optimum)]
    return [f"{account:,}", broken, still_broken, *figures, duration(statistics.median(seconds))]


def whole_shares(_: argparse.Namespace) -> str:
    # A small account cannot afford a share of every stock, as the library says each time.
    warnings.filterwarnings("ignore", "one lot of", TabufolioWarning)
    drawn = markets()
    return table(
        f"Account|Rounding breaks a limit, of {DRAWS}|Once mended|Loss, mended|Loss, optimised"
        "|Gain|Median time",
        (compare(drawn, account) for account in ACCOUNTS),
    )
