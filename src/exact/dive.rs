//! One thread's depth-first walk below a node.

use super::bounding::{Bounder, Care};
use super::node::{Branch, Node};
use crate::error::Result;
use crate::memory;
use crate::model::Portfolio;
use crate::search::Starts;
use crate::watch::Watch;
use crate::weights::{Aim, Choice, Line, Merit, Relaxation, Weigher};

/// The best feasible portfolio known.
pub struct Incumbent {
    pub portfolio: Portfolio,
    pub merit: f64,
    /// A node whose bound reaches this is closed.
    pub threshold: f64,
}

impl Incumbent {
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            portfolio: Portfolio { positions: memory::copied(&self.portfolio.positions)? },
            ..*self
        })
    }
}

/// A subtree's share of the proof: what it is given, and what it gives back.
pub struct Dive {
    pub open: Vec<Node>,
    pub incumbent: Option<Incumbent>,
    /// The least bound of all that was closed.
    pub floor: f64,
    pub nodes: u64,
}

impl Dive {
    pub fn threshold(&self) -> f64 {
        self.incumbent.as_ref().map_or(f64::INFINITY, |incumbent| incumbent.threshold)
    }
}

pub struct Diver<'a> {
    pub bounder: Bounder<'a>,
    weigher: Weigher<'a>,
    starts: Starts<'a>,
    gap: f64,
}

impl<'a> Diver<'a> {
    pub fn new(aim: Aim<'a>, gap: f64) -> Result<Self> {
        Ok(Self {
            bounder: Bounder::new(aim)?,
            weigher: Weigher::new(aim, 0)?,
            starts: Starts::new(aim.program)?,
            gap,
        })
    }

    /// Works on the dive's newest node until none is left or `budget` nodes are solved.
    pub fn dive(
        &mut self,
        aim: Aim<'a>,
        split: &[f64],
        dive: &mut Dive,
        budget: u64,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let Some(top) = dive.open.last() else {
            return Ok(());
        };
        self.bounder.reset(
            aim,
            split,
            top,
            dive.incumbent.iter().flat_map(|best| best.portfolio.assets()),
        )?;
        while dive.nodes < budget && !watch.stopped() {
            let Some(mut node) = dive.open.pop() else {
                break;
            };
            if let Some(branch) = self.examine(&mut node, dive, Care::Quick, watch)? {
                memory::push(&mut dive.open, node.split(branch)?)?;
                memory::push(&mut dive.open, node)?;
            }
        }
        Ok(())
    }

