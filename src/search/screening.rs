//! What the Lagrangian bound rules out at one level. What it leaves open sets the search's effort.

use super::selection::Selection;
use crate::error::Result;
use crate::memory;
use crate::model::Constraint;
use crate::program::{Form, Mask, Program};
use crate::weights::{Lagrangian, Region, WeightSolver};

/// The logarithm of the number of open selections from which a level gets the full effort.
const FULL_DIFFICULTY: f64 = 25.0;
/// More swaps than this add nothing to the difficulty.
const MOST_SWAPS: usize = 40;
/// Spare places in the count are like assets that could be swapped, up to this many.
const MOST_SPARE_PLACES: usize = 2;

pub struct Screening {
    /// Nothing feasible has a lower merit. Infinity proves that nothing is feasible.
    pub bound: f64,
    /// The constraints whose conflict proves that.
    pub conflict: Vec<Constraint>,
    /// Assets that are in no better selection.
    pub ruled_out: Vec<bool>,
    /// The value of the line that was examined last.
    line: f64,
    /// How many held states a better selection could drop, and how many others it could take.
    inside: usize,
    outside: usize,
}

impl Screening {
    pub fn new(assets: usize) -> Result<Self> {
        let (ruled_out, conflict) = (memory::filled(assets, false)?, Vec::new());
        Ok(Self {
            bound: f64::NEG_INFINITY,
            conflict,
            ruled_out,
            line: f64::NEG_INFINITY,
            inside: 0,
            outside: 0,
        })
    }

    pub fn reset(&mut self, program: &Program<'_>) {
        (self.bound, self.inside, self.outside) = (f64::NEG_INFINITY, 0, 0);
        self.conflict.clear();
        let all = self.ruled_out.iter_mut().enumerate();
        all.for_each(|(asset, out)| *out = !program.states.can_hold(asset));
    }

    /// Takes in a bound from the solver's multipliers.
    pub fn raise(&mut self, bound: f64, solver: &WeightSolver<'_>) -> Result<()> {
        if bound == f64::INFINITY && self.bound < bound {
            self.conflict = solver.conflict()?;
        }
        self.bound = self.bound.max(bound);
        Ok(())
    }

    /// Whether `best` is proved optimal within `gap`, or the level is proved out of reach.
    pub fn is_settled(&self, best: &Selection<'_>, gap: f64) -> bool {
        let threshold = || best.solver.objective.proof_threshold(&best.solver.last.point, gap);
        self.bound == f64::INFINITY || best.merit.is_feasible() && self.bound >= threshold()
    }

    /// Takes in the bound from a Lagrangian that follows `best`, and what it says of each asset.
    pub fn examine(
        &mut self,
        best: &Selection<'_>,
        lagrangian: &mut Lagrangian<'_>,
        gap: f64,
    ) -> Result<()> {
        let (objective, program, states) =
            (best.solver.objective, best.program(), &best.program().states);
        let line = lagrangian.plain_bound(Region::whole(program));
        self.line = line.value;
        self.raise(objective.least_merit(line), &best.solver)?;
        if self.is_settled(best, gap) {
            return Ok(());
        }
        let threshold = if best.merit.is_feasible() { best.merit.value } else { f64::INFINITY };
        let closes = |rise: f64| objective.least_merit(line.raised(rise)) >= threshold;
        let mut open = 0;
        for (asset, out) in self.ruled_out.iter_mut().enumerate() {
            *out = *out || !states.is_required(asset) && closes(lagrangian.rise_if_held(asset));
            open += usize::from(!*out);
        }
        let (mut inside, mut outside) = (0, open);
        for (&state, asset) in best.held.iter().zip(best.assets()) {
            let can_leave = !states.is_required(asset) && !closes(lagrangian.rise_if_absent(asset));
            let mut others = states.states_in(asset, Mask::HELD & !states.bit(Some(state)));
            let can_change = others.any(|other| !closes(lagrangian.rise_in_state(other)));
            inside += usize::from(can_leave || can_change);
            outside = outside + usize::from(can_change) - usize::from(!self.ruled_out[asset]);
        }
        // A selection that a time limit cut short may hold fewer than the least count.
        let (counts, held) = (program.counts, best.held.len());
        self.inside = inside + counts.most.saturating_sub(held).min(MOST_SPARE_PLACES);
        self.outside = outside + held.saturating_sub(counts.least).min(MOST_SPARE_PLACES);
        Ok(())
    }

    /// By what share of its size a selection could beat `best`, which was examined last.
    pub fn gap(&self, best: &Selection<'_>) -> f64 {
        let (objective, point) = (best.solver.objective, best.solver.last.point);
        let terms = point.risk.abs() + point.trade_off * point.reward.abs();
        match objective.program.form {
            _ if !best.merit.is_feasible() => 0.0,
            Form::RiskAversion => (best.merit.value - self.bound) / terms,
            // One line does not bound such a ratio, so the gap is that at the ratio's trade-off.
            Form::Ratio if objective.program.is_root_ratio() => {
                (point.risk - point.trade_off * point.reward - self.line) / terms
            }
            _ => (best.merit.value - self.bound) / best.merit.value.abs(),
        }
    }

    /// The most swaps by which a better selection could differ.
    pub fn swaps(&self) -> usize {
        self.inside.min(self.outside)
    }

    /// From 0 to 1, by the logarithm of the number of selections that are open.
    pub fn difficulty(&self) -> f64 {
        let larger = self.inside.max(self.outside) as f64;
        let size: f64 =
            (1..=self.swaps().min(MOST_SWAPS)).map(|k| (1.0 + larger / k as f64).ln()).sum();
        (size.max(1.0) / FULL_DIFFICULTY).min(1.0)
    }
}
