"""Plain text and HTML for what the package prints."""

import html
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

MOST_ROWS = 40
# A figure that is smaller than this is only what rounding leaves of a sum of weights.
ROUNDING = 1e-14

Columns = Mapping[str, Any]
# A line of text, or a table.
Block = str | Columns


def cell(value: object) -> str:
    """What is absent is left blank."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if math.isnan(value):
        return ""
    if abs(value) < ROUNDING:
        return "0"
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.4g}"


def span(values: Any) -> str:
    """The least and the greatest, or the one value."""
    return " to ".join(dict.fromkeys(cell(float(end(values))) for end in (np.min, np.max)))


def fields(title: str, lines: Mapping[str, str]) -> str:
    """A title, and under it each name that has a text."""
    shown = {name: text for name, text in lines.items() if text}
    width = max(map(len, shown))
    return "\n".join([title, *(f"  {name:<{width}}  {text}" for name, text in shown.items())])


def cells(table: Columns) -> list[list[str]]:
    """The heading and the cells of each column. A long table loses its middle."""

    def shown(column: Sequence[object]) -> list[str]:
        if len(column) <= MOST_ROWS:
            return list(map(cell, column))
        return [*map(cell, column[: MOST_ROWS // 4]), "...", *map(cell, column[-MOST_ROWS // 4 :])]

    return [[name, *shown(column)] for name, column in table.items()]


def text_table(table: Columns) -> str:
    columns: list[list[str]] = []
    for column, values in zip(cells(table), table.values(), strict=True):
        is_label = not columns and not isinstance(values, np.ndarray)
        pad, width = str.ljust if is_label else str.rjust, max(map(len, column))
        columns.append([pad(text, width) for text in column])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def html_table(table: Columns) -> str:
    def row(tag: str, texts: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(text)}</{tag}>' for text in texts)}</tr>"

    heading, *rows = zip(*cells(table), strict=True)
    body = "".join(row("td", texts) for texts in rows)
    return f"<table><thead>{row('th', heading)}</thead><tbody>{body}</tbody></table>"


class Printed:
    """Prints its blocks as text, and as HTML in a notebook."""

    def _blocks(self) -> list[Block]:
        raise NotImplementedError

    def __repr__(self) -> str:
        parts = (b if isinstance(b, str) else text_table(b) + "\n" for b in self._blocks())
        return "\n".join(parts).rstrip()

    def _repr_html_(self) -> str:
        return "".join(
            f"<p>{html.escape(block)}</p>" if isinstance(block, str) else html_table(block)
            for block in self._blocks()
        )
