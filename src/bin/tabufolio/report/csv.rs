//! CSV: the result alone, so that the same market gives the same bytes.

use super::orders::{COLUMNS, OrderList};
use super::{Format, Report, figure, outcome_name, significant};

/// A row for each asset that is held or sold.
pub fn portfolio(report: &Report<'_>) -> String {
    let columns = if report.holdings().is_some() { 4 } else { 2 };
    let mut text = ["asset", "weight", "holding", "trade"][..columns].join(",") + "\n";
    for position in report.positions(&report.solution.points()[0]) {
        let trade = position.weight - position.holding;
        let [weight, holding, trade] = [position.weight, position.holding, trade].map(share);
        text += &([name(position.name), weight, holding, trade][..columns].join(",") + "\n");
    }
    text
}

/// A row for each order. The cash in the last row is what is left.
pub fn orders(list: &OrderList) -> String {
    let mut text = COLUMNS.join(",") + "\n";
    for order in &list.orders {
        let mut row = vec![name(&order.asset), order.side.clone()];
        row.extend([order.shares, order.price].map(|number| significant(number, 12)));
        row.extend([order.value, order.cost, order.cash].map(amount));
        text += &(row.join(",") + "\n");
    }
    text
}

/// A row for each point: its figures, then the weight of every asset.
pub fn frontier(report: &Report<'_>) -> String {
    let figures = report.figure_names(Format::Csv);
    let mut header = vec![report.level_name().to_owned(), "outcome".to_owned()];
    header.extend(figures.iter().map(|&figure| figure.to_owned()));
    header.extend(report.loaded.names.iter().map(|text| name(text)));
    let mut text = header.join(",") + "\n";
    for point in report.solution.points() {
        let number =
            |name: &str| figure(point, name).map(|v| significant(v, 12)).unwrap_or_default();
        let mut row = vec![number("level"), outcome_name(point.outcome()).to_owned()];
        row.extend(figures.iter().map(|name| number(name)));
        row.extend(point.weights().unwrap_or_default().into_iter().map(share));
        row.resize(header.len(), String::new());
        text += &(row.join(",") + "\n");
    }
    text
}

/// A share of the budget, to 12 places.
fn share(value: f64) -> String {
    significant((value * 1e12).round() / 1e12, 13)
}

/// An amount of money, to 6 places.
fn amount(value: f64) -> String {
    significant((value * 1e6).round() / 1e6, 15)
}

/// A name that a spreadsheet keeps as text. An apostrophe stops it from starting a formula.
fn name(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    // Where semicolons separate cells, one inside a name must not begin a new cell.
    if text.contains([',', ';', '"']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
