//! The bound of one node: the relaxation, with the prices of the counts raised by gradient steps.

use super::node::Node;
use super::sharpe::Envelope;
use crate::error::Result;
use crate::memory;
use crate::model::Goal;
use crate::watch::Watch;
use crate::weights::{Aim, Choice, Line, Merit, Relaxation};

/// A bound under a target risk divides the allowance for rounding by the trade-off. Near the least
/// risk the trade-off vanishes, and the best bound comes from about this one instead.
const FLATTEST: f64 = 2e-5;

/// How hard to work at a bound that will not reach the threshold.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    Quick,
    Thorough,
}

impl Care {
    /// The most steps of the count prices, and the share of the distance to the threshold that a
    /// step must promise.
    fn steps_and_least_gain(self) -> (usize, f64) {
        match self {
            Self::Quick => (6, 0.3),
            Self::Thorough => (30, 0.002),
        }
    }
}

pub struct Bounder<'a> {
    pub relaxation: Relaxation<'a>,
    envelope: Envelope,
    /// By how many holdings the relaxation passes each count's range: the gradient of the bound.
    excess: Vec<f64>,
    /// The greatest counts that go with the relaxation's weights.
    fullest: Vec<f64>,
    /// The last change of the prices, and the bound's slope along it before it was made.
    change: Vec<f64>,
    slope: f64,
}

impl<'a> Bounder<'a> {
    pub fn new(aim: Aim<'a>) -> Result<Self> {
        let counts = || memory::zeros(aim.program.quotas.len() + 1);
        Ok(Self {
            relaxation: Relaxation::new(aim)?,
            envelope: Envelope::default(),
            excess: counts()?,
            change: counts()?,
            fullest: counts()?,
            slope: 0.0,
        })
    }

    /// Forgets all earlier nodes. The QP starts with the `first` assets.
    pub fn reset(
        &mut self,
        aim: Aim<'a>,
        split: &[f64],
        node: &Node,
        first: impl IntoIterator<Item = usize>,
    ) -> Result<()> {
        self.relaxation.split.copy_from_slice(split);
        self.load(node);
        self.relaxation.reset(aim, first)
    }

    fn load(&mut self, node: &Node) {
        self.relaxation.choices.copy_from_slice(&node.choices);
        self.relaxation.counts = node.counts;
        self.relaxation.count_prices.copy_from_slice(&node.count_prices);
    }

    /// Raises the node's bound, stopping at `threshold`. Returns the last line, which the prices in
    /// the relaxation go with.
    pub fn bound(
        &mut self,
        node: &mut Node,
        threshold: f64,
        care: Care,
        watch: &mut Watch<'_>,
    ) -> Result<Line> {
        self.load(node);

        let aim = self.relaxation.weigher.aim;
        let (steps, worthwhile) = care.steps_and_least_gain();
        let mut step = 0;
        loop {
            self.relaxation.solve(None, usize::MAX, watch)?;
            let (line, merit) = (self.relaxation.line(), self.relaxation.weigher.merit);
            node.bound = node.bound.max(aim.least_merit(line));
            let promising = merit.is_feasible() && merit.value < threshold;
            if aim.program.goal == Goal::MaxSharpe && !promising && node.bound < threshold {
                return self.bound_sharpe(node, threshold, watch);
            }
            let trade_off = self.relaxation.weigher.sample.trade_off;
            let is_flat =
                aim.program.goal == Goal::TargetRisk && merit.is_feasible() && trade_off < FLATTEST;
            if is_flat && !promising && node.bound < threshold {
                self.relaxation.solve(Some(FLATTEST), usize::MAX, watch)?;
                let line = self.relaxation.line();
                node.bound = node.bound.max(aim.least_merit(line));
                return Ok(line);
            }
            if node.bound >= threshold || !promising || watch.stopped() {
                return Ok(line);
            }
            let weigher = &self.relaxation.weigher;
            let scale =
                weigher.sample.risk + weigher.sample.trade_off * weigher.sample.reward.abs();
            let deficit = ((threshold - merit.value) / weigher.rate).min(scale);
            let gain = self.step_prices(node, deficit, step > 0)?;
            step += 1;
            if step == steps || gain <= worthwhile * deficit {
                if aim.program.goal == Goal::MaxSharpe && care == Care::Thorough {
                    return self.bound_sharpe(node, merit.value - 1e-3 * merit.value.abs(), watch);
                }
                return Ok(line);
            }
            self.relaxation.count_prices.copy_from_slice(&node.count_prices);
        }
    }

