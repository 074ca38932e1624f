"""Goals, constraints, options and reports, against brute force over two holdings."""

import numpy as np
import pytest
from sheet import NA, NUM, Cells, by_heading, column, transposed

from market import COVARIANCE, MEAN, NAMES, RETURNS, N, labelled, pairs, table, variance

MARKET = ([NAMES, MEAN], COVARIANCE)
TWO = {"held": 2, "min_weight": 0.1, "max_weight": 0.8}
GRID = pairs(0.1, 0.8)
RETURN, VARIANCE = GRID @ MEAN, variance(GRID)
LAMBDA = 0.9 * VARIANCE - 0.1 * RETURN
TARGET, RISK = np.quantile(RETURN, 0.9), np.quantile(VARIANCE, 0.1) ** 0.5
BEST = np.flatnonzero(GRID[LAMBDA.argmin()])
OTHER = next(i for i in range(N) if i not in BEST)


def best(objective, allowed=True):
    return pytest.approx(GRID[np.where(allowed, objective, np.inf).argmin()], abs=1e-4)


def at_lambda(excel, **named):
    return excel.portfolio(*MARKET, "lambda", 0.9, **TWO | named)


@pytest.mark.parametrize("method", ["hybrid", "exact"])
@pytest.mark.parametrize(
    ("goal", "objective", "allowed"),
    [
        (("lambda", 0.9), LAMBDA, True),
        (("target_return", TARGET), VARIANCE, RETURN >= TARGET),
        (("target_risk", RISK), -RETURN, VARIANCE <= RISK**2),
        (("Max_Sharpe", 0.008), (0.008 - RETURN) / VARIANCE**0.5, True),
        ((), -RETURN / VARIANCE**0.5, True),
    ],
    ids=["lambda", "target_return", "target_risk", "max_sharpe", "default"],
)
def test_each_goal(excel, goal, objective, allowed, method):
    found = excel.portfolio(*MARKET, *goal, **TWO, options=["method", method])
    figures, x = found.figures, found.weights
    assert x == best(objective, allowed)
    assert [figures["return"], figures["variance"]] == pytest.approx([x @ MEAN, variance(x)])
    assert (figures["held"], figures["stop"], figures["message"]) == (2, "completed", "")
    if method == "exact":
        assert figures["outcome"] == "optimal" and figures["gap"] <= 1e-6
        assert figures["bound"] == pytest.approx(figures["objective"], rel=1e-5)


def test_the_published_method(excel):
    found = at_lambda(excel, options=["method", "token-ring"])
    assert found.figures["objective"] == pytest.approx(LAMBDA.min(), rel=0.1)
    assert found.weights.tolist() != at_lambda(excel).weights.tolist()


def test_a_range_of_counts_and_bounds_for_each_asset(excel):
    caps = np.where(np.arange(N) == BEST[0], 0.25, 0.8)
    found = at_lambda(excel, held=[1, 2], max_weight=Cells([NAMES[::-1], caps[::-1]]))
    assert found.weights == best(LAMBDA, (caps + 1e-12 >= GRID).all(1))
    floors = np.where(np.arange(N) == BEST[0], 0.75, 0.1)
    found = at_lambda(excel, min_weight=column(floors))
    assert found.weights == best(LAMBDA, ((GRID == 0) | (floors - 1e-12 <= GRID)).all(1))


def test_required_and_excluded(excel):
    found = at_lambda(excel, assets=[["Ticker", "Required"], [NAMES[OTHER], True]])
    assert found.weights == best(LAMBDA, GRID[:, OTHER] > 0)
    found = at_lambda(excel, assets=[["excluded"], *column(np.arange(N) == BEST[0])])
    assert found.weights == best(LAMBDA, GRID[:, BEST[0]] == 0)


