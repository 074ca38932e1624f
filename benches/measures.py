"""Timing and tables, and the reference cases that come with the public data."""

import importlib
import os
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parent.parent
ACCEPTANCE = Path(os.environ.get("TABUFOLIO_DATA", ROOT / "../shared/data")).parent / "acceptance"

Case = dict[str, Any]
Answer = TypeVar("Answer")


def reference(module: str) -> Any:
    """A module of the independent checker: `check` or `model`."""
    if str(ACCEPTANCE) not in sys.path:
        sys.path.append(str(ACCEPTANCE))
    return importlib.import_module(module)


def cases(name: str) -> list[Case]:
    return list(reference("model").read_cases(ACCEPTANCE / f"cases/{name}.jsonl"))


def timed(work: Callable[[], Answer], repeats: int = 5) -> tuple[float, Answer]:
    """The median seconds, and the last answer. Work that takes long is repeated less."""
    seconds: list[float] = []
    while True:
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
        if len(seconds) >= repeats or sum(seconds) > 10:
            return statistics.median(seconds), answer


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1e3 * seconds:.3g} ms"


def table(header: str, rows: Iterable[Iterable[object]]) -> str:
    """Markdown. The header's cells are parted by |."""
    cells = header.split("|")
    lines = [cells, ["---"] * len(cells), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
