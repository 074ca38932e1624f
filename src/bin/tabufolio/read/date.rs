//! Dates as spreadsheets spell them. They serve to order the rows, and to join tables.

use chrono::{Datelike, NaiveDate, NaiveTime};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Order {
    Dmy,
    Mdy,
    Ymd,
}

pub const ORDERS: [Order; 3] = [Order::Dmy, Order::Mdy, Order::Ymd];

/// In English, German, French and Spanish. Three letters or more of a name will do.
const MONTHS: [&str; 12] = [
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// Words that say nothing: ordinals, the M of 2024M01, and the units of East Asian dates.
const FILLERS: [&str; 12] = ["st", "nd", "rd", "th", "de", "m", "年", "月", "日", "년", "월", "일"];

const DAY: f64 = 86_400.0;
/// The days of 1927 to 2091 as a spreadsheet numbers them, and its number for 1 January 1970.
pub const SERIAL_DAYS: std::ops::Range<f64> = 10_000.0..70_000.0;
const SERIAL_EPOCH: f64 = 25_569.0;
/// From this size up, a number counts seconds since 1970. Each smaller unit starts 1,000 times higher.
pub const LEAST_TIMESTAMP: f64 = 1e8;

/// When a row is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// Seconds since 1970 UTC.
    pub instant: f64,
    /// Days since 1970, in the row's own time zone.
    pub day: f64,
}

impl Moment {
    fn at(date: NaiveDate, seconds: f64) -> Self {
        let day = date.and_time(NaiveTime::MIN).and_utc().timestamp() as f64 / DAY;
        Self { instant: DAY * day + seconds, day }
    }

    /// A date that is written as a number: 20240131, 202401, 2024, a spreadsheet's serial number or
    /// a Unix timestamp.
    pub fn of_number(number: f64) -> Option<Self> {
        let instant = if let Some(date) = compact_date(number) {
            return Some(Self::at(date, 0.0));
        } else if SERIAL_DAYS.contains(&number) {
            DAY * (number - SERIAL_EPOCH)
        } else if number >= LEAST_TIMESTAMP {
            let mut units = [1.0, 1e3, 1e6, 1e9].into_iter().map(|unit| number / unit);
            units.find(|&seconds| seconds < 1e3 * LEAST_TIMESTAMP)?
        } else {
            return None;
        };
        Some(Self { instant, day: (instant / DAY).floor() })
    }
}

/// The date that a number such as 20240131, 202401 or 2024 spells, from 1800 to 2099.
pub fn compact_date(number: f64) -> Option<NaiveDate> {
    let digits = Some(number as u32).filter(|&whole| f64::from(whole) == number)?;
    let (year, month, day) = match digits {
        ..10_000 => (digits, 1, 1),
        10_000..1_000_000 => (digits / 100, digits % 100, 1),
        _ => (digits / 10_000, digits / 100 % 100, digits % 100),
    };
    NaiveDate::from_ymd_opt(year as i32, month, day).filter(|it| (1800..2100).contains(&it.year()))
}

/// A number in a date, with the count of its digits.
type Field = (i64, usize);

/// A date whose order of day, month and year may still be open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stamp {
    fields: [Field; 3],
    count: usize,
    /// From a name, or the last month of a quarter.
    month: Option<i64>,
    week: Option<i64>,
    /// Since midnight UTC.
    seconds: f64,
}

