//! OR-Library's portfolio files: n; n lines of mean and deviation; lines of i, j and correlation.

use super::{MAX_ASSETS, Market, numbered, quoted};
use crate::failure::{Failure, Result, refuse};

/// Whether the text begins as such a file does, and no table would.
pub fn is_one(text: &str) -> bool {
    let mut lines = lines(text);
    lines.next().is_some_and(|line| line.text.parse::<usize>().is_ok())
        && lines.next().is_some_and(|line| line.numbers::<2>("").is_ok())
}

/// Reads a whole file. Every pair of distinct assets must be given, in either order.
pub fn parse(text: &str) -> Result<Market> {
    let mut lines = lines(text);
    let Some(first) = lines.next() else { refuse!("the file is empty") };
    let [count] = first.numbers("the number of assets")?;
    let n = first.whole("the number of assets", count, MAX_ASSETS)?;

    let (mut mean, mut deviation) = (Vec::new(), Vec::new());
    for line in lines.by_ref().take(n) {
        let [mu, sigma] = line.numbers("a mean and a standard deviation")?;
        if sigma < 0.0 {
            refuse!(
                "line {}: the standard deviation is {sigma}; it cannot be negative",
                line.number
            );
        }
        mean.push(mu);
        deviation.push(sigma);
    }
    if mean.len() < n {
        refuse!("the file ends after {} of its {n} assets", mean.len());
    }
    // Counting first keeps a short file from claiming a large matrix.
    let (given, needed) = (lines.clone().count(), n * (n - 1) / 2);
    if given < needed {
        refuse!("{n} assets need {needed} correlations, but the file ends after {given}");
    }
    let mut covariance = correlations(lines, n)?;
    for (at, entry) in covariance.iter_mut().enumerate() {
        *entry *= deviation[at / n] * deviation[at % n];
    }
    Ok(Market { names: numbered(n), mean, covariance })
}

fn correlations<'a>(lines: impl Iterator<Item = Line<'a>>, n: usize) -> Result<Vec<f64>> {
    let mut matrix = vec![f64::NAN; n * n];
    for line in lines {
        let [i, j, value] = line.numbers("two assets and their correlation")?;
        let (row, column) =
            (line.whole("the asset", i, n)? - 1, line.whole("the asset", j, n)? - 1);
        let (number, earlier) = (line.number, matrix[row * n + column]);
        let fault = if i == j && value != 1.0 {
            "it must be 1".to_owned()
        } else if value.abs() > 1.0 {
            "it must be from -1 to 1".to_owned()
        } else if !earlier.is_nan() && earlier != value {
            format!("an earlier line gives {earlier}")
        } else {
            matrix[row * n + column] = value;
            matrix[column * n + row] = value;
            continue;
        };
        refuse!("line {number}: the correlation of assets {i} and {j} is {value}; {fault}");
    }
    matrix.iter_mut().step_by(n + 1).for_each(|diagonal| *diagonal = 1.0);
    if let Some(at) = matrix.iter().position(|entry| entry.is_nan()) {
        refuse!("the correlation of assets {} and {} is missing", at / n + 1, at % n + 1);
    }
    Ok(matrix)
}

struct Line<'a> {
    number: usize,
    text: &'a str,
}

/// The lines that are not blank.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let all = text.lines().zip(1..).map(|(text, number)| Line { number, text: text.trim() });
    all.filter(|line| !line.text.is_empty())
}

impl Line<'_> {
    fn numbers<const N: usize>(&self, what: &str) -> Result<[f64; N]> {
        let finite = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
        let all: Option<Vec<f64>> = self.text.split_whitespace().map(finite).collect();
        all.and_then(|all| all.try_into().ok()).ok_or_else(|| {
            let (number, found) = (self.number, quoted(self.text));
            Failure::bad_input(format!("line {number}: expected {what}, but found {found}"))
        })
    }

    fn whole(&self, what: &str, value: f64, most: usize) -> Result<usize> {
        if value.fract() != 0.0 || value < 1.0 || value > most as f64 {
            let number = self.number;
            refuse!("line {number}: {what} is {value}; it must be a whole number from 1 to {most}");
        }
        Ok(value as usize)
    }
}
