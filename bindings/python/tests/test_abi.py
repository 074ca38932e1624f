"""The table of signatures against the C header, and the package's own surface."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import tabufolio
from tabufolio import _abi, _result, _solve

HEADER = (Path(__file__).parents[3] / "include/tabufolio.h").read_text()
LETTERS = {
    "void": "v",
    "tbf_status": "i",
    "uint32_t": "u",
    "int64_t": "l",
    "size_t": "n",
    "double": "d",
    "const char *": "s",
    "tbf_progress_callback": "p",
}


def letter(kind: str) -> str:
    return LETTERS.get(kind.strip()) or ("p" if "*" in kind else "?")


def test_every_function_of_the_header_has_its_signature() -> None:
    declared = {}
    for result, name, listed in re.findall(r"(?m)^(\w[\w ]*[ *])tbf_(\w+)\(([^)]*)\);", HEADER):
        parameters = [re.sub(r"\w+$", "", one) for one in listed.split(",") if one != "void"]
        declared[name] = f"{letter(result)} {''.join(map(letter, parameters))}".strip()
    assert declared == _abi.SIGNATURES
    assert all(map(_abi.function, declared))


def test_the_versions_agree() -> None:
    assert _abi.function("version")().decode() == tabufolio.__version__
    assert f"#define TBF_ABI_VERSION {_abi.function('abi_version')()}\n" in HEADER


def test_every_figure_is_an_attribute() -> None:
    comment = HEADER.split("Gives a point's figure by name.")[1].split("*/")[0]
    named = re.findall(r'"(\w+)"', "".join(re.findall(r"(?m)^ \* - ([^:]*):", comment)))
    assert {"expected_return" if n == "return" else n for n in named} == set(_result.FIGURES)


def test_every_argument_can_be_replaced_and_is_documented() -> None:
    arguments = set(inspect.signature(tabufolio.Problem).parameters)
    assert arguments == _solve.PROBLEM_ARGUMENTS
    assert set(re.findall(r"(?m)^ {4,8}(\w+): ", tabufolio.Problem.__doc__ or "")) >= arguments


def test_the_arguments_are_those_of_r() -> None:
    source = (Path(__file__).parents[2] / "r/R/problem.R").read_text()
    formals = source.split("tbf_problem <- function(")[1].split(") {")[0]
    assert set(re.findall(r"(?m)^  (\w+)", formals)) == _solve.PROBLEM_ARGUMENTS


def test_numpy_alone_is_imported() -> None:
    script = """
import sys, tabufolio
problem = tabufolio.Problem({"a": 0.1, "b": 0.2}, [[0.04, 0], [0, 0.09]])
print(problem.min_risk(), problem.explain([0.5, 0.5]))
assert not {"pandas", "polars", "matplotlib", "sklearn", "scipy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
