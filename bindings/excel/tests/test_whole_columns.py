"""References to whole columns, whole rows and whole sheets, most of which is empty."""

import random
from dataclasses import replace

import numpy as np
import pytest
from openpyxl.utils import get_column_letter
from sheet import DIV0, NUM, Cells, Excel, transposed

from market import COVARIANCE, MEAN, NAMES, RETURNS

LAST_ROW, LAST_COLUMN = 1048576, "XFD"
# Ten years of months for 49 assets fill A1:AX121.
_returns = np.random.default_rng(5).normal(0.01, 0.05, (120, 49)).tolist()
HISTORY = [
    ["Date", *(f"Asset {i}" for i in range(49))],
    *([36526 + 31 * i, *row] for i, row in enumerate(_returns)),
]
USED_CELLS = 121 * 50
COLUMNS = Cells(HISTORY, at="A1", to=f"AX{LAST_ROW}")
SELECTIONS = {
    "A:AX": COLUMNS,
    "A:AX on the formula's sheet": replace(COLUMNS, sheet=None),
    "1:121": replace(COLUMNS, to=f"{LAST_COLUMN}121"),
    "1:50, with the assets in rows": Cells(transposed(HISTORY), at="A1", to=f"{LAST_COLUMN}50"),
    "the whole sheet": replace(COLUMNS, to=f"{LAST_COLUMN}{LAST_ROW}"),
    "all from C9 on": Cells(HISTORY, at="C9", to=f"{LAST_COLUMN}{LAST_ROW}"),
}
MAX_COPIED_CELLS = 4 * USED_CELLS
# Of the add-in's own heap, for the two threads together.
MAX_HEAP_BYTES = 128 * USED_CELLS


def frugally(excel: Excel, name: str, *given: object, **named: object) -> list[list[object]]:
    """The answer of a call whose memory must be in proportion to the history."""
    first, second = excel.on_two_threads(name, *given, **named)
    assert first == second
    assert USED_CELLS <= first["cells_copied"] <= MAX_COPIED_CELLS
    assert 0 < excel.peak_bytes <= MAX_HEAP_BYTES
    return first["value"]


@pytest.mark.parametrize("selection", SELECTIONS)
def test_memory_follows_the_cells_that_are_used(excel: Excel, selection: str) -> None:
    assert frugally(excel, "TBF.MEAN", SELECTIONS[selection]) == excel.call("TBF.MEAN", HISTORY)


@pytest.mark.parametrize("argument", ["returns", "scenarios"])
@pytest.mark.parametrize("stray", [0.01, DIV0])
def test_a_cell_after_a_long_gap_is_seen_and_costs_little(
    excel: Excel, argument: str, stray: object
) -> None:
    given = {argument: replace(COLUMNS, strays={f"AX{LAST_ROW}": stray})}
    [[_, cause]] = frugally(excel, "TBF.PORTFOLIO", **given)
    assert cause == f"{argument}: Data!B122 is empty; a number is needed"


def test_empty_text_far_below_is_no_data(excel: Excel) -> None:
    given = replace(COLUMNS, strays={"C20000": "", "AX30000": " "})
    assert frugally(excel, "TBF.MEAN", given) == excel.call("TBF.MEAN", HISTORY)


def test_an_option_in_the_last_row_counts(excel: Excel) -> None:
    strays = {f"A{LAST_ROW}": "periods_per_year", f"B{LAST_ROW}": 12}
    options = Cells([["data", "percent"]], at="A1", to=f"B{LAST_ROW}", strays=strays)
    near = excel.call("TBF.MEAN", RETURNS, ["data", "percent", "periods_per_year", 12])
    assert excel.call("TBF.MEAN", RETURNS, options) == near


def test_scattered_periods_are_all_read(excel: Excel) -> None:
    """Short gaps and long ones, so that rows fall on each side of the edges of the bands."""
    draw = random.Random(0)
    options = ["missing", "drop", "dates", False]
    expected = excel.call("TBF.COVARIANCE", [NAMES, *RETURNS], options)
    for depth in [50, 170, 171, 172, 512, 1024, 1025, 3000, 20000]:
        rows = sorted(draw.sample(range(2, depth + 1), len(RETURNS)))
        strays = {
            f"{get_column_letter(2 + j)}{row}": value
            for row, period in zip(rows, RETURNS, strict=True)
            for j, value in enumerate(period)
        }
        for end in [f"G{depth}", f"Z{LAST_ROW}"]:
            history = Cells(NAMES, at="B1", to=end, strays=strays)
            assert excel.call("TBF.COVARIANCE", history, options) == expected, end


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("returns", Cells(None, at="C1", to=f"C{LAST_ROW}"), "returns: Data!C1 is empty"),
        ("returns", Cells(MEAN, at="A1", to="XFD1", strays={"XFD1": 1}), "Data!G1 is empty"),
        ("returns", Cells(1, to="XFD1048576", strays={"XFD1048576": 1}), "too large a table"),
        # The number of these cells is 0 in 32 bits.
        ("held", Cells(2, at="A1", to="XFD1048576"), "give one count"),
        ("min_weight", Cells(0.1, at="A1", to="XFD1048576"), "and has 1"),
    ],
)
def test_what_is_refused(excel: Excel, name: str, value: Cells, cause: str) -> None:
    given = {"returns": MEAN, "covariance": COVARIANCE}
    assert cause in excel.failure("TBF.PORTFOLIO", **given | {name: value})


def test_without_a_count_the_whole_selection_is_read(excel: Excel) -> None:
    answer = excel.call("TBF.MEAN", replace(COLUMNS, to="AZ2000"), refuse_counta=True)
    assert answer == excel.call("TBF.MEAN", HISTORY)
    cause = excel.failure("TBF.MEAN", SELECTIONS["the whole sheet"], refuse_counta=True)
    assert cause == "history: Excel could not read the range"


@pytest.mark.parametrize(
    ("setting", "spoilt"), [("uncalculated_at", None), ("starve_at", [[NUM, "out of memory"]])]
)
def test_reading_may_end_at_any_point(excel: Excel, setting: str, spoilt: object) -> None:
    """After a cell that is not calculated, the host allows no call but xlFree."""
    history = Cells(RETURNS[:3], at="A1", to=f"H{LAST_ROW}", strays={"A5000": ""})
    for nth in range(1, 10_000):
        answer = excel.call("TBF.MEAN", history, **{setting: nth})
        if answer != spoilt:
            break
    assert nth > 20 and answer == excel.call("TBF.MEAN", RETURNS[:3])
