"""How the command's time and memory grow with the length of a table.

    cargo build --release && python3 benches/tables.py [path to tabufolio]

Each figure is the least of three whole solves. Needs Linux and GNU time.
"""

import datetime
import os
import random
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

ASSETS = 25
LENGTHS = (2_000, 20_000, 200_000)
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


def measure(command: str, path: Path) -> tuple[float, float]:
    """CPU seconds and peak MiB of one solve."""
    flags = ["-k", "5", "--min-weight", "0.05", "--output", f"{path}.csv"]
    report = path.with_suffix(".peak")
    # A child inherits its parent's peak, so the small GNU time stands in between.
    timed = ["time", "--format=%M", f"--output={report}", command, "solve", str(path)]
    quiet = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
    child = os.posix_spawnp("time", timed + flags, os.environ, file_actions=quiet)
    _, status, usage = os.wait4(child, 0)
    if status != 0:
        sys.exit(f"{command} failed on {path.name}")
    return usage.ru_utime + usage.ru_stime, int(report.read_text()) / 1024


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else "target/release/tabufolio"
    writers: dict[str, Writer] = {
        "CSV": write_csv,
        "UTF-16, decimal commas": write_german,
        "xlsx": write_xlsx,
    }
    print("| Form | Rows | CPU seconds | Ratio | Peak MiB | Ratio |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "prices"
        for form, write in writers.items():
            before: list[float] = []
            for length in LENGTHS:
                write(path, prices(length))
                runs = [measure(command, path) for _ in range(RUNS)]
                now = [min(figures) for figures in zip(*runs, strict=True)]
                ratios = [f"{now[at] / before[at]:.1f}" if before else "" for at in (0, 1)]
                figures = f"{now[0]:.3f} | {ratios[0]} | {now[1]:.0f} | {ratios[1]}"
                print(f"| {form} | {length:,} | {figures} |", flush=True)
                before = now


if __name__ == "__main__":
    main()
