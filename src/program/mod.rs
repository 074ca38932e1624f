//! The model as the solvers see it: a table of [`states`], rows and count limits over that table,
//! and the goal's terms.
//!
//! Variance is in units of the median variance, scenario risk in units of the median volatility, and
//! return in units of the greatest mean. Each row has a greatest slope of about 1. One set of tolerances
//! then serves data in any units.

mod cuts;
mod hinges;
mod impact;
mod lots;
mod measure;
mod rules;
mod states;

pub use hinges::Hinges;
pub use impact::Impact;
pub use lots::Grid;
pub use measure::Measure;
pub use rules::{CountLimit, Row};
pub use states::{Mask, SAME_WEIGHT, Segment, State, States};

use crate::error::{Error, ErrorKind, Result, headroom};
use crate::kernels::padded;
use crate::memory;
use crate::model::{Constraint, CountRange, Goal, Interval, Model};
use crate::sorting;
use crate::watch::Signals;
use rules::Rules;

const SMALL_MARKET: usize = 120;
/// Raises a ceiling clear of rounding.
const CEILING_MARGIN: f64 = 1.001;
/// A target return below this share of the greatest mean is too fine for a row's tolerance.
const FINE_RETURN: f64 = 1e-4;
/// Market impact is solved by iteration too, which limits the accuracy of all around it.
const ACCURACY: f64 = 1e-10;
const ACCURACY_WITH_IMPACT: f64 = 1e-8;

/// The goals that the solvers know. The information ratio is a Sharpe ratio at another rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    RiskAversion,
    TargetReturn,
    TargetRisk,
    Ratio,
}

/// The variance against some benchmark c is xᵀΣx + gradient·x + offset.
pub struct Benchmark {
    /// −2Σc, padded.
    pub gradient: Vec<f64>,
    /// cᵀΣc
    pub offset: f64,
    /// Σ |cᵢ|·volatilityᵢ
    pub gross_volatility: f64,
    /// The sum of cᵢ times each asset's [exposures](Program::exposures).
    pub exposures: Vec<f64>,
}

/// The variance against another benchmark differs from the goal's by a linear term, `difference`.
pub struct RiskLimit {
    pub difference: Benchmark,
    pub variance: f64,
}

pub struct Program<'a> {
    pub model: Model<'a>,
    pub goal: Goal,
    pub form: Form,
    /// Lets a large QP see that the solve is over.
    pub signals: &'a Signals,
    /// The goal's risk, if that is not the variance.
    pub hinges: Option<Hinges<'a>>,
    pub risk_unit: f64,
    pub variance_unit: f64,
    pub return_unit: f64,
    pub states: States,
    /// The range of the number of holdings that the bounds leave possible.
    pub counts: CountRange,
    pub count_limits: Vec<CountLimit>,
    /// Inequalities first, then equalities.
    pub rows: Vec<Row>,
    pub equalities: usize,
    /// The net return, before `impact`.
    pub reward: Measure,
    pub impact: Option<Impact>,
    pub benchmark: Benchmark,
    pub risk_limits: Vec<RiskLimit>,
    /// Each asset's volatility.
    pub volatilities: Vec<f64>,
    /// No portfolio has a risk or a return outside these, or more variance.
    pub risks: Interval,
    pub variance_ceiling: f64,
    pub rewards: Interval,
    /// The least risk, variance and return of an asset, of those that are not 0.
    pub least_risk: f64,
    pub least_variance: f64,
    pub least_reward: f64,
    /// Whether the return or a row has intercepts or jumps, and whether it has jumps.
    pub has_constants: bool,
    pub has_jumps: bool,
    pub has_lots: bool,
}

