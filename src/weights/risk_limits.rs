//! The multipliers of the risk limits, by Newton's method on the dual, with a search along each step.
//!
//! The dual function is concave in the multipliers ν, and its gradient is each limit's excess of
//! risk. Along a direction d, on one active set, d·excess is linear in 1/N², which gives each step a
//! closed form. One limit needs one such search. Under scenario risk, Σν stands for N.

use super::backend::Backend;
use super::subproblem::{PerLimit, Subproblem};
use crate::error::Result;
use crate::market::VARIANCE_ROUNDING;
use crate::model::Interval;
use crate::model::mandate::MAX_RISK_LIMITS;
use crate::program::Program;

/// The price of breaking a limit, relative to the trade-off and to the limit itself.
const PENALTY: f64 = 1e9;
const MOST_DIRECTIONS: usize = 60;
const MOST_STEPS: i32 = 60;
/// With several limits, a search ends once the slope has fallen to this share.
const SLOPE_SHARE: f64 = 0.01;
/// Without a bracket, step k multiplies N by at most this to the power k².
const STRIDE: f64 = 8.0;
/// A limit whose gradient the others explain, but for this share, is left out of a Newton step.
const DEPENDENT: f64 = 1e-10;
/// The factors by which the multiplier of a limit that rounding has left broken is raised, in turn.
const MARKUPS: [f64; 3] = [1.0001, 1.01, 2.0];

const SIZE: usize = MAX_RISK_LIMITS + 1;

pub struct Dual<'s, 'a> {
    pub program: &'a Program<'a>,
    pub problem: &'s mut Subproblem<'a>,
}

