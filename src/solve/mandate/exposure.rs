//! Shorts, cash, leverage, concentration and risk limits.

use super::checks;
use crate::error::{Number, Result, ensure};
use crate::memory;
use crate::model::mandate::{
    Concentration, Limits, MAX_RISK_LIMITS, MAX_WEIGHT, RiskLimit, ShortBounds,
};
use crate::model::{CountRange, Interval, Side};
use crate::solve::Problem;

impl Problem {
    /// Allows short positions, with a buy-in and a cap on the size of each. Sizes are from 0 to
    /// 1,000. A cap of 0 says that the asset cannot be borrowed.
    pub fn set_short_bounds(&mut self, min_size: &[f64], max_size: &[f64]) -> Result<()> {
        self.check_asset_bounds("short size", min_size, max_size)?;
        let buy_in = memory::shared(memory::copied(min_size)?)?;
        let cap = memory::shared(memory::copied(max_size)?)?;
        self.mandate.exposure.short_bounds = Some(ShortBounds { buy_in, cap });
        Ok(())
    }

    /// Keeps the sum of the weights from `min` to `max`, either of which may be infinite. The rest
    /// is cash, lent or borrowed. The default is exactly 1.
    pub fn set_budget(&mut self, min: f64, max: f64) -> Result<()> {
        self.mandate.exposure.budget = Some(checks::range("the budget", min, max)?);
        Ok(())
    }

    /// Sets the rate that cash earns, and that borrowed cash costs. Cash is 1 less the sum of the
    /// weights.
    pub fn set_cash_return(&mut self, rate: f64) -> Result<()> {
        self.mandate.exposure.cash_return = checks::finite("the return on cash", rate)?;
        Ok(())
    }

    /// Limits the gross exposure, Σ|weight|. Infinity lifts the limit.
    pub fn set_gross_limit(&mut self, limit: f64) -> Result<()> {
        self.mandate.exposure.gross_limit = checks::upper_limit("the gross limit", limit)?;
        Ok(())
    }

    /// Limits the total size of one side, and the number of its holdings. Sizes are not negative,
    /// on either side. For no limit, give 0, an infinite size or `usize::MAX`.
    pub fn set_side(
        &mut self,
        side: Side,
        min_weight: f64,
        max_weight: f64,
        min_held: usize,
        max_held: usize,
    ) -> Result<()> {
        let whom = format!("{} side", side.name());
        let held = CountRange::new(min_held, max_held);
        let mut limits = checks::limits(&whom, Interval::new(min_weight, max_weight), held)?;
        ensure!(
            max_weight >= 0.0 && (min_weight >= 0.0 || min_weight.is_infinite()),
            "the {whom}'s weight is from {} to {}; give sizes, which are at least 0",
            Number(min_weight),
            Number(max_weight)
        );
        if min_weight == 0.0 {
            limits.weight.lower = f64::NEG_INFINITY;
        }
        self.mandate.exposure.sides[side as usize] = Some(limits).filter(|it| *it != Limits::NONE);
        Ok(())
    }

    /// Sets what it costs to be short one unit of each asset. It comes off the return.
    pub fn set_borrow_costs(&mut self, rates: &[f64]) -> Result<()> {
        self.mandate.exposure.borrow_costs = Some(self.per_asset("borrow cost", rates, 0.0)?);
        Ok(())
    }

    /// The positions whose size is above `threshold` may sum to at most `limit`. With a cap of 0.1,
    /// (0.05, 0.4) is the UCITS rule. An infinite limit lifts it.
    pub fn set_concentration_limit(&mut self, threshold: f64, limit: f64) -> Result<()> {
        ensure!(
            (0.0..=MAX_WEIGHT).contains(&threshold),
            "the concentration threshold is {}; it must be from 0 to {MAX_WEIGHT}",
            Number(threshold)
        );
        let limit = checks::upper_limit("the concentration limit", limit)?;
        self.mandate.exposure.concentration = limit.map(|limit| Concentration { threshold, limit });
        Ok(())
    }

    /// Limits the volatility of the weights less `benchmark`, beside any goal. Zeros limit total
    /// risk. A problem takes up to 8 such limits.
    pub fn add_risk_limit(&mut self, benchmark: &[f64], volatility: f64) -> Result<()> {
        ensure!(
            self.mandate.risk_limits.len() < MAX_RISK_LIMITS,
            "a problem has at most {MAX_RISK_LIMITS} risk limits"
        );
        let benchmark = self.per_asset("benchmark weight", benchmark, f64::NEG_INFINITY)?;
        checks::upper_limit("the risk limit", volatility)?;
        checks::finite("the risk limit", volatility)?;
        memory::push(&mut self.mandate.risk_limits, RiskLimit { benchmark, volatility })
    }
}
