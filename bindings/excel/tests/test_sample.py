"""Calculates every formula of the sample workbook in the stand-in host."""

from functools import partial

import numpy as np
import openpyxl
import pytest
from formulas import calculate
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.formula import ArrayFormula
from sheet import BUILD, Cells, Error, by_heading


def cells_at(sheet, reference):
    name, _, area = reference.rpartition("!")
    cells = (sheet.parent[name] if name else sheet)[area]
    rows = [[to_excel(c.value) if c.is_date else c.value for c in row] for row in cells]
    return Cells(rows, area.split(":")[0], name)


def numbers(sheet, area):
    return np.ravel(cells_at(sheet, area).rows)


@pytest.fixture(scope="module")
def book(excel):
    """The workbook, with each formula's answer spilt in its place."""
    book = openpyxl.load_workbook(BUILD / "dist" / "sample.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    formulas = [(cell, cell.value.text) for cell in cells if isinstance(cell.value, ArrayFormula)]
    assert len(formulas) == 17
    for cell, text in sorted(formulas, key=lambda formula: "DEVIATION" in formula[1]):
        rows = calculate(excel, text, partial(cells_at, cell.parent))
        assert not isinstance(rows[0][0], Error), rows
        cell.value = None
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                target = cell.offset(i, j)
                assert target.value is None, f"{text} cannot spill into {target.coordinate}"
                target.value = "#N/A" if isinstance(value, Error) else value
    return book


def test_the_long_only_sheets(book):
    for name, area in [("Portfolio", "B4:B15"), ("Mandate", "B19:B30"), ("Estimates", "B19:B30")]:
        assert numbers(book[name], area).sum() == pytest.approx(1)
    assert book["Frontier"]["F1"].value > 0


def test_130_30(book):
    x = numbers(book["130-30"], "E4:E15")
    assert [x[x > 0].sum(), x[x < 0].sum(), np.count_nonzero(x)] == pytest.approx([1.3, -0.3, 8])
    assert numbers(book["130-30"], "N4:N11").sum() == pytest.approx(1)


def test_market_neutral(book):
    x, beta = (numbers(book["Neutral"], area) for area in ("B19:B30", "B4:B15"))
    prices = numbers(book["Prices"], "B2:M122").reshape(-1, 12)
    volatility = np.std((prices[1:] / prices[:-1]) @ x, ddof=1) * 12**0.5
    assert [x.sum(), x @ beta, volatility] == pytest.approx([0, 0, 0.08], abs=1e-8)


def test_the_tail_of_the_history(book):
    prices = numbers(book["Prices"], "B2:M122").reshape(-1, 12)
    losses = np.sort((1 - prices[1:] / prices[:-1]) @ numbers(book["Tail"], "B4:B15"))
    figures = dict(cells_at(book["Tail"], "C4:D28").rows)
    assert figures["risk"] == pytest.approx(losses[-6:].mean())
    assert numbers(book["Tail"], "J4:J7").sum() == pytest.approx(figures["risk"])


def test_the_scenarios(book):
    cells = numbers(book["Scenarios"], "B4:F8").reshape(-1, 5)
    losses = -cells[:, :4] @ numbers(book["Scenarios"], "B12:B15")
    cvar = min(cut + cells[:, 4] @ np.maximum(losses - cut, 0) / 0.1 for cut in losses)
    assert dict(cells_at(book["Scenarios"], "C12:D36").rows)["risk"] == pytest.approx(cvar)
    assert cvar == pytest.approx(0.1)


def test_the_orders_add_up(book):
    *orders, last = [row for row in cells_at(book["Orders"], "F18:L24").rows if row[0]]
    found = by_heading(orders)
    signs = np.where(np.array(found["side"]) == "buy", 1, -1)
    assert 1 <= len(signs) <= 4
    assert last[-1] == pytest.approx(6000 - (signs + 0.002) @ found["value"]) and last[-1] >= 0
