"""Shorts, cash, leverage and the rules on trades, against brute force.

With lots of 0.05 from holdings in whole lots, every portfolio of three holdings can be listed, so
the optimum is known exactly. Each case must also change the answer, or it would prove nothing.
"""

import itertools

import numpy as np
import pytest
from sheet import NUM, by_heading, transposed

from market import COVARIANCE, MEAN, NAMES, N, table, variance

MARKET = ([NAMES, MEAN], COVARIANCE)
LOT, CAP, SHORT_CAP, LEVEL = 0.05, 0.9, 0.4, 0.4
ROUNDING = 1e-9
NOW = np.array([0.5, 0, 0.3, 0, 0, 0.2])
INDEX = np.full(N, 1 / N)
RISING = np.linspace(0.5, 1.5, N)
BASE = {"lot": LOT, "max_short": SHORT_CAP}


def every_portfolio():
    steps = LOT * np.arange(-round(SHORT_CAP / LOT), round(CAP / LOT) + 1)
    triples = np.array(list(itertools.product(steps, repeat=3)))
    return np.vstack([triples @ np.eye(N)[list(s)] for s in itertools.combinations(range(N), 3)])


X = every_portfolio()
TOTAL, SIZE, TRADE = X.sum(1), abs(X), abs(X - NOW).round(12)
LONG, SHORT = X.clip(min=0), -X.clip(max=0)
OBJECTIVE = LEVEL * variance(X) - (1 - LEVEL) * X @ MEAN


def within(values, low=-np.inf, high=np.inf):
    holds = (values >= low - ROUNDING) & (values <= high + ROUNDING)
    return holds.all(1) if holds.ndim == 2 else holds


def optimum(allowed=True, cost=0, budget=(1, 1)):
    values = np.where(allowed & within(TOTAL, *budget), OBJECTIVE + (1 - LEVEL) * cost, np.inf)
    return X[values.argmin()], values.min()


def solve(excel, options, columns=None, **named):
    return excel.portfolio(
        *(*MARKET, "lambda", LEVEL, [0, 3], 0, CAP, table(holding=NOW, **columns or {})),
        options=[list(pair) for pair in (BASE | options).items()],
        output="full",
        **named,
    )


def check(found, **rule):
    weights, objective = optimum(**rule)
    assert found.weights == pytest.approx(weights, abs=1e-8)
    assert found.figures["objective"] == pytest.approx(objective, rel=1e-6)
    without = optimum(**rule | {"allowed": True}) if "allowed" in rule else optimum()
    assert objective != pytest.approx(without[1], rel=1e-4), "the rule changes nothing"


def at_least(sizes, least, exempt):
    return (exempt | (sizes >= least - ROUNDING)).all(1)


LARGE = (SIZE * (SIZE > 0.4 + ROUNDING)).sum(1)
OPTIONS = [
    ({"max_short": 0}, {"allowed": within(X, 0)}),
    ({"max_short": 0.2}, {"allowed": within(X, -0.2)}),
    ({"budget": 0}, {"budget": (0, 0)}),
    ({"min_budget": 0.2, "max_budget": 0.6}, {"budget": (0.2, 0.6)}),
    ({"max_budget": 1.3}, {"budget": (1, 1.3)}),
    ({"max_budget": 0.7}, {"budget": (0.7, 0.7)}),
    ({"min_budget": 1.2}, {"budget": (1.2, 1.2)}),
    ({"min_budget": 0.3, "cash_return": 0.03}, {"budget": (0.3, 1), "cost": 0.03 * (TOTAL - 1)}),
    ({"gross_limit": 1.3}, {"allowed": within(SIZE.sum(1), high=1.3)}),
    ({"borrow_cost": 0.002}, {"cost": 0.002 * SHORT.sum(1)}),
    ({"long_max_weight": 1.1}, {"allowed": within(LONG.sum(1), high=1.1)}),
    ({"short_max_weight": 0.15}, {"allowed": within(SHORT.sum(1), high=0.15)}),
    (
        {"long_min_weight": 1.3, "borrow_cost": 0.004},
        {"allowed": within(LONG.sum(1), 1.3), "cost": 0.004 * SHORT.sum(1)},
    ),
    (
        {"short_min_weight": 0.25, "borrow_cost": 0.004},
        {"allowed": within(SHORT.sum(1), 0.25), "cost": 0.004 * SHORT.sum(1)},
    ),
    (
        {"long_max_held": 1, "budget": 0.8},
        {"allowed": (X > 0).sum(1) <= 1, "budget": (0.8, 0.8)},
    ),
    ({"short_max_held": 0}, {"allowed": within(X, 0)}),
    (
        {"short_min_held": 2, "min_short": 0.2, "budget": 0.5},
        {"allowed": (X <= -0.2 + ROUNDING).sum(1) >= 2, "budget": (0.5, 0.5)},
    ),
    (
        {"concentration_threshold": 0.4, "concentration_limit": 0.6},
        {"allowed": within(LARGE, high=0.6)},
    ),
    ({"trade_count_limit": 2}, {"allowed": (TRADE > 0).sum(1) <= 2}),
    ({"trade_count_limit": 0}, {"allowed": within(TRADE, 0, 0)}),
    ({"min_trade": 0.8}, {"allowed": at_least(TRADE, 0.8, (TRADE == 0) | (X == 0))}),
    ({"fixed_cost": 5e-4}, {"cost": 5e-4 * (TRADE > 0).sum(1)}),
    ({"impact": 0.002}, {"cost": 0.002 * (TRADE**1.5).sum(1)}),
    ({"impact": 0.002, "impact_exponent": 2}, {"cost": 0.002 * (TRADE**2).sum(1)}),
]


