"""Every kind of input gives the same bits, and bad input says where it is bad."""

import re
import tracemalloc
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pytest
import tabufolio as tbf
from markets import NAMES, factor_parts


def test_the_kind_of_input_changes_no_bit(mean: Any, covariance: Any) -> None:
    matrix, backwards = covariance.to_numpy(), NAMES[::-1]
    wide = pl.DataFrame(covariance.to_dict("list"))
    markets = [
        (list(mean), matrix.tolist()),
        (mean.to_numpy()[:, None], np.asfortranarray(matrix)),
        (np.repeat(mean.to_numpy(), 2)[::2], np.repeat(matrix, 2, axis=1)[:, ::2]),
        (mean, np.frombuffer(b"0" + matrix.tobytes(), offset=1).reshape(8, 8)),
        (mean, pd.DataFrame(matrix)[list(range(8))].set_axis(NAMES, axis=1)),
        (mean.to_dict(), covariance.loc[backwards, NAMES[3:] + NAMES[:3]]),
        (mean.astype("Float64"), covariance.astype("Float64").reset_index()),
        (mean.to_frame(), covariance),
        (pl.Series(mean.to_numpy()), wide),
        (pl.DataFrame(mean.to_dict()), wide.insert_column(0, pl.Series("name", NAMES))[::-1]),
        (pl.DataFrame({"asset": NAMES, "mean": mean.to_numpy()}), covariance.loc[backwards]),
    ]
    expected = tbf.Problem(mean, covariance, max_held=3).solve(0.8).weights
    for market in markets:
        assert np.array_equal(tbf.Problem(*market, max_held=3).solve(0.8).weights, expected)


def test_labels_come_back(mean: Any, covariance: Any) -> None:
    result = tbf.Problem(mean[::-1], covariance).solve(0.8)
    assert list(result.weights.index) == list(result.assets) == NAMES[::-1]
    result.weights.index.name = "changed"
    assert result.weights.index.name is mean.index.name is None
    in_order = tbf.Problem(mean, covariance).solve([0.8])
    assert list(in_order.weights.columns) == NAMES
    assert result.weights[NAMES].to_numpy() == pytest.approx(in_order.weights.loc[0], abs=1e-9)
    from_polars = tbf.Problem(pl.DataFrame(mean.to_dict()), covariance.to_numpy()).solve(0.8)
    assert dict(from_polars.to_frame().iter_rows()) == in_order[0].to_dict()
    plain = tbf.Problem(mean.to_numpy(), covariance.to_numpy()).solve(0.8)
    assert isinstance(plain.weights, np.ndarray)
    assert list(plain.assets) == list(range(8))


def test_integers_are_labels_where_the_assets_have_such(mean: Any, covariance: Any) -> None:
    codes = list(range(7, -1, -1))
    problem = tbf.Problem(mean.set_axis(codes), covariance.to_numpy(), excluded=[0])
    assert problem.solve(0).to_dict() == {1: 1.0}


@pytest.mark.parametrize(
    "chosen",
    [
        "H",
        ["H"],
        {"H"},
        7,
        np.array(7),
        np.array([7]),
        np.array(["H"]),
        pd.Index(["H"]),
        pd.Series(["H"]),
        pl.Series(["H"]),
        np.arange(8) == 7,
        pd.Series({"H": True, "G": False}),
        {"H": True},
    ],
)
def test_assets_are_chosen_by_label_position_or_mask(problem: tbf.Problem, chosen: Any) -> None:
    assert problem.replace(excluded=chosen).solve(0).to_dict() == {"G": 1.0}


def test_a_limit_with_labels_may_leave_assets_out(problem: tbf.Problem) -> None:
    capped = problem.replace(max_weight={"H": 0.25, "G": 0}, min_weight=0.1, excluded=[])
    assert capped.solve(0).to_dict() == pytest.approx({"F": 0.75, "H": 0.25})


def test_a_factor_model_is_matched_by_asset_and_by_factor(mean: Any) -> None:
    loadings, factors, specific = factor_parts()
    model = tbf.FactorModel(loadings[::-1], factors.iloc[::-1, ::-1], specific.sort_values())
    expected = loadings @ factors @ loadings.T + np.diag(specific)
    pd.testing.assert_frame_equal(tbf.Problem(mean, model).covariance, expected, rtol=1e-12)


