"""CVaR and mean absolute deviation, against their definitions and brute force."""

import itertools
from typing import Any

import numpy as np
import pytest
from sheet import DIV0, NA, Cells, Excel, by_heading, transposed

from market import COVARIANCE, MEAN, NAMES, PRICES, RETURNS, N, labelled, pairs, table

S = len(RETURNS)
EQUAL = np.full(S, 1 / S)
_weights = np.random.default_rng(5).uniform(0.2, 2, S) * (np.arange(S) % 8 != 3)
CHANCES = _weights / _weights.sum()  # Some are 0.
CONFIDENCE = 0.9  # The tail is not a whole number of scenarios.
ROWS = [
    ["Scenario", *NAMES, "Probability"],
    *([f"Path {s}", *RETURNS[s], CHANCES[s]] for s in range(S)),
]
TWO = {"held": 2, "min_weight": 0.1}
GRID = pairs(0.1, 0.9, 801)
WEIGHTS = np.array([0.3, 0, 0.25, 0.05, 0, 0.4])
ROUNDING = 1e-9
GRID_ERROR = 2e-3  # relative
each_risk = pytest.mark.parametrize("risk", ["cvar", "mad"])


def measure(
    risk: str, x: np.ndarray, chances: np.ndarray = CHANCES, returns: np.ndarray = RETURNS
) -> np.ndarray:
    """The risk of a portfolio, or of each row of portfolios."""
    loss = -x @ returns.T
    if risk == "mad":
        return abs(loss - (loss @ chances)[..., None]) @ chances
    worst_first = np.argsort(-loss)
    reached = np.minimum(np.cumsum(chances[worst_first], -1), 1 - CONFIDENCE)
    in_tail = np.diff(reached, prepend=0)
    return (np.take_along_axis(loss, worst_first, -1) * in_tail).sum(-1) / (1 - CONFIDENCE)


def value_at_risk(x: np.ndarray, chances: np.ndarray = CHANCES) -> float:
    loss = -RETURNS @ x
    return min(level for level in loss if chances[loss <= level].sum() >= CONFIDENCE)


def under(risk: str, *options: object) -> dict[str, Any]:
    return {"scenarios": Cells(ROWS), "options": ["risk", risk, "confidence", CONFIDENCE, *options]}


def assert_least(found: float, grid: np.ndarray) -> None:
    assert grid.min() - GRID_ERROR * abs(grid.min()) <= found <= grid.min() + ROUNDING


@each_risk
@pytest.mark.parametrize("method", ["hybrid", "exact"])
@pytest.mark.parametrize(
    "goal", ["lambda", "target_return", "target_risk", "max_sharpe", "max_information_ratio"]
)
def test_every_goal(excel: Excel, risk: str, method: str, goal: str) -> None:
    mean = CHANCES @ RETURNS
    index = np.full(N, 1 / N) * (goal == "max_information_ratio")
    level = {
        "lambda": 0.6,
        "target_return": np.quantile(GRID @ mean, 0.9),
        "target_risk": np.quantile(measure(risk, GRID), 0.1),
    }.get(goal, 0.001)

    def objective(x: np.ndarray, slack: float) -> np.ndarray:
        danger, gain = measure(risk, x - index), (x - index) @ mean
        return {
            "lambda": level * danger - (1 - level) * gain,
            "target_return": np.where(gain >= level - slack, danger, np.inf),
            "target_risk": np.where(danger <= level + slack, -gain, np.inf),
        }.get(goal, -(gain - level) / danger)

    named = under(risk, "method", method) | (
        {"assets": table(benchmark=index)} if index.any() else {}
    )
    found = excel.portfolio(goal=goal, level=level, **TWO, **named, output="full")
    x = found.weights
    assert (found.names, np.count_nonzero(x), x.sum()) == (NAMES, 2, pytest.approx(1))
    assert_least(float(objective(x, ROUNDING)), objective(GRID, 0))
    active = x - index
    expected = {
        "return": x @ mean,
        "variance": active @ np.cov(RETURNS.T, aweights=CHANCES) @ active,
        "risk": measure(risk, active),
        "value_at_risk": value_at_risk(active),
    }
    assert {name: found.figures[name] for name in expected} == pytest.approx(expected)


@each_risk
def test_a_frontier(excel: Excel, risk: str) -> None:
    levels = [0, 0.3, 1]
    named = {"levels": levels, **TWO, **under(risk)}
    found = by_heading(excel.call("TBF.FRONTIER", **named, output="full"))
    x = np.transpose([found[name] for name in NAMES])
    assert found["risk"] == pytest.approx(measure(risk, x))
    assert found["value_at_risk"] == pytest.approx([value_at_risk(point) for point in x])
    for level, objective in zip(levels, found["objective"], strict=True):
        assert_least(
            objective, level * measure(risk, GRID) - (1 - level) * GRID @ (CHANCES @ RETURNS)
        )
    assert excel.call("TBF.FRONTIER", **named, output="risk") == transposed([found["risk"]])


