//! One asset's open, high, low and close, told by their values where no heading tells.

use crate::failure::{Result, refuse};
use crate::read::table::Table;

/// One asset's download has no more columns of numbers than this.
const MAX_FIELDS: usize = 12;
/// Fewer rows could look like bars by chance.
const LEAST_ROWS: usize = 15;
/// The open and the close change places at least once in this many rows.
const ROWS_PER_TURN: usize = 4;
/// A day's range is at most this many times its move. For a random walk it is twice.
const RANGE_TO_MOVE: f64 = 5.0;

/// Refuses a table in which four neighbouring columns make a price bar in every row.
pub fn refuse_if_any(table: &Table<'_>) -> Result<()> {
    let n = table.width();
    if n > MAX_FIELDS {
        return Ok(());
    }
    let bars = |first: usize| -> Vec<&[f64]> {
        let all = table.values.chunks(n).map(|row| &row[first..first + 4]);
        all.filter(|bar| !bar.iter().any(|price| price.is_nan())).collect()
    };
    if let Some(first) = (0..n.saturating_sub(3)).find(|&first| are_bars(&bars(first))) {
        refuse!(
            "{} to {} look like the open, high, low and close of one asset; name the close with \
             --field, in a header if there is none, or give --field none if they are assets",
            table.describe(first),
            table.describe(first + 3)
        );
    }
    Ok(())
}

/// Whether one price is always the highest, one the lowest, and the other two keep crossing.
fn are_bars(rows: &[&[f64]]) -> bool {
    let always = |holds: fn(f64, f64) -> bool| {
        (0..4).find(|&at| rows.iter().all(|row| row.iter().all(|&other| holds(row[at], other))))
    };
    let (high, low) = (always(|own, other| own >= other), always(|own, other| own <= other));
    let inner: Vec<usize> = (0..4).filter(|&at| Some(at) != high && Some(at) != low).collect();
    let (&[open, close], Some(high), Some(low)) = (&inner[..], high, low) else { return false };
    let rises = |row: &[f64]| row[open] < row[close];
    let turns = rows.windows(2).filter(|pair| rises(pair[0]) != rises(pair[1])).count();
    // Two similar assets can cross too, but their neighbours do not keep as close as a day's range.
    let (mut range, mut moves) = (0.0, 0.0);
    for pair in rows.windows(2) {
        range += pair[1][high] - pair[1][low];
        moves += (pair[1][close] - pair[0][close]).abs();
    }
    rows.len() >= LEAST_ROWS
        && rows.iter().all(|row| row[low] > 0.0)
        && ROWS_PER_TURN * turns >= rows.len()
        && range <= RANGE_TO_MOVE * moves
}
