"""Writes the sample workbook: `python sample.py sample.xlsx`. Its market is synthetic."""

import datetime
import random
import sys
from collections.abc import Sequence

import xlsxwriter  # type: ignore[import-untyped]
from xlsxwriter.worksheet import Worksheet  # type: ignore[import-untyped]

SECTORS = {"Bank": 1.2, "Energy": 0.9, "Health": 0.6, "Tech": 1.4}  # with their betas
ASSETS = [(f"{sector} {letter}", sector) for sector in SECTORS for letter in "ABC"]
MONTHS = 120
PRICES = f"Prices!A1:M{MONTHS + 2}"
OPTIONS = "Mandate!H3:I5"
YEARLY = '{"data","prices";"periods_per_year",12}'
YEARLY_ROWS: list[list[object]] = [["data", "prices"], ["periods_per_year", 12]]


def prices() -> list[list[float]]:
    """Monthly prices that share a market factor and a factor for each sector."""
    draw = random.Random(1)
    rows = [[100.0] * len(ASSETS)]
    for _ in range(MONTHS):
        market = draw.gauss(0.007, 0.035)
        move = {sector: beta * market + draw.gauss(0, 0.025) for sector, beta in SECTORS.items()}
        returns = [move[sector] + draw.gauss(0.002, 0.04) for _, sector in ASSETS]
        rows.append([round(p * (1 + r), 2) for p, r in zip(rows[-1], returns, strict=True)])
    return rows