@each_risk
def test_the_unconstrained_frontier(excel: Excel, risk: str) -> None:
    three, steps = RETURNS[:, :3], 300
    named = under(risk) | {"scenarios": [[*row[:4], row[-1]] for row in ROWS]}
    found = by_heading(excel.call("TBF.UNCONSTRAINED", points=4, **named, output="full"))
    x = np.transpose([found[name] for name in NAMES[:3]])
    cuts = itertools.combinations_with_replacement(range(steps + 1), 2)
    grid = np.array([[a, b - a, steps - b] for a, b in cuts]) / steps
    risks, mean = measure(risk, grid, returns=three), CHANCES @ three
    assert x.min() >= 0 and x.sum(1) == pytest.approx([1] * 4)
    assert found["risk"] == pytest.approx(measure(risk, x, returns=three))
    assert max(found["return"]) == pytest.approx(mean.max())
    assert_least(min(found["risk"]), risks)
    for gain, danger in zip(x @ mean, found["risk"], strict=True):
        assert danger <= risks[grid @ mean >= gain - ROUNDING].min() + ROUNDING


@each_risk
@pytest.mark.parametrize("estimator", ["sample", "exponential"])
def test_a_history_of_prices_as_scenarios(excel: Excel, risk: str, estimator: str) -> None:
    decay = 0.5 ** (np.arange(S)[::-1] / 20)
    chances = EQUAL if estimator == "sample" else decay / decay.sum()
    newest_first = [[45000 + t, *row] for t, row in enumerate(PRICES)][::-1]
    options = under(risk, "data", "prices", "periods_per_year", 12)["options"]
    options += ["estimator", estimator, "half_life", 20]
    given = (Cells([["Date", *NAMES], *newest_first]),)
    found = excel.portfolio(*given, goal="lambda", level=1, **TWO, options=options, output="full")
    assert_least(found.figures["risk"], measure(risk, GRID, chances))
    x = found.weights
    expected = [12 * chances @ RETURNS @ x, measure(risk, x, chances), value_at_risk(x, chances)]
    shown = [found.figures[name] for name in ("return", "risk", "value_at_risk")]
    assert shown == pytest.approx(expected)


@each_risk
def test_each_holdings_share_of_the_risk(excel: Excel, risk: str) -> None:
    found = by_heading(excel.call("TBF.EXPLAIN", WEIGHTS, **under(risk)))
    held, step = np.flatnonzero(WEIGHTS), 1e-7
    slopes = (measure(risk, WEIGHTS + step * np.eye(N)[held]) - measure(risk, WEIGHTS)) / step
    assert found["asset"] == [NAMES[i] for i in held]
    assert found["risk"] == pytest.approx(WEIGHTS[held] * slopes, abs=1e-8)
    assert sum(found["risk"]) == pytest.approx(measure(risk, WEIGHTS))
    assert sum(found["risk_share"]) == pytest.approx(1)


def test_a_shadow_price_is_in_the_chosen_risk(excel: Excel) -> None:
    def solved(least: float, function: str = "TBF.PORTFOLIO", **more: object) -> Any:
        limits = [["column", "min"], ["score", least]]
        named = {"assets": table(score=[1, 0, 0, 0, 0, 0]), "limits": limits, **under("cvar")}
        return excel.call(function, goal="lambda", level=1, **named, **more)

    x = solved(0.7, output="weights")
    found = by_heading(solved(0.7, "TBF.EXPLAIN", weights=x, output="constraints"))
    step = 1e-5
    nudged = solved(0.7 + step, output="weights")
    slope = (measure("cvar", np.ravel(nudged)) - measure("cvar", np.ravel(x))) / step
    assert slope > 0
    assert found["shadow_price"][found["kind"].index("linear")] == pytest.approx(slope, rel=1e-4)


def test_orders_under_scenario_risk(excel: Excel) -> None:
    named = under("cvar", "cash", 1000) | {"assets": table(price=[10] * N)}
    named |= {"goal": "lambda", "level": 1, **TWO}
    x = excel.portfolio(**named).weights
    found = by_heading(excel.call("TBF.ORDERS", x, **named)[:-1])
    assert found["shares"] == pytest.approx(100 * x[x > 0])
    assert measure("cvar", x) <= measure("cvar", pairs(0.1, 0.9, 81)).min() + ROUNDING


LOADINGS = np.linspace(0.5, 1.5, N)[:, None]
VIEWS = MEAN[::-1]


