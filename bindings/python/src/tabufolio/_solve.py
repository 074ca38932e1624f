"""One solve: its options, its progress, and what becomes of a level with no portfolio."""

import ctypes
import threading
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ._errors import (
    InfeasibleError,
    InvalidArgumentError,
    NoSolutionError,
    NoSolutionWarning,
    Reworded,
    warn,
)
from ._explain import name_risk_limits
from ._handle import Handle, Owned
from ._labels import Labels
from ._limits import CHECKS, Limits
from ._market import PARTS
from ._points import LibraryPoints
from ._progress import Bar, Relay
from ._result import Frontier, Result, Run, as_weights

PROBLEM_ARGUMENTS = frozenset((*PARTS, *CHECKS, "budget"))
RISK_OPTIONS = ("risk", "confidence")
EMPTY_OUTCOMES = {"infeasible": InfeasibleError, "not_found": NoSolutionError}


def solve(
    handle: Handle,
    assets: Labels,
    limits: Limits,
    goal: str,
    call: tuple[Any, ...],
    options: Mapping[str, Any],
) -> Frontier:
    """Makes `call`, a function's name and its levels, on a handle that nobody else holds."""
    options = dict(options)
    start, progress = options.pop("start", None), options.pop("progress", None)
    if misplaced := PROBLEM_ARGUMENTS.intersection(options):
        raise InvalidArgumentError(
            f"{min(misplaced)} belongs to the problem: give it to Problem() or replace()"
        )
    handle.set_options(options)
    if start is not None:
        handle.call("problem_set_start", as_weights(start, "start", assets), len(assets))
    reword = partial(name_risk_limits, limits=limits)
    with Reworded(reword):
        points = LibraryPoints(run_watched(handle, call, progress), reword)
    risk_options = {name: options[name] for name in RISK_OPTIONS if options.get(name) is not None}
    run = Run(goal, "benchmark" in limits, risk_options, points.stop_reason(), points.warnings())
    for message in run.warnings:
        warn(message)
    return Frontier(points, slice(None), assets, run)


def run_watched(handle: Handle, call: tuple[Any, ...], progress: Any) -> Owned:
    """Returns the tbf_result, unless a signal's handler or `progress` raised during the solve."""
    bar = None
    if isinstance(progress, bool | np.bool_):
        progress = bar = Bar() if progress else None
    elif progress is not None and not callable(progress):
        raise InvalidArgumentError("progress must be True, False or a function")
    relay, result = Relay(progress), Owned("result_free")
    # Only the main thread handles signals, so no other has to take the GIL for them.
    if progress is not None or threading.current_thread() is threading.main_thread():
        handle.call("problem_set_progress_callback", relay.callback, None)
    try:
        handle.call(*call, ctypes.byref(result.pointer))
    finally:
        if bar:
            bar.close()
        if relay.errors:
            raise relay.errors.pop(0)
    return result


def only_point(frontier: Frontier) -> Result:
    result = frontier[0]
    if error := EMPTY_OUTCOMES.get(result.outcome):
        raise error(result.message)
    return result


def with_empty_points_noted(frontier: Frontier) -> Frontier:
    outcomes = frontier._column("outcome")
    if not EMPTY_OUTCOMES.keys().isdisjoint(outcomes):
        empty = [point for point, outcome in enumerate(outcomes) if outcome in EMPTY_OUTCOMES]
        first = frontier[empty[0]]
        others = f" (nor at {len(empty) - 1} more)" if len(empty) > 1 else ""
        warn(f"no portfolio at level {first.level:g}{others}: {first.message}", NoSolutionWarning)
    return frontier
