//! A problem's scenarios.

use super::Problem;
use crate::error::Result;
use crate::market::Scenarios;
use crate::memory;

impl Problem {
    /// Sets scenarios of returns: a row for each, with one number for each asset. There may be up to
    /// 5,000,000, with up to 250,000,000 returns in all.
    ///
    /// With no `probabilities` they are equally likely. Those that are given are scaled to sum to 1.
    /// The scenarios supply the expected returns and the covariance, unless those are set. The option
    /// `risk` has a goal measure its risk on them, as `cvar` or `mad`.
    ///
    /// ```
    /// use tabufolio::{Goal, Problem};
    ///
    /// let mut problem = Problem::new(2)?;
    /// problem.set_scenarios(&[0.04, -0.01, -0.02, 0.02, 0.03, 0.01], None)?;
    /// problem.set_option("risk", "cvar")?;
    ///
    /// // One third and two thirds gain 1/150 at worst.
    /// let solution = problem.solve(Goal::RiskAversion, &[1.0])?;
    /// assert!((solution.points()[0].value("risk")? + 1.0 / 150.0).abs() < 1e-12);
    /// # Ok::<(), tabufolio::Error>(())
    /// ```
    pub fn set_scenarios(&mut self, returns: &[f64], probabilities: Option<&[f64]>) -> Result<()> {
        let (kernels, names) = (self.options.kernels, &self.names);
        let scenarios = Scenarios::new(kernels, returns, self.assets, probabilities, names)?;
        self.scenarios = Some(memory::shared(scenarios)?);
        Ok(())
    }

    pub(crate) fn check_scenario_count(&self, count: usize) -> Result<()> {
        Scenarios::check_size(count, self.assets)
    }
}
