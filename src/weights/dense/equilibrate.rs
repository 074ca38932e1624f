//! Solves a QP again in units that suit its solution.
//!
//! The tableau's tolerances assume an objective of about 1. Where the solution holds only assets of
//! far less risk or return than the rest, they would swamp it. So the objective is divided by the
//! size of the solution's own terms, and each column and row is scaled to match.

use super::qp::Qp;
use crate::error::Result;
use crate::kernels::Kernels;
use crate::memory;
use crate::model::Interval;

/// A solution is fine enough if its terms come to this share of the greatest cost, and to this much.
const COST_SHARE: f64 = 1e-3;
const LEAST_SIZE: f64 = 1e-5;
/// Each round can find a smaller solution, which needs finer units again.
const MOST_ROUNDS: usize = 4;
/// The price of breaking a scaled row. The rows are known to hold.
const PENALTY: f64 = 1e9;

pub struct Equilibrated {
    qp: Qp,
    /// One unit of the scaled objective.
    unit: f64,
    /// What each row is multiplied by, then one unit of each scaled column.
    scales: Vec<f64>,
}

/// The size of the objective's terms at the solution, and at least `floor`.
fn size(qp: &Qp, floor: f64) -> f64 {
    let terms = (qp.rows()..).zip(qp.weights()).map(|(k, weight)| {
        weight.abs() * (qp.linear_terms()[k].abs() + weight.abs() * (qp.entry(k, k) + qp.added(k)))
    });
    terms.sum::<f64>().max(floor)
}

/// Whether the solution is too small for the tableau's tolerances.
pub fn is_too_fine(qp: &Qp, floor: f64) -> bool {
    let costs = qp.linear_terms()[qp.rows()..].iter();
    let greatest = costs.fold(0.0, |most, cost| if cost.abs() > most { cost.abs() } else { most });
    let needed = (COST_SHARE * greatest).max(LEAST_SIZE);
    floor.max(qp.curvature()) < needed && size(qp, floor) < needed
}

impl Equilibrated {
    pub fn new(kernels: Kernels) -> Self {
        Self { qp: Qp::new(kernels), unit: 1.0, scales: Vec::new() }
    }

    /// Puts a finer solution into `coarse`. False if none was found, which leaves it as it was.
    pub fn refine(
        &mut self,
        coarse: &mut Qp,
        floor: f64,
        give_up: &dyn Fn() -> bool,
    ) -> Result<bool> {
        let mut is_refined = false;
        for _ in 0..MOST_ROUNDS {
            self.load(coarse, size(coarse, floor))?;
            if !self.qp.solve(give_up)? || self.qp.violation() > 0.0 {
                break;
            }
            let multipliers = self.qp.multipliers().iter().map(|y| y * self.unit);
            let scaled = multipliers.chain(self.qp.weights().iter().copied());
            coarse.adopt(scaled.zip(&self.scales).map(|(z, scale)| z * scale));
            is_refined = true;
            if size(coarse, floor) > COST_SHARE * self.unit {
                break;
            }
        }
        Ok(is_refined)
    }

    fn load(&mut self, coarse: &Qp, unit: f64) -> Result<()> {
        let (rows, terms) = (coarse.rows(), coarse.linear_terms());
        self.unit = unit;
        memory::assign(&mut self.scales, terms)?;
        for (k, term) in terms.iter().enumerate().skip(rows) {
            let by_curvature = (unit / (coarse.entry(k, k) + coarse.added(k)).abs()).sqrt();
            self.scales[k] = by_curvature.min(unit / term.abs()).min(1.0);
        }
        for row in 0..rows {
            let scaled = (rows..terms.len()).map(|k| (coarse.entry(row, k) * self.scales[k]).abs());
            let greatest = scaled.fold(0.0, f64::max);
            self.scales[row] = if greatest > 0.0 { 1.0 / greatest } else { 1.0 };
        }

        let scales = &self.scales;
        let ranges = (0..rows).map(|row| coarse.range(row).shifted(-terms[row]).times(scales[row]));
        self.qp.reset(ranges)?;
        self.qp.set_penalty(PENALTY);
        for k in rows..terms.len() {
            let Interval { lower, upper } = coarse.range(k);
            let entry = |i: usize| coarse.entry(i, k) * scales[i] * scales[k];
            self.qp.push(
                Interval::new(lower / scales[k], upper / scales[k]),
                |column, hessian| {
                    column.iter_mut().enumerate().for_each(|(row, out)| *out = entry(row));
                    hessian.iter_mut().zip(rows..).for_each(|(out, i)| *out = entry(i) / unit);
                    hessian[k - rows] += coarse.added(k) * scales[k] * scales[k] / unit;
                },
            )?;
            self.qp.costs_mut()[k - rows] = terms[k] * scales[k] / unit;
        }
        Ok(())
    }

    /// [`Qp::sensitivity`], in the coarse QP's units.
    pub fn sensitivity(&mut self, v: impl Iterator<Item = f64>) -> f64 {
        let scaled = v.zip(&self.scales[self.qp.rows()..]).map(|(v, scale)| v * scale);
        self.qp.sensitivity(scaled) / self.unit
    }

    pub fn dual_tolerance(&self) -> f64 {
        self.qp.dual_tolerance() * self.unit
    }

    /// One unit of a scaled column, which the rounding in its weight is proportional to.
    pub fn column_unit(&self, column: usize) -> f64 {
        self.scales[self.qp.rows() + column]
    }

    pub fn swap_remove(&mut self, column: usize) {
        self.scales.swap_remove(self.qp.rows() + column);
        self.qp.swap_remove(column);
    }
}
