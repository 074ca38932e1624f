//! The trades that take an account to a portfolio, in shares and money.

use super::table::{Cell, Table};
use crate::error::{Number, Result, ensure, invalid};
use crate::model::mandate::Account;
use crate::model::{Constraint, Goal, Model};
use crate::solve::Problem;
use crate::sorting;

const COLUMNS: &[&str] = &["name", "side", "asset", "shares", "price", "value", "cost", "cash"];
/// A balance this near 0, as a share of the account, is 0 but for rounding.
const CASH_ROUNDING: f64 = 2e-9;

/// What to send to a broker.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Orders {
    /// A row for each order, sales first.
    ///
    /// | Column | Meaning |
    /// | --- | --- |
    /// | `name`, `asset` | The asset's name, which is empty if none were given, and its index |
    /// | `side` | `buy` or `sell` |
    /// | `shares`, `price`, `value` | How many, at what price, and the product. All are positive |
    /// | `cost` | The linear and fixed costs and the market impact, in money |
    /// | `cash` | The balance after this order |
    pub table: Table,
    /// The balance after all of them.
    pub cash_left: f64,
}

/// The signed number of shares in a trade to `weight`.
fn shares_traded(account: &Account, asset: usize, weight: f64, trade: f64) -> f64 {
    let (shares, lot) = (trade * account.value / account.prices[asset], account.lot_sizes[asset]);
    match weight {
        0.0 => -account.shares[asset],
        _ if lot > 0.0 => lot * (shares / lot).round(),
        _ => shares,
    }
}

impl Problem {
    /// The orders that take the [account](Self::set_account) to these weights, such as a result's.
    ///
    /// Fails if a trade is not in whole lots, or if the orders would spend more than there is.
    pub fn orders(&self, weights: &[f64]) -> Result<Orders> {
        let trading = &self.mandate.trading;
        let absent = || invalid("orders need an account: prices, shares held and cash".into());
        let account = trading.account.as_ref().ok_or_else(absent)?;
        let (model, portfolio) = (self.model()?, self.portfolio(weights)?);
        let readings =
            model.readings(&portfolio, &model.figures(&portfolio)?, Goal::RiskAversion, 1.0)?;
        for reading in readings {
            if let Constraint::Lot(asset) = reading.constraint {
                let name = || self.names.label(asset);
                ensure!(reading.slack() >= 0.0, "the trade in {} is not in whole lots", name());
            }
        }

        let mut trades = model.trades(&portfolio)?.positions;
        sorting::sort_by_key(&mut trades, |&(asset, trade)| (trade > 0.0, asset));
        let (mut table, mut cash) = (Table::new(COLUMNS, 2), account.cash);
        for (asset, trade) in trades {
            let (shares, price) =
                (shares_traded(account, asset, weights[asset], trade), account.prices[asset]);
            if shares == 0.0 {
                continue;
            }
            let cost = account.value * trading.cost(asset, trade);
            cash -= shares * price + cost;
            if cash < 0.0 && cash > -CASH_ROUNDING * account.value {
                cash = 0.0;
            }
            table.push(|| {
                [
                    Cell::Text(self.names.name(asset).into()),
                    Cell::Text(if shares > 0.0 { "buy" } else { "sell" }.into()),
                    Cell::index(Some(asset)),
                    Cell::of(shares.abs()),
                    Cell::of(price),
                    Cell::of(shares.abs() * price),
                    Cell::of(cost),
                    Cell::of(cash),
                ]
            })?;
        }
        check_balance(&model, account, cash)?;
        Ok(Orders { table, cash_left: cash })
    }
}

/// A budget above 1 allows that much to be borrowed.
fn check_balance(model: &Model<'_>, account: &Account, cash: f64) -> Result<()> {
    let credit = (model.mandate.budget().upper - 1.0).max(0.0) * account.value;
    ensure!(
        cash + credit >= -CASH_ROUNDING * account.value,
        "the orders for these weights spend {} more than there is, costs included",
        Number(-cash - credit)
    );
    Ok(())
}
