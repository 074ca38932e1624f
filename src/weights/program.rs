//! The model, scaled and turned into rows.
//!
//! Risk is in units of the median variance, and return in units of the greatest mean. Each row has
//! a greatest coefficient of about 1. One set of tolerances then serves data of any scale.
//!
//! Trading makes the model piecewise linear about the current holding h. So an asset is up to two
//! [`Piece`]s that add up to its weight: what is kept of h, and what is bought above it.

use crate::error::Result;
use crate::kernels::padded;
use crate::memory;
use crate::model::{Goal, Model};
use crate::watch::Signals;

/// One straight piece of an asset's weight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub asset: usize,
    /// Whether this is the part below the current holding.
    pub kept: bool,
}

/// Where a row comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Group(usize),
    Linear(usize),
    Turnover,
    /// The target return, whose lower limit each level sets.
    Target,
    Budget,
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub source: Source,
    pub lower: f64,
    pub upper: f64,
}

/// A limit on the number of holdings in a group.
pub struct Quota {
    pub group: usize,
    /// 1 for each member and 0 for the rest.
    pub members: Vec<f64>,
    pub least: usize,
    pub most: usize,
}

impl Quota {
    /// By how many holdings a count misses the limit.
    pub fn miss(&self, count: usize) -> usize {
        self.least.saturating_sub(count) + count.saturating_sub(self.most)
    }
}

/// Arrays of numbers have one entry for each asset, and are padded with zeros.
pub struct Program<'a> {
    pub model: Model<'a>,
    pub goal: Goal,
    /// Lets a large QP see that the solve is over.
    pub signals: &'a Signals,
    pub risk_unit: f64,
    pub return_unit: f64,
    /// The range of counts that the bounds leave possible.
    pub counts: (usize, usize),
    pub lower: Vec<f64>,
    /// 0 for an asset that may not be held.
    pub upper: Vec<f64>,
    /// Also true of every allowed asset, if all of them must be held.
    pub required: Vec<bool>,
    /// return = return_offset + Σ reward·weight + Σ spread·(weight kept)
    pub reward: Vec<f64>,
    pub spread: Vec<f64>,
    pub return_offset: f64,
    /// All 0 unless there are costs or a turnover limit.
    pub holdings: Vec<f64>,
    pub has_kinks: bool,
    /// risk = xᵀΣx + anchor·x + risk_offset
    pub anchor: Vec<f64>,
    pub risk_offset: f64,
    /// No portfolio has more risk than this, or a return further from 0 than `return_ceiling`.
    pub risk_ceiling: f64,
    pub return_ceiling: f64,
    /// Inequalities first, then equalities, and the budget last.
    pub rows: Vec<Row>,
    pub equalities: usize,
    /// The coefficients of bought weight, row after row.
    pub coefficients: Vec<f64>,
    pub quotas: Vec<Quota>,
}

impl<'a> Program<'a> {
    /// Fails as infeasible if counting alone rules out every portfolio.
    pub fn new(model: Model<'a>, goal: Goal, signals: &'a Signals) -> Result<Self> {
        let (n, mandate) = (model.assets(), model.mandate);
        let counts = model.possible_counts()?;
        let counts = (counts.least.max(1), counts.most.max(1));
        let (risk_unit, return_unit) = (model.risk.typical, model.return_scale);
        let array = |value: &dyn Fn(usize) -> f64| {
            memory::collected(
                (0..padded(n)).map(|asset| if asset < n { value(asset) } else { 0.0 }),
            )
        };
        let trades = mandate.trading.costs.is_some() || mandate.trading.turnover_limit.is_some();
        let holdings =
            array(&|i| mandate.trading.holdings.as_ref().filter(|_| trades).map_or(0.0, |h| h[i]))?;
        let buy = |i: usize| mandate.trading.costs.as_ref().map_or(0.0, |costs| costs.buy[i]);
        let sell = |i: usize| mandate.trading.costs.as_ref().map_or(0.0, |costs| costs.sell[i]);
        let return_offset = -(0..n).map(|i| sell(i) * holdings[i]).sum::<f64>() / return_unit;

        let mut anchor = memory::zeros(padded(n))?;
        let benchmark = mandate.benchmark();
        model.risk.add_product(model.kernels, benchmark.iter().copied().enumerate(), &mut anchor);
        let risk_offset = model.kernels.dot(benchmark, &anchor).max(0.0) / risk_unit;
        anchor.iter_mut().for_each(|entry| *entry *= -2.0 / risk_unit);
        let riskiest =
            mandate.allowed().map(|i| model.risk.variances[i] / risk_unit).fold(1.0, f64::max);

        let all_held = counts.0 == mandate.allowed().count();
        let required = (0..n).map(|i| mandate.required[i] || (all_held && mandate.allows(i)));
        let mut program = Self {
            model,
            goal,
            signals,
            risk_unit,
            return_unit,
            counts,
            lower: array(&|i| if mandate.allows(i) { mandate.buy_in[i] } else { 0.0 })?,
            upper: array(&|i| if mandate.allows(i) { mandate.cap[i] } else { 0.0 })?,
            required: memory::collected(required)?,
            reward: array(&|i| (model.mean[i] - buy(i)) / return_unit)?,
            spread: array(&|i| (buy(i) + sell(i)) / return_unit)?,
            return_offset,
            has_kinks: holdings.iter().any(|&holding| holding > 0.0),
            holdings,
            anchor,
            risk_offset,
            risk_ceiling: 1.001 * (riskiest.sqrt() + risk_offset.sqrt()).powi(2),
            return_ceiling: 2.001 - return_offset,
            rows: Vec::new(),
            equalities: 0,
            coefficients: Vec::new(),
            quotas: Vec::new(),
        };
        program.add_rows()?;
        program.add_quotas()?;
        Ok(program)
    }

