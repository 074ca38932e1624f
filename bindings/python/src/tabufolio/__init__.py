"""Portfolio optimisation with limits on holdings, trading rules and scenario risk.

Make a `Problem` from a market and a mandate, and call one of its goals:

    problem = tabufolio.Problem(mean, covariance, max_held=10, min_weight=0.01)
    problem.min_risk().weights

`tabufolio.skfolio` has an estimator for skfolio's and scikit-learn's model selection.
"""

from ._constraints import Account, Group, Linear, RiskLimit, Side
from ._errors import (
    InfeasibleError,
    InvalidArgumentError,
    NoSolutionError,
    NoSolutionWarning,
    TabufolioError,
    TabufolioWarning,
)
from ._estimate import Estimate, estimate, repair_covariance
from ._frontier_error import frontier_error
from ._market import FactorModel
from ._problem import Problem
from ._progress import Progress
from ._result import Frontier, Result
from ._tables import Explanation, Orders, Table

__version__ = "0.1.0"

__all__ = [
    "Account",
    "Estimate",
    "Explanation",
    "FactorModel",
    "Frontier",
    "Group",
    "InfeasibleError",
    "InvalidArgumentError",
    "Linear",
    "NoSolutionError",
    "NoSolutionWarning",
    "Orders",
    "Problem",
    "Progress",
    "Result",
    "RiskLimit",
    "Side",
    "Table",
    "TabufolioError",
    "TabufolioWarning",
    "estimate",
    "frontier_error",
    "repair_covariance",
]

# Pickles and tracebacks then name no private module, so those are free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
