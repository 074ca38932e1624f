//! The order of a table's rows in time.

use super::date::{ORDERS, Stamp};
use super::grid::{Class, mismatch};
use super::hints::Hints;
use super::table::Table;
use super::{names, number, quoted};
use crate::failure::{Failure, Result, refuse};

/// Labels of a row that sums up the others.
const SUMMARIES: [&str; 6] = ["total", "totals", "sum", "average", "mean", "median"];

pub const AMBIGUOUS: &str = "can be read in two ways; give --date-order dmy, mdy or ymd";

/// The fault of a cell that cannot be read as the other dates of its table are.
pub fn unreadable(cell: &str) -> Failure {
    let misfit = "does not fit the order of day, month and year (see --date-order)";
    Failure::bad_input(match Class::of(cell) {
        Class::Date => format!("{} {misfit}", quoted(cell)),
        _ => mismatch(cell, "a date"),
    })
}

pub struct Chronology {
    /// Rows of the table, oldest first.
    pub order: Vec<usize>,
    /// Whether dates say so, and not an assumption.
    pub dated: bool,
}

/// Puts `rows` of the table in order.
pub fn find(
    table: &Table<'_>,
    mut rows: Vec<usize>,
    hints: &Hints,
    warnings: &mut Vec<String>,
) -> Result<Chronology> {
    // pandas and R number the rows, which says nothing of time.
    if let Some(column) = table.columns.label.filter(|_| !table.has_row_numbers()) {
        let labels = Dates { table, rows: &rows, column };
        if let Some(readings) = labels.readings(hints)? {
            let order = labels.order(readings, warnings)?;
            if hints.newest_first && order.first() < order.last() {
                refuse!("--newest-first is given, but the dates have the oldest row first");
            }
            return Ok(Chronology {
                order: order.iter().map(|&at| rows[at]).collect(),
                dated: true,
            });
        }
        labels.check_words()?;
        if !hints.newest_first {
            warnings.push(format!(
                "{} is not a date, so the first row is taken as the oldest; \
                 if it is the newest, give --newest-first",
                quoted(labels.text(0))
            ));
        }
    }
    if hints.newest_first {
        rows.reverse();
    }
    Ok(Chronology { order: rows, dated: false })
}

struct Dates<'a> {
    table: &'a Table<'a>,
    rows: &'a [usize],
    column: usize,
}

impl Dates<'_> {
    fn text(&self, at: usize) -> &str {
        self.table.label(self.rows[at])
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.rows.len()).map(|at| self.text(at))
    }

    fn fault<T>(&self, at: usize, fault: &str) -> Result<T> {
        let place = self.table.rows[self.rows[at]].place(self.column);
        refuse!("{place}: {} {fault}", quoted(self.text(at)))
    }

    fn repeated<T>(&self, earlier: usize, later: usize) -> Result<T> {
        let row = self.table.rows[self.rows[earlier]].name();
        self.fault(later, &format!("is also the date of {row}"))
    }

    /// The rows' times under each way of reading the dates that fits them all. `None` for words.
    fn readings(&self, hints: &Hints) -> Result<Option<Vec<Vec<f64>>>> {
        let count = |class: Class| self.texts().filter(|text| Class::of(text) == class).count();
        let (dates, numbers) = (count(Class::Date), count(Class::Number));
        if dates + numbers == 0 {
            return Ok(None);
        }
        let read = |time: &dyn Fn(&str) -> Option<f64>| -> std::result::Result<Vec<f64>, usize> {
            self.texts().enumerate().map(|(at, text)| time(text).ok_or(at)).collect()
        };
        let attempts: Vec<_> = if numbers > dates {
            vec![read(&|text| Some(number::parse(text, self.table.mark)?.value))]
        } else {
            let orders =
                ORDERS.into_iter().filter(|&o| hints.date_order.is_none_or(|given| given == o));
            orders
                .map(|order| read(&|text| Some(Stamp::parse(text)?.moment(order)?.instant)))
                .collect()
        };
        let furthest = attempts.iter().filter_map(|attempt| attempt.as_ref().err().copied()).max();
        let mut readings: Vec<Vec<f64>> = attempts.into_iter().flatten().collect();
        readings.dedup();
        match furthest {
            Some(at) if readings.is_empty() => {
                Err(unreadable(self.text(at)).at(self.table.rows[self.rows[at]].place(self.column)))
            }
            _ => Ok(Some(readings)),
        }
    }

    /// The order on which the plausible readings agree.
    fn order(&self, mut readings: Vec<Vec<f64>>, warnings: &mut Vec<String>) -> Result<Vec<usize>> {
        // The first row that breaks a steady rise or fall.
        let turn = |times: &[f64]| {
            let rising = times.first() < times.last();
            (1..times.len()).find(|&at| (times[at - 1] < times[at]) != rising)
        };
        if readings.iter().any(|times| turn(times).is_none()) {
            readings.retain(|times| turn(times).is_none());
        }
        let sorted = |times: &[f64]| {
            let mut order: Vec<usize> = (0..times.len()).collect();
            order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
            order
        };
        let (times, order) = (&readings[0], sorted(&readings[0]));
        if let Some(pair) = order.windows(2).find(|pair| times[pair[0]] == times[pair[1]]) {
            return self.repeated(pair[0], pair[1]);
        }
        if let Some(other) = readings[1..].iter().find(|other| sorted(other) != order) {
            let at = (0..times.len()).find(|&at| other[at] != times[at]).unwrap_or(0);
            return self.fault(at, AMBIGUOUS);
        }
        if let Some(at) = turn(times) {
            if Stamp::parse(self.text(at)).is_some_and(|stamp| !stamp.has_century()) {
                return self.fault(at, "is out of order; sort the rows, and write years in full");
            }
            let (row, date) = (self.table.rows[self.rows[at]].name(), quoted(self.text(at)));
            warnings.push(format!("{row}: {date} is out of order; rows are sorted by date"));
        }
        Ok(order)
    }

    fn check_words(&self) -> Result<()> {
        let summary = |text: &str| SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(text));
        if let Some(at) = self.texts().position(summary) {
            return self.fault(at, "is not a period; remove the row");
        }
        names::duplicate(self.texts()).map_or(Ok(()), |(a, b)| self.repeated(a, b))
    }
}
