//! The whole proof at one level.
//!
//! Each round takes the open nodes with the least bounds and dives below each for a fixed number
//! of nodes. Dives share nothing until the round ends, so the result does not depend on the number
//! of threads.

use super::bounding::Effort;
use super::dive::{Dive, Diver};
use super::node::Node;
use super::split::Splitter;
use crate::error::Result;
use crate::jobs;
use crate::memory;
use crate::program::Program;
use crate::sorting;
use crate::watch::Watch;
use crate::weights::{Incumbent, Objective};

/// Dives in a round, and the nodes in a dive: at first, so that there is soon work for every thread,
/// and at most.
const DIVES: usize = 16;
const FIRST_DIVE_NODES: u64 = 32;
const DIVE_NODES: u64 = 256;
/// Past this much memory in open nodes, the deepest are taken first, which stops their growth.
const OPEN_BYTES: usize = 32 << 20;
/// The most assets for which a diagonal is optimised. Each of its steps takes cubic time.
pub(super) const MOST_SPLIT_ASSETS: usize = 600;
const MOST_SPLIT_STEPS: usize = 40;
/// Nodes tried before that: these, and more for each asset cubed.
const LEAST_TRIAL_NODES: u64 = 10;
const TRIAL_NODES: f64 = 1e-5;
/// After the first few steps, the diagonal is done once so many in a row have closed less than this
/// share of the gap.
const FIRST_SPLIT_STEPS: usize = 6;
const STALLED_STEPS: usize = 3;
const STALLED_SHARE: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Limits {
    pub nodes: u64,
    /// Seconds into the solve.
    pub deadline: f64,
}

impl Limits {
    fn is_out_of_time(&self, watch: &mut Watch<'_>) -> bool {
        watch.stopped() || watch.signals.elapsed() >= self.deadline
    }
}

pub struct Proof {
    pub best: Option<Incumbent>,
    /// Nothing feasible has a lower merit. Infinity proves that nothing is feasible.
    pub bound: f64,
    pub nodes: u64,
    /// Whether nothing is left to search.
    pub is_complete: bool,
}

pub struct Prover<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) divers: Vec<Diver<'a>>,
    /// A diagonal that holds for all assets, carried from level to level.
    split: Vec<f64>,
}

/// One level's proof, as far as it has come.
pub(super) struct Tree<'a> {
    objective: Objective<'a>,
    pub root: Node,
    /// The relaxation's value at the root.
    root_value: f64,
    /// A diagonal for the assets that the root leaves.
    pub split: Vec<f64>,
    pub all: Dive,
}

impl<'a> Prover<'a> {
    // Its workspaces pass through the stack, which the caller should not keep for the whole solve.
    #[inline(never)]
    pub fn new(program: &'a Program<'a>, gap: f64, threads: usize) -> Result<Self> {
        let mut divers = memory::with_capacity(threads)?;
        for _ in 0..threads.clamp(1, DIVES) {
            divers.push(Diver::new(Objective::new(program, 1.0), gap)?);
        }
        let split = memory::collected((0..program.assets()).map(|asset| program.separable(asset)))?;
        Ok(Self { program, divers, split })
    }

    /// Branches and bounds from an `incumbent` and a `bound` that are already known. With a limit of
    /// no nodes, it gives the root's bound on an optimised diagonal.
    pub fn prove(
        &mut self,
        level: f64,
        incumbent: Option<Incumbent>,
        bound: f64,
        limits: Limits,
        watch: &mut Watch<'_>,
    ) -> Result<Proof> {
        let mut tree = self.plant(level, incumbent, bound, limits)?;
        if self.examine_root(&mut tree, None, watch)? {
            self.grow(&mut tree, limits, self.first_split(), watch)?;
        }
        tree.conclude(watch)
    }