def test_groups_and_linear_limits(excel):
    sectors = ["Tech" if i in BEST else None if i == OTHER else "Oil" for i in range(N)]
    beta = np.where(np.isin(range(N), BEST), 1.5, 0.5)
    heading = ["column", "group", "min", "max", "min_held", "max_held"]
    tech, oil = (GRID[:, [s == name for s in sectors]] for name in ("Tech", "Oil"))
    for row, allowed in [
        (["sector", "tech", None, 0.3], tech.sum(1) <= 0.3 + 1e-12),
        (["sector", "Oil", 0.7], oil.sum(1) >= 0.7 - 1e-12),
        (["sector", "Tech", None, None, None, 1], (tech > 0).sum(1) <= 1),
        (["sector", "Oil", None, None, 2], (oil > 0).sum(1) >= 2),
        (["beta", None, 0.7, 0.8], abs(GRID @ beta - 0.75) <= 0.05 + 1e-12),
    ]:
        assets = table(sector=sectors) if row[0] == "sector" else table(beta=beta)
        found = at_lambda(excel, assets=assets, limits=Cells([heading, [None], row, [None]]))
        assert found.weights == best(LAMBDA, allowed), row


def test_a_benchmark(excel):
    index = np.arange(1, N + 1) / sum(range(N + 1))
    found = at_lambda(excel, assets=table(benchmark=index))
    assert found.weights == best(0.9 * variance(GRID - index) - 0.1 * RETURN)


@pytest.mark.parametrize("hurdle", [(), (0.001,)])
def test_the_information_ratio(excel, hurdle):
    index = np.full(N, 1 / N)
    given = (*MARKET, "max_information_ratio", *hurdle)
    named = TWO | {"assets": table(benchmark=index)}
    ratio = (RETURN - index @ MEAN - sum(hurdle)) / variance(GRID - index) ** 0.5
    found = excel.portfolio(*given, **named, output="full")
    assert found.weights == best(-ratio)
    assert found.figures["objective"] == pytest.approx(-ratio.max())
    assert found.figures["active_return"] == pytest.approx((found.weights - index) @ MEAN)
    assert excel.call("TBF.FRONTIER", *given, **named, output="weights") == [list(found.weights)]
    assert "benchmark" in excel.failure("TBF.PORTFOLIO", *given)
    assert "information ratio" in excel.portfolio(*MARKET, **named).figures["message"]


def test_a_rebalance(excel):
    now = np.zeros(N)
    now[[OTHER, BEST[0]]] = 0.7, 0.3
    trade = GRID - now
    buy, sell = np.linspace(0.001, 0.006, N), np.linspace(0.004, 0.002, N)
    cost = trade.clip(min=0) @ buy - trade.clip(max=0) @ sell
    found = at_lambda(excel, assets=table(holding=now, buy_cost=buy, sell_cost=sell, start=now))
    assert found.weights == best(LAMBDA + 0.1 * cost)
    held = [["asset", "holding"], [NAMES[OTHER], 0.7], [NAMES[BEST[0]], 0.3]]
    found = at_lambda(excel, assets=held, options=["turnover_limit", 0.1])
    assert found.weights == best(LAMBDA, abs(trade).sum(1) <= 0.1 + 1e-12)
    assert found.figures["turnover"] == pytest.approx(0.1)


def test_a_factor_model(excel):
    draw = np.random.default_rng(0)
    loadings, specific = draw.normal(0.5, 0.5, (N, 2)), draw.uniform(0.001, 0.003, N)
    factors = np.array([[0.002, 0.0003], [0.0003, 0.0005]])
    dense = loadings @ factors @ loadings.T + np.diag(specific)
    expected = best(0.9 * ((GRID @ dense) * GRID).sum(1) - 0.1 * RETURN)
    for covariance, exposure in [
        (factors, loadings),
        (
            [["Size", "Value"], *factors],
            labelled(loadings[::-1, ::-1], ["value", "size"], NAMES[::-1]),
        ),
    ]:
        given = {"loadings": exposure, "specific_variance": specific}
        assert (
            excel.portfolio(MARKET[0], covariance, "lambda", 0.9, **TWO, **given).weights
            == expected
        )
    cause = excel.failure("TBF.PORTFOLIO", MEAN, factors, loadings=loadings)
    assert cause == "specific_variance: this argument is needed"


def test_empty_tables_set_nothing(excel):
    blank = Cells([[None] * 3] * 3)
    assert at_lambda(excel, assets=blank, limits=blank, options=blank).weights == best(LAMBDA)
    found = at_lambda(excel, assets=[["asset", "holding"]], limits=[["column", "min"]])
    assert found.weights == best(LAMBDA)