impl Stamp {
    /// Reads a tidied cell that is a date in at least one order.
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > 64 {
            return None;
        }
        let (mut rest, seconds) = match text.split_once(':') {
            Some((before, _)) => {
                let day = before.trim_end_matches(|c: char| c.is_ascii_digit());
                (day.strip_suffix('T').unwrap_or(day), time(&text[day.len()..])?)
            }
            None => (text, 0.0),
        };
        let mut stamp = Self { seconds, ..Self::default() };
        loop {
            rest = rest.trim_start_matches([' ', '-', '/', '.', ',', '\'']);
            if rest.is_empty() {
                return ORDERS.iter().find_map(|&order| stamp.moment(order)).map(|_| stamp);
            }
            if rest.starts_with(|c: char| c.is_ascii_digit()) {
                *stamp.fields.get_mut(stamp.count)? = field(&mut rest)?;
                stamp.count += 1;
            } else {
                stamp.word(&mut rest)?;
            }
        }
    }

    fn word(&mut self, rest: &mut &str) -> Option<()> {
        let word = take(rest, char::is_alphabetic).to_lowercase();
        let begins =
            |names: &str| word.len() >= 3 && names.split(' ').any(|n| n.starts_with(&word));
        let mut months = (1..).zip(MONTHS).filter(|(_, names)| begins(names));
        let earlier = match (word.as_str(), months.next(), months.next()) {
            (_, Some((month, _)), None) => self.month.replace(month),
            ("q", ..) => self.month.replace(3 * field(rest)?.0),
            ("w", ..) => self.week.replace(field(rest)?.0),
            _ if FILLERS.contains(&word.as_str()) || begins(WEEKDAYS) => None,
            _ => return None,
        };
        earlier.is_none().then_some(())
    }

    /// `None` unless the date exists when read in this order.
    pub fn moment(&self, order: Order) -> Option<Moment> {
        let (year, month, day) = match (&self.fields[..self.count], self.month, self.week) {
            (&[year @ (_, 4)], None, Some(1..=53)) => (year, 1, 1),
            (_, _, Some(_)) => return None,
            (&[year], Some(month), _) => (year, month, 1),
            (&[year @ (_, 4), day] | &[day, year @ (_, 4)], Some(month), _) => (year, month, day.0),
            (&[year, day], Some(month), _) if order == Order::Ymd => (year, month, day.0),
            (&[day, year], Some(month), _) => (year, month, day.0),
            (&[year @ (_, 4), month] | &[month, year @ (_, 4)], None, _) => (year, month.0, 1),
            (&[year @ (_, 4), month, day], None, _) => (year, month.0, day.0),
            (&[a, b, c], None, _) => match order {
                Order::Dmy => (c, b.0, a.0),
                Order::Mdy => (c, a.0, b.0),
                Order::Ymd => (a, b.0, c.0),
            },
            _ => return None,
        };
        let year = match year {
            (year @ 1600..2400, 4) => year,
            (year @ ..50, 2) => 2000 + year,
            (year, 2) => 1900 + year,
            _ => return None,
        };
        let date = NaiveDate::from_ymd_opt(year as i32, month as u32, day as u32)?;
        let weeks = chrono::TimeDelta::try_weeks(self.week.map_or(0, |week| week - 1))?;
        Some(Moment::at(date.checked_add_signed(weeks)?, self.seconds))
    }

    /// Whether the century is written out.
    pub fn has_century(&self) -> bool {
        self.fields.iter().any(|&(_, digits)| digits == 4)
    }
}

/// Reads `h:mm[:ss[.fff]] [AM|PM] [zone]` as seconds since midnight UTC.
fn time(mut rest: &str) -> Option<f64> {
    let mut hour = field(&mut rest)?.0;
    rest = rest.strip_prefix(':')?;
    let (minute, mut second) = (field(&mut rest)?.0, 0.0);
    if let Some(after) = rest.strip_prefix(':') {
        rest = after;
        second = take(&mut rest, |c| c.is_ascii_digit() || c == '.').parse().ok()?;
    }
    if hour > 24 || minute > 59 || second >= 61.0 {
        return None;
    }
    let words = take(&mut rest, |c| c.is_ascii_alphabetic() || c == ' ').to_ascii_lowercase();
    match words.split_whitespace().next() {
        Some("am") => hour %= 12,
        Some("pm") => hour = hour % 12 + 12,
        _ => {}
    }
    let mut offset = 0;
    if !rest.is_empty() {
        let sign = if rest.starts_with('-') { -1 } else { 1 };
        let digits = rest.strip_prefix(['+', '-'])?.replace(':', "");
        offset = match (digits.parse::<u16>().map(i64::from).ok()?, digits.len()) {
            (hours, 2) => sign * 60 * hours,
            (both, 4) => sign * (both / 100 * 60 + both % 100),
            _ => return None,
        };
    }
    Some((60 * (60 * hour + minute - offset)) as f64 + second)
}

fn field(rest: &mut &str) -> Option<Field> {
    let digits = take(rest, |c| c.is_ascii_digit());
    digits.parse().ok().filter(|_| digits.len() <= 4).map(|value| (value, digits.len()))
}

fn take<'a>(rest: &mut &'a str, wanted: impl Fn(char) -> bool) -> &'a str {
    let (taken, after) = rest.split_at(rest.find(|c| !wanted(c)).unwrap_or(rest.len()));
    *rest = after;
    taken
}
