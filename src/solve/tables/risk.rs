//! Where a portfolio's risk comes from, by Euler's rule: volatility and scenario risk are homogeneous in the
//! weights, so each weight times its marginal risk adds up to the whole.

use super::table::{Cell, Table};
use crate::error::{Result, invalid};
use crate::memory;
use crate::model::{Model, Portfolio};
use crate::solve::Problem;

const ASSET_COLUMNS: &[&str] =
    &["name", "asset", "weight", "active_weight", "marginal_risk", "risk", "risk_share"];
const FACTOR_COLUMNS: &[&str] = &["name", "factor", "exposure", "risk", "risk_share"];

/// A portfolio's active weights, with the whole that their parts add up to: the variance, or a scenario risk.
struct Active {
    weights: Portfolio,
    whole: f64,
    /// Brings a part into the units of return: the volatility, or 1.
    divisor: f64,
}

impl Active {
    fn of(portfolio: &Portfolio, model: &Model<'_>) -> Result<Self> {
        let whole = model.figures(portfolio)?.risk;
        let divisor = if model.scenario_risk().is_some() { 1.0 } else { whole.sqrt() };
        Ok(Self { weights: portfolio.minus(model.mandate.benchmark())?, whole, divisor })
    }

    /// What each unit of an active asset adds to the whole.
    fn rates(&self, model: &Model<'_>) -> Result<Vec<f64>> {
        let mut rates = memory::zeros(model.assets())?;
        let Some(risk) = model.scenario_risk() else {
            model.risk.add_product(
                model.kernels,
                self.weights.positions.iter().copied(),
                &mut rates,
            );
            return Ok(rates);
        };
        let shares = risk.shares(model.kernels, &self.weights)?;
        for asset in self.weights.assets() {
            let deviation = model.kernels.dot(&shares, risk.scenarios.losses_of(asset));
            rates[asset] = risk.scenarios.unit * deviation + risk.expected_loss(asset);
        }
        Ok(rates)
    }

    /// A part in the units of return. Without volatility, it is 0.
    fn risk(&self, part: f64) -> Cell {
        Cell::of(if self.divisor > 0.0 { part / self.divisor } else { 0.0 })
    }

    fn share(&self, part: f64) -> Cell {
        Cell::of(if self.whole == 0.0 { 0.0 } else { part / self.whole })
    }
}

impl Problem {
    /// Each asset's part in the risk of any portfolio, which has a weight for every asset. There is
    /// a row for each asset in the portfolio or in the benchmark.
    ///
    /// | Column | Meaning |
    /// | --- | --- |
    /// | `name`, `asset` | Its name, which is empty if none were given, and its index |
    /// | `weight`, `active_weight` | Its weight, and that less the benchmark's |
    /// | `marginal_risk` | The rise in volatility for each unit of its weight |
    /// | `risk` | Active weight times marginal risk. These sum to the volatility |
    /// | `risk_share` | The same as a share of the volatility. A hedge's is negative |
    ///
    /// Under scenario risk, that takes the place of the volatility. If the portfolio has no risk, the
    /// shares are 0.
    pub fn explain_assets(&self, weights: &[f64]) -> Result<Table> {
        let (model, portfolio) = (self.model()?, self.portfolio(weights)?);
        let active = Active::of(&portfolio, &model)?;
        let rates = active.rates(&model)?;
        let mut table = Table::new(ASSET_COLUMNS, 1);
        for &(asset, weight) in &active.weights.positions {
            let part = weight * rates[asset];
            table.push(|| {
                [
                    Cell::Text(self.names.name(asset).into()),
                    Cell::index(Some(asset)),
                    Cell::of(weights[asset]),
                    Cell::of(weight),
                    active.risk(rates[asset]),
                    active.risk(part),
                    active.share(part),
                ]
            })?;
        }
        Ok(table)
    }

    /// Each factor's part in the volatility of any portfolio, and in a last row that of specific risk.
    /// Fails unless the risk is a factor model.
    ///
    /// | Column | Meaning |
    /// | --- | --- |
    /// | `name`, `factor` | `factor 0` and 0, and so on; in the last row, `specific` and NaN |
    /// | `exposure` | The sum of loading times active weight |
    /// | `risk`, `risk_share` | As in [`explain_assets`](Self::explain_assets) |
    pub fn explain_factors(&self, weights: &[f64]) -> Result<Table> {
        let (model, portfolio) = (self.model()?, self.portfolio(weights)?);
        let absent = || invalid("the risk is a covariance matrix, which has no factors".into());
        let factors = self.risk.as_ref().and_then(|risk| risk.factors()).ok_or_else(absent)?;
        let active = Active::of(&portfolio, &Model { scenarios: None, ..model })?;
        let positions = &active.weights.positions;
        let mut table = Table::new(FACTOR_COLUMNS, 1);
        let mut push = |factor: Option<usize>, exposure: f64, part: f64| {
            table.push(|| {
                let name = factor.map_or("specific".into(), |factor| format!("factor {factor}"));
                let (risk, share) = (active.risk(part), active.share(part));
                [Cell::Text(name), Cell::index(factor), Cell::of(exposure), risk, share]
            })
        };
        let parts = factors.contributions(model.kernels, positions)?;
        for (factor, part) in parts.into_iter().enumerate() {
            push(Some(factor), part.exposure, part.variance)?;
        }
        let specific = positions.iter().map(|&(asset, x)| x * x * factors.specific[asset]);
        push(None, f64::NAN, specific.sum())?;
        Ok(table)
    }

    /// A caller's weights, checked.
    pub(super) fn portfolio(&self, weights: &[f64]) -> Result<Portfolio> {
        Portfolio::from_weights(&self.per_asset("weight", weights, f64::NEG_INFINITY)?)
    }
}
