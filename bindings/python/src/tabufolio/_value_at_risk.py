"""The value at risk of any weights. The library gives it only for the portfolios that it finds."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._input import Floats
from ._market import Market

DEFAULT_CONFIDENCE = 0.95
# Probabilities that pass the tail's by only this share of it still fit in it, as in the library.
TAIL_ROUNDING = 1e-9


def confidence_of(options: Mapping[str, Any]) -> float:
    """From options that the library has accepted."""
    return float(options.get("confidence", DEFAULT_CONFIDENCE))


def value_at_risk(market: Market, active_weights: Floats, confidence: float) -> float:
    """The least loss that is passed with a probability of at most 1 - `confidence`."""
    if market.scenarios is None:
        return math.nan
    losses = -(market.scenarios.unchanged() @ active_weights)
    worst_first = np.argsort(-losses)
    chances = np.ones(len(losses)) if market.probabilities is None else market.probabilities
    mass = np.cumsum(chances[worst_first])
    tail = (1 - confidence) * (1 + TAIL_ROUNDING) * mass[-1]
    in_tail = int(np.count_nonzero(mass <= tail))
    return float(losses[worst_first[min(in_tail, len(losses) - 1)]])
