//! JSON: every figure, at full precision, in one shape for `solve` and `frontier`.

use super::explanation::named_rows;
use super::orders::Order;
use super::{Format, Report, figure, outcome_name, stop_name};
use serde_json::{Map, Value, json};
use tabufolio::{Cell, Goal, Point, Table};

/// The figures and columns that are whole numbers.
const COUNTS: [&str; 5] = ["held", "trades", "nodes", "walks", "agreeing_walks"];
const INDICES: [&str; 3] = ["asset", "factor", "index"];

pub fn document(report: &Report<'_>) -> String {
    let figures = report.figure_names(Format::Json);
    let points = report.solution.points().iter().map(|it| point(report, it, &figures));
    let goal = match report.goal {
        Goal::MaxSharpe => "max_sharpe",
        Goal::MaxInformationRatio => "max_information_ratio",
        _ => report.level_name(),
    };
    let mut document = json!({
        "synthetic": report.synthetic,
        "goal": goal,
        "stop_reason": stop_name(report.solution.stop_reason()),
        "warnings": report.solution.warnings(),
        "points": points.collect::<Value>(),
    });
    if let Some(risk) = report.loaded.risk {
        document["risk"] = json!({
            "measure": risk.name(),
            "confidence": risk.confidence,
            "periods_per_year": risk.periods_per_year,
        });
    }
    if let Some(account) = &report.loaded.account {
        document["account"] = json!({ "value": account.value, "cash": account.cash });
    }
    let first = &mut document["points"][0];
    if let Some(list) = &report.orders {
        first["orders"] = list.orders.iter().map(order).collect();
        first["cash_left"] = list.cash_left.into();
    }
    if let Some(explanation) = &report.explanation {
        first["explanation"] = json!({
            "assets": rows(&explanation.assets, &[]),
            "factors": explanation.factors.as_ref().map(|it| rows(it, &explanation.factor_names)),
            "constraints": rows(&explanation.constraints, &[]),
        });
    }
    format!("{document:#}\n")
}

fn point(report: &Report<'_>, point: &Point, figures: &[&str]) -> Value {
    let mut object =
        json!({ "level": figure(point, "level"), "outcome": outcome_name(point.outcome()) });
    for name in figures.iter().filter(|name| !COUNTS.contains(name)) {
        object[name] = figure(point, name).into();
    }
    for name in figures.iter().filter(|name| COUNTS.contains(name)) {
        object[name] = figure(point, name).map(|count| count as u64).into();
    }
    if !report.loaded.has_means {
        object["return"] = Value::Null;
    }
    let held = report.positions(point).into_iter().filter(|position| position.weight != 0.0);
    let weights: Map<_, _> = held.map(|p| (p.name.to_owned(), p.weight.into())).collect();
    object["weights"] = weights.into();
    object["message"] = point.message().into();
    object
}

fn order(order: &Order) -> Value {
    let Order { asset, side, shares, price, value, cost, cash } = order;
    json!({
        "asset": asset, "side": side, "shares": shares, "price": price,
        "value": value, "cost": cost, "cash": cash,
    })
}

/// An object for each row. A number that is absent or infinite becomes null.
fn rows(table: &Table, names: &[String]) -> Value {
    let field = |(&column, cell): (&&str, &Cell)| {
        let value = match cell {
            Cell::Text(text) => text.as_str().into(),
            Cell::Number(index) if INDICES.contains(&column) && index.is_finite() => {
                (*index as u64).into()
            }
            Cell::Number(number) => Value::from(*number),
        };
        (column.to_owned(), value)
    };
    named_rows(table, names)
        .map(|cells| table.columns().iter().zip(&cells).map(field).collect::<Value>())
        .collect()
}
