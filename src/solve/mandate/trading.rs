//! The holdings, and the rules and costs of trading.

use super::checks;
use crate::error::{Number, Result, ensure};
use crate::model::mandate::{Costs, Impact, PerAsset, Trading};
use crate::solve::Problem;

/// `None` if every value is 0, which is the default.
fn unless_zero(values: PerAsset) -> Option<PerAsset> {
    values.iter().any(|&value| value != 0.0).then_some(values)
}

impl Problem {
    /// Sets the weights held now, from which trades are counted. They need not meet the
    /// constraints, and are negative where short. Without them, all is bought from cash.
    pub fn set_holdings(&mut self, weights: &[f64]) -> Result<()> {
        let holdings = self.per_asset("current holding", weights, f64::NEG_INFINITY)?;
        self.trading_by_weight().holdings = Some(holdings);
        Ok(())
    }

    /// Limits buys plus sells, Σ|weight − holding|. Infinity lifts the limit.
    pub fn set_turnover_limit(&mut self, limit: f64) -> Result<()> {
        self.mandate.trading.turnover_limit = checks::upper_limit("the turnover limit", limit)?;
        Ok(())
    }

    /// Sets what it costs to buy and to sell one unit of each asset. Costs come off the return.
    pub fn set_trading_costs(&mut self, buy: &[f64], sell: &[f64]) -> Result<()> {
        let buy = self.per_asset("buying cost", buy, 0.0)?;
        let sell = self.per_asset("selling cost", sell, 0.0)?;
        self.mandate.trading.costs = Some(Costs { buy, sell });
        Ok(())
    }

    /// Limits the number of assets whose weight differs from their holding. `usize::MAX` lifts the
    /// limit.
    pub fn set_trade_count_limit(&mut self, max: usize) -> Result<()> {
        self.mandate.trading.trade_limit = (max < self.assets).then_some(max);
        Ok(())
    }

    /// Sets the least size of a trade in each asset. A trade that closes a position may be smaller.
    pub fn set_min_trades(&mut self, sizes: &[f64]) -> Result<()> {
        self.mandate.trading.min_trades =
            unless_zero(self.per_asset("minimum trade", sizes, 0.0)?);
        Ok(())
    }

    /// Sets what any trade in each asset costs, whatever its size, as a share of the portfolio.
    pub fn set_fixed_costs(&mut self, costs: &[f64]) -> Result<()> {
        self.mandate.trading.fixed_costs = unless_zero(self.per_asset("fixed cost", costs, 0.0)?);
        Ok(())
    }

    /// Has a trade of size t cost coefficient·t^`exponent`, beside any other cost. The exponent is
    /// above 1 and at most 2.
    pub fn set_market_impact(&mut self, coefficients: &[f64], exponent: f64) -> Result<()> {
        let coefficients = self.per_asset("impact coefficient", coefficients, 0.0)?;
        ensure!(
            exponent > 1.0 && exponent <= 2.0,
            "the exponent of market impact is {}; it must be above 1 and at most 2",
            Number(exponent)
        );
        self.mandate.trading.impact =
            unless_zero(coefficients).map(|coefficients| Impact { coefficients, exponent });
        Ok(())
    }

    /// Has each trade be a whole number of lots, unless it closes the position. A lot is given as a
    /// weight, and 0 leaves the asset divisible. Whole lots need a [budget](Self::set_budget) with
    /// room for some cash.
    pub fn set_lots(&mut self, weights: &[f64]) -> Result<()> {
        let lots = unless_zero(self.per_asset("lot", weights, 0.0)?);
        self.trading_by_weight().lots = lots;
        Ok(())
    }

    /// The rules on trades, about to get holdings or lots as weights. That ends any account.
    pub(super) fn trading_by_weight(&mut self) -> &mut Trading {
        self.mandate.trading.account = None;
        &mut self.mandate.trading
    }
}