fn dot(a: &PerLimit, b: &PerLimit) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Dual<'_, '_> {
    /// Solves the subproblem at the multipliers that meet the limits, or come nearest to that.
    pub fn maximise(&mut self) -> Result<bool> {
        let ceiling = self.ceiling();
        self.problem.prices.limits.iter_mut().for_each(|price| *price = price.min(ceiling));
        let mut solved = self.problem.solve()?;
        for round in 0..MOST_DIRECTIONS {
            if !self.can_go_on(solved) {
                break;
            }
            let Some((direction, is_single)) = self.direction(round) else {
                break;
            };
            let before = self.problem.prices.limits;
            solved = self.search(&direction, is_single)?;
            if is_single && self.program.risk_limits.len() == 1
                || self.problem.prices.limits == before
            {
                break;
            }
        }
        self.mark_up(solved)
    }

    fn can_go_on(&self, solved: bool) -> bool {
        solved && self.problem.backend.violation() <= 0.0 && !self.problem.is_abandoned()
    }

    /// Where a whole edge is optimal, as on a chord under scenario risk, the multipliers are so small
    /// that rounding picks the weights, and may break a limit. Higher ones then cost next to nothing.
    fn mark_up(&mut self, mut solved: bool) -> Result<bool> {
        for markup in MARKUPS {
            let (breaches, prices) = (self.breaches(), self.problem.prices.limits);
            let next: PerLimit =
                std::array::from_fn(|k| prices[k] * if breaches[k] > 0.0 { markup } else { 1.0 });
            let ceiling = self.ceiling();
            if next == prices || next.iter().any(|&it| it > ceiling) || !self.can_go_on(solved) {
                break;
            }
            self.problem.prices.limits = next;
            solved = self.problem.solve()?;
        }
        Ok(solved)
    }

    /// The total excess of risk, leaving out what is within tolerance.
    pub fn violation(&self) -> f64 {
        self.breaches().iter().sum()
    }

    fn breaches(&self) -> PerLimit {
        let mut excess = self.excess();
        for (k, excess) in excess.iter_mut().enumerate().take(self.program.risk_limits.len()) {
            *excess = if *excess > 2.0 * self.allowance(k) { *excess } else { 0.0 };
        }
        excess
    }

    /// How fast return grows with the trade-off, while the binding limits stay binding.
    pub fn return_slope(&mut self) -> f64 {
        let binding = self.problem.prices.limits.map(|price| price > 0.0);
        let mut gram = self.gram(&binding, true);
        eliminate(&mut gram, &binding);
        gram[SIZE - 1][SIZE - 1].max(0.0) / self.problem.prices.scale()
    }

    fn ceiling(&self) -> f64 {
        let tightest =
            self.program.risk_limits.iter().map(|limit| limit.variance).fold(1.0, f64::min);
        PENALTY * self.problem.prices.trade_off.max(1.0) / tightest.max(self.program.least_variance)
    }

    /// Each limit's risk, less a mark just inside the limit.
    fn excess(&self) -> PerLimit {
        let mut excess = PerLimit::default();
        for (excess, limit) in excess.iter_mut().zip(&self.program.risk_limits) {
            *excess = self.problem.risk_against(&limit.difference)
                - limit.variance * (1.0 - self.program.accuracy());
        }
        excess
    }

    /// How far limit `k`'s excess may be from 0.
    fn allowance(&self, k: usize) -> f64 {
        let limit = &self.program.risk_limits[k];
        let gross = self.problem.gross_variance + limit.difference.gross_volatility.powi(2);
        self.program.accuracy() * limit.variance
            + VARIANCE_ROUNDING * (gross + self.program.least_variance)
    }

    /// gᵢᵀSgⱼ for the gradients of the `chosen` limits' risks, and last for that of the return.
    fn gram(&mut self, chosen: &[bool; MAX_RISK_LIMITS], with_return: bool) -> [[f64; SIZE]; SIZE] {
        let is_chosen = |k: &usize| *chosen.get(*k).unwrap_or(&with_return);
        let mut along = |i: usize, j: usize| {
            let unit = |k: usize| f64::from(k == i || k == j);
            self.problem.sensitivity_to_limits(&std::array::from_fn(unit), unit(SIZE - 1))
        };
        let mut gram = [[0.0; SIZE]; SIZE];
        for i in (0..SIZE).filter(is_chosen) {
            gram[i][i] = along(i, i);
            for j in (0..i).filter(is_chosen) {
                gram[i][j] = 0.5 * (along(i, j) - gram[i][i] - gram[j][j]);
                gram[j][i] = gram[i][j];
            }
        }
        gram
    }

    /// A direction of ascent, and whether it moves one multiplier alone. `None` at the maximum.
    fn direction(&mut self, round: usize) -> Option<(PerLimit, bool)> {
        let (excess, prices, ceiling) = (self.excess(), self.problem.prices.limits, self.ceiling());
        let can_move =
            |k: usize, way: f64| if way > 0.0 { prices[k] < ceiling } else { prices[k] > 0.0 };
        let miss = |k: usize| excess[k].abs() / self.allowance(k);
        let open = (0..self.program.risk_limits.len()).filter(|&k| can_move(k, excess[k]));
        let worst =
            open.clone().max_by(|&a, &b| miss(a).total_cmp(&miss(b))).filter(|&k| miss(k) > 1.0)?;
        let mut free = [false; MAX_RISK_LIMITS];
        open.for_each(|k| free[k] = true);
        let single = std::array::from_fn(|k| if k == worst { excess[k].signum() } else { 0.0 });
        // Every third step moves one multiplier, which cannot stall on a face of the orthant.
        if free.iter().filter(|&&is_free| is_free).count() == 1 || round % 3 == 2 {
            return Some((single, true));
        }
        let mut system = self.gram(&free, false);
        for k in 0..MAX_RISK_LIMITS {
            // The ridge gives a flat direction a long step, which the search then cuts short.
            system[k][k] += 2.0 * DEPENDENT * (system[k][k] + 1.0);
            (system[k][SIZE - 1], system[SIZE - 1][k]) = (excess[k], excess[k]);
        }
        eliminate(&mut system, &free);
        let step = |k: usize| Some(system[k][SIZE - 1]).filter(|&way| free[k] && can_move(k, way));
        let newton: PerLimit = std::array::from_fn(|k| step(k).unwrap_or(0.0));
        Some(if dot(&newton, &excess) > 0.0 { (newton, false) } else { (single, true) })
    }

    /// Moves the multipliers along `direction` until the dual stops rising.
    fn search(&mut self, direction: &PerLimit, is_single: bool) -> Result<bool> {
        let limits = 0..self.program.risk_limits.len();
        let (ceiling, total) = (self.ceiling(), direction.iter().sum::<f64>());
        let first = dot(direction, &self.excess());
        // The multipliers at which the dual was last seen to rise, and to fall.
        let (mut rising, mut falling) = (self.problem.prices.limits, None);
        for step in 1..=MOST_STEPS {
            let (slope, prices) = (dot(direction, &self.excess()), self.problem.prices);
            let rounding: f64 =
                limits.clone().map(|k| direction[k].abs() * self.allowance(k)).sum();
            if slope.abs() <= rounding.max(if is_single { 0.0 } else { SLOPE_SHARE * first }) {
                return Ok(true);
            }
            if slope > 0.0 {
                rising = prices.limits;
            } else {
                falling = Some(prices.limits);
            }
            let distance = |to: &PerLimit| {
                let way: PerLimit = std::array::from_fn(|k| to[k] - prices.limits[k]);
                dot(&way, direction) / dot(direction, direction)
            };
            let to_edge = |k: usize| match direction[k] {
                0.0 => f64::INFINITY,
                way => (if way > 0.0 { ceiling } else { 0.0 } - prices.limits[k]) / way,
            };
            let edge = limits.clone().map(to_edge).fold(f64::INFINITY, f64::min);
            let room = Interval::new(distance(&rising), falling.as_ref().map_or(edge, distance));
            let response = self.problem.sensitivity_to_limits(direction, 0.0);
            let share = prices.variance_share();
            let newton = newton_step(slope, share * response, share * prices.scale(), total);
            let length = match falling {
                _ if room.lower < newton && newton < room.upper => newton,
                Some(_) => midpoint(room, prices.of_all_risks(), total),
                None if total > 0.0 => {
                    edge.min(prices.of_all_risks() * STRIDE.powi(step * step) / total)
                }
                None => edge,
            };
            let moved = |k: usize| match length == to_edge(k) {
                true => {
                    if direction[k] > 0.0 {
                        ceiling
                    } else {
                        0.0
                    }
                }
                false => (prices.limits[k] + length * direction[k]).clamp(0.0, ceiling),
            };
            let next: PerLimit = std::array::from_fn(moved);
            if next == rising || Some(next) == falling {
                break;
            }
            self.problem.prices.limits = next;
            if !self.problem.solve()? {
                return Ok(false);
            }
        }
        // Rounding has closed the bracket, so take the end with the higher price on risk.
        match if total > 0.0 { falling } else { falling.map(|_| rising) } {
            Some(safe) if safe != self.problem.prices.limits => {
                self.problem.prices.limits = safe;
                self.problem.solve()
            }
            _ => Ok(true),
        }
    }
}

