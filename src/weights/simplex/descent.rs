//! The pivots of one round: price the edges, follow the steepest, and put the hinge at which the
//! objective stops falling into the basis.

use super::basis::Hinge;
use super::limit::{Limit, Position};
use super::sample::{Ray, Stop};
use super::{DUAL_TOLERANCE, Simplex};
use crate::error::Result;
use crate::model::Interval;
use crate::random::mix;

/// A bound that is broken costs this many times as much as a row.
const BOUND_PENALTY: f64 = 1e4;
/// A step may pass a limit by this much, for the sake of a firmer pivot (Harris, 1973).
const OVERSHOOT: f64 = 1e-12;
/// A rate below this share of an edge's length is rounding.
const LEAST_RATE: f64 = 1e-11;
/// After this many steps of length 0, edges are chosen at random, which ends any cycle.
const MOST_STALLS: usize = 20;
/// A round ends after so many pivots, so that the inverse is built afresh.
pub const AGE_PER_VARIABLE: usize = 6;
pub const LEAST_AGE: usize = 100;

/// How a round ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Descent {
    /// It began at the optimum of its sample.
    Still,
    /// It reached that.
    Arrived,
    Unfinished,
    Failed,
}

/// An edge, in the direction in which the objective falls.
#[derive(Clone, Copy)]
struct Edge {
    slot: usize,
    rises: bool,
    slope: f64,
    length: f64,
}

/// The first bound or row in the way.
#[derive(Clone, Copy)]
struct Block {
    hinge: Hinge,
    position: Position,
    step: f64,
}

/// The greatest magnitude in a gradient, and at least `least`. A variable on its bound is left out, since it
/// adds to the slope of no edge but its own.
fn greatest(gradient: &[f64], variables: &[Limit], least: f64) -> f64 {
    let sizes =
        gradient.iter().zip(variables).map(|(entry, it)| entry.abs() * f64::from(!it.is_active()));
    sizes.fold(least, |most, size| if size > most { size } else { most })
}

