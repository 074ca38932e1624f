"""Scenario risk, against its definition."""

import pickle
import tracemalloc
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pytest
import tabufolio as tbf
from markets import NAMES


def test_cvar_and_mad_follow_from_the_weights(returns: Any) -> None:
    problem = tbf.Problem(scenarios=returns, max_held=3)
    result = problem.min_risk(risk="cvar", confidence=0.9)
    losses = np.sort(-returns @ result.weights)
    assert result.risk == pytest.approx(losses[-40:].mean())
    assert losses[-41] - 1e-12 <= result.value_at_risk <= losses[-40] + 1e-12
    assert result.volatility == pytest.approx(losses.std(ddof=1))
    assert problem.explain(result).assets["risk"].sum() == pytest.approx(result.risk)
    assert "CVaR" in repr(result)
    mad = problem.explain(result.weights, risk="mad").assets["risk"].sum()
    assert mad == pytest.approx(abs(losses - losses.mean()).mean())


def test_scenarios_supply_what_is_not_given(returns: Any, problem: tbf.Problem) -> None:
    both = problem.replace(scenarios=returns[NAMES[::-1]])
    pd.testing.assert_series_equal(both.mean, problem.mean)
    pd.testing.assert_series_equal(both.replace(mean=None).mean, returns.mean())
    pd.testing.assert_frame_equal(both.replace(covariance=None).covariance, returns.cov())
    assert np.isnan(both.replace(scenarios=None).min_risk().value_at_risk)


def test_probabilities_are_matched_to_the_rows(returns: Any) -> None:
    counts = pd.Series(np.arange(400) % 3, returns.index)
    weighted = tbf.Problem(scenarios=returns, probabilities=counts[::-1] / counts.sum())
    repeated = returns.loc[returns.index.repeat(counts)]
    expected = tbf.Problem(scenarios=repeated).min_risk(risk="cvar").risk
    assert weighted.min_risk(risk="cvar").risk == pytest.approx(expected, rel=1e-6)
    equal = weighted.replace(scenarios=repeated, probabilities=None)
    assert equal.min_risk(risk="cvar").risk == expected
    pd.testing.assert_series_equal(weighted.replace(probabilities=None).mean, returns.mean())


def test_new_scenarios_must_say_what_becomes_of_the_probabilities(
    returns: Any, problem: tbf.Problem
) -> None:
    chances = np.arange(400) / np.arange(400).sum()
    weighted = problem.replace(scenarios=returns, probabilities=chances)
    for others in ({}, {"mean": None}):
        with pytest.raises(tbf.InvalidArgumentError, match="those of its old scenarios"):
            weighted.replace(scenarios=2 * returns, **others)
    doubled = weighted.replace(scenarios=2 * returns, probabilities=chances, mean=None)
    assert doubled.mean.to_numpy() == pytest.approx(2 * chances @ returns.to_numpy())
    # They go when the scenarios go.
    afresh = weighted.replace(scenarios=None).replace(scenarios=returns, mean=None)
    pd.testing.assert_series_equal(afresh.mean, returns.mean())


@pytest.mark.parametrize("risk", ["variance", "cvar", "mad"])
@pytest.mark.parametrize("confidence", [None, 0.9, 0.777, 0.9999])
@pytest.mark.parametrize(
    "extras", [{}, {"probabilities": np.arange(400) % 3 / 399}, {"benchmark": {"A": 0.5, "B": 0.5}}]
)
def test_an_explanation_has_the_librarys_value_at_risk(
    returns: Any, risk: str, confidence: float | None, extras: dict[str, Any]
) -> None:
    problem = tbf.Problem(scenarios=returns, max_weight=0.3, **extras)
    result = problem.solve(0.2, risk=risk, confidence=confidence)
    expected = pytest.approx(result.value_at_risk, abs=1e-12)
    assert problem.explain(result).value_at_risk == expected
    assert problem.explain(result.weights, confidence=confidence).value_at_risk == expected


def test_the_value_at_risk_of_any_weights(problem: tbf.Problem) -> None:
    ladder = tbf.Problem(scenarios=np.column_stack([-np.arange(10) / 100, np.arange(10) % 2]))
    why = ladder.explain([1, 0], risk="cvar", confidence=0.8)
    assert why.value_at_risk == 0.07
    assert "Value at risk: 0.07" in repr(why)
    without = problem.explain(problem.min_risk())
    assert np.isnan(without.value_at_risk)
    assert "Value at risk" not in repr(without)


@pytest.mark.parametrize("risk", ["cvar", "mad"])
def test_a_frontiers_error_is_in_its_own_risk(returns: Any, risk: str) -> None:
    problem = tbf.Problem(scenarios=returns)
    reference = problem.unconstrained_frontier(30, risk=risk)
    targets = np.quantile(reference.expected_return, [0.1, 0.3, 0.5])
    limited = problem.replace(max_held=2).target_return(targets, risk=risk)
    order = np.argsort(reference.expected_return)
    least = np.interp(
        limited.expected_return, reference.expected_return[order], reference.risk[order]
    )
    excess = 100 * np.mean(limited.risk / least - 1)
    assert excess > 1
    assert tbf.frontier_error(limited, reference, "risk") == pytest.approx(excess)
    tables = limited.to_frame(), reference.to_frame()
    assert tbf.frontier_error(*tables, "risk", "risk") == pytest.approx(excess)
    in_variance = tbf.frontier_error(limited, reference, "risk", "variance")
    assert in_variance == tbf.frontier_error(*tables, "risk") != pytest.approx(excess)


def test_a_frontiers_error_needs_the_same_positive_risk(returns: Any) -> None:
    problem = tbf.Problem(scenarios=returns)
    frontier = problem.unconstrained_frontier(5, risk="cvar")
    stated = problem.unconstrained_frontier(5, risk="cvar", confidence=0.95)
    assert tbf.frontier_error(frontier, stated) == pytest.approx(0, abs=1e-9)
    faults = {
        "reference was solved for variance": problem.unconstrained_frontier(5),
        "is MAD, not CVaR at 0.95": problem.unconstrained_frontier(5, risk="mad"),
        "is CVaR at 0.9, not": problem.unconstrained_frontier(5, risk="cvar", confidence=0.9),
        "negative CVaR": {"expected_return": [0, 1], "risk": [-1, 1]},
        '"expected_return" and "risk"': {"expected_return": [0, 1], "variance": [1, 2]},
    }
    for message, reference in faults.items():
        with pytest.raises(tbf.InvalidArgumentError, match=message):
            tbf.frontier_error(frontier, reference)


def test_a_column_of_dates_is_not_an_asset(returns: Any) -> None:
    frame = pl.DataFrame({"day": returns.index.to_numpy(), **returns.to_dict("list")})
    assert np.array_equal(tbf.Problem(scenarios=frame).mean, tbf.Problem(scenarios=returns).mean)


def test_an_array_is_not_copied_so_a_change_to_it_is_noticed() -> None:
    scenarios = np.random.default_rng(1).normal(size=(20_000, 10))
    tracemalloc.start()
    problem = tbf.Problem(scenarios=scenarios)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < scenarios.nbytes / 10
    mean = scenarios.mean(axis=0)
    scenarios[0, 0] += 1
    assert problem.mean == pytest.approx(mean)
    with pytest.raises(tbf.InvalidArgumentError, match="was changed"):
        pickle.dumps(problem)
    with pytest.raises(tbf.InvalidArgumentError, match="was changed"):
        problem.explain(np.full(10, 0.1))
