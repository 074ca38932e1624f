//! Whether a variant of the mandate can be met, within a budget of work.

use crate::error::{ErrorKind, Result};
use crate::model::Model;
use crate::solve::options::Options;
use crate::solve::run::probe::{LEAST_RISK, Probe, probe};
use crate::watch::Watch;

/// The most solves spent on explaining one conflict.
const MOST_SOLVES: usize = 200;
/// The effort of each. They are many, and one that gives up only leaves a rule in the list.
const EFFORT: f64 = 0.2;
/// The nodes of branch and bound that the questions on feasibility share, and that each gets anyway.
const SHARED_NODES: u64 = 1200;
const LEAST_NODES: u64 = 30;

pub struct Oracle<'w, 'a> {
    options: Options,
    watch: &'w mut Watch<'a>,
    solves: usize,
    nodes: u64,
}

impl<'w, 'a> Oracle<'w, 'a> {
    pub fn new(options: &Options, watch: &'w mut Watch<'a>) -> Self {
        let (effort, Options { gap, node_limit, .. }) = (EFFORT, Options::default());
        Self {
            options: Options { effort, gap, node_limit, ..options.clone() },
            watch,
            solves: 0,
            nodes: 0,
        }
    }

    /// Ends at the first portfolio that it finds.
    pub fn any_portfolio(&mut self, model: &Model<'_>) -> Result<Probe> {
        let node_limit = (SHARED_NODES.saturating_sub(self.nodes) / 2).max(LEAST_NODES);
        // The risk decides nothing here, and the variance is the quickest to solve for.
        self.ask(
            &Model { scenarios: None, ..*model },
            LEAST_RISK,
            &Options { gap: f64::INFINITY, node_limit, ..self.options.clone() },
        )
    }

    pub fn best_portfolio(&mut self, model: &Model<'_>, lambda: f64) -> Result<Probe> {
        self.ask(model, lambda, &self.options.clone())
    }

    fn ask(&mut self, model: &Model<'_>, lambda: f64, options: &Options) -> Result<Probe> {
        if self.solves == MOST_SOLVES || self.watch.stopped() {
            return Ok(Probe::Unknown);
        }
        self.solves += 1;
        match probe(model, lambda, options, self.watch) {
            Err(error) if error.kind() == ErrorKind::Infeasible => Ok(Probe::Conflict(Vec::new())),
            answer => {
                let (answer, nodes) = answer?;
                self.nodes += nodes;
                Ok(answer)
            }
        }
    }
}
