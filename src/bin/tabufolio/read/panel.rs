//! The one table that every shape of history becomes: a row for each period, oldest first, and a
//! column for each asset. Each value keeps its place in its file.

use super::calendar::{self, Dated};
use super::grid::{UNCALCULATED, check_cells, mismatch};
use super::hints::Hints;
use super::shape::Block;
use super::{MAX_ASSETS, chronology, numbered, quoted, warn_of};
use crate::failure::{Result, refuse};
use std::collections::HashMap;

/// What was read from one file.
pub struct Source<'a> {
    /// What goes before a place in it: its name and a colon, if there are several files.
    pub prefix: String,
    pub blocks: Vec<Block<'a>>,
}

/// Rows of a block that have values, and in which each column is one asset.
struct Strand<'a> {
    dated: Dated<'a>,
    names: Option<&'a [String]>,
    /// The period of each of its rows.
    periods: Vec<usize>,
}

pub struct Panel<'a> {
    /// `None` if the file gives none.
    pub names: Option<Vec<String>>,
    pub assets: usize,
    /// NaN is a missing value.
    pub values: Vec<f64>,
    /// The date of each period, as written; `None` if there are no dates.
    pub dates: Option<Vec<&'a str>>,
    /// Whether this is one table that has its newest row first.
    pub reversed: bool,
    strands: Vec<Strand<'a>>,
    /// For each asset, the strands that have it, with its column there.
    homes: Vec<Vec<(usize, usize)>>,
}