impl Simplex<'_> {
    pub(super) fn descend(&mut self) -> Result<Descent> {
        let most_age = 2 * (LEAST_AGE + AGE_PER_VARIABLE * self.now.basis.size());
        let (mut outcome, mut stalls, mut polished) = (Descent::Still, 0, 0);
        while self.now.basis.age < most_age {
            self.price();
            let edge = match self.steepest_edge(stalls) {
                Some(edge) => {
                    outcome = Descent::Arrived;
                    edge
                }
                None => match self.next_to_polish(&mut polished) {
                    Some(edge) => edge,
                    None if self.now.variables.iter().any(|it| it.breach() != 0.0) => {
                        return Ok(Descent::Failed);
                    }
                    None => return Ok(outcome),
                },
            };
            match self.follow(edge)? {
                step if !step.is_finite() => return Ok(Descent::Failed),
                step if step * edge.length <= OVERSHOOT * OVERSHOOT => stalls += 1,
                _ => stalls = 0,
            }
        }
        Ok(Descent::Unfinished)
    }

    /// Works out the gradient of all but the active hinges, and its slope along each edge.
    fn price(&mut self) {
        let size = self.now.basis.size();
        if self.is_curved {
            self.work.edge.iter_mut().zip(&self.now.variables).for_each(|(z, it)| *z = it.value);
            self.curve();
        }
        let (now, work) = (&mut self.now, &mut self.work);
        let (gradient, of_bounds) = (&mut work.gradient[..size], BOUND_PENALTY * now.penalty);
        let terms = work.risk_gradient.iter().zip(&now.costs).zip(&now.variables);
        for (entry, ((risk, cost), variable)) in gradient.iter_mut().zip(terms) {
            *entry = risk + cost + of_bounds * variable.breach();
        }
        now.scale = self.least_scale;
        if self.is_curved {
            // The costs may cancel this part, but not its rounding.
            now.scale = greatest(&work.normal, &now.variables, now.scale);
            gradient.iter_mut().zip(&work.normal).for_each(|(entry, curved)| *entry += curved);
        }
        for (row, limit) in now.rows.iter().enumerate().filter(|it| it.1.breach() != 0.0) {
            let (price, normal) = (now.penalty * limit.breach(), self.columns.row(row));
            gradient.iter_mut().zip(normal).for_each(|(entry, it)| *entry += price * it);
            now.scale = now.scale.max(now.penalty);
        }
        now.scale = greatest(gradient, &now.variables, now.scale);
        now.basis.rates(gradient, &mut work.slopes);
    }

    /// The multipliers that an active hinge may have: the objective's slopes on either side of it.
    #[inline]
    pub(super) fn multiplier_range(&self, slot: usize) -> Interval {
        match self.now.basis.slots[slot] {
            Hinge::Loose => Interval::point(0.0),
            Hinge::Bound(variable) => self.now.variables[variable].multipliers(f64::INFINITY),
            Hinge::Row(row) => self.now.rows[row].multipliers(self.now.penalty),
            Hinge::Scenario(_) => Interval::new(0.0, self.work.hinge_slopes[slot]),
        }
    }

    #[inline]
    fn edge(&self, slot: usize) -> Edge {
        let (multiplier, range) = (-self.work.slopes[slot], self.multiplier_range(slot));
        let excess = multiplier - range.clamp(multiplier);
        Edge { slot, rises: excess > 0.0, slope: -excess.abs(), length: self.work.lengths[slot] }
    }

    /// With curvature, loose edges come first, as Beale's method needs in order to end.
    fn steepest_edge(&mut self, stalls: usize) -> Option<Edge> {
        self.now.basis.squared_lengths(&mut self.work.lengths);
        let (basis, least) = (&self.now.basis, (DUAL_TOLERANCE * self.now.scale).powi(2));
        let mut best = (None, (false, 0.0));
        for (slot, &hinge) in basis.slots.iter().enumerate() {
            let edge = self.edge(slot);
            if edge.slope * edge.slope <= least * edge.length {
                continue;
            }
            let score = match stalls > MOST_STALLS {
                true => 1.0 + mix((basis.age * basis.stride + slot) as u64) as f64,
                false => edge.slope * edge.slope / edge.length,
            };
            let rank = (self.is_curved && hinge == Hinge::Loose, score);
            if rank > best.1 {
                best = (Some(edge), rank);
            }
        }
        best.0.map(|edge| Edge { length: edge.length.sqrt(), ..edge })
    }

    /// With curvature, a slope within tolerance can still hide a long step. So each loose edge from slot
    /// `next` on is followed once more.
    fn next_to_polish(&self, next: &mut usize) -> Option<Edge> {
        let slots = (*next..self.now.basis.size()).filter(|_| self.is_curved);
        let loose = slots.filter(|&slot| self.now.basis.slots[slot] == Hinge::Loose);
        let edge = loose.map(|slot| self.edge(slot)).find(|edge| edge.slope < 0.0)?;
        *next = edge.slot + 1;
        Some(Edge { length: edge.length.sqrt(), ..edge })
    }

    /// Moves along an edge while the objective falls, and returns the step.
    fn follow(&mut self, edge: Edge) -> Result<f64> {
        self.release(edge);
        self.aim(edge);
        let curvature = if self.is_curved { self.curve() } else { 0.0 };
        let least_rate = LEAST_RATE * edge.length;
        let Some(block) = self.ratio_test(least_rate) else {
            return Ok(f64::INFINITY);
        };
        let ray = Ray { slope: edge.slope, curvature, wall: block.step.max(0.0), least_rate };
        let (step, stop) = self.sample.line_search(&self.work.terms, ray)?;
        self.advance(step);
        let entering = match stop {
            Stop::Hinge(place) => {
                self.work.hinge_slopes[edge.slot] = self.sample.slopes[place];
                self.activate_scenario(place)
            }
            Stop::Wall => self.activate_limit(block),
            Stop::Level => {
                self.work.normal.iter_mut().for_each(|entry| *entry /= curvature);
                Hinge::Loose
            }
        };
        let (basis, work) = (&mut self.now.basis, &mut self.work);
        basis.rates(&work.normal, &mut work.rates);
        basis.pivot(edge.slot, entering, &work.edge, &mut work.rates);
        Ok(step)
    }

    fn release(&mut self, edge: Edge) {
        match self.now.basis.slots[edge.slot] {
            Hinge::Loose => {}
            Hinge::Bound(variable) => self.now.variables[variable].release(edge.rises),
            Hinge::Row(row) => self.now.rows[row].release(edge.rises),
            Hinge::Scenario(scenario) => {
                self.set_sign(self.sample.place(scenario), if edge.rises { 1.0 } else { -1.0 });
            }
        }
    }

    /// Puts a scenario of the sample above its hinge, below it or on it, and keeps the gradient in step.
    fn set_sign(&mut self, place: usize, sign: f64) {
        let (sample, work) = (&mut self.sample, &mut self.work);
        let before = std::mem::replace(&mut sample.signs[place], sign);
        let change = (f64::from(sign > 0.0) - f64::from(before > 0.0)) * sample.slopes[place];
        if change != 0.0 {
            let (gradient, scenario) =
                (&mut work.risk_gradient[..self.now.basis.size()], sample.scenarios[place]);
            sample.add_normal(place, change, gradient);
            work.risk_offset += change * self.hinges.offsets[scenario];
            self.now.is_above[scenario] = sign > 0.0;
        }
    }

    /// Works out how fast the variables and the rows change.
    fn aim(&mut self, edge: Edge) {
        let (work, size) = (&mut self.work, self.now.basis.size());
        self.now.basis.edge(edge.slot, &mut work.edge);
        let sign = if edge.rises { 1.0 } else { -1.0 };
        work.terms.clear();
        work.terms.extend(work.edge[..size].iter().map(|rate| sign * rate).enumerate());
        work.terms.retain(|term| term.1 != 0.0);
        self.columns.activity(self.kernels, &work.terms, &mut work.row_rates);
    }

    /// Of the limits that tie for the shortest step, it takes the one that is approached fastest.
    fn ratio_test(&self, least_rate: f64) -> Option<Block> {
        let (now, work) = (&self.now, &self.work);
        // The first block, and its rate. Every step up to `reach` is within the overshoot of all so far.
        let (mut first, mut fastest, mut reach) = (None::<Block>, 0.0, f64::INFINITY);
        let mut meet = |hinge: Hinge, limit: &Limit, rate: f64| {
            let ((position, distance), rate) = (limit.ahead(rate > 0.0), rate.abs());
            if rate <= least_rate || distance >= reach * rate {
                return;
            }
            reach = reach.min((distance.max(0.0) + OVERSHOOT) / rate);
            if rate > fastest || first.is_some_and(|block| block.step > reach) {
                (first, fastest) = (Some(Block { hinge, position, step: distance / rate }), rate);
            }
        };
        for &(variable, rate) in &work.terms {
            meet(Hinge::Bound(variable), &now.variables[variable], rate);
        }
        for (row, (limit, &rate)) in now.rows.iter().zip(&work.row_rates).enumerate() {
            meet(Hinge::Row(row), limit, rate);
        }
        first
    }

    fn advance(&mut self, step: f64) {
        for &(variable, rate) in &self.work.terms {
            self.now.variables[variable].value += step * rate;
        }
        let rows = self.now.rows.iter_mut().zip(&self.work.row_rates);
        rows.filter(|it| !it.0.is_active()).for_each(|(row, rate)| row.value += step * rate);
        for k in 0..self.sample.crossed.len() {
            let place = self.sample.crossed[k];
            self.set_sign(place, -self.sample.signs[place]);
        }
    }

    fn activate_scenario(&mut self, place: usize) -> Hinge {
        self.set_sign(place, 0.0);
        let normal = &mut self.work.normal[..self.now.basis.size()];
        normal.fill(0.0);
        self.sample.add_normal(place, 1.0, normal);
        Hinge::Scenario(self.sample.scenarios[place])
    }

    fn activate_limit(&mut self, block: Block) -> Hinge {
        self.write_normal(block.hinge);
        let limit = match block.hinge {
            Hinge::Bound(variable) => &mut self.now.variables[variable],
            Hinge::Row(row) => &mut self.now.rows[row],
            other => return other,
        };
        limit.position = block.position;
        if block.step > 0.0 {
            limit.value = limit.exact_value();
        }
        block.hinge
    }
}
