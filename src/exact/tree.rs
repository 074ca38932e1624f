//! The whole proof at one level.
//!
//! Each round takes the open nodes with the least bounds and dives below each for a fixed number
//! of nodes. Dives share nothing until the round ends, so the result does not depend on the number
//! of threads.

use super::bounding::Care;
use super::dive::{Dive, Diver, Incumbent};
use super::node::Node;
use super::split::Splitter;
use crate::error::Result;
use crate::jobs;
use crate::memory;
use crate::model::Portfolio;
use crate::watch::Watch;
use crate::weights::{Aim, Program};

/// Dives in a round, and nodes in a dive.
const DIVES: usize = 16;
const DIVE_NODES: u64 = 256;
/// Past this much memory in open nodes, the deepest are taken first, which stops their growth.
const OPEN_BYTES: usize = 32 << 20;
/// The most assets for which a diagonal is optimised. Each of its steps takes cubic time.
const MOST_SPLIT_ASSETS: usize = 600;
const MOST_SPLIT_STEPS: usize = 40;
/// Nodes tried before that, for each asset cubed.
const TRIAL_NODES: f64 = 1e-5;

#[derive(Clone, Copy)]
pub struct Limits {
    pub nodes: u64,
    /// Seconds into the solve.
    pub deadline: f64,
}

pub struct Proof {
    /// The best feasible portfolio, and its merit.
    pub best: Option<(Portfolio, f64)>,
    /// No feasible set has a lower merit. Infinity proves that none is feasible.
    pub bound: f64,
    pub nodes: u64,
    /// Whether no open node is left.
    pub is_complete: bool,
}

pub struct Prover<'a> {
    program: &'a Program<'a>,
    divers: Vec<Diver<'a>>,
    /// A diagonal that holds for all assets, carried from level to level.
    split: Vec<f64>,
    /// The relaxation's value at the root, on the diagonal in use.
    root_value: f64,
}

impl<'a> Prover<'a> {
    pub fn new(program: &'a Program<'a>, gap: f64, threads: usize) -> Result<Self> {
        let mut divers = memory::with_capacity(threads)?;
        for _ in 0..threads.clamp(1, DIVES) {
            divers.push(Diver::new(Aim::new(program, 1.0), gap)?);
        }
        let split = memory::collected((0..program.assets()).map(|asset| program.separable(asset)))?;
        Ok(Self { program, divers, split, root_value: f64::NEG_INFINITY })
    }

    /// Branches and bounds from a `start` and a `bound` that are already known. With a limit of no
    /// nodes, it gives the root's bound on an optimised diagonal.
    pub fn prove(
        &mut self,
        level: f64,
        start: Option<&Portfolio>,
        bound: f64,
        limits: Limits,
        watch: &mut Watch<'_>,
    ) -> Result<Proof> {
        let aim = Aim::new(self.program, level);
        let assets = memory::collected(start.into_iter().flat_map(Portfolio::assets))?;
        let incumbent = if start.is_some() { self.divers[0].weigh(aim, &assets)? } else { None };
        let mut tree = Dive { open: Vec::new(), incumbent, floor: f64::INFINITY, nodes: 0 };
        let mut split = memory::copied(&self.split)?;
        let mut root = Node::root(self.program, bound)?;
        let mut open = self.examine_root(aim, &split, &mut root, &mut tree, watch)?;
        let mut last_split =
            if self.program.model.risk.matrix().is_some() { usize::MAX } else { 0 };
        while open {
            // A better diagonal is worth its cost only once a part of that has gone on branching.
            let left = root.left().count();
            let can_split = left <= MOST_SPLIT_ASSETS && left < last_split / 3 * 2;
            let trial = if can_split {
                tree.nodes + 10 + (TRIAL_NODES * (left as f64).powi(3)) as u64
            } else {
                u64::MAX
            };
            let floor = tree.floor;
            memory::push(&mut tree.open, root.try_clone()?)?;
            self.branch(
                aim,
                &split,
                &mut tree,
                Limits { nodes: limits.nodes.min(trial), ..limits },
                watch,
            )?;
            if !can_split
                || tree.open.is_empty()
                || watch.stopped()
                || watch.signals.elapsed() >= limits.deadline
            {
                break;
            }
            root.bound = root.bound.max(least_bound(&tree));
            tree.open.clear();
            (tree.floor, last_split) = (floor, left);
            open = self.improve_split(aim, &mut split, &mut root, &mut tree, watch)?;
        }
        self.report(aim, &tree, watch)?;
        let (bound, is_complete) = (least_bound(&tree), tree.open.is_empty());
        Ok(Proof {
            best: tree.incumbent.map(|best| (best.portfolio, best.merit)),
            bound,
            nodes: tree.nodes,
            is_complete,
        })
    }

