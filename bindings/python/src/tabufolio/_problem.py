"""A problem: checked input, and the library's copy of it.

The handle never changes once its problem is made. Solves and changes work on clones, which share
the validated market data.
"""

from collections.abc import Mapping, Sequence
from typing import Any, overload

import numpy as np

from . import _explain, _solve
from ._constraints import Account, Group, Linear, RiskLimit, Side
from ._describe import describe
from ._errors import InvalidArgumentError
from ._handle import Handle
from ._input import Floats, Matrix, Names, Vector, as_count, as_number, as_vector, is_scalar
from ._labels import Labels
from ._limits import Limits, changed_limits
from ._mandate import send_mandate
from ._market import PARTS, Market, assets_of, read_parts
from ._result import Frontier, Result, as_weights
from ._saved import Saved
from ._tables import Explanation, Orders
from ._value_at_risk import confidence_of, value_at_risk

Levels = Sequence[float] | Floats
Constraint = Group | Linear


class Problem(Saved):
    """A market and a mandate. It never changes, and any number of threads may solve it at once.

    By default it is long only and fully invested. A limit that is None has the default in brackets
    below, or is absent. One marked "each" is a number for all assets, or one for each.

    Data may be a list, a dict, or of numpy, pandas or polars. Data with labels is matched by
    label, and data without by position. A limit with labels may leave assets out. Weights may also
    be given as a `Result`.

    Each goal takes the solver's options by name, such as `seed`, `threads`, `time_limit`,
    `effort`, `method="exact"`, and `risk="cvar"` or `"mad"` with `confidence`. It also takes:

    - `start`: weights for the search to begin from, such as the last result.
    - `progress`: True for a bar, or a function of a `Progress`, which may return False to stop.

    A goal with one level returns a `Result`, or raises `NoSolutionError`. With a sequence of
    levels it returns a `Frontier`, and warns of those that have no portfolio.

    Args:
        mean: The expected returns, or an `Estimate`, which also serves as the covariance.
        covariance: A matrix, or a `FactorModel`.
        scenarios: Returns, with a row for each scenario. They supply the mean and the covariance
            where those are not given.
        probabilities: One for each scenario (equal).
        min_held: The least number of holdings (1).
        max_held: The greatest.
        min_weight: The buy-in of a long position, if it is held; each (0).
        max_weight: Its cap; each (1).
        required: The assets that must be held, as labels, positions or a mask.
        excluded: Those that must not be.
        constraints: `Group` and `Linear` limits, in a list, or in a dict that names them.
        benchmark: Weights against which risk is measured.
        min_short: The least size of a short position; each (0).
        max_short: Its greatest size; each (0, which allows none).
        borrow_cost: The cost of being short one unit; each (0).
        budget: The sum of the weights (1). The rest is cash.
        min_budget: The least sum, in place of `budget`.
        max_budget: The greatest sum, in place of `budget`.
        cash_return: The rate that cash earns, and that borrowed cash costs (0).
        gross_limit: The greatest sum of the sizes.
        long: Limits on the long side.
        short: Limits on the short side.
        concentration_threshold: The size above which a position counts as concentrated.
        concentration_limit: The greatest sum of such positions.
        risk_limits: `RiskLimit`s, in a list, or in a dict that names them.
        holdings: The weights held now, from which trades are counted (all is in cash).
        account: The holdings and the lots in shares, in place of `holdings` and `lot`.
        turnover_limit: The greatest sum of buys and sells.
        trade_count_limit: The greatest number of trades.
        min_trade: The least size of a trade that does not close a position; each (0).
        lot: The weight of one lot; each (0, which is divisible).
        buy_cost: The cost of buying one unit; each (0).
        sell_cost: The cost of selling one unit; each (0).
        fixed_cost: The cost of any trade, as a share of the portfolio; each (0).
        impact: A trade of size t also costs `impact * t**impact_exponent`; each (0).
        impact_exponent: Above 1, and at most 2 (1.5).
        check_definiteness: False vouches that the covariance is semidefinite (True).
    """

    _assets: Labels
    _handle: Handle
    _limits: Limits
    _market: Market

    def __init__(
        self,
        mean: Any = None,
        covariance: Any = None,
        *,
        scenarios: Any = None,
        probabilities: Any = None,
        min_held: int | None = None,
        max_held: int | None = None,
        min_weight: Any = None,
        max_weight: Any = None,
        required: Any = None,
        excluded: Any = None,
        constraints: Constraint | Sequence[Constraint] | Mapping[Any, Constraint] | None = None,
        benchmark: Any = None,
        min_short: Any = None,
        max_short: Any = None,
        borrow_cost: Any = None,
        budget: float | None = None,
        min_budget: float | None = None,
        max_budget: float | None = None,
        cash_return: float | None = None,
        gross_limit: float | None = None,
        long: Side | None = None,
        short: Side | None = None,
        concentration_threshold: float | None = None,
        concentration_limit: float | None = None,
        risk_limits: RiskLimit | Sequence[RiskLimit] | Mapping[Any, RiskLimit] | None = None,
        holdings: Any = None,
        account: Account | None = None,
        turnover_limit: float | None = None,
        trade_count_limit: int | None = None,
        min_trade: Any = None,
        lot: Any = None,
        buy_cost: Any = None,
        sell_cost: Any = None,
        fixed_cost: Any = None,
        impact: Any = None,
        impact_exponent: float | None = None,
        check_definiteness: bool | None = None,
    ) -> None:
        given = {name: value for name, value in locals().items() if value is not None}
        del given["self"]
        parts = read_parts(given)
        self._assets = assets_of(parts, given)
        self._send(Handle.new(self._assets), self._changed_limits({}, given), Market(), parts)

    def _changed_limits(self, limits: Limits, given: Mapping[str, Any]) -> Limits:
        changes = {name: value for name, value in given.items() if name not in PARTS}
        return changed_limits(limits, changes, self._assets)

    def _send(self, handle: Handle, limits: Limits, had: Market, parts: Mapping[str, Any]) -> None:
        """Takes a handle that `had` some market, and gives it the limits and the new parts."""
        handle.set_options({"check_definiteness": int(limits.get("check_definiteness", True))})
        # The mandate goes first, because its faults are found at once and a covariance's are not.
        send_mandate(handle, limits, len(self._assets))
        self._market = had.send(handle, parts, self._assets)
        self._handle, self._limits = handle, limits

    def replace(self, **changes: Any) -> "Problem":
        """A problem on the same assets, with these arguments changed. None takes one away.

        It shares the market data that did not change, which is not validated again. If the problem
        has `probabilities`, new scenarios must come with their own, or with None for equal ones.
        """
        if unknown := changes.keys() - _solve.PROBLEM_ARGUMENTS:
            raise TypeError(f"replace() got an unexpected keyword argument {min(unknown)!r}")
        limits, parts = self._changed_limits(self._limits, changes), read_parts(changes)
        self._market.check_new_scenarios(parts)
        problem = object.__new__(type(self))
        problem._assets = self._assets
        # The library cannot unset a mean or a covariance, and checks a covariance only as it is set.
        is_unset = any(name in parts and parts[name] is None for name in ("mean", "covariance"))
        if is_unset or "check_definiteness" in changes:
            kept = self._market.parts(self._handle.clone())
            if "scenarios" in parts:
                del kept["probabilities"]
            problem._send(Handle.new(self._assets), limits, Market(), kept | parts)
        elif changes.keys() <= set(PARTS):
            problem._handle, problem._limits = self._handle.clone(), limits
            problem._market = self._market.send(problem._handle, parts, self._assets)
        else:
            problem._send(self._handle.clone(), limits, self._market, parts)
        return problem

    @property
    def assets(self) -> Names:
        """The labels of the assets, or their positions if they have none."""
        return self._assets.names

    @property
    def mean(self) -> Any:
        """The expected returns: a Series if the market came from pandas, or else an array."""
        return self._assets.labelled(self._handle.clone().returns())

    @property
    def covariance(self) -> Any:
        """A new matrix, with any factor model multiplied out: a DataFrame, or else an array."""
        return self._assets.labelled(self._handle.clone().covariance())

    def min_risk(self, **options: Any) -> Result:
        """The portfolio of least risk, which is `solve(1)`."""
        return self.solve(1.0, **options)

    @overload
    def solve(self, lambda_: float, **options: Any) -> Result: ...
    @overload
    def solve(self, lambda_: Levels, **options: Any) -> Frontier: ...
    def solve(self, lambda_: float | Levels, **options: Any) -> Result | Frontier:
        """Minimises `lambda_ * risk - (1 - lambda_) * return`, for a `lambda_` from 0 to 1.

        The risk is the variance, unless the option `risk` chooses CVaR or MAD.
        """
        if is_scalar(lambda_):
            return self._one("lambda", "solve", as_number(lambda_, "lambda_"), options)
        return self._each("lambda", "solve_frontier", lambda_, "lambda_", options)

    @overload
    def target_return(self, target: float, **options: Any) -> Result: ...
    @overload
    def target_return(self, target: Levels, **options: Any) -> Frontier: ...
    def target_return(self, target: float | Levels, **options: Any) -> Result | Frontier:
        """Minimises risk, with an expected return of at least `target` after costs."""
        return self._each("target_return", "solve_target_return", target, "target", options)

    @overload
    def target_risk(self, volatility: float, **options: Any) -> Result: ...
    @overload
    def target_risk(self, volatility: Levels, **options: Any) -> Frontier: ...
    def target_risk(self, volatility: float | Levels, **options: Any) -> Result | Frontier:
        """Maximises return, with at most this volatility; or CVaR or MAD, if `risk` says so."""
        return self._each("target_risk", "solve_target_risk", volatility, "volatility", options)

    def max_sharpe(self, risk_free: float = 0.0, **options: Any) -> Result:
        """Maximises `(return - risk_free) / volatility`. The objective is minus that ratio."""
        level = as_number(risk_free, "risk_free")
        return self._one("max_sharpe", "solve_max_sharpe", level, options)

    def max_information_ratio(self, hurdle: float = 0.0, **options: Any) -> Result:
        """Maximises `(active return - hurdle) / tracking error`. It needs a benchmark."""
        level = as_number(hurdle, "hurdle")
        return self._one("max_information_ratio", "solve_max_information_ratio", level, options)

    def unconstrained_frontier(self, points: int = 100, **options: Any) -> Frontier:
        """The long-only frontier with no other limit and no costs, evenly spaced in return."""
        call = ("solve_unconstrained_frontier", as_count(points, "points"))
        return _solve.with_empty_points_noted(self._run("unconstrained", call, options))

    def _run(self, goal: str, call: tuple[Any, ...], options: Mapping[str, Any]) -> Frontier:
        return _solve.solve(self._handle.clone(), self._assets, self._limits, goal, call, options)

    def _one(self, goal: str, function: str, level: float, options: Mapping[str, Any]) -> Result:
        return _solve.only_point(self._run(goal, (function, level), options))

    def _each(
        self, goal: str, function: str, given: object, what: str, options: Mapping[str, Any]
    ) -> Result | Frontier:
        is_single = is_scalar(given)
        levels = np.array([as_number(given, what)] if is_single else as_vector(given, what).values)
        frontier = self._run(goal, (function, levels, levels.size), options)
        return (_solve.only_point if is_single else _solve.with_empty_points_noted)(frontier)

    def explain(
        self,
        portfolio: Any,
        *,
        goal: str | None = None,
        level: float | None = None,
        risk: str | None = None,
        confidence: float | None = None,
    ) -> Explanation:
        """Each asset's and factor's share of the risk, and each constraint's slack and price.

        Args:
            portfolio: A `Result`, which supplies the other arguments, or any weights.
            goal: What the shadow prices refer to: "lambda" (the default), "target_return",
                "target_risk", "max_sharpe" or "max_information_ratio".
            level: The number that the goal's solve takes. For "lambda", the default is 1.
            risk: "variance" (the default), "cvar" or "mad".
            confidence: That of the CVaR and the value at risk (0.95).
        """
        handle, assets, model = self._handle.clone(), self._assets, self._market.factor_model
        weights = as_weights(portfolio, "portfolio", assets)
        goal, level = _explain.goal_and_level(portfolio, goal, level)
        own = portfolio._run.risk_options if isinstance(portfolio, Result) else {}
        given = {"risk": risk, "confidence": confidence}
        options = own | {name: value for name, value in given.items() if value is not None}
        handle.set_options(options)
        active_weights = weights - self._limits.get("benchmark", 0.0)
        return Explanation(
            _explain.explain_assets(handle, weights, assets),
            _explain.explain_factors(handle, weights, assets, model._factors) if model else None,
            _explain.explain_constraints(handle, weights, assets, self._limits, goal, level),
            goal,
            level,
            value_at_risk(self._market, active_weights, confidence_of(options)),
        )

    def orders(self, portfolio: Any) -> Orders:
        """The trades that take the problem's `account` to a `Result`, or to any weights."""
        if "account" not in self._limits:
            raise InvalidArgumentError("orders need a problem with account=tabufolio.Account(...)")
        weights = as_weights(portfolio, "portfolio", self._assets)
        return _explain.make_orders(self._handle.clone(), weights, self._assets)

    def __repr__(self) -> str:
        return describe(self._assets, self._market, self._limits)

    def __copy__(self) -> "Problem":
        return self

    def __deepcopy__(self, memo: object) -> "Problem":
        return self

    def _state(self) -> dict[str, Any]:
        parts = self._market.parts(self._handle.clone())
        return {
            "assets": self._assets.names,
            "library": self._assets.library,
            "limits": self._limits,
            "market": {
                n: p.values if isinstance(p, Vector | Matrix) else p for n, p in parts.items()
            },
            "scenario_labels": parts["scenarios"] and parts["scenarios"].rows,
        }

    def _restore(self, state: dict[str, Any]) -> None:
        self._assets, parts = Labels(state["assets"], state["library"]), read_parts(state["market"])
        if parts["scenarios"]:
            parts["scenarios"] = parts["scenarios"]._replace(rows=state["scenario_labels"])
        self._send(Handle.new(self._assets), state["limits"], Market(), parts)