impl<'a> Program<'a> {
    /// Fails as infeasible if counting alone rules out every portfolio.
    pub fn new(model: Model<'a>, goal: Goal, levels: &[f64], signals: &'a Signals) -> Result<Self> {
        let mandate = model.mandate;
        let counts = model.possible_counts()?;
        let (states, kinds) = cuts::cut(mandate, counts.least == mandate.allowed().count())?;
        let counts = holdable_counts(&model, &states, counts)?;
        let (variance_unit, return_unit) = (model.risk.typical, model.return_scale);
        let (hinges, least_variance) = (Hinges::of(&model)?, model.risk.least / variance_unit);
        let (risk_unit, least_risk) =
            hinges.as_ref().map_or((variance_unit, least_variance), |it| {
                (
                    it.scenarios.unit,
                    (it.scenarios.covariance.least.sqrt() / it.scenarios.unit).min(1.0),
                )
            });
        let rules = Rules { model: &model, states: &states, kinds: &kinds };
        let (reward, impact) = (rules.net_return(return_unit)?, Impact::of(&model, return_unit)?);
        let least_reward = model.least_return() / return_unit;

        let (mut rows, mut count_limits) = (Vec::new(), Vec::new());
        for constraint in mandate.constraints() {
            if let Some(row) = rules.row(constraint)? {
                memory::push(&mut rows, row)?;
            } else if let Some(limit) = rules.count_limit(constraint, counts)? {
                memory::push(&mut count_limits, limit)?;
            }
        }
        // Where a row cannot hold a target return, the trade-off is searched for instead.
        let is_fine =
            |level: &f64| level.abs().max(least_reward * return_unit) < FINE_RETURN * return_unit;
        if goal == Goal::TargetReturn && impact.is_none() && !levels.iter().any(is_fine) {
            let (constraint, measure) = (Constraint::TargetReturn, rules.net_return(return_unit)?);
            memory::push(
                &mut rows,
                Row { constraint, measure, range: Interval::ALL, unit: return_unit },
            )?;
        }
        let equalities = sort_rows(&mut rows)?;

        let measures = || rows.iter().map(|row| &row.measure).chain([&reward]);
        let has_constants = measures().any(Measure::has_constants);
        let has_jumps = measures().any(|measure| !measure.jump.is_empty());
        let variances = model.risk.variances.iter();
        let mut program = Self {
            model,
            goal,
            form: match goal {
                Goal::RiskAversion => Form::RiskAversion,
                Goal::TargetReturn => Form::TargetReturn,
                Goal::TargetRisk => Form::TargetRisk,
                Goal::MaxSharpe | Goal::MaxInformationRatio => Form::Ratio,
            },
            signals,
            hinges,
            risk_unit,
            variance_unit,
            return_unit,
            has_constants,
            has_jumps,
            has_lots: mandate.trading.lots.is_some(),
            states,
            counts,
            count_limits,
            rows,
            equalities,
            reward,
            impact,
            benchmark: Benchmark::new(&model, mandate.benchmark())?,
            risk_limits: Vec::new(),
            volatilities: memory::collected(variances.map(|v| (v / variance_unit).sqrt()))?,
            risks: Interval::ALL,
            variance_ceiling: 0.0,
            rewards: Interval::ALL,
            least_risk,
            least_variance,
            least_reward,
        };
        program.add_risk_limits()?;
        program.set_ceilings();
        Ok(program)
    }

    fn add_risk_limits(&mut self) -> Result<()> {
        for limit in &self.model.mandate.risk_limits {
            let (mut difference, own) =
                (Benchmark::new(&self.model, &limit.benchmark)?, &self.benchmark);
            self.model.kernels.combine(&mut difference.gradient, &[-1.0], &own.gradient, 0);
            difference.offset -= own.offset;
            let variance = limit.volatility.powi(2) / self.variance_unit;
            memory::push(&mut self.risk_limits, RiskLimit { difference, variance })?;
        }
        Ok(())
    }