@pytest.mark.parametrize("method", ["hybrid", "exact"])
@pytest.mark.parametrize(("options", "rule"), OPTIONS, ids=[str(case[0]) for case in OPTIONS])
def test_each_option(excel, options, rule, method):
    check(solve(excel, options | {"method": method}), **rule)


def test_a_least_count_on_the_long_side(excel):
    given = (*MARKET, "lambda", 0, [1, 3], 0.1)
    found = excel.portfolio(*given, options=["long_min_held", 3]).weights
    assert found[MEAN.argsort()] == pytest.approx([0, 0, 0, 0.1, 0.1, 0.8])


LOTS = np.array([0.05, 0.25] * 3)
ODD_LOT = abs(TRADE - LOTS * (TRADE / LOTS).round())
COLUMNS = [
    ({"max_short": 0.2 * RISING}, {"allowed": within(X, -0.2 * RISING)}),
    ({"borrow_cost": 0.002 * RISING}, {"cost": 0.002 * SHORT @ RISING}),
    ({"fixed_cost": 0.001 * RISING}, {"cost": 0.001 * (TRADE > 0) @ RISING}),
    ({"impact": 0.002 * RISING}, {"cost": 0.002 * TRADE**1.5 @ RISING}),
    ({"lot": LOTS}, {"allowed": within(ODD_LOT * (X != 0), 0, 0)}),
    (
        {"min_trade": 0.8 * RISING},
        {"allowed": at_least(TRADE, 0.8 * RISING, (TRADE == 0) | (X == 0))},
    ),
]


@pytest.mark.parametrize(("columns", "rule"), COLUMNS, ids=[str(*case[0]) for case in COLUMNS])
def test_each_column(excel, columns, rule):
    check(solve(excel, {}, columns), **rule)


def test_a_buy_in_for_each_short(excel):
    buy_ins = 0.2 * RISING[::-1]
    found = solve(excel, {"gross_limit": 1.3}, {"min_short": buy_ins})
    check(found, allowed=within(SIZE.sum(1), high=1.3) & at_least(SHORT, buy_ins, X >= 0))


def test_an_asset_that_cannot_be_borrowed(excel):
    """Its cell has 0, and the others are empty, which leaves them the option's value."""
    hard = optimum()[0].argmin()
    caps = [0 if i == hard else None for i in range(N)]
    found = solve(excel, {"min_short": 0.1}, {"max_short": caps})
    check(found, allowed=(X[:, hard] >= 0) & at_least(SHORT, 0.1, X >= 0))


def test_a_rule_in_the_first_column_is_not_taken_for_names(excel):
    caps = (np.arange(N) == MEAN.argmin()).astype(int)
    assets = transposed([["max_short", *caps], ["buy_cost", *[0] * N]])
    found = excel.portfolio(MEAN, COVARIANCE, "lambda", 0, max_weight=2, assets=assets)
    assert found.weights == pytest.approx(2 * (np.arange(N) == MEAN.argmax()) - caps)


@pytest.mark.parametrize(
    ("heading", "centre"), [(None, np.zeros(N)), ("index", INDEX), ("holding", NOW)]
)
def test_a_risk_limit(excel, heading, centre):
    volatility = variance(X - centre) ** 0.5
    most = 0.8 * variance(optimum()[0] - centre) ** 0.5
    limits = [["column", "max_volatility"], [heading, most]]
    found = solve(excel, {}, {"index": INDEX} if heading == "index" else {}, limits=limits)
    check(found, allowed=volatility <= most)