    fn add_rows(&mut self) -> Result<()> {
        let (mandate, width) = (self.model.mandate, self.lower.len());
        let mut rows = memory::with_capacity(mandate.groups.len() + mandate.linear.len() + 3)?;
        // With coefficients of at most 1, a limit at or past ±1 can be met by any portfolio.
        let mut add = |source: Source, lower: f64, upper: f64, least: f64| {
            if lower > least || upper < 1.0 {
                let lower = if lower > least || lower == upper {
                    lower.min(2.0)
                } else {
                    f64::NEG_INFINITY
                };
                let upper =
                    if upper < 1.0 || lower == upper { upper.max(-2.0) } else { f64::INFINITY };
                rows.push(Row { source, lower, upper });
            }
        };
        for (k, group) in mandate.groups.iter().enumerate() {
            add(Source::Group(k), group.limits.weight.lower, group.limits.weight.upper, 0.0);
        }
        for (k, row) in mandate.linear.iter().enumerate() {
            let scale = row.scale(mandate.allowed());
            add(Source::Linear(k), row.range.lower / scale, row.range.upper / scale, -1.0);
        }
        // Turnover is bought − kept + Σh.
        let traded =
            mandate.trading.turnover_limit.map(|limit| limit - self.holdings.iter().sum::<f64>());
        add(Source::Turnover, f64::NEG_INFINITY, traded.unwrap_or(f64::INFINITY), -1.0);
        if self.goal == Goal::TargetReturn {
            rows.push(Row {
                source: Source::Target,
                lower: f64::NEG_INFINITY,
                upper: f64::INFINITY,
            });
        }
        rows.push(Row { source: Source::Budget, lower: 1.0, upper: 1.0 });
        rows.sort_by_key(|row| row.lower == row.upper);

        self.coefficients = memory::zeros(rows.len() * width)?;
        for (row, out) in rows.iter().zip(self.coefficients.chunks_exact_mut(width)) {
            match row.source {
                Source::Group(k) => {
                    mandate.groups[k].assets.iter().for_each(|&asset| out[asset] = 1.0)
                }
                Source::Linear(k) => {
                    let (row, scale) =
                        (&mandate.linear[k], mandate.linear[k].scale(mandate.allowed()));
                    mandate
                        .allowed()
                        .for_each(|asset| out[asset] = row.coefficients[asset] / scale);
                }
                Source::Target => out.copy_from_slice(&self.reward),
                Source::Turnover | Source::Budget => out.fill(1.0),
            }
        }
        self.equalities = rows.iter().filter(|row| row.lower == row.upper).count();
        self.rows = rows;
        Ok(())
    }

