"""Each limit and cost reaches the library: it is checked here with numpy, and must change the answer."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
import tabufolio as tbf
from markets import NAMES, TOLERANCE

LEVEL = 0.7
EQUAL = np.full(8, 0.125)
SHORTS: dict[str, Any] = {"max_short": 0.5}
HELD: dict[str, Any] = {"holdings": EQUAL}


def at_most(value: Any, limit: float) -> bool:
    return bool(np.all(value <= limit + TOLERANCE))


def moves(weights: Any) -> Any:
    return abs(weights - EQUAL)[weights != EQUAL]


# What is there already, the limit, and what it demands of the weights.
LIMITS: list[tuple[dict[str, Any], dict[str, Any], Callable[[Any], Any]]] = [
    ({}, {"max_held": 2}, lambda w: np.count_nonzero(w) <= 2),
    ({"min_weight": 0.01}, {"min_held": 8}, lambda w: w.all()),
    ({}, {"min_weight": 0.3}, lambda w: at_most(-w[w != 0], -0.3)),
    ({}, {"max_weight": 0.15}, lambda w: at_most(w, 0.15)),
    ({"min_weight": 0.3}, {"required": "A"}, lambda w: w[0] > 0),
    ({}, {"excluded": "H"}, lambda w: w[7] == 0),
    ({}, {"constraints": tbf.Group(["A", "B"], 0.6)}, lambda w: at_most(0.6, w[:2].sum())),
    ({}, {"constraints": tbf.Group(NAMES[4:], max_held=1)}, lambda w: (w[4:] != 0).sum() <= 1),
    (
        {},
        {"constraints": tbf.Linear({"A": 2, "H": -1}, 0.5)},
        lambda w: at_most(0.5, 2 * w[0] - w[7]),
    ),
    ({"max_short": 1}, {"max_short": 0.01}, lambda w: at_most(-w, 0.01)),
    (SHORTS, {"min_short": 0.45}, lambda w: at_most(w[w < 0], -0.45)),
    ({}, {"budget": 0.5}, lambda w: at_most(abs(w.sum() - 0.5), 0)),
    ({}, {"min_budget": 1.5}, lambda w: at_most(abs(w.sum() - 1.5), 0)),
    ({}, {"max_budget": 0.8}, lambda w: at_most(abs(w.sum() - 0.8), 0)),
    ({"min_budget": 0, "min_held": 0}, {"cash_return": 0.5}, lambda w: not w.any()),
    (SHORTS, {"gross_limit": 1.02}, lambda w: at_most(abs(w).sum(), 1.02)),
    (SHORTS, {"long": tbf.Side(max_held=2)}, lambda w: (w > 0).sum() <= 2),
    (SHORTS, {"short": tbf.Side(1, 1)}, lambda w: at_most(abs(w[w < 0].sum() + 1), 0)),
    (
        {},
        {"concentration_threshold": 0.12, "concentration_limit": 0.4},
        lambda w: at_most(w[w > 0.12 + TOLERANCE].sum(), 0.4),
    ),
    (HELD, {"turnover_limit": 0.1}, lambda w: at_most(moves(w).sum(), 0.1)),
    (HELD, {"trade_count_limit": 2}, lambda w: len(moves(w)) <= 2),
    (HELD, {"min_trade": 0.12}, lambda w: at_most(-moves(w), -0.12)),
    (
        HELD | {"min_budget": 0.99},
        {"lot": 0.0625},
        lambda w: at_most(abs(16 * w - np.round(16 * w)), 0),
    ),
]


@pytest.mark.parametrize(("base", "limit", "is_met"), LIMITS)
def test_a_limit_binds(problem: tbf.Problem, base: Any, limit: Any, is_met: Any) -> None:
    without = problem.replace(**base)
    limited = without.replace(**limit)
    assert not is_met(without.solve(LEVEL).weights.to_numpy())
    assert is_met(limited.solve(LEVEL).weights.to_numpy())
    lifted = limited.replace(**{name: base.get(name) for name in limit})
    assert np.array_equal(lifted.solve(LEVEL).weights, without.solve(LEVEL).weights)
    assert all(name.removesuffix("budget") in repr(limited) for name in limit)


def test_risk_limits_take_their_benchmarks(problem: tbf.Problem, covariance: Any) -> None:
    other = np.eye(8)[0]
    for benchmark, centre, limit in [(False, 0, 0.2), (True, EQUAL, 0.03), (other, other, 0.15)]:
        limited = problem.replace(benchmark=EQUAL, risk_limits=tbf.RiskLimit(limit, benchmark))
        active = limited.solve(0).weights - centre
        assert np.sqrt(active @ covariance @ active) == pytest.approx(limit, rel=1e-5)


def test_the_figures_follow_from_the_weights(mean: Any, covariance: Any) -> None:
    result = tbf.Problem(
        mean,
        covariance,
        benchmark=EQUAL,
        holdings={"A": 0.5, "B": 0.5},
        max_short=0.2,
        budget=0.9,
        cash_return=0.02,
        borrow_cost=0.003,
        buy_cost=0.001,
        sell_cost=0.002,
        fixed_cost=0.0001,
        impact=0.004,
        impact_exponent=1.8,
    ).solve(0.3)
    weights = result.weights.to_numpy()
    trades, short = weights - np.repeat([0.5, 0], [2, 6]), -weights[weights < 0].sum()
    cost = np.sum(np.where(trades > 0, 0.001, -0.002) * trades + 0.004 * abs(trades) ** 1.8)
    cost += 0.0001 * np.count_nonzero(trades)
    net = mean @ weights + 0.1 * 0.02 - cost - 0.003 * short
    variance = (weights - EQUAL) @ covariance @ (weights - EQUAL)
    expected = {
        "level": 0.3,
        "objective": 0.3 * variance - 0.7 * net,
        "expected_return": net,
        "active_return": net - mean @ EQUAL,
        "risk": variance,
        "variance": variance,
        "volatility": variance**0.5,
        "held": np.count_nonzero(weights),
        "long": 0.9 + short,
        "short": short,
        "gross": 0.9 + 2 * short,
        "cash": 0.1,
        "turnover": abs(trades).sum(),
        "trades": np.count_nonzero(trades),
        "cost": cost,
        "borrow_cost": 0.003 * short,
    }
    assert short > 0
    assert {name: getattr(result, name) for name in expected} == pytest.approx(expected)
    assert np.isnan(result.value_at_risk)


def test_a_result_serves_as_weights_in_another_market(problem: tbf.Problem, mean: Any) -> None:
    today = problem.replace(excluded="A").solve(LEVEL)
    later = tbf.Problem(mean[:0:-1], np.eye(7), holdings=today, turnover_limit=0)
    assert later.min_risk(start=today).to_dict() == pytest.approx(today.to_dict())


def test_orders_add_up(problem: tbf.Problem) -> None:
    prices, shares = dict(zip(NAMES, np.arange(20.0, 100, 10), strict=True)), {"A": 900, "C": 300}
    account = tbf.Account(prices, shares, value=31_000, deposit=5000, lot_size={"H": 10})
    fund = problem.replace(account=account, buy_cost=0.001)
    result = fund.solve(LEVEL)
    orders = fund.orders(result)
    frame = orders.to_frame().set_index("asset")
    bought = frame.shares.where(frame.side == "buy", -frame.shares)
    for name, price in prices.items():
        value = price * (shares.get(name, 0) + bought.get(name, 0))
        assert value == pytest.approx(36_000 * result.weights[name], abs=1e-6)
    assert bought["H"] % 10 == 0
    assert orders.cash_left == pytest.approx(6000 - bought @ frame.price - frame.cost.sum())
    assert f"Cash left: {orders.cash_left:,.2f}" in repr(orders)
    with pytest.raises(tbf.InvalidArgumentError, match="account"):
        problem.orders(result)
