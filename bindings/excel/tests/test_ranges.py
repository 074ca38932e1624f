"""Ranges as people select them, and cells that are not numbers."""

import random

import numpy as np
import pytest
from sheet import DIV0, NA, OMITTED, Cells, Error, Excel, column, transposed

from market import COVARIANCE, MEAN, NAMES, RETURNS, N, labelled

GOAL = ("lambda", 0.9, 3, 0.1)
SHUFFLE = [4, 2, 0, 5, 1, 3]
SHUFFLED = [NAMES[i] for i in SHUFFLE]
CODES = [7203, 6758, 9984, 5, 700, 8306]
NAMED_MEAN = transposed([NAMES, MEAN])
LOWER = [[v if j <= i else None for j, v in enumerate(row)] for i, row in enumerate(COVARIANCE)]


def padded(rows, filler=None):
    return [[*row, filler] for row in rows] + [[filler] * (len(rows[0]) + 1)] * 3


def with_cell(rows, i, j, value):
    copy = [list(row) for row in rows]
    copy[i][j] = value
    return copy


@pytest.fixture(scope="module")
def plain(excel):
    weights = excel.portfolio(MEAN, COVARIANCE, *GOAL).weights
    assert np.count_nonzero(weights) == 3
    return weights.tolist()


LISTS = {
    "bare": column(MEAN),
    "heading": [["Expected"], *column(MEAN)],
    "labels": NAMED_MEAN,
    "labels and headings": [["Asset", "Mean"], *NAMED_MEAN],
    "labels and a blank corner": [[None, "Mean"], *NAMED_MEAN],
    "empty cells at the end": padded(NAMED_MEAN),
    "empty text at the end": padded(column(MEAN), ""),
}


@pytest.mark.parametrize("turn", [list, transposed])
@pytest.mark.parametrize("form", LISTS)
def test_a_list(excel, plain, form, turn):
    found = excel.portfolio(Cells(turn(LISTS[form])), COVARIANCE, *GOAL)
    assert found.weights.tolist() == plain
    assert found.names == (
        NAMES if len(LISTS[form][0]) > 1 and "text" not in form else list("123456")
    )


MATRICES = {
    "labels on both edges": labelled(COVARIANCE),
    "a named corner": labelled(COVARIANCE, corner="Covariance"),
    "labels on one edge": [NAMES, *COVARIANCE],
    "one triangle": LOWER,
    "Analysis ToolPak": labelled(LOWER),
    "empty cells at the end": padded(labelled(LOWER)),
    "another order": labelled(COVARIANCE[np.ix_(SHUFFLE, SHUFFLE)], SHUFFLED, SHUFFLED),
    "case and spaces": labelled(COVARIANCE, [f" {name.upper()}\xa0" for name in NAMES]),
}


@pytest.mark.parametrize("turn", [list, transposed])
@pytest.mark.parametrize("form", MATRICES)
def test_a_matrix(excel, plain, form, turn):
    found = excel.portfolio(NAMED_MEAN, Cells(turn(MATRICES[form])), *GOAL)
    assert (found.names, found.weights.tolist()) == (NAMES, plain)


def test_names_come_from_the_covariance_if_the_returns_have_none(excel):
    assert excel.portfolio(MEAN, labelled(LOWER), *GOAL).names == NAMES


def test_numeric_tickers(excel, plain):
    found = excel.portfolio([CODES, MEAN], labelled(LOWER, CODES, CODES), *GOAL)
    assert (found.names, found.weights.tolist()) == (list(map(str, CODES)), plain)


def test_whole_numbers_past_32_bits(excel: Excel, plain: list[float]) -> None:
    codes = [2**32 + code for code in CODES]
    found = excel.portfolio([codes, MEAN], labelled(LOWER, codes, codes), *GOAL)
    assert (found.names, found.weights.tolist()) == (list(map(str, codes)), plain)
    unlimited = excel.portfolio(MEAN, COVARIANCE, held=[1, 2**32 + 1]).weights
    assert np.count_nonzero(unlimited) > 1


@pytest.mark.parametrize("mean", [[["A", 0.1], ["B", 0.2]], [["A", "B"], [0.1, 0.2]]])
def test_two_assets_either_way(excel, mean):
    found = excel.portfolio(mean, [["B", "A"], [3, 0], [0, 1]], "lambda", 1)
    assert found.names == ["A", "B"] and found.weights == pytest.approx([0.75, 0.25])


def test_one_asset(excel):
    assert excel.portfolio(Cells(0.1), Cells(0.04)).weights.tolist() == [1]


BAD = {
    "is empty": None,
    'is the text "n/a"': "n/a",
    'is the text "0.01"': "0.01",
    "is #DIV/0!": DIV0,
    "is #N/A": NA,
    "is an error": Error(43),
    "is TRUE": True,
    "is not a finite number": float("nan"),
}


@pytest.mark.parametrize("said", BAD)
def test_no_cell_is_read_as_zero(excel, said):
    """Each cell in turn is spoilt, and the message must name just that one."""
    others = {"returns": MEAN, "covariance": COVARIANCE, "goal": "lambda", "levels": 0.5}
    ranges = [
        ("returns", column(MEAN), [(i, 0) for i in range(N - 1)]),
        ("returns", NAMED_MEAN, [(i, 1) for i in range(N)]),
        ("covariance", COVARIANCE, [(i, j) for i in range(N) for j in range(N)]),
        ("covariance", labelled(LOWER), [(i + 1, j + 1) for i in range(N) for j in range(i + 1)]),
        ("levels", [[0.1, 0.2, 0.3]], [(0, 0), (0, 1)]),
        ("max_weight", [NAMES, [0.5] * N], [(1, j) for j in range(N)]),
        ("assets", [["holding"], *[[1 / N]] * N], [(i, 0) for i in range(1, N)]),
    ]
    for name, rows, places in ranges:
        for i, j in places:
            spoilt = Cells(with_cell(rows, i, j, BAD[said]), at="C10")
            cause = excel.failure("TBF.FRONTIER", **others | {name: spoilt})
            assert cause == f"{name}: Data!{'CDEFGHI'[j]}{10 + i} {said}; a number is needed"


