"""What a solve returns: one portfolio, or a frontier of them."""

import math
import operator
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, Generic, Literal, NamedTuple, TypeVar, overload

import numpy as np

from . import _plot
from ._errors import InvalidArgumentError, check_choice, counted
from ._input import Floats, Names, Vector
from ._labels import Labels
from ._points import Points
from ._saved import Saved
from ._tables import data_frame
from ._text import Block, Printed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The library meets each limit to within this weight.
WEIGHT_TOLERANCE = 1e-9
COUNTS = ("held", "trades", "nodes", "walks", "agreeing_walks")

# The heading of each goal, and what it calls its level.
GOALS = {
    "lambda": ("Best trade-off of risk and return", "lambda"),
    "target_return": ("Least risk for a target return", "target return"),
    "target_risk": ("Most return for a target risk", "target risk"),
    "max_sharpe": ("Greatest Sharpe ratio", "risk-free rate"),
    "max_information_ratio": ("Greatest information ratio", "hurdle"),
    "unconstrained": ("Unconstrained frontier", "target return"),
}
SCENARIO_RISKS = {"cvar": "CVaR", "mad": "MAD"}


class Run(NamedTuple):
    """What the points of one solve have in common."""

    goal: str
    is_relative: bool
    # The options "risk" and "confidence", where they were given.
    risk_options: dict[str, Any]
    stop_reason: str
    warnings: tuple[str, ...]


class Figure:
    """A read-only attribute: a number on a `Result`, and an array on a `Frontier`."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, solved: None, owner: type) -> "Figure": ...
    @overload
    def __get__(self, solved: "Solved[Value]", owner: type) -> "Value": ...
    def __get__(self, solved: Any, owner: type) -> Any:
        return self if solved is None else solved._figure(self.name)

    def __set__(self, solved: object, value: object) -> None:
        raise AttributeError(f"{self.name} cannot be set")


Value = TypeVar("Value")


class Solved(Saved, Printed, Generic[Value]):
    """What a result and a frontier share. `rows` are the points that it stands for."""

    level = Figure("The level that was asked for.")
    objective = Figure("The value that the goal minimises.")
    expected_return = Figure("With the return on cash, after trading and borrow costs.")
    active_return = Figure("The expected return, less the benchmark's.")
    risk = Figure('The variance, CVaR or MAD, as the option "risk" chose.')
    variance = Figure("Against the benchmark, if there is one.")
    volatility = Figure("The root of the variance. With a benchmark, it is tracking error.")
    value_at_risk = Figure('The "confidence" quantile of the loss; NaN without scenarios.')
    held = Figure("The number of weights that are not 0.")
    long = Figure("The total size of the long positions.")
    short = Figure("The total size of the short positions.")
    gross = Figure("The total size of both sides.")
    cash = Figure("1 less the sum of the weights.")
    turnover = Figure("Buys plus sells.")
    trades = Figure("The number of assets that are traded.")
    cost = Figure("All that the trades cost.")
    borrow_cost = Figure("What the short positions cost.")
    bound = Figure("No portfolio has a lower objective.")
    gap = Figure("The relative distance from the objective to the bound.")
    nodes = Figure("The nodes that branch and bound solved.")
    walks = Figure("The search's tabu walks.")
    agreeing_walks = Figure("How many of the walks reached this portfolio.")

    def __init__(self, points: Points, rows: slice, assets: Labels, run: Run) -> None:
        self._points, self._rows, self._assets, self._run = points, rows, assets, run

    @property
    def assets(self) -> Names:
        """The labels of the assets, in the order of the weights; their positions if none."""
        return self._assets.names

    @property
    def goal(self) -> str:
        """The method that was called; "lambda" for `solve` and `min_risk`, or "unconstrained"."""
        return self._run.goal

    @property
    def stop_reason(self) -> str:
        """Why the solve ended: "completed", "time_limit", "cancelled" or "node_limit"."""
        return self._run.stop_reason

    @property
    def warnings(self) -> tuple[str, ...]:
        """The library's notes on input that is valid, but may not do what was meant."""
        return self._run.warnings

    def _column(self, name: str) -> Any:
        return self._points[name][self._rows]

    def _state(self) -> dict[str, Any]:
        names = ("weights", "outcome", "message", *FIGURES)
        return {
            "columns": {name: self._column(name) for name in names},
            "assets": self._assets.names,
            "library": self._assets.library,
            "run": self._run._asdict(),
        }

    def _restore(self, state: dict[str, Any]) -> None:
        self._points, self._rows = Points(dict(state["columns"])), slice(None)
        self._assets, self._run = Labels(state["assets"], state["library"]), Run(**state["run"])

    def _risk_axis(self) -> tuple[str, str]:
        """The figure that shows the chosen risk, and what to call it."""
        if name := SCENARIO_RISKS.get(self._run.risk_options.get("risk", "")):
            return "risk", f"active {name}" if self._run.is_relative else name
        return "volatility", "tracking error" if self._run.is_relative else "volatility"

    def _summary(self) -> dict[str, Any]:
        """The main figures, and those that say more than "long only and fully invested"."""

        def occurs(name: str) -> bool:
            return bool((abs(self._column(name)) > WEIGHT_TOLERANCE).any())

        risk, risk_name = self._risk_axis()
        names = [
            "level",
            "outcome",
            "expected_return",
            *(["active_return"] if self._run.is_relative else []),
            *(["risk", "value_at_risk"] if risk == "risk" else [risk]),
            "held",
            *(["long", "short"] if occurs("short") else []),
            *(["cash"] if occurs("cash") else []),
            "gap",
        ]
        headings = {"level": GOALS[self.goal][1], risk: risk_name}
        return {headings.get(name, name.replace("_", " ")): self._column(name) for name in names}

    def _notes(self) -> list[str]:
        reason = self.stop_reason.replace("_", " ")
        stopped = [] if reason == "completed" else [f"Stopped early: {reason}"]
        return stopped + [f"Warning: {warning}" for warning in self.warnings]


