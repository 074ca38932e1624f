//! Where branch and bound follows the search, and with what limits.

use crate::error::Result;
use crate::exact::{Limits, Prover};
use crate::frontier::sweep::Stop;
use crate::model::Goal;
use crate::search::Attempt;
use crate::solve::options::{Method, Options};
use crate::watch::{StopReason, Watch};
use crate::weights::{Merit, Program};

/// Nodes for each unit of effort that `hybrid` spends where its search is in trouble.
const RESCUE_NODES: f64 = 3000.0;
/// The most assets, and the most holdings, at which so few nodes are likely to improve a portfolio.
const RESCUE_SIZE: (usize, usize) = (500, 30);

/// Up to this many assets, a proof costs little more than the search.
const TINY_MARKET: usize = 20;

/// The node limit at a level, or `None` if it gets no branch and bound.
fn node_limit(program: &Program<'_>, attempt: &Attempt, options: &Options) -> Option<u64> {
    let share = |size: usize, most: usize| (most as f64 / size as f64).min(1.0);
    // A node's cost grows with the assets, and with the square of the holdings.
    let thrift = share(program.assets(), RESCUE_SIZE.0)
        * share(attempt.portfolio.positions.len(), RESCUE_SIZE.1).powi(2);
    let is_small = thrift == 1.0;
    let in_trouble =
        !attempt.merit.is_feasible() || attempt.rugged && is_small && !program.is_plain();
    let is_worthwhile = in_trouble || program.assets() <= TINY_MARKET;
    match options.method {
        _ if attempt.proved => None,
        Method::Exact => Some(options.node_limit),
        _ if is_worthwhile && options.effort > 0.0 => {
            Some((options.effort * thrift * RESCUE_NODES) as u64)
        }
        _ => (options.tight_bound || attempt.settled).then_some(0),
    }
}

/// Improves the attempts and their bounds, from the easiest level to the hardest.
pub(super) fn prove(
    program: &Program<'_>,
    stops: &mut [Stop],
    options: &Options,
    watch: &mut Watch<'_>,
) -> Result<()> {
    let limit = |stop: &Stop| node_limit(program, stop.attempt.as_ref()?, options);
    let (is_exact, mut waiting) =
        (options.method == Method::Exact, stops.iter().filter_map(limit).count());
    if waiting == 0 {
        return Ok(());
    }
    let mut prover = Prover::new(program, options.gap(), options.threads_for(usize::MAX))?;
    (waiting..stops.len()).filter(|_| is_exact).for_each(|_| watch.step());
    for stop in stops.iter_mut().rev() {
        let (Some(nodes), Some(attempt), false) = (limit(stop), &mut stop.attempt, watch.stopped())
        else {
            continue;
        };
        waiting -= 1;
        // One hard level must leave time for the others.
        let share = if waiting == 0 { 1.0 } else { 0.5 };
        let deadline = watch.signals.elapsed() + share * watch.signals.remaining();
        let start = attempt.merit.is_feasible().then_some(&attempt.portfolio);
        let proof =
            prover.prove(stop.level, start, attempt.bound, Limits { nodes, deadline }, watch)?;
        (attempt.bound, stop.nodes) = (proof.bound, proof.nodes);
        if let Some((portfolio, value)) = proof.best {
            let merit = Merit { tier: Merit::FEASIBLE, value };
            if merit.beats(attempt.merit) {
                (attempt.portfolio, attempt.merit) = (portfolio, merit);
            }
        }
        if !proof.is_complete && watch.signals.elapsed() >= deadline {
            watch.signals.note(StopReason::TimeLimit);
        } else if !proof.is_complete && is_exact && proof.nodes >= nodes {
            watch.signals.note(StopReason::NodeLimit);
        }
        if is_exact {
            watch.step();
        }
        // Every λ has the same constraints.
        if program.goal == Goal::RiskAversion && proof.bound == f64::INFINITY {
            break;
        }
    }
    Ok(())
}
