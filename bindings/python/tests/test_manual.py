"""The code in docs/python.md runs, prints what the page shows, and does the same task three ways."""

import re
from pathlib import Path
from typing import Any

import matplotlib
import pytest

ROOT = Path(__file__).parents[3]


def without_rounding(text: str) -> list[str]:
    """A gap of 1e-14 depends on the processor."""
    return re.sub(r"\S+e-\d\d", "0", text).split()


def test_the_manual(monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]) -> None:
    matplotlib.use("agg")
    monkeypatch.chdir(ROOT / "examples/orders")
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    names: dict[str, Any] = {}
    for language, block in re.findall(r"(?s)```(\w+)\n(.*?)```", page):
        if language == "python":
            exec(block, names)  # noqa: S102
        else:
            assert without_rounding(capsys.readouterr().out) == without_rounding(block)
    for weights in (names["limited"].weights, names["ours"].weights_, names["theirs"].weights_):
        assert list(weights) == pytest.approx(list(names["best"].weights), abs=1e-3)
