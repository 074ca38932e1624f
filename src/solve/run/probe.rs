//! Side questions, each one quick solve: the most return, the least risk, or any portfolio at all.

use super::proofs::prove;
use crate::error::Result;
use crate::frontier::sweep::Level;
use crate::model::{Constraint, Goal, Model, Portfolio};
use crate::program::Program;
use crate::search::Search;
use crate::solve::options::{Method, Options};
use crate::watch::Watch;
use crate::weights::Objective;

/// The risk aversions that seek the most return and the least risk.
pub const MOST_RETURN: f64 = 0.0;
pub const LEAST_RISK: f64 = 1.0;

pub enum Probe {
    /// A portfolio, and a lower bound on the objective.
    Found(Portfolio, f64),
    /// It is proved that there is none. Some rows may be known to be the cause.
    Conflict(Vec<Constraint>),
    Unknown,
}

/// Solves at one risk aversion, with `hybrid`, and counts its nodes. Fails if counting alone proves a
/// conflict.
pub fn probe(
    model: &Model<'_>,
    lambda: f64,
    options: &Options,
    watch: &mut Watch<'_>,
) -> Result<(Probe, u64)> {
    let options = Options { method: Method::Hybrid, tight_bound: false, ..options.clone() };
    let program = Program::new(*model, Goal::RiskAversion, &[lambda], watch.signals)?;
    let attempt = Search::new(&program, options.search())?.solve(lambda, None, u64::MAX, watch)?;
    let mut level = [Level { place: 0, value: lambda, attempt: Some(attempt), nodes: 0 }];
    prove(&program, &mut level, &options, watch)?;
    let attempt = level[0].attempt.take().unwrap_or_default();
    let answer = match attempt.bound {
        f64::INFINITY if attempt.merit.is_feasible() => Probe::Unknown,
        f64::INFINITY => Probe::Conflict(attempt.conflict),
        bound if attempt.merit.is_feasible() => {
            let bound = Objective::new(&program, lambda).unscaled(bound);
            Probe::Found(
                attempt.portfolio,
                bound.max(Goal::RiskAversion.trivial_bound(lambda, model)),
            )
        }
        _ => Probe::Unknown,
    };
    Ok((answer, level[0].nodes))
}
