//! A covariance table and a table of means, matched by name.

use super::columns::Labels;
use super::grid::{Class, Grid};
use super::headings::{self, NAME};
use super::hints::Hints;
use super::names::{Index, duplicate, suggestion};
use super::table::Table;
use super::{Data, quoted};
use crate::failure::{Result, refuse};

/// The most rows of titles and notes around a covariance that is not announced as one.
const MAX_TITLES: usize = 20;
/// The share by which an entry of a symmetric table may differ from its mirror image.
const ROUNDING: f64 = 1e-6;

/// Whether the table is square, and symmetric or with the same names down as across.
pub fn is_covariance(grid: &Grid, hints: &Hints) -> bool {
    let (rows, columns) = (grid.rows().len(), grid.rows().map(|row| row.extent()).max());
    if !columns.is_some_and(|columns| (columns - 1..=columns + MAX_TITLES).contains(&rows)) {
        return false;
    }
    let Ok(table) = Table::read(grid, Labels::Matrix, hints, &mut Vec::new()) else { return false };
    let (values, n) = (&table.values, table.width());
    let mirrored = |at: usize| {
        let (a, b) = (values[at], values[at % n * n + at / n]);
        a.is_nan() || b.is_nan() || (a - b).abs() <= ROUNDING * a.abs()
    };
    let index = table.columns.names.as_deref().map(Index::new);
    let is_named =
        index.is_some_and(|it| (0..table.rows.len()).all(|row| it.get(table.label(row)).is_some()));
    let is_dated = Class::of(table.label(0)) == Class::Date;
    n > 1 && table.rows.len() == n && (is_named || !is_dated && (0..n * n).all(mirrored))
}

/// The first row, if it is the header that pandas gives to unnamed columns: 0, 1, 2 and so on.
fn pandas_header(grid: &Grid, assets: usize) -> Option<usize> {
    let (first, rows) = (grid.rows().next()?, grid.rows().len());
    let numbers = first.filled().map(|(_, cell)| cell).filter(|&it| Class::of(it) == Class::Number);
    let counts = numbers.clone().zip(0..).all(|(cell, number)| cell == usize::to_string(&number));
    // An asset can have a mean of 0, so that alone does not make a header.
    let is_header = match (numbers.count(), first.filled().count()) {
        (1, 1) => rows == assets + 1 || first.cell(0).is_empty(),
        (1, 2) => rows > assets && headings::rank(first.first(), NAME).is_some(),
        (count, _) => count == assets && rows == 2,
    };
    (counts && is_header).then_some(first.number)
}

/// Reads a square table. Its rows may come in any order if they are named, and either triangle may
/// be left empty.
pub fn covariance(grid: &Grid, hints: &Hints, warnings: &mut Vec<String>) -> Result<Data> {
    if hints.percent {
        refuse!(
            "--percent is for returns; give a covariance and its means in the same plain units"
        );
    }
    let table = Table::read(grid, Labels::Matrix, hints, warnings)?;
    let (n, rows) = (table.width(), table.rows.len());
    if rows != n {
        refuse!(
            "a covariance is square, but this table has {rows} rows and {n} columns; \
             for prices or returns, give --kind"
        );
    }
    let (names, labels) = (table.columns.names.clone(), labels(&table)?);
    let mut row_of: Vec<usize> = (0..n).collect();
    if let (Some(names), Some(labels)) = (&names, &labels) {
        let index = Index::new(names);
        // pandas and R number the rows of a table that has no row names.
        if labels.iter().all(|label| index.get(label).is_some()) || !table.has_row_numbers() {
            for (row, label) in labels.iter().enumerate() {
                let place = format!("row {}", table.rows[row].number);
                row_of[index.find(label).map_err(|failure| failure.at(place))?] = row;
            }
        }
    }
    let place = |i: usize, j: usize| row_of[i] * n + j;
    let mut matrix = Vec::with_capacity(n * n);
    for (i, j) in (0..n * n).map(|at| (at / n, at % n)) {
        let both = [place(i, j), place(j, i)].map(|at| table.values[at]);
        match both.into_iter().find(|value| !value.is_nan()) {
            Some(value) => matrix.push(value),
            None => refuse!("{}: the covariance is missing", table.place(place(i, j))),
        }
    }
    if n > 1 && matrix.iter().step_by(n + 1).all(|&variance| variance == 1.0) {
        warnings.push("every variance is 1; is this a correlation matrix?".into());
    }
    Ok(Data::Covariance { names: names.or(labels), matrix })
}

/// Reads one column or one row of means. See [`super::means`].
pub fn means(
    grid: &Grid,
    hints: &Hints,
    names: &mut Option<Vec<String>>,
    assets: usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<f64>> {
    let header_row = pandas_header(grid, assets);
    let is_from_pandas = header_row.is_some();
    let table = Table::read(grid, Labels::List, &Hints { header_row, ..hints.clone() }, warnings)?;
    let own = match (table.rows.len(), table.width()) {
        // pandas numbers the rows of a list that has no names.
        (2.., 1) if is_from_pandas && table.has_row_numbers() && table.label(0) == "0" => None,
        (_, 1) => labels(&table)?,
        (1, _) => table.columns.names.clone().filter(|_| !is_from_pandas),
        (rows, columns) => {
            refuse!("means are one column or one row, but this table is {rows} by {columns}")
        }
    };
    let mut places: Vec<usize> = (0..table.values.len()).collect();
    match (&*names, own) {
        (Some(names), Some(own)) => {
            let index = Index::new(&own);
            let find = |name: &String| match index.get(name) {
                Some(place) => Ok(place),
                None => {
                    let known = Index::new(names);
                    let spare = own.iter().map(String::as_str).filter(|n| known.get(n).is_none());
                    refuse!("there is no mean for {}{}", quoted(name), suggestion(name, spare))
                }
            };
            places = names.iter().map(find).collect::<Result<_>>()?;
            if own.len() > assets {
                let spare = own.len() - assets;
                warnings
                    .push(format!("means for assets that the market lacks are left out: {spare}"));
            }
        }
        _ if places.len() != assets => {
            refuse!("there are {} means for {assets} assets, and no names to match", places.len())
        }
        (None, None) => {}
        (_, own) => {
            warnings
                .push("only one file names the assets, so means are matched by position".into());
            *names = names.take().or(own);
        }
    }
    if let Some(&at) = places.iter().find(|&&at| table.values[at].is_nan()) {
        refuse!("{}: the mean is missing", table.place(at));
    }
    Ok(places.iter().map(|&at| table.values[at]).collect())
}

/// The names of the rows, if they have any.
fn labels(table: &Table<'_>) -> Result<Option<Vec<String>>> {
    let Some(column) = table.columns.label else { return Ok(None) };
    let all = || (0..table.rows.len()).map(|row| table.label(row));
    if let Some(row) = all().position(str::is_empty) {
        refuse!("{}: the name is missing", table.rows[row].place(column));
    }
    if let Some((first, second)) = duplicate(all()) {
        let (place, name) = (table.rows[second].place(column), quoted(table.label(first)));
        refuse!("{place}: the name {name} is also in row {}", table.rows[first].number);
    }
    Ok(Some(all().map(str::to_owned).collect()))
}
