"""The distance of portfolios from a frontier."""

from typing import Any, Literal

import numpy as np

from ._errors import InvalidArgumentError, check_choice
from ._handle import Handle
from ._input import Floats, as_vector
from ._labels import Labels
from ._result import Frontier

COLUMNS = ("expected_return", "variance")


def as_curve(points: Any, what: str) -> tuple[Floats, Floats, int]:
    """The returns and variances of the points that have a portfolio, and their number."""
    if isinstance(points, Frontier):
        solved = ~np.isnan(points.held)
        return points.expected_return[solved], points.variance[solved], int(solved.sum())
    names = points.keys() if hasattr(points, "keys") else getattr(points, "columns", ())
    if not all(name in names for name in COLUMNS):
        raise InvalidArgumentError(
            f'{what} must be a Frontier, or have the columns "expected_return" and "variance"'
        )
    returns, variances = (as_vector(points[name], f"the {name} of {what}")[0] for name in COLUMNS)
    if len(returns) != len(variances):
        raise InvalidArgumentError(f"the columns of {what} differ in length")
    return returns.copy(), variances.copy(), len(returns)


def frontier_error(
    frontier: Any,
    reference: Any,
    measure: Literal["median", "mean", "risk", "return"] = "median",
    axis: Literal["variance", "volatility"] = "variance",
) -> float:
    """The error, in percent, of a frontier against one that is linear between its points.

    Args:
        frontier: A `Frontier`, or a table with the columns "expected_return" and "variance".
        reference: The same.
        measure: The "median" or "mean" of each point's lesser error; the mean excess of "risk" at
            the same return; or the mean shortfall of "return" at the same risk.
        axis: The scale of risk.
    """
    check_choice(measure, ("median", "mean", "risk", "return"), "measure")
    check_choice(axis, ("variance", "volatility"), "axis")
    curves = (*as_curve(frontier, "frontier"), *as_curve(reference, "reference"))
    # The handle only carries the text of a failure.
    return Handle.new(Labels(range(1))).number("frontier_error", measure, axis, *curves)
