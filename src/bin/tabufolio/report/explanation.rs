//! The library's explanation of a portfolio, and how people are shown it.

use super::columns::{Row, aligned};
use super::significant;
use crate::failure::Result;
use tabufolio::{Cell, Goal, Problem, Table};

/// Columns that only repeat, for programs, what the name says.
const FOR_PROGRAMS: [&str; 4] = ["asset", "factor", "kind", "index"];
const PERCENTAGES: [&str; 3] = ["weight", "active_weight", "risk_share"];
const DIGITS: usize = 4;

pub struct Explanation {
    pub assets: Table,
    /// `None` unless the risk is a factor model.
    pub factors: Option<Table>,
    /// Empty if the factors have none.
    pub factor_names: Vec<String>,
    pub constraints: Table,
}

impl Explanation {
    pub fn of(
        problem: &Problem,
        weights: &[f64],
        goal: Goal,
        level: f64,
        factors: Option<&[String]>,
    ) -> Result<Self> {
        Ok(Self {
            assets: problem.explain_assets(weights)?,
            factors: factors.map(|_| problem.explain_factors(weights)).transpose()?,
            factor_names: factors.unwrap_or_default().to_vec(),
            constraints: problem.explain_constraints(weights, goal, level)?,
        })
    }

    /// Each table that has rows, after an empty line. `risk` names what the assets share.
    pub fn text(&self, risk: &str, has_benchmark: bool) -> String {
        let by_asset = format!("{risk} by asset");
        let tables = [
            (by_asset.as_str(), Some(&self.assets), &[][..]),
            ("risk by factor", self.factors.as_ref(), &self.factor_names),
            ("constraint", Some(&self.constraints), &[]),
        ];
        let shown = |column: &str| {
            !FOR_PROGRAMS.contains(&column) && (has_benchmark || column != "active_weight")
        };
        let present = tables.into_iter().filter_map(|(title, it, names)| Some((title, it?, names)));
        let filled = present.filter(|(_, table, _)| table.rows().len() > 0);
        filled.map(|(title, it, names)| "\n".to_owned() + &text(title, it, names, shown)).collect()
    }
}

/// The table's rows, with these names for the first ones. The library only numbers the factors.
pub fn named_rows(table: &Table, names: &[String]) -> impl Iterator<Item = Vec<Cell>> {
    let column = table.columns().iter().position(|&column| column == "name");
    table.rows().enumerate().map(move |(row, cells)| {
        let mut cells = cells.to_vec();
        if let Some((column, name)) = column.zip(names.get(row)) {
            cells[column] = Cell::Text(name.clone());
        }
        cells
    })
}

/// The columns that are `shown`, with the title above the names.
fn text(title: &str, table: &Table, names: &[String], shown: impl Fn(&str) -> bool) -> String {
    let columns = table.columns().iter().copied();
    let heading = |column: &str| if column == "name" { title } else { column }.to_owned();
    let mut rows: Vec<Row> = vec![columns.clone().filter(|it| shown(it)).map(heading).collect()];
    for cells in named_rows(table, names) {
        let pairs = columns.clone().zip(&cells).filter(|(column, _)| shown(column));
        rows.push(pairs.map(|(column, value)| cell(column, value)).collect());
    }
    aligned(&rows, &[0])
}

fn cell(column: &str, cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => text.clone(),
        Cell::Number(number) if !number.is_finite() => "-".into(),
        Cell::Number(number) if PERCENTAGES.contains(&column) => format!("{:.2}%", 100.0 * number),
        Cell::Number(number) => significant(*number, DIGITS),
    }
}
