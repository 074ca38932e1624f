"""Opening, registration, Esc, memory and closing."""

import re
import tomllib

import pytest
from sheet import BITS, NA, NUM, ROOT, VALUE, Cells, Excel

from market import COVARIANCE, MEAN, NAMES, RETURNS, labelled, table

SOLVE = "returns,covariance,goal,{},held,min_weight,max_weight,assets,limits,options,output"
RISK_MODELS = ",loadings,specific_variance,scenarios"
# Workbooks depend on these.
PUBLIC = {
    "TBF.PORTFOLIO": SOLVE.format("level") + RISK_MODELS,
    "TBF.FRONTIER": SOLVE.format("levels") + RISK_MODELS,
    "TBF.EXPLAIN": "weights," + SOLVE.format("level") + RISK_MODELS,
    "TBF.ORDERS": "weights," + SOLVE.format("level") + RISK_MODELS,
    "TBF.UNCONSTRAINED": "returns,covariance,points,benchmark,options,output" + RISK_MODELS,
    "TBF.DEVIATION": "frontier,reference,measure,axis",
    "TBF.MEAN": "history,options",
    "TBF.COVARIANCE": "history,options,output",
    "TBF.REPAIR": "covariance,output",
    "TBF.VERSION": "",
}
# The published method runs until it has been idle for this long.
ENDLESS = [["method", "token-ring"], ["ring_idle_iterations", 1e9]]


def test_every_function_is_registered_thread_safe_and_with_help(excel):
    registered = excel.ask("functions")
    assert {entry[3]: entry[4] for entry in registered} == PUBLIC
    for _, _, types, _, names, kind, category, _, _, *helps, last in registered:
        count = len(re.findall(r"\w+", names))
        assert (types, kind, category, last) == ("Q" + "U" * count + "$", 1, "Tabufolio", "")
        assert len(helps) == 1 + count
        assert all(20 < len(text) <= 255 for text in helps) and len(names) <= 255


def test_the_version_is_the_crates(excel):
    crate = tomllib.loads((ROOT / "Cargo.toml").read_text())
    assert excel.call("TBF.VERSION") == crate["package"]["version"]


def test_a_whole_life_twice(wine_prefix):
    host = Excel()
    for _ in range(2):
        assert [host.ask("info i 1"), host.ask("info i 2")] == ["Tabufolio", VALUE]
        host.open()
        assert host.blocks > 0, "the host does not see the add-in's allocations"
        assert host.ask("close") == 1  # The user begins to quit, and cancels.
        rows = host.call("TBF.FRONTIER", RETURNS, held=3, min_weight=0.1, options=["threads", 2])
        assert len(rows) == 52
        host.open()
        assert [host.ask("remove"), host.ask("close"), host.ask("functions")] == [1, 1, []]
        assert [host.ask("unload"), host.blocks] == [1, 0]
    host.quit()


@pytest.mark.skipif(BITS == 64, reason="only 32-bit GCC registers its unwinding tables")
def test_failures_are_caught_when_another_addin_has_loaded_gccs_library(wine_prefix: None) -> None:
    host = Excel()
    assert host.ask("preload libgcc_s_dw2-1.dll") == 1
    host.open()
    assert host.failure("TBF.MEAN") == "history: this argument is needed"
    host.quit()


def test_an_uncalculated_range_ends_the_call_at_once(excel):
    assert excel.call("TBF.PORTFOLIO", Cells(MEAN), Cells(COVARIANCE), uncalculated_at=1) is None


def test_escape_stops_a_solve(excel):
    given = (MEAN, COVARIANCE, "lambda", 0.9, 3, 0.1)
    options = [*ENDLESS, ["time_limit", 600]]
    cause = excel.failure("TBF.PORTFOLIO", *given, options=options, escape_at=3, error=NA)
    assert cause == "cancelled by Esc"


@pytest.mark.skipif(BITS == 32, reason="it takes 10 seconds, and the 64-bit run checks it")
def test_a_solve_has_a_time_limit_by_default(excel):
    given = (MEAN, COVARIANCE, "lambda", 0.9, 3, 0.1)
    for reply in excel.on_two_threads("TBF.PORTFOLIO", *given, options=ENDLESS):
        rows = reply["value"]
        assert ["stop", "time limit"] in [row[2:] for row in rows]
        assert sum(row[1] for row in rows[1 : 1 + len(MEAN)]) == pytest.approx(1)


@pytest.mark.parametrize(
    ("function", "more"),
    [
        ("TBF.PORTFOLIO", {}),
        (
            "TBF.PORTFOLIO",
            {"scenarios": Cells([[*NAMES, "probability"], *([*row, 1] for row in RETURNS[:8])])},
        ),
        ("TBF.EXPLAIN", {"weights": [["Alder", 0.5], ["Cedar", 0.5]], "output": "constraints"}),
        ("TBF.ORDERS", {"weights": [["Alder", 0.5], ["Cedar", 0.5]], "options": ["cash", 100]}),
    ],
)
def test_any_allocation_of_the_addin_may_fail(excel, function, more):
    given = {"returns": Cells([NAMES, MEAN]), "covariance": Cells(labelled(COVARIANCE))}
    given |= {"goal": "lambda", "level": 0.9, "held": 2, "min_weight": 0.1}
    columns = {"sector": [name < "C" for name in NAMES], "min_trade": [0.01] * len(NAMES)}
    if function == "TBF.ORDERS":
        columns["price"] = [10] * len(NAMES)
    limits = [["column", "group", "max"], ["sector", True, 0.5]]
    given |= {"assets": table(**columns), "limits": limits, "options": ["seed", 1]} | more
    whole = excel.call(function, **given)
    assert len(whole) > 2
    for nth in range(1, 10_000):
        reply, _ = excel.on_two_threads(function, **given, starve_at=nth)
        if not reply["starved"]:
            break
        assert reply["value"] == [[NUM, "out of memory"]]
    assert nth > 50 and reply["value"] == whole
