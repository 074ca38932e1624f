//! The headings that name a column's meaning, however they are spelt.

use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

// Each list is as `folded` leaves it. Of two headings in one file, the earlier counts.
pub const NAME: &[&str] = &[
    "asset",
    "ticker",
    "symbol",
    "tic",
    "tickers",
    "symbols",
    "stock",
    "issuerticker",
    "holdingticker",
    "instrument",
    "ric",
    "code",
    "tscode",
    "permno",
    "gvkey",
    "isin",
    "cusip",
    "sedol",
    "id",
    "security",
    "name",
    "company",
];
pub const SHARES: &[&str] = &["shares", "sharesheld", "quantity", "qty", "units", "position"];
pub const WEIGHT: &[&str] = &[
    "weight",
    "weights",
    "weighting",
    "portfolioweight",
    "indexweight",
    "%weight",
    "%ofnetassets",
    "%offund",
    "%offunds",
    "%ofportfolio",
    "%ofassets",
    "%ofmarketvalue",
    "percentofassets",
    "percentoffund",
    "holdingpercent",
    "allocation",
    "gewichtung",
];
pub const MARKET_VALUE: &[&str] =
    &["marketvalue", "currentvalue", "positionvalue", "marktwert", "marketcap"];
pub const PRICE: &[&str] = &["price", "prices", "lastprice", "currentprice", "marketprice", "last"];
pub const LOT_SIZE: &[&str] = &["lotsize", "lotsizes", "roundlot", "boardlot"];

/// A heading without its case, spaces, punctuation and unit: `Last Price (USD)` is `lastprice`, and
/// `Weight (%)` is `weight`.
pub fn folded(heading: &str) -> String {
    // East Asian keyboards give wide brackets and letters.
    let heading: Cow<'_, str> =
        if heading.is_ascii() { heading.into() } else { heading.nfkc().collect() };
    let heading = &*heading;
    let is_unit = |unit: &str| {
        unit.len() == 3 && unit.bytes().all(|c| c.is_ascii_uppercase()) || unit_size(unit).is_some()
    };
    let split = heading.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let words = split.filter(|(_, unit)| is_unit(unit)).map_or(heading, |(words, _)| words);
    let kept = |c: &char| c.is_alphanumeric() || *c == '%';
    words.trim_end_matches('%').chars().flat_map(char::to_lowercase).filter(kept).collect()
}

/// How many of the unit that a heading names make 1: 100 for percent, 10,000 for basis points.
pub fn unit_size(heading: &str) -> Option<f64> {
    let has = |units: &[&str]| {
        let mut words = heading.split(|c: char| !c.is_alphabetic());
        words.any(|word| units.iter().any(|unit| unit.eq_ignore_ascii_case(word)))
    };
    if heading.contains(['%', '％']) || has(&["percent", "pct"]) {
        Some(100.0)
    } else {
        has(&["bp", "bps"]).then_some(10_000.0)
    }
}

/// The place of the heading in a list.
pub fn rank(heading: &str, list: &[&str]) -> Option<usize> {
    let heading = folded(heading);
    list.iter().position(|known| *known == heading)
}