@pytest.mark.parametrize(
    ("given", "mean", "covariance"),
    [
        ({"returns": [NAMES[::-1], MEAN]}, VIEWS, None),
        ({"returns": VIEWS}, VIEWS, None),
        (
            {"covariance": labelled(2 * COVARIANCE[::-1, ::-1], NAMES[::-1], NAMES[::-1])},
            None,
            2 * COVARIANCE,
        ),
        ({"returns": VIEWS, "covariance": 2 * COVARIANCE}, VIEWS, 2 * COVARIANCE),
        (
            {"covariance": 0.01, "loadings": LOADINGS, "specific_variance": [0.02] * N},
            None,
            0.01 * LOADINGS @ LOADINGS.T + 0.02 * np.eye(N),
        ),
    ],
)
def test_scenarios_supply_only_what_is_left_out(
    excel: Excel, given: dict[str, Any], mean: np.ndarray | None, covariance: np.ndarray | None
) -> None:
    mean = CHANCES @ RETURNS if mean is None else mean
    covariance = np.cov(RETURNS.T, aweights=CHANCES) if covariance is None else covariance
    found = excel.portfolio(
        **given, goal="lambda", level=0.5, **TWO, **under("cvar"), output="full"
    )
    x = found.weights[[found.names.index(name) for name in NAMES]]
    assert_least(found.figures["objective"], (measure("cvar", GRID) - GRID @ mean) / 2)
    shown = [found.figures[name] for name in ("return", "variance", "risk")]
    assert shown == pytest.approx([x @ mean, x @ covariance @ x, measure("cvar", x)])


def test_under_variance_a_value_at_risk_needs_scenarios(excel: Excel) -> None:
    found = excel.portfolio(**TWO, **under("variance"), output="full")
    assert found.figures["risk"] == found.figures["variance"]
    assert found.figures["value_at_risk"] == pytest.approx(value_at_risk(found.weights))
    assert excel.call("TBF.PORTFOLIO", RETURNS, **TWO, output="value_at_risk") == NA


def test_the_table_keeps_its_figures(excel: Excel) -> None:
    assert list(excel.portfolio(**TWO, **under("cvar")).figures) == list(
        excel.portfolio(RETURNS, **TWO).figures
    )


def beside(heading: list[object], *columns: object) -> list[list[object]]:
    """A table of the given columns, under a heading if there is one."""
    rows = np.column_stack([np.array(cells, object) for cells in columns]).tolist()
    return [heading, *rows] if heading else rows


