//! Aligned columns, for people. Programs should read CSV or JSON.

use super::columns::{Row, aligned, words};
use super::orders::{self, OrderList};
use super::{
    Format, Position, Report, figure, has_portfolio, outcome_name, significant, two_decimals,
};
use tabufolio::{Goal, Point};
use unicode_width::UnicodeWidthStr;

/// The width after which a frontier's row names no further asset.
const NAMES_WIDTH: usize = 40;
/// The significant digits of a number of shares, or of a price.
const ORDER_DIGITS: usize = 10;

pub fn portfolio(report: &Report<'_>) -> String {
    let mut parts = vec![weights(report), aligned(&figures(report), &[0, 1])];
    parts.extend(report.orders.as_ref().map(order_list));
    label(report) + &parts.join("\n") + &report.explanation_text()
}

fn weights(report: &Report<'_>) -> String {
    let (point, holdings) = (&report.solution.points()[0], report.holdings());
    let columns = if holdings.is_some() { 4 } else { 2 };
    let mut rows = vec![words(&["asset", "weight", "holding", "trade"][..columns])];
    let cash = figure(point, "cash").filter(|_| report.may_hold_cash()).map(|weight| {
        let holding = 1.0 - holdings.unwrap_or_default().iter().sum::<f64>();
        Position { name: "(cash)", weight, holding }
    });
    for position in report.positions(point).into_iter().chain(cash) {
        let (weight, holding) = (100.0 * position.weight, 100.0 * position.holding);
        let trade = if (weight - holding).abs() < 1e-9 {
            String::new()
        } else {
            format!("{:+.2}%", weight - holding)
        };
        let row = [position.name.into(), percent(weight), percent(holding), trade];
        rows.push(row[..columns].to_vec());
    }
    aligned(&rows, &[0])
}

fn percent(value: f64) -> String {
    two_decimals(value) + "%"
}

fn order_list(list: &OrderList) -> String {
    let mut rows = vec![words(&orders::COLUMNS)];
    for order in &list.orders {
        let mut row = vec![order.asset.clone(), order.side.clone()];
        row.extend([significant(order.shares, ORDER_DIGITS), price(order.price)]);
        row.extend([order.value, order.cost, order.cash].map(two_decimals));
        rows.push(row);
    }
    let orders =
        if list.orders.is_empty() { "no orders\n".into() } else { aligned(&rows, &[0, 1]) };
    format!("{orders}cash left  {}\n", two_decimals(list.cash_left))
}

/// Two decimals, or more if the price has them.
fn price(price: f64) -> String {
    Some(two_decimals(price))
        .filter(|rounded| rounded.parse() == Ok(price))
        .unwrap_or_else(|| significant(price, ORDER_DIGITS))
}

/// The name and the value of each figure of the first point.
pub fn figures(report: &Report<'_>) -> Vec<Row> {
    let point = &report.solution.points()[0];
    let row = |name: &str, value: Option<f64>, digits: usize| {
        vec![name.to_owned(), value.map_or_else(|| "none".into(), |v| significant(v, digits))]
    };
    let mut rows = vec![row(report.level_name(), figure(point, "level"), 6)];
    let ratio = point.value("objective").ok().map(|objective| -objective);
    rows.extend(ratio_name(report).map(|name| row(&name, ratio, 6)));
    let digits = |name: &str| match name {
        "gap" => 2,
        "nodes" | "walks" | "agreeing_walks" => 15,
        _ => 6,
    };
    let names = report.figure_names(Format::Table).into_iter();
    rows.extend(names.map(|name| row(heading(report, name), figure(point, name), digits(name))));
    rows.push(words(&["outcome", outcome_name(point.outcome())]));
    rows
}

/// The name of the goal's ratio, if it has one. A ratio to scenario risk is not Sharpe's.
fn ratio_name(report: &Report<'_>) -> Option<String> {
    let (usual, reward) = match report.goal {
        Goal::MaxSharpe => ("sharpe", "excess_return"),
        Goal::MaxInformationRatio => ("information_ratio", "active_return"),
        _ => return None,
    };
    Some(report.loaded.risk.map_or(usual.into(), |risk| format!("{reward}_to_{}", risk.name())))
}

fn heading<'a>(report: &Report<'_>, figure: &'a str) -> &'a str {
    if figure == "risk" { report.risk_name() } else { figure }
}

pub fn frontier(report: &Report<'_>) -> String {
    let points = report.solution.points();
    let mut names = report.figure_names(Format::Table);
    // These follow from the others, or are part of the return.
    names.retain(|&name| {
        !matches!(name, "variance" | "active_return" | "gross" | "cost" | "borrow_cost")
    });
    // These would make the rows too long.
    names.retain(|name| !name.ends_with("walks"));
    let mut columns = vec![column(report.level_name(), "level", points)];
    columns.extend(names.iter().map(|name| column(heading(report, name), name, points)));
    let mut rows: Vec<Row> = (0..=points.len())
        .map(|row| columns.iter().map(|column| column[row].clone()).collect())
        .collect();
    rows[0].extend(words(&["outcome", "largest holdings"]));
    for (row, point) in rows[1..].iter_mut().zip(points) {
        row.extend([outcome_name(point.outcome()).to_owned(), largest(report, point)]);
    }
    label(report) + &aligned(&rows, &[columns.len(), columns.len() + 1])
}

/// A heading and a figure of every point, with one number of decimals so that they line up.
fn column(heading: &str, name: &str, points: &[Point]) -> Vec<String> {
    let values: Vec<Option<f64>> = points.iter().map(|point| figure(point, name)).collect();
    let largest = values.iter().flatten().fold(0.0, |largest, value| value.abs().max(largest));
    let digits = if largest == 0.0 { 0 } else { 4 - largest.log10().floor() as i32 };
    let decimals = digits.clamp(0, 11) as usize;
    // Levels such as 0.02 need fewer.
    let exact = |decimals: &usize| {
        let scaled = values.iter().flatten().map(|value| value * 10_f64.powi(*decimals as i32));
        scaled.into_iter().all(|value| (value - value.round()).abs() <= 1e-9 * value.abs())
    };
    let decimals = (0..decimals).find(exact).unwrap_or(decimals);
    let cell = |value: &Option<f64>| match value {
        None => "-".to_owned(),
        Some(value) if name == "gap" && *value != 0.0 => format!("{value:.1e}"),
        Some(_) if name == "gap" => "0".to_owned(),
        Some(value) if !(-8..=11).contains(&digits) => format!("{value:.4e}"),
        Some(value) => format!("{value:.decimals$}"),
    };
    std::iter::once(heading.to_owned()).chain(values.iter().map(cell)).collect()
}

fn largest(report: &Report<'_>, point: &Point) -> String {
    let mut positions = report.positions(point);
    positions.retain(|position| position.weight != 0.0);
    if positions.is_empty() && has_portfolio(point) {
        return "all cash".into();
    }
    positions.sort_by_key(|position| -position.rank().abs());
    let mut text = String::new();
    for position in positions {
        let entry = format!("{} ({:.0}%)", position.name, 100.0 * position.weight);
        if !text.is_empty() && text.width() + entry.width() > NAMES_WIDTH {
            return text + "...";
        }
        text += &(entry + " ");
    }
    text
}

/// What a reader must know before the figures. The synthetic market has no scenarios.
fn label(report: &Report<'_>) -> String {
    if let Some(risk) = report.loaded.risk {
        return risk.legend(report.loaded.stated.has_benchmark) + "\n\n";
    }
    if report.synthetic { "Synthetic market: no real prices.\n\n" } else { "" }.to_owned()
}
