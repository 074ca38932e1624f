//! The problem: its size, market data and options.

use super::options::{OptionValue, Options};
use crate::error::{Error, Result, ensure, invalid};
use crate::market::estimate::Report;
use crate::market::{
    MAX_ASSETS, MAX_DENSE_ASSETS, MAX_FACTORS, Names, Risk, Scenarios, check_numbers,
};
use crate::memory;
use crate::model::mandate::PerAsset;
use crate::model::{Mandate, Model, RiskMeasure, ScenarioRisk};
use std::fmt;
use std::sync::Arc;

/// A market, its constraints and the solver's options.
///
/// Inputs are copied. Setters may come in any order, and one that fails changes nothing. Assets
/// are counted from 0. A problem can be changed and solved again any number of times.
pub struct Problem {
    pub(super) assets: usize,
    pub(super) mean: Option<PerAsset>,
    pub(super) risk: Option<Arc<Risk>>,
    /// How `risk` was estimated, if it was.
    pub(super) estimated: Option<Report>,
    pub(super) scenarios: Option<Arc<Scenarios>>,
    pub(super) names: Arc<Names>,
    pub(super) mandate: Mandate,
    /// Whether the constraint added last is a group; `None` if there is none to name.
    pub(super) last_is_group: Option<bool>,
    pub(super) start: Option<PerAsset>,
    pub(super) options: Options,
}

fn missing(what: &str) -> Error {
    invalid(format!("the problem has no {what} yet"))
}

impl fmt::Debug for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Problem").field("assets", &self.assets).finish_non_exhaustive()
    }
}

impl Problem {
    /// A problem over 1 to 1,000,000 assets: long only, fully invested, and with no other limit.
    pub fn new(assets: usize) -> Result<Self> {
        ensure!(
            (1..=MAX_ASSETS).contains(&assets),
            "a problem has 1 to {MAX_ASSETS} assets, not {assets}"
        );
        Ok(Self {
            assets,
            mean: None,
            risk: None,
            estimated: None,
            scenarios: None,
            names: memory::shared(Names::numbered("asset"))?,
            mandate: Mandate::unconstrained(assets)?,
            last_is_group: None,
            start: None,
            options: Options::default(),
        })
    }

