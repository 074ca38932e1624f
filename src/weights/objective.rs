//! A goal at one level, in the program's units: the merit of weights, and what a dual value proves.

use super::merit::Merit;
use crate::market::VARIANCE_ROUNDING;
use crate::model::{Constraint, Interval, SCENARIO_ROUNDING, TOLERANCE};
use crate::program::{Form, Program};

/// The trade-off at which risk no longer counts, for each unit of the greatest risk in play. Market
/// impact puts the trade-off into the QP's matrix, which bears less.
const RETURN_ONLY: f64 = 1e10;
const RETURN_ONLY_WITH_IMPACT: f64 = 1e8;
/// That is enough for returns down to this share of the greatest. It is raised for smaller ones, by
/// at most the second factor.
const ORDINARY_RETURN: f64 = 1e-3;
const MOST_STEEPENING: f64 = 1e8;
/// The least trade-off tried, for each unit of the least variance and return. It is not 0, so that
/// return still decides between equal risks.
const GENTLEST: f64 = 1e-9;
/// The rounding in a return, relative to its terms.
const RETURN_ROUNDING: f64 = 1e-12;
/// A bound on a ratio may suppose a rate that is higher by this share of the least excess return
/// that could matter. Otherwise cash at that very rate, whose ratio is 0/0, would spoil every bound.
const RATE_ROUNDING: f64 = 1e-9;
/// The merit of a ratio with no risk. It is finite, so that merits can be compared.
const RISKLESS_RATIO: f64 = -1e150;
/// The share of a gap that a proof uses. The rest is kept back for the final figures.
const GAP_SHARE: f64 = 0.99;
/// No bound comes nearer than these shares of the terms of variance, scenario risk and return.
const RISK_RESOLUTION: f64 = 1e-13;
const SCENARIO_RESOLUTION: f64 = 1e-9;
const RETURN_RESOLUTION: f64 = 1e-10;

/// The risk and return of the best weights at one trade-off.
#[derive(Clone, Copy, Debug, Default)]
pub struct FrontierPoint {
    pub trade_off: f64,
    pub risk: f64,
    pub reward: f64,
    /// What each would be if none of its terms cancelled. Rounding is proportional to that.
    pub gross_risk: f64,
    pub gross_reward: f64,
}

/// The statement that risk − trade_off·return ≥ value for every portfolio under discussion.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub trade_off: f64,
    pub value: f64,
}

