"""A small synthetic market, and its optima by brute force."""

import itertools

import numpy as np
from sheet import Cells, transposed

NAMES = ["Alder", "Birch", "Cedar", "Éclair", "日本", "Fir 🌲"]
N = len(NAMES)
_draw = np.random.default_rng(3)
RETURNS = 0.012 + _draw.normal(0, 0.02, (48, 1)) + _draw.normal(0, 0.04, (48, N))
PRICES = 100 * np.vstack([np.ones(N), np.cumprod(1 + RETURNS, axis=0)])
MEAN = RETURNS.mean(0)
COVARIANCE = np.cov(RETURNS.T)


def labelled(matrix, above=NAMES, left=NAMES, corner=None):
    return [[corner, *above], *([name, *row] for name, row in zip(left, matrix, strict=True))]


def table(**columns):
    """An assets argument. Its rows are not in the order of the market."""
    return Cells([["asset", *columns], *transposed([NAMES, *columns.values()])[::-1]])


def pairs(low, high, steps=20001):
    """A fine grid over every portfolio of two assets with weights from `low` to `high`."""
    share = np.linspace(max(low, 1 - high), min(high, 1 - low), steps)
    unit = np.eye(N)
    return np.vstack(
        [np.outer(share, a) + np.outer(1 - share, b) for a, b in itertools.combinations(unit, 2)]
    )


def variance(weights):
    return ((weights @ COVARIANCE) * weights).sum(-1)