    /// False if the root is closed.
    fn examine_root(
        &mut self,
        aim: Aim<'a>,
        split: &[f64],
        root: &mut Node,
        tree: &mut Dive,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let (diver, nodes) = (&mut self.divers[0], tree.nodes);
        diver.bounder.reset(
            aim,
            split,
            root,
            tree.incumbent.iter().flat_map(|best| best.portfolio.assets()),
        )?;
        let open = diver.examine(root, tree, Care::Thorough, watch)?.is_some();
        (tree.nodes, self.root_value) = (nodes, diver.bounder.relaxation.weigher.merit.value);
        Ok(open)
    }

    /// Optimises the diagonal for the assets that the root leaves. False if the root is closed.
    fn improve_split(
        &mut self,
        aim: Aim<'a>,
        split: &mut [f64],
        root: &mut Node,
        tree: &mut Dive,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let is_whole = root.left().count() == self.program.model.mandate.allowed().count();
        let Some(mut splitter) =
            Splitter::new(self.program, memory::collected(root.left())?, split)?
        else {
            return Ok(true);
        };
        let (mut values, left) = ([f64::NEG_INFINITY; 3], root.left().count());
        let (mut trial, mut best) = (memory::copied(split)?, self.root_value);
        for step in 0..MOST_SPLIT_STEPS {
            splitter.write(&mut trial);
            if !self.examine_root(aim, &trial, root, tree, watch)? {
                return Ok(false);
            }
            let (relaxation, value) = (&self.divers[0].bounder.relaxation, self.root_value);
            let earlier = std::mem::replace(&mut values[step % 3], value);
            let stalled =
                step > 5 && value - earlier < 0.1 * (tree.threshold() - value).min(value.abs());
            // Fewer assets leave room for a larger diagonal, which the caller then looks for.
            let shrunk = root.left().count() < left / 2;
            if value >= best {
                best = value;
                split.copy_from_slice(&trial);
            }
            let slope = |asset: usize| {
                let (weight, share) =
                    (relaxation.prices.weights[asset], relaxation.held_share(asset).0);
                if share > 0.0 { weight * weight * (1.0 / share - 1.0) } else { 0.0 }
            };
            if stalled || shrunk || watch.stopped() || !splitter.step(slope)? {
                break;
            }
        }
        self.root_value = best;
        if is_whole {
            self.split.copy_from_slice(split);
        }
        Ok(true)
    }

    fn branch(
        &mut self,
        aim: Aim<'a>,
        split: &[f64],
        tree: &mut Dive,
        limits: Limits,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let mut dives = memory::with_capacity(DIVES)?;
        while let Some(node) = tree.open.first() {
            let crowded = tree.open.len() * node.bytes() > OPEN_BYTES;
            self.report(aim, tree, watch)?;
            if tree.nodes >= limits.nodes
                || watch.stopped()
                || watch.signals.elapsed() >= limits.deadline
            {
                break;
            }
            let spare = limits.nodes - tree.nodes;
            let count = tree.open.len().min(DIVES).min(spare.try_into().unwrap_or(usize::MAX));
            let first = tree.open.len() - count;
            tree.open.select_nth_unstable_by(first, |a, b| match crowded {
                true => a.depth.cmp(&b.depth),
                false => b.bound.total_cmp(&a.bound),
            });
            for node in tree.open.drain(first..) {
                let incumbent = tree.incumbent.as_ref().map(Incumbent::try_clone).transpose()?;
                dives.push(Dive {
                    open: memory::collected([node])?,
                    incumbent,
                    floor: f64::INFINITY,
                    nodes: 0,
                });
            }
            // Early dives are short, so that there is soon work for every thread.
            let budget = (spare / count as u64).min(DIVE_NODES).min(32 + tree.nodes / DIVES as u64);
            jobs::run(&mut self.divers, &mut dives, watch, |diver, dive, watch| {
                diver.dive(aim, split, dive, budget, watch)
            })?;
            for mut dive in dives.drain(..) {
                memory::reserve(&mut tree.open, dive.open.len())?;
                tree.open.append(&mut dive.open);
                (tree.floor, tree.nodes) = (tree.floor.min(dive.floor), tree.nodes + dive.nodes);
                let better = |found: &Incumbent| {
                    tree.incumbent.as_ref().is_none_or(|best| found.merit < best.merit)
                };
                tree.incumbent = dive.incumbent.filter(better).or(tree.incumbent.take());
            }
        }
        Ok(())
    }

    fn report(&self, aim: Aim<'_>, tree: &Dive, watch: &Watch<'_>) -> Result<()> {
        let (model, goal, bound) =
            (&self.program.model, self.program.goal, aim.unscaled(least_bound(tree)));
        match &tree.incumbent {
            Some(best) => {
                let figures = model.figures(&best.portfolio)?;
                let objective = goal.objective(aim.level, &figures, model);
                watch.publish(
                    objective,
                    bound.min(objective),
                    goal.gap(aim.level, &figures, bound, model),
                );
            }
            None => watch.publish(f64::INFINITY, bound, f64::INFINITY),
        }
        Ok(())
    }
}

fn least_bound(tree: &Dive) -> f64 {
    let best = tree.incumbent.as_ref().map_or(f64::INFINITY, |best| best.merit);
    tree.open.iter().fold(tree.floor.min(best), |least, node| least.min(node.bound))
}
