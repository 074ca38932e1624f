//! Quote fields: what a download gives of each asset, besides the price that is wanted.

use crate::failure::{Result, refuse};
use crate::read::headings::folded;
use crate::read::names::suggestion;
use crate::read::quoted;
use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Adjusted,
    Close,
    /// Some other word for the day's last price.
    Price,
    Return,
    Open,
    High,
    Low,
    Volume,
    Other,
}

/// Each field's spellings, as `folded` leaves them. Of those up to `Open`, the earliest is taken.
const SPELLINGS: [(Field, &str); 10] = [
    (
        Field::Adjusted,
        "adjclose adjustedclose adjusted adjcloseprice adjustedcloseprice closeadj closeadjusted \
         adjprice adjustedprice priceadjusted totreturnindexgrossdvds totreturnindexnetdvds",
    ),
    (
        Field::Close,
        "close closelast closeprice closingprice priceclose pxlast prccd prccm schlusskurs schluss \
         clôture cierre zamkniecie 收盘 收盘价 終値 종가",
    ),
    (Field::Price, "price lastprice last nav settle settlement zuletzt dernier último"),
    (Field::Return, "return returns ret totalreturn dlyret mthret"),
    // CRSP's prices are not adjusted for splits, so its returns come first.
    (Field::Price, "prc dlyprc mthprc"),
    (Field::Open, "open openprice priceopen pxopen eröffnung erster ouverture apertura"),
    (Field::High, "high highprice pricehigh pxhigh hoch máximo"),
    (Field::Low, "low lowprice pricelow pxlow tief mínimo"),
    (Field::Volume, "volume vol pxvolume volumen wolumen 成交量 出来高 거래량"),
    (
        Field::Other,
        "adjopen adjhigh adjlow adjvolume prevclose previousclose dividends divcash stocksplits \
         splitfactor capitalgains change openint openinterest vwap bid ask marketcap turnover \
         sharesoutstanding retx shrout",
    ),
];

/// Each spelling's place among them all, and its field.
static RANKS: LazyLock<HashMap<&str, (usize, Field)>> = LazyLock::new(|| {
    let all = SPELLINGS.iter().flat_map(|&(field, all)| all.split(' ').map(move |it| (it, field)));
    all.enumerate().map(|(rank, (spelling, field))| (spelling, (rank, field))).collect()
});

/// No field is spelt with more bytes.
const LONGEST: usize = 40;
/// What may stand between an asset and its field, as in `ALDR.Close` or `('Close', 'ALDR')`.
pub const JOINTS: [char; 11] = [' ', '.', '_', '-', ':', '/', '|', ',', '(', ')', '\''];

impl Field {
    pub fn of(heading: &str) -> Option<Self> {
        ranked(heading).map(|(_, field)| field)
    }

    pub fn is_close(self) -> bool {
        matches!(self, Self::Adjusted | Self::Close)
    }

    pub fn is_last_price(self) -> bool {
        self.is_close() || self == Self::Price
    }

    /// Whether it is taken without a flag.
    pub fn is_default(self) -> bool {
        self.is_last_price() || self == Self::Return
    }

    /// Whether its values are prices or else returns, if they are either.
    pub fn holds_prices(self) -> Option<bool> {
        (!matches!(self, Self::Volume | Self::Other)).then_some(self != Self::Return)
    }
}

fn ranked(heading: &str) -> Option<(usize, Field)> {
    // Alpha Vantage numbers its fields, as in "4. close".
    let unnumbered = heading.split_once(". ").filter(|(number, _)| number.parse::<u8>().is_ok());
    let heading = Some(unnumbered.map_or(heading, |(_, rest)| rest));
    let word = folded(heading.filter(|heading| heading.len() <= LONGEST)?);
    RANKS.get(word.as_str()).copied()
}

/// LOW, OPEN and NAV are tickers too.
pub fn may_be_ticker(heading: &str) -> bool {
    heading.len() <= 4 && heading.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// Splits a heading into an asset and the spelling of a field, which comes first or else last.
pub fn split(heading: &str, field_first: bool) -> Option<(&str, &str)> {
    if Field::of(heading).is_some_and(|it| !matches!(it, Field::Open | Field::High | Field::Low)) {
        return Some(("", heading));
    }
    let halves = heading.match_indices(JOINTS).map(|(at, _)| heading.split_at(at));
    let is_field = |(_, field): &(&str, &str)| field.len() <= LONGEST && Field::of(field).is_some();
    // The longest spelling counts: "Adj Close", and not "Close".
    let (asset, field) = if field_first {
        halves.map(|(field, asset)| (asset, field)).rfind(is_field)?
    } else {
        halves.into_iter().find(is_field)?
    };
    Some((asset.trim_matches(JOINTS), field.trim_matches(JOINTS)))
}

/// The index of the spelling to take: the one that is `wanted`, or else the best price.
pub fn pick(offered: &[&str], wanted: Option<&str>) -> Result<usize> {
    let merit = |spelling: &str| match (wanted, ranked(spelling)) {
        (Some(wanted), _) if folded(wanted) == folded(spelling) => Some(0),
        (Some(wanted), Some((rank, field))) => {
            (field != Field::Other && Field::of(wanted) == Some(field)).then_some(rank + 1)
        }
        (None, Some((rank, field))) => field.is_default().then_some(rank),
        (_, None) => None,
    };
    let mut found: Vec<(usize, usize)> =
        offered.iter().zip(0..).filter_map(|(spelling, at)| Some((merit(spelling)?, at))).collect();
    found.sort_unstable();
    let choices = |word: &str| suggestion(word, offered.iter().copied());
    match (&found[..], wanted) {
        (&[(best, at), (next, _), ..], _) if best == next => {
            refuse!("the field {} is there twice, with no name to tell which", quoted(offered[at]))
        }
        (&[(_, at), ..], _) => Ok(at),
        (_, Some(wanted)) => refuse!("there is no field {}{}", quoted(wanted), choices(wanted)),
        _ => refuse!("no column is a close or an adjusted close, so give --field{}", choices("")),
    }
}