    /// Moves the node's count prices one step uphill, and returns the gain expected of it.
    ///
    /// The step along the gradient is Newton's, and at most twice Polyak's for this `deficit`.
    fn step_prices(&mut self, node: &mut Node, deficit: f64, has_history: bool) -> Result<f64> {
        self.find_excess();
        let dot = |a: &[f64], b: &[f64]| -> f64 { a.iter().zip(b).map(|(a, b)| a * b).sum() };
        let slope = dot(&self.change, &self.excess);
        if has_history && slope < -0.5 * self.slope {
            // The last step went well past the top. Go back to where the secant has it.
            let kept = (self.slope / (self.slope - slope)).min(0.5);
            for (price, change) in node.count_prices.iter_mut().zip(&mut self.change) {
                *price -= (1.0 - kept) * *change;
                *change *= kept;
            }
            self.slope *= kept;
            return Ok(-0.5 * slope * (1.0 - kept));
        }
        let norm = dot(&self.excess, &self.excess);
        if norm < 1e-10 {
            return Ok(0.0);
        }
        let response = self.relaxation.count_response(&self.excess)?.max(1e-300);
        let stride = (norm / response).min(2.0 * deficit / norm);
        let ranges = self.relaxation.weigher.aim.program.count_ranges(node.counts);
        let prices = node.count_prices.iter_mut().zip(&mut self.change);
        for (((price, change), excess), (least, most)) in prices.zip(&self.excess).zip(ranges) {
            let moved = *price + stride * excess;
            // A price that changes sign moves to the range's other end, so it stops at 0 first.
            let moved = if moved * *price < 0.0 && least < most { 0.0 } else { moved };
            (*change, *price) = (moved - *price, moved);
        }
        self.slope = dot(&self.change, &self.excess);
        Ok(0.5 * stride * norm)
    }

    fn find_excess(&mut self) {
        let (relaxation, program) = (&self.relaxation, self.relaxation.weigher.aim.program);
        let (fewest, most) = (&mut self.excess, &mut self.fullest);
        fewest.fill(0.0);
        most.fill(0.0);
        for asset in 0..program.assets() {
            let (low, high) = relaxation.held_share(asset);
            if high > 0.0 {
                for (k, (fewest, most)) in fewest.iter_mut().zip(most.iter_mut()).enumerate() {
                    let member = program.quotas.get(k).map_or(1.0, |quota| quota.members[asset]);
                    (*fewest, *most) = (*fewest + member * low, *most + member * high);
                }
            }
        }
        for (k, range) in program.count_ranges(relaxation.counts).enumerate() {
            let (over, under) = (fewest[k] - range.1 as f64, most[k] - range.0 as f64);
            fewest[k] = match relaxation.count_prices[k] {
                price if price > 0.0 => over,
                price if price < 0.0 => under,
                _ => over.max(0.0) + under.min(0.0),
            };
        }
    }

    /// Bounds the Sharpe ratio by lines at several trade-offs, then returns to the goal's solution.
    fn bound_sharpe(
        &mut self,
        node: &mut Node,
        threshold: f64,
        watch: &mut Watch<'_>,
    ) -> Result<Line> {
        let relaxation = &mut self.relaxation;
        let trade_off = relaxation.weigher.sample.trade_off;
        if relaxation.weigher.merit.tier < Merit::BREAKS_ROWS {
            node.bound = node.bound.max(self.envelope.bound(relaxation, threshold, watch)?);
        }
        relaxation.weigher.sample.trade_off = trade_off;
        if node.bound >= threshold && node.depth > 0 {
            return Ok(Line { trade_off, value: f64::NEG_INFINITY });
        }
        if node.choices.contains(&Choice::Open) {
            relaxation.solve(None, usize::MAX, watch)?;
        } else {
            // With cash at the risk-free rate, every small trade-off gives the same ratio, and no
            // finite number of lines is tight. One tangent is, if it is not lost in rounding.
            relaxation.weigher.sample.trade_off = relaxation.weigher.aim.first_trade_off();
            relaxation.solve(None, usize::MAX, watch)?;
            let bound =
                relaxation.prices.least_merit(&relaxation.weigher, |asset| node.choices[asset]);
            node.bound = node.bound.max(bound);
        }
        Ok(relaxation.line())
    }
}
