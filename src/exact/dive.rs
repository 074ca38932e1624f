//! One thread's depth-first walk below a node.

use super::bounding::{Bounder, Effort};
use super::branching;
use super::node::{Branch, Node};
use crate::error::Result;
use crate::memory;
use crate::program::{Mask, State};
use crate::search::{Starts, rounding_limits, signature};
use crate::watch::Watch;
use crate::weights::{
    Enumeration, Incumbent, Line, LotLimits, Merit, Objective, Relaxation, WeightSolver,
};

/// This many QPs of an enumeration of lots take about as long as a node, and count as one.
const QPS_PER_NODE: u64 = 8;

/// A subtree's share of the proof: what it is given, and what it gives back.
pub struct Dive {
    pub open: Vec<Node>,
    pub incumbent: Option<Incumbent>,
    /// The least bound of all that was closed.
    pub floor: f64,
    pub nodes: u64,
    /// The most nodes that the lots of one leaf may take, and whether some leaf needed more.
    pub leaf_nodes: u64,
    pub is_cut_short: bool,
}

impl Dive {
    pub fn new(incumbent: Option<Incumbent>, leaf_nodes: u64) -> Self {
        Self {
            open: Vec::new(),
            incumbent,
            floor: f64::INFINITY,
            nodes: 0,
            leaf_nodes,
            is_cut_short: false,
        }
    }

    /// A node whose bound reaches this is closed.
    pub fn threshold(&self) -> f64 {
        Incumbent::threshold(&self.incumbent)
    }

    /// The assets of the incumbent, which a relaxation is likely to need.
    pub fn likely_assets(&self) -> impl Iterator<Item = usize> + '_ {
        self.incumbent.iter().flat_map(|best| best.portfolio.assets())
    }
}

pub struct Diver<'a> {
    pub bounder: Bounder<'a>,
    solver: WeightSolver<'a>,
    starts: Starts<'a>,
    enumeration: Enumeration,
    states: Vec<State>,
    /// The signature of the states that were last rounded to.
    last_rounded: Option<u64>,
    gap: f64,
}

impl<'a> Diver<'a> {
    pub fn new(objective: Objective<'a>, gap: f64) -> Result<Self> {
        Ok(Self {
            bounder: Bounder::new(objective)?,
            solver: WeightSolver::new(objective, 0)?,
            starts: Starts::new(objective.program)?,
            enumeration: Enumeration::default(),
            states: Vec::new(),
            last_rounded: None,
            gap,
        })
    }

    /// Forgets all earlier nodes, and gets ready for this one.
    pub fn begin(
        &mut self,
        objective: Objective<'a>,
        split: &[f64],
        node: &Node,
        dive: &Dive,
    ) -> Result<()> {
        self.last_rounded = None;
        self.bounder.reset(objective, split, node, dive.likely_assets())
    }

    /// Works on the dive's newest node until none is left or `budget` nodes are solved.
    pub fn dive(
        &mut self,
        objective: Objective<'a>,
        split: &[f64],
        dive: &mut Dive,
        budget: u64,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let Some(top) = dive.open.last() else {
            return Ok(());
        };
        self.begin(objective, split, top, dive)?;
        let effort = Effort::at_node(objective.program);
        while dive.nodes < budget && !watch.stopped() {
            let Some(mut node) = dive.open.pop() else {
                break;
            };
            if let Some(branch) = self.examine(&mut node, dive, effort, watch)? {
                memory::push(&mut dive.open, node.split(branch)?)?;
                memory::push(&mut dive.open, node)?;
            }
        }
        Ok(())
    }