class Sample:
    """The workbook, with a method for each sheet."""

    def __init__(self, path: str) -> None:
        self.book = xlsxwriter.Workbook(path)
        self.book.set_properties({"title": "Tabufolio", "author": "The Tabufolio authors"})
        self.bold = self.book.add_format({"bold": True})
        self.percent = self.book.add_format({"num_format": "0.00%"})

    def sheet(self, name: str, note: str) -> Worksheet:
        """A new sheet, with a note in its first row."""
        sheet = self.book.add_worksheet(name)
        sheet.set_column(0, 30, 12)
        sheet.write("A1", note, self.bold)
        return sheet

    def table(self, sheet: Worksheet, column: int, rows: Sequence[Sequence[object]]) -> None:
        """Writes a table from the third row down."""
        for i, row in enumerate(rows):
            sheet.write_row(2 + i, column, row)

    @staticmethod
    def formula(sheet: Worksheet, cell: str, text: str) -> None:
        """Writes a formula that spills. In the file, an add-in's functions carry a prefix."""
        stored = text.replace("TBF.", "_xll.TBF.")
        sheet.write_dynamic_array_formula(f"{cell}:{cell}", stored, None, "Load tabufolio.xll")

    def portfolio(self) -> None:
        """From prices to weights in one formula."""
        sheet = self.sheet("Portfolio", "Greatest Sharpe ratio over 2 %: 4 assets of 10 % to 40 %")
        sheet.set_column("B:B", 12, self.percent)
        text = f'=TBF.PORTFOLIO({PRICES},,"max_sharpe",0.02,4,0.1,0.4,,,{YEARLY})'
        self.formula(sheet, "A3", text)

    def frontier(self) -> None:
        """Both frontiers, their chart and the distance between them."""
        sheet = self.sheet(
            "Frontier", "The frontier with 3 assets. Its mean deviation, in percent:"
        )
        text = f'=TBF.FRONTIER({PRICES},,"lambda",,3,0.1,,,,{YEARLY})'
        self.formula(sheet, "A22", text)
        free = self.sheet("Unconstrained", "The long-only frontier with no other limit")
        self.formula(free, "A22", f"=TBF.UNCONSTRAINED({PRICES},,51,,{YEARLY})")
        self.formula(sheet, "F1", "=TBF.DEVIATION(A22:D73,Unconstrained!A22:D73)")

        chart = self.book.add_chart({"type": "scatter"})
        styles: list[tuple[str, str, dict[str, object]]] = [
            ("Unconstrained", "No limit", {"line": {"width": 1.5}, "marker": {"type": "none"}}),
            ("Frontier", "3 assets", {"marker": {"type": "circle"}}),
        ]
        for name, label, style in styles:
            points = {"categories": f"={name}!$B$23:$B$73", "values": f"={name}!$C$23:$C$73"}
            chart.add_series({"name": label, **points, **style})
        chart.set_x_axis({"name": "Volatility", "num_format": "0%"})
        chart.set_y_axis({"name": "Expected return", "num_format": "0%"})
        chart.set_size({"width": 640, "height": 360})
        sheet.insert_chart("A3", chart)

    def mandate(self) -> None:
        """A rebalance under limits on sectors, beta and turnover."""
        sheet = self.sheet("Mandate", "A rebalance, with limits on sectors, beta and turnover")
        assets = [
            [name, sector, SECTORS[sector], 0.25 * name.endswith("A"), 0.002, 0.002]
            for name, sector in ASSETS
        ]
        heading = ["asset", "sector", "beta", "holding", "buy_cost", "sell_cost"]
        self.table(sheet, 0, [heading, *assets])
        options: list[list[object]] = [*YEARLY_ROWS, ["turnover_limit", 0.8]]
        limits: list[list[object]] = [
            ["column", "group", "min", "max", "min_held", "max_held"],
            ["sector", "Tech", None, 0.3, None, 2],
            ["sector", "Health", 0.15, None, 1],
            ["beta", None, 0.9, 1.1],
        ]
        self.table(sheet, 7, [*options, [], *limits])
        sheet.set_column("H:H", 16)
        text = f'=TBF.PORTFOLIO({PRICES},,"lambda",0.8,{{4,6}},0.05,0.35,A3:F15,H7:M12,{OPTIONS})'
        self.formula(sheet, "A18", text)

    def long_short(self) -> None:
        """A 130/30 portfolio, and where its risk comes from."""
        sheet = self.sheet("130-30", "At most 130 % long and 30 % short, in 8 assets")
        rules: list[list[object]] = [["min_short", 0.05], ["max_short", 0.15], ["gross_limit", 1.6]]
        self.table(sheet, 0, [*YEARLY_ROWS, *rules])
        sheet.set_column("A:A", 16)
        given = f'{PRICES},,"lambda",0.6,8,0.05,0.35,,,A3:B7'
        self.formula(sheet, "D3", f'=TBF.PORTFOLIO({given},"full")')
        self.formula(sheet, "I3", f"=TBF.EXPLAIN(D3:E15,{given})")

    def market_neutral(self) -> None:
        """No net weight and no beta, and what each constraint costs."""
        sheet = self.sheet("Neutral", "No net weight, no beta, and a volatility of at most 8 %")
        betas = [[name, SECTORS[sector]] for name, sector in ASSETS]
        self.table(sheet, 0, [["asset", "beta"], *betas])
        rules: list[list[object]] = [
            ["budget", 0],
            ["gross_limit", 2],
            ["min_short", 0.05],
            ["max_short", 0.3],
            ["borrow_cost", 0.005],
            ["cash_return", 0.02],
        ]
        self.table(sheet, 3, [*YEARLY_ROWS, *rules, [], ["column", "min", "max"], ["beta", 0, 0]])
        sheet.set_column("D:D", 16)
        sheet.set_column("F:F", 32)
        given = f'{PRICES},,"target_risk",0.08,{{0,8}},0.05,0.3,A3:B15,D12:F13,D3:E10'
        self.formula(sheet, "A18", f'=TBF.PORTFOLIO({given},"full")')
        self.formula(sheet, "F18", f'=TBF.EXPLAIN(A18:B30,{given},"constraints")')

    def orders(self) -> None:
        """From the shares held to a list of orders."""
        sheet = self.sheet(
            "Orders", "A deposit of 5,000, invested in at most 4 trades at the last prices"
        )
        held = [[name, 100 * name.endswith("A"), 0.002, 0.002] for name, _ in ASSETS]
        self.table(sheet, 0, [["asset", "shares", "buy_cost", "sell_cost"], *held])
        rules: list[list[object]] = [
            ["cash", 1000],
            ["deposit", 5000],
            ["trade_count_limit", 4],
            ["min_trade", 0.02],
        ]
        self.table(sheet, 5, [*YEARLY_ROWS, *rules])
        sheet.set_column("F:F", 18)
        given = f'{PRICES},,"lambda",0.8,{{4,6}},0.05,0.35,A3:D15,,F3:G8'
        self.formula(sheet, "A18", f'=TBF.PORTFOLIO({given},"full")')
        self.formula(sheet, "F18", f"=TBF.ORDERS(A18:B30,{given})")

    def tail(self) -> None:
        """The history as scenarios, and each holding's share of the CVaR."""
        sheet = self.sheet("Tail", "The least mean loss in the worst 5 % of months, with 4 assets")
        given = f'{PRICES},,"lambda",1,4,0.1,0.4,,,{{"data","prices";"risk","cvar"}}'
        self.formula(sheet, "A3", f'=TBF.PORTFOLIO({given},"full")')
        self.formula(sheet, "F3", f"=TBF.EXPLAIN(A3:B15,{given})")

    def scenarios(self) -> None:
        """Scenarios with probabilities."""
        sheet = self.sheet(
            "Scenarios", "The greatest return with a CVaR of at most 10 %, at 90 % confidence"
        )
        rows: list[list[object]] = [
            ["scenario", "Stocks", "Credit", "Bonds", "Gold", "probability"],
            ["Boom", 0.25, 0.08, -0.02, -0.05, 0.25],
            ["Calm", 0.09, 0.05, 0.03, 0.01, 0.5],
            ["Inflation", -0.08, -0.06, -0.1, 0.18, 0.12],
            ["Recession", -0.18, -0.04, 0.09, 0.06, 0.09],
            ["Crash", -0.4, -0.15, 0.12, 0.1, 0.04],
        ]
        self.table(sheet, 0, rows)
        options = '{"risk","cvar";"confidence",0.9}'
        text = f'=TBF.PORTFOLIO(,,"target_risk",0.1,{{1,3}},0.05,,,,{options},"full",,,A3:F8)'
        self.formula(sheet, "A11", text)

    def estimates(self) -> None:
        """The estimates, and a portfolio that is built on them."""
        sheet = self.sheet("Estimates", "Yearly estimates, and the least risk that earns 10 %")
        shrunk = '{"data","prices";"periods_per_year",12;"estimator","ledoit-wolf"}'
        self.formula(sheet, "A3", f"=TBF.MEAN({PRICES},{YEARLY})")
        self.formula(sheet, "D3", f"=TBF.COVARIANCE({PRICES},{shrunk})")
        self.formula(sheet, "A18", '=TBF.PORTFOLIO(A3:B15,D3:P15,"target_return",0.1,5,0.05)')

    def history(self) -> None:
        """The prices."""
        sheet = self.book.add_worksheet("Prices")
        sheet.set_column(0, 12, 12)
        sheet.freeze_panes(1, 1)
        sheet.write_row(0, 0, ["Date", *(name for name, _ in ASSETS)], self.bold)
        sheet.write("O1", "These prices are synthetic.", self.bold)
        month = self.book.add_format({"num_format": "yyyy-mm"})
        for i, row in enumerate(prices()):
            sheet.write_datetime(1 + i, 0, datetime.date(2015 + i // 12, 1 + i % 12, 1), month)
            sheet.write_row(1 + i, 1, row)


def main(path: str) -> None:
    """Writes every sheet."""
    sample = Sample(path)
    sample.portfolio()
    sample.mandate()
    sample.long_short()
    sample.market_neutral()
    sample.orders()
    sample.tail()
    sample.scenarios()
    sample.frontier()
    sample.estimates()
    sample.history()
    sample.book.close()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