    pub(super) fn plant(
        &self,
        level: f64,
        incumbent: Option<Incumbent>,
        bound: f64,
        limits: Limits,
    ) -> Result<Tree<'a>> {
        Ok(Tree {
            objective: Objective::new(self.program, level),
            root: Node::root(self.program, bound)?,
            root_value: f64::NEG_INFINITY,
            split: memory::copied(&self.split)?,
            all: Dive::new(incumbent, limits.nodes),
        })
    }

    /// Stands for the size of the last diagonal before there is one. Only a dense covariance needs one.
    pub(super) fn first_split(&self) -> usize {
        if self.program.is_dense() { usize::MAX } else { 0 }
    }

    /// Branches below an open root. The diagonal was last optimised for `last_split` assets.
    pub(super) fn grow(
        &mut self,
        tree: &mut Tree<'a>,
        limits: Limits,
        mut last_split: usize,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let mut is_open = true;
        while is_open {
            // A better diagonal is worth its cost only once a part of that has gone on branching.
            let left = tree.root.left().count();
            let can_split = left <= MOST_SPLIT_ASSETS && left < last_split / 3 * 2;
            let trial =
                tree.all.nodes + LEAST_TRIAL_NODES + (TRIAL_NODES * (left as f64).powi(3)) as u64;
            let nodes = if can_split { limits.nodes.min(trial) } else { limits.nodes };
            let floor = tree.all.floor;
            memory::push(&mut tree.all.open, tree.root.try_clone()?)?;
            self.branch(tree, Limits { nodes, ..limits }, watch)?;
            if !can_split || tree.all.open.is_empty() || limits.is_out_of_time(watch) {
                break;
            }
            tree.root.bound = tree.root.bound.max(tree.least_bound());
            tree.all.open.clear();
            (tree.all.floor, tree.all.is_cut_short, last_split) = (floor, false, left);
            is_open = self.improve_split(tree, watch)?;
        }
        Ok(())
    }

    /// Bounds the root on the tree's diagonal, or on a `trial` one. False if the root is closed.
    pub(super) fn examine_root(
        &mut self,
        tree: &mut Tree<'a>,
        trial: Option<&[f64]>,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let (diver, nodes) = (&mut self.divers[0], tree.all.nodes);
        diver.begin(tree.objective, trial.unwrap_or(&tree.split), &tree.root, &tree.all)?;
        let is_open = diver.examine(&mut tree.root, &mut tree.all, Effort::ROOT, watch)?.is_some();
        (tree.all.nodes, tree.root_value) =
            (nodes, diver.bounder.relaxation.solver.last.merit.value);
        Ok(is_open)
    }

    /// Optimises the diagonal for the assets that the root leaves. False if the root is closed.
    pub(super) fn improve_split(
        &mut self,
        tree: &mut Tree<'a>,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let (program, left) = (self.program, tree.root.left().count());
        let is_whole =
            left == (0..program.assets()).filter(|&asset| program.states.can_hold(asset)).count();
        let Some(mut splitter) =
            Splitter::new(program, memory::collected(tree.root.left())?, &tree.split)?
        else {
            return Ok(true);
        };
        let (mut trial, mut slopes) =
            (memory::copied(&tree.split)?, memory::zeros(program.assets())?);
        let (mut values, mut best) = ([f64::NEG_INFINITY; STALLED_STEPS], tree.root_value);
        for step in 0..MOST_SPLIT_STEPS {
            splitter.write(&mut trial);
            if !self.examine_root(tree, Some(&trial), watch)? {
                return Ok(false);
            }
            let value = tree.root_value;
            if value >= best {
                best = value;
                tree.split.copy_from_slice(&trial);
            }
            let gain = value - std::mem::replace(&mut values[step % STALLED_STEPS], value);
            let gap = (tree.all.threshold() - value).min(value.abs());
            let has_stalled = step >= FIRST_SPLIT_STEPS && gain < STALLED_SHARE * gap;
            // Fewer assets leave room for a larger diagonal, which the caller then looks for.
            let has_shrunk = tree.root.left().count() < left / 2;
            slopes.fill(0.0);
            let placements = self.divers[0].bounder.relaxation.placements();
            placements.for_each(|placement| slopes[placement.asset] = placement.gain_from_split());
            if has_stalled
                || has_shrunk
                || watch.stopped()
                || !splitter.step(|asset| slopes[asset])?
            {
                break;
            }
        }
        tree.root_value = best;
        if is_whole {
            self.split.copy_from_slice(&tree.split);
        }
        Ok(true)
    }

    fn branch(&mut self, tree: &mut Tree<'a>, limits: Limits, watch: &mut Watch<'_>) -> Result<()> {
        let mut dives = memory::with_capacity(DIVES)?;
        while !tree.all.open.is_empty() {
            tree.report(watch)?;
            if tree.all.nodes >= limits.nodes || limits.is_out_of_time(watch) {
                break;
            }
            let spare = limits.nodes - tree.all.nodes;
            tree.take_best_nodes(spare, &mut dives)?;
            let budget = (spare / dives.len() as u64)
                .min(DIVE_NODES)
                .min(FIRST_DIVE_NODES + tree.all.nodes / DIVES as u64);
            jobs::run(&mut self.divers, &mut dives, watch, |diver, dive, watch| {
                diver.dive(tree.objective, &tree.split, dive, budget, watch)
            })?;
            dives.drain(..).try_for_each(|dive| tree.absorb(dive))?;
        }
        Ok(())
    }
}

