"""Compares a folder of today's output with what the release printed: compare.py EXPECTED FOUND."""

import csv
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# The default of the option "gap". Every weight and figure that is compared is of order 1 or less.
TOLERANCE = 1e-6
# How far the proof got, and what is said to people. These must be there, but may change.
FREE = {"bound", "gap", "nodes", "message", "warnings"}
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def tokens(text: str) -> list[str | float]:
    """The text, split into its numbers and what lies between them."""
    return [float(part) if i % 2 else part for i, part in enumerate(NUMBER.split(text))]


def parse(path: Path) -> object:
    text = path.read_text()
    if path.suffix == ".json":
        return json.loads(text)
    lines = text.splitlines()
    if path.suffix == ".set":
        return dict.fromkeys(lines)
    if path.suffix == ".csv":
        header, *rows = csv.reader(lines)
        return [header, *(dict(zip(header, map(cell, row), strict=True)) for row in rows)]
    return [tokens(line) for line in lines]


def cell(text: str) -> str | float:
    return float(text) if NUMBER.fullmatch(text) else text


def differences(old: object, new: object, place: str) -> Iterator[str]:
    """What a reader of `old` would miss in `new`. Keys may be added, except to the weights."""
    if isinstance(old, dict) and isinstance(new, dict):
        if place.endswith("/weights") and old.keys() != new.keys():
            yield f"{place}: {list(old)} became {list(new)}"
            return
        for key, value in old.items():
            if key not in new:
                yield f"{place}: {key} is gone"
            elif key not in FREE:
                yield from differences(value, new[key], f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, (before, after) in enumerate(zip(old, new, strict=True)):
            yield from differences(before, after, f"{place}/{index}")
    elif isinstance(old, float) and isinstance(new, float):
        if not abs(old - new) <= TOLERANCE:
            yield f"{place}: {old} became {new}"
    elif old != new and (old, new) != ("feasible", "optimal"):
        yield f"{place}: {old!r} became {new!r}"


def main() -> None:
    expected, found = (
        {path.name: parse(path) for path in sorted(Path(folder).iterdir())}
        for folder in sys.argv[1:]
    )
    faults = list(differences(expected, found, "output"))
    if faults:
        sys.exit("\n".join(faults))
    print(f"{len(expected)} outputs agree with the release's")


if __name__ == "__main__":
    main()