    /// Bounds a node, and fixes what the bound decides. Returns how to branch, or `None` if the node
    /// is closed.
    pub fn examine(
        &mut self,
        node: &mut Node,
        dive: &mut Dive,
        effort: Effort,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Branch>> {
        let program = self.bounder.relaxation.solver.objective.program;
        while node.bound < dive.threshold() {
            if !node.propagate(program) {
                return Ok(None);
            }
            dive.nodes += 1;
            if node.is_leaf() {
                self.close_leaf(node, dive, effort, watch)?;
                break;
            }
            let line = self.bounder.bound(node, dive.threshold(), effort, watch)?;
            if node.bound >= dive.threshold() {
                break;
            }
            if dive.incumbent.is_none() || branching::is_integral(&self.bounder.relaxation) {
                self.round_relaxation(dive, watch)?;
            }
            self.fix_by_reduced_cost(node, line, dive);
            let branch = branching::choose(node, &self.bounder.relaxation);
            if branch.is_some() && node.bound < dive.threshold() {
                return Ok(branch);
            }
        }
        dive.floor = dive.floor.min(node.bound);
        Ok(None)
    }

    /// Finds the best weights of a node whose states are settled, and raises its bound to them.
    fn close_leaf(
        &mut self,
        node: &mut Node,
        dive: &mut Dive,
        effort: Effort,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let program = self.bounder.relaxation.solver.objective.program;
        self.states.clear();
        for asset in node.left() {
            program
                .states
                .states_in(asset, node.masks[asset])
                .try_for_each(|it| memory::push(&mut self.states, it))?;
        }
        node.count_prices.fill(0.0);
        let nodes = dive.leaf_nodes.saturating_mul(QPS_PER_NODE);
        let limits = LotLimits {
            gap: self.gap,
            nodes: nodes.max(rounding_limits(self.states.len(), self.gap).nodes),
        };
        let in_lots = self.try_states(limits, dive, watch)?;
        if program.has_lots {
            node.bound = node.bound.max(in_lots);
            dive.is_cut_short |= in_lots == f64::NEG_INFINITY;
            return Ok(());
        }
        self.bounder.bound(node, dive.threshold(), effort, watch)?;
        if node.bound < dive.threshold() {
            // A leaf gains nothing from the diagonal, whose ridge costs a little of the bound.
            let Relaxation { lagrangian, solver, .. } = &mut self.bounder.relaxation;
            node.bound =
                node.bound.max(solver.objective.least_merit(lagrangian.plain_bound(node.region())));
        }
        Ok(())
    }

    /// Tries the states that the relaxation's weights round to.
    fn round_relaxation(&mut self, dive: &mut Dive, watch: &mut Watch<'_>) -> Result<()> {
        let states = self.starts.round_relaxation(&self.bounder.relaxation)?;
        let rounded = Some(signature(states.iter().copied()));
        let is_new = std::mem::replace(&mut self.last_rounded, rounded) != rounded;
        memory::assign(&mut self.states, states)?;
        if is_new && self.starts.meets_counts() {
            self.try_states(rounding_limits(self.states.len(), self.gap), dive, watch)?;
        }
        Ok(())
    }

    /// Solves for the weights of `states`, and keeps them if they are the best. With lots, returns a
    /// lower bound on their merit.
    fn try_states(
        &mut self,
        limits: LotLimits,
        dive: &mut Dive,
        watch: &mut Watch<'_>,
    ) -> Result<f64> {
        self.solver.load(self.bounder.relaxation.solver.objective, &self.states)?;
        self.solver.solve(Merit::WORST)?;
        let best = &mut dive.incumbent;
        let bound = self.enumeration.run(&mut self.solver, &self.states, best, limits, watch)?;
        dive.nodes += self.enumeration.nodes / QPS_PER_NODE;
        Ok(bound)
    }

    /// Rules out each state, and each absence, that alone would close the node.
    fn fix_by_reduced_cost(&self, node: &mut Node, line: Line, dive: &mut Dive) {
        let (lagrangian, objective) =
            (&self.bounder.relaxation.lagrangian, self.bounder.relaxation.solver.objective);
        let (states, threshold) = (&objective.program.states, dive.threshold());
        for (asset, mask) in node.masks.iter_mut().enumerate().filter(|(_, mask)| mask.is_open()) {
            let (before, can_be_absent) = (*mask, mask.meets(Mask::ABSENT));
            let mut rule_out = |states: Mask, rise: f64| {
                let bound = if rise > 0.0 {
                    objective.least_merit(line.raised(rise))
                } else {
                    f64::NEG_INFINITY
                };
                if bound >= threshold && mask.meets(!states) {
                    (*mask, dive.floor) = (*mask & !states, dive.floor.min(bound));
                }
            };
            let if_held = if can_be_absent { lagrangian.rise_if_held(asset) } else { 0.0 };
            if can_be_absent {
                rule_out(Mask::ABSENT, lagrangian.rise_if_absent(asset));
                rule_out(Mask::HELD, if_held);
            }
            for state in states.states_in(asset, before).filter(|_| states.has_alternatives) {
                rule_out(states.bit(Some(state)), if_held + lagrangian.rise_in_state(state));
            }
        }
    }
}
