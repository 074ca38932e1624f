"""Drives the stand-in host: puts values in cells, and calls the add-in's functions."""

import json
import os
import struct
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from openpyxl.utils.cell import coordinate_to_tuple

ROOT = Path(__file__).resolve().parents[3]
BUILD = ROOT / "target" / "excel"
# The Office whose files are tested. The Makefile sets both variables, and puts its Wine on the PATH.
BITS = int(os.environ.get("XL_BITS", "64"))
MINGW = os.environ.get("MINGW", "x86_64-w64-mingw32-")
WORK = BUILD / str(BITS)
DLL, XLL = (f"tabufolio{'' if BITS == 64 else BITS}.{kind}" for kind in ("dll", "xll"))


@dataclass(frozen=True)
class Error:
    code: int


DIV0, VALUE, NUM, NA = Error(7), Error(15), Error(36), Error(42)
OMITTED = object()


@dataclass
class Cells:
    """A reference. None is an empty cell; with no sheet, it is on the formula's own.

    The selection ends with the rows, or else at `to`. `strays` are further cells, by address.
    """

    rows: object
    at: str = "B2"
    sheet: object = "Data"
    areas: int = 1
    to: str | None = None
    strays: dict[str, object] = field(default_factory=dict)


def column(values):
    return [[value] for value in values]


def transposed(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def encode(value):
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or value is OMITTED:
        return "_" if value is None else "m"
    if isinstance(value, Cells):
        return encode_reference(value)
    if isinstance(value, bool):
        return f"b {int(value)}"
    if isinstance(value, int | float):
        return f"n {struct.unpack('Q', struct.pack('d', value))[0]}"
    if isinstance(value, Error):
        return f"e {value.code}"
    if isinstance(value, str):
        units = np.frombuffer(value.encode("utf-16-le", "surrogatepass"), "<u2")
        return " ".join(map(str, ["s", len(units), *units]))
    rows = rectangle(value)
    return f"a {len(rows)} {len(rows[0])} {' '.join(encode(c) for row in rows for c in row)}"


def rectangle(value: object) -> list[list[object]]:
    """One value, one row or ragged rows, as rows of equal length."""
    if not isinstance(value, list | tuple | np.ndarray):
        return [[value]]
    rows = value if isinstance(value[0], list | np.ndarray) else [value]
    width = max(map(len, rows))
    return [[*row, *[None] * (width - len(row))] for row in rows]


def position(address: str) -> tuple[int, int]:
    """The row and the column, from 0."""
    row, col = coordinate_to_tuple(address)
    return row - 1, col - 1


def encode_reference(cells: Cells) -> str:
    rows = rectangle(cells.rows)
    top, left = position(cells.at)
    bottom, right = top + len(rows) - 1, left + len(rows[0]) - 1
    if cells.to:
        bottom, right = position(cells.to)
    values = {(top + i, left + j): c for i, row in enumerate(rows) for j, c in enumerate(row)}
    values |= {position(address): value for address, value in cells.strays.items()}
    filled = [f"{i} {j} {encode(value)}" for (i, j), value in values.items() if value is not None]
    area = f"{cells.areas} {top} {bottom} {left} {right}"
    return f"r {area} {encode(cells.sheet or OMITTED)} {len(filled)} {' '.join(filled)}"


def window(kind: str, *children: str) -> str:
    """A window of that class, as the host reads it."""
    return " ".join([kind, str(len(children)), *children])


def wine(*command, **arguments):
    """Runs a program of the test folder, and gives what it printed."""
    done = subprocess.run(
        ["wine", *command],
        cwd=WORK / "test",
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
        **arguments,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def objdump(name):
    return subprocess.check_output([MINGW + "objdump", "-p", BUILD / "dist" / name], text=True)


class Excel:
    def __init__(self, addin=XLL):
        self.process = subprocess.Popen(
            ["wine", "host.exe", addin],
            cwd=WORK / "test",
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.blocks = 0
        self.peak_bytes = 0
        self.resident = None
        self.parameters = {}

    def ask(self, request):
        print(request, file=self.process.stdin, flush=True)
        line = self.process.stdout.readline()
        assert line, "the host has ended"
        reply = json.loads(line, object_hook=lambda o: Error(o["error"]) if "error" in o else o)
        assert reply["lent"] == 0, "memory was not given back with xlFree"
        self.blocks, self.peak_bytes = reply["blocks"], reply["peak_bytes"]
        return reply["answer"]

    def open(self):
        """After this, any call that leaves one more block allocated fails its test."""
        assert self.ask("open") == 1
        self.parameters = {f[3]: f[4].split(",") for f in self.ask("functions")}
        self.resident = None
        self.call("TBF.MEAN")  # The C++ runtime sets itself up at the first exception.
        self.resident = self.blocks

    def quit(self):
        """Closes and unloads the add-in, which must leave nothing allocated."""
        try:
            assert self.ask("close") == 1
            assert self.ask("unload") == 1
            assert self.blocks == 0
        finally:
            self.process.communicate(timeout=120)
        assert self.process.returncode == 0

    def on_two_threads(
        self,
        name,
        *given,
        uncalculated_at=0,
        refuse_counta=False,
        escape_at=0,
        starve_at=0,
        dialog="-",
        **named,
    ):
        values = list(given)
        for key, value in named.items():
            place = self.parameters[name].index(key)
            values += [OMITTED] * (place + 1 - len(values))
            values[place] = value
        setting = f"{uncalculated_at} {int(refuse_counta)} {escape_at} {starve_at} {dialog}"
        replies = self.ask(f"call {name} {setting} {len(values)} {' '.join(map(encode, values))}")
        assert self.resident in (None, self.blocks), "the call leaked"
        return replies

    def call(self, name, *given, **named):
        first, second = self.on_two_threads(name, *given, **named)
        assert first == second
        return first["value"]

    def failure(self, name, *given, error=VALUE, **named):
        """The message of a call that must fail."""
        answer = self.call(name, *given, **named)
        assert len(answer) == 1 and len(answer[0]) == 2 and answer[0][0] == error, answer
        return answer[0][1]

    def portfolio(self, *given, **named):
        return Portfolio(self.call("TBF.PORTFOLIO", *given, **named))


class Portfolio:
    def __init__(self, table):
        assert table[0] == ["asset", "weight", "figure", "value"], table
        self.names = [row[0] for row in table[1:] if row[0] != ""]
        self.weights = np.array([row[1] for row in table[1:] if row[0] != ""])
        self.figures = {row[2]: row[3] for row in table[1:] if row[2] != ""}


def by_heading(table):
    assert not isinstance(table[0][0], Error), table
    return {heading: cells for heading, *cells in transposed(table)}
