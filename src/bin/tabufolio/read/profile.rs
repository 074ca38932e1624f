//! What the cells of a column look like, taken together.

use super::grid::{Class, Row};
use super::number::is_whole;

/// Headings that make a column of whole numbers a column of dates.
const DATE_HEADINGS: &str = "date dates datum data fecha datetime time timestamp period day week \
                             month quarter year yyyymm yyyymmdd";

/// How many cells of a column are of each kind.
#[derive(Clone, Copy, Default)]
pub struct Profile {
    pub numbers: usize,
    /// Numbers that are plain digits.
    pub whole: usize,
    pub dates: usize,
    pub texts: usize,
    /// Texts that may be damaged values: those with a digit, and spreadsheet errors.
    suspects: usize,
}

/// What a column of whole numbers may stand for, other than values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequence {
    /// Row numbers, years, YYYYMM or YYYYMMDD.
    Periods,
    /// Days since 1900 or seconds since 1970, but possibly prices.
    Serial,
}

/// The profile of each column.
pub fn of(body: &[Row<'_>]) -> Vec<Profile> {
    let mut all = vec![Profile::default(); body.iter().map(|row| row.width()).max().unwrap_or(0)];
    for (column, cell) in body.iter().flat_map(|row| row.filled()) {
        let profile = &mut all[column];
        match Class::of(cell) {
            Class::Missing => {}
            Class::Number => {
                profile.numbers += 1;
                profile.whole += usize::from(is_whole(cell));
            }
            Class::Date => profile.dates += 1,
            Class::Text => {
                profile.texts += 1;
                let suspect = cell.starts_with('#') || cell.contains(char::is_numeric);
                profile.suspects += usize::from(suspect);
            }
        }
    }
    all
}

pub fn is_date_heading(heading: &str) -> bool {
    DATE_HEADINGS.split(' ').any(|known| known.eq_ignore_ascii_case(heading))
}

impl Profile {
    pub fn filled(self) -> usize {
        self.numbers + self.dates + self.texts
    }

    pub fn mostly(self, count: usize) -> bool {
        2 * count > self.filled()
    }

    /// Whether the column holds remarks, and nothing that was meant as a value.
    pub fn is_words(self) -> bool {
        self.numbers == 0 && self.texts > 0 && self.suspects == 0
    }

    /// DAY and TIME are tickers too, so under such a heading the cells must look the part.
    pub fn fits_date_heading(self, heading: &str) -> bool {
        heading.eq_ignore_ascii_case("date")
            || (is_date_heading(heading) && self.mostly(self.whole))
    }

    pub fn sequence(self, body: &[Row<'_>], column: usize) -> Option<Sequence> {
        let whole = body.iter().map(|row| row.cell(column)).filter(|cell| is_whole(cell));
        let values: Vec<u64> = whole.filter_map(|cell| cell.parse().ok()).collect();
        if values.len() < 3 || !self.mostly(values.len()) || self.whole < self.numbers {
            return None;
        }
        let all = |test: &dyn Fn(u64) -> bool| values.iter().all(|&value| test(value));
        // In either direction.
        let steps = |test: &dyn Fn(u64, u64) -> bool| {
            let pairs = || values.windows(2);
            pairs().all(|pair| test(pair[0], pair[1])) || pairs().all(|pair| test(pair[1], pair[0]))
        };
        let year = |value: u64| (1800..2100).contains(&value);
        let month = |value: u64| year(value / 100) && (1..=12).contains(&(value % 100));
        let day = |value: u64| month(value / 100) && (1..=31).contains(&(value % 100));
        let serial = |value: u64| (10_000..70_000).contains(&value) || value > 100_000_000;
        let counts = steps(&|a, b| b.checked_sub(a) == Some(1))
            && (all(&year) || values.iter().any(|&value| value <= 1));
        if all(&month) || all(&day) || counts {
            Some(Sequence::Periods)
        } else {
            (all(&serial) && steps(&|a, b| a <= b) && values.first() != values.last())
                .then_some(Sequence::Serial)
        }
    }
}
