//! A result as a table for people, as CSV for spreadsheets, or as JSON for programs.

mod csv;
mod json;
mod table;

use tabufolio::{Goal, Outcome, Point, Solution, StopReason};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
}

pub struct Report<'a> {
    pub names: &'a [String],
    pub holdings: Option<&'a [f64]>,
    pub goal: Goal,
    /// It has at least one point.
    pub solution: &'a Solution,
    pub synthetic: bool,
}

/// An asset that the portfolio holds, or sells.
struct Position<'a> {
    name: &'a str,
    weight: f64,
    /// What was held before.
    holding: f64,
}

impl Report<'_> {
    /// The result of `solve`.
    pub fn portfolio(&self, format: Format) -> String {
        match format {
            Format::Table => table::portfolio(self),
            Format::Csv => csv::portfolio(self),
            Format::Json => json::document(self),
        }
    }

    /// The result of `frontier`.
    pub fn frontier(&self, format: Format) -> String {
        match format {
            Format::Table => table::frontier(self),
            Format::Csv => csv::frontier(self),
            Format::Json => json::document(self),
        }
    }

    /// The figures of the first point, on one line.
    pub fn figures(&self) -> String {
        let all = table::figures(self).into_iter().map(|row| row.join(" "));
        all.collect::<Vec<_>>().join(", ")
    }

    /// The library's names for the figures that say something about this problem.
    fn figure_names(&self) -> Vec<&'static str> {
        let trading = self.holdings.is_some() || self.any("cost");
        let mut names = vec!["return", "volatility", "variance", "held"];
        names.extend(["turnover", "cost"].into_iter().filter(|_| trading));
        names.extend(["objective", "bound", "gap"]);
        names.extend(self.any("nodes").then_some("nodes"));
        names
    }

    fn any(&self, figure: &str) -> bool {
        self.solution
            .points()
            .iter()
            .any(|point| point.value(figure).is_ok_and(|value| value != 0.0))
    }

    fn level_name(&self) -> &'static str {
        match self.goal {
            Goal::RiskAversion => "lambda",
            Goal::TargetReturn => "target_return",
            Goal::TargetRisk => "target_risk",
            _ => "risk_free",
        }
    }

    /// The greatest weight first. Equal weights go by name, whatever the order of the columns.
    fn positions(&self, point: &Point) -> Vec<Position<'_>> {
        let holding = |asset: usize| self.holdings.map_or(0.0, |holdings| holdings[asset]);
        let held = point.positions();
        let sold = (0..self.holdings.map_or(0, <[f64]>::len)).filter(|&asset| {
            holding(asset) != 0.0 && held.binary_search_by_key(&asset, |&(held, _)| held).is_err()
        });
        let all = held.iter().copied().chain(sold.map(|asset| (asset, 0.0)));
        let position = |(asset, weight)| Position {
            holding: holding(asset),
            name: &self.names[asset],
            weight,
        };
        let mut all: Vec<Position<'_>> = all.map(position).collect();
        all.sort_by_key(|position| (-(position.weight * 1e10).round() as i64, position.name));
        all
    }
}

/// A figure, if the point has it and it is finite.
fn figure(point: &Point, name: &str) -> Option<f64> {
    // Adding 0 turns -0 into 0.
    point.value(name).ok().filter(|value| value.is_finite()).map(|value| value + 0.0)
}

fn outcome_name(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Optimal => "optimal",
        Outcome::Feasible => "feasible",
        Outcome::Infeasible => "infeasible",
        _ => "not_found",
    }
}

pub fn stop_name(reason: StopReason) -> &'static str {
    match reason {
        StopReason::Completed => "completed",
        StopReason::TimeLimit => "time_limit",
        StopReason::NodeLimit => "node_limit",
        _ => "cancelled",
    }
}

/// A number in a sentence: three significant digits.
pub fn brief(value: f64) -> String {
    significant(value, 3)
}

/// At most this many significant digits, and an exponent only where zeros would pile up.
fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.0$e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-5..1e15).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}
