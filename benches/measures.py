"""Timing and tables, and the reference cases that come with the public data."""

import importlib
import os
import re
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from tabufolio import Frontier

ROOT = Path(__file__).resolve().parent.parent
ACCEPTANCE = Path(os.environ.get("TABUFOLIO_DATA", ROOT / "../shared/data")).parent / "acceptance"

LIBRARY = Path(os.environ["TABUFOLIO_LIBRARY"])

Floats = NDArray[np.float64]
Case = dict[str, Any]
Answer = TypeVar("Answer")


def reference(module: str) -> Any:
    """A module of the independent checker: `check`, `model` or `datasets`."""
    if str(ACCEPTANCE) not in sys.path:
        sys.path.append(str(ACCEPTANCE))
    return importlib.import_module(module)


def cases(name: str) -> list[Case]:
    return list(reference("model").read_cases(ACCEPTANCE / f"cases/{name}.jsonl"))


def excess_over(frontier: Frontier, objectives: ArrayLike) -> Floats:
    """The relative excess of each point's objective."""
    level = frontier.level
    scale = level * frontier.variance + (1 - level) * np.abs(frontier.expected_return)
    excess: Floats = (frontier.objective - np.asarray(objectives, float)) / scale
    return excess


def timed(work: Callable[[], Answer]) -> tuple[float, Answer]:
    start = time.perf_counter()
    answer = work()
    return time.perf_counter() - start, answer


def seconds_of(work: Callable[[], object]) -> float:
    return timed(work)[0]


def least_seconds(*timers: Callable[[], float], budget: float = 6, rounds: int = 25) -> list[float]:
    """The best time of each, in up to `rounds`. They take turns, so they share the same noise."""
    taken: list[list[float]] = []
    while len(taken) < rounds and sum(map(sum, taken)) < budget:
        taken.append([timer() for timer in timers])
    return [min(times) for times in zip(*taken, strict=True)]


def fastest(*works: Callable[[], object]) -> list[float]:
    return least_seconds(*(partial(seconds_of, work) for work in works))


def peak_megabytes() -> float:
    """The peak of the whole process so far, Python and the inputs included."""
    peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(peak[0]) / 1024


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1e3 * seconds:.3g} ms"


def table(header: str, rows: Iterable[Iterable[object]]) -> str:
    """Markdown. The header's cells are parted by |."""
    cells = header.split("|")
    lines = [cells, ["---"] * len(cells), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