@pytest.mark.parametrize(
    "options",
    [
        [["periods_per_year", 12], ["method", "exact"], ["tight_bound", True]],
        [["Option", "Value"], ["Method", "EXACT"], [None, None], ["Periods_Per_Year", 12], [None]],
        [["seed", "periods_per_year", "method"], [1, 12, "exact"]],
        [["periods_per_year", "method"], [12, "exact"]],
        ["seed", 1, "periods_per_year", 12],
    ],
)
def test_options_in_each_layout(excel, options):
    assert np.ravel(excel.call("TBF.MEAN", RETURNS, Cells(options))) == pytest.approx(12 * MEAN)


def test_a_limit_on_the_names_themselves(excel):
    assets = [["asset"], *column(NAMES[::-1])]
    limits = [["column", "group", "max"], ["asset", NAMES[BEST[0]], 0.2]]
    found = at_lambda(excel, assets=assets, limits=limits)
    assert found.weights == best(LAMBDA, GRID[:, BEST[0]] <= 0.2 + 1e-12)


def test_a_misspelt_first_heading_is_not_taken_for_names(excel):
    assets = [["requierd", "excluded"], [1, 0], *[[0, 0]] * (N - 1)]
    assert "so is row 3" in excel.failure("TBF.PORTFOLIO", MEAN, COVARIANCE, assets=assets)


SECTOR = table(sector=list("aabbcc"))
LIMIT = ["column", "group", "max"]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"options": Cells(["sead", 1])}, 'options: Data!B2 is the text "sead"'),
        ({"options": ["turnover", 1]}, "or turnover_limit"),
        ({"options": Cells(["seed", 1.5])}, "takes a whole number, not 1.5"),
        ({"options": Cells([["seed", None], ["gap", 0]])}, "Data!C2 is empty; seed needs a value"),
        ({"options": ["seed", 1, "Seed", 2]}, "so is row 1, column 1"),
        ({"options": ["seed", 1, "gap"]}, "each name needs a value"),
        ({"assets": table(holdings=MEAN)}, 'Data!C2 is the text "holdings"; no limit uses'),
        ({"assets": [["holdings", "required"], *[[1 / N, 0]] * N]}, '"holdings"; no limit uses'),
        ({"assets": table(required=["yes"] * N)}, "TRUE or FALSE is needed"),
        ({"assets": [["asset", "holding"], ["Oak", 1]]}, "no asset has that name"),
        ({"assets": column(MEAN)}, "heading"),
        ({"limits": [LIMIT, ["sector", "a", 0.5]]}, "the assets table has no such column"),
        ({"assets": SECTOR, "limits": [LIMIT, ["sector", "d", 0.5]]}, "no asset has that sector"),
        ({"assets": SECTOR, "limits": [LIMIT, ["sector", None, 0.5]]}, "a number is needed"),
        ({"assets": SECTOR, "limits": [LIMIT, ["sector", "a", "5%"]]}, "a number is needed"),
        ({"assets": SECTOR, "limits": [LIMIT, [None, "a", 0.5]]}, "names no column"),
        ({"assets": SECTOR, "limits": [["column", "most"], ["sector", 1]]}, "a heading must be"),
        ({"assets": SECTOR.rows[:-1], "limits": [LIMIT, ["sector", "a", 1]]}, '"Alder" is missing'),
        ({"goal": "target_risk"}, "level: the goal target_risk needs this argument"),
        ({"goal": "lambda", "level": 2}, "lambda"),
        ({"output": "weight"}, "it must be table, full, weights, level"),
    ],
)
def test_what_is_refused(excel, given, cause):
    assert cause in excel.failure("TBF.PORTFOLIO", *MARKET, **given)


def test_no_portfolio(excel):
    cause = excel.failure("TBF.PORTFOLIO", *MARKET, held=4, min_weight=0.3, error=NUM)
    assert cause.startswith("infeasible: ") and "1.2" in cause
    unreachable = (*MARKET, "target_return", 1)
    assert excel.failure("TBF.PORTFOLIO", *unreachable, error=NUM).startswith("infeasible: ")
    assert excel.call("TBF.PORTFOLIO", *unreachable, output="outcome") == "infeasible"


