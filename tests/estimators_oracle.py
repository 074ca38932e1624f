"""The estimators, through the C ABI, against other libraries on real data.

Run by `.ci/run estimators`, which sets TABUFOLIO_LIBRARY and TABUFOLIO_DATA.
"""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.typing import NDArray
from sklearn.covariance import LedoitWolf  # type: ignore[import-untyped]

Array = NDArray[np.float64]

DATA = Path(os.environ["TABUFOLIO_DATA"])
LIBRARY = ctypes.CDLL(os.environ["TABUFOLIO_LIBRARY"])
LIBRARY.tbf_problem_error.restype = ctypes.c_char_p
TOLERANCE = 1e-10


def call(problem: ctypes.c_void_p, name: str, *arguments: Array | str | float) -> None:
    """Calls tbf_problem_<name>. An int is a size_t."""

    def convert(value: Array | str | float) -> object:
        if isinstance(value, np.ndarray):
            assert value.flags.c_contiguous
            return ctypes.c_void_p(value.ctypes.data)
        if isinstance(value, str):
            return value.encode()
        if isinstance(value, int):
            return ctypes.c_size_t(value)
        return ctypes.c_double(value)

    status = getattr(LIBRARY, f"tbf_problem_{name}")(problem, *map(convert, arguments))
    assert status == 0, LIBRARY.tbf_problem_error(problem)


@contextmanager
def new_problem(assets: int) -> Iterator[ctypes.c_void_p]:
    problem = ctypes.c_void_p()
    assert LIBRARY.tbf_problem_new(ctypes.c_size_t(assets), ctypes.byref(problem)) == 0
    try:
        yield problem
    finally:
        LIBRARY.tbf_problem_free(problem)


def estimate(kind: str, table: Array, **options: str | float) -> tuple[Array, Array]:
    periods, n = table.shape
    mean, covariance = np.empty(n), np.empty((n, n))
    with new_problem(n) as problem:
        for name, value in options.items():
            suffix = "string" if isinstance(value, str) else "double"
            call(problem, f"set_option_{suffix}", name, value)
        call(problem, f"estimate_from_{kind}", np.ascontiguousarray(table), periods, n)
        call(problem, "returns", mean, n)
        call(problem, "covariance", covariance, n * n)
    return mean, covariance


def read(file: str) -> tuple[str, Array, Array]:
    """The kind of a table, the table, and its returns."""
    if file.endswith(".csv"):
        returns = pd.read_csv(DATA / file, index_col=0).to_numpy(dtype=np.float64)
        return "returns", returns, returns
    if file.startswith("orlib"):
        numbers = np.array((DATA / file).read_text().split(), dtype=np.float64)
        prices = numbers[2:].reshape(-1, int(numbers[1]) + 1)[1:].T
    else:
        prices = np.loadtxt(DATA / file)
    return "prices", prices, prices[1:] / prices[:-1] - 1


def difference(found: Array, expected: Array) -> float:
    """The greatest difference of two covariances, on the scale of a correlation."""
    deviations = np.sqrt(np.diag(expected))
    return float(np.max(np.abs(found - expected) / np.outer(deviations, deviations)))


def clipped(covariance: Array) -> Array:
    """The repair, by LAPACK's eigenvectors."""
    deviations = np.sqrt(np.diag(covariance))
    values, vectors = np.linalg.eigh(covariance / np.outer(deviations, deviations))
    positive = (vectors * np.maximum(values, 0)) @ vectors.T
    scales = deviations / np.sqrt(np.diag(positive))
    return np.asarray(positive * np.outer(scales, scales))


def staggered(returns: Array) -> Array:
    """The returns, with late starts, early ends and holes."""
    random = np.random.default_rng(1)
    periods, n = returns.shape
    rows = np.arange(periods)[:, None]
    first = random.integers(0, periods * 0.45, n)
    last = periods - random.integers(0, periods * 0.45, n)
    present = (first <= rows) & (rows < last) & (random.random((periods, n)) > 0.02)
    return np.where(present, returns, np.nan)


FILES = [
    "spreadsheets/french_49_industries.csv",
    "spreadsheets/sp200_daily_returns.csv",
    "cesarone/eurostoxx48/price48_time.txt",
    "orlib/indtrack6.txt",
    "orlib/indtrack7.txt",
]


@pytest.mark.parametrize("file", FILES)
def test_ledoit_wolf_is_scikit_learns(file: str) -> None:
    kind, table, returns = read(file)
    mean, covariance = estimate(kind, table, estimator="ledoit-wolf")
    expected = LedoitWolf().fit(returns)
    miss = difference(covariance, expected.covariance_)
    print(f"\n{file}: shrinkage {expected.shrinkage_:.4f}, difference {miss:.1e}")
    assert miss < TOLERANCE
    np.testing.assert_allclose(mean, expected.location_, rtol=TOLERANCE, atol=1e-15)


@pytest.mark.parametrize("file", FILES)
def test_sample_is_numpys(file: str) -> None:
    kind, table, returns = read(file)
    mean, covariance = estimate(kind, table, periods_per_year=52.0)
    assert difference(covariance, 52 * np.cov(returns.T)) < TOLERANCE
    np.testing.assert_allclose(mean, 52 * returns.mean(0), rtol=TOLERANCE, atol=1e-13)


def test_exponential_is_pandas() -> None:
    kind, table, returns = read(FILES[2])
    mean, covariance = estimate(kind, table, estimator="exponential", half_life=26.0)
    weighted = pd.DataFrame(returns).ewm(halflife=26)
    assert difference(covariance, weighted.cov().to_numpy()[-len(mean) :]) < TOLERANCE
    np.testing.assert_allclose(mean, weighted.mean().to_numpy()[-1], rtol=TOLERANCE)


@pytest.mark.parametrize("file", FILES[:4])
def test_pairwise_is_pandas_correlation_repaired(file: str) -> None:
    returns = staggered(read(file)[2])
    mean, covariance = estimate("returns", returns, missing="pairwise")
    frame = pd.DataFrame(returns)
    deviations = frame.std().to_numpy()
    expected = frame.corr().to_numpy() * np.outer(deviations, deviations)
    assert np.linalg.eigvalsh(expected)[0] < 0
    assert difference(covariance, clipped(expected)) < TOLERANCE
    np.testing.assert_allclose(mean, frame.mean(), rtol=TOLERANCE, atol=1e-15)


def test_repair_of_a_rounded_matrix() -> None:
    rounded = np.cov(read(FILES[3])[2].T).round(5)
    repaired, change = np.empty(rounded.shape), np.empty(1)
    with new_problem(len(rounded)) as problem:
        call(problem, "set_repaired_covariance", rounded, rounded.size, change)
        call(problem, "covariance", repaired, rounded.size)
    expected = clipped(rounded)
    assert difference(repaired, expected) < TOLERANCE
    moved = np.linalg.norm(expected - rounded) / np.linalg.norm(rounded)
    assert change[0] == pytest.approx(moved, rel=1e-9)
