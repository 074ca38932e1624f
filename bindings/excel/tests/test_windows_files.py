"""What the DLL and the XLL import and export, and their answers beside Linux's."""

import ctypes
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from sheet import BITS, BUILD, DLL, ROOT, XLL, Cells, by_heading, objdump, transposed, wine

# Each is part of Windows 10 and later.
SYSTEM = {
    "advapi32.dll",
    "api-ms-win-core-synch-l1-2-0.dll",
    "bcryptprimitives.dll",
    "kernel32.dll",
    "msvcrt.dll",
    "ntdll.dll",
    "user32.dll",
    "userenv.dll",
    "ws2_32.dll",
}
DATA = Path(os.environ.get("TABUFOLIO_DATA", ROOT.parent / "shared" / "data"))
CASES = DATA.resolve().parent / "acceptance" / "cases" / "orlib.jsonl"


def exports(name):
    table = objdump(name).split("[Ordinal/Name Pointer] Table")[1].split("\n\n")[0]
    return set(re.findall(r"\] (\S+)$", table, re.MULTILINE))


@pytest.mark.parametrize("name", [DLL, XLL])
def test_only_system_libraries_are_imported(name):
    imports = set(re.findall(r"DLL Name: (\S+)", objdump(name).lower(), re.IGNORECASE))
    assert "kernel32.dll" in imports and imports <= SYSTEM


def test_the_stand_in_library_does_not_ship():
    shipped = {path.name for path in (BUILD / "dist").glob("*.dll")}
    assert DLL in shipped and shipped <= {"tabufolio.dll", "tabufolio32.dll"}


def test_the_dll_exports_the_header():
    header = (ROOT / "include" / "tabufolio.h").read_text()
    names = set(re.findall(r"^\w.*[ *](tbf_\w+)\(", header, re.MULTILINE))
    if BITS == 32:
        names |= {name.replace("tbf_", "tbf_vba_") for name in names}
    assert exports(DLL) == names


def test_the_xll_exports_what_excel_calls(excel):
    entries = {"xlAutoOpen", "xlAutoClose", "xlAutoRemove", "xlAutoFree12", "xlAddInManagerInfo12"}
    assert exports(XLL) == entries | {entry[1] for entry in excel.ask("functions")}


def test_the_c_example(wine_prefix):
    mean = np.array([0.08, 0.05, 0.11, 0.07])
    covariance = np.array([[40, 2, 20, 10], [2, 10, 0, 4], [20, 0, 90, 15], [10, 4, 15, 30]]) / 1000
    share, unit = np.linspace(0.1, 0.9, 80001), np.eye(4)
    grid = np.vstack([np.outer(share, a) + np.outer(1 - share, b) for a in unit for b in unit])
    grid = grid[(grid > 0).sum(1) == 2]
    expected = grid[(((grid @ covariance) * grid).sum(1) - grid @ mean).argmin()]
    printed = re.findall(r"asset \d: (\S+)", wine("portfolio.exe"))
    assert list(map(float, printed)) == pytest.approx(expected, abs=1e-4)


def test_the_sheet_and_the_dll_agree_on_a_whole_mandate(excel):
    text = (ROOT / "tests" / "parity" / "mandate.txt").read_text()
    lines = [(key, list(map(float, rest))) for key, *rest in map(str.split, text.splitlines())]
    given = dict(lines)
    n, f = int(given["assets"][0]), int(given["factor_model"][0])
    loadings, factors, specific = np.split(given["factor_model"][1:], [n * f, (n + f) * f])
    columns = {
        "required": np.isin(range(n), given["require"]),
        "excluded": np.isin(range(n), given["exclude"]),
        "holding": given["holdings"],
        "buy_cost": given["trading_costs"][:n],
        "sell_cost": given["trading_costs"][n:],
    }
    limits = [["column", "group", "min", "max", "min_held", "max_held"]]
    for i, (key, values) in enumerate(lines):
        if key == "group":
            columns[f"g{i}"] = np.isin(range(n), values[4:])
            limits.append([f"g{i}", True, *values[:4]])
        if key == "linear":
            columns[f"a{i}"] = values[2:]
            limits.append([f"a{i}", None, *values[:2]])
    options = [
        "seed",
        *given["seed"],
        "turnover_limit",
        *given["turnover_limit"],
        "time_limit",
        600,
    ]
    weights = excel.call(
        "TBF.FRONTIER",
        *(given["returns"], factors.reshape(f, f), "lambda", given["frontier"]),
        *(given["cardinality"], *given["bounds"], [list(columns), *transposed(columns.values())]),
        *(limits, options, "weights", loadings.reshape(n, f), specific),
    )
    assert weights == np.loadtxt(wine("weights.exe", input=text).splitlines()).tolist()


def on_linux(mean, covariance, levels):
    """The weights from the Linux library, for 10 holdings of at least 0.01."""
    library = ctypes.CDLL(ROOT / "target" / "release" / "libtabufolio.so")
    size, real, n = ctypes.c_size_t, ctypes.c_double, len(mean)
    p, r, weights = ctypes.c_void_p(), ctypes.c_void_p(), np.zeros((len(levels), n))
    statuses = [
        library.tbf_problem_new(size(n), ctypes.byref(p)),
        library.tbf_problem_set_returns(p, mean.ctypes, size(n)),
        library.tbf_problem_set_covariance(p, covariance.ctypes, size(n * n)),
        library.tbf_problem_set_cardinality(p, size(10), size(10)),
        library.tbf_problem_set_bounds(p, real(0.01), real(1)),
        library.tbf_solve_frontier(p, levels.ctypes, size(len(levels)), ctypes.byref(r)),
        *(library.tbf_result_weights(r, size(i), x.ctypes, size(n)) for i, x in enumerate(weights)),
    ]
    library.tbf_result_free(r)
    library.tbf_problem_free(p)
    assert not any(statuses)
    return weights


@pytest.mark.skipif(
    not ((DATA / "orlib").is_dir() and CASES.exists()),
    reason=f"the Hang Seng check needs {DATA} and {CASES}: set TABUFOLIO_DATA",
)
def test_the_hang_seng_frontier(excel):
    numbers = np.array((DATA / "orlib" / "port1.txt").read_text().split(), float)
    n = int(numbers[0])
    mean, deviation = numbers[1 : 1 + 2 * n].reshape(n, 2).T.copy()
    covariance = np.zeros((n, n))
    for i, j, correlation in numbers[1 + 2 * n :].reshape(-1, 3):
        a, b = int(i) - 1, int(j) - 1
        covariance[a, b] = covariance[b, a] = correlation * deviation[a] * deviation[b]
    cases = CASES.read_text()
    case = next(c for c in map(json.loads, cases.splitlines()) if c["name"] == "hang-seng")
    levels = np.array(case["levels"])

    table = excel.call("TBF.FRONTIER", Cells(mean), Cells(covariance), held=10, min_weight=0.01)
    found = by_heading(table)
    x = np.array([found[str(i + 1)] for i in range(n)]).T
    assert found["level"] == case["levels"] and len(levels) == 51
    assert ((x > 0).sum(1) == 10).all() and x[x != 0].min() >= 0.01 - 1e-9
    assert x.sum(1) == pytest.approx(1, abs=1e-9)
    risk, reward = levels * ((x @ covariance) * x).sum(1), (1 - levels) * (x @ mean)
    assert (abs(risk - reward - case["best"]) <= 1e-6 * (risk + abs(reward))).all()
    np.testing.assert_allclose(x, on_linux(mean, covariance, levels), rtol=0, atol=1e-12)
