#!/usr/bin/env python3
"""Builds the library, measures it, and rewrites the tables in docs/benchmarks.md.

Needs numpy; the races need piqp, scipy, cvxpy and cplex, the plot matplotlib, and the tables on
Python a C compiler, skfolio, pyscipopt and distributed. Tables on public data are left as they are
if it is absent. On the frontiers, CPLEX and SCIP are measured if they are installed. Run it on an
idle machine.
"""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

# Idle threads of numpy's BLAS would compete with the solver's.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.dont_write_bytecode = True

# The checkout's Python package, on the release build unless TABUFOLIO_LIBRARY names another.
ROOT = Path(__file__).resolve().parent.parent
RELEASE_BUILD = str(ROOT / "target/release/libtabufolio.so")
os.environ.setdefault("TABUFOLIO_LIBRARY", RELEASE_BUILD)
sys.path += [str(ROOT / "bindings/python" / folder) for folder in ("src", "examples")]

import from_python
import funds
import lots
import public
import scenarios
import synthetic
from measures import ACCEPTANCE

PAGE = ROOT / "docs/benchmarks.md"


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--quiet", "--no-default-features"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def kernels(_: argparse.Namespace) -> str:
    return cargo("bench", "--bench", "kernels").strip()


PUBLIC = [
    public.frontiers,
    public.against_peers,
    public.single_solves,
    public.large_frontiers,
    public.solving_again,
    lots.whole_shares,
    funds.many_holdings,
    funds.rugged,
    funds.excess_against_time,
    funds.rugged_threads,
    scenarios.scenario_cases,
    scenarios.scenarios_beside_highs,
    from_python.binding_cost,
    from_python.walk_forward,
]
OTHERS = [
    synthetic.growth,
    funds.growth_with_holdings,
    scenarios.growth_with_scenarios,
    synthetic.forms,
    synthetic.rebalance,
    from_python.many_accounts,
    kernels,
]


def main() -> None:
    tables: dict[str, Callable[[argparse.Namespace], str]] = {
        make.__name__: make for make in PUBLIC + OTHERS
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"all, by default: {', '.join(tables)}")
    parser.add_argument("--limit", type=float, default=20, help="a peer's seconds for one proof")
    parser.add_argument("--rival", type=Path, help="another build, for the rugged cases")
    parser.add_argument("--rival-name", default="The rival", help="what the tables call it")
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(tables):
        parser.error(f"there is no table {', '.join(unknown)}")
    if os.environ["TABUFOLIO_LIBRARY"] == RELEASE_BUILD:
        cargo("build", "--release", "--lib")
    for name in arguments.tables or tables:
        if tables[name] in PUBLIC and not ACCEPTANCE.is_dir():
            print(f"{name}: skipped, because {ACCEPTANCE} is absent\n")
            continue
        text = tables[name](arguments)
        print(f"{name}\n{text}\n", flush=True)
        before, _, after = re.split(
            rf"(?s)(?<=<!-- {name} -->\n)(.*?)(?=<!-- end -->)", PAGE.read_text(), maxsplit=1
        )
        PAGE.write_text(f"{before}{text}\n{after}")


if __name__ == "__main__":
    main()
