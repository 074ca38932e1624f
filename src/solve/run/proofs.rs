//! Where branch and bound follows the search, and with what limits.

use crate::error::Result;
use crate::exact::{Limits, Proof, Prover};
use crate::frontier::sweep::Level;
use crate::program::{Form, Program};
use crate::search::{Attempt, Terrain};
use crate::solve::options::{Method, Options};
use crate::watch::{StopReason, Watch};
use crate::weights::Merit;

/// Nodes for each unit of effort that `hybrid` spends where its search is in trouble.
const RESCUE_NODES: f64 = 3000.0;
/// The same where a held asset has further choices, of state or of lots, which make a larger tree.
const RESCUE_NODES_WITH_CHOICES: f64 = 15_000.0;
/// The most assets, and the most holdings, at which so few nodes are likely to improve a portfolio.
const RESCUE_ASSETS: usize = 500;
const RESCUE_HOLDINGS: usize = 30;
/// A node on so many scenarios takes as long as one on a covariance. A level with no portfolio gets at
/// least the second share of its nodes, however many there are.
const RESCUE_SCENARIOS: f64 = 30.0;
const LEAST_SHARE_IF_LACKING: f64 = 0.1;
/// Up to this many assets, a proof costs little more than the search.
const TINY_MARKET: usize = 20;
/// The share of the time left that a level's proof may take, so that one hard level leaves time for
/// the others.
const TIME_SHARE: f64 = 0.5;

/// The share of the usual nodes that take the usual time. A node's cost grows with the assets, and with
/// the square of the holdings.
pub(super) fn affordable(program: &Program<'_>, attempt: &Attempt) -> f64 {
    let share = |size: usize, most: usize| (most as f64 / size as f64).min(1.0);
    share(program.assets(), RESCUE_ASSETS)
        * share(attempt.portfolio.positions.len(), RESCUE_HOLDINGS).powi(2)
}

/// The same for the cost of the scenarios.
pub(super) fn scenario_share(program: &Program<'_>) -> f64 {
    let count = program.hinges.as_ref().map_or(1, |hinges| hinges.scenarios.count());
    (RESCUE_SCENARIOS / count as f64).min(1.0)
}

/// Takes a proof's bound, and its portfolio if that is better. Returns its nodes.
pub(super) fn absorb(attempt: &mut Attempt, proof: Proof) -> u64 {
    attempt.bound = proof.bound;
    if let Some(best) = proof.best.filter(|best| Merit::feasible(best.merit).beats(attempt.merit)) {
        attempt.take(best);
        attempt.tally.agreeing = 0;
    }
    proof.nodes
}

/// The node limit at a level, or `None` if it gets no branch and bound.
fn node_limit(program: &Program<'_>, attempt: &Attempt, options: &Options) -> Option<u64> {
    let affordable = affordable(program, attempt);
    let is_within_reach = match attempt.terrain {
        Terrain::Smooth => false,
        Terrain::Uneven => true,
        Terrain::Rugged => program.is_small() || program.has_lots,
    };
    // Under scenario risk the ring works harder where the gap is wide, and a tree adds little to that.
    let needs_tree = match program.hinges {
        Some(_) => program.states.has_split_sides || program.has_lots,
        None => !program.is_plain(),
    };
    let is_lacking = !attempt.merit.is_feasible();
    let is_in_trouble = is_lacking || is_within_reach && affordable == 1.0 && needs_tree;
    let affordable =
        affordable * scenario_share(program).max(f64::from(is_lacking) * LEAST_SHARE_IF_LACKING);
    let is_worthwhile = is_in_trouble || program.assets() <= TINY_MARKET;
    let has_more_choices = program.states.has_alternatives || program.has_lots;
    let nodes = if has_more_choices { RESCUE_NODES_WITH_CHOICES } else { RESCUE_NODES };
    match options.method {
        _ if attempt.is_proved() => None,
        Method::Exact => Some(options.node_limit),
        _ if options.node_limit == 0 => options.tight_bound.then_some(0),
        _ if is_worthwhile && options.effort > 0.0 => {
            Some(options.node_limit.min((options.effort * affordable * nodes) as u64))
        }
        _ => (options.tight_bound || attempt.is_settled).then_some(0),
    }
}

/// Improves the attempts and their bounds, from the easiest level to the hardest.
pub(super) fn prove(
    program: &Program<'_>,
    levels: &mut [Level],
    options: &Options,
    watch: &mut Watch<'_>,
) -> Result<()> {
    let limit = |level: &Level| {
        let left = options.node_limit.saturating_sub(level.nodes);
        Some(node_limit(program, level.attempt.as_ref()?, options)?.min(left))
    };
    let (is_exact, mut waiting) =
        (options.method == Method::Exact, levels.iter().filter_map(limit).count());
    if waiting == 0 {
        return Ok(());
    }
    let mut prover = Prover::new(program, options.gap(), options.threads_for(usize::MAX))?;
    (waiting..levels.len()).filter(|_| is_exact).for_each(|_| watch.step());
    for level in levels.iter_mut().rev() {
        let (Some(nodes), Some(attempt), false) =
            (limit(level), &mut level.attempt, watch.stopped())
        else {
            continue;
        };
        waiting -= 1;
        let share = if waiting == 0 { 1.0 } else { TIME_SHARE };
        let deadline = watch.signals.elapsed() + share * watch.signals.remaining();
        let limits = Limits { nodes, deadline };
        let proof =
            prover.prove(level.value, attempt.incumbent()?, attempt.bound, limits, watch)?;
        let is_complete = proof.is_complete;
        level.nodes += absorb(attempt, proof);
        if !is_complete && watch.signals.elapsed() >= deadline {
            watch.signals.note(StopReason::TimeLimit);
        } else if !is_complete && is_exact && options.node_limit < u64::MAX {
            watch.signals.note(StopReason::NodeLimit);
        }
        if is_exact {
            watch.step();
        }
        // Every λ has the same constraints.
        if program.form == Form::RiskAversion && attempt.bound == f64::INFINITY {
            break;
        }
    }
    Ok(())
}