    /// An independent copy, which shares the memory of the market data.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            mean: self.mean.clone(),
            risk: self.risk.clone(),
            scenarios: self.scenarios.clone(),
            names: self.names.clone(),
            mandate: self.mandate.try_clone()?,
            start: self.start.clone(),
            options: self.options.clone(),
            ..*self
        })
    }

    /// The number of assets.
    pub fn assets(&self) -> usize {
        self.assets
    }

    /// Gives each asset a distinct name, which messages then use in place of its index.
    pub fn set_asset_names(&mut self, names: &[impl AsRef<str>]) -> Result<()> {
        self.check_len("names", names.len())?;
        self.names = memory::shared(Names::of_assets(names)?)?;
        Ok(())
    }

    /// Sets the expected return of each asset.
    pub fn set_returns(&mut self, mean: &[f64]) -> Result<()> {
        self.mean = Some(self.per_asset("expected return", mean, f64::NEG_INFINITY)?);
        Ok(())
    }

    /// Sets the n × n covariance, for up to 20,000 assets, in place of any earlier risk model.
    ///
    /// It must be symmetric and positive semidefinite, up to rounding. It is validated here, once;
    /// to skip the check of definiteness, set the option `check_definiteness` to 0 beforehand.
    pub fn set_covariance(&mut self, covariance: &[f64]) -> Result<()> {
        self.check_matrix_len(covariance.len())?;
        let Options { kernels, check_definiteness, .. } = self.options;
        let unchanged = self.risk.as_ref().is_some_and(|risk| {
            (risk.checked || !check_definiteness) && risk.matrix() == Some(covariance)
        });
        if !unchanged {
            let risk =
                Risk::dense(kernels, covariance, self.assets, &self.names, check_definiteness)?;
            self.set_risk(risk)?;
        }
        self.estimated = None;
        Ok(())
    }

    /// Sets the covariance to BFBᵀ + D without ever forming it, in place of any earlier risk model.
    ///
    /// `loadings` (B) has a row of `factors` numbers for each asset, `factor_covariance` (F) is
    /// `factors` × `factors`, and `specific_variance` (D) has one number for each asset. There
    /// may be 0 to 2,000 factors.
    pub fn set_factor_model(
        &mut self,
        factors: usize,
        loadings: &[f64],
        factor_covariance: &[f64],
        specific_variance: &[f64],
    ) -> Result<()> {
        Self::check_factors(factors)?;
        let (n, given) = (self.assets, loadings.len());
        ensure!(
            Some(given) == n.checked_mul(factors),
            "{n} assets and {factors} factors need {n} x {factors} loadings, not {given}"
        );
        let (needed, given) = (factors * factors, factor_covariance.len());
        ensure!(
            given == needed,
            "the covariance of {factors} factors has {needed} entries, not {given}"
        );
        self.check_len("specific variances", specific_variance.len())?;
        let (kernels, names) = (self.options.kernels, &self.names);
        let risk =
            Risk::factor(kernels, factors, loadings, factor_covariance, specific_variance, names)?;
        self.set_risk(risk)?;
        Ok(())
    }

    pub(super) fn set_risk(&mut self, risk: Risk) -> Result<()> {
        (self.risk, self.estimated) = (Some(memory::shared(risk)?), None);
        Ok(())
    }

    /// Has the search begin from the assets that these weights hold, such as the last solve's.
    /// They need not meet the constraints.
    ///
    /// At a single level, the search ends early if little changes from the start. That is much
    /// faster, but can give a slightly worse portfolio than no start. An `effort` above 1 searches
    /// in full.
    pub fn set_start(&mut self, weights: &[f64]) -> Result<()> {
        self.start = Some(self.per_asset("starting weight", weights, f64::NEG_INFINITY)?);
        Ok(())
    }

    /// Sets an option by name: `method`, `seed`, `threads`, `time_limit`, `effort`, `gap` and the
    /// others in `docs/options.md`.
    pub fn set_option<'a>(&mut self, name: &str, value: impl Into<OptionValue<'a>>) -> Result<()> {
        self.options.set(name, value.into())
    }

    /// The problem as the solvers see it. Fails if market data is missing.
    pub(super) fn model(&self) -> Result<Model<'_>> {
        let Options { measure, confidence, .. } = self.options;
        let scenarios = self.scenarios.as_deref().map(|scenarios| ScenarioRisk {
            scenarios,
            measure,
            confidence,
        });
        ensure!(
            scenarios.is_some() || measure == RiskMeasure::Variance,
            "the option risk asks for a measure over scenarios, but the problem has no scenarios yet"
        );
        let (mean, risk) = (self.mean()?, self.risk()?);
        let model = Model::new(self.options.kernels, mean, risk, &self.mandate, &self.names);
        let lost_moves = self.estimated.map_or(0, |report| report.lost_moves);
        Ok(Model { scenarios, lost_moves, ..model })
    }

    pub(super) fn mean(&self) -> Result<&[f64]> {
        let supplied = self.scenarios.as_deref().map(|scenarios| &scenarios.mean);
        Ok(self.mean.as_deref().or(supplied).ok_or_else(|| missing("expected returns"))?)
    }

    pub(super) fn risk(&self) -> Result<&Risk> {
        let supplied = self.scenarios.as_deref().map(|scenarios| &scenarios.covariance);
        self.risk.as_deref().or(supplied).ok_or_else(|| missing("covariance or factor model"))
    }

    /// A checked copy of one number for each asset.
    pub(super) fn per_asset(&self, what: &str, values: &[f64], least: f64) -> Result<PerAsset> {
        self.check_len(&format!("{what}s"), values.len())?;
        check_numbers(what, values, least, &self.names)?;
        memory::shared(memory::copied(values)?)
    }

    pub(crate) fn check_len(&self, what: &str, len: usize) -> Result<()> {
        let n = self.assets;
        ensure!(len == n, "the length of the {what} is {len}, but the problem has {n} assets");
        Ok(())
    }

    pub(super) fn check_dense(&self) -> Result<()> {
        let n = self.assets;
        ensure!(
            n <= MAX_DENSE_ASSETS,
            "a dense covariance takes at most {MAX_DENSE_ASSETS} assets, not {n}; use a factor model"
        );
        Ok(())
    }

    pub(crate) fn check_matrix_len(&self, len: usize) -> Result<()> {
        self.check_dense()?;
        let n = self.assets;
        ensure!(len == n * n, "the covariance of {n} assets has {} entries, not {len}", n * n);
        Ok(())
    }

    pub(crate) fn check_factors(factors: usize) -> Result<()> {
        ensure!(factors <= MAX_FACTORS, "a model has at most {MAX_FACTORS} factors, not {factors}");
        Ok(())
    }
}