    fn set_ceilings(&mut self) {
        let Model { mandate, reach, returns, .. } = self.model;
        let riskiest = mandate.allowed().map(|asset| self.volatilities[asset]).fold(1.0, f64::max);
        let volatility = reach.gross.max(1.0) * riskiest + self.benchmark.offset.sqrt();
        self.variance_ceiling = CEILING_MARGIN * volatility * volatility;
        self.risks = Interval::new(
            self.model.expected_losses().lower / self.risk_unit,
            self.hinges.as_ref().map_or(self.variance_ceiling, |it| it.ceiling(&self.model)),
        );

        let steepest = self.reward.slope.iter().fold(0.0, |most: f64, slope| most.max(slope.abs()));
        let jumps: f64 = self.reward.jump.iter().map(|jump| jump.abs()).sum();
        let held: f64 =
            mandate.trading.holdings.iter().flat_map(|h| h.iter()).map(|h| h.abs()).sum();
        let impact = self.impact.as_ref().map_or(0.0, |impact| impact.ceiling(reach.gross + held));
        let worst_loss = CEILING_MARGIN * (reach.gross * steepest + jumps + impact);
        self.rewards =
            Interval::new(self.reward.offset - worst_loss, returns.upper / self.return_unit);
    }

    pub fn assets(&self) -> usize {
        self.model.assets()
    }

    /// Whether counts and long bounds are the only constraints beside the budget.
    pub fn is_plain(&self) -> bool {
        self.rows.len() <= 1
            && self.count_limits.is_empty()
            && self.risk_limits.is_empty()
            && !self.states.has_alternatives
            && !self.has_lots
            && self.form != Form::TargetRisk
    }

    /// Whether the market is so small that a few thousand nodes of branch and bound often settle it.
    pub fn is_small(&self) -> bool {
        self.assets() <= SMALL_MARKET
    }

    /// Whether the weights at one trade-off are found by an iteration around the back end.
    pub fn is_iterated(&self) -> bool {
        self.impact.is_some() || !self.risk_limits.is_empty()
    }

    /// How near, as a share of it, iteration brings a risk to its limit.
    pub fn accuracy(&self) -> f64 {
        if self.impact.is_some() { ACCURACY_WITH_IMPACT } else { ACCURACY }
    }

    /// The place of a constraint among the rows, if it is one.
    pub fn row_of(&self, constraint: Constraint) -> Option<usize> {
        self.rows.iter().rposition(|row| row.constraint == constraint)
    }

    #[inline]
    pub fn covariance(&self, i: usize, j: usize) -> f64 {
        self.model.risk.entry(self.model.kernels, i, j) * (1.0 / self.variance_unit)
    }

    /// Sets the start of `row` to the asset's covariance with each of the `others`.
    #[inline]
    pub fn covariances(&self, asset: usize, others: &[usize], row: &mut [f64]) {
        let (entries, scale) = (row.iter_mut().zip(others), 1.0 / self.variance_unit);
        match self.model.risk.matrix() {
            Some(matrix) => {
                let own = &matrix[asset * self.assets()..];
                entries.for_each(|(entry, &other)| *entry = own[other] * scale);
            }
            None => entries.for_each(|(entry, &other)| *entry = self.covariance(asset, other)),
        }
    }

    #[inline]
    pub fn variance(&self, asset: usize) -> f64 {
        self.model.risk.variances[asset] * (1.0 / self.variance_unit)
    }

    /// The asset's entry in the diagonal that the risk model itself supplies. Scenario risk has none.
    #[inline]
    pub fn separable(&self, asset: usize) -> f64 {
        if self.hinges.is_some() {
            0.0
        } else {
            self.model.risk.separable[asset] * (1.0 / self.variance_unit)
        }
    }

    /// Whether the goal's risk is the variance of a factor model, or that of a matrix.
    pub fn is_factored(&self) -> bool {
        self.hinges.is_none() && self.model.risk.factors().is_some()
    }

    pub fn is_dense(&self) -> bool {
        self.hinges.is_none() && self.model.risk.matrix().is_some()
    }

