//! Numbers as spreadsheets spell them: `1,234.5`, `1 234,5`, `-2.5%`, `(2.5)`, `$12`, `1,5E-3`.

use super::hints::Separator;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Mark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    /// Finite, and as written: 2.5 for `2.5%`.
    pub value: f64,
    pub percent: bool,
}

const CURRENCIES: [char; 8] = ['$', '€', '£', '¥', '₹', '₩', '₽', ' '];

/// Reads a tidied cell whose decimal mark is `mark`.
pub fn parse(text: &str, mark: Mark) -> Option<Number> {
    if let (Mark::Point, Ok(value)) = (mark, text.parse::<f64>()) {
        return value.is_finite().then_some(Number { value, percent: false });
    }
    let (mut rest, mut percent, mut sign) = (text, false, None);
    // Peel off what stands around the digits, in whatever order it comes.
    loop {
        rest = rest.trim_matches(CURRENCIES);
        let negative = (rest.strip_prefix(['-', '\u{2212}', '\u{2013}']))
            .or_else(|| rest.strip_prefix('(')?.strip_suffix(')'))
            .or_else(|| rest.strip_suffix('-'));
        match (rest.strip_suffix('%'), negative, rest.strip_prefix('+')) {
            (Some(inner), _, _) if !percent => (rest, percent) = (inner, true),
            (_, Some(inner), _) if sign.is_none() => (rest, sign) = (inner, Some(-1.0)),
            (_, _, Some(inner)) if sign.is_none() => (rest, sign) = (inner, Some(1.0)),
            _ => break,
        }
    }
    let value = sign.unwrap_or(1.0) * magnitude(rest, mark)?;
    value.is_finite().then_some(Number { value, percent })
}

pub const DOUBTFUL_MARK: &str =
    "has a mark that may be for decimals or for thousands; give --decimal point or --decimal comma";

/// The mark that more of the cells need. `1,234` shows neither; if all are such, this fails with
/// the index of the first.
pub fn mark<'a>(
    cells: impl Iterator<Item = &'a str>,
    separator: Option<Separator>,
) -> Result<Mark, usize> {
    /// A lead of this many cells settles it.
    const LEAD: usize = 1000;
    let (mut points, mut commas, mut doubt) = (0_usize, 0_usize, None);
    let plain = matches!(separator, Some(Separator::Comma | Separator::Space));
    for (at, cell) in cells.enumerate() {
        match (parse(cell, Mark::Point), parse(cell, Mark::Comma)) {
            (Some(_), None) => points += 1,
            (None, Some(_)) => commas += 1,
            // No locale with these separators writes a thousand as 1.000.
            (a, b) if a != b && (cell.contains(',') || !plain) => doubt = doubt.or(Some(at)),
            _ => {}
        }
        if points.abs_diff(commas) > LEAD {
            break;
        }
    }
    match doubt {
        Some(at) if points + commas == 0 => Err(at),
        _ => Ok(if commas > points { Mark::Comma } else { Mark::Point }),
    }
}

fn magnitude(text: &str, mark: Mark) -> Option<f64> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',') {
        return None;
    }
    if text.contains(['e', 'E']) {
        // Nobody groups the digits of a mantissa, so either mark can only be the decimal one.
        return text.replace(',', ".").parse().ok();
    }
    let (decimal, other) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    if !digits(fraction) || !(digits(whole) || grouped(whole, other)) {
        return None;
    }
    let plain = whole.chars().filter(char::is_ascii_digit).chain(['.']).chain(fraction.chars());
    plain.collect::<String>().parse().ok()
}

fn digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether these are digits in groups of three, or in India's groups of two and then three.
fn grouped(text: &str, other: char) -> bool {
    [other, ' ', '\'', '\u{2019}'].into_iter().any(|separator| {
        let Some((head, last)) = text.rsplit_once(separator) else { return false };
        let mut groups = head.split(separator);
        let first = groups.next().unwrap_or_default();
        let all = |size: usize| groups.clone().all(|group| group.len() == size && digits(group));
        (last.len() == 3 && digits(last))
            && ((1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0'))
            && (all(3) || (all(2) && first.len() < 3))
    })
}

/// Whether the cell is a plain run of digits, as a date or a ticker may be.
pub fn is_whole(text: &str) -> bool {
    !text.is_empty() && digits(text)
}

/// Whether the cell is one of the usual ways to write "no value".
pub fn is_missing(text: &str) -> bool {
    const MARKERS: [&str; 11] =
        ["", "-", "--", ".", "na", "n/a", "#n/a", "#n/a n/a", "nan", "null", "none"];
    MARKERS.iter().any(|marker| marker.eq_ignore_ascii_case(text))
}