TICKERS = list(range(7201, 7201 + N))
COUNTS = np.arange(1, S + 1)
NUMBERED = [str(i + 1) for i in range(N)]
LAYOUTS = {
    "bare": (RETURNS, [], NUMBERED, EQUAL),
    "names": (beside(NAMES, RETURNS), [], NAMES, EQUAL),
    "numbered": (beside([], COUNTS, RETURNS), [], NUMBERED, EQUAL),
    "any labels": (beside(["Scenario", *NAMES], COUNTS * 7 % 5, RETURNS), [], NAMES, EQUAL),
    "repeated dates": (beside(["Date", *NAMES], 45000 + COUNTS % 9, RETURNS), [], NAMES, EQUAL),
    "told of labels": (beside([], COUNTS % 5, RETURNS), ["dates", True], NUMBERED, EQUAL),
    "tickers": (
        beside([*TICKERS, "probability"], RETURNS, CHANCES),
        [],
        list(map(str, TICKERS)),
        CHANCES,
    ),
    "tickers after a corner": (
        beside(["Scenario", *TICKERS], COUNTS, RETURNS),
        [],
        list(map(str, TICKERS)),
        EQUAL,
    ),
    "probabilities first": (
        beside([None, "Probabilities", *NAMES], COUNTS, CHANCES, RETURNS),
        [],
        NAMES,
        CHANCES,
    ),
    "counts first": (
        beside(["probability", *NAMES], COUNTS, RETURNS),
        [],
        NAMES,
        COUNTS / COUNTS.sum(),
    ),
    "percent": (
        beside([*NAMES, "probability"], 100 * RETURNS, CHANCES),
        ["data", "percent"],
        NAMES,
        CHANCES,
    ),
    "assets in rows": (transposed(ROWS), ["assets_in", "rows"], NAMES, CHANCES),
    "spare rows": ([*ROWS, [None], [""]], [], NAMES, CHANCES),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(excel: Excel, layout: str) -> None:
    rows, options, names, chances = LAYOUTS[layout]
    named = under("cvar", *options) | {"scenarios": Cells(rows)}
    found = by_heading(excel.call("TBF.EXPLAIN", np.full(N, 0.1), **named))
    assert found["asset"] == names
    assert sum(found["risk"]) == pytest.approx(measure("cvar", np.full(N, 0.1), chances))


def test_whole_numbers_in_the_first_scenario_are_not_tickers(excel: Excel) -> None:
    rows = [["Boom", 5, 8], ["Calm", 1, 2], ["Bust", -3, -7]]
    named = under("mad", "data", "percent") | {"scenarios": rows}
    found = by_heading(excel.call("TBF.EXPLAIN", [1, 0], **named))
    assert found["risk"] == pytest.approx([(0.04 + 0 + 0.04) / 3])


def test_a_negative_cvar(excel: Excel) -> None:
    rows = [["Bill", "Stock"], [0.01, 0.3], [0.01, -0.1]]
    named = under("cvar") | {"scenarios": rows, "goal": "target_risk", "level": -0.0045}
    found = excel.portfolio(**named, output="full")
    assert found.weights == pytest.approx([0.95, 0.05])
    assert [found.figures["risk"], found.figures["value_at_risk"]] == pytest.approx([-0.0045] * 2)


def test_probabilities_that_do_not_sum_to_one_are_scaled_with_a_warning(excel: Excel) -> None:
    named = under("mad") | {"scenarios": beside([*NAMES, "probability"], RETURNS, 100 * CHANCES)}
    found = excel.portfolio(**TWO, **named, output="full")
    assert found.figures["risk"] == pytest.approx(measure("mad", found.weights))
    assert "probabilities" in found.figures["message"]
    assert excel.portfolio(**TWO, **under("mad")).figures["message"] == ""


@pytest.mark.parametrize(
    ("row", "column", "address"), [(1, 1, "C3"), (9, 4, "F11"), (S, N + 1, "I50")]
)
@pytest.mark.parametrize(
    ("cell", "content"),
    [
        (None, "empty"),
        ("", "empty"),
        (NA, "#N/A"),
        (DIV0, "#DIV/0!"),
        ("n/a", 'the text "n/a"'),
        (True, "TRUE"),
    ],
)
def test_a_bad_cell_is_named(
    excel: Excel, row: int, column: int, address: str, cell: object, content: str
) -> None:
    rows = [list(cells) for cells in ROWS]
    rows[row][column] = cell
    named = under("cvar", "missing", "drop") | {"scenarios": Cells(rows)}
    cause = excel.failure("TBF.PORTFOLIO", **named)
    assert cause == f"scenarios: Data!{address} is {content}; a number is needed"


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (
            {"scenarios": Cells([["A", "probability"], [0.1, 1.5], [0.2, -0.5]])},
            "Data!C4 is -0.5; a probability must",
        ),
        ({"scenarios": [["A", "probability"], [0.1, 0], [0.2, 0]]}, "probabilities"),
        ({"scenarios": [["A", "probability", "B"], [0.1, 1, 0.2]]}, "before or after the assets"),
        (
            {"scenarios": [["probability", "A", "probability"], [1, 0.1, 1]]},
            "one column of probabilities",
        ),
        ({"scenarios": [["probability"], [1]]}, "no returns besides the probabilities"),
        ({"scenarios": [NAMES]}, "no numbers besides the labels"),
        ({"scenarios": Cells([[None], [None]])}, "scenarios: Data!B2 is empty"),
        ({"scenarios": PRICES}, "a history of prices goes in the argument returns"),
        ({"options": ["data", "prices"]}, "a history of prices goes in the argument returns"),
        ({"returns": RETURNS}, "returns: one row or column of numbers is needed"),
        ({"returns": [[*NAMES, "Oak"], [*MEAN, 0]]}, 'scenarios: asset "Oak" is missing'),
        ({"returns": [NAMES[1:], MEAN[1:]]}, 'Data!C2 is the text "Alder"; no asset has that name'),
        ({"returns": MEAN[1:]}, "returns: it needs an entry for each of 6 assets"),
        ({"options": ["risk", "var"]}, "cvar"),
        ({"options": ["risk", "cvar", "confidence", 95]}, "confidence"),
        ({"options": ["risk", "cvar", "method", "token-ring"]}, "token-ring"),
        ({"options": ["risk", "cvar", "cash", 100]}, 'asset "Alder" has no price'),
    ],
)
def test_what_is_refused(excel: Excel, given: dict[str, Any], cause: str) -> None:
    assert cause in excel.failure("TBF.PORTFOLIO", **TWO, **(under("cvar") | given))


def test_scenario_risk_needs_scenarios(excel: Excel) -> None:
    assert "scenarios" in excel.failure("TBF.PORTFOLIO", MEAN, COVARIANCE, options=["risk", "mad"])


def test_probabilities_in_a_history_are_not_taken_for_an_asset(excel: Excel) -> None:
    cause = excel.failure("TBF.PORTFOLIO", Cells(ROWS), options=["risk", "cvar"])
    assert cause.startswith("returns: Data!I2 ") and cause.endswith("the argument scenarios")
