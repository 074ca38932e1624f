//! Tables with a row for each date that have several columns for an asset: quote fields, or dates of
//! its own.

use super::field;
use super::frame::Frame;
use super::quotes::{Header, Quote};
use super::{Block, Reading};
use crate::failure::{Result, refuse};
use crate::read::columns::Columns;
use crate::read::grid::Row;
use crate::read::hints::Hints;
use crate::read::number::{self, is_missing};
use crate::read::profile::Sequence;
use crate::read::table::Table;
use crate::read::{headings, quoted, text, unpack};
use std::collections::{BTreeMap, HashMap};

/// What Investing.com puts after the asset in the name of a file.
const FILE_SUFFIXES: [&str; 3] = [" Historical Data", " Stock Price History", " Historische Daten"];

/// Headings that say nothing of the asset.
const UNNAMED: &[&str] = &["value", "values", "level", "wert", "kurs", "x"];

/// `None` if the table is plain.
pub fn read<'a>(frame: &Frame<'a>, reading: &mut Reading<'_>) -> Result<Option<Vec<Block<'a>>>> {
    let label = frame.dates.first().copied().or_else(|| first_labels(frame, reading.hints));
    let mut is_value = |&column: &usize| {
        let it = frame.profiles[column];
        let is_used = it.filled() > 0 || column > 0 && frame.headings(column).next().is_some();
        let is_index = column == 0 && are_row_numbers(frame);
        let is_period = frame.headings(column).any(|heading| it.fits_date_heading(heading));
        let is_ignored = frame.headings(column).any(|heading| reading.ignores(heading));
        let is_key = Some(column) == label || frame.is_date(column) || is_index || is_period;
        is_used && !it.is_words() && !is_key && !is_ignored
    };
    let values: Vec<usize> = (0..frame.profiles.len()).filter(&mut is_value).collect();
    let (Some(&first), Some(&last)) = (values.first(), values.last()) else { return Ok(None) };
    let dates_follow = frame.dates.first() > Some(&first) && frame.dates.last() > Some(&last);
    let dates = |column: usize| own_dates(&frame.dates, dates_follow, first, column).or(label);
    let is_paired = dates(first) != dates(last);
    let wanted = reading.hints.field.as_deref();
    let header = Header { frame, values: &values, is_paired, dates_follow, wanted };
    // Among several files, one with a lone column of values needs no name in it.
    let is_unnamed = || frame.headings(first).all(|it| headings::rank(it, UNNAMED).is_some());
    let lone = (!reading.is_only_file && first == last && is_unnamed())
        .then(|| vec![Quote { column: first, asset: "", field: None }]);
    let Some(quotes) = header.quotes().or(lone) else { return Ok(None) };
    frame.accept(is_paired, reading.warnings)?;

    let picks = pick(&quotes, reading)?;
    let cells = frame.body.iter().flat_map(|row| picks.iter().map(|pick| row.cell(pick.column)));
    let decimal = reading.hints.decimal.or_else(|| number::mark(cells, frame.grid.separator).ok());
    let hints = Hints { decimal, percent: reading.hints.percent, ..Hints::default() };
    let mut groups: BTreeMap<Option<usize>, Vec<Quote<'_>>> = BTreeMap::new();
    picks.iter().for_each(|&pick| groups.entry(dates(pick.column)).or_default().push(pick));
    let kinds: Vec<bool> = picks.iter().filter_map(|it| reading.take_field(it.field?)).collect();
    if kinds.contains(&true) && kinds.contains(&false) {
        refuse!("some assets have prices and others returns; choose one with --field");
    }
    let block = |(label, picks): (Option<usize>, Vec<Quote<'_>>)| {
        let values: Vec<usize> = picks.iter().map(|pick| pick.column).collect();
        let names = picks.iter().map(|pick| name(pick, reading.file)).collect();
        // One asset's list may end before another's.
        let is_used =
            |row: &Row<'_>| label.iter().chain(&values).any(|&at| !is_missing(row.cell(at)));
        let rows = frame.body.iter().copied().filter(is_used).collect();
        let columns = Columns { label, values, names: Some(names) };
        let table = Table::of(frame.grid, columns, rows, &hints)?;
        Ok(Block { prices: kinds.first().copied(), ..Block::plain(table) })
    };
    groups.into_iter().map(block).collect::<Result<_>>().map(Some)
}

/// Whether the first column only counts the rows. pandas heads it with the names of its header rows.
fn are_row_numbers(frame: &Frame<'_>) -> bool {
    let first = frame.profiles[0];
    let is_unheaded = frame.headings(0).count() != 1 && !frame.head.is_empty();
    first.mostly(first.whole)
        && (is_unheaded || first.sequence(&frame.body, 0) == Some(Sequence::Periods))
}

/// The first column, if it labels the rows of a table without dates.
fn first_labels(frame: &Frame<'_>, hints: &Hints) -> Option<usize> {
    let first = frame.profiles[0];
    let is_sequence = || first.sequence(&frame.body, 0).is_some();
    (hints.date_column.is_none() && (first.mostly(first.texts) || is_sequence())).then_some(0)
}

/// The column of dates for one of the values, which begin at `first`.
fn own_dates(dates: &[usize], dates_follow: bool, first: usize, column: usize) -> Option<usize> {
    let before = dates.partition_point(|&date| date < column);
    if dates_follow {
        return dates.get(before).copied();
    }
    // Of those before the first value, such as a date and a time, the first counts.
    let nearest = dates[..before].last().copied();
    nearest.filter(|&date| date > first).or(dates.first().copied())
}

/// One column for each asset, in their order.
fn pick<'a>(quotes: &[Quote<'a>], reading: &mut Reading<'_>) -> Result<Vec<Quote<'a>>> {
    let (mut assets, mut places) = (Vec::<Vec<Quote<'a>>>::new(), HashMap::new());
    for &quote in quotes.iter().filter(|quote| !reading.ignores(quote.asset)) {
        let place = *places.entry(quote.asset).or_insert(assets.len());
        assets.resize(assets.len().max(place + 1), Vec::new());
        assets[place].push(quote);
    }
    let one = |own: &Vec<Quote<'a>>| match own[..] {
        [Quote { field: None, asset: "", column }, ..] if quotes.len() > 1 => {
            refuse!("column {} has values, but no name (see --header-row)", column + 1)
        }
        [only @ Quote { field: None, .. }] => Ok(only),
        _ => {
            let offered: Vec<&str> = own.iter().map(|it| it.field.unwrap_or(it.asset)).collect();
            match field::pick(&offered, reading.hints.field.as_deref()) {
                Ok(at) => Ok(own[at]),
                Err(failure) if own[0].asset.is_empty() => Err(failure),
                Err(failure) => Err(failure.at(quoted(own[0].asset))),
            }
        }
    };
    assets.iter().map(one).collect()
}

/// An asset that its table does not name is named after the file.
fn name(quote: &Quote<'_>, file: &str) -> String {
    let stem = unpack::stem(file);
    let stem =
        FILE_SUFFIXES.iter().find_map(|suffix| Some(stem.split_once(suffix)?.0)).unwrap_or(stem);
    let names = [quote.asset.into(), text::tidy(stem), "1".into()];
    names.into_iter().find(|name| !name.is_empty()).unwrap_or_default().into_owned()
}