FIGURES = tuple(name for name, value in vars(Solved).items() if isinstance(value, Figure))


class Result(Solved[float]):
    """One portfolio, with its figures as attributes. It holds nothing of its problem's market.

    A point of a `Frontier` may have no portfolio. Its weights and most figures are then NaN.
    """

    def _figure(self, name: str) -> float:
        value = float(self._column(name)[0])
        return int(value) if name in COUNTS and not math.isnan(value) else value

    @property
    def weights(self) -> Any:
        """A weight for each of `assets`, exactly 0 where it is not held.

        It is a Series if the market came from pandas, and otherwise an array.
        """
        return self._assets.labelled(self._column("weights")[0].copy())

    @property
    def outcome(self) -> str:
        """One of "optimal" (proved), "feasible" (the best found), "infeasible" and "not_found"."""
        return str(self._column("outcome")[0])

    @property
    def message(self) -> str:
        """Why there is no portfolio, or "" if there is one."""
        return str(self._column("message")[0])

    def to_dict(self) -> dict[Hashable, float]:
        """The weight of each asset that is held, from the greatest to the least."""
        weights = self._column("weights")[0]
        held = np.flatnonzero(abs(weights) > 0)
        order = held[np.argsort(-weights[held], kind="stable")].tolist()
        return {self.assets[at]: float(weights[at]) for at in order}

    def _holdings(self) -> dict[str, Any]:
        held = self.to_dict()
        return {"asset": list(held), "weight": np.array(list(held.values()))}

    def to_frame(self) -> Any:
        """The holdings, as "asset" and "weight": in polars if the market was, or else in pandas."""
        return data_frame(self._holdings(), self._assets.library)

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draws a bar for each holding, on `ax` or on a new matplotlib figure."""
        if self.message:
            raise InvalidArgumentError(f"there is no portfolio to plot: {self.message}")
        return _plot.portfolio(self.to_dict(), ax)

    def _blocks(self) -> list[Block]:
        body: Block = self._holdings()
        if self.message:
            body = f"No portfolio: {self.message}"
        elif not self.held:
            body = "The portfolio is empty: all is in cash."
        heading = f"{GOALS[self.goal][0]}, among {counted(len(self.assets), 'asset')}"
        return [heading, self._summary(), body, *self._notes()]


class Frontier(Solved[Floats]):
    """A `Result` for each level, in the order asked for. Each figure is an array over them."""

    def _figure(self, name: str) -> Floats:
        return np.array(self._column(name))

    def __len__(self) -> int:
        return len(self._points)

    def __getitem__(self, point: int) -> Result:
        at = operator.index(point)
        if not -len(self) <= at < len(self):
            raise IndexError(f"there is no point {at} among {len(self)}")
        at %= len(self)
        return Result(self._points, slice(at, at + 1), self._assets, self._run)

    def __iter__(self) -> Iterator[Result]:
        return map(self.__getitem__, range(len(self)))

    @property
    def weights(self) -> Any:
        """A row for each point, and a column for each of `assets`.

        It is a DataFrame if the market came from pandas, and otherwise an array.
        """
        return self._assets.labelled(self._column("weights").copy(), range(len(self)))

    def to_frame(self) -> Any:
        """Each point's outcome and figures: in polars if the market was, or else in pandas."""
        names = ("level", "outcome", *FIGURES[1:], "message")
        return data_frame({name: self._column(name) for name in names}, self._assets.library)

    def plot(
        self,
        which: Literal["frontier", "weights"] = "frontier",
        *,
        reference: "Frontier | None" = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draws return against risk, or each point's weights, on `ax` or on a new figure.

        A `reference`, such as the unconstrained frontier, is drawn as a line beside the points.
        """
        check_choice(which, ("frontier", "weights"), "which")
        solved = np.flatnonzero(~np.isnan(self.held))
        if not solved.size:
            raise InvalidArgumentError(f"there is no portfolio to plot: {self[0].message}")
        risk, risk_name = self._risk_axis()
        if which == "weights":
            sign = -1 if self.goal == "lambda" else 1
            order = solved[np.argsort(sign * self.level[solved], kind="stable")]
            weights, level_name = self._column("weights")[order], GOALS[self.goal][1]
            return _plot.composition(weights, self.assets, self.level[order], level_name, ax)
        if reference is not None and (
            not isinstance(reference, Frontier) or reference._risk_axis() != (risk, risk_name)
        ):
            raise InvalidArgumentError(f"reference must be a Frontier whose risk is {risk_name}")
        curve = (reference._column(risk), reference.expected_return) if reference else None
        points = self._column(risk), self.expected_return
        return _plot.frontier(points, curve, risk_name, self.goal == "unconstrained", ax)

    def _blocks(self) -> list[Block]:
        size = f"{counted(len(self), 'point')}, {counted(len(self.assets), 'asset')}"
        table = {"point": range(len(self)), **self._summary()}
        return [f"{GOALS[self.goal][0]}: {size}", table, *self._notes()]


def as_weights(portfolio: object, what: str, assets: Labels) -> Floats:
    """Weights, or a result's, in the order of `assets`. Those that are left out are 0."""
    if isinstance(portfolio, Frontier):
        raise InvalidArgumentError(f"{what} is a frontier; give one of its points, as in [0]")
    if not isinstance(portfolio, Result):
        return assets.vector(portfolio, what, 0)
    if portfolio.message:
        raise InvalidArgumentError(f"{what} is a result with no portfolio: {portfolio.message}")
    weights = portfolio._column("weights")[0]
    if portfolio._assets is assets or not portfolio._assets.given:
        return assets.align(Vector(weights, None), what)
    # An asset that it does not hold may have left the market.
    return assets.vector(portfolio.to_dict(), what, 0)
