"""Calculates every formula of the sample workbook in the stand-in host."""

import re

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.formula import ArrayFormula
from sheet import BUILD, OMITTED, Cells, Error


def literal(text):
    return text.strip('"') if text.startswith('"') else float(text)


def argument(text, sheet):
    if text.startswith("{"):
        return [list(map(literal, row.split(","))) for row in text[1:-1].split(";")]
    if ":" not in text:
        return literal(text) if text else OMITTED
    name, _, area = text.rpartition("!")
    cells = (sheet.parent[name] if name else sheet)[area]
    rows = [[to_excel(c.value) if c.is_date else c.value for c in row] for row in cells]
    return Cells(rows, area.split(":")[0], name)


def test_every_formula_has_an_answer(excel):
    book = openpyxl.load_workbook(BUILD / "dist" / "sample.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    formulas = [(cell, cell.value.text) for cell in cells if isinstance(cell.value, ArrayFormula)]
    assert len(formulas) == 8
    for cell, text in sorted(formulas, key=lambda formula: "DEVIATION" in formula[1]):
        name, inside = re.fullmatch(r"=_xll\.([A-Z.]+)\((.*)\)", text).groups()
        texts = re.split(r",(?![^{]*})", inside)
        answer = excel.call(name, *(argument(each, cell.parent) for each in texts))
        rows = answer if isinstance(answer, list) else [[answer]]
        assert not isinstance(rows[0][0], Error), answer
        cell.value = None
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                target = cell.offset(i, j)
                assert target.value is None, f"{text} cannot spill into {target.coordinate}"
                target.value = "#N/A" if isinstance(value, Error) else value
        if name == "TBF.PORTFOLIO":
            assert sum(row[1] for row in rows[1:13]) == pytest.approx(1)
    assert book["Frontier"]["F1"].value > 0
