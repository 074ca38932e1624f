//! Whether a variant of the mandate can be met, within a budget of work.

use crate::error::{ErrorKind, Result};
use crate::model::Model;
use crate::solve::options::Options;
use crate::solve::run::probe::{LEAST_RISK, Probe, probe};
use crate::watch::Watch;

/// The most solves spent on explaining one conflict.
const MOST_SOLVES: usize = 200;

pub struct Oracle<'w, 'a> {
    options: Options,
    watch: &'w mut Watch<'a>,
    solves: usize,
}

impl<'w, 'a> Oracle<'w, 'a> {
    pub fn new(options: &Options, watch: &'w mut Watch<'a>) -> Self {
        let Options { effort, gap, node_limit, .. } = Options::default();
        Self { options: Options { effort, gap, node_limit, ..options.clone() }, watch, solves: 0 }
    }

    /// Ends at the first portfolio that it finds.
    pub fn any_portfolio(&mut self, model: &Model<'_>) -> Result<Probe> {
        self.ask(model, LEAST_RISK, f64::INFINITY)
    }

    pub fn best_portfolio(&mut self, model: &Model<'_>, lambda: f64) -> Result<Probe> {
        self.ask(model, lambda, self.options.gap)
    }

    fn ask(&mut self, model: &Model<'_>, lambda: f64, gap: f64) -> Result<Probe> {
        if self.solves == MOST_SOLVES || self.watch.stopped() {
            return Ok(Probe::Unknown);
        }
        self.solves += 1;
        match probe(model, lambda, &Options { gap, ..self.options.clone() }, self.watch) {
            Err(error) if error.kind() == ErrorKind::Infeasible => Ok(Probe::Conflict(Vec::new())),
            answer => answer,
        }
    }
}
