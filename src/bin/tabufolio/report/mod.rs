//! A result as a table for people, as CSV for spreadsheets, or as JSON for programs.

mod columns;
mod csv;
mod explanation;
mod json;
mod orders;
mod table;

pub use explanation::Explanation;
pub use orders::OrderList;

use crate::load::Loaded;
use crate::risk::ScenarioRisk;
use tabufolio::{Goal, Outcome, Point, Solution, StopReason};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
}

pub struct Report<'a> {
    pub loaded: &'a Loaded,
    pub goal: Goal,
    /// It has at least one point.
    pub solution: &'a Solution,
    pub synthetic: bool,
    /// These two are about the first point.
    pub orders: Option<OrderList>,
    pub explanation: Option<Explanation>,
}

/// An asset that the portfolio holds, or sells.
struct Position<'a> {
    name: &'a str,
    weight: f64,
    /// What was held before.
    holding: f64,
}

impl Position<'_> {
    /// The weight as a key to sort by, on which weights that differ only by rounding are equal.
    fn rank(&self) -> i64 {
        const STEPS: f64 = 1e10;
        (self.weight * STEPS).round() as i64
    }
}

impl Report<'_> {
    /// The result of `solve`.
    pub fn portfolio(&self, format: Format) -> String {
        match format {
            Format::Table => table::portfolio(self),
            Format::Csv => self.orders.as_ref().map_or_else(|| csv::portfolio(self), csv::orders),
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

    /// What the CSV of `solve` has no room for: the figures on one line, and any explanation.
    pub fn beside_csv(&self) -> String {
        let mut all: Vec<String> = table::figures(self).iter().map(|row| row.join(" ")).collect();
        all.extend(
            self.orders.as_ref().map(|it| format!("cash left {}", two_decimals(it.cash_left))),
        );
        format!("{}\n{}", all.join(", "), self.explanation_text()).trim_end().to_owned()
    }

    fn explanation_text(&self) -> String {
        let has_benchmark = self.loaded.stated.has_benchmark;
        self.explanation
            .as_ref()
            .map(|it| it.text(self.risk_name(), has_benchmark))
            .unwrap_or_default()
    }

    /// What people are shown in place of the library's figure `risk`.
    fn risk_name(&self) -> &'static str {
        self.loaded.risk.map_or("risk", ScenarioRisk::name)
    }

    /// The weights held before.
    fn holdings(&self) -> Option<&[f64]> {
        let Loaded { stated, account, .. } = self.loaded;
        account.as_ref().map(|account| &account.weights[..]).or(stated.holdings.as_deref())
    }

    fn may_hold_cash(&self) -> bool {
        self.loaded.stated.budget.is_some() || self.loaded.account.is_some()
    }

    /// The library's names for the figures to show. Programs read CSV and JSON, so those have a
    /// figure of shorts, cash or trades only under a rule or a goal that asks for it.
    fn figure_names(&self, format: Format) -> Vec<&'static str> {
        let Loaded { stated, account, has_means, risk, .. } = self.loaded;
        let (is_table, is_json) = (format == Format::Table, format == Format::Json);
        let trading = self.holdings().is_some() || self.any("cost");
        let active = self.goal == Goal::MaxInformationRatio || is_table && stated.has_benchmark;
        let is_open =
            self.solution.points().iter().any(|point| point.outcome() == Outcome::Feasible);
        let shown: [(&[&str], bool); 13] = [
            (&["return"], *has_means || is_json),
            (&["active_return"], active && *has_means),
            (&["risk", "value_at_risk"], risk.is_some()),
            (&["volatility", "variance", "held"], true),
            (&["long", "short", "gross"], stated.has_shorts),
            (&["cash"], self.may_hold_cash()),
            (&["turnover"], trading || is_json),
            (&["trades"], stated.counts_trades || account.is_some() || is_table && trading),
            (&["cost"], trading || is_json),
            (&["borrow_cost"], stated.has_borrow_costs),
            (&["objective", "bound", "gap"], true),
            (&["nodes"], self.any("nodes") || is_json),
            (&["walks", "agreeing_walks"], is_table && is_open || is_json),
        ];
        shown
            .into_iter()
            .filter(|&(_, is_shown)| is_shown)
            .flat_map(|(names, _)| names)
            .copied()
            .collect()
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
            Goal::MaxInformationRatio => "hurdle",
            _ => "risk_free",
        }
    }

    /// The greatest weight first. Equal weights go by name, whatever the order of the columns.
    fn positions(&self, point: &Point) -> Vec<Position<'_>> {
        let holdings = self.holdings();
        let holding = |asset: usize| holdings.map_or(0.0, |holdings| holdings[asset]);
        let held = point.positions();
        let sold = (0..holdings.map_or(0, <[f64]>::len)).filter(|&asset| {
            holding(asset) != 0.0 && held.binary_search_by_key(&asset, |&(held, _)| held).is_err()
        });
        let all = held.iter().copied().chain(sold.map(|asset| (asset, 0.0)));
        let position = |(asset, weight)| Position {
            holding: holding(asset),
            name: &self.loaded.names[asset],
            weight,
        };
        let mut all: Vec<Position<'_>> = all.map(position).collect();
        all.sort_by_key(|position| (-position.rank(), position.name));
        all
    }
}

/// A portfolio may be all cash, so a point without positions can still have one.
pub fn has_portfolio(point: &Point) -> bool {
    matches!(point.outcome(), Outcome::Optimal | Outcome::Feasible)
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

/// An amount of money, or a percentage. A zero has no sign.
pub fn two_decimals(amount: f64) -> String {
    let text = format!("{amount:.2}");
    if text == "-0.00" { "0.00".into() } else { text }
}

/// At most this many significant digits, and an exponent only where zeros would pile up.
pub fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.0$e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-5..1e15).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}
