//! Semismooth Newton steps on the dual, inside a proximal-point loop.
//!
//! The dual's Hessian is Σ aaᵀ/curvature over the columns that are within their bounds. A *flat*
//! column, with little or no curvature, would make it jump. So such a column is tied to its last weight
//! by a term ½ρ·(u − last)², and the problem is solved again with ever less ρ until the tie pulls no
//! more. See Li, Sun and Toh, "A highly efficient semismooth Newton augmented Lagrangian method for
//! solving Lasso problems" (2018).

use super::Factored;
use super::direction::Direction;
use super::line_search::{LineSearch, Stretch};
use crate::error::Result;
use crate::kernels::Kernels;
use crate::memory;
use crate::model::Interval;
use crate::weights::Backend;
use crate::weights::symmetric::LARGE;

/// As shares of the greatest cost: the curvature below which a column is flat, and the first and the
/// least ρ.
const FLAT: f64 = 1e-3;
const FIRST_TIE: f64 = 3e-2;
const LEAST_TIE: f64 = 1e-12;
/// Each round keeps this share of ρ.
const TIE_KEPT: f64 = 0.1;
/// While the tie still pulls, a round ends with the first step that is taken this far.
const NEARLY_WHOLE: f64 = 0.7;
/// Only after a step that is this near to whole does the next go on past Newton's. It is then free of all
/// that the model had right, which the longer step would overshoot.
const WHOLE: f64 = 0.999;
const MOST_ROUNDS: usize = 40;
/// The most steps in a round: these, and more for each dual variable.
const LEAST_STEPS: usize = 60;
const STEPS_PER_VARIABLE: usize = 4;
/// The residual that is aimed at, relative to the activity; and that which will do if it falls no more.
const RESIDUAL: f64 = 2e-14;
const STALLED_RESIDUAL: f64 = 2e-10;
/// That of a rough solve is this share of the cube of its roughness, so that the last of a series gives a
/// good bound.
const ROUGH_RESIDUAL: f64 = 0.25;
/// A step goes on past Newton's if it has this share of its slope left there.
const SLOPE_LEFT: f64 = 0.5;
/// Steps after which the activity is summed afresh.
const MOST_AGE: usize = 12;
/// The Gram matrix is built afresh once its mass is this many times that of the columns in it.
const MOST_MASS: f64 = 1e3;
/// Multipliers that have been this many times their final size have left rounding in the targets.
const EXCURSION: f64 = 1e3;

/// A column whose bounds leave it room.
#[derive(Clone, Copy)]
struct Mover {
    column: usize,
    bounds: Interval,
    /// Its best weight but for the bounds. Steps add to it, so that the rounding of the prices, which
    /// 1/ρ would magnify, only perturbs the costs.
    target: f64,
    /// 1/curvature, with ρ.
    share: f64,
    /// The weight that it is tied to; NaN if it is not flat.
    anchor: f64,
    /// aⱼ·(the direction).
    rate: f64,
}

impl Mover {
    fn due_share(&self) -> f64 {
        if self.bounds.contains(self.target) { self.share } else { 0.0 }
    }
}

/// How near to its top a round must come.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    Exact,
    /// To this residual.
    Rough(f64),
    /// So near that a step is taken [`NEARLY_WHOLE`].
    WholeStep,
}

pub struct Workspace {
    movers: Vec<Mover>,
    direction: Direction,
    line: LineSearch,
    gradient: Vec<f64>,
    /// Room for a rate for each column.
    rates: Vec<f64>,
    /// The greatest multiplier of the round.
    peak: f64,
}

impl Workspace {
    pub fn new(kernels: Kernels) -> Self {
        let (movers, line, gradient, rates) = Default::default();
        Self { movers, direction: Direction::new(kernels), line, gradient, rates, peak: 0.0 }
    }
}

fn greatest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most })
}

