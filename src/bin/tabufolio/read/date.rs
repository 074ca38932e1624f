//! Dates as spreadsheets spell them. They serve only to order the rows and to find duplicates.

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
const FILLERS: [&str; 9] = ["st", "nd", "rd", "th", "de", "m", "年", "月", "日"];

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
                return ORDERS.iter().find_map(|&order| stamp.instant(order)).map(|_| stamp);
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

    /// Seconds since a fixed day, if the date exists when read in this order.
    pub fn instant(&self, order: Order) -> Option<f64> {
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
        let days = days(year, month, day)? + self.week.map_or(0, |week| 7 * (week - 1));
        Some(86_400.0 * days as f64 + self.seconds)
    }

    /// Whether the century is written out.
    pub fn has_century(&self) -> bool {
        self.fields.iter().any(|&(_, digits)| digits == 4)
    }
}

/// Days since the end of 1599, if the day exists.
fn days(year: i64, month: i64, day: i64) -> Option<i64> {
    let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + i64::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (length, earlier) = lengths.get(..usize::try_from(month).ok()?)?.split_last()?;
    let years = year - 1600;
    let leap_days = (years + 3) / 4 - (years + 99) / 100 + (years + 399) / 400;
    (1..=*length)
        .contains(&day)
        .then(|| 365 * years + leap_days + earlier.iter().sum::<i64>() + day)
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
