//! What the cells of a column look like, taken together.

use super::date::{LEAST_TIMESTAMP, SERIAL_DAYS};
use super::grid::{Class, Row};
use super::number::is_whole;

/// Headings of a column of dates, however its cells are spelt.
const DATE_HEADINGS: &str = "date dates datum fecha datetime timestamp period month quarter yyyymm yyyymmdd \
     tradedate pricedate asofdate datadate caldt dlycaldt mthcaldt 日期 日付 날짜";
/// Headings of dates that are tickers too.
const DOUBTFUL_HEADINGS: &str = "data time day week year";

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

/// What a column of numbers may stand for, other than values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequence {
    /// Row numbers, years, YYYYMM or YYYYMMDD.
    Periods,
    /// Days since 1900, seconds since 1970 or years with a fraction, but possibly prices.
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

fn is_among(headings: &str, heading: &str) -> bool {
    // Stooq writes <DATE>.
    let heading = heading.replace(['<', '>', ' ', '_'], "");
    headings.split(' ').any(|known| known.eq_ignore_ascii_case(&heading))
}

pub fn is_date_heading(heading: &str) -> bool {
    is_among(DATE_HEADINGS, heading) || is_among(DOUBTFUL_HEADINGS, heading)
}

/// Whether the heading can only be that of dates.
pub fn is_sure_date_heading(heading: &str) -> bool {
    is_among(DATE_HEADINGS, heading)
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
        is_sure_date_heading(heading) || (is_date_heading(heading) && self.mostly(self.whole))
    }

    pub fn sequence(self, body: &[Row<'_>], column: usize) -> Option<Sequence> {
        let numbers = body.iter().filter_map(|row| row.cell(column).parse().ok());
        let values: Vec<f64> = numbers.collect();
        if values.len() < 3 || !self.mostly(values.len()) || values.len() < self.numbers {
            return None;
        }
        let all = |test: &dyn Fn(f64) -> bool| values.iter().all(|&value| test(value));
        // In either direction.
        let steps = |test: &dyn Fn(f64) -> bool| {
            let all = |sign: f64| values.windows(2).all(|pair| test(sign * (pair[1] - pair[0])));
            (all(1.0) || all(-1.0)) && values.first() != values.last()
        };
        let year = |value: f64| (1800.0..2100.0).contains(&value);
        let month = |value: f64| year(value / 100.0) && (1.0..13.0).contains(&(value % 100.0));
        let day = |value: f64| month(value / 100.0) && (1.0..32.0).contains(&(value % 100.0));
        let counts = steps(&|step| step == 1.0) && (all(&year) || !all(&|value| value > 1.0));
        // pandas writes 202401 as 202401.0 once a column has been through a float.
        let calendar = all(&|value| value.fract() == 0.0) && (all(&month) || all(&day));
        if calendar || self.whole == self.numbers && counts {
            return Some(Sequence::Periods);
        }
        let serial = |value: f64| SERIAL_DAYS.contains(&value) || value > LEAST_TIMESTAMP;
        let serials = all(&serial) && steps(&|step| step >= 0.0);
        let years = all(&year) && steps(&|step| (0.0..1.0).contains(&step));
        (serials || years).then_some(Sequence::Serial)
    }
}
