"""TBF.EXPLAIN, against NumPy and finite differences."""

import numpy as np
import pytest
from sheet import NA, Cells, by_heading, column, transposed

from market import COVARIANCE, MEAN, NAMES, N, labelled, table, variance

MARKET = ([NAMES, MEAN], COVARIANCE)
X = np.array([0.6, 0, -0.3, 0.45, 0, 0.25])
HELD = np.flatnonzero(X)
INDEX = np.array([0.5, 0.2, 0.3, 0, 0, 0])


def constraints(excel, weights, *given, **named):
    """Each row but for its name, by that name."""
    heading, *rows = excel.call("TBF.EXPLAIN", weights, *given, **named, output="constraints")
    assert heading == ["constraint", "kind", "value", "lower", "upper", "slack", "shadow_price"]
    return {name: rest for name, *rest in rows}


@pytest.mark.parametrize("index", [np.zeros(N), INDEX], ids=["total", "tracking"])
def test_risk_by_asset(excel, index):
    assets = table(benchmark=index) if index.any() else Cells(None)
    found = by_heading(excel.call("TBF.EXPLAIN", X, *MARKET, assets=assets))
    active = X - index
    shown, volatility = np.flatnonzero(active), variance(active) ** 0.5
    marginal = COVARIANCE @ active / volatility
    assert found.pop("asset") == [NAMES[i] for i in shown]
    expected = {
        "weight": X,
        "active_weight": active,
        "marginal_risk": marginal,
        "risk": active * marginal,
        "risk_share": active * marginal / volatility,
    }
    assert list(found.items()) == [(k, pytest.approx(v[shown])) for k, v in expected.items()]
    assert [sum(found["risk"]), sum(found["risk_share"])] == pytest.approx([volatility, 1])


@pytest.mark.parametrize("names", [["Size", "Value"], None])
def test_risk_by_factor(excel, names):
    draw = np.random.default_rng(0)
    loadings, specific = draw.normal(0.5, 0.5, (N, 2)), draw.uniform(0.001, 0.003, N)
    factors = np.array([[0.002, 0.0003], [0.0003, 0.0005]])
    model = {"loadings": loadings, "specific_variance": specific}
    if names:
        model["loadings"] = labelled(loadings[:, ::-1], names[::-1])
    covariance = [names, *factors] if names else factors
    found = by_heading(excel.call("TBF.EXPLAIN", X, MEAN, covariance, output="factors", **model))
    exposure = X @ loadings
    parts = np.array([*(exposure * (factors @ exposure)), X**2 @ specific])
    assert found["factor"] == [*(names or "12"), "specific"]
    assert found["exposure"] == [*map(pytest.approx, exposure), NA]
    assert found["risk"] == pytest.approx(parts / parts.sum() ** 0.5)
    assert found["risk_share"] == pytest.approx(parts / parts.sum())


def test_weights_in_each_form(excel):
    plain = excel.call("TBF.EXPLAIN", X, *MARKET)
    some = [[NAMES[i], X[i]] for i in HELD[::-1]]
    for weights in (column(X), [NAMES, X], some, transposed(some), [["Asset", "Weight"], *some]):
        assert excel.call("TBF.EXPLAIN", Cells(weights), *MARKET) == plain
    assert by_heading(excel.call("TBF.EXPLAIN", ["Birch", 1], *MARKET))["asset"] == ["Birch"]


@pytest.mark.parametrize("returns", [MARKET[0], MEAN], ids=["named", "unnamed"])
@pytest.mark.parametrize("output", ["table", "full", "weights"])
def test_the_answer_of_a_solve_serves_as_weights(excel, returns, output):
    given = (returns, COVARIANCE, "lambda", 0.9, 3, 0.1)
    found = excel.call("TBF.EXPLAIN", excel.call("TBF.PORTFOLIO", *given, output=output), *given)
    volatility = excel.call("TBF.PORTFOLIO", *given, output="volatility")
    assert len(found) == 4 and sum(by_heading(found)["risk"]) == pytest.approx(volatility)


def test_the_empty_portfolio_has_no_risk_to_share(excel):
    assert [row[0] for row in excel.call("TBF.EXPLAIN", np.zeros(N), *MARKET)] == ["asset"]


def test_values_and_slacks_of_a_portfolio_that_breaks_limits(excel):
    found = constraints(
        *(excel, X, *MARKET, "lambda", 0.5, [2, 5], 0.1, 0.7, table(sector=list("aaabbb"))),
        limits=[["column", "group", "min", "max_volatility"], ["sector", "b", 0.6], [*[""] * 3, 1]],
        options=["max_short", 0.2, "gross_limit", 1.5],
    )
    volatility = variance(X) ** 0.5
    expected = {
        "the total weight": ["budget", 1, 1, 1, 0],
        "the number of holdings": ["cardinality", 4, 2, 5, 1],
        "the gross exposure": ["gross", 1.6, "", 1.5, -0.1],
        'the weight of group "sector b"': ["group_weight", 0.7, 0.6, "", 0.1],
    }
    for name, row in expected.items():
        assert found[name][:-1] == pytest.approx(row), name
    by_kind = {kind: rest[:-1] for kind, *rest in found.values()}
    assert by_kind["short_bounds"] == pytest.approx([0.3, 0, 0.2, -0.1])
    assert by_kind["risk_limit"] == pytest.approx([volatility, "", 1, 1 - volatility])
    assert found["the number of holdings"][-1] == NA


@pytest.mark.parametrize("goal", [("lambda", 0.4), ("target_risk", 0.06), ("max_sharpe", 0.008)])
def test_a_shadow_price_is_the_slope_of_the_objective(excel, goal):
    def named(gross):
        return {"options": ["max_short", 0.5, "gross_limit", gross, "method", "exact"]}

    gross, step = 1.1, 1e-4
    below, at, above = (
        excel.portfolio(*MARKET, *goal, **named(gross + h)) for h in (-step, 0, step)
    )
    slope = (above.figures["objective"] - below.figures["objective"]) / (2 * step)
    *_, slack, price = constraints(excel, at.weights, *MARKET, *goal, **named(gross))[
        "the gross exposure"
    ]
    assert slope < 0 and slack == pytest.approx(0, abs=1e-8)
    assert price == pytest.approx(slope, rel=1e-3)


@pytest.mark.parametrize(
    ("weights", "named", "cause"),
    [
        (X[1:], {}, "weights: it needs an entry for each of 6 assets"),
        ([["Oak", 0.5], ["Alder", 0.5]], {}, "no asset has that name"),
        (Cells([["Alder", 1], ["Birch", None], ["Cedar", 0]]), {}, "Data!C3 is empty"),
        ([NA, "not found"], {}, "not found"),
        (X, {"output": "factors"}, "loadings: risk by factor needs this argument"),
        (X, {"output": "table"}, "it must be assets, factors or constraints"),
        (X, {"output": "constraints", "goal": "lambda"}, "the goal lambda needs this argument"),
    ],
)
def test_what_is_refused(excel, weights, named, cause):
    assert cause in excel.failure("TBF.EXPLAIN", weights, *MARKET, **named)
