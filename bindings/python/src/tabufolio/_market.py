"""Market data: the means, a covariance or a factor model, and scenarios."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ._errors import InvalidArgumentError, Reworded, counted, relabel
from ._estimate import Estimate
from ._handle import Handle
from ._input import (
    Floats,
    Matrix,
    Names,
    Vector,
    as_matrix,
    as_square,
    as_vector,
    frame_library,
)
from ._labels import Labels
from ._saved import Saved

PARTS = ("mean", "covariance", "scenarios", "probabilities")
MAX_RETURNS = 250_000_000


class FactorModel(Saved):
    """The covariance B F B' + D, which is never formed. Give it to a `Problem` as `covariance`.

    Args:
        loadings: B, with a row for each asset and a column for each factor.
        factor_covariance: F.
        specific_variance: The diagonal of D. Without labels, it is in the order of the loadings.
    """

    def __init__(self, loadings: Any, factor_covariance: Any, specific_variance: Any) -> None:
        values, rows, columns = as_matrix(loadings, "loadings")
        square = as_square(factor_covariance, "factor_covariance")
        specific = as_vector(specific_variance, "specific_variance")
        if columns is None and len(square.values) == values.shape[1]:
            columns = square.rows
        if rows is None and len(specific.values) == len(values):
            rows = specific.labels
        library = frame_library(loadings) or frame_library(specific_variance)
        assets = Labels.of(rows, len(values), "loadings", library)
        factors = Labels.of(columns, values.shape[1], "loadings", None, "factor")
        self._loadings = np.array(values, order="C")
        self._factor_covariance = factors.square(square, "factor_covariance").copy()
        self._specific_variance = assets.align(specific, "specific_variance")
        self._assets, self._factors, self._library = rows, factors.names, library

    def __repr__(self) -> str:
        assets, factors = self._loadings.shape
        return f"<FactorModel of {counted(assets, 'asset')} and {counted(factors, 'factor')}>"

    def _send(self, handle: Handle, assets: Labels) -> None:
        loadings, specific = self._loadings, self._specific_variance
        order = assets.order(self._assets, len(loadings), "loadings")
        if order is not None:
            loadings, specific = loadings[order], specific[order]
        arrays = (loadings, self._factor_covariance, specific)
        with Reworded(lambda message: relabel(message, "factor", Labels(self._factors).label)):
            handle.call("problem_set_factor_model", len(self._factors), *arrays)


def read_parts(given: Mapping[str, Any]) -> dict[str, Any]:
    """The market data among the arguments, as vectors and matrices with their own labels."""
    readers = {"covariance": as_square, "scenarios": as_matrix}
    parts = {name: given[name] for name in PARTS if name in given}
    if isinstance(parts.get("mean"), Estimate) and parts.get("covariance") is None:
        parts["covariance"] = parts["mean"]
    for name, data in parts.items():
        if isinstance(data, Estimate) and name in ("mean", "covariance"):
            parts[name] = data._vector() if name == "mean" else data._matrix()
        elif data is not None and not (name == "covariance" and isinstance(data, FactorModel)):
            parts[name] = readers.get(name, as_vector)(data, name)
    return parts


def assets_of(parts: Mapping[str, Any], given: Mapping[str, Any]) -> Labels:
    """The labels of the first of the mean, the covariance and the scenarios that has any."""
    found: list[tuple[Names | None, int, str, str | None]] = []
    for name in ("mean", "covariance", "scenarios"):
        part, source = parts.get(name), given.get(name)
        library = (
            source._library if isinstance(source, Estimate | FactorModel) else frame_library(source)
        )
        if isinstance(part, Vector):
            found.append((part.labels, len(part.values), name, library))
        elif isinstance(part, Matrix):
            found.append((part.columns, part.values.shape[1], name, library))
        elif part is not None:
            found.append((part._assets, len(part._loadings), name, library))
    if not found:
        raise InvalidArgumentError("a problem needs a mean and a covariance, or else scenarios")
    labels, count, name, library = next((one for one in found if one[0] is not None), found[0])
    assets = Labels.of(labels, count, name, library)
    assets.reuse_index(given.get(name))
    return assets


@dataclass(frozen=True)
class Scenarios:
    """Returns in the order of the assets.

    The library cannot give its own copy back, and a third might not fit. So `returns` may be the
    caller's array, and a checksum tells whether it is still what the library was given.
    """

    returns: Floats
    rows: Names | None
    checksum: int

    @classmethod
    def aligned(cls, matrix: Matrix, assets: Labels) -> "Scenarios":
        # The library would refuse these too, but only after they had been copied.
        if matrix.values.size > MAX_RETURNS:
            raise InvalidArgumentError(
                f"scenarios may have {MAX_RETURNS:,} returns in all, not {matrix.values.size:,}"
            )
        order = assets.order(matrix.columns, matrix.values.shape[1], "scenarios")
        values = matrix.values if order is None else matrix.values.take(order, axis=1)
        returns = np.ascontiguousarray(values)
        return cls(returns, matrix.rows, zlib.crc32(returns.data))

    def unchanged(self) -> Floats:
        if zlib.crc32(self.returns.data) != self.checksum:
            raise InvalidArgumentError(
                "the array of scenarios was changed after the problem was made; "
                "give the problem a copy of it"
            )
        return self.returns

    def weighted(self, probabilities: Vector) -> Floats:
        """The probabilities in the order of the rows, which may repeat if both agree."""
        rows = Labels(self.rows or range(len(self.returns)), noun="scenario")
        if self.rows is None:
            probabilities = Vector(probabilities.values, None)
        return rows.align(probabilities, "probabilities")


@dataclass(frozen=True)
class Market:
    """What a problem keeps of its market. A dense covariance lives in the library alone."""

    mean: Floats | None = None
    is_dense: bool = False
    factor_model: FactorModel | None = None
    scenarios: Scenarios | None = None
    probabilities: Floats | None = None

    def parts(self, handle: Handle) -> dict[str, Any]:
        """What `send` needs to give this market to a new handle."""
        dense = Matrix(handle.covariance(), None, None) if self.is_dense else None
        scenarios = self.scenarios
        return {
            "mean": None if self.mean is None else Vector(self.mean, None),
            "covariance": dense or self.factor_model,
            "scenarios": scenarios and Matrix(scenarios.unchanged(), scenarios.rows, None),
            "probabilities": None
            if self.probabilities is None
            else Vector(self.probabilities, None),
        }

    def check_new_scenarios(self, parts: Mapping[str, Any]) -> None:
        """To keep the old probabilities, or to drop them, would be a guess that nobody sees."""
        is_unstated = parts.get("scenarios") is not None and "probabilities" not in parts
        if is_unstated and self.probabilities is not None:
            raise InvalidArgumentError(
                "the problem's probabilities are those of its old scenarios; give probabilities "
                "with the new ones, or probabilities=None to make them equally likely"
            )

    def send(self, handle: Handle, parts: Mapping[str, Any], assets: Labels) -> "Market":
        """Sends the parts that changed, and returns the market that the handle then has."""
        market = self
        if (vector := parts.get("mean")) is not None:
            market = replace(market, mean=assets.align(vector, "mean"))
            handle.call("problem_set_returns", market.mean, len(assets))
        risk = parts.get("covariance")
        if isinstance(risk, FactorModel):
            risk._send(handle, assets)
            market = replace(market, is_dense=False, factor_model=risk)
        elif risk is not None:
            matrix = assets.square(risk, "covariance")
            handle.call("problem_set_covariance", matrix, matrix.size)
            market = replace(market, is_dense=True, factor_model=None)
        if "scenarios" in parts or "probabilities" in parts:
            market = market.send_scenarios(handle, parts, assets)
        has_moments = market.mean is not None and (market.is_dense or market.factor_model)
        if not has_moments and not market.scenarios:
            absent = "mean" if market.mean is None else "covariance"
            raise InvalidArgumentError(f"{absent} is missing; give it, or give scenarios")
        return market

    def send_scenarios(self, handle: Handle, parts: Mapping[str, Any], assets: Labels) -> "Market":
        scenarios, probabilities = self.scenarios, self.probabilities
        if "scenarios" in parts:
            # The old probabilities were those of the old scenarios.
            given, probabilities = parts["scenarios"], None
            scenarios = given and Scenarios.aligned(given, assets)
        elif scenarios:
            scenarios.unchanged()
        if "probabilities" in parts:
            given = parts["probabilities"]
            if given and not scenarios:
                raise InvalidArgumentError("probabilities are given, but there are no scenarios")
            probabilities = scenarios.weighted(given) if scenarios and given else None
        if scenarios:
            returns = scenarios.returns
            handle.call("problem_set_scenarios", returns, *returns.shape, probabilities)
        elif self.scenarios:
            handle.call("problem_clear", "scenarios")
        return replace(self, scenarios=scenarios, probabilities=probabilities)