impl Line {
    pub fn raised(self, rise: f64) -> Self {
        Self { value: self.value + rise, ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Objective<'a> {
    pub program: &'a Program<'a>,
    /// The level as the caller gave it.
    pub level: f64,
    /// The scaled level: the trade-off, least return, greatest risk or risk-free rate.
    pub target: f64,
    /// The trade-offs that are of use.
    pub trade_offs: Interval,
    /// Whether the goal needs a search for its trade-off.
    pub is_searched: bool,
    /// For a ratio, the rate at which bounds hold.
    pub bound_rate: f64,
}

impl<'a> Objective<'a> {
    pub fn new(program: &'a Program<'a>, level: f64) -> Self {
        let Program { risk_unit, return_unit, risks, rewards, form, .. } = *program;
        let risk_ceiling = risks.upper - risks.lower.min(0.0);
        let steepening = (ORDINARY_RETURN / program.least_reward).clamp(1.0, MOST_STEEPENING);
        let per_risk = if program.impact.is_some() {
            RETURN_ONLY_WITH_IMPACT
        } else {
            RETURN_ONLY * steepening
        };
        let target = match form {
            Form::RiskAversion => ((1.0 - level) * return_unit / (level.abs() * risk_unit))
                .min(per_risk * risk_ceiling),
            // Past the ceiling, every target is as far out of reach, or as easy, as any other.
            Form::TargetReturn => (level / return_unit).max(rewards.lower).min(rewards.upper + 1.0),
            Form::TargetRisk if program.hinges.is_some() => {
                (level / risk_unit).max(risks.lower - 1.0).min(risks.upper)
            }
            Form::TargetRisk => (level * level / risk_unit).min(risk_ceiling),
            Form::Ratio => program.goal.rate(level, &program.model).unwrap_or(level) / return_unit,
        };
        let risk_in_play = if form == Form::TargetRisk { target.max(1.0) } else { risk_ceiling };
        let has_target_row = program.row_of(Constraint::TargetReturn).is_some();
        Self {
            program,
            level,
            target,
            trade_offs: Interval::new(
                GENTLEST * program.least_risk * program.least_reward,
                per_risk * risk_in_play,
            ),
            is_searched: form != Form::RiskAversion && !has_target_row,
            bound_rate: if form == Form::Ratio {
                target + rate_allowance(program, target)
            } else {
                0.0
            },
        }
    }

    /// The trade-off to begin with.
    pub fn first_trade_off(&self) -> f64 {
        match self.program.form {
            Form::RiskAversion => self.target,
            Form::TargetReturn => 0.0,
            Form::TargetRisk | Form::Ratio => 1.0,
        }
    }

    /// The range of each row, without its offset.
    pub fn ranges(&self) -> impl Iterator<Item = Interval> + use<'a> {
        let target = Interval::at_least(self.target - self.program.reward.offset);
        let rows = self.program.rows.iter();
        rows.map(
            move |row| if row.constraint == Constraint::TargetReturn { target } else { row.range },
        )
    }

    /// The point, with a risk that is only rounding taken as 0.
    #[inline]
    pub fn rounded(&self, point: FrontierPoint) -> FrontierPoint {
        let is_rounding = point.risk.abs() <= self.risk_rounding(&point);
        FrontierPoint { risk: if is_rounding { 0.0 } else { point.risk }, ..point }
    }

    /// The risk that is only rounding, at these weights.
    pub fn risk_rounding(&self, point: &FrontierPoint) -> f64 {
        let share =
            if self.program.hinges.is_some() { SCENARIO_ROUNDING } else { VARIANCE_ROUNDING };
        share * (point.gross_risk + self.program.least_risk)
    }

    /// The same for the return, set against the target.
    pub fn return_rounding(&self, point: &FrontierPoint) -> f64 {
        RETURN_ROUNDING * (point.gross_reward + self.target.abs())
    }

    /// Whether a point's return is above a ratio's rate. Crumbs of risky assets, whose risk is lost in
    /// rounding, must not pass for an arbitrage.
    pub fn beats_rate(&self, point: &FrontierPoint) -> bool {
        let rate = if point.risk > 0.0 { self.target } else { self.bound_rate };
        point.reward > rate + self.return_rounding(point)
    }

    /// The merit of weights that meet the rows, and its change per unit of risk − t·return.
    pub fn merit(&self, point: &FrontierPoint) -> (Merit, f64) {
        let FrontierPoint { trade_off, risk, reward, .. } = *point;
        let short = |value: f64| Merit { tier: Merit::SHORT_OF_GOAL, value };
        let rounding = self.return_rounding(point);
        match self.program.form {
            Form::RiskAversion => (Merit::feasible(risk - trade_off * reward), 1.0),
            Form::TargetReturn if self.is_searched && reward < self.target - rounding => {
                (short(-reward), 1.0 / trade_off)
            }
            Form::TargetReturn => (Merit::feasible(risk), 1.0),
            Form::TargetRisk if risk > self.greatest_risk() + self.risk_rounding(point) => {
                (short(risk), 1.0)
            }
            Form::TargetRisk => (Merit::feasible(-reward), 1.0 / trade_off),
            Form::Ratio if !self.beats_rate(point) => (short(-reward), 1.0 / trade_off),
            Form::Ratio if risk <= 0.0 => (Merit::feasible(RISKLESS_RATIO), 1.0),
            Form::Ratio => {
                let deviation = self.program.model.deviation(risk);
                (Merit::feasible((self.target - reward) / deviation), 1.0 / (trade_off * deviation))
            }
        }
    }

    /// The target risk, with its allowance.
    fn greatest_risk(&self) -> f64 {
        self.target * (1.0 + TOLERANCE.copysign(self.target))
    }

    /// The least return that the goal accepts.
    fn least_reward(&self) -> f64 {
        let floor = self.program.rewards.lower;
        match self.program.form {
            Form::TargetReturn => {
                (self.target - 2.0 * RETURN_ROUNDING * self.target.abs()).max(floor)
            }
            Form::Ratio => self.bound_rate.max(floor),
            _ => floor,
        }
    }

    /// Whether the line is so high that no portfolio can satisfy it and the goal's own limit.
    #[inline]
    pub fn is_impossible(&self, line: Line) -> bool {
        let program = self.program;
        let risk = match program.form {
            Form::TargetRisk => {
                self.greatest_risk() + self.risk_rounding(&FrontierPoint::default())
            }
            _ => program.risks.upper,
        };
        line.value > risk - line.trade_off * self.least_reward()
    }

    /// The merit of a portfolio with the least risk and the greatest return: no bound need be lower.
    pub fn ideal_merit(&self) -> f64 {
        match self.program.form {
            Form::RiskAversion => {
                self.program.risks.lower - self.target * self.program.rewards.upper
            }
            Form::TargetReturn => self.program.risks.lower,
            Form::TargetRisk => -self.program.rewards.upper,
            Form::Ratio => f64::NEG_INFINITY,
        }
    }

    /// The least merit that the line allows. One line says nothing about a ratio to a volatility.
    #[inline]
    pub fn least_merit(&self, line: Line) -> f64 {
        let least = match self.program.form {
            _ if self.is_impossible(line) => f64::INFINITY,
            Form::RiskAversion => line.value,
            Form::TargetReturn => line.value + line.trade_off * self.least_reward(),
            Form::TargetRisk => (line.value - self.greatest_risk()) / line.trade_off,
            Form::Ratio if self.program.is_root_ratio() => f64::NEG_INFINITY,
            Form::Ratio => self.least_linear_ratio(line),
        };
        least.max(self.ideal_merit())
    }

    /// With risk ≥ a + t·excess and a ≥ 0, excess/risk is greatest at the greatest excess.
    fn least_linear_ratio(&self, line: Line) -> f64 {
        let intercept = line.value + line.trade_off * self.bound_rate;
        let excess = self.program.rewards.upper - self.bound_rate;
        match () {
            _ if excess <= 0.0 => f64::INFINITY,
            _ if intercept >= 0.0 => -excess / (intercept + line.trade_off * excess),
            _ => f64::NEG_INFINITY,
        }
    }

    /// Whether λ is so small that the trade-off was cut short, and risk counts for more than it should.
    fn is_capped(&self) -> bool {
        self.program.form == Form::RiskAversion && self.target == self.trade_offs.upper
    }

    /// One unit of merit, in the caller's objective.
    pub fn unit(&self) -> f64 {
        let Program { risk_unit, return_unit, form, .. } = *self.program;
        match form {
            _ if self.is_capped() => (1.0 - self.level) * return_unit / self.target,
            Form::RiskAversion => self.level * risk_unit,
            Form::TargetReturn => risk_unit,
            Form::TargetRisk => return_unit,
            Form::Ratio => return_unit / self.program.model.deviation(risk_unit),
        }
    }

    /// By how much merit can overstate the caller's objective.
    fn overstatement(&self) -> f64 {
        if self.is_capped() { self.program.risks.upper } else { 0.0 }
    }

    /// Turns a lower bound on feasible merit into one on the caller's objective.
    pub fn unscaled(&self, merit: f64) -> f64 {
        if self.program.form == Form::Ratio && merit <= RISKLESS_RATIO {
            return f64::NEG_INFINITY;
        }
        self.unit() * (merit - self.overstatement())
    }

    /// The merit that a bound must reach to prove feasible weights optimal within `gap` of their own
    /// size. Where rounding keeps every bound from that, it is as near as a bound can come.
    pub fn proof_threshold(&self, point: &FrontierPoint, gap: f64) -> f64 {
        let (program, merit) = (self.program, self.merit(point).0.value);
        let risk_resolution = match program.hinges {
            Some(_) => SCENARIO_RESOLUTION * (point.gross_risk + program.least_risk),
            None => RISK_RESOLUTION * point.gross_risk,
        };
        let return_resolution = RETURN_RESOLUTION * point.gross_reward.max(program.least_reward);
        let is_sizeless = point.risk == 0.0 && point.reward == 0.0;
        let reward = if is_sizeless { program.least_reward } else { point.reward.abs() };
        let (size, resolution) = match program.form {
            Form::RiskAversion => (
                point.risk.abs() + self.target * reward,
                risk_resolution + self.target * return_resolution,
            ),
            Form::TargetReturn => (point.risk.abs(), risk_resolution),
            Form::TargetRisk => (reward, return_resolution),
            Form::Ratio if merit == RISKLESS_RATIO => return f64::NEG_INFINITY,
            Form::Ratio => (merit.abs(), merit.abs() * risk_resolution / point.risk),
        };
        if gap.is_infinite() {
            return f64::NEG_INFINITY;
        }
        merit - (GAP_SHARE * gap * size - self.overstatement()).max(resolution)
    }
}

/// An excess return matters if it gives the best asset's ratio at the least volatility, or if a
/// riskless asset earns it.
fn rate_allowance(program: &Program<'_>, rate: f64) -> f64 {
    let (model, rounding) = (&program.model, RETURN_ROUNDING * rate.abs());
    let cash = (model.mandate.exposure.cash_return, 0.0);
    let (risk, unit) = match &program.hinges {
        Some(hinges) => (&hinges.scenarios.covariance, program.risk_unit.powi(2)),
        None => (model.risk, program.risk_unit),
    };
    // A variance below the least is what rounding leaves of a riskless asset's.
    let volatility =
        |variance: f64| if variance < risk.least { 0.0 } else { (variance / unit).sqrt() };
    let assets =
        model.mandate.allowed().map(|asset| (model.mean[asset], volatility(risk.variances[asset])));
    let (mut best_ratio, mut least_riskless, mut least) = (0.0, f64::INFINITY, 1.0);
    for (mean, volatility) in
        assets.chain((model.reach.net != Interval::point(1.0)).then_some(cash))
    {
        let excess = mean / program.return_unit - rate;
        if excess.abs() <= rounding {
            continue;
        }
        least = excess.abs().min(least);
        if volatility == 0.0 {
            least_riskless = excess.abs().min(least_riskless);
        } else {
            best_ratio = (excess / volatility).max(best_ratio);
        }
    }
    let by_ratio = best_ratio * volatility(risk.least);
    rounding + RATE_ROUNDING * if by_ratio > 0.0 { by_ratio.min(least_riskless) } else { least }
}
