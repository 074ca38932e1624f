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
    assert weighted.replace(scenarios=repeated).min_risk(risk="cvar").risk == expected
    pd.testing.assert_series_equal(weighted.replace(probabilities=None).mean, returns.mean())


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
