"""Accounts and TBF.ORDERS, against a ledger kept here."""

import itertools

import numpy as np
import pytest
from sheet import ROOT, Cells, by_heading, column, transposed

from market import COVARIANCE, MEAN, NAMES, PRICES, N, table, variance

MARKET = ([NAMES, MEAN], COVARIANCE)
PRICE = np.array([50, 20, 125, 8, 40, 10])
SHARES = np.array([60, 0, 24, 0, 0, 305])
CASH = 950
VALUE = PRICE @ SHARES + CASH
ACCOUNT = table(price=PRICE, shares=SHARES)


def orders(excel, shares, value=VALUE, **named):
    return excel.call("TBF.ORDERS", PRICE * shares / value, *MARKET, **named)


def test_a_list_with_every_cost(excel):
    costs = {"buy_cost": [0.002] * N, "sell_cost": [0.001] * N}
    named = {
        "assets": table(price=PRICE, shares=SHARES, **costs),
        "options": ["cash", CASH, "fixed_cost", 1e-4, "impact", 0.01, "max_short", 1],
    }
    target = np.array([60, 150, 0, -100, 30, 305])
    heading, *rows, last = orders(excel, target, **named)
    assert heading == ["asset", "side", "shares", "price", "value", "cost", "cash"]
    cash = CASH
    for row, i in zip(rows, [2, 3, 1, 4], strict=True):
        bought = target[i] - SHARES[i]
        side, rate = ("buy", 0.002) if bought > 0 else ("sell", 0.001)
        value = abs(bought) * PRICE[i]
        cost = rate * value + VALUE * (1e-4 + 0.01 * (value / VALUE) ** 1.5)
        cash -= bought * PRICE[i] + cost
        assert row == pytest.approx([NAMES[i], side, abs(bought), PRICE[i], value, cost, cash])
    assert last == pytest.approx(["cash left", *[""] * 5, cash])
    assert orders(excel, target, **named, output="cash_left") == last[-1]


def test_the_list_in_the_manual(excel):
    costs = {"buy_cost": [0.002] * N, "sell_cost": [0.002] * N}
    named = {"assets": table(price=PRICE, shares=[60, 0, 24, 0, 0, 0], **costs)}
    weights = [["Alder", 0.3], ["Birch", 0.6]]
    rows = excel.call("TBF.ORDERS", weights, *MARKET, **named, options=["cash", 4000])
    manual = (ROOT / "docs" / "excel.md").read_text(encoding="utf-8").splitlines()
    assert len(rows) == 4
    for row in rows:
        cells = [cell if isinstance(cell, str) else f"{cell:g}" for cell in row]
        assert "|" + "".join(f" {cell} |" if cell else " |" for cell in cells) in manual


@pytest.mark.parametrize(
    ("options", "cash"),
    [
        (["cash", CASH], CASH),
        (["value", VALUE], CASH),
        (["cash", CASH, "deposit", 500], CASH + 500),
        (["value", VALUE, "deposit", -200], CASH - 200),
    ],
)
def test_with_no_order_the_cash_is_shown(excel, options, cash):
    _, last = orders(excel, SHARES, PRICE @ SHARES + cash, assets=ACCOUNT, options=options)
    assert (last[0], last[-1]) == ("cash left", cash)


