"""Convex problems against skfolio and PyPortfolioOpt, and a limit on holdings against brute force."""

from itertools import combinations
from typing import Any

import numpy as np
import pytest
import tabufolio as tbf
from markets import NAMES
from pypfopt import EfficientCVaR, EfficientFrontier
from skfolio import RiskMeasure
from skfolio.optimization import MeanRisk, ObjectiveFunction

# The peers' solvers stop short of the exact weights.
SAME_WEIGHT = 1e-4
CAP = 0.3


def assert_agree(result: tbf.Result, weights: Any) -> None:
    assert result.outcome == "optimal"
    np.testing.assert_allclose(result.weights, weights, rtol=0, atol=SAME_WEIGHT)


@pytest.mark.parametrize("short", [0, 0.2])
@pytest.mark.parametrize(
    ("goal", "level", "their_goal", "their_level"),
    [
        ("min_risk", (), "min_volatility", ()),
        ("max_sharpe", (0.02,), "max_sharpe", (0.02,)),
        ("target_return", (0.16,), "efficient_return", (0.16,)),
        ("target_risk", (0.17,), "efficient_risk", (0.17,)),
        # Their risk aversion is 2 lambda / (1 - lambda).
        ("solve", (0.8,), "max_quadratic_utility", (8,)),
    ],
)
def test_pyportfolioopt_agrees(
    problem: tbf.Problem, short: float, goal: str, level: Any, their_goal: str, their_level: Any
) -> None:
    theirs = EfficientFrontier(problem.mean, problem.covariance, (-short, CAP), "CLARABEL")
    getattr(theirs, their_goal)(*their_level)
    ours = problem.replace(max_weight=CAP, max_short=short)
    assert_agree(getattr(ours, goal)(*level), theirs.weights)


def test_pyportfolioopt_agrees_on_cvar(returns: Any) -> None:
    theirs = EfficientCVaR(returns.mean(), returns, beta=0.9, solver="HIGHS")
    theirs.min_cvar()
    assert_agree(
        tbf.Problem(scenarios=returns).min_risk(risk="cvar", confidence=0.9), theirs.weights
    )


@pytest.mark.parametrize(
    ("risk", "measure"),
    [
        ("variance", RiskMeasure.VARIANCE),
        ("cvar", RiskMeasure.CVAR),
        ("mad", RiskMeasure.MEAN_ABSOLUTE_DEVIATION),
    ],
)
def test_skfolio_agrees(returns: Any, risk: str, measure: RiskMeasure) -> None:
    percents = 100 * returns
    ours = tbf.Problem(scenarios=percents, max_weight=CAP, constraints=tbf.Group(["A", "H"], 0.4))

    def theirs(goal: ObjectiveFunction, **more: float) -> Any:
        limits = {"max_weights": CAP, "linear_constraints": ["A + H >= 0.4"]}
        return MeanRisk(goal, measure, **limits, **more).fit(percents).weights_

    least = ours.min_risk(risk=risk)
    assert_agree(least, theirs(ObjectiveFunction.MINIMIZE_RISK))
    at_target = theirs(ObjectiveFunction.MINIMIZE_RISK, min_return=0.06)
    assert_agree(ours.target_return(0.06, risk=risk), at_target)
    utility = theirs(ObjectiveFunction.MAXIMIZE_UTILITY, risk_aversion=0.25)
    assert_agree(ours.solve(0.2, risk=risk), utility)
    name = {"variance": "standard_deviation", "mad": "mean_absolute_deviation"}.get(risk, risk)
    limit = 1.1 * (least.volatility if risk == "variance" else least.risk)
    at_limit = theirs(ObjectiveFunction.MAXIMIZE_RETURN, **{f"max_{name}": limit})
    assert_agree(ours.target_risk(limit, risk=risk), at_limit)
    assert_agree(ours.max_sharpe(risk=risk), theirs(ObjectiveFunction.MAXIMIZE_RATIO))


def test_a_limit_on_holdings_gives_the_best_of_every_set(mean: Any, covariance: Any) -> None:
    def least_variance(names: list[str]) -> float:
        theirs = EfficientFrontier(None, covariance.loc[names, names], (0.01, 1), "CLARABEL")
        theirs.min_volatility()
        return float(theirs.portfolio_performance()[1] ** 2)

    best = min(least_variance(list(names)) for names in combinations(NAMES, 2))
    result = tbf.Problem(mean, covariance, max_held=2, min_weight=0.01).min_risk()
    assert result.variance == pytest.approx(best, rel=1e-6)