def test_later_changes_to_the_input_do_not_reach_a_problem(mean: Any, covariance: Any) -> None:
    arrays = mean.to_numpy(copy=True), covariance.to_numpy(copy=True), np.full(8, 0.2)
    problem = tbf.Problem(arrays[0], arrays[1], max_weight=arrays[2])
    before = problem.solve(0.5)
    for array in (*arrays, before.weights):
        array[:] = 0
    assert before.weights.sum() == pytest.approx(1)
    assert np.array_equal(
        problem.replace(check_definiteness=True).solve(0.5).weights, before.weights
    )


@pytest.mark.parametrize("kind", ["rows", "columns", "pandas", "polars"])
def test_a_contiguous_covariance_is_not_copied(kind: str) -> None:
    matrix, names = np.eye(1000) + 0.1, [f"S{asset}" for asset in range(1000)]
    given = {
        "rows": matrix,
        "columns": np.asfortranarray(matrix),
        "pandas": pd.DataFrame(matrix, names, names),
        "polars": pl.from_numpy(np.asfortranarray(matrix), names),
    }[kind]
    tracemalloc.start()
    tbf.Problem(np.zeros(1000), given, check_definiteness=False).replace(max_held=5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < matrix.nbytes / 10


def with_nan(frame: pd.DataFrame, row: int, column: int) -> pd.DataFrame:
    changed = frame.copy()
    changed.iloc[row, column] = np.nan
    return changed


EYE = pd.DataFrame(np.eye(8), NAMES, NAMES)
BAD_ARGUMENTS: list[tuple[dict[str, Any], str]] = [
    ({"mean": pd.Series(0.1, list("ABCDEFGG"))}, 'mean names "G" more than once'),
    ({"mean": pd.Series(0.1, list("ABCDEFGZ"))}, 'mean names an unknown asset: "Z"'),
    ({"mean": pd.Series(0.1, list("ABCDEFG"))}, 'mean has no value for "H"'),
    ({"mean": pd.Series(0.1, [*"ABCDEFG", None])}, "label 7 of mean is"),
    ({"mean": [0.1] * 7}, "mean is for 7 assets, not 8"),
    ({"mean": [0.1, None] + [0.1] * 6}, 'mean is NaN for asset "B"'),
    ({"mean": np.ma.masked_equal(np.arange(8.0), 2)}, 'mean is NaN for asset "C"'),
    ({"mean": pl.Series([0.1] * 7 + [None])}, 'mean is NaN for asset "H"'),
    ({"mean": pd.Series([pd.NA] + [1] * 7, NAMES, "Int64")}, 'mean is NaN for asset "A"'),
    ({"mean": dict.fromkeys(NAMES, "0.1")}, """mean must hold numbers, but has '0.1' at ["A"]"""),
    ({"mean": np.ones(8, complex)}, "mean must hold numbers"),
    ({"mean": np.ones((2, 2, 2))}, "mean must have 1 dimension, not 3"),
    ({"mean": None}, "mean is missing"),
    ({"covariance": None}, "covariance is missing"),
    ({"covariance": np.ones((8, 7))}, "covariance must be square, not 8 x 7"),
    ({"covariance": np.eye(7)}, "covariance is for 7 assets, not 8"),
    ({"covariance": [[1, 0], [0]]}, "the rows of covariance differ in length"),
    ({"covariance": with_nan(EYE, 2, 5)}, '"C"'),
    ({"covariance": with_nan(EYE, 2, 5)}, '"F"'),
    ({"covariance": EYE.rename(columns={"B": "A"})}, 'covariance names "A" more than once'),
    ({"covariance": EYE.rename(index={"B": "Z"})}, 'covariance names an unknown asset: "Z"'),
    ({"covariance": 1.5 * np.eye(8) - 0.5}, "semidefinite"),
    ({"max_held": 2.5}, "max_held is 2.5; it must be a whole number"),
    ({"max_held": -1}, "max_held is -1"),
    ({"max_held": True}, "max_held must be a number, not bool"),
    ({"max_weight": "0.1"}, "max_weight must be a number, not str"),
    ({"gross_limit": np.nan}, "gross_limit is NaN"),
    ({"required": ["Y", "Z"]}, 'required names unknown assets: "Y", "Z"'),
    ({"required": [8]}, "required has position 8; positions run from 0 to 7"),
    ({"required": EYE}, "required is a data frame"),
    ({"max_weight": [10**400] * 8}, "max_weight is too large"),
    ({"scenarios": np.broadcast_to(0.0, (10**11, 8))}, "250,000,000 returns in all"),
    ({"required": [-1]}, "required has position -1"),
    ({"required": {"A": 0.1}}, "required is a mapping"),
    ({"excluded": ["A", "A"]}, 'excluded names "A" more than once'),
    ({"constraints": {"tech": tbf.Group(["Z"])}}, 'in constraint "tech": assets names an unknown'),
    ({"constraints": [tbf.Group("A"), tbf.Linear({"A": 1}, 2, 1)]}, 'in constraint "1": '),
    ({"constraints": [("A", 0.1)]}, "expected a tabufolio.Group or Linear, not tuple"),
    ({"constraints": {"a\0b": tbf.Group("A")}}, "NUL"),
    ({"long": 1}, "long must be a tabufolio.Side, not int"),
    ({"risk_limits": {"te": tbf.RiskLimit(0.1, True)}}, 'in risk limit "te": benchmark is True'),
    ({"budget": 1, "min_budget": 0.5}, "not both"),
    ({"min_short": 0.1}, "max_short is 0"),
    ({"concentration_limit": 0.4}, "together"),
    ({"account": tbf.Account(np.ones(8), cash=1, value=1)}, "cash or value"),
    ({"account": tbf.Account(np.ones(8), cash=1), "holdings": {"A": 1}}, "leave out holdings"),
    ({"probabilities": [1]}, "there are no scenarios"),
    ({"scenarios": with_nan(EYE, 3, 1)}, "scenario 3"),
    ({"scenarios": with_nan(EYE, 3, 1)}, '"B"'),
    ({"scenarios": np.empty((0, 8))}, "scenario"),
    ({"scenarios": np.eye(7)}, "scenarios is for 7 assets, not 8"),
    ({"scenarios": np.eye(8), "probabilities": [1]}, "probabilities is for 1 scenario, not 8"),
]


@pytest.mark.parametrize(("arguments", "message"), BAD_ARGUMENTS)
def test_bad_arguments_are_named(problem: tbf.Problem, arguments: Any, message: str) -> None:
    with pytest.raises(tbf.InvalidArgumentError, match=re.escape(message)):
        problem.replace(**arguments)


@pytest.mark.parametrize(
    ("market", "message"),
    [
        ((), "needs a mean and a covariance"),
        (([], np.empty((0, 0))), "1 to 1,000,000 assets, not 0"),
        (({"a\0": 1}, [[1]]), "NUL"),
        (({"a": 1, "": 1}, np.eye(2)), "asset 1: the name is empty"),
    ],
)
def test_bad_markets_are_named(market: Any, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        tbf.Problem(*market)


def test_faults_in_a_factor_model_are_named(mean: Any) -> None:
    loadings, factors, specific = factor_parts()
    with pytest.raises(ValueError, match='asset "C" on factor "value"'):
        tbf.Problem(mean, tbf.FactorModel(with_nan(loadings, 2, 1), factors, specific))
    with pytest.raises(ValueError, match="factor_covariance is for 3 factors, not 2"):
        tbf.FactorModel(loadings, np.eye(3), specific)
    with pytest.raises(ValueError, match="specific_variance is for 7 assets, not 8"):
        tbf.FactorModel(loadings, factors, np.ones(7))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_held": 3}, "max_held belongs to the problem"),
        ({"colour": 1}, "colour"),
        ({"seed": 2**64}, "past 64 bits"),
        ({"method": ["exact"]}, "option method must be a number, a string or a bool"),
        ({"progress": "bar"}, "progress must be"),
        ({"start": {"Z": 1}}, "start names an unknown asset"),
        ({"risk": "cvar"}, "scenarios"),
    ],
)
def test_bad_options_are_named(problem: tbf.Problem, options: Any, message: str) -> None:
    with pytest.raises(tbf.InvalidArgumentError, match=message):
        problem.min_risk(**options)


def test_an_unknown_argument_is_a_type_error(problem: tbf.Problem) -> None:
    with pytest.raises(TypeError, match="max_hold"):
        problem.replace(max_hold=3)