    /// Whether the goal is a ratio to the root of the risk, which no one line can bound.
    pub fn is_root_ratio(&self) -> bool {
        self.form == Form::Ratio && self.hinges.is_none()
    }

    /// The number of factors; 0 for a dense covariance.
    pub fn factors(&self) -> usize {
        self.model.risk.factors().map_or(0, |factors| factors.rank)
    }

    /// The asset's exposures, scaled so that the factors' risk is half the square of a portfolio's.
    #[inline]
    pub fn exposures(&self, asset: usize) -> impl Iterator<Item = f64> + '_ {
        let own = self.model.risk.factors().map_or(&[][..], |factors| factors.exposures(asset));
        let scale = (2.0 / self.variance_unit).sqrt();
        own.iter().map(move |exposure| scale * exposure)
    }

    /// The weights that whole lots reach; `None` if the asset is divisible.
    pub fn grid(&self, asset: usize) -> Option<Grid> {
        Grid::of(self.model.mandate, asset)
    }

    /// The range of each count limit less its offset, and last that of the whole count.
    pub fn count_ranges(&self, whole: CountRange) -> impl Iterator<Item = Interval> + '_ {
        let limits = self.count_limits.iter().map(|limit| (limit.range, limit.offset));
        limits.chain([(whole, 0)]).map(|(range, offset)| {
            Interval::new(range.least as f64, range.most as f64).shifted(-(offset as f64))
        })
    }
}

impl Benchmark {
    fn new(model: &Model<'_>, weights: &[f64]) -> Result<Self> {
        let (positions, unit) = (weights.iter().copied().enumerate(), model.risk.typical);
        let mut gradient = memory::zeros(padded(model.assets()))?;
        model.risk.add_product(model.kernels, positions.clone(), &mut gradient);
        let offset = model.kernels.dot(weights, &gradient).max(0.0) / unit;
        gradient.iter_mut().for_each(|entry| *entry *= -2.0 / unit);
        let gross_volatility = model.gross_volatility(positions) / unit.sqrt();
        let mut exposures = Vec::new();
        if let Some(factors) = model.risk.factors() {
            let rows = factors.by_factor.chunks_exact(model.assets()).take(factors.rank);
            let scale = (2.0 / unit).sqrt();
            exposures = memory::collected(rows.map(|row| scale * model.kernels.dot(weights, row)))?;
        }
        Ok(Self { gradient, offset, gross_volatility, exposures })
    }
}

/// Puts the equalities last, the budget last among its like, and returns their number.
fn sort_rows(rows: &mut Vec<Row>) -> Result<usize> {
    let mut keyed = memory::collected(rows.drain(..).enumerate())?;
    sorting::sort_by_key(&mut keyed, |(place, row)| {
        (row.range.is_point(), row.constraint == Constraint::Budget, *place)
    });
    rows.extend(keyed.into_iter().map(|(_, row)| row));
    Ok(rows.iter().filter(|row| row.range.is_point()).count())
}

/// The rules on trades can leave an asset no state, though its bounds allow one.
fn holdable_counts(model: &Model<'_>, states: &States, counts: CountRange) -> Result<CountRange> {
    const CAUSE: &str = "within the bounds, in whole lots and in trades of the minimum size";
    let holdable = (0..model.assets()).filter(|&asset| states.can_hold(asset)).count();
    let stuck = |asset: &usize| model.mandate.required[*asset] && !states.can_hold(*asset);
    headroom()?;
    let message = match (0..model.assets()).find(stuck) {
        Some(asset) => {
            format!("{} is required, but cannot be held {CAUSE}", model.names.label(asset))
        }
        None if holdable < counts.least => format!(
            "at least {} holdings are needed, but only {holdable} assets can be held {CAUSE}",
            counts.least
        ),
        None => return Ok(CountRange { most: counts.most.min(holdable), ..counts }),
    };
    Err(Error::new(ErrorKind::Infeasible, message))
}