    /// Bounds a node, and fixes what the bound decides. Returns how to branch, or `None`
    /// if the node is closed.
    pub fn examine(
        &mut self,
        node: &mut Node,
        dive: &mut Dive,
        care: Care,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Branch>> {
        let program = self.bounder.relaxation.weigher.aim.program;
        while node.bound < dive.threshold() {
            if !node.propagate(program) {
                return Ok(None);
            }
            let is_leaf = !node.choices.contains(&Choice::Open);
            if is_leaf {
                node.count_prices.fill(0.0);
                let held = (0..program.assets()).filter(|&asset| node.choices[asset] == Choice::In);
                self.try_set(held.map(|asset| (asset, 1.0)), dive)?;
            }
            dive.nodes += 1;
            let line = self.bounder.bound(node, dive.threshold(), care, watch)?;
            if is_leaf && node.bound < dive.threshold() {
                // A leaf gains nothing from the diagonal, whose ridge costs a little of the bound.
                let Relaxation { prices, weigher, .. } = &mut self.bounder.relaxation;
                let line = prices.plain_bound(|asset| node.choices[asset]);
                node.bound = node.bound.max(weigher.aim.least_merit(line));
            }
            if node.bound >= dive.threshold() || is_leaf {
                break;
            }
            if dive.incumbent.is_none() || self.is_integral(node) {
                self.try_relaxed_set(dive)?;
            }
            self.fix_by_reduced_cost(node, line, dive);
            let branch = self
                .branching_count(node)
                .or_else(|| self.branching_asset(node).map(Branch::Asset));
            if branch.is_some() && node.bound < dive.threshold() {
                return Ok(branch);
            }
        }
        dive.floor = dive.floor.min(node.bound);
        Ok(None)
    }

    fn is_integral(&self, node: &Node) -> bool {
        let relaxation = &self.bounder.relaxation;
        let held = relaxation.weigher.positions().filter(|&(_, weight)| weight > 1e-9);
        held.clone().all(|(asset, _)| {
            node.choices[asset] == Choice::In || relaxation.held_share(asset).1 > 1.0 - 1e-6
        })
    }

    fn try_relaxed_set(&mut self, dive: &mut Dive) -> Result<()> {
        let relaxed = Portfolio::new(self.bounder.relaxation.weigher.positions())?;
        self.try_set(relaxed.positions.into_iter(), dive)
    }

    /// Weighs the set that these positions round to, and keeps it if it is the best.
    fn try_set(
        &mut self,
        positions: impl Iterator<Item = (usize, f64)>,
        dive: &mut Dive,
    ) -> Result<()> {
        let aim = self.bounder.relaxation.weigher.aim;
        self.starts.round(positions)?;
        if self.starts.meets_quotas() {
            if let Some(found) = self.weigh(aim, &memory::copied(&self.starts.set)?)? {
                if dive.incumbent.as_ref().is_none_or(|best| found.merit < best.merit) {
                    dive.incumbent = Some(found);
                }
            }
        }
        Ok(())
    }

    /// The best weights for these assets, if they are feasible.
    pub fn weigh(&mut self, aim: Aim<'a>, assets: &[usize]) -> Result<Option<Incumbent>> {
        self.weigher.reset(aim)?;
        assets.iter().try_for_each(|&asset| self.weigher.add(asset))?;
        let merit = self.weigher.solve(Merit::WORST)?;
        if !merit.is_feasible() {
            return Ok(None);
        }
        let threshold = aim.proof_threshold(self.weigher.sample, self.gap);
        Ok(Some(Incumbent { portfolio: self.weigher.portfolio()?, merit: merit.value, threshold }))
    }

    /// Settles each open asset for which one of the two choices would close the node.
    fn fix_by_reduced_cost(&self, node: &mut Node, line: Line, dive: &mut Dive) {
        let relaxation = &self.bounder.relaxation;
        let (aim, threshold) = (relaxation.weigher.aim, dive.threshold());
        for (asset, choice) in
            node.choices.iter_mut().enumerate().filter(|(_, choice)| **choice == Choice::Open)
        {
            let (if_held, if_not) = relaxation.prices.rises(asset);
            let bound = aim.least_merit(line.raised(if_held.max(if_not)));
            if bound >= threshold {
                *choice = if if_held > if_not { Choice::Out } else { Choice::In };
                dive.floor = dive.floor.min(bound);
            }
        }
    }

    /// Where the buy-ins fill the budget, no one asset decides much until the count is whole.
    fn branching_count(&self, node: &Node) -> Option<Branch> {
        let (relaxation, (least, most)) = (&self.bounder.relaxation, node.counts);
        if least == most || relaxation.count_prices.last() != Some(&0.0) {
            return None;
        }
        let count: f64 = node.left().map(|asset| relaxation.held_share(asset).0).sum();
        let is_split =
            (0.05..0.95).contains(&count.fract()) && (least..most).contains(&(count as usize));
        is_split.then_some(Branch::Count(count as usize))
    }

    /// The open asset with most weight, counted for less the nearer it is to being wholly held.
    fn branching_asset(&self, node: &Node) -> Option<usize> {
        let relaxation = &self.bounder.relaxation;
        let is_open = |asset: &usize| node.choices[*asset] == Choice::Open;
        let score = |asset: usize| {
            let (low, high) = relaxation.held_share(asset);
            let share = if high < 1.0 { high } else { low };
            (relaxation.prices.weights[asset] * (1.01 - share).sqrt(), asset)
        };
        let weighted =
            relaxation.weigher.positions().map(|(asset, _)| asset).filter(is_open).map(score);
        let heaviest =
            weighted.filter(|&(score, _)| score > 1e-11).max_by(|a, b| a.0.total_cmp(&b.0));
        // With no weight on any open asset, take the one that the prices favour.
        let values = &relaxation.prices.values;
        let cheapest =
            || node.left().filter(is_open).min_by(|&a, &b| values[a].total_cmp(&values[b]));
        heaviest.map(|(_, asset)| asset).or_else(cheapest)
    }
}
