//! The linear part of a problem, once every asset has its state.

use crate::case::{Case, INFINITY, LONG, SHORT};
use crate::states::State;
use crate::wide::{Wide, dot, wide};

/// A row that misses its range by less than this, at best, is left for the solver to judge.
const CLEAR_MISS: f64 = 1e-10;

/// An affine function of the weights that are free to move.
#[derive(Clone, Debug)]
pub struct Form {
    pub slopes: Vec<Wide>,
    pub constant: Wide,
}

impl Form {
    pub fn at(&self, weights: &[Wide]) -> Wide {
        dot(&self.slopes, weights) + self.constant
    }

    /// The sum of the magnitudes of its terms, which its rounding is relative to.
    pub fn size_at(&self, weights: &[Wide]) -> f64 {
        let terms = self.slopes.iter().zip(weights).map(|(a, x)| (a.high * x.high).abs());
        terms.sum::<f64>() + self.constant.high.abs()
    }

    pub fn plus(mut self, other: &Self, times: f64) -> Self {
        self.slopes.iter_mut().zip(&other.slopes).for_each(|(a, &b)| *a = *a + b * wide(times));
        self.shifted(other.constant * wide(times))
    }

    pub fn shifted(self, by: Wide) -> Self {
        Self { constant: self.constant + by, ..self }
    }

    pub fn negated(&self) -> Self {
        Self { slopes: self.slopes.iter().map(|&a| -a).collect(), constant: -self.constant }
    }
}

pub struct Piece<'a> {
    pub case: &'a Case,
    pub states: &'a [State],
    /// The assets whose state is more than a point.
    pub free: Vec<usize>,
    /// Forms that must be 0.
    pub equations: Vec<Form>,
    /// Forms that must be at least 0.
    pub limits: Vec<Form>,
}

impl<'a> Piece<'a> {
    /// `None` if the states plainly cannot meet some row.
    pub fn new(case: &'a Case, states: &'a [State]) -> Option<Self> {
        let free = (0..states.len()).filter(|&i| states[i].lower < states[i].upper).collect();
        let mut piece = Self { case, states, free, equations: Vec::new(), limits: Vec::new() };
        let size_if = |counts: bool, i: usize| f64::from(counts) * states[i].sign();
        piece.add(|_| 1.0, None, case.budget)?;
        piece.add(|i| states[i].sign(), None, (-INFINITY, case.gross))?;
        piece.add(|i| states[i].direction, Some(&case.holdings), (-INFINITY, case.turnover))?;
        piece.add(|i| size_if(states[i].is_large, i), None, (-INFINITY, case.concentration.1))?;
        for side in [LONG, SHORT] {
            let (least, most) = case.sides[side].weight;
            let range = (if least > 0.0 { least } else { -INFINITY }, most);
            piece.add(|i| size_if(states[i].side == Some(side), i), None, range)?;
        }
        for group in &case.groups {
            piece.add(|i| f64::from(group.assets.contains(&i)), None, group.limits.weight)?;
        }
        for (row, lower, upper) in &case.linear {
            piece.add(|i| row[i], None, (*lower, *upper))?;
        }
        for asset in piece.free.clone() {
            let State { lower, upper, .. } = states[asset];
            piece.add(|i| f64::from(i == asset), None, (lower, upper))?;
        }
        Some(piece)
    }

    /// Σ slopeᵢ·(xᵢ − originᵢ). No origin means 0.
    pub fn form(&self, slope: impl Fn(usize) -> f64, origin: Option<&[f64]>) -> Form {
        let fixed_part = |(i, state): (usize, &State)| {
            let weight = if state.lower < state.upper { 0.0 } else { state.lower };
            let (slope, origin) = (slope(i), origin.map_or(0.0, |origin| origin[i]));
            (slope != 0.0 && weight != origin).then(|| wide(slope) * (wide(weight) - wide(origin)))
        };
        Form {
            slopes: self.free.iter().map(|&i| wide(slope(i))).collect(),
            constant: self.states.iter().enumerate().filter_map(fixed_part).sum(),
        }
    }

    /// Adds a row, but for any end of its range that the states keep well clear of.
    fn add(
        &mut self,
        slope: impl Fn(usize) -> f64,
        origin: Option<&[f64]>,
        (lower, upper): (f64, f64),
    ) -> Option<()> {
        if (lower, upper) == (-INFINITY, INFINITY) {
            return Some(());
        }
        let (mut least, mut most) = (0.0, 0.0);
        for (i, state) in self.states.iter().enumerate() {
            let origin = origin.map_or(0.0, |origin| origin[i]);
            let [a, b] = [state.lower, state.upper].map(|weight| slope(i) * (weight - origin));
            (least, most) = (least + a.min(b), most + a.max(b));
        }
        if least > upper + CLEAR_MISS || most < lower - CLEAR_MISS {
            return None;
        }
        let form = self.form(slope, origin);
        if lower == upper {
            self.equations.push(form.shifted(wide(-lower)));
            return Some(());
        }
        if most > upper - CLEAR_MISS {
            self.limits.push(form.negated().shifted(wide(upper)));
        }
        if least < lower + CLEAR_MISS {
            self.limits.push(form.shifted(wide(-lower)));
        }
        Some(())
    }

    /// The linear and fixed costs of trading.
    pub fn cost(&self) -> Form {
        let (case, states) = (self.case, self.states);
        let rate = |i: usize| if states[i].direction > 0.0 { case.buy[i] } else { -case.sell[i] };
        let fixed = (0..states.len()).map(|i| wide(case.fixed[i] * states[i].direction.abs()));
        self.form(rate, Some(&case.holdings)).shifted(fixed.sum())
    }

    /// The net return, before market impact.
    pub fn reward(&self) -> Form {
        let case = self.case;
        let cash = self.form(|_| -1.0, None).shifted(wide(1.0));
        let borrowing = self.form(|i| case.borrow[i] * self.states[i].sign().min(0.0), None);
        let earned = self.form(|i| case.market.mean[i], None).plus(&cash, case.cash_return);
        earned.plus(&borrowing, -1.0).plus(&self.cost(), -1.0)
    }

    /// Every asset's weight, given those of the free ones.
    pub fn portfolio(&self, free: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut x: Vec<f64> = self.states.iter().map(|state| state.lower).collect();
        for (&asset, weight) in self.free.iter().zip(free) {
            x[asset] = weight.clamp(self.states[asset].lower, self.states[asset].upper);
        }
        x
    }
}
