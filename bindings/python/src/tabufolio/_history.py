"""A table of prices or returns, as a matrix that runs from the oldest period to the newest."""

import datetime
import re
from itertools import pairwise
from typing import Any

import numpy as np

from ._errors import InvalidArgumentError, quoted, warn
from ._input import Matrix, Names, as_matrix, is_missing, is_number

YEAR_FIRST = re.compile(r"\d{4}(([-/.]?)\d\d(\2\d\d([ T]\d\d(:\d\d){1,2})?)?)?")
PRICE_FIELDS = {"close", "adj close", "adj_close", "adjusted"}
OTHER_FIELDS = {"open", "high", "low", "volume"}


def as_history(data: Any, is_ordered: bool) -> Matrix:
    """`is_ordered` says whether the estimate depends on the order of the rows."""
    values, periods, assets = as_matrix(data, "history")
    refuse_quote_fields(assets or ())
    times = period_times(periods) if periods else None
    if periods and times is None and is_ordered:
        warn(
            f"row labels such as {quoted(periods[0])} are not read as dates, so the first row is "
            "taken as the oldest; convert them to dates"
        )
    if periods and times:
        order = sorted(range(len(times)), key=times.__getitem__)
        for first, second in pairwise(order):
            if times[first] == times[second]:
                raise InvalidArgumentError(
                    f"rows {first} and {second} of history have the same date, {periods[first]}"
                )
        if order != list(range(len(order))):
            values, periods = values[order], [periods[row] for row in order]
    return Matrix(np.ascontiguousarray(values), periods, assets)


def period_times(periods: Names) -> list[Any] | None:
    """Values that sort as the periods do, or None for text in any form but year first."""
    for row, period in enumerate(periods):
        if is_missing(period):
            raise InvalidArgumentError(f"the date in row {row} of history is missing")
    kinds = {type(period) for period in periods}
    if kinds == {str}:
        texts = [str(period).strip() for period in periods]
        is_dated = len(set(map(len, texts))) == 1 and all(map(YEAR_FIRST.fullmatch, texts))
        return [re.sub(r"\D", "", text) for text in texts] if is_dated else None
    # A pandas Period has a start_time.
    is_time = isinstance(periods[0], datetime.date) or hasattr(periods[0], "start_time")
    return list(periods) if (is_time and len(kinds) == 1) or all(map(is_number, periods)) else None


def refuse_quote_fields(columns: Names) -> None:
    """A download has several columns for each asset, and a volume is not a price."""
    words = {
        str(word).lower()
        for column in columns
        for word in (column if isinstance(column, tuple) else [column])
    }
    # LOW and OPEN are tickers too, so only a close beside another field shows a table of quotes.
    if words & PRICE_FIELDS and len(words & (PRICE_FIELDS | OTHER_FIELDS)) > 1:
        raise InvalidArgumentError(
            "history has several quote fields, such as the close and the volume; "
            'give one column for each asset, as in history["Close"]'
        )