def test_a_warning_is_shown(excel):
    assert excel.portfolio(*MARKET, held=3).figures["message"].startswith("warning: ")


def test_parts_of_the_answer(excel):
    whole = excel.portfolio(*MARKET, **TWO, output="full")
    assert list(whole.figures.items())[:14] == list(excel.portfolio(*MARKET, **TWO).figures.items())
    assert excel.call("TBF.PORTFOLIO", *MARKET, **TWO, output="weights") == column(whole.weights)
    for name, value in whole.figures.items():
        assert excel.call("TBF.PORTFOLIO", *MARKET, **TWO, output=name) == value


def test_a_search_time_is_taken_and_the_walks_are_counted(excel):
    found = excel.portfolio(
        *MARKET, "lambda", 0.9, **TWO, options=["search_time", 20], output="full"
    )
    assert found.weights == best(LAMBDA)
    assert (found.figures["outcome"], found.figures["stop"]) == ("optimal", "completed")
    assert 1 <= found.figures["agreeing_walks"] <= found.figures["walks"]


def test_a_frontier(excel):
    found = by_heading(excel.call("TBF.FRONTIER", *MARKET, **TWO))
    figures = "level volatility return variance objective bound gap held turnover cost nodes"
    assert list(found) == [*figures.split(), "outcome", "stop", "message", *NAMES]
    assert found["level"] == [i / 50 for i in range(51)]
    weights = transposed([found[name] for name in NAMES])
    for level, x in zip(found["level"], weights, strict=True):
        assert x == best(level * VARIANCE - (1 - level) * RETURN)
    assert excel.call("TBF.FRONTIER", *MARKET, **TWO, output="weights") == weights
    assert excel.call("TBF.FRONTIER", *MARKET, **TWO, output="return") == column(found["return"])


def test_a_frontier_keeps_the_row_of_a_level_that_is_out_of_reach(excel):
    levels = Cells(column(["Target", 1, TARGET, None]))
    found = by_heading(excel.call("TBF.FRONTIER", *MARKET, "target_return", levels, **TWO))
    assert found["outcome"][0] == "infeasible" and found["message"][0] != ""
    assert [found[name][0] for name in ["level", "return", *NAMES]] == [1] + [NA] * (N + 1)
    assert [found[name][1] for name in NAMES] == best(VARIANCE, RETURN >= TARGET)


def test_the_unconstrained_frontier(excel):
    mean, risks = np.array([0.1, 0.2]), np.array([1.0, 3.0])
    found = by_heading(excel.call("TBF.UNCONSTRAINED", mean, np.diag(risks), 4))
    assert found["1"] == pytest.approx([0.75, 0.5, 0.25, 0])
    assert found["variance"] == pytest.approx([0.75, 1, 1.75, 3])
    tracking = excel.call(
        "TBF.UNCONSTRAINED", mean, np.diag(risks), 2, [0.4, 0.6], output="weights"
    )
    np.testing.assert_allclose(tracking, [[0.4, 0.6], [0, 1]], atol=1e-12)
    assert len(excel.call("TBF.UNCONSTRAINED", *MARKET)) == 52


def test_deviation(excel):
    # At a return of 2 the reference's variance is 5; at a variance of 7 its return is 2.5.
    line, point = [[1, 1], [3, 9]], [["variance", "return"], [7, 2]]
    measures = [excel.call("TBF.DEVIATION", point, line, name) for name in ("median", "mean")]
    assert measures == pytest.approx([20, 20])
    on_volatility = 100 * (7**0.5 - 2) / 7**0.5
    assert excel.call("TBF.DEVIATION", point, line, axis="volatility") == pytest.approx(
        on_volatility
    )
    free = excel.call("TBF.UNCONSTRAINED", *MARKET)
    assert excel.call("TBF.DEVIATION", free, free, "risk") == pytest.approx(0, abs=1e-9)
    assert excel.call("TBF.DEVIATION", excel.call("TBF.FRONTIER", *MARKET, **TWO), free) > 0
    assert 'headed "return"' in excel.failure("TBF.DEVIATION", COVARIANCE, line)
