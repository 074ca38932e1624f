"""Histories, estimates and repair, against NumPy."""

import csv
import io

import numpy as np
import pytest
from sheet import DIV0, NA, Cells, transposed

from market import COVARIANCE, MEAN, NAMES, PRICES, RETURNS, labelled

DATES = {
    "Excel's dates": lambda i: 43831 + 7 * i,
    "YYYYMM": lambda i: 201001 + 100 * (i // 12) + i % 12,
    "ISO text": lambda i: f"{2010 + i // 12}-{1 + i % 12:02}-28",
    "unpadded text": lambda i: f"{2010 + i // 12}/{1 + i % 12}/1",
    "period numbers": lambda i: i + 1,
}


def dated(rows, date=DATES["Excel's dates"]):
    return [[date(i), *row] for i, row in enumerate(rows)]


def check(excel, history, options=None, names=NAMES, mean=MEAN, covariance=COVARIANCE):
    means = excel.call("TBF.MEAN", Cells(history), options)
    matrix = excel.call("TBF.COVARIANCE", Cells(history), options)
    if names:
        assert transposed(means)[0] == ["asset", *names]
        assert matrix[0] == transposed(matrix)[0] == ["", *names]
        means, matrix = ([row[1:] for row in table[1:]] for table in (means, matrix))
    np.testing.assert_allclose(np.ravel(means), mean, rtol=1e-10)
    np.testing.assert_allclose(matrix, covariance, rtol=1e-10)


@pytest.mark.parametrize("kind", DATES)
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("data", "rows"), [("returns", RETURNS), ("prices", PRICES)])
def test_dates_in_either_order(excel, kind, order, data, rows):
    body = dated(rows, DATES[kind])[::order]
    check(excel, body, ["data", data], names=None)
    for corner in ["Date", "Stichtag", None]:
        check(excel, [[corner, *NAMES], *body, [None], [""]], ["data", data])


def test_other_layouts(excel):
    table = [["Date", *NAMES], *dated(RETURNS)]
    check(excel, RETURNS, names=None)
    check(excel, [NAMES, *RETURNS])
    check(excel, [NAMES, *PRICES], ["DATA", "Prices"])
    check(excel, [NAMES, *RETURNS * 100], ["data", "percent"])
    check(excel, [table[0], *dated(RETURNS, lambda i: f"week {i}")])
    check(excel, [table[0], *dated(PRICES, lambda i: 45000 + i / 24)], ["data", "prices"])
    check(excel, transposed(table))
    check(excel, transposed([NAMES, *RETURNS]), ["assets_in", "rows"])
    codes = [1925, 4502, 6758, 7203, 8306, 9984]
    for date in [*DATES.values(), lambda i: f"Q{i % 4 + 1} {2000 + i // 4}"]:
        check(excel, [["Date", *codes], *dated(RETURNS, date)], names=list(map(str, codes)))


def test_the_option_dates_overrules_the_guess(excel):
    table = [["Bills", "Shares"], [2000, 50], [2002, 55], [2004, 44]]
    assert len(excel.call("TBF.MEAN", table, ["data", "prices"])) == 2
    assert len(excel.call("TBF.MEAN", table, ["data", "prices", "dates", False])) == 3


def test_a_csv_file_as_excel_opens_it(excel):
    text = "YYYYMM,Food ,Fun  \n201001,1.5,-2\n201002,2.5,4\n201003,-1,1\n,,\n"
    heading, *rows = csv.reader(io.StringIO(text))
    table = [heading, *([float(v) if v else None for v in row] for row in rows)]
    expected = np.array([[1.5, 2.5, -1], [-2, 4, 1]]) / 100
    check(excel, table, ["data", "percent"], ["Food", "Fun"], expected.mean(1), np.cov(expected))


@pytest.mark.parametrize("bad", [None, "n/a", "0.01", DIV0, NA, False])
def test_no_cell_of_a_history_is_read_as_zero(excel, bad):
    for heading, left in [([], 0), ([NAMES], 0), ([], 1), ([["Date", *NAMES]], 1)]:
        for period, asset in [(0, 0), (0, 1), (0, 5), (20, 0), (47, 0), (47, 5)]:
            body = [row[1 - left :] for row in dated(RETURNS)]
            body[period][left + asset] = bad
            cause = excel.failure("TBF.MEAN", Cells(heading + body, at="A1"))
            address = f"{'ABCDEFG'[left + asset]}{len(heading) + period + 1}"
            assert cause.startswith(f"history: Data!{address} is")