impl Factored<'_> {
    /// Solves with this price on broken rows. False if it did not converge, or if the solve is over.
    pub(super) fn maximise(&mut self, penalty: f64, roughness: f64) -> Result<bool> {
        let (factors, size) = (self.factors, self.size());
        self.work.direction.reserve(factors, self.ranges.len())?;
        memory::grow(&mut self.work.rates, self.now.weights.len(), 0.0)?;
        // Multipliers at the penalty point the way to a far higher one, and otherwise say nothing.
        let rise = penalty / self.now.penalty;
        if greatest(self.multipliers()) >= self.now.penalty.min(penalty) {
            let factor = if rise > EXCURSION { rise } else { 0.0 };
            let range = Interval::new(-penalty, penalty);
            self.now.duals[factors..size].iter_mut().for_each(|y| *y = range.clamp(factor * *y));
        }
        (self.now.penalty, self.now.scale) = (penalty, greatest(&self.now.costs).max(1.0));
        let solved = if roughness > 0.0 {
            self.is_rough = self.begin_round(roughness * self.now.scale)?;
            self.climb(if self.is_rough {
                Aim::Rough(ROUGH_RESIDUAL * roughness.powi(3))
            } else {
                Aim::Exact
            })?
        } else {
            self.is_rough = false;
            self.loosen_ties()?
        };
        self.now.variables.iter_mut().for_each(|variable| variable.due_share = 0.0);
        for mover in &self.work.movers {
            self.now.variables[mover.column].due_share = mover.due_share();
        }
        Ok(solved)
    }

    /// The proximal-point loop.
    fn loosen_ties(&mut self) -> Result<bool> {
        let (mut tie, mut is_final) = (FIRST_TIE * self.now.scale, false);
        for _ in 0..MOST_ROUNDS {
            let has_ties = self.begin_round(tie)?;
            let is_least = tie <= LEAST_TIE * self.now.scale;
            let is_exact = is_final || is_least || !has_ties;
            if !self.climb(if is_exact { Aim::Exact } else { Aim::WholeStep })? {
                return Ok(false);
            }
            let moved = |it: &Mover| (self.now.weights[it.column] - it.anchor).abs();
            let pull = tie * self.work.movers.iter().map(moved).fold(0.0, f64::max);
            let is_clean =
                self.work.peak <= EXCURSION * greatest(self.multipliers()).max(self.now.scale);
            if is_exact && is_clean && pull <= self.dual_tolerance() {
                return Ok(true);
            }
            is_final = pull * TIE_KEPT * TIE_KEPT <= self.dual_tolerance();
            tie *= if is_least { 1.0 } else { TIE_KEPT };
        }
        Ok(false)
    }

    /// Lists the movers, with their targets at today's prices. True if any is flat.
    fn begin_round(&mut self, tie: f64) -> Result<bool> {
        let mut has_ties = false;
        self.work.movers.clear();
        memory::reserve(&mut self.work.movers, self.now.weights.len())?;
        for column in 0..self.now.weights.len() {
            let variable = self.now.variables[column];
            let (bounds, curvature) = (variable.bounds, variable.stiffness + variable.added);
            if bounds.lower >= bounds.upper {
                self.set_weight(column, bounds.upper);
                self.set_share(column, 0.0);
                continue;
            }
            let slope = self.now.costs[column]
                + variable.tilt
                + self.kernels.dot(self.vectors.of(column), &self.now.duals);
            let is_flat = curvature < FLAT * self.now.scale;
            let last = bounds.clamp(self.now.weights[column]);
            let (tie, anchor) = if is_flat { (tie, last) } else { (0.0, f64::NAN) };
            let share = 1.0 / (curvature + tie);
            let target = (tie * last - slope) * share;
            self.work.movers.push(Mover { column, bounds, target, share, anchor, rate: 0.0 });
            self.set_weight(column, bounds.clamp(target));
            has_ties |= is_flat;
        }
        self.work.peak = greatest(self.multipliers());
        Ok(has_ties)
    }

    /// Takes Newton steps to the top of this round's dual.
    fn climb(&mut self, aim: Aim) -> Result<bool> {
        let (mut last, mut length) = (f64::INFINITY, f64::NAN);
        for steps in 0..LEAST_STEPS + STEPS_PER_VARIABLE * self.size() {
            if aim == Aim::Exact && self.now.age > MOST_AGE {
                self.sum_activity();
            }
            let residual = self.set_gradient()? / greatest(&self.now.activity).max(1.0);
            let is_stuck = length == 0.0;
            let has_stalled = residual <= STALLED_RESIDUAL && (residual > 0.5 * last || is_stuck);
            let is_near = steps > 0 && matches!(aim, Aim::Rough(most) if residual <= most);
            if residual <= RESIDUAL || has_stalled || is_near {
                return Ok(true);
            }
            if is_stuck || !residual.is_finite() || self.program.signals.is_overdue() {
                break;
            }
            length = self.step((WHOLE..=1.0).contains(&length))?;
            if aim == Aim::WholeStep && (length >= NEARLY_WHOLE || length == 0.0) {
                return Ok(true);
            }
            last = residual;
        }
        Ok(false)
    }

    fn sum_activity(&mut self) {
        self.now.activity.fill(0.0);
        let Self { kernels, now, vectors, .. } = self;
        kernels.combine(&mut now.activity, &now.weights, &vectors.entries, vectors.stride);
        now.age = 0;
    }

    /// The multipliers that a row may take in one step, and the limit that they price. They keep
    /// their sign, since the dual has a kink at 0.
    fn side_of(&self, row: usize) -> (Interval, f64) {
        let (range, multiplier, penalty) =
            (self.ranges[row], self.multipliers()[row], self.now.penalty);
        let is_nearer_upper = range.upper - self.row_value(row) < self.row_value(row) - range.lower;
        match multiplier {
            _ if range.is_point() => (Interval::new(-penalty, penalty), range.upper),
            _ if range == Interval::ALL => (Interval::point(0.0), self.row_value(row)),
            _ if multiplier > 0.0 || multiplier == 0.0 && is_nearer_upper => {
                (Interval::new(0.0, penalty), range.upper)
            }
            _ => (Interval::new(-penalty, 0.0), range.lower),
        }
    }

    /// Sets the dual's gradient, and returns the greatest entry that a step could follow.
    fn set_gradient(&mut self) -> Result<f64> {
        memory::assign(&mut self.work.gradient, &self.now.activity)?;
        let prices = self.work.gradient.iter_mut().zip(&self.now.duals).take(self.factors);
        prices.for_each(|(entry, price)| *entry -= price);
        let mut residual = greatest(&self.work.gradient[..self.factors]);
        for row in 0..self.ranges.len() {
            let ((side, limit), multiplier) = (self.side_of(row), self.multipliers()[row]);
            let excess = self.row_value(row) - limit;
            self.work.gradient[self.factors + row] = excess;
            if multiplier != if excess > 0.0 { side.upper } else { side.lower } {
                residual = residual.max(excess.abs());
            }
        }
        Ok(if self.work.gradient.iter().sum::<f64>().is_nan() { f64::NAN } else { residual })
    }

    /// Brings the Gram matrix into line with the free columns, and factors it.
    fn factor(&mut self) -> Result<()> {
        let share = Mover::due_share;
        let least_mass = 1.0 / self.now.scale;
        let (mut mass, mut free, mut changes) = (least_mass, 0, 0);
        for mover in &self.work.movers {
            (mass, free) = (mass + share(mover), free + usize::from(share(mover) > 0.0));
            changes += usize::from(share(mover) != self.now.variables[mover.column].share);
        }
        if self.now.gram.mass > MOST_MASS * mass || changes > free {
            self.now.gram.reset(self.size().max(1))?;
            self.now.variables.iter_mut().for_each(|variable| variable.share = 0.0);
        }
        for k in 0..self.work.movers.len() {
            self.set_share(self.work.movers[k].column, share(&self.work.movers[k]));
        }
        self.work.direction.factor(&mut self.now.gram, self.factors, least_mass);
        Ok(())
    }

    /// Takes one step, and returns its length as a share of Newton's, which it `may_pass`.
    fn step(&mut self, may_pass: bool) -> Result<f64> {
        self.factor()?;
        let (factors, rows, signals) = (self.factors, self.ranges.len(), self.program.signals);
        for row in 0..rows {
            self.work.direction.ranges[row] = self.side_of(row).0.shifted(-self.multipliers()[row]);
        }
        self.work.direction.step.copy_from_slice(&self.work.gradient);
        self.work.direction.solve(factors, || rows > LARGE && signals.is_overdue());
        for mover in &mut self.work.movers {
            mover.rate = self.kernels.dot(self.vectors.of(mover.column), &self.work.direction.step);
        }
        let length = self.search_line(may_pass)?;
        if length == 0.0 {
            return Ok(length);
        }
        for row in 0..rows {
            let (side, range) = (self.side_of(row).0, self.work.direction.ranges[row]);
            let step = length * self.work.direction.step[factors + row];
            let multiplier = &mut self.now.duals[factors + row];
            *multiplier = match step {
                _ if step >= range.upper => side.upper,
                _ if step <= range.lower => side.lower,
                _ => side.clamp(*multiplier + step),
            };
        }
        self.kernels.combine(
            &mut self.now.duals[..factors],
            &[length],
            &self.work.direction.step,
            0,
        );
        for k in 0..self.work.movers.len() {
            let mover = &mut self.work.movers[k];
            mover.target -= length * mover.rate * mover.share;
            let (column, weight) = (mover.column, mover.bounds.clamp(mover.target));
            self.set_weight(column, weight);
        }
        (self.work.peak, self.now.age) =
            (self.work.peak.max(greatest(self.multipliers())), self.now.age + 1);
        Ok(length)
    }

    /// The best length of the step; 0 if rounding has left it no ascent.
    fn search_line(&mut self, may_pass: bool) -> Result<f64> {
        let Workspace { movers, direction, line, gradient, .. } = &mut self.work;
        let (prices, multipliers) = direction.step.split_at(self.factors);
        let slope = self.kernels.dot(gradient, &direction.step);
        if !(slope > 0.0 && slope.is_finite()) {
            return Ok(0.0);
        }
        let room = |(step, range): (&f64, &Interval)| {
            if *step == 0.0 { f64::MAX } else { (range.lower / step).max(range.upper / step) }
        };
        let longest = multipliers.iter().zip(&direction.ranges).map(room).fold(f64::MAX, f64::min);
        // Rows that depend on each other leave a direction in which the slope is only rounding.
        let noise = STALLED_RESIDUAL * greatest(multipliers);
        for most in [1.0, longest] {
            line.begin(slope, self.kernels.dot(prices, prices), most, movers.len())?;
            for mover in movers.iter().filter(|mover| mover.rate != 0.0) {
                let (speed, Interval { lower, upper }) = (-mover.rate * mover.share, mover.bounds);
                let end = mover.target + most * speed;
                if mover.target.max(end) > lower && mover.target.min(end) < upper {
                    let lengths = mover.bounds.shifted(-mover.target).times(1.0 / speed);
                    line.add(Stretch { lengths, rate: -mover.rate * speed });
                }
            }
            if !may_pass
                || longest <= 1.0
                || most > 1.0
                || line.slope_at(most) <= noise.max(SLOPE_LEFT * slope)
            {
                break;
            }
        }
        Ok(line.root())
    }

    /// How fast Σ rate·u falls as the costs rise at these rates. The prices respond so as to make that
    /// least, which keeps the error of the ridge small.
    pub(super) fn respond(&mut self, rates: impl Iterator<Item = f64>) -> f64 {
        self.work.rates.clear();
        self.work.rates.extend(rates);
        let (factors, penalty) = (self.factors, self.now.penalty);
        for column in 0..self.now.variables.len() {
            self.set_share(column, self.now.variables[column].due_share);
        }
        let Workspace { direction, rates, .. } = &mut self.work;
        direction.factor(&mut self.now.gram, factors, 1.0 / self.now.scale);
        let rows = self.ranges.iter().zip(&self.now.duals[factors..]);
        for (steps, (range, multiplier)) in direction.ranges.iter_mut().zip(rows) {
            let binds = (range.is_point() || *multiplier != 0.0) && multiplier.abs() < penalty;
            *steps = if binds { Interval::ALL } else { Interval::point(0.0) };
        }
        let free =
            self.now.variables.iter().zip(&*rates).enumerate().filter(|it| it.1.0.share > 0.0);
        direction.step.fill(0.0);
        for (column, (variable, rate)) in free.clone() {
            self.kernels.combine(
                &mut direction.step,
                &[variable.share * rate],
                self.vectors.of(column),
                0,
            );
        }
        direction.solve(factors, || false);
        let left = free.map(|(column, (variable, rate))| {
            variable.share
                * (rate - self.kernels.dot(self.vectors.of(column), &direction.step)).powi(2)
        });
        left.sum::<f64>() + self.kernels.dot(&direction.step[..factors], &direction.step)
    }
}
