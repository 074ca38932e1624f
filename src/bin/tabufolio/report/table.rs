//! Aligned columns, for people. Programs should read CSV or JSON.

use super::{Report, figure, outcome_name, significant};
use tabufolio::{Goal, Point};
use unicode_width::UnicodeWidthStr;

/// The width after which a frontier's row names no further asset.
const NAMES_WIDTH: usize = 40;

type Row = Vec<String>;

pub fn portfolio(report: &Report<'_>) -> String {
    let columns = if report.holdings.is_some() { 4 } else { 2 };
    let mut rows = vec![words(&["asset", "weight", "holding", "trade"][..columns])];
    for position in report.positions(&report.solution.points()[0]) {
        let (weight, holding) = (100.0 * position.weight, 100.0 * position.holding);
        let trade = if (weight - holding).abs() < 1e-9 {
            String::new()
        } else {
            format!("{:+.2}%", weight - holding)
        };
        let row = [position.name.into(), format!("{weight:.2}%"), format!("{holding:.2}%"), trade];
        rows.push(row[..columns].to_vec());
    }
    let (weights, figures) = (aligned(&rows, &[0]), aligned(&figures(report), &[0, 1]));
    format!("{}{weights}\n{figures}", label(report))
}

/// The name and the value of each figure of the first point.
pub fn figures(report: &Report<'_>) -> Vec<Row> {
    let point = &report.solution.points()[0];
    let row = |name: &str, value: Option<f64>, digits: usize| {
        vec![name.to_owned(), value.map_or_else(|| "none".into(), |v| significant(v, digits))]
    };
    let mut rows = vec![row(report.level_name(), figure(point, "level"), 6)];
    if report.goal == Goal::MaxSharpe {
        rows.push(row("sharpe", point.value("objective").ok().map(|objective| -objective), 6));
    }
    let digits = |name: &str| match name {
        "gap" => 2,
        "nodes" => 15,
        _ => 6,
    };
    let names = report.figure_names().into_iter();
    rows.extend(names.map(|name| row(name, figure(point, name), digits(name))));
    rows.push(words(&["outcome", outcome_name(point.outcome())]));
    rows
}

pub fn frontier(report: &Report<'_>) -> String {
    let points = report.solution.points();
    let mut names = report.figure_names();
    // These follow from the others.
    names.retain(|&name| !matches!(name, "variance" | "cost"));
    let mut columns = vec![column(report.level_name(), "level", points)];
    columns.extend(names.iter().map(|name| column(name, name, points)));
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
    let positions = report.positions(point);
    let mut text = String::new();
    for position in &positions[..point.positions().len()] {
        let entry = format!("{} ({:.0}%)", position.name, 100.0 * position.weight);
        if !text.is_empty() && text.width() + entry.width() > NAMES_WIDTH {
            return text + "...";
        }
        text += &(entry + " ");
    }
    text
}

fn label(report: &Report<'_>) -> String {
    if report.synthetic { "Synthetic market: no real prices.\n\n" } else { "" }.to_owned()
}

fn words(words: &[&str]) -> Row {
    words.iter().map(|&word| word.to_owned()).collect()
}

/// Lines up rows of equal length. The columns in `left` are aligned left, and the others right.
fn aligned(rows: &[Row], left: &[usize]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let mut text = String::new();
    for row in rows {
        let padded = row.iter().enumerate().map(|(column, cell)| {
            let padding = " ".repeat(widths[column] - cell.width());
            if left.contains(&column) { format!("{cell}{padding}") } else { padding + cell }
        });
        text += padded.collect::<Vec<_>>().join("  ").trim_end();
        text.push('\n');
    }
    text
}
