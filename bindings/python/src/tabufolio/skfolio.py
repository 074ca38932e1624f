"""An estimator for skfolio's and scikit-learn's model selection. It needs skfolio."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from skfolio.optimization import BaseOptimization
from sklearn.utils.validation import validate_data

from ._errors import InvalidArgumentError, check_choice
from ._estimate import estimate
from ._history import as_history
from ._input import is_number
from ._problem import Problem
from ._result import Result

__all__ = ["Optimizer"]

_GOALS_WITH_A_LEVEL = ("solve", "target_return", "target_risk")
_GOALS = ("min_risk", "max_sharpe", "max_information_ratio", *_GOALS_WITH_A_LEVEL)
_TRADING_RULES = (
    "turnover_limit",
    "trade_count_limit",
    "min_trade",
    "lot",
    "buy_cost",
    "sell_cost",
    "fixed_cost",
    "impact",
)


class Optimizer(BaseOptimization):  # type: ignore[misc]
    """Fits a portfolio to a table of returns. `predict` gives a skfolio `Portfolio`.

    Levels and costs are in the units of one period's return.

    Args:
        goal: The method of `Problem` to call: "min_risk", "solve", "target_return",
            "target_risk", "max_sharpe" or "max_information_ratio".
        level: The number that the method takes.
        risk: "variance", "cvar" or "mad". For the last two, the periods are the scenarios.
        confidence: That of the CVaR.
        max_held: The greatest number of holdings.
        min_weight: The buy-in.
        max_weight: The cap.
        limits: Any other arguments of `Problem`, by name.
        options: Any other options of the solve, by name.
        estimator: For the mean and the covariance: "sample", "ledoit-wolf" or "exponential".
            The exponential weights are also the probabilities of the scenarios.
        half_life: The periods over which the exponential weight halves.
        previous_weights: The holdings. A walk forward sets them if `limits` has a trading rule.
        portfolio_params: For the `Portfolio` that `predict` gives, as in skfolio.
        fallback: What to try if the fit fails, as in skfolio.
        raise_on_failure: False makes a failed fit a warning, as in skfolio.

    Attributes:
        weights_: A weight for each column of the returns.
        result_: The `Result` of the solve.
    """

    result_: Result

    def __init__(
        self,
        goal: str = "min_risk",
        level: float | None = None,
        *,
        risk: str = "variance",
        confidence: float = 0.95,
        max_held: int | None = None,
        min_weight: Any = 0.0,
        max_weight: Any = 1.0,
        limits: Mapping[str, Any] | None = None,
        options: Mapping[str, Any] | None = None,
        estimator: str = "sample",
        half_life: float = 60,
        previous_weights: Any = None,
        portfolio_params: dict[str, Any] | None = None,
        fallback: Any = None,
        raise_on_failure: bool = True,
    ) -> None:
        super().__init__(
            portfolio_params=portfolio_params,
            fallback=fallback,
            previous_weights=previous_weights,
            raise_on_failure=raise_on_failure,
        )
        self.goal, self.level, self.risk, self.confidence = goal, level, risk, confidence
        self.max_held, self.min_weight, self.max_weight = max_held, min_weight, max_weight
        self.limits, self.options = limits, options
        self.estimator, self.half_life = estimator, half_life

    @property
    def needs_previous_weights(self) -> bool:
        """Whether a walk forward must hand each portfolio on to the next fit."""
        trades = any((self.limits or {}).get(name) is not None for name in _TRADING_RULES)
        return trades or bool(super().needs_previous_weights)

    def fit(self, X: Any, y: object = None) -> "Optimizer":
        """Solves for `X`, which has a row of returns for each period. `y` is not used."""
        if hasattr(self, "result_"):
            del self.result_
        check_choice(self.goal, _GOALS, "goal")
        if self.level is None and self.goal in _GOALS_WITH_A_LEVEL:
            raise InvalidArgumentError(f'the goal "{self.goal}" needs a level')
        if self.level is not None and (self.goal == "min_risk" or not is_number(self.level)):
            raise InvalidArgumentError(f'the goal "{self.goal}" cannot take the level {self.level}')
        validate_data(self, X, skip_check_array=True)
        market = estimate(X, "returns", estimator=self.estimator, half_life=self.half_life)
        if len(market.assets) != self.n_features_in_:
            raise InvalidArgumentError("X must hold returns alone; put its dates in the index")
        arguments = {
            "max_held": self.max_held,
            "min_weight": self.min_weight,
            "max_weight": self.max_weight,
            **self._scenarios(X),
            "holdings": self._holdings(set(market.assets)),
            **(self.limits or {}),
        }
        solve = getattr(Problem(market, **arguments), self.goal)
        levels = () if self.level is None else (self.level,)
        options = {"risk": self.risk, "confidence": self.confidence, **(self.options or {})}
        self.result_ = solve(*levels, **options)
        self.weights_ = np.array(self.result_.weights)
        return self

    def _scenarios(self, X: Any) -> dict[str, Any]:
        """The periods, as likely as the library's own estimate would make them."""
        limits = self.limits or {}
        if self.risk == "variance" or "scenarios" in limits:
            return {}
        if self.estimator != "exponential" or "probabilities" in limits:
            return {"scenarios": X}
        # The estimate has already warned of rows whose order is unknown.
        oldest_first = as_history(X, is_ordered=False).values
        weights = np.exp2(-np.arange(len(oldest_first))[::-1] / self.half_life)
        return {"scenarios": oldest_first, "probabilities": weights / weights.sum()}

    def _holdings(self, assets: set[Any]) -> Any:
        """The previous weights. As in skfolio, those of assets that have left are dropped."""
        held = self.previous_weights
        if isinstance(held, Mapping):
            return {name: weight for name, weight in held.items() if name in assets}
        return held
