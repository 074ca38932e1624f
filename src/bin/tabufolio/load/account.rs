//! From a holdings file, prices and cash to the account that orders are made for.

use super::files::about;
use super::market::Market;
use super::tables::Files;
use crate::failure::{Failure, Result, refuse};
use crate::flags::{self, Common};
use crate::read::headings::LOT_SIZE;
use crate::read::mandate::Stated;
use crate::read::per_asset::shares::{self, Holding};
use crate::read::quoted;
use crate::report::{brief, two_decimals};
use crate::write::{note, warn};

/// A price this many times the history's last, or this many times less, suggests a split or other
/// units.
const DOUBTFUL_PRICE_RATIO: f64 = 1.5;

/// The account before any order, and after the deposit or withdrawal.
pub struct Account {
    pub value: f64,
    pub cash: f64,
    pub weights: Vec<f64>,
}

/// Sets the account that the flags and the files describe.
pub fn open(
    flags: &Common,
    files: &Files,
    stated: &Stated,
    market: &mut Market,
) -> Result<Account> {
    let Market { problem, names, last_prices, .. } = market;
    if stated.holdings.is_some() {
        refuse!(
            "orders start from shares; take [holdings] out of the mandate, and give --holdings"
        );
    }
    if stated.has_lots {
        refuse!("orders count lots in shares; take lot out of the mandate, and give --lot-size");
    }
    let mut holdings = holdings(files, names)?;
    for table in &files.terms {
        let read = |_: &mut _| Ok((shares::prices(table)?, shares::lot_sizes(table, LOT_SIZE)?));
        let (prices, lot_sizes) = about(Some(&table.name), read)?;
        for (it, (price, lot_size)) in holdings.iter_mut().zip(prices.into_iter().zip(lot_sizes)) {
            (it.price, it.lot_size) = (it.price.or(price), it.lot_size.or(lot_size));
        }
    }
    let prices = prices(&holdings, names, last_prices.as_deref())?;
    let shares: Vec<f64> = holdings.iter().map(|holding| holding.shares).collect();
    let common_size = flags.account.lot_size.unwrap_or(1.0);
    let lot_sizes: Vec<f64> =
        holdings.iter().map(|it| it.lot_size.unwrap_or(common_size)).collect();

    let values: Vec<f64> = prices.iter().zip(&shares).map(|(price, held)| price * held).collect();
    let invested: f64 = values.iter().sum();
    let cash = cash(&flags.account, invested);
    problem.set_account(&prices, &shares, &lot_sizes, cash)?;
    let value = invested + cash;
    let [in_shares, in_cash, in_all] = [invested, cash, value].map(two_decimals);
    note(format_args!("account: {in_shares} in shares and {in_cash} in cash make {in_all}"));
    Ok(Account { value, cash, weights: values.iter().map(|held| held / value).collect() })
}

fn holdings(files: &Files, names: &[String]) -> Result<Vec<Holding>> {
    let Some(table) = &files.holdings else {
        return Ok(vec![Holding::default(); names.len()]);
    };
    about(Some(&table.name), |warnings| {
        let all = shares::read(table, names, warnings)?;
        let count = |test: fn(&&Holding) -> bool| all.iter().filter(test).count();
        note(format_args!(
            "read {}: shares of {} assets, prices of {}, lot sizes of {}",
            table.name,
            count(|holding| holding.shares != 0.0),
            count(|holding| holding.price.is_some()),
            count(|holding| holding.lot_size.is_some()),
        ));
        Ok(all)
    })
}

/// The price in a table, or else in the last row of the history, where NaN is a missing one.
fn prices(holdings: &[Holding], names: &[String], last_row: Option<&[f64]>) -> Result<Vec<f64>> {
    let price = |(asset, holding): (usize, &Holding)| {
        let name = quoted(&names[asset]);
        let last = last_row.map(|row| row[asset]).filter(|price| !price.is_nan());
        if let (Some(own), Some(last)) = (holding.price, last) {
            if (own / last).max(last / own) > DOUBTFUL_PRICE_RATIO {
                let (own, last) = (brief(own), brief(last));
                warn(format_args!("the price of {name} is {own}, but its history ends at {last}"));
            }
        }
        holding.price.or(last).ok_or_else(|| {
            let cause = match last_row {
                Some(_) => "the last row of the history has none",
                None => "the market is no history of prices",
            };
            Failure::bad_input(format!(
                "orders need a price for {name}, and {cause}; give it in a column \"price\" of \
                 --holdings, with 0 shares if none are held"
            ))
        })
    };
    holdings.iter().enumerate().map(price).collect()
}

fn cash(flags: &flags::Account, invested: f64) -> f64 {
    let before = flags.cash.or(flags.value.map(|value| value - invested)).unwrap_or(0.0);
    before + flags.deposit.unwrap_or(0.0) - flags.withdraw.unwrap_or(0.0)
}