    fn add_quotas(&mut self) -> Result<()> {
        for (k, group) in self.model.mandate.groups.iter().enumerate() {
            if group.limits.held.least > 0
                || group.limits.held.most < group.assets.len().min(self.counts.1)
            {
                let mut members = memory::zeros(self.lower.len())?;
                group.assets.iter().for_each(|&asset| members[asset] = 1.0);
                let (least, most) =
                    (group.limits.held.least, group.limits.held.most.min(self.counts.1));
                memory::push(&mut self.quotas, Quota { group: k, members, least, most })?;
            }
        }
        Ok(())
    }

    pub fn assets(&self) -> usize {
        self.model.assets()
    }

    /// Whether counts and bounds are the only constraints.
    pub fn is_plain(&self) -> bool {
        self.rows.len() == 1 && self.quotas.is_empty() && self.goal != Goal::TargetRisk
    }

    pub fn allows(&self, asset: usize) -> bool {
        self.upper[asset] > 0.0
    }

    #[inline]
    pub fn covariance(&self, i: usize, j: usize) -> f64 {
        self.model.risk.entry(self.model.kernels, i, j) * (1.0 / self.risk_unit)
    }

    #[inline]
    pub fn variance(&self, asset: usize) -> f64 {
        self.model.risk.variances[asset] * (1.0 / self.risk_unit)
    }

    /// The asset's entry in the diagonal that the risk model itself supplies.
    #[inline]
    pub fn separable(&self, asset: usize) -> f64 {
        self.model.risk.separable[asset] * (1.0 / self.risk_unit)
    }

    /// The (least, most) holdings of each quota, and last the given range of the whole portfolio.
    pub fn count_ranges(&self, whole: (usize, usize)) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.quotas.iter().map(|quota| (quota.least, quota.most)).chain([whole])
    }

    /// The pieces of a held asset's weight, each with its own bounds.
    pub fn pieces(&self, asset: usize) -> impl Iterator<Item = (Piece, f64, f64)> + use<> {
        let (lower, upper, holding) = (self.lower[asset], self.upper[asset], self.holdings[asset]);
        let kept = (Piece { asset, kept: true }, lower.min(holding), upper.min(holding));
        let bought = (Piece { asset, kept: false }, (lower - holding).max(0.0), upper - holding);
        [kept, bought].into_iter().filter(|&(_, _, upper)| upper > 0.0)
    }

    #[inline]
    pub fn piece_reward(&self, piece: Piece) -> f64 {
        self.reward[piece.asset] + if piece.kept { self.spread[piece.asset] } else { 0.0 }
    }

    /// Writes the piece's coefficient in each row.
    #[inline]
    pub fn piece_coefficients(&self, piece: Piece, out: &mut [f64]) {
        for (k, (out, row)) in out.iter_mut().zip(&self.rows).enumerate() {
            *out = match row.source {
                Source::Turnover if piece.kept => -1.0,
                Source::Target => self.piece_reward(piece),
                _ => self.coefficients[k * self.lower.len() + piece.asset],
            };
        }
    }

    /// Under these multipliers, keeping a unit of an asset costs `.0·spread + .1` more than buying.
    pub fn kink_rates(&self, trade_off: f64, multipliers: &[f64]) -> (f64, f64) {
        let of = |source: Source| -> f64 {
            self.rows
                .iter()
                .zip(multipliers)
                .find(|(row, _)| row.source == source)
                .map_or(0.0, |(_, y)| *y)
        };
        (of(Source::Target).min(0.0) - trade_off, -2.0 * of(Source::Turnover).max(0.0))
    }

    /// Says that these rows are proved to conflict. With none, it is the mandate as a whole.
    pub fn describe_conflict(&self, rows: &[usize]) -> String {
        let mandate = self.model.mandate;
        let describe = |row: &Row| match row.source {
            Source::Group(k) => format!("the weight range of {}", mandate.groups[k].label),
            Source::Linear(k) => mandate.linear[k].label.clone(),
            Source::Turnover => "the turnover limit".into(),
            Source::Target => "the target return".into(),
            Source::Budget => "the budget".into(),
        };
        let mut parts: Vec<String> = rows.iter().map(|&row| describe(&self.rows[row])).collect();
        if rows.is_empty() {
            let quota =
                |quota: &Quota| format!("the count range of {}", mandate.groups[quota.group].label);
            parts.extend(self.quotas.iter().map(quota).chain(self.rows.iter().map(describe)));
        }
        let conflict = if parts.len() == 1 { "cannot be met" } else { "cannot be met together" };
        format!(
            "{} {conflict}, within the limits on which assets are held, how many and at what weights",
            parts.join(", ")
        )
    }
}
