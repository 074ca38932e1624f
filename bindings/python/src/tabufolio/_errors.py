"""Exceptions and warnings, and the wording of their messages."""

import inspect
import os
import re
import warnings
from collections.abc import Callable, Iterable, Sequence

MOST_LISTED = 5
PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep


class TabufolioError(Exception):
    """The base of the package's exceptions. On its own, it reports a fault in the library."""


class InvalidArgumentError(TabufolioError, ValueError):
    """An input is malformed, missing or past a limit."""


class NoSolutionError(TabufolioError):
    """No portfolio was found. Unless this is an `InfeasibleError`, one may exist."""


class InfeasibleError(NoSolutionError):
    """It is proved that no portfolio meets the limits and reaches the level."""


class TabufolioWarning(UserWarning):
    """An input is valid, but may not do what was meant."""


class NoSolutionWarning(TabufolioWarning):
    """Some point of a frontier has no portfolio."""


def warn(message: str, category: type[TabufolioWarning] = TabufolioWarning) -> None:
    """Warns at the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


class Reworded:
    """A context that passes the message of any of our exceptions through `rewrite`."""

    def __init__(self, rewrite: Callable[[str], str]) -> None:
        self.rewrite = rewrite

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, TabufolioError):
            error.args = (self.rewrite(str(error)),)


def relabel(message: str, noun: str, label: Callable[[int], str]) -> str:
    """Replaces each number after `noun` by its label, and leaves quoted names alone.

    The library knows factors, periods and risk limits by number alone.
    """
    return re.sub(
        rf'"[^"]*"|\b{noun} (\d+)',
        lambda found: f"{noun} {label(int(found[1]))}" if found[1] else found[0],
        message,
    )


def quoted(label: object) -> str:
    return f'"{label}"' if isinstance(label, str) else str(label)


def listing(labels: Iterable[object]) -> str:
    """The first few labels, for a message."""
    items = list(labels)
    shown = ", ".join(map(quoted, items[:MOST_LISTED]))
    return f"{shown} and {len(items) - MOST_LISTED} more" if len(items) > MOST_LISTED else shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def check_choice(value: object, choices: Sequence[str], what: str) -> None:
    if not isinstance(value, str) or value not in choices:
        names = ", ".join(map(quoted, choices))
        raise InvalidArgumentError(f"{what} must be one of {names}, not {quoted(value)}")
