"""Seeded synthetic factor markets, with weekly figures."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from measures import Floats
from numpy.typing import NDArray
from tabufolio import FactorModel, Group, Linear, Problem

SECTORS = 10
FRONTIER = np.linspace(0, 1, 51)


@dataclass
class FactorMarket:
    mean: Floats
    loadings: Floats
    factor_covariance: Floats
    specific: Floats
    sector: NDArray[np.int64]

    @classmethod
    def seeded(cls, assets: int, seed: int, factors: int = 50) -> "FactorMarket":
        """A market factor, ten sectors, and styles for the rest."""
        random = np.random.default_rng(seed)
        sector = random.integers(SECTORS, size=assets)
        loadings = random.normal(size=(assets, factors))
        loadings[:, 0] = random.normal(1, 0.25, assets)
        loadings[:, 1 : 1 + SECTORS] = np.eye(SECTORS)[sector]
        styles = random.uniform(0.001, 0.004, factors - 1 - SECTORS)
        volatility = np.concatenate([[0.02], np.full(SECTORS, 0.01), styles])
        correlation = np.corrcoef(random.normal(size=(factors, 4 * factors)))
        specific = random.lognormal(np.log(0.03), 0.35, assets) ** 2
        mean = 0.0015 * loadings[:, 0] + random.normal(0, 0.001, assets)
        return cls(mean, loadings, correlation * np.outer(volatility, volatility), specific, sector)

    def problem(self, held: int, dense: bool = False, **limits: Any) -> Problem:
        """Holds exactly `held` assets, each from a quarter to five times an equal share."""
        covariance = (
            self.loadings @ self.factor_covariance @ self.loadings.T + np.diag(self.specific)
            if dense
            else FactorModel(self.loadings, self.factor_covariance, self.specific)
        )
        limits |= {"min_weight": 0.25 / held, "max_weight": min(1.0, 5 / held)}
        return Problem(self.mean, covariance, min_held=held, max_held=held, **limits)

    def rebalance(self, held: int, seed: int) -> Problem:
        """Tracks a benchmark from random holdings, within limits on sectors, styles and turnover."""
        random, assets = np.random.default_rng(seed), self.mean.size
        benchmark = random.lognormal(0, 1, assets)
        benchmark /= benchmark.sum()
        holdings = np.zeros(assets)
        holdings[random.choice(assets, held, replace=False)] = random.dirichlet(np.full(held, 8.0))
        rows: list[Group | Linear] = []
        for sector in range(SECTORS):
            members = np.flatnonzero(self.sector == sector)
            weight = float(benchmark[members].sum())
            rows.append(Group(members, weight - 0.01, weight + 0.01))
        for style in self.loadings.T[-10:]:
            exposure = float(style @ benchmark)
            rows.append(Linear(style, exposure - 0.03, exposure + 0.03))
        return self.problem(
            held, benchmark=benchmark, holdings=holdings, turnover_limit=0.5, constraints=rows
        )
