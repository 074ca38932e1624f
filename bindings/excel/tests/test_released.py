"""A workbook written for the release 798f3ef calculates as it did."""

import json

import pytest
from released import FORMULAS, RECORD, answer

RELEASED = json.loads(RECORD.read_text())
# These describe the search and its proof, which may get better.
OF_THE_SEARCH = {"bound", "gap", "nodes"}
# Any of these cells may be reworded, but there must still be one.
CAUSE = "(a cause)"


def comparable(rows):
    if len(rows) == 1 and str(rows[0][0]).startswith("#"):
        return [[rows[0][0], rows[0][1] and CAUSE]]

    def cell(figure, value):
        if figure in OF_THE_SEARCH:
            return type(value) is str
        return value and CAUSE if figure == "message" else value

    heading, *body = rows
    if heading[-2:] == ["figure", "value"]:
        return [heading, *([*row[:3], cell(*row[2:])] for row in body)]
    return [heading, *(list(map(cell, heading, row)) for row in body)]


def nearly(cell):
    return pytest.approx(cell, rel=1e-7, abs=1e-9) if isinstance(cell, float) else cell


def test_functions_keep_their_names_and_the_order_of_their_arguments(excel):
    functions = {name: given for name, given in RELEASED.items() if name.startswith("TBF.")}
    assert len(functions) == 8
    assert {name: excel.parameters[name][: len(given)] for name, given in functions.items()} == (
        functions
    )


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_formula_keeps_its_shape_and_its_values(excel, formula):
    then, now = comparable(RELEASED[formula]), comparable(answer(excel, formula))
    assert now == [list(map(nearly, row)) for row in then]
