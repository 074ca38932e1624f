"""How the command's time and memory grow with the length of a table, and with the number of files.

    cargo build --release && python3 benches/tables.py [path to tabufolio]

Each figure is the least of three whole solves. Needs Linux and GNU time.
"""

import datetime
import itertools
import os
import random
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

ASSETS = 25
LENGTHS = (2_000, 20_000, 200_000)
FILES = (5, 50, 500)
FILE_LENGTH = 2_000
FIELDS = ("Close", "Volume")
RUNS = 3
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

Rows = Iterator[list[str]]
Writer = Callable[[Path, Rows], None]


def prices(length: int) -> Rows:
    """A header, then seeded prices for each day, newest first."""
    generator = random.Random(1)
    yield ["Date", *(f"S{asset}" for asset in range(ASSETS))]
    for day in reversed(range(length)):
        date = datetime.date(1700, 1, 1) + datetime.timedelta(day)
        yield [str(date), *(f"{generator.gauss(1500, 15):.2f}" for _ in range(ASSETS))]


def write_csv(path: Path, rows: Rows) -> None:
    with path.open("w") as file:
        file.writelines(",".join(row) + "\n" for row in rows)


def write_german(path: Path, rows: Rows) -> None:
    """UTF-16, with tabs, decimal commas and CRLF."""
    with path.open("w", encoding="utf-16", newline="\r\n") as file:
        file.writelines("\t".join(row).replace(".", ",") + "\n" for row in rows)


def write_long(path: Path, rows: Rows) -> None:
    """A row for each date and asset."""
    names = next(rows)[1:]
    cells = ([row[0], *pair] for row in rows for pair in zip(names, row[1:], strict=True))
    write_csv(path, itertools.chain([["date", "ticker", "close"]], cells))


def write_quotes(path: Path, rows: Rows) -> None:
    """A header row of fields above that of the names."""
    fields = ["Price", *(field for field in FIELDS for _ in range(ASSETS))]
    write_csv(path, itertools.chain([fields], (row[:1] + row[1:] * len(FIELDS) for row in rows)))


def write_files(folder: Path, count: int) -> list[Path]:
    """A download for each asset."""
    generator = random.Random(1)
    dates = [row[0] for row in prices(FILE_LENGTH)][1:]
    paths = [folder / f"S{asset}.csv" for asset in range(count)]
    for path in paths:
        body = ([date, f"{generator.gauss(1500, 15):.2f}", "90000"] for date in dates)
        write_csv(path, itertools.chain([["Date", *FIELDS]], body))
    return paths


def write_xlsx(path: Path, rows: Rows) -> None:
    def cell(text: str) -> str:
        if "." in text:
            return f"<c><v>{text}</v></c>"
        return f'<c t="inlineStr"><is><t>{text}</t></is></c>'

    sheet = '<sheet name="Prices" sheetId="1" r:id="r1"/>'
    link = f'Id="r1" Type="{RELATIONSHIPS}/worksheet" Target="worksheets/sheet1.xml"'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr(
            "xl/workbook.xml",
            f'<workbook xmlns:r="{RELATIONSHIPS}"><sheets>{sheet}</sheets></workbook>',
        )
        book.writestr(
            "xl/_rels/workbook.xml.rels",
            f"<Relationships><Relationship {link}/></Relationships>",
        )
        with book.open("xl/worksheets/sheet1.xml", "w") as part:
            part.write(b"<worksheet><sheetData>")
            for row in rows:
                part.write(f"<row>{''.join(map(cell, row))}</row>".encode())
            part.write(b"</sheetData></worksheet>")


def measure(command: str, paths: list[Path]) -> tuple[float, float]:
    """CPU seconds and peak MiB of one solve."""
    path = paths[0]
    flags = ["-k", "5", "--min-weight", "0.05", "--output", f"{path}.csv"]
    report = path.with_suffix(".peak")
    # A child inherits its parent's peak, so the small GNU time stands in between.
    timed = ["time", "--format=%M", f"--output={report}", command, "solve", *map(str, paths)]
    quiet = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
    child = os.posix_spawnp("time", timed + flags, os.environ, file_actions=quiet)
    _, status, usage = os.wait4(child, 0)
    if status != 0:
        sys.exit(f"{command} failed on {path.name}")
    return usage.ru_utime + usage.ru_stime, int(report.read_text()) / 1024


def report(
    command: str, form: str, size: int, paths: list[Path], before: list[float]
) -> list[float]:
    """Prints a line of the table, and returns its figures."""
    runs = [measure(command, paths) for _ in range(RUNS)]
    now = [min(figures) for figures in zip(*runs, strict=True)]
    ratios = [f"{now[at] / before[at]:.1f}" if before else "" for at in (0, 1)]
    figures = f"{now[0]:.3f} | {ratios[0]} | {now[1]:.0f} | {ratios[1]}"
    print(f"| {form} | {size:,} | {figures} |", flush=True)
    return now


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else "target/release/tabufolio"
    writers: dict[str, Writer] = {
        "CSV": write_csv,
        "UTF-16, decimal commas": write_german,
        "xlsx": write_xlsx,
        "Long table": write_long,
        "Two header rows": write_quotes,
    }
    print("| Form | Dates, or files | CPU seconds | Ratio | Peak MiB | Ratio |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "prices"
        for form, write in writers.items():
            before: list[float] = []
            for length in LENGTHS:
                write(path, prices(length))
                before = report(command, form, length, [path], before)
        before = []
        for count in FILES:
            paths = write_files(Path(folder), count)
            before = report(command, "A file for each asset", count, paths, before)


if __name__ == "__main__":
    main()