@pytest.mark.parametrize("deposit", [0, 4000, -3000])
def test_a_rebalance_in_whole_lots_is_the_best_there_is(excel, deposit):
    lots, rate, value = np.array([10, 25, 4, 100, 10, 50]), 0.002, VALUE + deposit
    assets = table(
        price=PRICE, shares=SHARES, lot_size=lots, buy_cost=[rate] * N, sell_cost=[rate] * N
    )
    options = ["cash", CASH, "deposit", deposit, "trade_count_limit", 3, "min_budget", 0.9]
    given = (*MARKET, "lambda", 0.8, [1, N], 0, 0.5, assets, Cells(None), options)
    found = by_heading(excel.call("TBF.ORDERS", excel.call("TBF.PORTFOLIO", *given), *given)[:-1])
    after = SHARES.copy()
    for name, side, shares in zip(found["asset"], found["side"], found["shares"], strict=True):
        after[NAMES.index(name)] += shares if side == "buy" else -shares

    # Each asset may be sold out, odd lot and all, or change by whole lots.
    counts = [
        [0, *range(SHARES[i] % lots[i], value // 2 // PRICE[i] + 1, lots[i])] for i in range(N)
    ]
    choices = np.vstack(
        [
            list(itertools.product(*(counts[i] if i in traded else [SHARES[i]] for i in range(N))))
            for traded in itertools.combinations(range(N), 3)
        ]
    )
    x, cost = choices * PRICE / value, rate * abs(choices - SHARES) @ PRICE / value
    allowed = (x.max(1) <= 0.5) & (x.sum(1) >= 0.9) & (x.sum(1) + cost <= 1)
    best = np.where(allowed, 0.8 * variance(x) - 0.2 * (x @ MEAN - cost), np.inf).argmin()
    assert after.tolist() == choices[best].tolist()
    assert found["cash"][-1] == pytest.approx(value * (1 - x[best].sum() - cost[best]))


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
def test_prices_default_to_the_last_of_the_history(excel, order):
    history = [["Date", *NAMES], *[[45000 + t, *row] for t, row in enumerate(PRICES)][::order]]
    named = {
        "assets": [["asset", "price"], ["Birch", 20], ["Cedar", None]],
        "options": ["data", "prices", "cash", 1000, "lot_size", 0],
    }
    found = by_heading(excel.call("TBF.ORDERS", np.full(N, 0.1), history, **named)[:-1])
    prices = np.where(np.arange(N) == 1, 20, PRICES[-1])
    assert found["price"] == prices.tolist() and found["shares"] == pytest.approx(100 / prices)


def test_an_account_with_no_names(excel):
    assets = transposed([["price", *PRICE], ["shares", *SHARES]])
    named = {"assets": assets, "options": ["cash", CASH], "output": "cash_left"}
    assert excel.call("TBF.ORDERS", np.zeros(N), MEAN, COVARIANCE, **named) == VALUE


def test_parts_of_an_account_are_not_dropped_in_silence(excel):
    for named in ({"assets": ACCOUNT}, {"options": ["deposit", 5]}, {"options": ["lot_size", 5]}):
        assert "add the option cash or value" in excel.failure("TBF.PORTFOLIO", *MARKET, **named)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"options": Cells(None)}, "orders need an account"),
        ({"options": ["cash", 1, "value", 2]}, "not both"),
        ({"options": ["cash", 0, "deposit", -VALUE]}, "nothing to invest"),
        ({"options": ["cash", CASH, "lot", 0.1]}, "lot_size, in shares, in place of lot"),
        ({"options": ["cash", CASH, "lot_size", 9]}, "not in whole lots"),
        ({"assets": table(price=PRICE, lot=MEAN)}, "in place of lot"),
        ({"assets": table(price=PRICE, holding=MEAN)}, "shares in place of holding"),
        ({"assets": table(shares=SHARES)}, 'asset "Alder" has no price'),
        ({"assets": table(price=[0, *PRICE[1:]])}, 'the price of asset "Alder" is 0'),
        ({"assets": table(price=PRICE, shares=[None, *SHARES[1:]])}, "Data!D8 is empty"),
        ({"weights": column([2, 0, 0, 0, 0, 0])}, "more than there is"),
    ],
)
def test_what_is_refused(excel, given, cause):
    named = {"weights": [1, 0, 0, 0, 0, 0], "returns": MARKET[0], "covariance": COVARIANCE}
    named |= {"assets": ACCOUNT, "options": ["cash", CASH]}
    assert cause in excel.failure("TBF.ORDERS", **named | given)
