//! Market data from a history of prices or returns, and reading market data back.

use super::Problem;
use crate::error::{Result, choose, invalid};
use crate::market::estimate::{self, History, Kind};
use crate::memory;
use crate::model::RiskMeasure;

impl Problem {
    /// Sets the expected returns and the covariance from past returns: one row for each period,
    /// oldest first, with one number for each asset. NaN marks a missing value.
    ///
    /// Set these options beforehand; `docs/estimators.md` has the formulas.
    ///
    /// | Option | Default | Meaning |
    /// | --- | --- | --- |
    /// | `estimator` | `sample` | `sample`, `ledoit-wolf` or `exponential` |
    /// | `half_life` | 60 | Periods over which the `exponential` weight halves |
    /// | `periods_per_year` | 1 | Multiplies the means and the covariance |
    /// | `missing` | `refuse` | `refuse`, `drop` such periods, estimate `pairwise`, or keep the `common` dates |
    /// | `risk` | `variance` | With `cvar` or `mad`, the periods also become the [scenarios](Self::set_scenarios) |
    pub fn estimate_from_returns(&mut self, returns: &[f64]) -> Result<()> {
        self.estimate(Kind::Returns, returns)
    }

    /// Like [`estimate_from_returns`](Self::estimate_from_returns), on the simple returns of
    /// positive prices. Where the assets trade on different days, set `missing` to `common`.
    pub fn estimate_from_prices(&mut self, prices: &[f64]) -> Result<()> {
        self.estimate(Kind::Prices, prices)
    }

    fn estimate(&mut self, kind: Kind, table: &[f64]) -> Result<()> {
        self.check_dense()?;
        let (options, names) = (&self.options, &self.names);
        let (kernels, settings) = (options.kernels, options.estimate);
        let history = History::new(table, self.assets, kind, settings.missing, names)?;
        let found =
            estimate::estimate(kernels, &history, settings, names, options.check_definiteness)?;
        let (mean, risk) = (memory::shared(found.mean)?, memory::shared(found.risk)?);
        if options.measure != RiskMeasure::Variance {
            self.scenarios =
                Some(memory::shared(estimate::scenarios(kernels, &history, settings, names)?)?);
        }
        (self.mean, self.risk) = (Some(mean), Some(risk));
        self.estimated = Some(found.report);
        Ok(())
    }

    /// A figure of the estimate, by name. Fails unless the covariance was estimated.
    ///
    /// | Name | Meaning |
    /// | --- | --- |
    /// | `periods` | The number of periods of returns that were used |
    /// | `shrinkage` | The weight of the `ledoit-wolf` target, from 0 to 1; otherwise 0 |
    /// | `repair` | The relative change that made a `pairwise` matrix valid; otherwise 0 |
    /// | `lost_moves` | The gaps between an asset's prices that `drop` or `pairwise` took no return across |
    pub fn estimate_value(&self, name: &str) -> Result<f64> {
        let report =
            self.estimated.ok_or_else(|| invalid("the covariance is not an estimate".into()))?;
        let values = [
            ("periods", report.periods as f64),
            ("shrinkage", report.shrinkage),
            ("repair", report.repair),
            ("lost_moves", report.lost_moves as f64),
        ];
        choose("value", name, &values)
    }

    /// Like [`set_covariance`](Self::set_covariance), but a symmetric matrix that is not positive
    /// semidefinite is repaired, for up to 3,000 assets. Its variances are kept.
    ///
    /// Returns the size of the change, ‖repaired − given‖ / ‖given‖ in the Frobenius norm. It is 0
    /// for a matrix that needed none.
    pub fn set_repaired_covariance(&mut self, covariance: &[f64]) -> Result<f64> {
        self.check_matrix_len(covariance.len())?;
        let (risk, change) =
            estimate::repair(self.options.kernels, covariance, self.assets, &self.names)?;
        self.set_risk(risk)?;
        Ok(change)
    }

    /// The expected returns, as set, estimated or supplied by the scenarios.
    pub fn returns(&self) -> Result<Vec<f64>> {
        memory::copied(self.mean()?)
    }

    /// The n × n covariance, as set, estimated, repaired or supplied by the scenarios. A factor model
    /// is multiplied out.
    pub fn covariance(&self) -> Result<Vec<f64>> {
        let (risk, n) = (self.risk()?, self.assets);
        self.check_dense()?;
        let (mut matrix, mut scratch) = (memory::with_capacity(n * n)?, memory::zeros(n)?);
        for row in 0..n {
            matrix.extend_from_slice(risk.row(self.options.kernels, row, &mut scratch));
        }
        Ok(matrix)
    }
}