impl<'a> Panel<'a> {
    pub fn join(
        sources: &'a [Source<'a>],
        hints: &Hints,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (names, values, homes, dates) = Default::default();
        let strands = strands(sources, warnings);
        let mut panel = Self { names, assets: 0, values, dates, reversed: false, strands, homes };
        panel.find_assets()?;
        let periods = match panel.strands[..] {
            [_] => panel.order(hints, warnings)?,
            _ => panel.align(hints)?,
        };
        check_cells(periods.saturating_mul(panel.assets))?;
        panel.fill(periods)?;
        Ok(panel)
    }

    /// An asset may be in several files, each with some of its periods.
    fn find_assets(&mut self) -> Result<()> {
        let (mut names, mut places) = (Vec::new(), HashMap::new());
        for (at, strand) in self.strands.iter().enumerate() {
            let (prefix, width) = (strand.dated.prefix, strand.dated.block.table.width());
            if strand.names.is_none() && self.strands.len() > 1 {
                refuse!("{prefix}the table has no header, and so no names to join it by");
            }
            let own = strand.names.map_or_else(|| numbered(width), <[String]>::to_vec);
            for (column, name) in own.into_iter().enumerate() {
                if name == UNCALCULATED {
                    refuse!("{prefix}in the header, {}", mismatch(&name, "a name"));
                }
                let asset = *places.entry(name.clone()).or_insert(names.len());
                if asset == names.len() {
                    names.push(name);
                    self.homes.push(Vec::new());
                }
                self.homes[asset].push((at, column));
            }
        }
        self.assets = match names.len() {
            0 => refuse!("the table has no assets left"),
            count @ ..=MAX_ASSETS => count,
            count => refuse!("the table has {count} assets; the limit is {MAX_ASSETS}"),
        };
        self.names = self.strands[0].names.map(|_| names);
        Ok(())
    }

    /// Puts the only strand in order of time, and returns the number of periods.
    fn order(&mut self, hints: &Hints, warnings: &mut Vec<String>) -> Result<usize> {
        let Strand { dated: Dated { block, rows, .. }, periods, .. } = &mut self.strands[0];
        check_periods(rows.len())?;
        let found = chronology::find(&block.table, std::mem::take(rows), hints, warnings)?;
        (*periods, *rows) = ((0..found.order.len()).collect(), found.order);
        self.dates = found.dated.then(|| rows.iter().map(|&row| block.dates[row]).collect());
        self.reversed = rows.is_sorted_by(|a, b| a > b);
        Ok(rows.len())
    }

    /// Puts the strands on one calendar, and returns the number of periods.
    fn align(&mut self, hints: &Hints) -> Result<usize> {
        let all: Vec<&Dated<'_>> = self.strands.iter().map(|strand| &strand.dated).collect();
        let calendar = calendar::shared(&all, hints.date_order)?;
        check_periods(calendar.length)?;
        let mut dates = vec![""; calendar.length];
        for (strand, periods) in self.strands.iter_mut().zip(calendar.periods).rev() {
            let Dated { block, rows, .. } = &strand.dated;
            rows.iter().zip(&periods).for_each(|(&row, &period)| dates[period] = block.dates[row]);
            strand.periods = periods;
        }
        self.dates = Some(dates);
        Ok(calendar.length)
    }

    fn fill(&mut self, periods: usize) -> Result<()> {
        self.values = vec![f64::NAN; periods * self.assets];
        let mut assets: Vec<Vec<(usize, usize)>> = vec![Vec::new(); self.strands.len()];
        for (asset, homes) in self.homes.iter().enumerate() {
            homes.iter().for_each(|&(strand, column)| assets[strand].push((column, asset)));
        }
        for (strand, assets) in self.strands.iter().zip(assets) {
            let Dated { block, rows, prefix, .. } = &strand.dated;
            for (&row, &period) in rows.iter().zip(&strand.periods) {
                for &(column, asset) in &assets {
                    let (from, to) =
                        (row * block.table.width() + column, period * self.assets + asset);
                    let (value, earlier) = (block.table.values[from], self.values[to]);
                    if earlier.is_nan() {
                        self.values[to] = value;
                    } else if !value.is_nan() && value != earlier {
                        let (place, name) = (block.table.place(from), self.name(asset));
                        let (date, first) = (quoted(block.dates[row]), self.place(to));
                        refuse!("{prefix}{place}: {name} has another value for {date} in {first}");
                    }
                }
            }
        }
        Ok(())
    }

    pub fn periods(&self) -> usize {
        self.values.len() / self.assets
    }

    /// The strand that has `values[at]`, and its index among the values of that table.
    fn origin(&self, at: usize) -> Option<(&Dated<'a>, usize)> {
        let cells = self.homes[at % self.assets].iter().flat_map(|&(strand, column)| {
            let Strand { dated, periods, .. } = &self.strands[strand];
            let rows = dated.rows.iter().zip(periods).filter(|(_, it)| **it == at / self.assets);
            rows.map(move |(row, _)| (dated, row * dated.block.table.width() + column))
        });
        cells.min_by_key(|(dated, from)| dated.block.table.values[*from].is_nan())
    }

    /// The text behind `values[at]`.
    pub fn text(&self, at: usize) -> &'a str {
        self.origin(at).map_or("", |(dated, from)| dated.block.table.text(from))
    }

    /// The place of `values[at]`, for a message.
    pub fn place(&self, at: usize) -> String {
        match (self.origin(at), &self.dates) {
            (Some((dated, from)), _) => {
                format!("{}{}", dated.prefix, dated.block.table.place(from))
            }
            (None, dates) => {
                let date = dates.as_ref().map_or("", |dates| dates[at / self.assets]);
                format!("{} on {date}", self.name(at % self.assets))
            }
        }
    }

    /// An asset, for a message.
    pub fn describe(&self, asset: usize) -> String {
        match &self.strands[..] {
            [only] => only.dated.block.table.describe(self.homes[asset][0].1),
            _ => self.name(asset),
        }
    }

    fn name(&self, asset: usize) -> String {
        quoted(self.names.as_ref().map_or("", |names| &names[asset]))
    }
}

fn check_periods(count: usize) -> Result<()> {
    if count < 2 {
        refuse!("the table has fewer than 2 rows of values");
    }
    Ok(())
}

fn strands<'a>(sources: &'a [Source<'a>], warnings: &mut Vec<String>) -> Vec<Strand<'a>> {
    let (mut strands, mut blank) = (Vec::new(), Vec::new());
    for (file, Source { prefix, blocks }) in sources.iter().enumerate() {
        for (block, part) in
            blocks.iter().flat_map(|it| it.parts.iter().map(move |part| (it, part)))
        {
            let (table, n) = (&block.table, block.table.width());
            let has_values =
                |row: &usize| table.values[row * n..][..n].iter().any(|it| !it.is_nan());
            let (rows, empty): (Vec<usize>, Vec<usize>) =
                part.rows.iter().copied().partition(has_values);
            // Beside another asset's values, a row without any is only a gap.
            if blocks.len() == 1 && block.parts.len() == 1 {
                blank.extend(empty.into_iter().map(|row| (prefix, table.rows[row])));
            }
            let dated = Dated { file, prefix, block, rows };
            strands.push(Strand { dated, names: part.names.as_deref(), periods: Vec::new() });
        }
    }
    let say = |(prefix, row): (&String, super::grid::Row<'_>)| {
        format!("{prefix}{} has no values, and is left out", row.name())
    };
    warn_of(warnings, blank.into_iter().map(say), "rows");
    strands
}
