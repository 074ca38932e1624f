"""Formulas written for the release 798f3ef, with the ranges that they name.

released.json holds what that release's add-in registered and answered. To record it again, copy
that add-in into target/excel/64/test, set WINEPREFIX, and run: python released.py NAME.xll
"""

import json
import sys
from pathlib import Path

from formulas import calculate
from sheet import Cells, Error, Excel, transposed

RECORD = Path(__file__).with_suffix(".json")
NAMES = ["Alder", "Birch", "Cedar", "Elm", "Fir"]
MEAN = [0.08, 0.05, 0.11, 0.07, 0.09]
HELD = [0.4, 0.3, 0, 0.3, 0]
COSTS = [0.002, 0.001, 0.004, 0.002, 0.003]


def columns(**cells):
    return [list(cells), *transposed(cells.values())]


RANGES = {
    "Mean": transposed([NAMES, MEAN]),
    "BareMean": MEAN,
    "Cov": [
        [0.04],
        [0.002, 0.01],
        [0.02, 0, 0.09],
        [0.01, 0.004, 0.015, 0.03],
        [0.012, 0.001, 0.02, 0.008, 0.05],
    ],
    "Prices": [
        ["Date", *NAMES],
        *(
            [45000 + t, *(100 + (i + 1) * t + (t * t * (i + 2) + 3 * i) % 13 for i in range(5))]
            for t in range(14)
        ),
    ],
    "Loadings": [[1.1, 0.2], [0.4, -0.3], [1.4, 0.6], [0.9, -0.1], [1, 0.4]],
    "Book": columns(
        asset=NAMES,
        sector=list("aabbb"),
        beta=[1.1, 0.4, 1.4, 0.9, 1],
        holding=HELD,
        buy_cost=COSTS,
        sell_cost=COSTS,
        start=HELD,
    ),
    "Limits": [
        ["column", "group", "min", "max", "min_held", "max_held"],
        ["sector", "b", 0.4, None, None, 2],
        ["beta", None, 0.8, 1],
    ],
    "Lists": columns(asset=["Birch", "Cedar"], required=[True, False], excluded=[False, True]),
    "Index": columns(asset=NAMES, benchmark=[0.3, 0.1, 0.2, 0.25, 0.15]),
    # Headings that have gained a meaning since, in the uses that they could have then.
    "Scores": columns(
        asset=NAMES, impact=[0.9, 0.2, 0.1, 0.7, 0.3], price=[5, 40, 12, 9, 30], lot=list("xxyyy")
    ),
    "ScoreLimits": [
        ["column", "group", "min", "max"],
        ["impact", None, 0.6],
        ["price", None, None, 15],
        ["lot", "x", None, 0.5],
    ],
    "ByShares": columns(shares=NAMES[::-1], holding=HELD),
    "ByLot": columns(lot=[11, 12, 13, 14, 15], holding=HELD),
}
FORMULAS = [
    "=TBF.PORTFOLIO(Mean,Cov)",
    '=TBF.PORTFOLIO(Prices,,"max_sharpe",0.02,3,0.1,0.6,,,{"data","prices";"periods_per_year",12})',
    '=TBF.PORTFOLIO(Mean,Cov,"lambda",0.8,{3,4},0.05,0.5,Book,Limits,{"turnover_limit",0.5})',
    '=TBF.PORTFOLIO(Mean,Cov,"target_return",0.075,3,0.1,,Lists,,{"method","exact"})',
    '=TBF.PORTFOLIO(Mean,Cov,"target_risk",0.15,2,0.1,{0.5,1,0.4,1,1},,,,"weights")',
    '=TBF.PORTFOLIO(Mean,Cov,"lambda",1,3,0.1,,Index,,,"volatility")',
    '=TBF.PORTFOLIO(Mean,Cov,"max_sharpe",0.082,3,0.1,,Index)',
    '=TBF.PORTFOLIO(Mean,{0.02,0;0,0.01},"lambda",0.7,3,0.1,,,,,,Loadings,{0.01,0.02,0.03,0.01,0.02})',
    '=TBF.PORTFOLIO(Mean,Cov,"lambda",0.6,3,0.1,,Scores,ScoreLimits)',
    '=TBF.PORTFOLIO(Mean,Cov,"lambda",0.6,3,0.1,,ByShares,,{"turnover_limit",0.3})',
    '=TBF.PORTFOLIO(BareMean,Cov,"lambda",0.6,3,0.1,,ByLot,,{"turnover_limit",0.3})',
    '=TBF.PORTFOLIO(Mean,Cov,"target_return",1,,,,,,,"outcome")',
    "=TBF.PORTFOLIO(Mean,Cov,,,4,0.3)",
    '=TBF.FRONTIER(Mean,Cov,"target_return",{0.06,0.09,1},2,0.1)',
    '=TBF.FRONTIER(Mean,Cov,,,2,0.1,,,,,"return")',
    '=TBF.FRONTIER(Mean,Cov,"max_sharpe",,2,0.1,,,,,"weights")',
    "=TBF.UNCONSTRAINED(Mean,Cov,4,{0.2,0.2,0.2,0.2,0.2})",
    '=TBF.DEVIATION({2,7;2.5,8},{1,1;3,9},"median","volatility")',
    '=TBF.MEAN(Prices,{"data","prices"})',
    '=TBF.COVARIANCE(Prices,{"data","prices";"estimator","ledoit-wolf"})',
    "=TBF.REPAIR({1,0.9,0.9;0.9,1,-0.9;0.9,-0.9,1})",
]


def answer(excel, formula):
    """Its cells, with each error value as JSON holds it."""
    rows = calculate(excel, formula, lambda name: Cells(RANGES[name]))
    return [[f"#{c.code}" if isinstance(c, Error) else c for c in row] for row in rows]


def record(addin):
    excel = Excel(addin)
    excel.open()
    entries = excel.parameters | {formula: answer(excel, formula) for formula in FORMULAS}
    excel.quit()
    lines = (f"{json.dumps(key)}:\n  {json.dumps(value)}" for key, value in entries.items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(sys.argv[1])
