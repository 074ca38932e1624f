"""Seeded synthetic factor markets, with weekly figures."""

from dataclasses import dataclass

import numpy as np
from library import Floats, Problem
from numpy.typing import NDArray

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

    def problem(self, held: int, dense: bool = False, **options: float | str) -> Problem:
        """Holds exactly `held` assets, each from a quarter to five times an equal share."""
        assets, factors = self.loadings.shape
        problem = Problem(assets, **options)
        problem.set("set_returns", self.mean)
        if dense:
            common = self.loadings @ self.factor_covariance @ self.loadings.T
            problem.set("set_covariance", common + np.diag(self.specific))
        else:
            problem.call(
                "set_factor_model", factors, self.loadings, self.factor_covariance, self.specific
            )
        problem.call("set_cardinality", held, held)
        problem.call("set_bounds", 0.25 / held, min(1.0, 5 / held))
        return problem

    def rebalance(self, held: int, seed: int, **options: float | str) -> Problem:
        """Tracks a benchmark from random holdings, within limits on sectors, styles and turnover."""
        random, assets = np.random.default_rng(seed), self.mean.size
        benchmark = random.lognormal(0, 1, assets)
        benchmark /= benchmark.sum()
        holdings = np.zeros(assets)
        holdings[random.choice(assets, held, replace=False)] = random.dirichlet(np.full(held, 8.0))
        problem = self.problem(held, False, **options)
        problem.set("set_benchmark", benchmark)
        problem.set("set_holdings", holdings)
        problem.call("set_turnover_limit", 0.5)
        for sector in range(SECTORS):
            members = np.flatnonzero(self.sector == sector).astype(np.uintp)
            weight = float(benchmark[members].sum())
            problem.call(
                "add_group", members, members.size, weight - 0.01, weight + 0.01, 0, assets
            )
        for style in self.loadings.T[-10:]:
            exposure = float(style @ benchmark)
            problem.set("add_linear", style, exposure - 0.03, exposure + 0.03)
        return problem
