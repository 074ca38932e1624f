"""Means and covariance from past data, and the repair of a covariance matrix."""

from typing import Any, Literal

from ._errors import Reworded, check_choice, counted, relabel, warn
from ._handle import Handle
from ._history import as_history
from ._input import Floats, Matrix, Names, Vector, as_square, frame_library
from ._labels import Labels
from ._saved import Saved
from ._text import fields, span


class Estimate(Saved):
    """What `estimate` returns. Give it to a `Problem` in place of the mean and the covariance.

    Attributes:
        assets: The labels of the assets, or their positions.
        periods: The number of periods of returns that were used.
        shrinkage: The weight of the "ledoit-wolf" target, from 0 to 1; otherwise 0.
        repair: The relative change that made a "pairwise" matrix valid; otherwise 0.
    """

    assets: Names
    periods: int
    shrinkage: float
    repair: float
    _mean: Floats
    _covariance: Floats
    _library: str | None

    @property
    def mean(self) -> Any:
        """The expected returns: a Series if the history was of pandas, and otherwise an array."""
        return Labels(self.assets, self._library).labelled(self._mean.copy())

    @property
    def covariance(self) -> Any:
        """A DataFrame if the history was of pandas, and otherwise an array."""
        return Labels(self.assets, self._library).labelled(self._covariance.copy())

    def _vector(self) -> Vector:
        return Vector(self._mean, None if isinstance(self.assets, range) else self.assets)

    def _matrix(self) -> Matrix:
        labels = self._vector().labels
        return Matrix(self._covariance, labels, labels)

    def __repr__(self) -> str:
        lines = {
            "periods": str(self.periods),
            "mean": span(self._mean),
            "volatility": span(self._covariance.diagonal() ** 0.5),
            "shrinkage": span(self.shrinkage) if self.shrinkage else "",
            "repair": span(self.repair) if self.repair else "",
        }
        return fields(f"An estimate for {counted(len(self.assets), 'asset')}", lines)


def estimate(
    history: Any,
    kind: Literal["prices", "returns"],
    *,
    estimator: str = "sample",
    half_life: float = 60,
    periods_per_year: float = 1,
    missing: str = "refuse",
) -> Estimate:
    """Estimates the means and the covariance of returns.

    Args:
        history: A row for each period, and a column for each asset. Rows with dates, in a pandas
            index or in a first column, are sorted by them. Otherwise the oldest comes first.
        kind: What `history` holds.
        estimator: "sample", "ledoit-wolf" or "exponential".
        half_life: The periods over which the exponential weight halves.
        periods_per_year: Multiplies the means and the covariance.
        missing: What to do about NaN: "refuse", "drop" such periods, estimate "pairwise", or keep
            the "common" dates, on which every asset has a price.
    """
    check_choice(kind, ("prices", "returns"), "kind")
    values, periods, columns = as_history(history, kind == "prices" or estimator == "exponential")
    assets = Labels.of(columns, values.shape[1], "history", frame_library(history))
    handle = Handle.new(assets)
    handle.set_options({"estimator": estimator, "half_life": half_life, "missing": missing})
    handle.set_options({"periods_per_year": periods_per_year})
    dates = Labels(periods or range(len(values)))
    with Reworded(lambda message: relabel(message, "period", dates.label)):
        handle.call(f"problem_estimate_from_{kind}", values, *values.shape)
    if lost_moves := int(handle.number("problem_estimate_value", "lost_moves")):
        warn(
            f"the estimate leaves out the move across each gap in the prices ({lost_moves} in all), "
            'which can bias it; to keep them, give missing="common"'
        )
    found = Estimate()
    found.assets, found._library = assets.names, assets.library
    found._mean, found._covariance = handle.returns(), handle.covariance()
    found.periods = int(handle.number("problem_estimate_value", "periods"))
    found.shrinkage = handle.number("problem_estimate_value", "shrinkage")
    found.repair = handle.number("problem_estimate_value", "repair")
    return found


def repair_covariance(covariance: Any) -> tuple[Any, float]:
    """Makes a symmetric matrix positive semidefinite, and keeps its variances.

    Returns:
        The matrix, as a DataFrame if it came from pandas and otherwise as an array; and the
        relative size of the change in the Frobenius norm, which is 0 if none was needed.
    """
    given = as_square(covariance, "covariance")
    assets = Labels.of(given.columns, len(given.values), "covariance", frame_library(covariance))
    handle, matrix = Handle.new(assets), assets.square(given, "covariance")
    change = handle.number("problem_set_repaired_covariance", matrix, matrix.size)
    return assets.labelled(handle.covariance()), change
