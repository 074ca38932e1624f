//! Which columns of a wide table are quote fields, and of which asset.

use super::field::{self, Field, JOINTS};
use super::frame::Frame;
use crate::read::headings::{self, NAME};
use crate::read::names;
use crate::read::profile::is_date_heading;
use std::collections::{HashMap, HashSet};

/// A column of values.
#[derive(Clone, Copy)]
pub struct Quote<'a> {
    pub column: usize,
    /// Empty if the table does not name it.
    pub asset: &'a str,
    /// As it is spelt; `None` if the column is all that there is of its asset.
    pub field: Option<&'a str>,
}

/// A wide table's header rows, over its columns of values.
pub struct Header<'f, 'a> {
    pub frame: &'f Frame<'a>,
    pub values: &'f [usize],
    /// Whether the assets have dates of their own, above which their names may stand.
    pub is_paired: bool,
    /// Whether those dates are on the right of their values.
    pub dates_follow: bool,
    /// The field that the user asks for.
    pub wanted: Option<&'f str>,
}

impl<'a> Header<'_, 'a> {
    /// `None` if this is a plain table, with one column for each asset and one for the dates.
    pub fn quotes(&self) -> Option<Vec<Quote<'a>>> {
        let mut rows = (0..self.frame.head.len()).rev();
        let fields = rows.clone().find(|&row| are_fields(&self.merged(row, false)));
        // Fields in a language that is not known here are told by the one that is wanted.
        let has_wanted = |&row: &usize| self.direct(row).any(|cell| Some(cell) == self.wanted);
        (fields.and_then(|row| self.under_fields(row)))
            .or_else(|| rows.clone().find_map(|row| self.joined(row)))
            .or_else(|| self.under_fields(rows.find(has_wanted)?))
            .or_else(|| self.paired())
    }

    fn direct(&self, row: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.values.iter().map(move |&at| self.frame.head[row].get(at).copied().unwrap_or(""))
    }

    /// A row's cells, where an empty one counts as merged with the one on its left.
    fn merged(&self, row: usize, from_dates: bool) -> Vec<&'a str> {
        let (cells, mut last) = (&self.frame.head[row], "");
        let mut spread = |column: usize| {
            let cell = cells.get(column).copied().unwrap_or("");
            if self.frame.is_date(column) {
                last = if from_dates && !is_date_heading(cell) { cell } else { "" };
            } else if !cell.is_empty() {
                last = cell;
            }
            last
        };
        let columns = 0..self.frame.profiles.len();
        let mut all = vec![""; columns.len()];
        if from_dates && self.dates_follow {
            columns.rev().for_each(|column| all[column] = spread(column));
        } else {
            columns.for_each(|column| all[column] = spread(column));
        }
        self.values.iter().map(|&column| all[column]).collect()
    }

    /// Whether the row begins with a word such as "Ticker".
    fn is_labelled(&self, row: usize) -> bool {
        let first = self.frame.head[row].iter().position(|cell| !cell.is_empty());
        first.is_some_and(|at| {
            !self.values.contains(&at) && headings::rank(self.frame.head[row][at], NAME).is_some()
        })
    }

    /// The row of names that gives no asset a field twice, and has the most assets.
    fn names(&self, except: Option<usize>, fields: &[&str]) -> Option<Vec<&'a str>> {
        let rows = (0..self.frame.head.len()).filter(|&row| Some(row) != except);
        let fits = |(_, names): &(usize, Vec<&str>)| {
            let mut seen = HashSet::new();
            names.iter().zip(fields).all(|pair| !pair.0.is_empty() && seen.insert(pair))
        };
        let merit = |(row, names): &(usize, Vec<&str>)| {
            (names.iter().collect::<HashSet<_>>().len(), self.is_labelled(*row))
        };
        let all = rows.map(|row| (row, self.merged(row, self.is_paired)));
        all.filter(fits).max_by_key(merit).map(|(_, names)| names)
    }

    /// The name of a table's only asset, if a header row plainly gives it.
    fn only_name(&self, fields: usize) -> Option<&'a str> {
        let name = |row: usize| {
            let distinct: HashSet<&str> = self.direct(row).filter(|it| !it.is_empty()).collect();
            let is_above = row + 1 == fields && self.direct(row).all(|cell| !cell.is_empty());
            let is_name = self.is_labelled(row) || is_above;
            distinct.iter().next().copied().filter(|_| is_name && distinct.len() == 1)
        };
        (0..self.frame.head.len()).filter(|&row| row != fields).find_map(name)
    }

    /// A row of fields, with the assets in another row or in none.
    fn under_fields(&self, row: usize) -> Option<Vec<Quote<'a>>> {
        let fields = self.merged(row, false);
        let is_uniform = fields.len() > 1 && fields.iter().all(|field| *field == fields[0]);
        // A title such as "Returns" looks like one field, merged over all the columns.
        let is_plain = is_uniform && !self.is_paired && self.wanted.is_none();
        if is_plain && self.direct(row).any(str::is_empty) {
            return None;
        }
        let known = fields.iter().copied().filter(|field| Field::of(field).is_some());
        let repeats = names::duplicate(known).is_some();
        // Over "Close" and "NAV", two names are two assets. Over "Close" and "Volume" they are units.
        let are_prices = fields.iter().all(|it| Field::of(it).is_some_and(Field::is_default));
        let names = self.names(Some(row), &fields).filter(|names| {
            repeats
                || are_prices
                    && names.len() > 1
                    && names::duplicate(names.iter().copied()).is_none()
        });
        if is_plain && names.is_none() {
            return None;
        }
        let names = names.unwrap_or_else(|| vec![self.only_name(row).unwrap_or(""); fields.len()]);
        Some(self.zipped(names, fields.into_iter().map(Some)))
    }

    /// Headings that join an asset and a field, as `ALDR.Close` does.
    fn joined(&self, row: usize) -> Option<Vec<Quote<'a>>> {
        let read = |field_first: bool| -> Vec<Quote<'a>> {
            let quote = |(&column, heading)| match field::split(heading, field_first) {
                Some((asset, field)) => Quote { column, asset, field: Some(field) },
                None => Quote { column, asset: heading, field: None },
            };
            self.values.iter().zip(self.direct(row)).map(quote).collect()
        };
        let kind = |quote: &Quote<'_>| quote.field.and_then(Field::of);
        let is_price = |quote: &&Quote<'_>| kind(quote).is_some_and(Field::is_last_price);
        // Portfolios that are sorted by turnover are called "High Volume" and "Low Volume".
        let is_volume = |quote: &&Quote<'_>| {
            let is_sorted = matches!(Field::of(quote.asset), Some(Field::High | Field::Low));
            let is_spelt = quote.field.is_some_and(|it| it.eq_ignore_ascii_case("volume"));
            is_spelt && (!is_sorted || field::may_be_ticker(quote.asset))
        };
        let telling =
            |all: &Vec<Quote<'_>>| all.iter().filter(|it| is_price(it) || is_volume(it)).count();
        let mut all = [true, false].map(read).into_iter().max_by_key(telling)?;

        let prices: HashMap<&str, Quote<'_>> =
            all.iter().filter(is_price).map(|quote| (quote.asset, *quote)).collect();
        let is_second = |quote: &Quote<'_>| {
            // An index's price and its total return are two assets.
            let price = prices.get(quote.asset).filter(|price| price.column != quote.column);
            let is_close = price.and_then(kind).map(Field::is_close);
            kind(quote).zip(is_close).is_some_and(|(it, is_close)| is_close || it != Field::Return)
        };
        if !all.iter().any(|quote| is_volume(&quote) || !quote.asset.is_empty() && is_second(quote))
        {
            return None;
        }
        let headings: HashSet<&str> = self.direct(row).collect();
        let mut cells = self.direct(row);
        all.retain_mut(|quote| {
            let heading = cells.next().unwrap_or_default();
            if quote.field.is_some() && !quote.asset.is_empty() && prices.contains_key(quote.asset)
            {
                return true;
            }
            if is_volume(&&*quote) {
                return !quote.asset.is_empty() && !headings.contains(quote.asset);
            }
            (quote.asset, quote.field) = (heading, None);
            // A column that is derived from an asset's, such as ALDR.SMA, is one of its fields.
            let mut owners = heading.match_indices(JOINTS).map(|(at, _)| heading.split_at(at));
            if let Some((owner, rest)) =
                owners.find(|(it, _)| !it.is_empty() && prices.contains_key(it))
            {
                (quote.asset, quote.field) = (owner, Some(rest.trim_matches(JOINTS)));
            }
            true
        });
        Some(all)
    }

    /// A date and a value for each asset, under its name alone.
    fn paired(&self) -> Option<Vec<Quote<'a>>> {
        let names = self.is_paired.then(|| self.names(None, &vec![""; self.values.len()]))??;
        Some(self.zipped(names, std::iter::repeat(None)))
    }

    fn zipped(
        &self,
        assets: Vec<&'a str>,
        fields: impl Iterator<Item = Option<&'a str>>,
    ) -> Vec<Quote<'a>> {
        let all = self.values.iter().zip(assets).zip(fields);
        all.map(|((&column, asset), field)| Quote { column, asset, field }).collect()
    }
}

/// Whether these headings are those of quote fields, and not of assets that happen to be so named.
fn are_fields(headings: &[&str]) -> bool {
    let known: Vec<(Field, &str)> =
        headings.iter().filter_map(|&heading| Some((Field::of(heading)?, heading))).collect();
    let distinct: HashSet<Field> = known.iter().map(|&(field, _)| field).collect();
    let is_telling = |&(field, heading): &(Field, &str)| {
        !matches!(field, Field::Open | Field::High | Field::Low) && !field::may_be_ticker(heading)
    };
    let has_range = [Field::Open, Field::High, Field::Low].iter().all(|it| distinct.contains(it));
    let has_close = distinct.iter().any(|field| field.is_close());
    let is_sure = has_range || known.iter().any(is_telling);
    2 * known.len() > headings.len() && is_sure || has_close && distinct.len() > 1
}
