"""Estimates from tables of every kind, against pandas and scikit-learn."""

import io
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pytest
import tabufolio as tbf
from markets import NAMES
from sklearn.covariance import LedoitWolf


@pytest.fixture
def prices(returns: Any) -> Any:
    return 100 * (1 + returns).cumprod().rename_axis("Day")


def test_prices_are_read_in_order_of_time(prices: Any) -> None:
    text, moves = prices[::-1].to_csv(), prices.pct_change()
    for table in (
        prices,
        prices[::-1].to_period("D"),
        prices.sample(frac=1, random_state=1).reset_index(),
        pd.read_csv(io.StringIO(text)),
        pl.read_csv(text.encode()),
        pl.read_csv(text.encode(), try_parse_dates=True),
    ):
        found = tbf.estimate(table, "prices", periods_per_year=252)
        assert (list(found.assets), found.periods) == (NAMES, 399)
        np.testing.assert_allclose(found.mean, 252 * moves.mean())
        np.testing.assert_allclose(tbf.Problem(found).covariance, 252 * moves.cov())
        assert list(tbf.Problem(found).assets) == NAMES


def test_the_estimators(returns: Any) -> None:
    shrunk, expected = tbf.estimate(returns, "returns", estimator="ledoit-wolf"), LedoitWolf()
    np.testing.assert_allclose(shrunk.covariance, expected.fit(returns).covariance_)
    assert shrunk.shrinkage == pytest.approx(expected.shrinkage_)
    recent = tbf.estimate(returns.to_numpy(), "returns", estimator="exponential", half_life=20)
    np.testing.assert_allclose(recent.mean, returns.ewm(halflife=20).mean().iloc[-1])


def test_a_gap_is_named_by_asset_and_date(prices: Any) -> None:
    prices.loc["2020-01-08", "C"] = np.nan
    with pytest.raises(tbf.InvalidArgumentError, match='"C" in period 2020-01-08'):
        tbf.estimate(prices[::-1], "prices")
    with pytest.warns(tbf.TabufolioWarning, match=r"\(1 in all\)"):
        tbf.estimate(prices, "prices", missing="drop")
    assert tbf.estimate(prices, "prices", missing="common").periods == 398


def test_doubtful_tables(prices: Any) -> None:
    with pytest.warns(tbf.TabufolioWarning, match="not read as dates"):
        tbf.estimate(prices.set_axis(prices.index.strftime("%d/%m/%Y")), "prices")
    stray = prices.astype({"A": str})
    stray.iloc[0, 0] = "n/a"
    for table, message in [
        (prices.iloc[[0, 1, 2, 1]], "rows 1 and 3 of history have the same date"),
        (prices.set_axis([pd.NaT, *prices.index[1:]]), "the date in row 0 of history is missing"),
        (pd.concat({"Close": prices, "Volume": prices}, axis=1), "several quote fields"),
        (stray, "has 'n/a' at .2020-01-01.*\"A\""),
        (prices["A"], "2 dimensions"),
        (prices[:0], "period"),
    ]:
        with pytest.raises(tbf.InvalidArgumentError, match=message):
            tbf.estimate(table, "prices")


def test_a_repair_keeps_the_variances_and_the_labels() -> None:
    given = pd.DataFrame(1.5 * np.eye(8) - 0.5, NAMES, NAMES)
    repaired, change = tbf.repair_covariance(given)
    assert list(repaired.index) == list(repaired.columns) == NAMES
    assert np.linalg.eigvalsh(repaired).min() > -1e-12
    assert np.diag(repaired) == pytest.approx(1)
    assert change == pytest.approx(np.linalg.norm(repaired - given) / np.linalg.norm(given))
