import pandas as pd
import pytest
import tabufolio
from markets import daily_returns


@pytest.fixture
def returns() -> pd.DataFrame:
    return daily_returns()


@pytest.fixture
def mean(returns: pd.DataFrame) -> "pd.Series[float]":
    return 252 * returns.mean()


@pytest.fixture
def covariance(returns: pd.DataFrame) -> pd.DataFrame:
    return 252 * returns.cov()


@pytest.fixture
def problem(mean: "pd.Series[float]", covariance: pd.DataFrame) -> tabufolio.Problem:
    return tabufolio.Problem(mean, covariance)
