"""Calculates a formula that is one call of the add-in, given as text."""

import re

from sheet import OMITTED


def literal(text):
    return text.strip('"') if text.startswith('"') else float(text)


def calculate(excel, formula, cells_at):
    """`cells_at` gives the cells of a reference or of a defined name."""

    def argument(text):
        if text.startswith("{"):
            return [list(map(literal, row.split(","))) for row in text[1:-1].split(";")]
        if re.fullmatch(r'".*"|[-\d.]+', text):
            return literal(text)
        return cells_at(text) if text else OMITTED

    name, inside = re.fullmatch(r"=(?:_xll\.)?([A-Z.]+)\((.*)\)", formula).groups()
    answer = excel.call(name, *map(argument, re.split(r",(?![^{]*})", inside)))
    return answer if isinstance(answer, list) else [[answer]]