@pytest.mark.parametrize(
    ("place", "address"),
    [
        ({"at": "Z1"}, "Data!AA3"),
        ({"at": "XEY1048000", "sheet": "Q1 é"}, "Q1 é!XEZ1048002"),
        ({"at": "ZZ5", "sheet": None}, "AAA7"),
        (None, "row 3, column 2"),
    ],
)
def test_addresses(excel, place, address):
    rows = with_cell(COVARIANCE, 2, 1, None)
    cause = excel.failure("TBF.REPAIR", rows if place is None else Cells(rows, **place))
    assert cause.startswith(f"covariance: {address} is empty")


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("returns", OMITTED, "returns: this argument is needed"),
        ("returns", Cells(padded([[None]])), "returns: Data!B2 is empty"),
        ("returns", Cells(MEAN, areas=2), "several areas"),
        ("returns", Cells(column([*MEAN[:-1], None])), "each of 6 assets, and has 5"),
        ("returns", Cells(column(["oops", *MEAN[1:]])), "has 5 from Data!B3 on"),
        ("returns", RETURNS, "not 48 rows and 6 columns"),
        ("returns", Cells(with_cell(NAMED_MEAN, 2, 0, "ALDER")), '"ALDER"; so is Data!B2'),
        ("returns", Cells(with_cell(NAMED_MEAN, 2, 0, None)), "B4 is empty; a name is needed"),
        ("returns", with_cell(NAMED_MEAN, 2, 0, "Ceder"), '"Cedar"; no asset has that name'),
        ("returns", [*NAMED_MEAN, ["Oak", 0]], 'covariance: asset "Oak" is missing'),
        ("covariance", Cells(None), "covariance: Data!B2 is empty"),
        ("covariance", COVARIANCE[1:], "must be square"),
        ("covariance", Cells(labelled(COVARIANCE, SHUFFLED)), "the same as Data!C2"),
        ("covariance", Cells(with_cell(LOWER, 0, 5, 0.1)), "Data!C2 is empty"),
        ("covariance", labelled(with_cell(COVARIANCE, 0, 1, 1.0)), '"Birch"'),
        ("level", Cells(None), "level: Data!B2 is empty"),
        ("level", [0.1, 0.2], "one value is needed"),
        ("held", 2.5, "held: the value is 2.5; a whole number"),
        ("held", -1, "a whole number"),
        ("held", Cells([2, None]), "held: Data!C2 is empty"),
        ("min_weight", Cells(column([0.1] + [None] * 5)), "and has 1"),
        ("goal", "sharp", "it must be max_sharpe, max_information_ratio, lambda, target_return or"),
    ],
)
def test_what_is_refused(excel, name, value, cause):
    given = {"returns": MEAN, "covariance": labelled(COVARIANCE), "goal": "lambda", "level": 0.5}
    assert cause in excel.failure("TBF.PORTFOLIO", **given | {name: value})


def test_a_failure_passes_through_another_function(excel):
    inner = excel.call("TBF.MEAN", Cells(with_cell(RETURNS, 3, 3, DIV0)))
    assert "history: Data!E5 is #DIV/0!" in excel.failure("TBF.PORTFOLIO", inner, COVARIANCE)


def test_random_arguments_give_an_answer_or_a_cause(excel):
    """The host also checks each answer's types, and that nothing leaks."""
    draw = random.Random(0)
    words = ["", "A", "b", "lambda", "holding", "column", "min", "data", "prices", "2020-01-31"]
    odd = ["\ud800", "a\0b", "x" * 32767, 1e308, -1e308, 5e-324, 2020, 2021, NA, True, None]

    def cell():
        return draw.choice([draw.random(), draw.randrange(4), draw.choice(words + odd)])

    def spoilt(rows):
        i, j = draw.randrange(len(rows)), draw.randrange(len(rows[0]))
        return draw.choice([list, transposed])(with_cell(rows, i, j, cell()))

    def anything():
        height, width = draw.randint(1, 4), draw.randint(1, 4)
        rows = [[cell() for _ in range(width)] for _ in range(height)]
        return draw.choice([cell(), rows, Cells(rows), spoilt(labelled(LOWER)), spoilt(NAMED_MEAN)])

    answered = 0
    for _ in range(1000):
        name = draw.choice(sorted(excel.parameters.keys() - {"TBF.VERSION"}))
        solves = "returns" in excel.parameters[name]
        given = {"returns": NAMED_MEAN, "covariance": LOWER} if solves else {}
        if "weights" in excel.parameters[name]:
            given["weights"] = NAMED_MEAN
        given |= {key: anything() for key in draw.sample(excel.parameters[name], 2 - solves)}
        if not solves and draw.random() < 0.5:
            given = {key: anything() for key in excel.parameters[name][:1]}
        answer = excel.call(name, **given)
        if isinstance(answer, list) and len(answer) == 1 and isinstance(answer[0][0], Error):
            assert len(answer[0][1]) > 10 and "INTERNAL" not in answer[0][1]
        else:
            answered += 1
    assert answered > 10
