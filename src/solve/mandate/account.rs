//! An account: holdings and lots, given in shares and money.

use super::checks;
use crate::error::{Number, Result, ensure};
use crate::market::check_numbers;
use crate::memory;
use crate::model::mandate::Account;
use crate::solve::Problem;

impl Problem {
    /// Gives the holdings and the lots in shares, so that a result can become [orders](Self::orders).
    ///
    /// The account is worth its `shares` at their `prices`, plus `cash`. Add a deposit to the cash,
    /// or take a withdrawal from it, even below 0. Each trade is a whole number of `lot_sizes`
    /// shares; 0 allows fractions.
    ///
    /// Trades and their costs are paid from the cash, which then stays at 0 or more unless the
    /// budget passes 1. While no budget is set, it is 0.99 to 1. This takes the place of any
    /// holdings and lots, and setting or clearing either ends the account.
    pub fn set_account(
        &mut self,
        prices: &[f64],
        shares: &[f64],
        lot_sizes: &[f64],
        cash: f64,
    ) -> Result<()> {
        let prices = self.per_asset("price", prices, 0.0)?;
        for (asset, &price) in prices.iter().enumerate() {
            ensure!(price > 0.0, "the price of {} is 0; it must be above", self.names.label(asset));
        }
        let shares = self.per_asset("share count", shares, f64::NEG_INFINITY)?;
        let lot_sizes = self.per_asset("lot size", lot_sizes, 0.0)?;
        let invested: f64 = prices.iter().zip(shares.iter()).map(|(p, shares)| p * shares).sum();
        let value = invested + checks::finite("the cash", cash)?;
        ensure!(
            value > 0.0,
            "shares worth {} and cash of {} leave the account nothing to invest",
            Number(invested),
            Number(cash)
        );
        let as_weights = |what: &str, counts: &[f64]| {
            let weights = prices.iter().zip(counts).map(|(price, count)| price * count / value);
            let weights = memory::collected(weights)?;
            check_numbers(what, &weights, f64::NEG_INFINITY, &self.names)
                .and_then(|()| memory::shared(weights))
        };
        let (holdings, lots) =
            (as_weights("current holding", &shares)?, as_weights("lot", &lot_sizes)?);
        let trading = &mut self.mandate.trading;
        trading.holdings = Some(holdings);
        trading.lots = lots.iter().any(|&lot| lot > 0.0).then_some(lots);
        trading.account = Some(Account { prices, shares, lot_sizes, cash, value });
        Ok(())
    }
}
