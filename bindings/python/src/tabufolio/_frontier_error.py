"""The distance of portfolios from a frontier."""

from typing import Any, Literal

import numpy as np

from ._errors import InvalidArgumentError, check_choice
from ._handle import Handle
from ._input import Floats, as_vector
from ._labels import Labels
from ._result import SCENARIO_RISKS, Frontier
from ._value_at_risk import confidence_of


def has_scenario_risk(points: object) -> bool:
    return isinstance(points, Frontier) and points._run.risk_options.get("risk") in SCENARIO_RISKS


def risk_name(frontier: Frontier) -> str:
    """Tells apart the scenario risks that cannot be compared."""
    name, options = frontier._risk_axis()[1], frontier._run.risk_options
    return f"{name} at {confidence_of(options):.10g}" if options["risk"] == "cvar" else name


def as_curve(points: Any, what: str, column: str) -> tuple[Floats, Floats, int]:
    """The returns and the `column` of the points that have a portfolio, and their number."""
    if isinstance(points, Frontier):
        if column == "risk" and not has_scenario_risk(points):
            raise InvalidArgumentError(
                f"{what} was solved for variance; give its solve the option risk too"
            )
        solved = ~np.isnan(points.held)
        return points.expected_return[solved], getattr(points, column)[solved], int(solved.sum())
    columns = ("expected_return", column)
    names = points.keys() if hasattr(points, "keys") else getattr(points, "columns", ())
    if not all(name in names for name in columns):
        raise InvalidArgumentError(
            f'{what} must be a Frontier, or have the columns "expected_return" and "{column}"'
        )
    returns, risks = (as_vector(points[name], f"the {name} of {what}")[0] for name in columns)
    if len(returns) != len(risks):
        raise InvalidArgumentError(f"the columns of {what} differ in length")
    return returns.copy(), risks.copy(), len(returns)


def check_same_risk(frontier: Any, reference: Any) -> None:
    if has_scenario_risk(frontier) and has_scenario_risk(reference):
        own, other = risk_name(frontier), risk_name(reference)
        if own != other:
            raise InvalidArgumentError(f"the risk of reference is {other}, not {own}")


def frontier_error(
    frontier: Any,
    reference: Any,
    measure: Literal["median", "mean", "risk", "return"] = "median",
    axis: Literal["variance", "volatility", "risk"] | None = None,
) -> float:
    """The error, in percent, of a frontier against one that is linear between its points.

    Args:
        frontier: A `Frontier`, or a table with the columns "expected_return" and "variance";
            on the axis "risk", "expected_return" and "risk".
        reference: The same.
        measure: The "median" or "mean" of each point's lesser error; the mean excess of "risk" at
            the same return; or the mean shortfall of "return" at the same risk.
        axis: The scale of risk: "variance", "volatility", or "risk" for CVaR or MAD. The default
            is "risk" if `frontier` was solved for one of those, and otherwise "variance".
    """
    check_choice(measure, ("median", "mean", "risk", "return"), "measure")
    if axis is None:
        axis = "risk" if has_scenario_risk(frontier) else "variance"
    check_choice(axis, ("variance", "volatility", "risk"), "axis")
    column = "risk" if axis == "risk" else "variance"
    own, other = as_curve(frontier, "frontier", column), as_curve(reference, "reference", column)
    if axis == "risk":
        check_same_risk(frontier, reference)
        if (own[1] < 0).any() or (other[1] < 0).any():
            raise InvalidArgumentError(
                "the error is a percentage of the risk, so it has no meaning for a negative CVaR"
            )
        # On this axis the library takes the numbers as they are.
        axis = "variance"
    # The handle only carries the text of a failure.
    return Handle.new(Labels(range(1))).number("frontier_error", measure, axis, *own, *other)