def test_what_is_refused(excel):
    def cause(history, *options):
        return excel.failure("TBF.MEAN", Cells(history, at="A1"), *options)

    assert '{"data","prices"}' in cause(PRICES)
    assert "B2 is 0; a price must be above 0" in cause([[5, 6], [7, 0], [6, 5]], ["data", "prices"])
    assert "A1 is empty; a name is needed" in cause([[None, *NAMES[1:]], *RETURNS])
    assert "A2 is the text" in cause([NAMES, *([f"{row[0]:.4f}", *row[1:]] for row in RETURNS)])
    assert "must be returns, percent or prices" in cause(RETURNS, ["data", "price"])
    body = dated(PRICES)
    body[9], body[10] = body[10], body[9]
    assert "A11 is 43894; as a date, it is repeated or out of" in cause(body, ["data", "prices"])
    shuffled = [["Date", "A"], [45003, 5], [45001, 6], [45002, 7], [45000, 8]]
    assert "out of order" in cause(shuffled, ["data", "prices"])
    assert "need a covariance" in excel.failure("TBF.PORTFOLIO", transposed([NAMES, MEAN]))


def test_gaps_are_allowed_only_on_request(excel):
    body = RETURNS.tolist()
    body[0][2], body[7][0] = None, NA
    kept = np.delete(RETURNS, [0, 7], 0)
    check(excel, [NAMES, *body], ["missing", "drop"], NAMES, kept.mean(0), np.cov(kept.T))
    assert excel.call("TBF.COVARIANCE", body, ["missing", "drop"], "periods") == 46
    assert "is empty" in excel.failure("TBF.MEAN", body, ["missing", "refuse"])
    body[9][9 % 6] = DIV0
    assert "#DIV/0!" in excel.failure("TBF.MEAN", body, ["missing", "pairwise"])


def test_common_dates_keep_the_moves_that_other_policies_lose(excel):
    body = PRICES.tolist()
    body[5][1], body[6][1] = None, NA
    kept = np.delete(PRICES, [5, 6], 0)
    returns = kept[1:] / kept[:-1] - 1
    common, drop = (["data", "prices", "missing", policy] for policy in ("common", "drop"))
    check(excel, [NAMES, *body], common, NAMES, returns.mean(0), np.cov(returns.T))
    assert excel.call("TBF.COVARIANCE", body, common, "lost_moves") == 0
    assert excel.call("TBF.COVARIANCE", body, drop, "lost_moves") == 1
    assert "missing to common" in excel.portfolio(body, options=drop).figures["message"]


@pytest.mark.parametrize(
    "headings",
    [
        ["Open", "High", "Close"],
        ["Close", "Adj Close", "Volume"],
        ["A.Close", "A.Volume", "B.Close"],
        ["Open_A", "Close_A", "Close_B"],
        ["A", "B", "Volume"],
    ],
)
def test_quote_fields_are_refused(excel, headings):
    history = [["Date", *headings], *dated(PRICES[:, :3])]
    assert "a quote field, not an asset" in excel.failure("TBF.MEAN", history, ["data", "prices"])


@pytest.mark.parametrize(
    "names",
    [
        ["LOW", "OPEN", "F"],
        ["LOW.Close", "OPEN.Close", "F.Close"],
        ["Size Low", "Size High", "High Volume"],
    ],
)
def test_names_that_resemble_quote_fields_are_assets(excel, names):
    check(excel, [names, *RETURNS[:, :3].tolist()], None, names, MEAN[:3], COVARIANCE[:3, :3])


def test_the_estimators_options_arrive(excel):
    check(excel, RETURNS, ["periods_per_year", 12], None, 12 * MEAN, 12 * COVARIANCE)
    assert 0 < excel.call("TBF.COVARIANCE", RETURNS, ["estimator", "ledoit-wolf"], "shrinkage") <= 1
    recent = excel.call("TBF.MEAN", RETURNS, ["estimator", "exponential", "half_life", 6])
    expected = np.average(RETURNS, 0, 0.5 ** (np.arange(48)[::-1] / 6))
    np.testing.assert_allclose(np.ravel(recent), expected, rtol=1e-10)


def test_estimates_serve_as_arguments(excel):
    history = [["Date", *NAMES], *dated(RETURNS)]
    estimates = [excel.call(name, history) for name in ("TBF.MEAN", "TBF.COVARIANCE")]
    direct = excel.portfolio(history, held=2, min_weight=0.1)
    stepwise = excel.portfolio(*estimates, held=2, min_weight=0.1)
    assert direct.names == stepwise.names == NAMES
    assert direct.weights == pytest.approx(stepwise.weights, abs=1e-12)


def test_repair(excel):
    given = np.array([[4, 1.9, -1.9], [1.9, 1, 0.9], [-1.9, 0.9, 1]])
    table = labelled(given, "ABC", "ABC")
    assert "semidefinite" in excel.failure("TBF.PORTFOLIO", [1, 2, 3], table)
    repaired = excel.call("TBF.REPAIR", table)
    matrix = np.array([row[1:] for row in repaired[1:]])
    assert np.linalg.eigvalsh(matrix)[0] > -1e-12 and np.diag(matrix) == pytest.approx([4, 1, 1])
    change = np.linalg.norm(matrix - given) / np.linalg.norm(given)
    assert excel.call("TBF.REPAIR", table, "repair") == pytest.approx(change)
    assert excel.portfolio([1, 2, 3], repaired).names == list("ABC")
    assert excel.call("TBF.REPAIR", COVARIANCE) == COVARIANCE.tolist()