impl Tree<'_> {
    pub fn conclude(self, watch: &Watch<'_>) -> Result<Proof> {
        self.report(watch)?;
        let (bound, Dive { incumbent, open, nodes, is_cut_short, .. }) =
            (self.least_bound(), self.all);
        Ok(Proof { best: incumbent, bound, nodes, is_complete: open.is_empty() && !is_cut_short })
    }

    /// Begins a dive at each of the best few open nodes, and at no more than `most`.
    fn take_best_nodes(&mut self, most: u64, dives: &mut Vec<Dive>) -> Result<()> {
        let Dive { open, incumbent, leaf_nodes, nodes, .. } = &mut self.all;
        let is_crowded = open.len().saturating_mul(self.root.bytes()) > OPEN_BYTES;
        let score = |node: &Node| if is_crowded { -(node.depth as f64) } else { node.bound };
        let mut best = memory::collected(open.iter().map(score).zip(0..))?;
        sorting::keep_least(&mut best, DIVES.min(most.try_into().unwrap_or(usize::MAX)));
        sorting::sort_by_key(&mut best, |&(_, place)| place);
        let leaf_nodes = leaf_nodes.saturating_sub(*nodes) / best.len() as u64;
        for node in best.iter().rev().map(|&(_, place)| open.swap_remove(place)) {
            let mut dive =
                Dive::new(incumbent.as_ref().map(Incumbent::try_clone).transpose()?, leaf_nodes);
            memory::push(&mut dive.open, node)?;
            dives.push(dive);
        }
        Ok(())
    }

    fn absorb(&mut self, mut dive: Dive) -> Result<()> {
        let all = &mut self.all;
        memory::reserve(&mut all.open, dive.open.len())?;
        all.open.append(&mut dive.open);
        (all.floor, all.nodes) = (all.floor.min(dive.floor), all.nodes + dive.nodes);
        all.is_cut_short |= dive.is_cut_short;
        dive.incumbent.into_iter().for_each(|found| found.offer_to(&mut all.incumbent));
        Ok(())
    }

    fn least_bound(&self) -> f64 {
        let best = self.all.incumbent.as_ref().map_or(f64::INFINITY, |best| best.merit);
        self.all.open.iter().fold(self.all.floor.min(best), |least, node| least.min(node.bound))
    }

    fn report(&self, watch: &Watch<'_>) -> Result<()> {
        let (Objective { program, level, .. }, least) = (self.objective, self.least_bound());
        let (model, goal) = (&program.model, program.goal);
        let bound = self.objective.unscaled(least).max(goal.trivial_bound(level, model));
        match &self.all.incumbent {
            Some(best) => {
                let figures = model.figures(&best.portfolio)?;
                let objective = goal.objective(level, &figures, model);
                watch.publish(
                    objective,
                    bound.min(objective),
                    goal.gap(level, &figures, bound, model),
                );
            }
            None => watch.publish(f64::INFINITY, bound, f64::INFINITY),
        }
        Ok(())
    }
}