def test_a_risk_limit_against_the_mandates_own_benchmark(excel):
    limits = [["column", "max_volatility"], ["benchmark", 0.01]]
    found = excel.portfolio(*MARKET, "lambda", 0, assets=table(benchmark=INDEX), limits=limits)
    assert variance(found.weights - INDEX) ** 0.5 == pytest.approx(0.01)


def test_the_further_figures(excel):
    options = {"budget": 0.8, "borrow_cost": 0.001, "fixed_cost": 1e-4, "cash_return": 0.002}
    found = solve(excel, options, {"benchmark": INDEX})
    x = found.weights
    short, trades = -x[x < 0].sum(), np.count_nonzero(x - NOW)
    net = x @ MEAN + 0.2 * 0.002 - 0.001 * short - 1e-4 * trades
    expected = {
        "active_return": net - INDEX @ MEAN,
        "long": 0.8 + short,
        "short": short,
        "gross": abs(x).sum(),
        "cash": 0.2,
        "trades": trades,
        "borrow_cost": 0.001 * short,
    }
    further = [*expected, "walks", "agreeing_walks", "risk", "value_at_risk"]
    assert short > 0 and list(found.figures)[14:] == further
    assert {name: found.figures[name] for name in expected} == pytest.approx(expected)


def test_a_frontier_from_a_short_sale_to_all_cash(excel):
    options = [["max_short", 0.5], ["budget", 0]]
    given = (*MARKET, "lambda", [0, 1], [0, 2], 0.1, 0.5)
    found = by_heading(excel.call("TBF.FRONTIER", *given, options=options, output="full"))
    spread = 0.5 * (np.eye(N)[MEAN.argmax()] - np.eye(N)[MEAN.argmin()])
    np.testing.assert_allclose([found[name] for name in NAMES], np.outer(spread, [1, 0]))
    assert (found["held"], found["short"]) == ([2, 0], pytest.approx([0.5, 0]))


def test_the_empty_portfolio_is_an_answer(excel):
    options = [["min_budget", 0], ["cash_return", 0.05]]
    found = excel.portfolio(*MARKET, "lambda", 0.5, [0, 3], 0.1, options=options, output="full")
    assert found.weights.tolist() == [0] * N
    shown = [found.figures[name] for name in ("held", "volatility", "cash", "return")]
    assert shown == [0, 0, 1, 0.05]


def test_too_few_trades_to_mend_a_breach(excel):
    given = {"max_weight": 0.25, "assets": table(holding=NOW), "options": ["trade_count_limit", 1]}
    cause = excel.failure("TBF.PORTFOLIO", *MARKET, **given, error=NUM)
    assert cause.startswith("infeasible: ") and "trade" in cause


RISK = ["column", "max", "max_volatility"]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"options": ["min_short", 0.1]}, "min_short needs a max_short"),
        ({"options": ["min_short", 0.3, "max_short", 0.2]}, "is 0.3, above the maximum 0.2"),
        ({"options": ["max_short", -0.1]}, "short size"),
        ({"options": ["max_short", "5%"]}, "row 1, column 2 is the text"),
        ({"options": ["budget", 1, "max_budget", 2]}, "already sets both ends"),
        ({"options": ["min_budget", 1, "max_budget", 0.5]}, "the budget must be from 1 to 0.5"),
        ({"options": ["short_max_weight", -0.3]}, "short side"),
        ({"options": ["long_max_held", 1.5]}, "a whole number"),
        ({"options": ["trade_count_limit", -1]}, "a whole number"),
        ({"options": ["concentration_limit", 0.4]}, "it needs a concentration_threshold"),
        ({"options": ["concentration_threshold", 0.05]}, "it needs a concentration_limit"),
        ({"options": ["impact_exponent", 2]}, "it needs an impact"),
        ({"options": ["impact", 0.1, "impact_exponent", 3]}, "above 1 and at most 2"),
        ({"options": ["max_short", 0.1, "method", "token-ring"]}, "short"),
        ({"assets": table(borrow_cost=[None] + [0.1] * 5)}, "Data!C8 is empty"),
        ({"assets": table(borrow_cost=[-1] + [0] * 5)}, '"Alder"'),
        ({"limits": [RISK, ["index", None, 0.1]]}, "the assets table has no such column"),
        ({"limits": [RISK, [None, 0.2, 0.1]]}, "takes only a column besides"),
        ({"limits": [RISK, [None, None, -1]]}, "row 2, column 3 is -1"),
        ({"limits": [RISK, *[[None, None, 1]] * 9]}, "at most 8 risk limits"),
    ],
)
def test_what_is_refused(excel, given, cause):
    assert cause in excel.failure("TBF.PORTFOLIO", *MARKET, "lambda", 0.5, 3, 0.1, **given)