/// The step to where a slope vanishes that falls at the rate response/N, and is linear in 1/N². N is
/// `scale` now, and grows by `total` for each unit of the step.
fn newton_step(slope: f64, response: f64, scale: f64, total: f64) -> f64 {
    let root = (1.0 - 2.0 * total * slope / response).sqrt();
    2.0 * scale * slope / (response * root * (1.0 + root))
}

/// The step within `room` at which N is the geometric mean of its ends.
fn midpoint(room: Interval, scale: f64, total: f64) -> f64 {
    let [low, high] = [room.lower, room.upper].map(|step| (scale + step * total).max(1.0).sqrt());
    room.lower + (room.upper - room.lower) * low / (low + high)
}

/// Gauss-Jordan elimination on the `chosen` indices. The last column becomes the solution, and the
/// last diagonal entry the Schur complement.
fn eliminate(matrix: &mut [[f64; SIZE]; SIZE], chosen: &[bool; MAX_RISK_LIMITS]) {
    let diagonal: [f64; SIZE] = std::array::from_fn(|k| matrix[k][k]);
    for k in (0..MAX_RISK_LIMITS).filter(|&k| chosen[k]) {
        let pivot = matrix[k][k];
        let is_firm = pivot > DEPENDENT * diagonal[k] && pivot > 0.0;
        let row = matrix[k].map(|entry| if is_firm { entry / pivot } else { 0.0 });
        for other in matrix.iter_mut() {
            let factor = other[k];
            other.iter_mut().zip(row).for_each(|(entry, own)| *entry -= factor * own);
        }
        matrix[k] = row;
    }
}
