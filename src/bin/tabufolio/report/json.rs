//! JSON: every figure, at full precision, in one shape for `solve` and `frontier`.

use super::{Report, figure, outcome_name, stop_name};
use serde_json::{Map, Value, json};
use tabufolio::{Goal, Point};

const FIGURES: [&str; 8] =
    ["return", "volatility", "variance", "turnover", "cost", "objective", "bound", "gap"];

pub fn document(report: &Report<'_>) -> String {
    let points: Vec<Value> = report.solution.points().iter().map(|p| point(report, p)).collect();
    let document = json!({
        "synthetic": report.synthetic,
        "goal": if report.goal == Goal::MaxSharpe { "max_sharpe" } else { report.level_name() },
        "stop_reason": stop_name(report.solution.stop_reason()),
        "warnings": report.solution.warnings(),
        "points": points,
    });
    format!("{document:#}\n")
}

fn point(report: &Report<'_>, point: &Point) -> Value {
    let mut object =
        json!({ "level": figure(point, "level"), "outcome": outcome_name(point.outcome()) });
    for name in FIGURES {
        object[name] = figure(point, name).into();
    }
    for name in ["held", "nodes"] {
        object[name] = figure(point, name).map(|count| count as u64).into();
    }
    let held = report.positions(point).into_iter().filter(|position| position.weight != 0.0);
    let weights: Map<_, _> = held.map(|p| (p.name.to_owned(), p.weight.into())).collect();
    object["weights"] = weights.into();
    object["message"] = point.message().into();
    object
}
